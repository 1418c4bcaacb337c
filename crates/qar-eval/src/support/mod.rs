//! The facts and ground rule instances that entail given answers, or the inconsistency.

mod search;

use qar_program::{Constant, PredicateId};

pub(crate) use search::Search;

use crate::Value;

/// Something that an evaluation may have found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Goal {
    /// The predicate holds of these values in every model.
    Atom(PredicateId, Vec<Value>),
    /// There is no model.
    Inconsistency,
}

/// A ground atom that is given: a row of a table, or a constant under a domain predicate.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fact<'a> {
    pub(crate) predicate: PredicateId,
    pub(crate) arguments: Vec<Constant<&'a str>>,
}

impl<'a> Fact<'a> {
    /// Its predicate.
    pub fn predicate(&self) -> PredicateId {
        self.predicate
    }

    /// Its arguments.
    pub fn arguments(&self) -> &[Constant<&'a str>] {
        &self.arguments
    }
}

/// A rule with a constant for each of its variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Instance<'a> {
    pub(crate) rule: usize,
    pub(crate) values: Vec<Constant<&'a str>>,
}

impl<'a> Instance<'a> {
    /// The rule's position in [`Program::rules`](qar_program::Program::rules).
    pub fn rule(&self) -> usize {
        self.rule
    }

    /// The constant of each variable, by its number.
    pub fn values(&self) -> &[Constant<&'a str>] {
        &self.values
    }
}

/// Why one [`Goal`] holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason<'a> {
    /// It is one of the [facts](Support::facts), or the head of one of the [steps](Support::steps). The step of an
    /// inconsistency is the last, and has no head.
    Derived,
    /// These instances, the facts and the heads of the steps have no model in which the goal is false.
    Cases(Vec<Instance<'a>>),
    /// It does not hold in every model.
    NotEntailed,
}

/// What entails some goals. [Merged](crate::Facts::merge) constants appear as their representatives.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Support<'a> {
    pub(crate) facts: Vec<Fact<'a>>,
    pub(crate) steps: Vec<Instance<'a>>,
    pub(crate) reasons: Vec<Reason<'a>>,
}

impl<'a> Support<'a> {
    /// The facts that are used, each once.
    pub fn facts(&self) -> &[Fact<'a>] {
        &self.facts
    }

    /// Instances of Horn rules. Each atom of a body is a fact or the head of an earlier step.
    pub fn steps(&self) -> &[Instance<'a>] {
        &self.steps
    }

    /// One reason for each goal, in the goals' order.
    pub fn reasons(&self) -> &[Reason<'a>] {
        &self.reasons
    }
}
