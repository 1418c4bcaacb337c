//! The clauses, two watched literals each, and unit propagation.

use qar_budget::{Stop, Ticker};

use crate::trail::{Reason, Value};
use crate::{Lit, Origin, Solver};

/// A clause's offset in the arena.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ClauseRef(u32);

/// A clause is its length, its origin and its rank, and then its literals.
const HEADER: usize = 3;
/// The rank of a clause that is never forgotten. A learned clause has the number of its levels (its glue).
pub(crate) const PERMANENT: u32 = 0;
/// Marks a watch whose blocker is the whole rest of its clause.
const BINARY: u32 = 1 << 31;
/// Marks the rank of a learned clause that was of use since clauses were last forgotten.
const USED: u32 = 1 << 31;

#[derive(Clone, Copy, Debug)]
struct Watch {
    blocker: Lit,
    clause: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Clauses {
    arena: Vec<Lit>,
    watches: Vec<Vec<Watch>>,
}

impl Clauses {
    pub fn add_atom(&mut self) {
        self.watches.extend([Vec::new(), Vec::new()]);
    }

    pub fn is_full(&self) -> bool {
        self.arena.len() > BINARY as usize / 2
    }

    /// Stores a clause of at least two literals, and watches the first two.
    pub fn attach(&mut self, clause: &[Lit], origin: Origin, rank: u32) -> ClauseRef {
        let start = self.arena.len() as u32;
        self.arena.extend([clause.len() as u32, origin.index() as u32, rank].map(Lit));
        self.arena.extend_from_slice(clause);
        let marked = if clause.len() == 2 { start | BINARY } else { start };
        self.watches[clause[0].index()].push(Watch { blocker: clause[1], clause: marked });
        self.watches[clause[1].index()].push(Watch { blocker: clause[0], clause: marked });
        ClauseRef(start)
    }

    #[inline]
    pub fn literals(&self, clause: ClauseRef) -> &[Lit] {
        let start = clause.0 as usize;
        &self.arena[start + HEADER..][..self.arena[start].index()]
    }

    #[inline]
    pub fn origin(&self, clause: ClauseRef) -> Origin {
        Origin::new(self.arena[clause.0 as usize + 1].index())
    }

    pub fn mark_used(&mut self, clause: ClauseRef) {
        self.arena[clause.0 as usize + 2].0 |= USED;
    }

    fn all(&self) -> impl Iterator<Item = (ClauseRef, u32)> {
        let next = |&start: &usize| Some(start + HEADER + self.arena.get(start)?.index());
        let starts = std::iter::successors(Some(0), next).take_while(|&start| start < self.arena.len());
        starts.map(|start| (ClauseRef(start as u32), self.arena[start + 2].0))
    }

    /// Forgets the learned clauses that were of no use lately, but for the best quarter. Every `ClauseRef` goes stale.
    pub fn forget(&mut self) {
        let mut idle: Vec<u32> = self.all().map(|(_, rank)| rank).filter(|rank| (1..USED).contains(rank)).collect();
        idle.sort_unstable();
        let bar = idle.get(idle.len() / 4).map_or(USED, |&rank| rank.max(3));
        self.watches.iter_mut().for_each(Vec::clear);
        let old = Self { arena: std::mem::take(&mut self.arena), watches: Vec::new() };
        for (clause, rank) in old.all().filter(|(_, rank)| !(bar..USED).contains(rank)) {
            self.attach(old.literals(clause), old.origin(clause), rank & !USED);
        }
    }
}

impl Solver {
    /// Propagates until nothing more follows, or a clause is false.
    pub(crate) fn propagate(&mut self, ticker: &mut Ticker<'_>) -> Result<Option<ClauseRef>, Stop> {
        while let Some(&lit) = self.trail.literals.get(self.trail.propagated) {
            ticker.tick()?;
            self.trail.propagated += 1;
            let mut watches = std::mem::take(&mut self.clauses.watches[(!lit).index()]);
            let conflict = self.visit(!lit, &mut watches);
            self.clauses.watches[(!lit).index()] = watches;
            if conflict.is_some() {
                return Ok(conflict);
            }
        }
        Ok(None)
    }

    #[inline]
    fn visit(&mut self, falsified: Lit, watches: &mut Vec<Watch>) -> Option<ClauseRef> {
        let mut kept = 0;
        for next in 0..watches.len() {
            let mut watch = watches[next];
            if self.trail.value(watch.blocker) != Value::True && watch.clause & BINARY == 0 {
                let start = watch.clause as usize;
                let length = self.clauses.arena[start].index();
                let literals = &mut self.clauses.arena[start + HEADER..][..length];
                watch.blocker = Lit(literals[0].0 ^ literals[1].0 ^ falsified.0);
                if self.trail.value(watch.blocker) != Value::True
                    && let Some(at) = literals[2..].iter().position(|&lit| self.trail.value(lit) != Value::False)
                {
                    (literals[0], literals[1], literals[at + 2]) = (watch.blocker, literals[at + 2], falsified);
                    self.clauses.watches[literals[1].index()].push(watch);
                    continue;
                }
            }
            watches[kept] = watch;
            kept += 1;
            match self.trail.value(watch.blocker) {
                Value::True => {}
                Value::Open => self.imply(watch.blocker, ClauseRef(watch.clause & !BINARY)),
                Value::False => {
                    watches.drain(kept..=next);
                    return Some(ClauseRef(watch.clause & !BINARY));
                }
            }
        }
        watches.truncate(kept);
        None
    }

    #[inline]
    pub(crate) fn imply(&mut self, lit: Lit, clause: ClauseRef) {
        if self.trail.level() > 0 {
            return self.trail.assign(lit, Reason::Clause(clause));
        }
        let origin = self.shorten(clause, Some(lit));
        self.trail.assign(lit, Reason::Unit(origin));
    }

    /// Derives what is left of a clause whose other literals are false on level 0.
    pub(crate) fn shorten(&mut self, clause: ClauseRef, left: Option<Lit>) -> Origin {
        self.antecedents.clear();
        self.antecedents.push(self.clauses.origin(clause));
        for &lit in self.clauses.literals(clause).iter().filter(|&&lit| Some(lit) != left) {
            if let Reason::Unit(origin) = self.trail.reason(lit) {
                self.antecedents.push(origin);
            }
        }
        self.log.derive(left.as_slice(), &self.antecedents)
    }
}
