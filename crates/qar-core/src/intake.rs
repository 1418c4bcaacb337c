//! How a prover's input gets into its saturation.
//!
//! New clauses are admitted on their own where that is possible, so that adding them one by one costs
//! what adding them together does. Otherwise all the input is admitted anew.

use hashbrown::HashSet;
use qar_budget::Stop;
use qar_class::{Admitted, Extension};
use qar_clause::{Clause, ClauseId, Context, Literal, Rule, Step};
use qar_formula::Statement;
use qar_order::Precedence;
use qar_term::Symbol;
use qar_tinf::{Refinement, SideFacts};

use crate::Error;
use crate::input::{Input, Mark};
use crate::relevance::Relevant;
use crate::run::Run;
use crate::selection::Selection;

/// The input, and the saturation of it.
#[derive(Debug)]
pub(crate) struct Intake {
    pub(crate) input: Input,
    pub(crate) selection: Selection,
    pub(crate) run: Run,
    pub(crate) precedence: Precedence,
    takes_all: bool,
    given: Given,
    /// If all the input must be admitted anew before the next step: how much of it the saturation has.
    stale: Option<Mark>,
}

/// What the saturation has been given.
#[derive(Debug, Default)]
struct Given {
    /// Each clause, and whether it is only for constants.
    clauses: HashSet<(Clause, bool)>,
    /// The constants among so many of the bank's symbols are in the domain.
    symbols: usize,
    /// So many answer predicates are declared.
    queries: usize,
}

impl Intake {
    pub(crate) fn new() -> Self {
        Self {
            input: Input::default(),
            selection: Selection::new(false),
            run: Run::new(Refinement::new(SideFacts::Present)),
            precedence: Precedence::new(),
            takes_all: false,
            given: Given::default(),
            stale: None,
        }
    }

    pub(crate) fn set_takes_all(&mut self, takes_all: bool) {
        if std::mem::replace(&mut self.takes_all, takes_all) != takes_all {
            self.stale.get_or_insert(self.input.mark());
        }
    }

    /// The input that the saturation has yet to get.
    pub(crate) fn pending(&self) -> impl Iterator<Item = ClauseId> {
        self.stale.into_iter().flat_map(|mark| self.input.since(mark))
    }

    /// Takes in the input that came after the mark, or drops it. `latest` are its statements.
    pub(crate) fn accept(&mut self, context: &mut Context, mark: Mark, latest: &[Statement]) -> Result<(), Error> {
        let accepted = self.try_accept(context, mark, latest);
        if accepted.is_err() {
            self.input.undo(mark);
        }
        accepted
    }

    fn try_accept(&mut self, context: &mut Context, mark: Mark, latest: &[Statement]) -> Result<(), Error> {
        match self.input.extend(context, mark)? {
            Extension::Added(admitted) if self.stale.is_none() => {
                // A selection that is stopped halfway cannot go on, and must be made anew.
                self.add(context, &admitted).inspect_err(|_| self.stale = Some(mark))?;
            }
            Extension::Added(_) | Extension::Deferred => _ = self.stale.get_or_insert(mark),
            Extension::Anew => self.admit_anew(context, latest)?,
        }
        Ok(())
    }

    /// Gives the saturation whatever it lacks.
    pub(crate) fn settle(&mut self, context: &mut Context) -> Result<(), Stop> {
        if self.stale.is_none() {
            return Ok(());
        }
        self.admit_anew(context, &[]).map_err(|error| match error {
            Error::Stopped(stop) => stop,
            // Only input that cannot be refused is deferred. Were it refused, there must be no verdict.
            Error::Outside(refusals) => {
                debug_assert!(false, "deferred input was refused: {refusals:?}");
                Stop::Cancelled
            }
        })
    }

    fn add(&mut self, context: &mut Context, admitted: &Admitted) -> Result<(), Stop> {
        let taken = &self.selection.taken;
        let known = (taken.clauses.len(), taken.on_constants.len());
        let queries = self.input.q_trans.queries();
        self.selection.offer(context, admitted, queries)?;
        let refinement = self.run.saturation.refinement_mut();
        for answer in queries[self.given.queries..].iter().map(|query| query.symbol()) {
            refinement.declare_answer(answer);
            for index in 0..context.bank.arity(answer) {
                refinement.on_constants_mut().insert(answer, index);
            }
        }
        self.give(context, known, admitted.domain());
        Ok(())
    }

    fn admit_anew(&mut self, context: &mut Context, latest: &[Statement]) -> Result<(), Error> {
        let admitted = self.input.admit(context, latest)?;
        let mut selection = Selection::new(self.takes_all);
        selection.offer(context, &admitted, self.input.q_trans.queries())?;
        if !still_admitted(context, &self.selection.taken, &selection.taken) {
            self.run = Run::new(Refinement::new(SideFacts::Present).with_precedence(self.precedence.clone()));
            self.given = Given::default();
        }
        (self.selection, self.stale) = (selection, None);
        self.run.declare(&self.input, &admitted);
        self.give(context, (0, 0), admitted.domain());
        Ok(())
    }

    /// Gives the saturation the clauses that were taken, but for the `known` first ones of each list.
    fn give(&mut self, context: &mut Context, known: (usize, usize), domain: Option<Symbol>) {
        self.given.queries = self.input.q_trans.queries().len();
        let domain_facts = domain.map(|domain| self.domain_facts(context, domain)).unwrap_or_default();
        let taken = &self.selection.taken;
        for &id in taken.clauses[known.0..].iter().chain(&domain_facts) {
            if self.given.clauses.insert((context.derivation.clause(id).clone(), false)) {
                self.run.saturation.add(id);
            }
        }
        for &id in &taken.on_constants[known.1..] {
            if self.given.clauses.insert((context.derivation.clause(id).clone(), true)) {
                self.run.saturation.add_on_constants(context, id);
            }
        }
    }

    /// `dom(c)` for every constant that lacks it.
    fn domain_facts(&mut self, context: &mut Context, domain: Symbol) -> Vec<ClauseId> {
        let first = std::mem::replace(&mut self.given.symbols, context.bank.symbols().len());
        let mut facts = Vec::new();
        for symbol in context.bank.symbols_from(first) {
            if context.bank.as_constant(symbol).is_some() {
                let constant = context.bank.app(symbol, &[]);
                let fact = Clause::new([Literal::positive(context.bank.app(domain, &[constant]))]);
                facts.push(context.derivation.push(Step::new(fact, Rule::Domain, &[])));
            }
        }
        facts
    }
}

/// Whether the clauses that were only taken because no invented value reached their heads are taken again.
fn still_admitted(context: &Context, before: &Relevant, now: &Relevant) -> bool {
    let clause = |id: &ClauseId| context.derivation.clause(*id);
    let unguarded = |id: &&ClauseId| !clause(id).is_loosely_guarded(context.bank);
    let now: HashSet<&Clause> = now.clauses.iter().filter(unguarded).map(clause).collect();
    before.clauses.iter().filter(unguarded).all(|id| now.contains(clause(id)))
}
