//! The occurs check: one search for a cycle, after all bindings are made.

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;

use crate::solve::Graph;

/// The short cut looks at no more arguments than this, so that the check stays linear.
const FEW_ARGUMENTS: usize = 16;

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
    let near = |term| (0..3).fold(term, |term, _| graph.binding(term).unwrap_or(term));
    let ends = |term| is_leaf(term) && graph.binding(term).is_none();
    let value = near(var);
    if is_leaf(value) {
        return ends(value);
    }
    graph.arguments(value).len() <= FEW_ARGUMENTS && graph.arguments(value).map(near).all(ends)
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
