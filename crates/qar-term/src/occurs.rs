//! The occurs check: one search for a cycle, after all bindings are made.

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;

use crate::solve::Graph;

// The short cut looks no further than this, so that the check stays linear.
const FEW_ARGUMENTS: usize = 16;
const FEW_BINDINGS: usize = 3;

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    Open,
    Closed,
}

/// Whether no cycle of bindings can be reached from these variables.
#[inline]
pub(crate) fn is_acyclic<G: Graph>(graph: &G, mut variables: impl Iterator<Item = G::Node>) -> bool {
    let mut visits = None;
    variables.all(|var| ends_soon(graph, var) || search(graph, var, visits.get_or_insert_default()))
}

/// The common case: the value's arguments are free variables or ground.
#[inline]
fn ends_soon<G: Graph>(graph: &G, var: G::Node) -> bool {
    let is_leaf = |term| graph.is_variable(term) || graph.is_known_ground(term);
    let Some(value) = follow(graph, var) else { return false };
    let ends = |argument| follow(graph, argument).is_some_and(is_leaf);
    is_leaf(value) || (graph.arguments(value).len() <= FEW_ARGUMENTS && graph.arguments(value).all(ends))
}

/// The end of a short chain of bindings.
#[inline]
fn follow<G: Graph>(graph: &G, mut term: G::Node) -> Option<G::Node> {
    for _ in 0..=FEW_BINDINGS {
        match graph.binding(term) {
            Some(value) => term = value,
            None => return Some(term),
        }
    }
    None
}

fn search<G: Graph>(graph: &G, start: G::Node, visits: &mut HashMap<G::Node, Visit>) -> bool {
    let mut todo = vec![(start, Visit::Open)];
    while let Some((term, visit)) = todo.pop() {
        match visits.entry(term) {
            Entry::Occupied(mut known) if visit == Visit::Closed => *known.get_mut() = Visit::Closed,
            Entry::Occupied(known) if *known.get() == Visit::Open => return false,
            Entry::Occupied(_) => {}
            Entry::Vacant(new) => {
                new.insert(Visit::Open);
                todo.push((term, Visit::Closed));
                let below = graph.arguments(term).chain(graph.binding(term));
                let open = below.filter(|&next| !graph.is_known_ground(next));
                todo.extend(open.map(|next| (next, Visit::Open)));
            }
        }
    }
    true
}
