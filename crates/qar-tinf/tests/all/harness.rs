use qar_budget::{Budget, Stop};
use qar_clause::{Clause, ClauseId, Context, Derivation, Rule, Step, Subsumer, VarSet};
use qar_order::Precedence;
use qar_term::TermBank;
use qar_tinf::{Progress, Refinement, Renamed, Saturation, SideFacts, TTrans};

pub struct NoQueries;

impl TTrans for NoQueries {
    fn t_trans(&mut self, _: &mut Context, _: ClauseId, _: &VarSet) -> Result<Renamed, Stop> {
        panic!("a loosely guarded clause needs no T-Trans")
    }
}

pub struct Harness {
    pub bank: TermBank,
    pub derivation: Derivation,
    pub saturation: Saturation,
}

impl Harness {
    /// In the precedence, f > g.
    pub fn new(facts: SideFacts) -> Self {
        let mut bank = TermBank::new();
        let precedence = Precedence::descending([bank.function("f", 1), bank.function("g", 1)]);
        Self {
            bank,
            derivation: Derivation::new(true),
            saturation: Saturation::new(Refinement::new(facts).with_precedence(precedence)),
        }
    }

    /// Adds premises and saturates. The conclusions of `rule` that were not deleted must be the expected ones.
    #[track_caller]
    pub fn assert_derives(&mut self, rule: Rule, premises: &[&str], expected: &[&str]) -> Progress {
        let first = self.derivation.ids().len();
        for text in premises {
            self.saturation.add(self.derivation.push(Step::new(
                Clause::parse(&mut self.bank, text).unwrap(),
                Rule::Input,
                &[],
            )));
        }
        let context =
            &mut Context { bank: &mut self.bank, derivation: &mut self.derivation, budget: &Budget::unlimited() };
        let mut steps = std::iter::repeat_with(|| self.saturation.step(context, &mut NoQueries).unwrap());
        let end = steps.find(|&progress| progress != Progress::Going).unwrap();

        let steps = self.derivation.ids_from(first).map(|id| &self.derivation[id]);
        let found: Vec<&Clause> = steps.filter(|step| step.rule() == rule).map(Step::clause).collect();
        let shown: Vec<String> = found.iter().map(|clause| clause.display(&self.bank).to_string()).collect();
        assert_eq!(found.len(), expected.len(), "{shown:?}");
        for (found, text) in found.into_iter().zip(expected) {
            let expected = Clause::parse(&mut self.bank, text).unwrap();
            let subsumes =
                |left: &Clause, right: &Clause| Subsumer::new().subsumes(&self.bank, left.literals(), right.literals());
            assert!(subsumes(found, &expected) && subsumes(&expected, found), "{shown:?} lacks {text}");
        }
        end
    }
}

#[track_caller]
pub fn assert_derives(facts: SideFacts, rule: Rule, premises: &[&str], expected: &[&str]) {
    Harness::new(facts).assert_derives(rule, premises, expected);
}
