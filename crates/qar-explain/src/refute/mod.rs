//! Asks the chase whether statements contradict each other, and by which instances of their rules.

mod census;
mod clauses;
mod symbols;

use std::collections::BTreeSet;

use hashbrown::HashSet;
use qar_budget::{Budget, Stop};
use qar_chase::{Chase, Status, Trail};
use qar_formula::Statement;
use qar_term::{Term, TermBank};

pub(crate) use self::census::needed;
use self::clauses::Clauses;
pub(crate) use self::symbols::Invention;
use self::symbols::Symbols;
use crate::rules::Rules;

/// How much the chase may do, in checks of the budget.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    /// To find a model or a contradiction.
    pub run: usize,
    /// To derive that contradiction again, with its reasons.
    pub proof: usize,
    /// Whether the proof is tried even if the run has found nothing. It wastes no work on models, so it can get further.
    pub insists: bool,
}

/// What the chase has found.
pub(crate) enum Outcome {
    Refuted(Box<Refutation>),
    Model,
    /// Its work ran out, or a rule is past one of its limits.
    Unknown,
}

/// Instances of rules that contradict each other, in the chase's own terms.
pub(crate) struct Refutation {
    rules: Rules,
    symbols: Symbols,
    trail: Trail,
    /// The number of a rule, and values for some of its variables.
    instances: Vec<(usize, Vec<Option<Term>>)>,
}

/// The number of a rule, and a value for each variable. Those of the existential ones mean nothing.
pub(crate) type Instance = (usize, Box<[Term]>);

/// A [`Refutation`] in the terms of the statements.
pub(crate) struct Ground {
    pub rules: Rules,
    pub instances: Vec<Instance>,
    /// The Skolem terms in those values, each with the variable that it was invented for.
    pub witnesses: Vec<(Term, Invention)>,
    /// The value that stands where any will do.
    pub anything: Term,
}

/// Does a job with at most so many checks of the budget, and gives nothing if they run out.
pub(crate) fn within<T>(
    checks: usize,
    budget: &Budget,
    job: impl FnOnce(&Budget) -> Result<Option<T>, Stop>,
) -> Result<Option<T>, Stop> {
    match job(&budget.with_checks(checks)) {
        Err(Stop::Timeout) => budget.check().map(|()| None),
        result => result,
    }
}

/// Chases the statements.
pub(crate) fn refute(
    bank: &mut TermBank,
    statements: &[&Statement],
    effort: Effort,
    budget: &Budget,
) -> Result<Outcome, Stop> {
    let rules = Rules::new(bank, statements, budget)?;
    let mut clauses = Clauses::new(bank, &rules, budget)?;
    let outcome = within(effort.run, budget, |budget| clauses.run(Chase::new().with_proofs(true), budget))?;
    budget.check()?;
    let Some(outcome) = outcome else { return Ok(Outcome::Unknown) };
    match outcome.status() {
        Status::Consistent => return Ok(Outcome::Model),
        Status::Inconsistent => {}
        _ if effort.insists => {}
        _ => return Ok(Outcome::Unknown),
    }

    let (evaluation, _, mut trail) = outcome.into_parts();
    let empty = within(effort.proof, budget, |budget| Ok(trail.prove(evaluation.facts(), &[None], budget)?.pop()))?;
    let Some(empty) = empty else { return Ok(Outcome::Unknown) };
    let used = trail.used(empty, budget)?;
    let facts = used.facts.iter().filter_map(|&fact| Some((clauses.rule_of_fact(trail.record().0, fact)?, Vec::new())));
    let others = used.instances.into_iter().filter_map(|(id, values)| Some((*clauses.rules.get(&id)?, values)));
    let mut instances = Vec::from_iter(facts.chain(others));
    // The story then takes the rules in the order of the input.
    instances.sort_unstable();
    instances.dedup();
    Ok(Outcome::Refuted(Box::new(Refutation { rules, symbols: clauses.symbols, trail, instances })))
}

impl Refutation {
    /// The indexes of the statements that it uses.
    pub fn statements(&self) -> BTreeSet<usize> {
        self.instances.iter().map(|&(rule, _)| self.rules.rules[rule].statement).collect()
    }

    pub fn ground(self, bank: &mut TermBank, budget: &Budget) -> Result<Ground, Stop> {
        let Self { rules, mut symbols, trail, instances } = self;
        let (own, mut ticker) = (trail.record().0, budget.ticker());
        let anything = bank.fresh_function("something", 0);
        let anything = bank.app(anything, &[]);
        let mut ground = Ground { rules, instances: Vec::new(), witnesses: Vec::new(), anything };
        for (rule, values) in instances {
            let mut row = vec![anything; ground.rules.rules[rule].variables];
            for (place, value) in row.iter_mut().zip(values) {
                ticker.tick()?;
                *place = value.map_or(anything, |value| symbols.import(own, bank, value, anything));
            }
            ground.instances.push((rule, row.into()));
        }

        let mut seen = HashSet::new();
        let mut todo = Vec::from_iter(ground.instances.iter().flat_map(|(_, values)| values).copied());
        while let Some(term) = todo.pop() {
            ticker.tick()?;
            if seen.insert(term) {
                let invention = bank.head(term).and_then(|function| symbols.invention(function));
                ground.witnesses.extend(invention.map(|invention| (term, invention)));
                todo.extend(bank.args(term));
            }
        }
        Ok(ground)
    }
}
