//! The search loop: decisions, restarts and forgetting.

use qar_budget::{Stop, Ticker};

use crate::clauses::ClauseRef;
use crate::trail::{Reason, Value};
use crate::{Core, Lit, Origin, Outcome, Solver};

/// Which decisions a search may make.
#[derive(Clone, Copy)]
enum Decisions<'a> {
    None,
    Any,
    /// Those that follow a model, which is given by its sorted true atoms.
    Within(&'a [u32]),
}

impl Solver {
    /// Looks for a model of the clauses and the assumptions, which share level 1 and must be of distinct atoms.
    /// With other assumptions than in the last call, the solver must be on level 0.
    ///
    /// # Errors
    ///
    /// If the budget ends, or the clauses outgrow their 4 GiB.
    pub fn solve(&mut self, assumptions: &[Lit], ticker: &mut Ticker<'_>) -> Result<Outcome, Stop> {
        if self.clauses.is_full() {
            return Err(Stop::MemoryOut);
        }
        let mut outcome = self.run(assumptions, Decisions::Any, ticker)?;
        if matches!(outcome, Outcome::Reached(_)) {
            return Ok(outcome);
        }
        let was_hard = self.pace.is_hard();
        self.activity.clear();
        self.pace.end_question();
        self.counting = Default::default();
        if was_hard && matches!(outcome, Outcome::Model) {
            // Deciding by activity makes atoms true that no clause asks for. Keep the part that is asked for.
            let mut model = self.trail.true_atoms.clone();
            model.sort_unstable();
            self.backtrack(0);
            outcome = self.run(assumptions, Decisions::Within(&model), ticker)?;
        }
        Ok(outcome)
    }

    /// As [`Self::solve`] without decisions, so [`Outcome::Model`] only says that propagation meets no conflict.
    ///
    /// # Errors
    ///
    /// Those of [`Self::solve`].
    pub fn propagate_under(&mut self, assumptions: &[Lit], ticker: &mut Ticker<'_>) -> Result<Outcome, Stop> {
        if self.clauses.is_full() { Err(Stop::MemoryOut) } else { self.run(assumptions, Decisions::None, ticker) }
    }

    fn run(&mut self, assumptions: &[Lit], decisions: Decisions<'_>, ticker: &mut Ticker<'_>) -> Result<Outcome, Stop> {
        let base = u32::from(!assumptions.is_empty());
        let mut crowded = None;
        loop {
            if let Some(origin) = self.refuted {
                return Ok(Outcome::Unsatisfiable(Core { clause: Vec::new(), origin }));
            }
            if let Some(conflict) =
                crowded.take().map_or_else(|| self.propagate(ticker), |conflict| Ok(Some(conflict)))?
            {
                match self.trail.level() {
                    0 => self.refuted = Some(self.shorten(conflict, None)),
                    level if level == base => return Ok(Outcome::Unsatisfiable(self.trace(conflict, None))),
                    _ => {
                        self.learn(conflict);
                        self.pace.count_conflict(self.choices.parts());
                    }
                }
                continue;
            }
            let reached = self.wake();
            if !reached.is_empty() {
                return Ok(Outcome::Reached(reached));
            } else if self.pace.forgets() {
                self.backtrack(0);
                self.clauses.forget();
            } else if self.pace.restarts() {
                self.backtrack(base);
            } else if self.trail.level() < base {
                if let Err((lit, origin)) = self.assume(assumptions) {
                    return Ok(Outcome::Unsatisfiable(Core { clause: vec![!lit], origin }));
                }
            } else if matches!(decisions, Decisions::None) {
                return Ok(Outcome::Model);
            } else if self.trail.level() == base && self.pace.counts() {
                self.counting = self.find_pigeons(ticker)?;
            } else if let Some(violated) = self.count(ticker)? {
                crowded = self.add_false(violated);
            } else if let Some(lit) = self.most_active().or_else(|| self.choose(decisions)) {
                self.open_level();
                self.trail.assign(lit, Reason::Chosen);
            } else {
                return Ok(Outcome::Model);
            }
        }
    }

    /// A clause that follows by counting and is false.
    fn count(&mut self, ticker: &mut Ticker<'_>) -> Result<Option<Core>, Stop> {
        let Some(crowd) = self.counting.find_crowd(&self.trail) else { return Ok(None) };
        self.counting.explain(&crowd, &mut self.log, ticker)
    }

    /// Goes back to the level on which a derived clause became false, and gives it as the conflict, if one is left.
    fn add_false(&mut self, Core { mut clause, origin }: Core) -> Option<ClauseRef> {
        clause.sort_by_key(|&lit| std::cmp::Reverse(self.trail.level_of(lit)));
        if clause.get(1).is_none_or(|&second| self.trail.level_of(second) == 0) {
            self.add(&mut clause, origin);
            return None;
        }
        self.backtrack(self.trail.level_of(clause[0]));
        Some(self.clauses.attach(&clause, origin, clause.len() as u32))
    }

    /// Wakes the choices of the atoms that have become true, and gives the lazy ones.
    fn wake(&mut self) -> Vec<usize> {
        let mut reached = Vec::new();
        for &atom in &self.trail.true_atoms[self.woken..] {
            self.choices.wake(atom as usize, &self.trail);
            if std::mem::take(&mut self.lazy[atom as usize]) {
                reached.push(atom as usize);
            }
        }
        self.woken = self.trail.true_atoms.len();
        reached
    }

    pub(crate) fn open_level(&mut self) {
        self.trail.open_level();
        self.choices.open_level();
    }

    /// Fails with an assumption that a unit clause denies.
    fn assume(&mut self, assumptions: &[Lit]) -> Result<(), (Lit, Origin)> {
        self.open_level();
        for &lit in assumptions {
            match (self.trail.value(lit), self.trail.reason(lit)) {
                (Value::Open, _) => self.trail.assign(lit, Reason::Chosen),
                (Value::False, Reason::Unit(origin)) => return Err((lit, origin)),
                _ => {}
            }
        }
        Ok(())
    }

    fn most_active(&mut self) -> Option<Lit> {
        if !self.pace.is_hard() {
            return None;
        }
        let mut atoms = std::iter::from_fn(|| self.activity.pop());
        let atom = atoms.find(|&atom| self.trail.value(Lit::new(true, atom)) == Value::Open)?;
        Some(Lit::new(self.trail.phase[atom], atom))
    }

    /// A literal that satisfies the next clause that is false so far.
    fn choose(&mut self, decisions: Decisions<'_>) -> Option<Lit> {
        let options = self.choices.next(&self.trail)?.iter().copied();
        let open = options.filter(|&lit| self.trail.value(lit) == Value::Open);
        open.min_by_key(|lit| match decisions {
            Decisions::Within(model) => model.binary_search(&(lit.atom() as u32)).is_err(),
            _ => !self.trail.phase[lit.atom()],
        })
    }
}
