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
const LEAST_WORK: usize = 80_000;
/// It may also do so many times the work of that chase, and one check for each fact.
const WORK_PER_FIRST_CHASE: usize = 16;
/// A check of the solver takes about as long as so many on columns, and counts as that many.
const SOLVER_WEIGHT: usize = 4;
/// The least work in a turn.
const FIRST_TURN: usize = 16;

/// How often the limits on invented values may double in one turn.
const MOST_DOUBLINGS_IN_A_TURN: usize = 2;
/// On Horn rules the solver's turn is divided by this, since the columns decide most of them.
const HORN_SOLVER_SHARE: usize = 8;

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
    /// Whether to split cases and share values on columns. Not if a model of a disjunction is wanted: they give none.
    tries_columns: bool,
    round: u32,
    /// How often the limits of the chase have doubled.
    doublings: u32,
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

/// Gives the solver a turn of so many of its own checks, and charges the budget what they weigh.
fn weighted(
    checks: usize,
    budget: &Budget,
    job: impl FnOnce(&Budget) -> Result<Option<Violation>, Stop>,
) -> Result<Option<Violation>, Stop> {
    let checks = checks.min(budget.checks_left().map_or(checks, |left| left / SOLVER_WEIGHT));
    let (result, spent) = within(checks, budget, job)?;
    budget.spend_checks(spent.saturating_mul(SOLVER_WEIGHT - 1));
    Ok(result.flatten())
}

impl<'a> Run<'a> {
    pub fn new(compiled: &'a Compiled, facts: &'a Facts, budget: &Budget) -> Result<Self, Stop> {
        let is_horn = compiled.plan.program.rules().iter().all(Rule::is_horn);
        let keeps_all = !is_horn || compiled.settings.wants_model();
        let horn = Horn::new(&compiled.plan, facts, compiled.identity, keeps_all, budget)?;
        let (bounds, attempts, violation) = Default::default();
        let tries_columns = is_horn || !compiled.settings.wants_model();
        Ok(Self { compiled, facts, horn, bounds, attempts, violation, is_horn, tries_columns, round: 0, doublings: 0 })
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
            if !self.is_horn && self.tries_columns {
                // If no disjunction leads to a need or a merge, this is sure to decide.
                let is_sure = !has_needs && !self.horn.columns.is_watched_open();
                self.split_cases(store, if is_sure { usize::MAX } else { self.on_columns(turn) }, budget)?;
            }
            if self.tries_columns {
                self.share_on_columns(store, self.on_columns(turn), budget)?;
            }
            // On Horn rules the solver is needed only for the models that the columns miss.
            if !self.is_horn {
                self.solve(store, turn, budget)?;
            }
            spent = 0;
            while spent < turn && !self.is_decided() && self.horn.needs().next().is_some() {
                self.doublings += 1;
                spent += self.chase(store, budget)?.max(turn / MOST_DOUBLINGS_IN_A_TURN);
            }
            if self.is_horn {
                self.solve(store, FIRST_TURN + turn / HORN_SOLVER_SHARE, budget)?;
            }
            self.round += 1;
        }
        Ok(())
    }

    /// The checks for a turn on columns. Deciding disjunctions takes one more for each independent part of the data.
    fn on_columns(&self, turn: usize) -> usize {
        if self.is_horn {
            turn
        } else {
            turn.saturating_add((self.facts.len() / 2).saturating_mul(1 << self.round.min(31)))
        }
    }

    /// The new values that are allowed by now.
    fn exact(&self) -> Invention {
        // With few facts the solver does better than a wide chase, and with many the columns do.
        let size = self.facts.len() + self.compiled.plan.constants.len();
        let growth = 1_u32 << self.doublings.max(self.round).min(31);
        let values = (16 + size * (size / 16).clamp(4, 64)).saturating_mul(growth as usize);
        Invention::Exact { values, repeats: growth }
    }

    /// Chases the Horn rules as far as is allowed by now, and gives the work that it took.
    fn chase(&mut self, store: &Store, budget: &Budget) -> Result<usize, Stop> {
        let invention = self.exact();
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

    /// Finds the rows that hold in every case of the disjunctions, with new values for what any case needs.
    fn split_cases(&mut self, store: &mut Store, turn: usize, budget: &Budget) -> Result<(), Stop> {
        let split = |budget: &Budget| {
            let mut cases = self.horn.clone();
            let gaps = cases.serve_possible(self.exact(), budget)?;
            Ok(cases.split_cases(&self.horn, budget)?.map(|rows| (rows, gaps)))
        };
        match within(turn, budget, split)? {
            (Some(Some((rows, gaps))), _) => {
                self.bounds.proved.extend(rows);
                self.bounds.tidy(&self.horn);
                if !gaps.any() {
                    self.bounds.open = Some(Vec::new());
                }
                // With all values there, another try would find the same.
                self.tries_columns = gaps.needs;
            }
            (Some(None), spent) => {
                // Only the solver can tell which statement is to blame, and the verdict does not wait for it.
                _ = self.solve(store, spent.max(FIRST_TURN), budget);
                self.violation.get_or_insert_default();
            }
            (None, _) => {}
        }
        Ok(())
    }

    /// Looks for models by going on with values that are shared.
    fn share_on_columns(&mut self, store: &Store, turn: usize, budget: &Budget) -> Result<(), Stop> {
        let period = [1, 3, 2, 6][self.round as usize % 4];
        for invention in [Invention::Folded(period), Invention::Shared(period)] {
            if !self.is_decided() {
                within(turn, budget, |budget| self.share(store, invention, budget))?;
            }
        }
        Ok(())
    }

    fn share(&mut self, store: &Store, invention: Invention, budget: &Budget) -> Result<(), Stop> {
        let mut model = self.horn.clone();
        model.chase(invention, budget)?;
        // A model that joins names has rows under each of them. Those are left to the solver.
        if model.violation.is_some() || model.values.joined != self.horn.values.joined {
            return Ok(());
        }
        if self.is_horn {
            self.bounds.model = self.bounds.model.take().or_else(|| self.model_of(&model, store));
            self.bounds.narrow(model.candidates().filter(|row| !self.horn.answers(row)).collect(), &self.horn);
        } else if !model.serve_possible(invention, budget)?.any()
            && let Some(rows) = model.split_cases(&self.horn, budget)?
        {
            self.bounds.narrow(rows, &self.horn);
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
        self.violation = weighted(turn.saturating_mul(2), budget, |budget| attempts.by_levels(task, budget))?;
        if self.violation.is_none() {
            self.violation = weighted(turn, budget, |budget| attempts.by_pool(task, budget))?;
        }
        Ok(())
    }

    /// What the solver starts from: the chase, if that has ended. A part of an endless chase would only make the models
    /// larger, so the solver then starts from what follows without any invented value.
    fn start(&self, store: &mut Store, budget: &Budget) -> Result<Start, Stop> {
        let (compiled, ticker) = (self.compiled, &mut budget.ticker());
        if self.horn.needs().next().is_none() {
            return Start::of_columns(&mut store.bank, compiled, (self.facts, &self.horn), ticker);
        }
        let mut horn = Horn::new(&compiled.plan, self.facts, compiled.identity, true, budget)?;
        horn.chase(Invention::NONE, budget)?;
        Start::of_columns(&mut store.bank, compiled, (self.facts, &horn), ticker)
    }
}
