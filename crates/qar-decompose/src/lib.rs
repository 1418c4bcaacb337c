//! Query decomposition: Split, Sep, GYO, closed top-variable sets and T-Trans.
//!
//! Each rule is a function on a plain clause, and takes its definers from a table of [`Definers`].
//!
//! | in the paper | here |
//! |---|---|
//! | surface literals, chained and isolated variables, closed top-variable sets | [`Hypergraph`] |
//! | GYO reduction | [`gyo`], which gives a [`JoinTree`] |
//! | Split | [`split`] |
//! | Sep | [`sep`], [`sep_all`], [`separate`] |
//! | T-Trans | [`t_trans`] |
//!
//! The modules [`term`], [`clause`] and [`tinf`] are the crates below, so one dependency is enough.
//! The example `small_prover` builds a whole decision procedure from these functions.
//!
//! A [`Decomposer`] runs the same rules on the clauses of a derivation. It cuts a query into guarded
//! clauses and, if the query is cyclic, one chained-only rest. The given-clause loop then calls it
//! for T-Trans:
//!
//! ```
//! use qar_decompose::clause::{Clause, Context, Derivation, Rule, Step, VarSet};
//! use qar_decompose::term::TermBank;
//! use qar_decompose::tinf::{Progress, Refinement, Saturation, SideFacts};
//! use qar_decompose::{Budget, Decomposer};
//!
//! let (mut bank, mut derivation, budget) = (TermBank::new(), Derivation::default(), Budget::unlimited());
//! let [query, rule, fact] = ["~r(X,Y) | ~s(Y,Z)", "~r(X,Y) | s(Y,f(X,Y))", "r(a,b)"]
//!     .map(|text| derivation.push(Step::new(Clause::parse(&mut bank, text).unwrap(), Rule::Input, &[])));
//! let context = &mut Context { bank: &mut bank, derivation: &mut derivation, budget: &budget };
//!
//! let mut decomposer = Decomposer::new();
//! let parts = decomposer.decompose(context, query, &VarSet::default())?;
//! let shown = parts.iter().map(|&id| context.derivation.clause(id).display(context.bank).to_string());
//! assert_eq!(shown.collect::<Vec<_>>(), ["~r(X0,X1) | ds1(X1)", "~s(X1,X2) | ~ds1(X1)"]);
//!
//! let mut saturation = Saturation::new(Refinement::new(SideFacts::Present));
//! for id in parts.into_iter().chain([rule, fact]) {
//!     saturation.try_add(context, id)?;
//! }
//! assert!(matches!(saturation.run(context, &mut decomposer)?, Progress::Refuted(_)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

mod closed_top;
mod decomposer;
mod decomposition;
mod definers;
mod gyo;
mod hypergraph;
mod join_tree;
mod naming;
mod sep;
mod split;
mod t_trans;

pub use decomposer::Decomposer;
pub use decomposition::{Decomposition, Definition};
pub use gyo::Ear;
pub use hypergraph::Hypergraph;
pub use join_tree::{JoinTree, gyo};
pub use naming::{Definers, Naming};
pub use qar_budget::{Budget, Stop};
pub use sep::{sep, sep_all, separate};
pub use split::split;
pub use t_trans::t_trans;

// The crates behind the types that the rules take and give.
pub use {qar_clause as clause, qar_term as term, qar_tinf as tinf};
