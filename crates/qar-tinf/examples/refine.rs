//! Shows the eligible literals of one clause of each kind.

use qar_clause::Clause;
use qar_term::{ParseError, TermBank};
use qar_tinf::{Refinement, SideFacts};

fn main() -> Result<(), ParseError> {
    let mut bank = TermBank::new();
    for text in ["~g(X) | p(f(X))", "~g(X) | ~p(f(X))", "~p(X) | ~r(X,Y)", "~r(X,Y) | ~r(Y,Z) | ~r(Z,X)"] {
        let clause = Clause::parse(&mut bank, text)?;
        println!("{text}: {:?}", Refinement::new(SideFacts::Present).t_refine(&bank, &clause));
    }
    Ok(())
}
