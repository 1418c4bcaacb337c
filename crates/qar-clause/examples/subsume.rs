//! Asks a store what it makes of two clauses.

use qar_clause::{Clause, Derivation, Rule, Step, Store};
use qar_term::{ParseError, TermBank};

fn main() -> Result<(), ParseError> {
    let (mut bank, mut derivation, mut store) = (TermBank::new(), Derivation::default(), Store::new());
    let kept = derivation.push(Step::new(Clause::parse(&mut bank, "~cat(X) | pet(X)")?, Rule::Input, &[]));
    store.insert(&bank, &derivation, kept);
    for text in ["~cat(tom) | pet(tom) | stray(tom)", "~cat(X) | ~pet(X) | fed(X)"] {
        let clause = Clause::parse(&mut bank, text)?;
        println!("{text}: {:?}", store.find_redundancy(&bank, &derivation, clause.literals(), None, |_| true));
    }
    Ok(())
}
