//! Proofs that are built here must pass the checker.

mod formulas;
mod meanings;
mod queries;

use qar_check::{Conclusion, Replay};
use qar_core::Budget;
use qar_formats::{Document, tptp};
use qar_proof::Proof;

fn read(text: &str) -> Document {
    let mut document = Document::default();
    tptp::read("input.p", text.as_bytes(), &mut document, &Budget::unlimited()).unwrap();
    document
}

fn text(proof: &Proof, input: &Document) -> String {
    let mut text = Vec::new();
    proof.write(&input.statements, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

/// Checks a proof that cites no fact against a fresh reading of the input.
fn check(input: &str, proof: &str) -> Vec<Conclusion> {
    let document = read(input);
    let replay = Replay::run(proof.as_bytes(), document.bank, &document.statements, &Budget::unlimited());
    replay.and_then(Replay::finish).unwrap_or_else(|error| panic!("{error}\n{input}\n{proof}")).conclusions().to_vec()
}
