//! Pigeonhole reasoning, at which clause learning is exponentially slow.
//!
//! A *pigeon* is a clause that needs a decision. A *hole* is a set of literals, each of another pigeon, of which
//! propagation lets at most one be true. If some pigeons can reach fewer holes than they are, there is a conflict.

use crate::trail::{Trail, Value};
use crate::{Lit, Origin};

#[derive(Debug)]
pub(crate) struct Pigeon {
    pub clause: Vec<Lit>,
    pub origin: Origin,
    /// Its literals that are in holes, each with its hole.
    pub places: Vec<(Lit, usize)>,
}

#[derive(Debug, Default)]
pub(crate) struct Hole {
    /// The negated assumptions without which two of its literals might be true.
    pub context: Vec<Lit>,
    /// For each two literals `a` and `b`, in either order, the origin of `¬a ∨ ¬b` under the context.
    pub exclusions: hashbrown::HashMap<(Lit, Lit), Origin>,
}

/// One more pigeon than they have holes.
#[derive(Debug, Default)]
pub(crate) struct Crowd {
    pub pigeons: Vec<usize>,
    pub holes: Vec<usize>,
}

/// A matching of pigeons to holes that is repaired as literals become false.
#[derive(Debug, Default)]
pub(crate) struct Counting {
    pub pigeons: Vec<Pigeon>,
    pub holes: Vec<Hole>,
    seats: Vec<Option<(Lit, usize)>>,
    tenants: Vec<Option<usize>>,
}

impl Counting {
    pub fn new(pigeons: Vec<Pigeon>, holes: Vec<Hole>) -> Self {
        Self { seats: vec![None; pigeons.len()], tenants: vec![None; holes.len()], pigeons, holes }
    }

    /// Seats every pigeon by a literal that is not false, or finds a crowd (Hall's theorem).
    pub fn find_crowd(&mut self, trail: &Trail) -> Option<Crowd> {
        for seat in &mut self.seats {
            if let Some((_, hole)) = seat.take_if(|(lit, _)| trail.value(*lit) == Value::False) {
                self.tenants[hole] = None;
            }
        }
        (0..self.pigeons.len()).find_map(|pigeon| self.seats[pigeon].is_none().then(|| self.seat(pigeon, trail))?)
    }

    /// Searches breadth first for a chain of moves that ends in a free hole. All that it saw in vain is a crowd.
    fn seat(&mut self, pigeon: usize, trail: &Trail) -> Option<Crowd> {
        let mut crowd = Crowd { pigeons: vec![pigeon], holes: Vec::new() };
        let mut movers = hashbrown::HashMap::new();
        let mut next = 0;
        while let Some(&mover) = crowd.pigeons.get(next) {
            next += 1;
            for &(lit, hole) in self.pigeons[mover].places.iter().filter(|(lit, _)| trail.value(*lit) != Value::False) {
                if movers.contains_key(&hole) {
                    continue;
                }
                movers.insert(hole, (mover, lit));
                let Some(tenant) = self.tenants[hole] else {
                    let mut free = Some(hole);
                    while let Some(hole) = free {
                        let (mover, lit) = movers[&hole];
                        self.tenants[hole] = Some(mover);
                        free = self.seats[mover].replace((lit, hole)).map(|(_, left)| left);
                    }
                    return None;
                };
                crowd.holes.push(hole);
                crowd.pigeons.push(tenant);
            }
        }
        Some(crowd)
    }
}
