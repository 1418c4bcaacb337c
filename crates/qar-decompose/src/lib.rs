//! Query decomposition: Split, Sep, GYO, closed top-variable sets and T-Trans.
//!
//! A [`Decomposer`] cuts a flat clause into guarded clauses and, if the clause is cyclic, one chained-only rest. A
//! [`Hypergraph`] tells beforehand what it would cut.
//!
//! ```
//! use qar_budget::Budget;
//! use qar_clause::{Clause, Context, Derivation, Rule, Step, VarSet};
//! use qar_decompose::Decomposer;
//! use qar_term::TermBank;
//!
//! let (mut bank, mut derivation) = (TermBank::new(), Derivation::default());
//! let query = derivation.push(Step::new(Clause::parse(&mut bank, "~r(X,Y) | ~s(Y,Z)")?, Rule::Input, &[]));
//! let mut context = Context { bank: &mut bank, derivation: &mut derivation, budget: &Budget::unlimited() };
//! let parts = Decomposer::new().decompose(&mut context, query, &VarSet::default())?;
//! let parts: Vec<_> = parts.iter().map(|&id| derivation.clause(id).display(&bank).to_string()).collect();
//! assert_eq!(parts, ["~r(X0,X1) | ds1(X1)", "~s(X1,X2) | ~ds1(X1)"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod closed_top;
mod decomposer;
mod definers;
mod gyo;
mod hypergraph;
mod sep;
mod split;
mod t_trans;

pub use decomposer::Decomposer;
pub use gyo::Ear;
pub use hypergraph::Hypergraph;
