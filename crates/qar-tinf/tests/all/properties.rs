//! On generated clauses of the class: each conclusion follows in small models, and stays in the class.

use std::hash::{DefaultHasher, Hash, Hasher};

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use qar_tinf::clause::{Clause, Rule};
use qar_tinf::term::{Term, TermBank, View};
use qar_tinf::{Budget, Conclusion, Eligible, GuardedSaturation, Progress, Refinement, SideFacts, SidePremise};
use qar_tinf::{condense, fact, res, tres};

/// A model on {0, 1}, whose tables come from hashing. An atom is true with odds of `density` in 4.
#[derive(Clone, Copy)]
struct Model {
    seed: u64,
    density: u64,
}

impl Model {
    fn all() -> impl Iterator<Item = Self> {
        (0..40).map(|seed| Self { seed, density: seed % 5 })
    }

    /// Bit i of `values` is the value of variable i.
    fn value(self, bank: &TermBank, term: Term, values: u32) -> bool {
        let (symbol, arguments) = match bank.view(term) {
            View::Var(var) => return values >> var.index() & 1 == 1,
            View::App(symbol, arguments) => (symbol, arguments),
        };
        let mut hasher = DefaultHasher::new();
        (self.seed, symbol).hash(&mut hasher);
        arguments.iter().for_each(|&argument| self.value(bank, argument, values).hash(&mut hasher));
        hasher.finish() % 4 < if bank.is_predicate(symbol) { self.density } else { 2 }
    }

    fn satisfies(self, bank: &TermBank, clause: &Clause) -> bool {
        let holds = |values| {
            clause.literals().iter().any(|literal| self.value(bank, literal.atom(), values) == literal.is_positive())
        };
        (0..1 << clause.variable_bound(bank)).all(holds)
    }
}

/// Guards, and up to two more literals over the given terms.
fn with_guards(guards: &'static [&'static str], terms: &'static [&'static str]) -> impl Strategy<Value = String> {
    let atom = (select(&["r", "r", "r", "s", "p"][..]), select(terms), select(terms));
    let literal = (select(&["", "", "", "~"][..]), atom).prop_map(|(sign, (predicate, left, right))| match predicate {
        "p" => format!("{sign}p({left})"),
        _ => format!("{sign}{predicate}({left},{right})"),
    });
    (select(guards), prop::collection::vec(literal, 0..3))
        .prop_map(|(guard, rest)| [vec![guard.to_owned()], rest].concat().join(" | "))
}

fn clauses() -> impl Strategy<Value = Vec<String>> {
    let triangles = &["~r(X,Y) | ~r(Y,Z) | ~r(Z,X)", "~r(X,Y) | ~s(Y,Z) | ~r(X,Z)"];
    let clause = prop_oneof![
        3 => with_guards(&["r(a,b)", "r(b,a)", "s(a,a)", "p(a)", "~p(b)"], &["a", "b", "g(a)"]),
        2 => with_guards(&["~p(X)", "~r(X,X)"], &["X", "g(X)", "a"]),
        4 => with_guards(&["~r(X,Y)", "~s(X,Y)"], &["X", "Y", "f(X,Y)", "f(X,Y)"]),
        2 => with_guards(triangles, &["X", "Y", "Z"]),
    ];
    prop::collection::vec(clause, 4..9)
}

fn check(cases: u32, test: impl FnMut(&mut TermBank, Vec<Clause>)) {
    let config = Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let test = std::cell::RefCell::new(test);
    let result = TestRunner::new(config).run(&clauses(), |texts| {
        let mut bank = TermBank::new();
        let clauses = texts.iter().map(|text| Clause::parse(&mut bank, text).unwrap()).collect();
        test.borrow_mut()(&mut bank, clauses);
        Ok(())
    });
    result.unwrap();
}

