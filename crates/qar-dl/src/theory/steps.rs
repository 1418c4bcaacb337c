//! What an atom hands to a neighbour across one edge.
//!
//! The edges that chains and transitivity make are never added. Instead `∀R.C` follows each path that `R` includes, by
//! atoms that say what is left of the path. These are the states of an automaton, built only as far as edges lead.

use std::ops::Range;

use hashbrown::{HashMap, HashSet};
use qar_budget::{Budget, Stop};

use super::{Kind, Lit, Theory, Universal};
use crate::Role;

#[derive(Debug, Default)]
pub(super) struct Steps {
    targets: Vec<Lit>,
    paths: HashMap<(Role, Lit), Lit>,
    ends: HashMap<(Role, Lit), Lit>,
    /// The roles that a path of each role can start with.
    starts: HashMap<Role, Vec<Role>>,
}

impl Theory {
    /// Where in [`Self::target`] the literals stand that a node with `lit` gives its neighbour across an edge.
    pub fn step(&mut self, lit: Lit, edge: Role, budget: &Budget) -> Result<Range<u32>, Stop> {
        let known = &self[lit].steps;
        match known.binary_search_by_key(&edge, |step| step.0) {
            Ok(at) => Ok(known[at].1.clone()),
            Err(at) => {
                let targets = self.find_step(lit, edge, budget)?;
                self[lit].steps.insert(at, (edge, targets.clone()));
                Ok(targets)
            }
        }
    }

    pub fn target(&self, index: u32) -> Lit {
        self.steps.targets[index as usize]
    }

    fn find_step(&mut self, lit: Lit, edge: Role, budget: &Budget) -> Result<Range<u32>, Stop> {
        let (mut todo, mut seen, mut targets) = (Vec::new(), HashSet::new(), Vec::new());
        for &Universal { role, target, follows_paths } in &self[lit].universals {
            todo.extend(follows_paths.then_some((role, target)));
            targets.extend((!follows_paths && self.roles.is_below(edge, role)).then_some(target));
        }
        let mut ticker = budget.ticker();
        while let Some((role, target)) = todo.pop() {
            ticker.tick()?;
            if !self.can_start(edge, role) || !seen.insert((role, target)) {
                continue;
            }
            let end = self.end_of(role, target);
            if self.roles.is_below(edge, role) {
                targets.push(end);
            }
            todo.extend(self.roles.parts[role.index()].iter().map(|&part| (part, end)));
            for links in self.roles.chains[role.index()].clone().iter().filter(|links| links[0] != role) {
                if self.can_start(edge, links[0]) {
                    let last = if links.last() == Some(&role) { target } else { end };
                    todo.push((links[0], self.along(&links[1..], last)));
                }
            }
        }
        targets.sort_unstable();
        targets.dedup();
        let start = self.steps.targets.len() as u32;
        self.steps.targets.extend(targets);
        Ok(start..self.steps.targets.len() as u32)
    }

    /// Whether a path of the role can start with the edge.
    pub fn can_start(&mut self, edge: Role, role: Role) -> bool {
        let roles = &self.roles;
        if roles.is_simple(role) {
            return roles.is_below(edge, role);
        }
        let starts = self.steps.starts.entry(role).or_insert_with(|| {
            let (mut seen, mut todo) = (HashSet::new(), vec![role]);
            while let Some(next) = todo.pop() {
                if seen.insert(next) {
                    todo.extend(roles.chains[next.index()].iter().map(|links| links[0]));
                    todo.extend(&roles.parts[next.index()]);
                }
            }
            let mut starts = Vec::from_iter(seen);
            starts.sort_unstable();
            starts
        });
        roles.above(edge).iter().any(|above| starts.binary_search(above).is_ok())
    }

    /// The atom `∀links[0].∀links[1]….target`.
    pub fn along(&mut self, links: &[Role], target: Lit) -> Lit {
        links.iter().rev().fold(target, |target, &role| {
            self.steps.paths.get(&(role, target)).copied().unwrap_or_else(|| {
                let path = self.fresh(Kind::Plain);
                self[path].universals.push(Universal::new(role, target));
                self.steps.paths.insert((role, target), path);
                path
            })
        })
    }

    /// What holds at the end of a path of the role: the target, and whatever a chain that starts with the role adds.
    fn end_of(&mut self, role: Role, target: Lit) -> Lit {
        let goes_on = |links: &&Vec<Role>| links[0] == role;
        if !self.roles.chains[role.index()].iter().any(|links| goes_on(&links)) {
            return target;
        }
        if let Some(&end) = self.steps.ends.get(&(role, target)) {
            return end;
        }
        let end = self.fresh(Kind::Plain);
        self.steps.ends.extend([((role, target), end), ((role, end), end)]);
        self[end].implies.push(target);
        for links in self.roles.chains[role.index()].clone().iter().filter(goes_on) {
            let rest = if links[1..] == [role] { target } else { self.along(&links[2..], end) };
            self[end].universals.push(Universal::new(links[1], rest));
        }
        end
    }
}
