//! Learning from a conflict.

use crate::clauses::ClauseRef;
use crate::trail::Reason;
use crate::{Core, Lit, Solver};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mark {
    None,
    /// It is in the clause being learned, or follows from what is.
    Implied,
    /// It does not follow from the clause being learned.
    Needed,
}

#[derive(Debug, Default)]
pub(crate) struct Analysis {
    marks: Vec<Mark>,
    marked: Vec<Lit>,
    clause: Vec<Lit>,
    path: Vec<(Lit, ClauseRef, usize)>,
    levels: Vec<u32>,
}

impl Analysis {
    pub fn add_atom(&mut self) {
        self.marks.push(Mark::None);
    }

    fn mark(&mut self, lit: Lit, mark: Mark) {
        self.marks[lit.atom()] = mark;
        self.marked.push(lit);
    }

    fn unmark(&mut self) {
        self.marked.drain(..).for_each(|lit| self.marks[lit.atom()] = Mark::None);
    }
}

impl Solver {
    /// Learns the clause of the first unique implication point, jumps back and asserts it.
    pub(crate) fn learn(&mut self, conflict: ClauseRef) {
        let mut clause = std::mem::take(&mut self.analysis.clause);
        self.antecedents.clear();
        self.resolve_to_one(conflict, &mut clause);
        self.minimize(&mut clause);
        self.analysis.unmark();
        self.activity.decay();
        let origin = self.log.derive(&clause, &self.antecedents);
        if let Some(latest) = (1..clause.len()).max_by_key(|&at| self.trail.level_of(clause[at])) {
            clause.swap(1, latest);
            let glue = self.analysis.levels.len() as u32 + 1;
            self.backtrack(self.trail.level_of(clause[1]));
            let stored = self.clauses.attach(&clause, origin, glue);
            self.clauses.mark_used(stored);
            self.imply(clause[0], stored);
        } else {
            self.backtrack(0);
            self.trail.assign(clause[0], Reason::Unit(origin));
        }
        self.analysis.clause = clause;
    }

    /// Resolves until one literal of the current level is left, and puts that first.
    fn resolve_to_one(&mut self, mut reason: ClauseRef, clause: &mut Vec<Lit>) {
        clause.clear();
        clause.push(Lit(0));
        let (mut pending, mut place) = (0, self.trail.literals.len());
        loop {
            self.clauses.mark_used(reason);
            self.antecedents.push(self.clauses.origin(reason));
            for &lit in self.clauses.literals(reason) {
                if self.analysis.marks[lit.atom()] != Mark::None {
                    continue;
                }
                self.analysis.mark(lit, Mark::Implied);
                if let Reason::Unit(origin) = self.trail.reason(lit) {
                    self.antecedents.push(origin);
                    continue;
                }
                self.activity.bump(lit.atom());
                if self.trail.level_of(lit) == self.trail.level() { pending += 1 } else { clause.push(lit) }
            }
            place -= 1;
            while self.analysis.marks[self.trail.literals[place].atom()] == Mark::None {
                place -= 1;
            }
            clause[0] = !self.trail.literals[place];
            pending -= 1;
            match self.trail.reason(clause[0]) {
                Reason::Clause(next) if pending > 0 => reason = next,
                _ => return,
            }
        }
    }

    /// Drops the literals that the others imply (Sörensson and Biere, *Minimizing Learned Clauses*).
    fn minimize(&mut self, clause: &mut Vec<Lit>) {
        let levels = &mut self.analysis.levels;
        levels.clear();
        levels.extend(clause[1..].iter().map(|&lit| self.trail.level_of(lit)));
        levels.sort_unstable();
        levels.dedup();
        let filter = levels.iter().fold(0u64, |filter, level| filter | 1 << (level % 64));
        let asserted = clause[0];
        clause.retain(|&lit| lit == asserted || !self.is_implied(lit, filter));
    }

    fn is_implied(&mut self, start: Lit, levels: u64) -> bool {
        let Reason::Clause(reason) = self.trail.reason(start) else { return false };
        self.analysis.path.push((start, reason, 0));
        while let Some((owner, reason, next)) = self.analysis.path.pop() {
            let Some(&lit) = self.clauses.literals(reason).get(next) else {
                self.antecedents.push(self.clauses.origin(reason));
                self.analysis.mark(owner, Mark::Implied);
                continue;
            };
            self.analysis.path.push((owner, reason, next + 1));
            match (self.analysis.marks[lit.atom()], self.trail.reason(lit)) {
                (mark, _) if mark == Mark::Implied || lit.atom() == owner.atom() => {}
                (_, Reason::Unit(origin)) => {
                    self.antecedents.push(origin);
                    self.analysis.mark(lit, Mark::Implied);
                }
                (Mark::None, Reason::Clause(reason)) if levels >> (self.trail.level_of(lit) % 64) & 1 == 1 => {
                    self.analysis.path.push((lit, reason, 0));
                }
                _ => {
                    while let Some((lit, ..)) = self.analysis.path.pop_if(|(lit, ..)| *lit != start) {
                        self.analysis.mark(lit, Mark::Needed);
                    }
                    self.analysis.path.clear();
                    return false;
                }
            }
        }
        true
    }

    /// Traces a false clause, or the reason of an `implied` literal, back to decisions and assumptions.
    pub(crate) fn trace(&mut self, start: ClauseRef, implied: Option<Lit>) -> Core {
        self.antecedents.clear();
        let (mut clause, mut reasons) = (Vec::from_iter(implied), vec![start]);
        implied.into_iter().for_each(|lit| self.analysis.mark(lit, Mark::Implied));
        while let Some(reason) = reasons.pop() {
            self.clauses.mark_used(reason);
            self.antecedents.push(self.clauses.origin(reason));
            for &lit in self.clauses.literals(reason) {
                if self.analysis.marks[lit.atom()] == Mark::None {
                    self.analysis.mark(lit, Mark::Implied);
                    match self.trail.reason(lit) {
                        Reason::Chosen => clause.push(lit),
                        Reason::Clause(reason) => reasons.push(reason),
                        Reason::Unit(origin) => self.antecedents.push(origin),
                    }
                }
            }
        }
        self.analysis.unmark();
        Core { origin: self.log.derive(&clause, &self.antecedents), clause }
    }
}
