//! The occurs check: one search for a cycle, after all bindings are made.

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;

use crate::{Scoped, TermBank, Unifier};

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    Open,
    Closed,
}

impl Unifier {
    /// Whether no cycle of bindings can be reached from these variables.
    pub(crate) fn is_acyclic(&self, bank: &TermBank, mut variables: impl Iterator<Item = Scoped>) -> bool {
        let mut visits = None;
        variables.all(|var| self.ends_soon(bank, var) || self.search(bank, var, visits.get_or_insert_default()))
    }

    /// The common case: the value's arguments are free variables or ground.
    #[inline]
    fn ends_soon(&self, bank: &TermBank, var: Scoped) -> bool {
        let is_leaf = |term: Scoped| term.term().as_var().is_some() || bank.is_ground(term.term());
        let near = |term: Scoped| (0..3).fold(term, |term, _| self.binding(term).unwrap_or(term));
        let ends = |term: Scoped| is_leaf(term) && self.binding(term).is_none();
        let value = near(var);
        ends(value) || (!is_leaf(value) && value.args(bank).len() <= 16 && value.args(bank).map(near).all(ends))
    }

    fn search(&self, bank: &TermBank, start: Scoped, visits: &mut HashMap<Scoped, Visit>) -> bool {
        let mut todo = vec![(start, Visit::Open)];
        while let Some((term, visit)) = todo.pop() {
            match visits.entry(term) {
                Entry::Occupied(mut known) if visit == Visit::Closed => *known.get_mut() = Visit::Closed,
                Entry::Occupied(known) if *known.get() == Visit::Open => return false,
                Entry::Occupied(_) => {}
                Entry::Vacant(new) => {
                    new.insert(Visit::Open);
                    todo.push((term, Visit::Closed));
                    let below = term.args(bank).chain(self.binding(term));
                    todo.extend(below.filter(|next| !bank.is_ground(next.term())).map(|next| (next, Visit::Open)));
                }
            }
        }
        true
    }
}
