//! The turns of a run. Each method is slow on some input that is easy for another, so they get equal shares of work.
//!
//! Work is counted in checks of the budget, each of which stands for about a thousand small steps.

use qar_budget::{Budget, Stop};
use qar_eval::Facts;
use qar_program::Rule;

use crate::bounds::Bounds;
use crate::chase::{Compiled, Store};
use crate::columns::{Horn, Invention};
use crate::open::{Attempts, Start, Task};
use crate::{Model, Violation};

/// The work that a run may do after its first chase, whatever the input.
const LEAST_WORK: usize = 20_000;
/// It may also do so many times the work of that chase, and one check for each fact.
const WORK_PER_FIRST_CHASE: usize = 16;
/// The least work in a turn.
const FIRST_TURN: usize = 16;

/// The state of a run.
pub(crate) struct Run<'a> {
    compiled: &'a Compiled,
    facts: &'a Facts,
    /// What is certain by the Horn rules.
    pub horn: Horn<'a>,
    pub bounds: Bounds,
    pub attempts: Option<Attempts<'a>>,
    pub violation: Option<Violation>,
    /// Whether no rule has a disjunction.
    is_horn: bool,
    round: u32,
}

/// Does a job with at most so many checks. Gives its result, unless they ran out, and how many it spent.
fn within<T>(
    checks: usize,
    budget: &Budget,
    job: impl FnOnce(&Budget) -> Result<T, Stop>,
) -> Result<(Option<T>, usize), Stop> {
    let turn = budget.with_checks(checks);
    let (before, result) = (turn.checks_left(), job(&turn));
    let spent = before.zip(turn.checks_left()).map_or(0, |(before, left)| before - left);
    match result {
        Err(Stop::Timeout) => budget.check().map(|()| (None, spent)),
        result => result.map(|result| (Some(result), spent)),
    }
}

impl<'a> Run<'a> {
    pub fn new(compiled: &'a Compiled, facts: &'a Facts, budget: &Budget) -> Result<Self, Stop> {
        let is_horn = compiled.plan.program.rules().iter().all(Rule::is_horn);
        let keeps_all = !is_horn || compiled.settings.wants_model();
        let horn = Horn::new(&compiled.plan, facts, compiled.identity, keeps_all, budget)?;
        let (bounds, attempts, violation) = Default::default();
        Ok(Self { compiled, facts, horn, bounds, attempts, violation, is_horn, round: 0 })
    }

    fn is_decided(&self) -> bool {
        self.violation.is_some() || self.bounds.have_met()
    }

    /// Goes on until all is decided. It fails with a timeout at the bound on work too.
    pub fn decide(&mut self, store: &mut Store, budget: &Budget) -> Result<(), Stop> {
        // The first chase invents few values, so it ends for sure, and its work tells how large the input is.
        let mut spent = self.chase(store, budget)?;
        let bound = spent.saturating_mul(WORK_PER_FIRST_CHASE).saturating_add(LEAST_WORK + self.facts.len());
        let budget = &if budget.has_deadline() { budget.clone() } else { budget.with_checks(bound) };
        let mut turn = FIRST_TURN / 2;
        while !self.is_decided() {
            turn = turn.max(spent).saturating_mul(2);
            let has_needs = self.horn.needs().next().is_some();
            if !has_needs && !self.horn.columns.is_watched_open() && !self.compiled.settings.wants_model() {
                return self.split_cases(budget);
            }
            if self.is_horn {
                self.share_on_columns(store, turn, budget)?;
            }
            self.solve(store, turn, budget)?;
            self.round += 1;
            spent = if has_needs && !self.is_decided() { self.chase(store, budget)? } else { 0 };
        }
        Ok(())
    }

