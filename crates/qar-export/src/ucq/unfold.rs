//! Unfolding a query until nothing new comes, smallest queries first.
//!
//! An atom that the data cannot hold must be unfolded, so where there is one, only it is. Otherwise every atom is.
//!
//! A subsumed query may be dropped only if the subsumer maps into it one to one: `r(X,Y), r(Y,X)` subsumes `r(Z,Z)`,
//! yet no single step on the first does what one on the second does. If atoms merge, the image is unfolded in the
//! query's place. A query has finitely many images, so the search still ends when a finite union covers the rest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use qar_budget::Budget;

use super::Rules;
use super::homomorphism::{Search, for_search};
use super::index::Index;
use super::meter::{Halt, Meter};
use super::query::Cq;

/// How many queries are kept before giving up.
pub(super) const MOST_QUERIES: usize = 1_000_000;

/// How much work is spent on queries that came through a growing recursion.
pub(super) const RECURSIVE_STEPS: u64 = 300_000_000;

struct Kept {
    query: Cq,
    /// The same query, ordered for mapping it into others.
    pattern: Cq,
    /// Whether an earlier one subsumes it.
    redundant: bool,
    /// The last growing rule on the way to it.
    recursion: Option<usize>,
}

pub(super) struct Unfolding<'a> {
    rules: &'a Rules<'a>,
    kept: Vec<Kept>,
    index: Index,
    queue: BinaryHeap<Reverse<(usize, usize)>>,
    search: Search,
    meter: Meter<'a>,
    /// The growing rule that was unfolded last.
    pub recursion: Option<usize>,
}

impl<'a> Unfolding<'a> {
    pub fn new(rules: &'a Rules<'a>, steps: u64, budget: &'a Budget) -> Self {
        let (index, queue, search) = Default::default();
        Self { rules, kept: Vec::new(), index, queue, search, meter: Meter::new(budget, steps), recursion: None }
    }

    /// The minimal union, over what the data can hold, for the rows of `relation`.
    pub fn union(&mut self, relation: usize) -> Result<Vec<Cq>, Halt> {
        self.meter.counting = false;
        self.add(Cq::of(self.rules.datalog.general(relation)), None)?;
        while let Some(Reverse((_, id))) = self.queue.pop() {
            self.expand(id)?;
        }
        self.meter.counting = false;
        let mut union = Vec::new();
        for id in 0..self.kept.len() {
            if !self.kept[id].redundant
                && self.rules.is_final(&self.kept[id].query)
                && !self.has_later_subsumer(id, false)?
            {
                union.push(self.kept[id].query.clone());
            }
        }
        Ok(union)
    }

    fn expand(&mut self, id: usize) -> Result<(), Halt> {
        let rules = self.rules;
        let (query, inherited) = (self.kept[id].query.clone(), self.kept[id].recursion);
        let chosen = match query.atoms.iter().position(|atom| !rules.is_storable(atom)) {
            Some(selected) => selected..selected + 1,
            None => 0..query.atoms.len(),
        };
        let is_leaf = query.atoms[chosen.clone()].iter().all(|atom| rules.definitions[atom.relation].is_empty());
        if is_leaf || self.has_later_subsumer(id, true)? {
            return Ok(());
        }
        for index in chosen {
            for &rule in &rules.definitions[query.atoms[index].relation] {
                let recursion = if rules.is_growing(rule) { Some(rule) } else { inherited };
                self.recursion = recursion.or(self.recursion);
                self.meter.counting = recursion.is_some();
                self.meter.step()?;
                if let Some(unfolded) = query.unfold(index, &rules.datalog.rules[rule]) {
                    self.add(rules.without_domain(unfolded), recursion)?;
                }
            }
        }
        Ok(())
    }

    fn add(&mut self, query: Cq, recursion: Option<usize>) -> Result<(), Halt> {
        let mut query = self.search.core(query, &mut self.meter)?;
        let mut image: Option<Vec<usize>> = None;
        for id in self.index.candidates(&query, &mut self.meter)? {
            let general = &self.kept[id].pattern;
            if self.search.maps(general, &query, |_, _| true, &mut self.meter)? {
                image.get_or_insert_with(|| self.search.targets().collect());
                if maps_one_to_one(&mut self.search, general, &query, &mut self.meter)? {
                    return Ok(());
                }
            }
        }
        let redundant = image.is_some();
        if let Some(image) = image {
            let smaller = query.restrict(image);
            if smaller.atoms.len() < query.atoms.len() {
                query = smaller;
                if self.has_subsumer(&query, 0, true)? {
                    return Ok(());
                }
            }
        }
        if self.kept.len() == MOST_QUERIES {
            return Err(Halt::Size);
        }
        self.index.insert(&query, self.kept.len());
        self.queue.push(Reverse((query.atoms.len(), self.kept.len())));
        self.kept.push(Kept { pattern: for_search(&query), query, redundant, recursion });
        Ok(())
    }

    fn has_later_subsumer(&mut self, id: usize, one_to_one: bool) -> Result<bool, Halt> {
        self.has_subsumer(&self.kept[id].query.clone(), id + 1, one_to_one)
    }

    /// Whether a query from `first` on subsumes this one. A redundant one counts only for the stricter test, since it
    /// may be equivalent to the query that made it redundant.
    fn has_subsumer(&mut self, query: &Cq, first: usize, one_to_one: bool) -> Result<bool, Halt> {
        for id in self.index.candidates(query, &mut self.meter)?.into_iter().filter(|&id| id >= first) {
            let Kept { pattern, redundant, .. } = &self.kept[id];
            let subsumes = if one_to_one {
                maps_one_to_one(&mut self.search, pattern, query, &mut self.meter)?
            } else {
                !redundant && self.search.maps(pattern, query, |_, _| true, &mut self.meter)?
            };
            if subsumes {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

fn maps_one_to_one(search: &mut Search, general: &Cq, special: &Cq, meter: &mut Meter<'_>) -> Result<bool, Halt> {
    let is_unused = |search: &Search, target| search.targets().all(|used| used != target);
    Ok(general.atoms.len() <= special.atoms.len() && search.maps(general, special, is_unused, meter)?)
}
