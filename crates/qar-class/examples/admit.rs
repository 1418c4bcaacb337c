//! Prints the guarded clauses that stand for two unguarded ones.

use qar_budget::Budget;
use qar_class::Admission;
use qar_clause::{Clause, Context, Derivation, Rule, Step};
use qar_term::TermBank;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut bank, mut derivation) = (TermBank::new(), Derivation::default());
    let mut given = Vec::new();
    for text in ["parent(X,f(X))", "~parent(X,Y) | ~parent(Y,Z) | grandchild(X)"] {
        given.push(derivation.push(Step::new(Clause::parse(&mut bank, text)?, Rule::Input, &[])));
    }
    let context = &mut Context { bank: &mut bank, derivation: &mut derivation, budget: &Budget::unlimited() };
    for &id in Admission::new().admit(context, &given, &[])?.clauses() {
        println!("{}", derivation.clause(id).display(&bank));
    }
    Ok(())
}
