//! Turns derivations into proofs that others can check.

mod build;
mod equations;
mod evaluation;
mod matching;
mod names;
mod proof;
mod quantifiers;
mod subqueries;
mod text;
mod tstp;

pub use proof::{Evidence, Proof, ProofError};
