//! The saturation engine: Q-AR as the paper gives it, with facts as clauses.

use hashbrown::HashSet;
use qar_budget::Budget;
use qar_class::Admitted;
use qar_clause::{Clause, ClauseId, Context, Derivation, Literal, Rule, Step};
use qar_formula::{AnswerPredicate, Goal, QTrans, Statement};
use qar_order::Precedence;
use qar_term::{Constant, Term, TermBank};
use qar_tinf::{Refinement, SideFacts, Statistics};

use crate::input::Input;
use crate::relevance::{Relevance, Relevant};
use crate::run::Run;
use crate::{Derived, Error, Outcome};

/// Decides a growing set of clauses and statements. See the [crate's tutorial](crate).
///
/// Every call takes the same [`TermBank`]. Adding input judges all of it again, so add it in large batches.
#[derive(Debug)]
pub struct Prover {
    goal: Goal,
    precedence: Precedence,
    derivation: Derivation,
    input: Input,
    relevant: Relevant,
    run: Run,
    /// What the saturation has been given, and whether only for constants.
    added: HashSet<(Clause, bool)>,
}

/// A tuple of constants that answers a query.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    values: Vec<Term>,
    clause: ClauseId,
}

impl Answer {
    /// The constants.
    pub fn values(&self) -> &[Term] {
        &self.values
    }

    /// The unit clause that says so.
    pub fn clause(&self) -> ClauseId {
        self.clause
    }
}

impl Default for Prover {
    fn default() -> Self {
        Self::new()
    }
}

impl Prover {
    /// A prover without clauses, which negates conjectures and queries, and uses the default precedence.
    pub fn new() -> Self {
        let (precedence, derivation, input, relevant, added) = Default::default();
        let run = Run::new(Refinement::new(SideFacts::Present));
        Self { goal: Goal::Refute, precedence, derivation, input, relevant, run, added }
    }

    /// Sets what becomes of the conjectures and queries that are added from now on.
    #[must_use]
    pub fn with_goal(self, goal: Goal) -> Self {
        Self { goal, ..self }
    }

    /// Sets the precedence. A saturation that is under way starts again.
    #[must_use]
    pub fn with_precedence(mut self, precedence: Precedence) -> Self {
        self.run.saturation.reorder(precedence.clone());
        Self { precedence, ..self }
    }

    /// Sets whether the steps from now on record their substitutions, which a checkable proof needs.
    #[must_use]
    pub fn with_proofs(mut self, proofs: bool) -> Self {
        self.derivation.set_keeps_instances(proofs);
        self
    }

    /// Adds clauses. If they, or earlier ones beside them, are outside the class, none is added.
    pub fn add_clauses(
        &mut self,
        bank: &mut TermBank,
        clauses: impl IntoIterator<Item = Clause>,
        budget: &Budget,
    ) -> Result<(), Error> {
        let mut input = self.input.clone();
        clauses.into_iter().for_each(|clause| input.add_clause(&mut self.derivation, clause));
        self.accept(bank, input, &[], budget)
    }

    /// Adds statements. If they, or earlier ones beside them, are outside the class, none is added.
    pub fn add_statements(
        &mut self,
        bank: &mut TermBank,
        statements: &[Statement],
        budget: &Budget,
    ) -> Result<(), Error> {
        let mut input = self.input.clone();
        input.add_statements(&mut Context { bank, derivation: &mut self.derivation, budget }, statements, self.goal)?;
        self.accept(bank, input, statements, budget)
    }

    /// Saturates to the end, or until the budget ends.
    pub fn run(&mut self, bank: &mut TermBank, budget: &Budget) -> Outcome {
        self.run.saturate(&mut Context { bank, derivation: &mut self.derivation, budget }, &mut |_| {})
    }

    /// Makes the inferences of one given clause, and shows `observer` each clause that was recorded since the last
    /// step. Returns nothing while there is more to do.
    pub fn step(&mut self, bank: &mut TermBank, budget: &Budget, mut observer: impl FnMut(Derived)) -> Option<Outcome> {
        self.run.step(&mut Context { bank, derivation: &mut self.derivation, budget }, &mut observer)
    }

