//! Unification in near-linear time: union-find on variables and on compound terms, then one
//! occurs check. It serves the terms of a bank and the user's own.

use std::hash::Hash;

use hashbrown::HashMap;

/// After this many decompositions, one call starts to remember which compound terms it has merged.
/// That bounds its work on shared terms, and ends it on cyclic ones. Most calls never get this far.
const UNREMEMBERED_STEPS: usize = 32;

/// Terms together with the bindings of their variables.
pub(crate) trait Graph {
    /// A term. All occurrences of one variable are equal nodes.
    type Node: Copy + Eq + Hash;

    fn is_variable(&self, node: Self::Node) -> bool;

    /// Whether it takes no search to see that the term has no variable.
    fn is_known_ground(&self, node: Self::Node) -> bool;

    /// Whether two terms are equal, if both are ground and it takes no search to tell.
    fn compare_ground(&self, left: Self::Node, right: Self::Node) -> Option<bool>;

    /// Whether two terms that are not variables have one symbol and equally many arguments.
    fn same_top(&self, left: Self::Node, right: Self::Node) -> bool;

    fn arguments(&self, node: Self::Node) -> impl DoubleEndedIterator<Item = Self::Node> + ExactSizeIterator;

    fn binding(&self, node: Self::Node) -> Option<Self::Node>;

    /// Binds a variable, and records that on the trail.
    fn bind(&mut self, variable: Self::Node, value: Self::Node);
}

/// Unifies the pairs over rational trees: the bindings may be cyclic.
#[inline]
pub(crate) fn solve<G: Graph>(graph: &mut G, pairs: &mut Vec<(G::Node, G::Node)>) -> bool {
    let mut merged = None;
    let mut steps = 0;
    while let Some((left, right)) = pairs.pop() {
        let (left, right) = (find(graph, left), find(graph, right));
        if left == right {
            continue;
        } else if graph.is_variable(left) {
            graph.bind(left, right);
        } else if graph.is_variable(right) {
            graph.bind(right, left);
        } else if let Some(equal) = graph.compare_ground(left, right) {
            if !equal {
                return false;
            }
        } else if !graph.same_top(left, right) {
            return false;
        } else {
            steps += 1;
            if steps <= UNREMEMBERED_STEPS || merge(merged.get_or_insert_default(), left, right) {
                pairs.extend(graph.arguments(left).zip(graph.arguments(right)).rev());
            }
        }
    }
    true
}

/// Follows bindings to their end, and compresses the path.
#[inline]
fn find<G: Graph>(graph: &mut G, mut node: G::Node) -> G::Node {
    let Some(first) = graph.binding(node) else { return node };
    let mut root = first;
    while let Some(value) = graph.binding(root) {
        root = value;
    }
    if root == first {
        return root;
    }
    while let Some(next) = graph.binding(node).filter(|&next| next != root) {
        graph.bind(node, root);
        node = next;
    }
    root
}

/// Puts two compound terms into one class, and says whether they were in two.
fn merge<N: Copy + Eq + Hash>(parents: &mut HashMap<N, N>, left: N, right: N) -> bool {
    let [left, right] = [left, right].map(|mut term| {
        while let Some(&parent) = parents.get(&term) {
            let grandparent = parents.get(&parent).copied().unwrap_or(parent);
            parents.insert(term, grandparent);
            term = grandparent;
        }
        term
    });
    left != right && parents.insert(left, right).is_none()
}
