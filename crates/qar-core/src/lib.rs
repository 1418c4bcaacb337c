#![doc = include_str!("tutorial.md")]

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

mod error;
mod input;
mod intake;
mod lower;
mod prover;
mod relevance;
mod rewriter;
mod rewriting;
mod run;
mod selection;
mod trace;
#[cfg(feature = "search")]
mod turns;

pub use error::{Error, Refusal};
pub use input::classify;
pub use prover::{Answer, Prover};
pub use qar_budget::{Budget, Stop};
pub use qar_class::Treatment;
pub use qar_clause::{Class, Clause, ClauseId, Derivation, Literal, Meaning, Rule, Step};
pub use qar_formula::{AnswerPredicate, Formula, FormulaBuilder, Goal, Node, NodeId, Place, QTrans, Role, Statement};
pub use qar_order::Precedence;
pub use qar_program::Program;
pub use qar_term::{Constant, ParseError, Symbol, Term, TermBank, Var, View};
pub use qar_tinf::Statistics;
pub use rewriter::Rewriter;
pub use rewriting::Rewriting;
pub use run::Outcome;
pub use trace::Derived;

// The crates behind the types above, for what those types' methods take and give.
pub use {qar_clause as clause, qar_formula as formula, qar_program as program, qar_term as term};
