//! Subformulas with a truth value that they are to have, and what it takes to have it.

use std::collections::BTreeSet;
use std::ops::Not;

use qar_budget::{Budget, Stop};
use qar_formula::{Formula, FreeVariables, Node, NodeId};
use qar_term::{Symbol, Term, TermBank, Var};

/// The claim that a subformula has a truth value.
#[derive(Clone, Copy, Debug)]
pub(super) struct Part {
    node: NodeId,
    truth: bool,
}

impl Not for Part {
    type Output = Self;

    fn not(self) -> Self {
        Self { truth: !self.truth, ..self }
    }
}

/// What a [`Part`] comes to, once negation is pushed one level down.
pub(super) enum Shape<'a> {
    Atom(Term, bool),
    All(Vec<Part>),
    Any(Vec<Part>),
    /// Both hold, or neither does.
    Alike(Part, Part),
    /// It holds for some values of the variables.
    Exists(&'a [Var], Part),
    /// It holds for no values of the quantifier's variables.
    Never(Part),
}

/// The parts of one formula.
pub(super) struct Parts<'a> {
    formula: &'a Formula,
    free: FreeVariables,
    /// The guarded variables of each node, when it is to be false and when it is to be true.
    guarded: Vec<[BTreeSet<Var>; 2]>,
}

impl<'a> Parts<'a> {
    pub fn new(formula: &'a Formula, bank: &TermBank, budget: &Budget) -> Result<Self, Stop> {
        let mut parts = Self { formula, free: formula.free_variables(bank, budget)?, guarded: Vec::new() };
        let mut ticker = budget.ticker();
        for (node, _) in formula.nodes() {
            ticker.tick()?;
            parts.guarded.push([false, true].map(|truth| parts.find_guarded(Part { node, truth }, bank)));
        }
        Ok(parts)
    }

    /// The claim that the whole formula is true.
    pub fn whole(&self) -> Part {
        Part { node: self.formula.root(), truth: true }
    }

    /// The free variables, sorted.
    pub fn free(&self, part: Part) -> &[Var] {
        &self.free[part.node]
    }

    /// The free variables that stand in some true atom whenever the part holds. Rows of the model give their values.
    pub fn guarded(&self, part: Part) -> &BTreeSet<Var> {
        &self.guarded[part.node.index()][usize::from(part.truth)]
    }

    pub fn shape(&self, Part { node, truth }: Part) -> Shape<'a> {
        let alike = |&node: &NodeId| Part { node, truth };
        match (&self.formula[node], truth) {
            (Node::Atom(atom), _) => Shape::Atom(*atom, truth),
            (Node::Not(body), _) => Shape::All(vec![!alike(body)]),
            (Node::And(parts), true) | (Node::Or(parts), false) => Shape::All(parts.iter().map(alike).collect()),
            (Node::And(parts), false) | (Node::Or(parts), true) => Shape::Any(parts.iter().map(alike).collect()),
            (Node::Implies(left, right), true) => Shape::Any(vec![!alike(left), alike(right)]),
            (Node::Implies(left, right), false) => Shape::All(vec![!alike(left), alike(right)]),
            (Node::Iff(left, right), _) => Shape::Alike(Part { node: *left, truth: true }, alike(right)),
            (Node::Exists(bound, body), true) | (Node::Forall(bound, body), false) => Shape::Exists(bound, alike(body)),
            (Node::Exists(_, body), false) | (Node::Forall(_, body), true) => Shape::Never(!alike(body)),
        }
    }

    /// This steers the search only: no truth value depends on it.
    fn find_guarded(&self, part: Part, bank: &TermBank) -> BTreeSet<Var> {
        let both = |left, right| self.guarded(left) | self.guarded(right);
        match self.shape(part) {
            Shape::Atom(_, false) | Shape::Never(_) => BTreeSet::new(),
            Shape::Atom(atom, true) => {
                let arguments = bank.args(atom);
                let restricts =
                    bank.head(atom) != Some(Symbol::EQUALITY) || arguments.iter().any(|&it| bank.is_ground(it));
                arguments.iter().filter_map(|argument| argument.as_var()).filter(|_| restricts).collect()
            }
            Shape::All(parts) => parts.iter().flat_map(|&part| self.guarded(part)).copied().collect(),
            Shape::Any(parts) => {
                let is_in_all = |variable: &Var| parts.iter().all(|&part| self.guarded(part).contains(variable));
                self.free(part).iter().copied().filter(is_in_all).collect()
            }
            Shape::Alike(left, right) => &both(left, right) & &both(!left, !right),
            Shape::Exists(_, body) => {
                self.free(part).iter().copied().filter(|variable| self.guarded(body).contains(variable)).collect()
            }
        }
    }
}
