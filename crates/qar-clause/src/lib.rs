//! Literals, clauses, their classes, derivations, subsumption and an indexed store.
//!
//! ```
//! use qar_clause::{Class, Clause, Subsumer};
//! use qar_term::TermBank;
//!
//! let mut bank = TermBank::new();
//! let general = Clause::parse(&mut bank, "~r(X,Y) | p(Y)")?;
//! let specific = Clause::parse(&mut bank, "~r(X,X) | p(X) | q(f(X))")?;
//! assert_eq!(specific.class(&bank), Some(Class::Guarded));
//! assert!(Subsumer::new().subsumes(&bank, general.literals(), specific.literals()));
//! # Ok::<(), qar_term::ParseError>(())
//! ```

mod class;
mod clause;
mod context;
mod derivation;
mod literal_index;
mod parse;
mod positions;
mod store;
mod subsume;
mod trie;
mod var_set;

pub use class::Class;
pub use clause::{Clause, Literal};
pub use context::Context;
pub use derivation::{ClauseId, Derivation, Meaning, Rule, Step};
#[doc(hidden)]
pub use literal_index::{LiteralIndex, Occurrence};
#[doc(hidden)]
pub use positions::Positions;
#[doc(hidden)]
pub use store::Redundancy;
pub use store::Store;
pub use subsume::Subsumer;
pub use var_set::VarSet;
