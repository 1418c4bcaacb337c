//! The clauses that call for a decision.
//!
//! An atom without a value counts as false. After propagation that satisfies every Horn clause, and every clause with
//! a negative literal that is not false. So only a clause with several positive literals needs a decision, and only
//! once all its conditions (its negated atoms) are true. Each such clause waits on one condition that is not.

use crate::trail::{Trail, Value};
use crate::{Lit, Origin};

#[derive(Clone, Copy, Debug)]
struct Choice {
    conditions: u32,
    options: u32,
    end: u32,
    origin: Origin,
}

#[derive(Debug, Default)]
pub(crate) struct Choices {
    literals: Vec<Lit>,
    waiting: Vec<Vec<Choice>>,
    /// The clauses whose conditions hold. Those before `settled` are satisfied.
    due: Vec<Choice>,
    settled: usize,
    /// The length of `due`, and `settled`, when each level began.
    starts: Vec<(usize, usize)>,
}

impl Choices {
    pub fn add_atom(&mut self) {
        self.waiting.push(Vec::new());
    }

    /// Adds a clause. If all its conditions hold, one of them must be of the current level, or that level be 0.
    pub fn add(&mut self, clause: &[Lit], origin: Origin, trail: &Trail) {
        let conditions = self.literals.len();
        self.literals.extend(clause.iter().filter(|lit| lit.is_negative()));
        let options = self.literals.len();
        self.literals.extend(clause.iter().filter(|lit| lit.is_positive()));
        self.literals[options..].sort_unstable();
        let choice =
            Choice { conditions: conditions as u32, options: options as u32, end: self.literals.len() as u32, origin };
        let unmet = self.unmet(choice, trail);
        let latest = self.literals[conditions..options].iter().copied().max_by_key(|&lit| trail.level_of(lit));
        if let Some(condition) = unmet.or(latest) {
            self.waiting[condition.atom()].push(choice);
        }
        if unmet.is_none() {
            self.due.push(choice);
        }
    }

    fn unmet(&self, choice: Choice, trail: &Trail) -> Option<Lit> {
        let conditions = &self.literals[choice.conditions as usize..choice.options as usize];
        conditions.iter().copied().find(|&lit| trail.value(lit) != Value::False)
    }

    /// Looks at the clauses that wait on an atom that has become true.
    pub fn wake(&mut self, atom: usize, trail: &Trail) {
        let mut next = 0;
        while let Some(&choice) = self.waiting[atom].get(next) {
            if let Some(condition) = self.unmet(choice, trail) {
                self.waiting[atom].swap_remove(next);
                self.waiting[condition.atom()].push(choice);
            } else {
                self.due.push(choice);
                next += 1;
            }
        }
    }

    /// The positive literals of the first clause that is false so far.
    pub fn next(&mut self, trail: &Trail) -> Option<&[Lit]> {
        while let Some(choice) = self.due.get(self.settled) {
            let options = &self.literals[choice.options as usize..choice.end as usize];
            if options.iter().all(|&lit| trail.value(lit) != Value::True) {
                return Some(options);
            }
            self.settled += 1;
        }
        None
    }

    /// All clauses that are false so far.
    pub fn unsatisfied(&self, trail: &Trail) -> impl Iterator<Item = (&[Lit], Origin)> {
        let due = self.due[self.settled..].iter();
        let clauses =
            due.map(|choice| (&self.literals[choice.conditions as usize..choice.end as usize], choice.origin));
        clauses.filter(|(clause, _)| clause.iter().all(|&lit| trail.value(lit) != Value::True))
    }

    pub fn open_level(&mut self) {
        self.starts.push((self.due.len(), self.settled));
    }

    pub fn undo(&mut self, level: u32) {
        let (due, settled) = self.starts[level as usize];
        self.due.truncate(due);
        self.settled = settled;
        self.starts.truncate(level as usize);
    }
}
