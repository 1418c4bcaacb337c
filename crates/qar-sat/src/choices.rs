//! The clauses that call for a decision.
//!
//! An atom without a value counts as false. After propagation that satisfies every Horn clause, and every clause with
//! a negative literal that is not false. So only a clause with several positive literals needs a decision, and only
//! once all its conditions (its negated atoms) are true. Each such clause waits on one condition that is not.
//!
//! Clauses are decided in the order in which they become due. If the formula has many parts that hardly meet, that is
//! quadratic: a conflict in one part undoes the decisions in all earlier ones, which are then made again. So the clauses
//! that are due for good can be kept in a *ring*. The search goes on where it was after a conflict, and finishes each
//! part before the next.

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
    /// The clauses that are due on level 0, if those are kept apart.
    ring: Option<Ring>,
}

#[derive(Debug, Default)]
struct Ring {
    choices: Vec<Choice>,
    next: usize,
    /// How many choices just before `next` are known to be satisfied. When that is all of them, none is open.
    passed: usize,
}

impl Choices {
    pub fn new(has_ring: bool) -> Self {
        Self { ring: has_ring.then(Ring::default), ..Self::default() }
    }

    /// How many clauses the ring has.
    pub fn parts(&self) -> usize {
        self.ring.as_ref().map_or(0, |ring| ring.choices.len())
    }

    fn make_due(&mut self, choice: Choice, trail: &Trail) {
        match self.ring.as_mut().filter(|_| trail.level() == 0) {
            Some(ring) => {
                ring.choices.push(choice);
                ring.passed = 0;
            }
            None => self.due.push(choice),
        }
    }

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
            self.make_due(choice, trail);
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
                self.make_due(choice, trail);
                next += 1;
            }
        }
    }

    /// The positive literals of the first clause that is false so far.
    pub fn next(&mut self, trail: &Trail) -> Option<&[Lit]> {
        let unsatisfied = |choice: &Choice| {
            let options = &self.literals[choice.options as usize..choice.end as usize];
            options.iter().all(|&lit| trail.value(lit) != Value::True).then_some(options)
        };
        while let Some(choice) = self.due.get(self.settled) {
            if let Some(options) = unsatisfied(choice) {
                return Some(options);
            }
            self.settled += 1;
        }
        let ring = self.ring.as_mut()?;
        while ring.passed < ring.choices.len() {
            if let Some(options) = unsatisfied(&ring.choices[ring.next]) {
                return Some(options);
            }
            (ring.next, ring.passed) = ((ring.next + 1) % ring.choices.len(), ring.passed + 1);
        }
        None
    }

    /// All clauses that are false so far.
    pub fn unsatisfied(&self, trail: &Trail) -> impl Iterator<Item = (&[Lit], Origin)> {
        let due = self.due[self.settled..].iter().chain(self.ring.iter().flat_map(|ring| &ring.choices));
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
        self.ring.iter_mut().for_each(|ring| ring.passed = 0);
        self.starts.truncate(level as usize);
    }
}