    /// Chases the Horn rules as far as this round allows, and gives the work that it took.
    fn chase(&mut self, store: &Store, budget: &Budget) -> Result<usize, Stop> {
        // With few facts the solver does better than a wide chase, and with many the columns do.
        let size = self.facts.len() + self.compiled.plan.constants.len();
        let growth = 1_usize << self.round.min(31);
        let values = (16 + size * (size / 16).clamp(4, 64)).saturating_mul(growth);
        let invention = Invention::Exact { values, repeats: growth as u32 };
        let (_, spent) = within(usize::MAX, budget, |budget| self.horn.chase(invention, budget))?;
        self.violation = self.horn.violation.clone();
        self.bounds.tidy(&self.horn);
        if self.is_horn && self.violation.is_none() && self.horn.needs().next().is_none() {
            self.bounds.open = Some(Vec::new());
            self.bounds.model = self.model_of(&self.horn, store);
        }
        Ok(spent)
    }

    fn model_of(&self, horn: &Horn, store: &Store) -> Option<Model> {
        self.compiled.settings.wants_model().then(|| Model::of_columns(&store.bank, self.compiled, self.facts, horn))
    }

    /// With all values known, the rest is disjunctive Datalog, which the evaluation decides in independent parts.
    fn split_cases(&mut self, budget: &Budget) -> Result<(), Stop> {
        let Some(found) = self.horn.columns.clone().decide(budget)? else {
            self.violation = Some(Violation::default());
            return Ok(());
        };
        let is_named = |row: &&[u32]| row.iter().all(|&value| self.horn.values.is_named(self.facts, value));
        for (query, rows) in found.iter().enumerate() {
            self.bounds.proved.extend(rows.iter().filter(is_named).map(|row| (query, row.into())));
        }
        self.bounds.open = Some(Vec::new());
        Ok(())
    }

    /// Looks for models of Horn rules by going on with values that are shared.
    fn share_on_columns(&mut self, store: &Store, turn: usize, budget: &Budget) -> Result<(), Stop> {
        let period = [1, 3, 2, 6][self.round as usize % 4];
        for invention in [Invention::Folded(period), Invention::Shared(period)] {
            if self.is_decided() {
                break;
            }
            let mut model = self.horn.clone();
            let (ended, _) = within(turn, budget, |budget| model.chase(invention, budget))?;
            // A model that joins names has rows under each of them. Those are left to the solver.
            if ended.is_some() && model.violation.is_none() && model.values.joined == self.horn.values.joined {
                if self.bounds.open.is_none() {
                    self.bounds.model = self.model_of(&model, store);
                }
                self.bounds.narrow(&model, &self.horn);
            }
        }
        Ok(())
    }

    /// Gives each of the solver's two methods a turn.
    fn solve(&mut self, store: &mut Store, turn: usize, budget: &Budget) -> Result<(), Stop> {
        if self.is_decided() {
            return Ok(());
        }
        let attempts = match self.attempts.take() {
            Some(attempts) => attempts,
            None => Attempts::new(self.compiled, self.facts, self.start(store, budget)?),
        };
        let attempts = self.attempts.insert(attempts);
        // Without functions there is one attempt, and nothing to take turns with.
        let turn = if self.compiled.flat.groups.is_empty() { usize::MAX } else { turn };
        let task = &mut Task { store, bounds: &mut self.bounds, certain: &self.horn };
        self.violation = within(turn.saturating_mul(2), budget, |budget| attempts.by_levels(task, budget))?.0.flatten();
        if self.violation.is_none() {
            self.violation = within(turn, budget, |budget| attempts.by_pool(task, budget))?.0.flatten();
        }
        Ok(())
    }

    /// The whole chase if it has ended. A part of an endless one would only make models larger, so else one that
    /// invents nothing.
    fn start(&self, store: &mut Store, budget: &Budget) -> Result<Start, Stop> {
        let (compiled, ticker) = (self.compiled, &mut budget.ticker());
        if self.horn.needs().next().is_none() {
            return Start::of_columns(&mut store.bank, compiled, (self.facts, &self.horn), ticker);
        }
        let mut horn = Horn::new(&compiled.plan, self.facts, compiled.identity, true, budget)?;
        horn.chase(Invention::Exact { values: 0, repeats: 0 }, budget)?;
        Start::of_columns(&mut store.bank, compiled, (self.facts, &horn), ticker)
    }
}
