//! Function-free clauses, written as rules.

use std::sync::Arc;

use crate::{ConstantId, PredicateId};

/// An argument of an [`Atom`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Argument {
    /// The rule's variable with this number.
    Variable(u32),
    /// A constant of the program.
    Constant(ConstantId),
}

/// A predicate with its arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom {
    predicate: PredicateId,
    arguments: Box<[Argument]>,
}

impl Atom {
    /// The atom `predicate(arguments)`.
    pub fn new(predicate: PredicateId, arguments: impl IntoIterator<Item = Argument>) -> Self {
        Self { predicate, arguments: arguments.into_iter().collect() }
    }

    /// Its predicate.
    pub fn predicate(&self) -> PredicateId {
        self.predicate
    }

    /// Its arguments.
    pub fn arguments(&self) -> &[Argument] {
        &self.arguments
    }

    /// The numbers of its variables, with repeats.
    pub fn variables(&self) -> impl Iterator<Item = u32> {
        self.arguments.iter().filter_map(|argument| match *argument {
            Argument::Variable(number) => Some(number),
            Argument::Constant(_) => None,
        })
    }
}

/// If every atom of the body holds, some atom of the head does. A rule without a head is a constraint.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    head: Vec<Atom>,
    body: Vec<Atom>,
    origin: Arc<str>,
}

impl Rule {
    /// A rule. `origin` names the input statement to blame for it in a message.
    pub fn new(head: Vec<Atom>, body: Vec<Atom>, origin: impl Into<Arc<str>>) -> Self {
        Self { head, body, origin: origin.into() }
    }

    /// The disjunction that follows.
    pub fn head(&self) -> &[Atom] {
        &self.head
    }

    /// The conjunction that it follows from.
    pub fn body(&self) -> &[Atom] {
        &self.body
    }

    /// The input statement to blame for the rule, as `label (file:line)`.
    pub fn origin(&self) -> &str {
        &self.origin
    }

    /// Whether the head has at most one atom.
    pub fn is_horn(&self) -> bool {
        self.head.len() <= 1
    }

    /// One more than the greatest number of a variable in it.
    pub fn variable_bound(&self) -> usize {
        self.body.iter().flat_map(Atom::variables).max().map_or(0, |number| number as usize + 1)
    }
}
