//! Davis and Putnam's elimination of atoms by resolution, with subsumption and within a limit on work.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use qar_budget::{Stop, Ticker};
use qar_sat::Lit;

/// Why a projection has no result.
#[derive(Debug)]
pub(crate) enum Halt {
    TooMuchWork,
    Stop(Stop),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

/// The work that is left, counted in literals and list entries so that every run gives up at the same point.
#[derive(Debug)]
pub(crate) struct Work<'a, 'b> {
    pub left: usize,
    pub ticker: &'a mut Ticker<'b>,
}

impl Work<'_, '_> {
    pub fn spend(&mut self, amount: usize) -> Result<(), Halt> {
        self.left = self.left.checked_sub(amount + 1).ok_or(Halt::TooMuchWork)?;
        Ok((0..=amount / 64).try_for_each(|_| self.ticker.tick())?)
    }
}

#[derive(Debug)]
struct Stored {
    /// Sorted, or `None` once the clause is removed.
    literals: Option<Box<[Lit]>>,
    signature: u64,
}

/// Clauses over three ranges of atoms: those to eliminate, those to keep, and *labels*. Labels occur only negated, and
/// at most one of them is true, so a clause with two is a tautology.
#[derive(Debug)]
pub(crate) struct Projection {
    first_kept: usize,
    first_label: usize,
    clauses: Vec<Stored>,
    /// For each literal, its clauses (removed ones too) and how many are left.
    occurrences: Vec<(Vec<u32>, usize)>,
    /// Each clause under one of its literals.
    keyed: Vec<Vec<u32>>,
    /// The atoms whose cost has changed.
    touched: Vec<usize>,
}

impl Projection {
    pub fn new(first_kept: usize, first_label: usize, atoms: usize) -> Self {
        let (occurrences, keyed) = (vec![(Vec::new(), 0); 2 * atoms], vec![Vec::new(); 2 * atoms]);
        Self { first_kept, first_label, clauses: Vec::new(), occurrences, keyed, touched: Vec::new() }
    }

    /// Adds a clause unless it is redundant, and removes those that it subsumes. `literals` is used up.
    pub fn add(&mut self, literals: &mut Vec<Lit>, work: &mut Work<'_, '_>) -> Result<(), Halt> {
        work.spend(4 * literals.len())?;
        literals.sort_unstable();
        literals.dedup();
        if literals.windows(2).any(|pair| pair[0] == !pair[1] || pair[0].atom() >= self.first_label) {
            return Ok(());
        }
        let signature = literals.iter().fold(0, |signature, lit| signature | 1 << (lit.index() % 61));
        for lit in literals.iter() {
            work.spend(self.keyed[lit.index()].len())?;
            let mut others = self.keyed[lit.index()].iter().map(|&other| &self.clauses[other as usize]);
            if others.any(|other| {
                other.signature & !signature == 0
                    && other.literals.as_ref().is_some_and(|other| is_subset(other, literals))
            }) {
                return Ok(());
            }
        }
        if let Some(rarest) = literals.iter().min_by_key(|lit| self.occurrences[lit.index()].1) {
            work.spend(self.occurrences[rarest.index()].0.len())?;
            for at in 0..self.occurrences[rarest.index()].0.len() {
                let index = self.occurrences[rarest.index()].0[at];
                let other = &self.clauses[index as usize];
                if signature & !other.signature == 0
                    && other.literals.as_ref().is_some_and(|other| is_subset(literals, other))
                {
                    self.remove(index);
                }
            }
        }
        self.store(literals, signature);
        Ok(())
    }

    fn store(&mut self, literals: &[Lit], signature: u64) {
        let index = self.clauses.len() as u32;
        if let Some(key) = literals.iter().min_by_key(|lit| self.keyed[lit.index()].len()) {
            self.keyed[key.index()].push(index);
        }
        for lit in literals {
            let (clauses, count) = &mut self.occurrences[lit.index()];
            clauses.push(index);
            *count += 1;
            self.touched.push(lit.atom());
        }
        self.clauses.push(Stored { literals: Some(literals.into()), signature });
    }

    fn remove(&mut self, index: u32) -> Option<Box<[Lit]>> {
        let literals = self.clauses[index as usize].literals.take()?;
        for lit in &literals {
            self.occurrences[lit.index()].1 -= 1;
            self.keyed[lit.index()].retain(|&other| other != index);
            self.touched.push(lit.atom());
        }
        Some(literals)
    }

    /// By how many clauses the elimination of an atom may grow the set.
    fn cost(&self, atom: usize) -> i64 {
        let [positive, negative] = [true, false].map(|sign| self.occurrences[Lit::new(sign, atom).index()].1 as i64);
        positive * negative - positive - negative
    }

    /// The clauses that are left when all atoms before the kept ones are eliminated, the cheapest first.
    pub fn run(mut self, work: &mut Work<'_, '_>) -> Result<Vec<Box<[Lit]>>, Halt> {
        let (mut queue, mut resolvent) = (BinaryHeap::new(), Vec::new());
        loop {
            let mut touched = std::mem::take(&mut self.touched);
            touched.retain(|&atom| atom < self.first_kept);
            touched.sort_unstable();
            touched.dedup();
            queue.extend(touched.into_iter().map(|atom| Reverse((self.cost(atom), atom))));
            let mut current = std::iter::from_fn(|| queue.pop()).map(|Reverse(entry)| entry);
            let Some((_, atom)) = current.find(|&(cost, atom)| cost == self.cost(atom)) else { break };
            let [positive, negative] = [true, false].map(|sign| {
                let clauses = std::mem::take(&mut self.occurrences[Lit::new(sign, atom).index()].0);
                clauses.into_iter().filter_map(|index| self.remove(index)).collect::<Vec<_>>()
            });
            self.touched.retain(|&other| other != atom);
            work.spend(self.touched.len())?;
            for (left, right) in positive.iter().flat_map(|left| negative.iter().map(move |right| (left, right))) {
                resolvent.clear();
                resolvent.extend(left.iter().chain(right).filter(|lit| lit.atom() != atom));
                self.add(&mut resolvent, work)?;
            }
        }
        Ok(self.clauses.into_iter().filter_map(|clause| clause.literals).collect())
    }
}

fn is_subset(small: &[Lit], large: &[Lit]) -> bool {
    let mut large = large.iter();
    small.iter().all(|lit| large.any(|other| other == lit))
}
