//! The join tree that GYO reduction leaves behind.

use std::cmp::Reverse;
use std::fmt;

use qar_clause::{Clause, VarSet};
use qar_term::TermBank;

use crate::{Ear, Hypergraph};

/// The result of GYO reduction: the ears, and a join tree of a clause's literals, by their indexes.
///
/// What a literal and those below it share with all other literals, they share with its parent. An
/// acyclic clause has one root. In a cyclic one, the roots are the part that cannot be reduced.
///
/// It prints as its edges from child to parent, such as `0 → 1, 1 is a root`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct JoinTree {
    parents: Vec<Option<usize>>,
    ears: Vec<Ear>,
    acyclic: bool,
}

/// GYO reduction: cuts ears off the clause until none is left, and gives its join tree.
///
/// Only a negative literal can cover others, as only such a one can guard them.
///
/// ```
/// use qar_decompose::clause::Clause;
/// use qar_decompose::gyo;
/// use qar_decompose::term::TermBank;
///
/// let mut bank = TermBank::new();
/// let path = Clause::parse(&mut bank, "~r(W,X) | ~s(X,Y) | ~t(Y,Z)")?;
/// assert_eq!(gyo(&bank, &path).to_string(), "0 → 1, 1 → 2, 2 is a root");
///
/// let kite = Clause::parse(&mut bank, "~r(X,Y) | ~r(Y,Z) | ~r(Z,X) | ~tail(Z,W)")?;
/// let tree = gyo(&bank, &kite);
/// assert!(!tree.is_acyclic());
/// assert_eq!((tree.roots().collect::<Vec<_>>(), tree.parent(3)), (vec![0, 1, 2], Some(1)));
/// # Ok::<(), qar_decompose::term::ParseError>(())
/// ```
pub fn gyo(bank: &TermBank, clause: &Clause) -> JoinTree {
    let mut rest = Hypergraph::new(bank, clause.literals());
    let ears = rest.reduce(&VarSet::default());
    let mut parents = vec![None; clause.len()];
    // An edge is a literal or an ear's definer. A definer stands for the literal that guards its ear.
    let mut literal_of: Vec<usize> = (0..clause.len()).collect();
    let mut is_cut = vec![false; rest.edges.len()];
    for ear in &ears {
        for &edge in ear.literals() {
            is_cut[edge] = true;
            if edge != ear.guard() {
                parents[literal_of[edge]] = Some(literal_of[ear.guard()]);
            }
        }
        literal_of.push(literal_of[ear.guard()]);
    }
    let left = (0..rest.edges.len()).filter(|&edge| !is_cut[edge]).collect();
    for (edge, cover) in covered_edges(&rest, left) {
        parents[literal_of[edge]] = Some(literal_of[cover]);
    }
    JoinTree { parents, ears, acyclic: rest.is_guarded(rest.variables().count()) }
}

/// Each of these edges that lies inside another of them, with one such that lies inside none.
fn covered_edges(graph: &Hypergraph, mut edges: Vec<usize>) -> Vec<(usize, usize)> {
    edges.sort_by_cached_key(|&edge| (Reverse(graph.edges[edge].iter().count()), !graph.negative[edge]));
    let (mut roots, mut covered) = (Vec::new(), Vec::new());
    for edge in edges {
        let own = &graph.edges[edge];
        let covers = |&&root: &&usize| own.is_empty() || (graph.negative[root] && own.is_subset(&graph.edges[root]));
        match roots.iter().find(covers) {
            Some(&root) => covered.push((edge, root)),
            None => roots.push(edge),
        }
    }
    covered
}

impl JoinTree {
    /// Whether Sep can cut the clause into guarded ones.
    pub fn is_acyclic(&self) -> bool {
        self.acyclic
    }

    /// The literal that this one is joined to. A root has none.
    pub fn parent(&self, literal: usize) -> Option<usize> {
        *self.parents.get(literal)?
    }

    /// The literals that are joined to this one, in ascending order.
    pub fn children(&self, literal: usize) -> impl Iterator<Item = usize> {
        (0..self.parents.len()).filter(move |&child| self.parents[child] == Some(literal))
    }

    /// The literals without a parent, in ascending order.
    pub fn roots(&self) -> impl Iterator<Item = usize> {
        (0..self.parents.len()).filter(|&literal| self.parents[literal].is_none())
    }

    /// The ears, in the order of their cutting.
    pub fn ears(&self) -> &[Ear] {
        &self.ears
    }
}

impl fmt::Display for JoinTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (literal, parent) in self.parents.iter().enumerate() {
            f.write_str(if literal == 0 { "" } else { ", " })?;
            match parent {
                Some(parent) => write!(f, "{literal} → {parent}")?,
                None => write!(f, "{literal} is a root")?,
            }
        }
        Ok(())
    }
}
