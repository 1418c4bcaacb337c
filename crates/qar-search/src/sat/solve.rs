//! The search loop: decisions, restarts and forgetting.

use qar_budget::{Stop, Ticker};

use super::trail::{Reason, Value};
use super::{Core, Lit, Origin, Outcome, Solver};

/// After so many conflicts a question counts as hard, and activity leads the decisions.
const HARD: u64 = 16;
const RESTART_UNIT: u64 = 128;
const FIRST_FORGETTING: u64 = 2000;
const FORGETTING_STEP: u64 = 100;

#[derive(Debug, Default)]
pub(super) struct Pace {
    /// Conflicts of the current question.
    conflicts: u64,
    since_restart: u64,
    /// Knuth's reluctant doubling, which yields Luby's sequence in its second half.
    luby: (u64, u64),
    since_forgetting: u64,
    forgettings: u64,
}

impl Pace {
    fn count_conflict(&mut self) {
        self.conflicts += 1;
        self.since_restart += 1;
        self.since_forgetting += 1;
    }

    fn restarts(&mut self) -> bool {
        let (u, v) = (self.luby.0.max(1), self.luby.1.max(1));
        let due = self.since_restart >= v * RESTART_UNIT;
        if due {
            self.since_restart = 0;
            self.luby = if u & u.wrapping_neg() == v { (u + 1, 1) } else { (u, 2 * v) };
        }
        due
    }

    fn forgets(&mut self) -> bool {
        let due = self.since_forgetting >= FIRST_FORGETTING + self.forgettings * FORGETTING_STEP;
        if due {
            self.since_forgetting = 0;
            self.forgettings += 1;
        }
        due
    }
}

impl Solver {
    /// Looks for a model of the clauses and the assumptions, which share level 1 and must be of distinct atoms.
    /// With assumptions the solver must be on level 0.
    pub fn solve(&mut self, assumptions: &[Lit], ticker: &mut Ticker<'_>) -> Result<Outcome, Stop> {
        if self.clauses.is_full() {
            return Err(Stop::MemoryOut);
        }
        let mut outcome = self.run(assumptions, None, ticker)?;
        if matches!(outcome, Outcome::Reached(_)) {
            return Ok(outcome);
        }
        let was_hard = self.pace.conflicts >= HARD;
        self.activity.clear();
        (self.pace.conflicts, self.pace.since_restart, self.pace.luby) = (0, 0, (1, 1));
        if was_hard && matches!(outcome, Outcome::Model) {
            // Deciding by activity makes atoms true that no clause asks for. Keep the part that is asked for.
            let mut model = self.trail.true_atoms.clone();
            model.sort_unstable();
            self.backtrack(0);
            outcome = self.run(assumptions, Some(&model), ticker)?;
        }
        Ok(outcome)
    }

    fn run(&mut self, assumptions: &[Lit], within: Option<&[u32]>, ticker: &mut Ticker<'_>) -> Result<Outcome, Stop> {
        let base = u32::from(!assumptions.is_empty());
        loop {
            if let Some(origin) = self.refuted {
                return Ok(Outcome::Unsatisfiable(Core { clause: Vec::new(), origin }));
            }
            if let Some(conflict) = self.propagate(ticker)? {
                match self.trail.level() {
                    0 => self.refuted = Some(self.shorten(conflict, None)),
                    level if level == base => return Ok(Outcome::Unsatisfiable(self.core(conflict))),
                    _ => {
                        self.learn(conflict);
                        self.pace.count_conflict();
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
            } else if let Some(lit) = self.most_active().or_else(|| self.choose(within)) {
                self.open_level();
                self.trail.assign(lit, Reason::Chosen);
            } else {
                return Ok(Outcome::Model);
            }
        }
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

    fn open_level(&mut self) {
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
        if self.pace.conflicts < HARD {
            return None;
        }
        let mut atoms = std::iter::from_fn(|| self.activity.pop());
        let atom = atoms.find(|&atom| self.trail.value(Lit::new(true, atom)) == Value::Open)?;
        Some(Lit::new(self.trail.phase[atom], atom))
    }

    /// A literal that satisfies the next clause that is false so far: one of the model `within`, if that is given.
    fn choose(&mut self, within: Option<&[u32]>) -> Option<Lit> {
        let options = self.choices.next(&self.trail)?.iter().copied();
        let open = options.filter(|&lit| self.trail.value(lit) == Value::Open);
        open.min_by_key(|lit| match within {
            Some(model) => model.binary_search(&(lit.atom() as u32)).is_err(),
            None => !self.trail.phase[lit.atom()],
        })
    }
}
