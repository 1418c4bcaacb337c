#![doc = include_str!("../README.md")]

mod bounds;
mod chase;
mod columns;
mod flatten;
mod idle;
mod model;
mod open;
mod outcome;
mod prove;
mod run;
mod sketch;
mod used;

pub use chase::{Chase, Error, Refusal, Rules};
pub use model::{Model, Relation};
pub use outcome::{Outcome, Status, Violation};
#[doc(hidden)]
pub use {outcome::Report, prove::Trail, used::Used};

/// A row of values, as the columns number them.
type Row = smallvec::SmallVec<[u32; 4]>;

/// Tells whether a symbol of the bank is of some kind.
type SymbolTest<'a> = &'a dyn Fn(&qar_term::TermBank, qar_term::Symbol) -> bool;
