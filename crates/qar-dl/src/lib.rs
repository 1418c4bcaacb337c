#![doc = include_str!("../README.md")]

mod classify;
mod instances;
mod names;
mod ontology;
mod reasoner;
mod syntax;
mod tableau;
mod theory;

#[doc(hidden)]
pub use {
    classify::Placed,
    instances::{Pairs, Question},
    names::{Name, Names},
    ontology::Ontology,
    reasoner::{Reasoner, Stated},
    syntax::{Argument, Concept, Predicate, Role, Rule},
};
