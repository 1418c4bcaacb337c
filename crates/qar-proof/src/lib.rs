//! Turns derivations into proofs that others can check: text for `qar-check`, or TSTP.
//!
//! [`Evidence`] is the record of a run. It gives a [`Proof`] of derived clauses.
//!
//! ```
//! use qar_core::{Budget, Outcome, Prover};
//! use qar_formats::{Document, tptp};
//! use qar_proof::Evidence;
//!
//! let (mut input, budget) = (Document::default(), Budget::unlimited());
//! tptp::read("small.p", &b"fof(c, conjecture, p(a) => ?[X]: p(X))."[..], &mut input, &budget)?;
//! let mut prover = Prover::new().with_proofs(true);
//! prover.add_statements(&mut input.bank, &input.statements, &budget)?;
//! let Outcome::Refutation(empty) = prover.run(&mut input.bank, &budget) else { panic!() };
//!
//! let proof = Evidence::new(&input.bank, prover.derivation(), prover.q_trans()).prove(&[empty], &budget)?;
//! let mut text = Vec::new();
//! proof.write(&input.statements, &mut text)?;
//! assert!(String::from_utf8(text)?.ends_with(&format!("theorem {}\nend\n", proof.steps())));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod build;
mod equations;
mod evaluation;
mod matching;
mod names;
mod proof;
mod quantifiers;
mod subqueries;
mod text;
mod tstp;

pub use proof::{Evidence, Proof, ProofError};
#[doc(hidden)]
pub use {names::identifier_stem, text::quoted};
