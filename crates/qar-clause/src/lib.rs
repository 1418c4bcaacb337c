//! Literals, clauses, their classes, derivations, subsumption and an indexed store.

mod clause;
mod derivation;

pub use clause::{Clause, Literal};
pub use derivation::{ClauseId, Derivation, Meaning, Rule, Step};
