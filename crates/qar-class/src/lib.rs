//! Brings clauses into the class that Q-AR decides, or says why they are outside it.
//!
//! Users do not write guards in the textbook's place, so the judgement is on clauses, after these steps:
//!
//! 1. A ground compound term becomes a constant.
//! 2. `x = c` becomes `is_c(x)`, with rules that make it an equation.
//! 3. A domain predicate guards what nothing else does, and Split and Sep cut the clause into guarded ones.
//! 4. What is still not loosely guarded is accepted if no invented value can reach its positive literals.
//!
//! ```
//! use qar_budget::Budget;
//! use qar_class::{Admission, Reason};
//! use qar_clause::{Clause, Context, Derivation, Rule, Step};
//! use qar_term::TermBank;
//!
//! let (mut bank, mut derivation) = (TermBank::new(), Derivation::default());
//! let [transitive, endless] = ["~r(X,Y) | ~r(Y,Z) | r(X,Z)", "~r(X,Y) | r(Y,f(X,Y))"]
//!     .map(|text| derivation.push(Step::new(Clause::parse(&mut bank, text).unwrap(), Rule::Input, &[])));
//! let mut context = Context { bank: &mut bank, derivation: &mut derivation, budget: &Budget::unlimited() };
//!
//! assert!(Admission::new().admit(&mut context, &[transitive], &[])?.refusals().is_empty());
//! let both = Admission::new().admit(&mut context, &[transitive, endless], &[])?;
//! assert!(matches!(both.refusals(), [(id, Reason::Unguarded(..))] if *id == transitive));
//! # Ok::<(), qar_budget::Stop>(())
//! ```

mod abbreviate;
mod admission;
mod affected;
mod domain;
mod equality;
mod extend;
mod implications;
mod nominal_rules;
mod relevance;
mod shape;
mod verdict;
mod vocabulary;

pub use admission::{Admission, Admitted};
pub use verdict::{Reason, Treatment};
#[doc(hidden)]
pub use {
    extend::Extension,
    implications::{Implications, PositionKeys},
    relevance::{Relevance, relevant, unwanted_positions},
};