/// Every inference on eligible literals, with the premises that it uses.
fn inferences<'a>(bank: &mut TermBank, clauses: &'a [Clause]) -> Vec<(Conclusion, Vec<&'a Clause>)> {
    let refinement = Refinement::new(SideFacts::Present);
    let (mut sides, mut selected, mut mains, mut found) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for clause in clauses {
        let eligible = refinement.t_refine(bank, clause);
        mains.extend((eligible == Eligible::SelectT).then_some(clause));
        for &index in eligible.indexes() {
            if clause.literals()[index].is_positive() { &mut sides } else { &mut selected }.push((clause, index));
        }
    }
    for &(side, j) in &sides {
        found.extend((0..side.len()).filter_map(|other| Some((fact(bank, side, j, other)?, vec![side]))));
        found.extend(selected.iter().filter_map(|&(main, i)| Some((res(bank, main, i, side, j)?, vec![main, side]))));
    }
    for main in mains {
        let mut choices = vec![Vec::new()];
        for index in (0..main.len()).filter(|&index| main.literals()[index].is_negative()) {
            let options = sides.iter().map(|&(side, j)| SidePremise::new(index, side, j));
            choices = options.flat_map(|side| choices.iter().map(move |old| [old, &[side][..]].concat())).collect();
        }
        for choice in choices {
            if let Some(conclusion) = tres(bank, main, &choice) {
                let premises =
                    [main].into_iter().chain(conclusion.sides().iter().map(|&at| choice[at].clause())).collect();
                found.push((conclusion, premises));
            }
        }
    }
    found
}

#[test]
fn each_conclusion_follows_and_stays_in_the_class() {
    let mut tested = std::collections::BTreeMap::new();
    check(400, |bank, clauses| {
        for (conclusion, premises) in inferences(bank, &clauses) {
            let (clause, shown) = (conclusion.clause(), conclusion.display(bank).to_string());
            assert!(clause.is_loosely_guarded(bank), "{shown}");
            assert!(premises.iter().any(|premise| premise.variable_bound(bank) >= clause.variable_bound(bank)));
            let models = Model::all().filter(|model| premises.iter().all(|premise| model.satisfies(bank, premise)));
            for model in models {
                assert!(model.satisfies(bank, clause), "{shown}");
                *tested.entry(conclusion.rule()).or_insert(0) += 1;
            }

            // Under the unifier, each literal of a premise is in the conclusion or was resolved away.
            assert_eq!(conclusion.unifier().len(), premises.len());
            let mut instances = Vec::new();
            for (premise, row) in premises.iter().zip(conclusion.unifier()) {
                instances.extend_from_slice(premise.substitute(bank, |var| row[var.index()]).literals());
            }
            assert!(clause.literals().iter().all(|literal| instances.contains(literal)), "{shown}");
            let mut gone = instances.iter().filter(|literal| !clause.literals().contains(literal));
            assert!(gone.all(|literal| instances.contains(&literal.complement())), "{shown}");
        }
    });
    assert!([Rule::Res, Rule::Fact, Rule::TRes].iter().all(|rule| tested[rule] > 200), "{tested:?}");
}

#[test]
fn a_condensed_clause_is_equivalent_and_in_the_class() {
    let mut shortened = 0;
    check(300, |bank, clauses| {
        for clause in clauses {
            let condensed = condense(bank, clause.clone());
            shortened += usize::from(condensed.len() < clause.len());
            assert!(condensed.is_loosely_guarded(bank));
            assert!(Model::all().all(|model| model.satisfies(bank, &condensed) == model.satisfies(bank, &clause)));
        }
    });
    assert!(shortened > 20, "{shortened}");
}

#[test]
fn the_loop_ends_and_derives_only_consequences_in_the_class() {
    let (mut refuted, mut models) = (0, 0);
    check(300, |bank, clauses| {
        let mut saturation = GuardedSaturation::default();
        clauses.iter().for_each(|clause| _ = saturation.add(bank, clause.clone()).unwrap());
        let end = saturation.run(bank, &Budget::unlimited().with_checks(1_000_000)).unwrap();
        refuted += usize::from(end != Progress::Saturated);
        let derivation = saturation.derivation();
        let derived = || derivation.ids().map(|id| derivation.clause(id));
        assert!(derived().all(|clause| clause.is_loosely_guarded(bank)));
        for model in Model::all().filter(|model| clauses.iter().all(|clause| model.satisfies(bank, clause))) {
            assert!(derived().all(|clause| model.satisfies(bank, clause)));
            models += 1;
        }
    });
    assert!(refuted > 10 && models > 100, "{refuted} refuted, {models} models");
}
