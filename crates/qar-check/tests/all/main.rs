//! The checker on saved proofs, on proofs that try to cheat, and on models.

mod cheats;
mod models;
mod saved;

use qar_budget::Budget;
use qar_check::{CheckError, Conclusion, Replay};
use qar_formats::{Document, dlgp, tptp};
use qar_term::Constant;

/// Checks a proof against TPTP or DLGP.
fn check(input: &str, proof: &str) -> Result<Vec<Conclusion>, CheckError> {
    let (mut document, budget) = (Document::default(), Budget::unlimited());
    match input.starts_with("fof(") {
        true => tptp::read("input", input.as_bytes(), &mut document, &budget).unwrap(),
        false => dlgp::read("pets.dlgp", input.as_bytes(), &mut document, &budget).unwrap(),
    }
    let mut replay = Replay::run(proof.as_bytes(), document.bank, &document.statements, &budget)?;
    for fact in &document.facts {
        replay.fact(&fact.predicate, &Vec::from_iter(fact.arguments.iter().map(Constant::as_deref)));
    }
    document.same.iter().for_each(|(left, right)| replay.same(left.as_deref(), right.as_deref()));
    Ok(replay.finish()?.conclusions().to_vec())
}
