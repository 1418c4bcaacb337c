//! Literals, clauses, their classes, derivations, subsumption and indexed stores.
//!
//! | you want to | use |
//! |---|---|
//! | build, parse, print or classify a clause | [`Clause`], [`Class`] |
//! | keep clauses, and ask for subsumption or for unifiable literals | [`ClauseSet`] |
//! | test one clause against another | [`Subsumer`] |
//! | record which rule gave each clause, and index the kept ones | [`Derivation`], [`Store`], [`LiteralIndex`] |
//!
//! The module [`term`] is the crate `qar-term`, so one dependency is enough.
//!
//! ```
//! use qar_clause::term::TermBank;
//! use qar_clause::{Class, Clause, Subsumer};
//!
//! let mut bank = TermBank::new();
//! let general = Clause::parse(&mut bank, "~r(X,Y) | p(Y)")?;
//! let specific = Clause::parse(&mut bank, "~r(X,X) | p(X) | q(f(X))")?;
//! assert_eq!(specific.class(&bank), Some(Class::Guarded));
//! assert!(Subsumer::new().subsumes(&bank, general.literals(), specific.literals()));
//! # Ok::<(), qar_clause::term::ParseError>(())
//! ```

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

mod class;
mod clause;
mod clause_set;
mod context;
mod derivation;
mod literal_index;
mod parse;
mod plan;
mod positions;
mod store;
mod subsume;
mod subsumption_index;
mod trie;
mod var_set;

pub use class::Class;
pub use clause::{Clause, Literal};
pub use clause_set::ClauseSet;
pub use context::Context;
pub use derivation::{ClauseId, Derivation, Meaning, Rule, Step};
pub use literal_index::{LiteralIndex, Occurrence};
pub use positions::Positions;
pub use qar_budget::{Budget, Stop};
pub use qar_term as term;
pub use store::{Redundancy, Store};
pub use subsume::Subsumer;
pub use var_set::VarSet;
