//! Roles, concepts and rules.

use std::ops::Not;
use std::sync::Arc;

use qar_term::Constant;
use qar_value::Builtin;

/// A property or its inverse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Role(pub(crate) u32);

impl Role {
    /// The same edges, the other way round.
    #[must_use]
    pub fn inverse(self) -> Self {
        Self(self.0 ^ 1)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A class expression or a data range. `!` gives its complement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Concept(pub(crate) u32);

impl Concept {
    /// All individuals and all data values.
    pub const TOP: Self = Self(0);
    /// Nothing.
    pub const BOTTOM: Self = Self(1);
    /// All individuals.
    pub const THING: Self = Self(2);
    /// The individuals that have a name.
    pub const NAMED: Self = Self(4);
    /// All data values.
    pub const LITERAL: Self = Self(6);

    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Concept {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A concept, but for its sign. Unions, universal restrictions and upper bounds are complements of these.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Top,
    /// The number only tells classes apart.
    Class(usize),
    Nominal(Constant),
    Loop(Role),
    Range(usize),
    And(Arc<[Concept]>),
    AtLeast(u32, Role, Concept),
}

/// An argument in a [`Rule`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Argument {
    /// Variables are numbered from 0.
    Variable(usize),
    /// An individual or a literal.
    Constant(Constant),
}

/// What an atom of a [`Rule`] says of its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Predicate {
    /// It is in the concept.
    Is(Concept),
    /// The first has the second as a value.
    Edge(Role),
    /// The two are one thing.
    Same,
    /// They are not.
    Different,
    /// A built-in holds of them.
    Builtin(Builtin),
}

/// A rule of any shape. Its body must say that each individual variable is [named](Concept::NAMED).
#[derive(Clone, Debug, Default)]
pub struct Rule {
    /// The conditions.
    pub body: Vec<(Predicate, Vec<Argument>)>,
    /// The conclusions.
    pub head: Vec<(Predicate, Vec<Argument>)>,
    /// What messages call it.
    pub text: String,
}
