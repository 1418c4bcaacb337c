//! Checks a saved proof of the answers to the queries of a DLGP file.

use qar_budget::Budget;
use qar_check::Replay;
use qar_formats::{Document, dlgp};
use qar_term::Constant;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut input, budget) = (Document::default(), Budget::unlimited());
    dlgp::read("pets.dlgp", &include_bytes!("../tests/samples/pets.dlgp")[..], &mut input, &budget)?;
    let proof = &include_bytes!("../tests/samples/answers-1.proof")[..];

    let mut replay = Replay::run(proof, input.bank, &input.statements, &budget)?;
    for fact in &input.facts {
        replay.fact(&fact.predicate, &Vec::from_iter(fact.arguments.iter().map(Constant::as_deref)));
    }
    for (left, right) in &input.same {
        replay.same(left.as_deref(), right.as_deref());
    }
    for conclusion in replay.finish()?.conclusions() {
        println!("{conclusion:?}");
    }
    Ok(())
}
