//! The support of an evaluation as further steps of the derivation.

use hashbrown::HashMap;
use qar_budget::Budget;
use qar_clause::{Clause, ClauseId, Derivation, Literal, Meaning, Rule, Step};
use qar_eval::{Evaluation, Facts, Goal, Instance, Reason, Status, Support};
use qar_ground::GroundProver;
use qar_program::PredicateRole;
use qar_term::{Constant, Symbol, Term, TermBank};

use crate::{Evidence, Proof, ProofError};

impl Evidence<'_> {
    /// A proof of the evaluation's inconsistency, or else of all its answers.
    ///
    /// `rules` has the clause of each rule of its program, and the program has the queries of the transformation.
    ///
    /// # Errors
    ///
    /// If the budget ends, or if the program is not from this run.
    #[doc(hidden)]
    pub fn prove_evaluation(
        self,
        rules: &[ClauseId],
        evaluation: &Evaluation,
        budget: &Budget,
    ) -> Result<Proof, ProofError> {
        let program = evaluation.program();
        if rules.len() != program.rules().len() || self.qtrans.queries().len() != program.queries().len() {
            return Err(ProofError::Unjustified("the program is from another run".to_owned()));
        }
        let mut ground = Ground::new(self, rules, evaluation.facts());
        let mut ticker = budget.ticker();
        let (mut goals, mut atoms) = (Vec::new(), Vec::new());
        for (answers, query) in evaluation.answers().zip(self.qtrans.queries()) {
            for row in answers.rows() {
                ticker.tick()?;
                goals.push(Goal::Atom(answers.query().predicate(), row.values().collect()));
                atoms.push(Some(ground.atom(query.symbol(), row.iter())));
            }
        }
        if evaluation.status() == Status::Inconsistent {
            (goals, atoms) = (vec![Goal::Inconsistency], vec![None]);
        }
        let support = if goals.is_empty() { Support::default() } else { evaluation.support(&goals, budget)? };
        ground.add_facts(evaluation, &support, budget)?;
        for instance in support.steps() {
            ticker.tick()?;
            let id = ground.apply(instance);
            ground.known.entry(ground.derivation.clause(id).literals().first().map(|head| head.atom())).or_insert(id);
        }
        let mut roots = Vec::new();
        for (atom, reason) in atoms.into_iter().zip(support.reasons()) {
            ticker.tick()?;
            roots.push(ground.conclude(atom, reason, budget)?);
        }
        Evidence { derivation: &ground.derivation, ..self }.build(ground.bank, &roots, budget)
    }
}

struct Ground<'a> {
    bank: TermBank,
    derivation: Derivation,
    rules: &'a [ClauseId],
    facts: &'a Facts,
    /// The program knows a fresh constant only as an unknown value of its name.
    fresh: HashMap<String, Symbol>,
    /// The representative of each constant that was merged with another.
    merged: HashMap<Term, Term>,
    /// The unit clause of each atom that is certain, and the empty clause.
    known: HashMap<Option<Term>, ClauseId>,
}

impl<'a> Ground<'a> {
    fn new(evidence: Evidence, rules: &'a [ClauseId], facts: &'a Facts) -> Self {
        let bank = evidence.bank.clone();
        let fresh = bank.symbols().filter(|&symbol| bank.is_fresh(symbol) && bank.as_constant(symbol).is_some());
        let fresh = fresh.map(|symbol| (bank.name(symbol).to_owned(), symbol)).collect();
        let (derivation, merged, known) = (evidence.derivation.clone(), HashMap::new(), HashMap::new());
        let mut ground = Self { bank, derivation, rules, facts, fresh, merged, known };
        for value in facts.values().filter(|&value| facts.representative(value) != value) {
            let [own, representative] =
                [value, facts.representative(value)].map(|value| ground.term(facts.constant(value)));
            ground.merged.insert(own, representative);
        }
        ground
    }

    fn term(&mut self, constant: Constant<&str>) -> Term {
        match constant {
            Constant::Unknown(name) if let Some(&symbol) = self.fresh.get(name) => self.bank.app(symbol, &[]),
            _ => self.bank.constant(constant),
        }
    }

