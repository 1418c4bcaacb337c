//! Refutes a small TPTP problem, and prints the proof in both formats.

use std::io::stdout;

use qar_core::{Budget, Outcome, Prover};
use qar_formats::{Document, tptp};
use qar_proof::Evidence;

const PROBLEM: &str = "fof(drinker, conjecture, ?[X]: (drinks(X) => ![Y]: drinks(Y))).";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut input, budget) = (Document::default(), Budget::unlimited());
    tptp::read("drinker.p", PROBLEM.as_bytes(), &mut input, &budget)?;
    let mut prover = Prover::new().with_proofs(true);
    prover.add_statements(&mut input.bank, &input.statements, &budget)?;
    let Outcome::Refutation(empty) = prover.run(&mut input.bank, &budget) else { return Err("no refutation".into()) };

    let proof = Evidence::new(&input.bank, prover.derivation(), prover.q_trans()).prove(&[empty], &budget)?;
    proof.write(&input.statements, stdout())?;
    proof.write_tstp(&input.statements, stdout())?;
    Ok(())
}
