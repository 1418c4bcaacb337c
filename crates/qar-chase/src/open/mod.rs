//! What the columns leave open goes to a SAT solver, in attempts that each have finitely many values.

mod attempt;
mod look_ahead;
mod narrow;
mod sharing;
mod start;

use std::collections::BTreeSet;

use qar_budget::{Budget, Stop};
use qar_clause::Literal;
use qar_eval::Facts;
use qar_sat::Origin;
use qar_term::Term;

pub(crate) use self::attempt::{Attempt, Depth};
pub(crate) use self::look_ahead::look_ahead;
use self::narrow::{Halt, Narrowing};
use self::sharing::fresh_element;
pub(crate) use self::sharing::{Names, Sharing};
pub(crate) use self::start::Start;
use crate::Violation;
use crate::bounds::Bounds;
use crate::chase::{Compiled, Store};
use crate::columns::Horn;

/// So often, all levels rise, and not only those that are to blame. A refutation may need any term.
const ROUNDS_PER_RISE_OF_ALL: usize = 4;

/// What one attempt leaves to the next.
#[derive(Debug)]
pub(crate) struct Attempts<'a> {
    compiled: &'a Compiled,
    facts: &'a Facts,
    start: Start,
    /// The level of each group.
    pub levels: Vec<usize>,
    /// How often levels have risen.
    rounds: usize,
    pool: Vec<Term>,
    /// The groups whose levels were the last to be too low.
    pub blamed: BTreeSet<usize>,
}

/// What an attempt works on.
pub(crate) struct Task<'a> {
    pub store: &'a mut Store,
    pub bounds: &'a mut Bounds,
    pub certain: &'a Horn<'a>,
}

impl<'a> Attempts<'a> {
    pub fn new(compiled: &'a Compiled, facts: &'a Facts, start: Start) -> Self {
        let levels = vec![1; compiled.flat.groups.len()];
        Self { compiled, facts, start, levels, rounds: 0, pool: Vec::new(), blamed: BTreeSet::new() }
    }

    /// Makes attempts at rising levels until the bounds meet or there is a refutation.
    pub fn by_levels(&mut self, task: &mut Task<'_>, budget: &Budget) -> Result<Option<Violation>, Stop> {
        while !task.bounds.have_met() {
            let sharing = Sharing::Levels(&self.levels, Names::new(&mut task.store.bank));
            self.blamed = match self.attempt(sharing, task, budget)? {
                Ok(blamed) => blamed,
                Err(violation) => return Ok(Some(violation)),
            };
            self.rounds += 1;
            let raises_all = self.rounds.is_multiple_of(ROUNDS_PER_RISE_OF_ALL);
            for (group, level) in self.levels.iter_mut().enumerate() {
                if self.blamed.contains(&group) {
                    *level += 1 + *level / 8;
                } else if raises_all {
                    *level += 1;
                }
            }
        }
        Ok(None)
    }

    /// Makes attempts with a growing pool until the bounds meet or there is a refutation.
    pub fn by_pool(&mut self, task: &mut Task<'_>, budget: &Budget) -> Result<Option<Violation>, Stop> {
        while !task.bounds.have_met() && !self.levels.is_empty() {
            if !self.pool.is_empty()
                && let Err(violation) = self.attempt(Sharing::Pool(&self.pool), task, budget)?
            {
                return Ok(Some(violation));
            }
            self.pool.push(fresh_element(&mut task.store.bank));
        }
        Ok(None)
    }

    /// Gives the groups that are to blame for what stays open, or what is violated in every model.
    fn attempt(
        &self,
        sharing: Sharing<'_>,
        task: &mut Task<'_>,
        budget: &Budget,
    ) -> Result<Result<BTreeSet<usize>, Violation>, Stop> {
        budget.check()?;
        let Self { compiled, facts, start, .. } = self;
        let (bank, ticker) = (&mut task.store.bank, &mut budget.ticker());
        let mut attempt = Attempt::new(compiled, Some(sharing), false);
        if compiled.flat.equates {
            attempt.grounder.instances.interpret_equality(start.identities.clone());
        }
        for &atom in start.atoms.iter().chain(&start.needs) {
            ticker.tick()?;
            attempt.grounder.add_certain(bank, atom);
        }
        // The columns have the facts, and under the values that stand for their constants.
        let is_no_fact = |literals: &[Literal]| !matches!(literals, [only] if only.is_positive());
        attempt.add_clauses(bank, &task.store.derivation, is_no_fact, ticker)?;
        start.needs.iter().try_for_each(|&need| attempt.serve(bank, need, ticker))?;

        let (bounds, certain, blamed) = (&mut *task.bounds, task.certain, BTreeSet::new());
        let mut narrowing = Narrowing { attempt, compiled, start, facts, certain, bank, bounds, ticker, blamed };
        let (outcome, blamed) = (narrowing.run(), narrowing.blamed);
        task.bounds.tidy(certain);
        match outcome {
            Ok(()) => Ok(Ok(blamed)),
            Err(Halt::Stopped(stop)) => Err(stop),
            Err(Halt::Refuted(origin)) => {
                Ok(Err(Violation { statement: (origin != Origin::BLAMELESS).then(|| origin.index()), values: None }))
            }
        }
    }
}
