//! First-order formulas as flat lists of nodes, so that no walk needs recursion.

use std::ops::Index;

use qar_term::{Term, Var};

/// A subformula of one [`Formula`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(u32);

impl NodeId {
    /// Nodes are numbered from 0, each after its children.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The top of a subformula.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// An atom. An equation is an atom of [`Symbol::EQUALITY`](qar_term::Symbol::EQUALITY).
    Atom(Term),
    /// A negation.
    Not(NodeId),
    /// A conjunction. The empty one is ⊤.
    And(Vec<NodeId>),
    /// A disjunction. The empty one is ⊥.
    Or(Vec<NodeId>),
    /// The first implies the second.
    Implies(NodeId, NodeId),
    /// An equivalence.
    Iff(NodeId, NodeId),
    /// A universal quantification. An inner binding of a variable hides an outer one.
    Forall(Vec<Var>, NodeId),
    /// An existential quantification.
    Exists(Vec<Var>, NodeId),
}

impl Node {
    /// Its direct subformulas.
    pub fn children(&self) -> impl Iterator<Item = NodeId> {
        let (many, few): (&[NodeId], _) = match *self {
            Self::Atom(_) => (&[], [None, None]),
            Self::And(ref parts) | Self::Or(ref parts) => (parts, [None, None]),
            Self::Not(body) | Self::Forall(_, body) | Self::Exists(_, body) => (&[], [Some(body), None]),
            Self::Implies(left, right) | Self::Iff(left, right) => (&[], [Some(left), Some(right)]),
        };
        many.iter().copied().chain(few.into_iter().flatten())
    }
}

/// A formula. Index it with a [`NodeId`]. A node may have several parents, or none.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Formula {
    nodes: Vec<Node>,
    root: NodeId,
}

impl Formula {
    /// The whole formula.
    pub fn root(&self) -> NodeId {
        self.root
    }

    /// Every node, each after its children.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = (NodeId, &Node)> + DoubleEndedIterator {
        self.nodes.iter().enumerate().map(|(index, node)| (NodeId(index as u32), node))
    }

    /// Every atom.
    pub fn atoms(&self) -> impl Iterator<Item = Term> {
        self.nodes.iter().filter_map(|node| if let Node::Atom(atom) = node { Some(*atom) } else { None })
    }

    /// Whether it is built from atoms with ∧, ∨ and ∃ alone, as a union of conjunctive queries is.
    pub(crate) fn is_positive_existential(&self) -> bool {
        self.nodes.iter().all(|node| matches!(node, Node::Atom(_) | Node::And(_) | Node::Or(_) | Node::Exists(..)))
    }
}

impl Index<NodeId> for Formula {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }
}

/// Builds a [`Formula`] from its leaves up.
#[derive(Clone, Debug, Default)]
pub struct FormulaBuilder {
    nodes: Vec<Node>,
}

impl FormulaBuilder {
    /// A builder without nodes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a node whose children this builder has made.
    pub fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// The formula whose top is `root`.
    pub fn finish(self, root: NodeId) -> Formula {
        Formula { nodes: self.nodes, root }
    }
}
