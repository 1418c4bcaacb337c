//! Precedences and the lexicographic path ordering.
//!
//! ```
//! use std::cmp::Ordering;
//! use qar_order::{Lpo, Precedence};
//! use qar_term::{TermBank, VariableNames};
//!
//! let mut bank = TermBank::new();
//! let mut names = VariableNames::new();
//! let [fx, ggx, gy] = ["f(X)", "g(g(X))", "g(Y)"].map(|text| bank.parse_term(text, &mut names).unwrap());
//! let lpo = Lpo::new(Precedence::descending([bank.function("f", 1), bank.function("g", 1)]));
//! assert_eq!(lpo.compare(&bank, fx, ggx), Some(Ordering::Greater));
//! assert_eq!(lpo.compare(&bank, fx, gy), None);
//! ```

mod lpo;
mod precedence;

pub use lpo::Lpo;
pub use precedence::Precedence;
