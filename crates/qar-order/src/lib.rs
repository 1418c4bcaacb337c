//! Precedences and the lexicographic path ordering, on terms, literals and clauses.
//!
//! The module [`term`] is the crate `qar-term`, so one dependency is enough.
//!
//! ```
//! use std::cmp::Ordering;
//! use qar_order::{Lpo, Precedence};
//! use qar_order::term::{TermBank, VariableNames};
//!
//! let mut bank = TermBank::new();
//! let mut names = VariableNames::new();
//! let [fx, ggx, gy] = ["f(X)", "g(g(X))", "g(Y)"].map(|text| bank.parse_term(text, &mut names).unwrap());
//! let lpo = Lpo::new(Precedence::descending([bank.function("f", 1), bank.function("g", 1)]));
//! assert_eq!(lpo.compare(&bank, fx, ggx), Some(Ordering::Greater));
//! assert_eq!(lpo.compare(&bank, fx, gy), None);
//! ```

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

mod clauses;
mod lpo;
mod precedence;

pub use lpo::Lpo;
pub use precedence::Precedence;
pub use qar_term as term;
