//! Unit propagation, with assumptions that can be taken back.

use hashbrown::HashSet;
use qar_budget::{Budget, Stop, Ticker};

use super::literal::{atom_of, negation};
use super::parts::Formula;
use crate::lists::Lists;

/// The reason of an assumed literal.
const ASSUMED: u32 = u32::MAX;

pub(super) struct Propagator<'a> {
    pub(super) formula: &'a Formula,
    /// For each literal, the clauses that have it.
    occurrences: Lists,
    holds: Vec<bool>,
    /// For each assigned atom, the clause that forced it.
    reasons: Vec<u32>,
    trail: Vec<u32>,
    /// The clause that was last found false.
    conflict: u32,
    /// How many clauses have been visited.
    pub(super) work: usize,
    pub(super) ticker: Ticker<'a>,
}

impl<'a> Propagator<'a> {
    pub(super) fn new(formula: &'a Formula, budget: &'a Budget) -> Result<Self, Stop> {
        let clauses = formula.clauses.iter().zip(0..);
        let pairs = clauses.flat_map(|(clause, number)| clause.iter().map(move |&literal| (literal as usize, number)));
        Ok(Self {
            formula,
            occurrences: Lists::group(2 * formula.atoms, pairs, budget)?,
            holds: vec![false; 2 * formula.atoms],
            reasons: vec![ASSUMED; formula.atoms],
            trail: Vec::new(),
            conflict: ASSUMED,
            work: 0,
            ticker: budget.ticker(),
        })
    }

    /// Propagates the unit clauses, and says whether that gave no conflict.
    pub(super) fn start(&mut self) -> Result<bool, Stop> {
        for (clause, number) in self.formula.clauses.iter().zip(0..) {
            if clause.len() == 1 && !self.visit(number) {
                return Ok(false);
            }
        }
        self.propagate(0)
    }

    pub(super) fn holds(&self, literal: u32) -> bool {
        self.holds[literal as usize]
    }

    pub(super) fn is_free(&self, literal: u32) -> bool {
        !self.holds(literal) && !self.holds(negation(literal))
    }

    /// The literals that hold, in the order in which they came to.
    pub(super) fn trail(&self) -> &[u32] {
        &self.trail
    }

    pub(super) fn occurrences(&self, literal: u32) -> &[u32] {
        self.occurrences.get(literal as usize)
    }

    /// Makes a free literal true with what follows, and says whether that gave no conflict.
    pub(super) fn assume(&mut self, literal: u32) -> Result<bool, Stop> {
        self.assign(literal, ASSUMED);
        self.propagate(self.trail.len() - 1)
    }

    /// Assumes a free literal or, if that fails, its negation. Says whether either gave no conflict.
    pub(super) fn prefer(&mut self, literal: u32) -> Result<bool, Stop> {
        let mark = self.trail.len();
        if self.assume(literal)? {
            return Ok(true);
        }
        self.undo(mark);
        self.assume(negation(literal))
    }

    /// Takes back all but the first `mark` literals.
    pub(super) fn undo(&mut self, mark: usize) {
        self.trail.drain(mark..).for_each(|literal| self.holds[literal as usize] = false);
    }

    fn assign(&mut self, literal: u32, reason: u32) {
        self.holds[literal as usize] = true;
        self.reasons[atom_of(literal)] = reason;
        self.trail.push(literal);
    }

    fn propagate(&mut self, mut next: usize) -> Result<bool, Stop> {
        while let Some(falsified) = self.trail.get(next).copied().map(negation) {
            for position in 0..self.occurrences(falsified).len() {
                self.work += 1;
                self.ticker.tick()?;
                if !self.visit(self.occurrences(falsified)[position]) {
                    return Ok(false);
                }
            }
            next += 1;
        }
        Ok(true)
    }

    /// Makes the clause's last hope true. Says whether it has any.
    #[inline]
    fn visit(&mut self, clause: u32) -> bool {
        let literals = self.formula.clauses.get(clause as usize);
        let mut hopes = literals.iter().copied().filter(|&literal| !self.holds(negation(literal)));
        match (hopes.next(), hopes.next()) {
            (None, _) => {
                self.conflict = clause;
                return false;
            }
            (Some(last), None) if !self.holds(last) => self.assign(last, clause),
            _ => {}
        }
        true
    }

    /// The clauses that led to the last conflict.
    pub(super) fn explain_conflict(&self) -> Vec<u32> {
        self.ancestors(self.conflict)
    }

    /// The clauses that forced the literal.
    pub(super) fn explain(&self, literal: u32) -> Vec<u32> {
        self.ancestors(self.reasons[atom_of(literal)])
    }

    fn ancestors(&self, clause: u32) -> Vec<u32> {
        let (mut found, mut seen, mut next) = (vec![clause], HashSet::<_>::from_iter([clause, ASSUMED]), 0);
        while let Some(&clause) = found.get(next) {
            let reasons = self.formula.clauses.get(clause as usize).iter().map(|&it| self.reasons[atom_of(it)]);
            found.extend(reasons.filter(|&reason| seen.insert(reason)));
            next += 1;
        }
        found
    }
}
