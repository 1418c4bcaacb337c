//! The top-variable inference system T-Inf and its given-clause loop.
//!
//! Each rule of the paper is a function on plain clauses. The loop runs the same code.
//!
//! | in the paper | here |
//! |---|---|
//! | T-Refine | [`Refinement::t_refine`] |
//! | Res, Fact | [`res`], [`fact`] |
//! | ComputeTop, TRes | [`compute_top`], [`tres`], [`hyper_res`] |
//! | Conden, Delete | [`condense`], [`delete`] |
//! | the loop, for (loosely) guarded clauses | [`GuardedSaturation`] |
//! | the loop, with query clauses too | [`Saturation`] and a [`TTrans`], such as that of `qar-decompose` |
//!
//! The modules [`term`], [`order`] and [`clause`] are the crates below, so one dependency is enough.
//!
//! A rule makes the inference that you name. To decide the class, name only eligible literals:
//!
//! ```
//! use qar_tinf::clause::Clause;
//! use qar_tinf::term::TermBank;
//! use qar_tinf::{Refinement, SideFacts, res};
//!
//! let (mut bank, refinement) = (TermBank::new(), Refinement::new(SideFacts::Present));
//! let main = Clause::parse(&mut bank, "~p(Y) | ~r(X,Y) | q(X)")?;
//! let side = Clause::parse(&mut bank, "~a(X) | r(X,f(X))")?;
//! // The guard of the one is selected, and the compound literal of the other is maximal.
//! let [i, j] = [&main, &side].map(|clause| refinement.t_refine(&bank, clause).indexes()[0]);
//! let resolvent = res(&mut bank, &main, i, &side, j).unwrap();
//! assert_eq!(resolvent.clause().display(&bank).to_string(), "~p(f(X0)) | ~a(X0) | q(X0)");
//! # Ok::<(), qar_tinf::term::ParseError>(())
//! ```

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

mod active;
mod compute_top;
mod conclusion;
mod conden;
mod deduct;
mod delete;
mod fact;
mod guarded;
mod inferences;
mod join;
mod outside;
mod refine;
mod res;
mod saturation;
mod side_premise;
mod simplify;
mod statistics;
mod t_trans;
mod tres;

pub use compute_top::{Top, compute_top};
pub use conclusion::Conclusion;
pub use conden::{conden, condense};
pub use delete::{Deletion, delete, is_tautology};
pub use fact::fact;
pub use guarded::GuardedSaturation;
pub use inferences::Inferences;
pub use outside::OutsideClass;
pub use qar_budget::{Budget, Stop};
pub use refine::{Eligible, Refinement, SideFacts};
pub use res::res;
pub use saturation::{Progress, Saturation};
pub use side_premise::SidePremise;
pub use statistics::Statistics;
pub use t_trans::{Piece, Renamed, TTrans};
pub use tres::{hyper_res, tres};

// The crates behind the types that the rules take and give.
pub use {qar_clause as clause, qar_order as order, qar_term as term};
