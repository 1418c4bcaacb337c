//! Splits clauses into parts that share no atom.

use qar_budget::{Budget, Stop};

use super::Grounding;
use super::literal::{atom_of, renamed};
use crate::lists::Lists;

/// Components with fewer atoms are bundled, to share the cost of setting up.
const SMALLEST_PART: u32 = 128;

#[derive(Debug)]
pub(crate) struct Parts {
    /// Each atom's part, and its number there.
    places: Vec<(u32, u32)>,
    sizes: Vec<u32>,
    clauses: Lists,
}

/// Clauses over the atoms below `atoms`.
#[derive(Debug)]
pub(crate) struct Formula {
    pub(super) atoms: usize,
    pub(super) clauses: Lists,
}

impl Parts {
    pub(crate) fn new(grounding: &Grounding, budget: &Budget) -> Result<Self, Stop> {
        let roots = components(grounding, budget)?;
        let mut places = vec![(0, 0); roots.len()];
        roots.iter().for_each(|&root| places[root as usize].1 += 1);
        let (mut sizes, mut filled, mut ticker) = (Vec::new(), SMALLEST_PART, budget.ticker());
        for (atom, &root) in roots.iter().enumerate() {
            // A root is the lowest atom of its component, and holds the component's size until it is placed.
            if root as usize == atom {
                if filled >= SMALLEST_PART {
                    sizes.push(0);
                    filled = 0;
                }
                filled += places[atom].1;
                places[atom].0 = sizes.len() as u32 - 1;
            }
            let part = places[root as usize].0;
            places[atom] = (part, sizes[part as usize]);
            sizes[part as usize] += 1;
            ticker.tick()?;
        }
        // No clause is empty: its instance would have been found among the certain ones.
        let pairs = grounding.clauses.iter().zip(0..).map(|(clause, at)| (places[atom_of(clause[0])].0 as usize, at));
        Ok(Self { clauses: Lists::group(sizes.len(), pairs, budget)?, places, sizes })
    }

    pub(crate) fn len(&self) -> usize {
        self.sizes.len()
    }

    /// The atom's part, and its number there.
    pub(crate) fn place(&self, atom: u32) -> (usize, u32) {
        let (part, number) = self.places[atom as usize];
        (part as usize, number)
    }

    /// The numbers that the clauses of a part have in the grounding.
    pub(crate) fn clauses(&self, part: usize) -> &[u32] {
        self.clauses.get(part)
    }

    pub(crate) fn formula(&self, part: usize, grounding: &Grounding, budget: &Budget) -> Result<Formula, Stop> {
        let (mut clauses, mut ticker) = (Lists::default(), budget.ticker());
        for clause in self.clauses(part).iter().map(|&clause| grounding.clauses.get(clause as usize)) {
            clauses.push(clause.iter().map(|&literal| renamed(literal, self.places[atom_of(literal)].1)))?;
            ticker.tick()?;
        }
        Ok(Formula { atoms: self.sizes[part] as usize, clauses })
    }
}

/// For each atom, the lowest atom that clauses connect it to, by union-find.
fn components(grounding: &Grounding, budget: &Budget) -> Result<Vec<u32>, Stop> {
    let (mut parents, mut ticker) = (Vec::from_iter(0..grounding.atom_count() as u32), budget.ticker());
    for clause in grounding.clauses.iter() {
        for pair in clause.windows(2) {
            let [left, right] = [pair[0], pair[1]].map(|literal| root(&mut parents, atom_of(literal)));
            parents[left.max(right)] = left.min(right) as u32;
        }
        ticker.tick()?;
    }
    for atom in 0..parents.len() {
        parents[atom] = parents[parents[atom] as usize];
    }
    Ok(parents)
}

fn root(parents: &mut [u32], mut atom: usize) -> usize {
    while parents[atom] as usize != atom {
        parents[atom] = parents[parents[atom] as usize];
        atom = parents[atom] as usize;
    }
    atom
}
