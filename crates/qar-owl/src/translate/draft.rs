//! A formula under construction, with ⊤ and ⊥ folded away.

use qar_formula::{Formula, FormulaBuilder, Node, NodeId};
use qar_term::{Term, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Part {
    Constant(bool),
    /// With its truth value, if that is fixed, for an element that is in no class and has no property: a literal.
    Node(NodeId, Option<bool>),
}

impl Part {
    pub(super) fn of_literals(self) -> Option<bool> {
        match self {
            Self::Constant(value) => Some(value),
            Self::Node(_, value) => value,
        }
    }

    pub(super) fn where_literals(self, value: Option<bool>) -> Self {
        match self {
            Self::Constant(_) => self,
            Self::Node(node, _) => Self::Node(node, value),
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Draft(FormulaBuilder);

impl Draft {
    pub(super) fn atom(&mut self, atom: Term) -> Part {
        Part::Node(self.0.add(Node::Atom(atom)), Some(false))
    }

    pub(super) fn not(&mut self, part: Part) -> Part {
        match part {
            Part::Constant(value) => Part::Constant(!value),
            Part::Node(node, value) => Part::Node(self.0.add(Node::Not(node)), value.map(|value| !value)),
        }
    }

    pub(super) fn and(&mut self, parts: &[Part]) -> Part {
        self.junction(parts, true, Node::And)
    }

    pub(super) fn or(&mut self, parts: &[Part]) -> Part {
        self.junction(parts, false, Node::Or)
    }

    fn junction(&mut self, parts: &[Part], neutral: bool, make: fn(Vec<NodeId>) -> Node) -> Part {
        if parts.contains(&Part::Constant(!neutral)) {
            return Part::Constant(!neutral);
        }
        let has = |value| parts.iter().any(|part| part.of_literals() == value);
        let value = if has(Some(!neutral)) { Some(!neutral) } else { (!has(None)).then_some(neutral) };
        let nodes = parts.iter().filter_map(|part| if let Part::Node(node, _) = part { Some(*node) } else { None });
        match nodes.collect::<Vec<_>>() {
            nodes if nodes.is_empty() => Part::Constant(neutral),
            nodes if nodes.len() == 1 => Part::Node(nodes[0], value),
            nodes => Part::Node(self.0.add(make(nodes)), value),
        }
    }

    pub(super) fn exists(&mut self, variables: &[Term], body: Part) -> Part {
        self.quantify(variables, body, Node::Exists)
    }

    /// `∀ variables (body → head)`.
    pub(super) fn rule(&mut self, variables: &[Term], body: &[Part], head: Part) -> Part {
        let implication = match (self.and(body), head) {
            (Part::Constant(false), _) | (_, Part::Constant(true)) => Part::Constant(true),
            (Part::Constant(true), _) => head,
            (Part::Node(left, _), _) => {
                let right = self.node(head);
                Part::Node(self.0.add(Node::Implies(left, right)), None)
            }
        };
        self.quantify(variables, implication, Node::Forall)
    }

    fn quantify(&mut self, terms: &[Term], body: Part, make: fn(Vec<Var>, NodeId) -> Node) -> Part {
        let Part::Node(node, value) = body else { return body };
        Part::Node(self.0.add(make(terms.iter().filter_map(|term| term.as_var()).collect(), node)), value)
    }

    fn node(&mut self, part: Part) -> NodeId {
        match part {
            Part::Constant(true) => self.0.add(Node::And(Vec::new())),
            Part::Constant(false) => self.0.add(Node::Or(Vec::new())),
            Part::Node(node, _) => node,
        }
    }

    pub(super) fn finish(mut self, root: Part) -> Formula {
        if let Part::Constant(_) = root {
            self = Self::default();
        }
        let root = self.node(root);
        self.0.finish(root)
    }
}
