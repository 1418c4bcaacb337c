#![doc = include_str!("../README.md")]

mod classify;
mod instances;
mod names;
mod ontology;
mod reasoner;
mod tableau;
mod theory;

#[doc(hidden)]
pub use {
    classify::Placed,
    instances::{Pairs, Question},
    names::{Name, Names},
    ontology::{Argument, Concept, Ontology, Predicate, Role, Rule},
    reasoner::{Reasoner, Stated},
};
