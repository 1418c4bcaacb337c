//! Says which fragment each of a few rules is in: `cargo run -p qar-explain --example fragments`.

use qar_budget::Budget;
use qar_formats::{Document, dlgp};

const RULES: &str = "\
[born] parent(X, Y), person(Y) :- person(X).
[triangle] close(X) :- knows(X, Y), knows(Y, Z), knows(Z, X).
[chain] parent(X, Z) :- parent(X, Y), parent(Y, Z).
[q] ?(X) :- parent(X, Y), knows(Y, Z).";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut input, budget) = (Document::default(), Budget::unlimited());
    dlgp::read("rules.dlgp", RULES.as_bytes(), &mut input, &budget)?;
    print!("{}", qar_explain::check(&mut input.bank, &input.statements, &[], &budget)?);
    Ok(())
}
