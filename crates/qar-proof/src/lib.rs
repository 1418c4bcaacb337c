//! Turns derivations into proofs that others can check.

mod build;
mod matching;
mod names;
mod proof;
mod quantifiers;
mod subqueries;
mod text;

pub use proof::{Evidence, Proof, ProofError};
