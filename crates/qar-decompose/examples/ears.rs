//! Cuts the tail off a cyclic query.

use qar_clause::{Clause, VarSet};
use qar_decompose::Hypergraph;
use qar_term::{ParseError, TermBank};

fn main() -> Result<(), ParseError> {
    let mut bank = TermBank::new();
    let query = Clause::parse(&mut bank, "~r(X,Y) | ~r(Y,Z) | ~r(Z,X) | ~tail(Z,W) | ~tip(W)")?;
    let graph = Hypergraph::new(&bank, query.literals());
    println!("acyclic: {}", graph.is_acyclic());
    for ear in graph.ears(&VarSet::default()) {
        println!(
            "Sep cuts {}",
            Clause::new(ear.literals().iter().map(|&index| query.literals()[index])).display(&bank)
        );
    }
    Ok(())
}
