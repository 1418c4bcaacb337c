//! Compares a few pairs of atoms.

use qar_order::Lpo;
use qar_term::{ParseError, TermBank, VariableNames};

fn main() -> Result<(), ParseError> {
    let (mut bank, mut names) = (TermBank::new(), VariableNames::new());
    for [left, right] in [["p(X)", "q(f(X))"], ["p(X)", "q(X)"], ["p(X)", "q(Y)"]] {
        let atoms = (bank.parse_atom(left, &mut names)?, bank.parse_atom(right, &mut names)?);
        println!("{left} against {right}: {:?}", Lpo::default().compare(&bank, atoms.0, atoms.1));
    }
    Ok(())
}
