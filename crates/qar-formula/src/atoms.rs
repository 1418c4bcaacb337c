//! The atoms of a statement: their polarities, and replacing them.

use qar_term::{Symbol, Term, TermBank};

use crate::{Formula, FormulaBuilder, Node, NodeId, Role, Statement};

impl Formula {
    /// The formula with each atom replaced by the node that `image` adds for it.
    pub fn map_atoms(&self, mut image: impl FnMut(&mut FormulaBuilder, Term) -> NodeId) -> Self {
        let (mut builder, mut copies) = (FormulaBuilder::new(), Vec::<NodeId>::new());
        for (_, node) in self.nodes() {
            let copy = |id: &NodeId| copies[id.index()];
            let node = match node {
                Node::Atom(atom) => {
                    copies.push(image(&mut builder, *atom));
                    continue;
                }
                Node::Not(body) => Node::Not(copy(body)),
                Node::And(parts) => Node::And(parts.iter().map(copy).collect()),
                Node::Or(parts) => Node::Or(parts.iter().map(copy).collect()),
                Node::Implies(left, right) => Node::Implies(copy(left), copy(right)),
                Node::Iff(left, right) => Node::Iff(copy(left), copy(right)),
                Node::Forall(bound, body) => Node::Forall(bound.clone(), copy(body)),
                Node::Exists(bound, body) => Node::Exists(bound.clone(), copy(body)),
            };
            copies.push(builder.add(node));
        }
        builder.finish(copies[self.root().index()])
    }
}

impl Statement {
    /// Whether it is assumed, as an axiom is, and not asked, as a query or a conjecture is.
    pub fn is_axiom(&self) -> bool {
        matches!(self.role(), Role::Axiom | Role::AxiomOnConstants)
    }

    /// Each node with each polarity that it has: `true` where it is asserted, as a rule's head is, and `false` where
    /// it is asked for, as a rule's body or a query is.
    #[doc(hidden)]
    pub fn signed_nodes(&self) -> Vec<(&Node, bool)> {
        let formula = self.formula();
        let (mut seen, mut nodes) = (vec![[false; 2]; formula.nodes().len()], Vec::new());
        let mut todo = vec![(formula.root(), self.is_axiom())];
        while let Some((id, positive)) = todo.pop() {
            if std::mem::replace(&mut seen[id.index()][usize::from(positive)], true) {
                continue;
            }
            nodes.push((&formula[id], positive));
            match formula[id] {
                Node::Not(body) => todo.push((body, !positive)),
                Node::Implies(left, right) => todo.extend([(left, !positive), (right, positive)]),
                Node::Iff(left, right) => todo.extend([(left, true), (left, false), (right, true), (right, false)]),
                ref node => todo.extend(node.children().map(|child| (child, positive))),
            }
        }
        nodes
    }

    /// The atoms among [`Self::signed_nodes`].
    #[doc(hidden)]
    pub fn signed_atoms(&self) -> impl Iterator<Item = (Term, bool)> {
        self.signed_nodes().into_iter().filter_map(|(node, positive)| match *node {
            Node::Atom(atom) => Some((atom, positive)),
            _ => None,
        })
    }

    /// Whether an equation can be derived from it.
    #[doc(hidden)]
    pub fn asserts_equation(&self, bank: &TermBank) -> bool {
        let is_equation = |atom| bank.head(atom) == Some(Symbol::EQUALITY);
        self.formula().atoms().any(is_equation)
            && self.signed_atoms().any(|(atom, positive)| positive && is_equation(atom))
    }

    /// Whether a quantifier in it invents values.
    #[doc(hidden)]
    pub fn invents_values(&self) -> bool {
        self.signed_nodes().into_iter().any(|signed| match signed {
            (Node::Exists(bound, _), true) | (Node::Forall(bound, _), false) => !bound.is_empty(),
            _ => false,
        })
    }
}
