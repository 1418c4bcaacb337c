//! Homomorphisms: one query subsumes another if it maps into it, answer onto answer.

use super::meter::{Halt, Meter};
use super::query::Cq;
use crate::datalog::{Atom, Term, connected_order};

/// A backtracking search for the ways to map some atoms onto others, whose terms stay as they are.
#[derive(Debug, Default)]
pub(super) struct Search {
    images: Vec<Option<Term>>,
    trail: Vec<usize>,
    /// For each atom that is placed: the index of its target, and the length of the trail before it.
    placed: Vec<(usize, usize)>,
    /// The first target to try for the next atom.
    next: usize,
}

impl Search {
    /// Starts a search in which `from` maps onto `onto`, and says whether that is possible.
    pub fn start(&mut self, variables: usize, from: &[Term], onto: &[Term]) -> bool {
        self.images.clear();
        self.images.resize(variables, None);
        self.trail.clear();
        self.placed.clear();
        self.next = 0;
        self.bind(from, onto)
    }

    /// Finds the next way to map `atoms` onto those `targets` that are `allowed`, given the search so far.
    pub fn advance(
        &mut self,
        atoms: &[Atom],
        targets: &[Atom],
        allowed: impl Fn(&Self, usize) -> bool,
        meter: &mut Meter<'_>,
    ) -> Result<bool, Halt> {
        loop {
            meter.step()?;
            let Some(atom) = atoms.get(self.placed.len()) else {
                if self.next == 0 {
                    // The next call finds this mark and backtracks.
                    self.next = usize::MAX;
                    return Ok(true);
                }
                if self.backtrack() { continue } else { return Ok(false) }
            };
            let Some(target) = targets.get(self.next) else {
                if self.backtrack() { continue } else { return Ok(false) }
            };
            let mark = self.trail.len();
            if target.relation == atom.relation && allowed(self, self.next) && self.bind(&atom.terms, &target.terms) {
                self.placed.push((std::mem::take(&mut self.next), mark));
            } else {
                self.undo(mark);
                self.next += 1;
            }
        }
    }

    /// The index of each placed atom's target.
    pub fn targets(&self) -> impl Iterator<Item = usize> {
        self.placed.iter().map(|&(target, _)| target)
    }

    /// An atom over the mapped variables, as the mapping has it.
    pub fn image(&self, atom: &Atom) -> Atom {
        atom.substitute(|variable| self.images[variable].unwrap_or(Term::Variable(variable as u32)))
    }

    fn backtrack(&mut self) -> bool {
        let Some((target, mark)) = self.placed.pop() else { return false };
        self.undo(mark);
        self.next = target + 1;
        true
    }

    fn undo(&mut self, mark: usize) {
        self.trail.drain(mark..).for_each(|variable| self.images[variable] = None);
    }

    fn bind(&mut self, from: &[Term], onto: &[Term]) -> bool {
        from.iter().zip(onto).all(|(&term, &image)| match term.variable() {
            Some(variable) if self.images[variable].is_none() => {
                self.images[variable] = Some(image);
                self.trail.push(variable);
                true
            }
            Some(variable) => self.images[variable] == Some(image),
            None => term == image,
        })
    }

    /// Whether `general` maps into `special` using `allowed` atoms only.
    pub fn maps(
        &mut self,
        general: &Cq,
        special: &Cq,
        allowed: impl Fn(&Self, usize) -> bool,
        meter: &mut Meter<'_>,
    ) -> Result<bool, Halt> {
        Ok(self.start(general.variables, &general.answer, &special.answer)
            && self.advance(&general.atoms, &special.atoms, allowed, meter)?)
    }

    /// The smallest part of the query that it maps into. That part is equivalent to it.
    pub fn core(&mut self, mut query: Cq, meter: &mut Meter<'_>) -> Result<Cq, Halt> {
        let mut pattern = None;
        let mut index = 0;
        while let Some(atom) = query.atoms.get(index) {
            meter.step()?;
            let has_twin = query.atoms.iter().filter(|other| other.relation == atom.relation).nth(1).is_some();
            let without_it = |_: &Self, target| target != index;
            if has_twin && self.maps(pattern.get_or_insert_with(|| for_search(&query)), &query, without_it, meter)? {
                // The atoms before it were found to be needed, so they all stay.
                query = query.restrict(self.targets().collect());
                pattern = None;
            } else {
                index += 1;
            }
        }
        Ok(query)
    }
}

/// The query with its atoms in an order in which a wrong choice shows early.
pub(super) fn for_search(query: &Cq) -> Cq {
    let atoms = connected_order(&query.atoms, &query.answer).into_iter().map(|index| query.atoms[index].clone());
    Cq { answer: query.answer.clone(), atoms: atoms.collect(), variables: query.variables }
}
