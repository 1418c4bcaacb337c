#![doc = include_str!("../README.md")]

mod asked;
pub mod build;
mod claims;
mod conditions;
mod context;
mod data;
mod format;
mod given;
mod identity;
mod input;
mod later;
mod load;
mod queries;
mod read;
mod recording;
mod refusal;
mod rules;
mod source;
mod tables;

pub use format::Format;
pub use input::{Input, Purpose};
pub use queries::Query;
pub use refusal::Refusal;
#[doc(hidden)]
pub use {
    conditions::Conditions,
    context::{Context, Listener},
    data::{Data, DataFile, Equation},
    given::{Given, Retraction},
    later::Later,
    load::{Edition, Loaded, Settings},
    qar_owl::{KnowledgeBase, NAMED, NOTHING, SAME_AS, Signature, THING, TYPE, is_owls},
    queries::width,
    refusal::Fault,
    rules::{Rules, Spelled, axiom},
    source::unreadable,
    tables::Keep,
};