    /// Like [`Self::run`], but a SAT-guided search may give the verdict first, unless there are queries to answer.
    pub fn decide(&mut self, bank: &mut TermBank, budget: &Budget) -> Outcome {
        if !self.queries().is_empty() {
            return self.run(bank, budget);
        }
        self.run.decide(&mut Context { bank, derivation: &mut self.derivation, budget }, &self.relevant, &mut |_| {})
    }

    /// The clauses that are kept: after [`Outcome::Saturated`], the saturated set. A clause with a pure literal is
    /// left out until later input gives it a use.
    pub fn clauses(&self) -> impl Iterator<Item = ClauseId> {
        self.run.saturation.clauses()
    }

    /// The queries that were added under [`Goal::Answer`].
    pub fn queries(&self) -> &[AnswerPredicate] {
        self.input.q_trans.queries()
    }

    /// The answers to a query so far. After [`Outcome::Saturated`] these are all.
    pub fn answers(&self, bank: &TermBank, query: &AnswerPredicate) -> Vec<Answer> {
        let is_named = |&value: &Term| {
            let constant = bank.head(value).and_then(|symbol| bank.as_constant(symbol));
            !matches!(constant, None | Some(Constant::Unknown(_)))
        };
        let answer = |clause| match self.derivation.clause(clause).literals() {
            [literal]
                if literal.predicate(bank) == query.symbol() && bank.args(literal.atom()).iter().all(is_named) =>
            {
                Some(Answer { values: bank.args(literal.atom()).to_vec(), clause })
            }
            _ => None,
        };
        let mut seen = HashSet::new();
        self.clauses().filter_map(answer).filter(|answer| seen.insert(answer.values.clone())).collect()
    }

    /// Every clause so far, with its rule and premises.
    pub fn derivation(&self) -> &Derivation {
        &self.derivation
    }

    /// What the definers and Skolem symbols of the statements stand for.
    pub fn q_trans(&self) -> &QTrans {
        &self.input.q_trans
    }

    /// How often each rule was used.
    pub fn statistics(&self) -> Statistics {
        self.run.saturation.statistics(&self.derivation)
    }

    fn accept(
        &mut self,
        bank: &mut TermBank,
        mut input: Input,
        latest: &[Statement],
        budget: &Budget,
    ) -> Result<(), Error> {
        let context = &mut Context { bank, derivation: &mut self.derivation, budget };
        let admitted = input.admit(context, latest)?;
        let relevant = Relevance { input: &input, admitted: &admitted, stored: &|_| false }.of_admitted(context)?;
        if !still_admitted(context, &self.relevant, &relevant) {
            self.run = Run::new(Refinement::new(SideFacts::Present).with_precedence(self.precedence.clone()));
            self.added.clear();
        }
        self.run.declare(&input, &admitted);
        for id in relevant.clauses.iter().copied().chain(domain_facts(context, &admitted)) {
            if self.added.insert((context.derivation.clause(id).clone(), false)) {
                self.run.saturation.add(id);
            }
        }
        for &id in &relevant.on_constants {
            if self.added.insert((context.derivation.clause(id).clone(), true)) {
                self.run.saturation.add_on_constants(context, id);
            }
        }
        (self.input, self.relevant) = (input, relevant);
        Ok(())
    }
}

/// Whether the clauses that were only taken because no invented value reached their heads are taken again.
fn still_admitted(context: &Context, before: &Relevant, now: &Relevant) -> bool {
    let clause = |id: &ClauseId| context.derivation.clause(*id);
    let unguarded = |id: &&ClauseId| !clause(id).is_loosely_guarded(context.bank);
    let now: HashSet<&Clause> = now.clauses.iter().filter(unguarded).map(clause).collect();
    before.clauses.iter().filter(unguarded).all(|id| now.contains(clause(id)))
}

/// `dom(c)` for every constant.
fn domain_facts(context: &mut Context, admitted: &Admitted) -> Vec<ClauseId> {
    let Some(domain) = admitted.domain() else { return Vec::new() };
    let mut facts = Vec::new();
    for symbol in context.bank.symbols() {
        if context.bank.as_constant(symbol).is_some() {
            let constant = context.bank.app(symbol, &[]);
            let fact = Clause::new([Literal::positive(context.bank.app(domain, &[constant]))]);
            facts.push(context.derivation.push(Step::new(fact, Rule::Domain, &[])));
        }
    }
    facts
}
