//! The top-variable inference system T-Inf and its given-clause loop.
//!
//! Each rule of the paper has a module of its name. [`Saturation`] runs them on ground, guarded, loosely guarded and
//! query clauses. What it does with the resolvent of a query clause is left to the [`TTrans`] of `qar-decompose`.
//!
//! ```
//! use qar_clause::Clause;
//! use qar_tinf::{Eligible, Refinement, SideFacts};
//! use qar_term::TermBank;
//!
//! let mut bank = TermBank::new();
//! let clause = Clause::parse(&mut bank, "~g(X) | p(X) | q(f(X))")?;
//! let eligible = Refinement::new(SideFacts::Present).t_refine(&bank, &clause);
//! assert_eq!(eligible, Eligible::Max(vec![2]));
//! # Ok::<(), qar_term::ParseError>(())
//! ```

mod active;
mod conclusion;
mod conden;
mod deduct;
mod delete;
mod fact;
mod join;
mod refine;
mod res;
mod saturation;
mod simplify;
mod statistics;
mod tres;

pub use conden::conden;
pub use refine::{Eligible, Refinement, SideFacts};
pub use saturation::{Progress, Saturation};
pub use statistics::Statistics;
pub use tres::TTrans;
#[doc(hidden)]
pub use tres::{Piece, Renamed};