    fn atom<'c>(&mut self, predicate: Symbol, arguments: impl Iterator<Item = Constant<&'c str>>) -> Term {
        let arguments: Vec<Term> = arguments.map(|constant| self.term(constant)).collect();
        self.bank.app(predicate, &arguments)
    }

    /// Evaluation speaks of representatives, so each of its facts is looked for in the tables as the input has it.
    fn add_facts(&mut self, evaluation: &Evaluation, support: &Support, budget: &Budget) -> Result<(), ProofError> {
        let mut ticker = budget.ticker();
        let mut wanted = Vec::new();
        for fact in support.facts() {
            ticker.tick()?;
            let predicate = evaluation.program().predicate(fact.predicate());
            if predicate.role() == PredicateRole::Input {
                let symbol = self.bank.predicate(predicate.name(), predicate.arity());
                wanted.push(self.atom(symbol, fact.arguments().iter().copied()));
            }
        }
        let mut originals: HashMap<Term, Option<Term>> = wanted.iter().map(|&atom| (atom, None)).collect();
        for table in self.facts.tables().iter().take(if self.merged.is_empty() { 0 } else { usize::MAX }) {
            let (facts, symbol) = (self.facts, self.bank.predicate(table.name(), table.arity()));
            for row in table.rows() {
                ticker.tick()?;
                let original = self.atom(symbol, row.map(|value| facts.constant(value)));
                originals.get_mut(&self.represent(original)).map(|found| found.get_or_insert(original));
            }
        }
        for atom in wanted {
            ticker.tick()?;
            let given = self.given(originals[&atom].unwrap_or(atom));
            let id = self.rewrite(given, Some(atom));
            self.known.insert(Some(atom), id);
        }
        Ok(())
    }

    fn given(&mut self, atom: Term) -> ClauseId {
        self.derivation.push(Step::new(Clause::new([Literal::positive(atom)]), Rule::Input, &[]))
    }

    fn represent(&mut self, atom: Term) -> Term {
        if self.merged.is_empty() { atom } else { self.bank.replace(atom, |_, term| self.merged.get(&term).copied()) }
    }

    /// The equations between the atom's arguments and their representatives.
    fn equations(&mut self, atom: Term) -> Vec<ClauseId> {
        let pair = |term: &Term| Some([*term, *self.merged.get(term)?]);
        let pairs: Vec<[Term; 2]> = self.bank.args(atom).iter().filter_map(pair).collect();
        let equation = |sides: [Term; 2]| {
            let atom = self.bank.app(Symbol::EQUALITY, &sides);
            self.given(atom)
        };
        pairs.into_iter().map(equation).collect()
    }

    /// The unit clause of `atom`, from one whose constants have the same representatives.
    fn rewrite(&mut self, id: ClauseId, atom: Option<Term>) -> ClauseId {
        match (self.derivation.clause(id).literals(), atom) {
            (&[from], Some(to)) if from.atom() != to => {
                let premises = [vec![id], self.equations(from.atom()), self.equations(to)].concat();
                self.derivation.push(Step::new(Clause::new([Literal::positive(to)]), Rule::Equality, &premises))
            }
            _ => id,
        }
    }

    /// The instance of a rule, without the literals of its body that are certain.
    fn apply(&mut self, instance: &Instance) -> ClauseId {
        let values: Box<[Term]> = instance.values().iter().map(|&constant| self.term(constant)).collect();
        let rule = self.rules[instance.rule()];
        let clause = self.derivation.clause(rule).substitute(&mut self.bank, |var| values[var.index()]);
        let (mut premises, mut equations, mut open) = (vec![rule], Vec::new(), Vec::new());
        for literal in clause.literals() {
            let atom = self.represent(literal.atom());
            equations.extend(self.equations(literal.atom()));
            match self.known.get(&Some(atom)) {
                Some(&unit) if literal.is_negative() => premises.push(unit),
                _ if self.derivation.meaning(literal.predicate(&self.bank)) == Some(&Meaning::Domain) => {}
                _ if open.contains(&literal.with_atom(atom)) => {}
                _ => open.push(literal.with_atom(atom)),
            }
        }
        if premises.len() == 1 && equations.is_empty() && open == self.derivation.clause(rule).literals() {
            return rule;
        }
        let rule = if equations.is_empty() { Rule::TRes } else { Rule::Equality };
        premises.append(&mut equations);
        self.derivation.push(Step::new(Clause::new(open), rule, &premises).with_instances(vec![values]))
    }

    /// The unit clause of an answer, or the empty clause.
    fn conclude(&mut self, atom: Option<Term>, reason: &Reason, budget: &Budget) -> Result<ClauseId, ProofError> {
        let goal = atom.map(|atom| self.represent(atom));
        let found = match (self.known.get(&goal), reason) {
            (None, Reason::Cases(instances)) => {
                let mut prover = GroundProver::new();
                for instance in instances {
                    budget.check()?;
                    let id = self.apply(instance);
                    prover.add(&self.derivation, id);
                }
                prover.prove(&mut self.bank, &mut self.derivation, &Clause::new(goal.map(Literal::positive)), budget)?
            }
            (known, _) => known.copied(),
        };
        let found = found.ok_or_else(|| ProofError::Unjustified("evaluation does not support a result".to_owned()))?;
        Ok(self.rewrite(found, atom))
    }
}
