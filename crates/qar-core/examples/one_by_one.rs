//! Adds clauses one at a time, and reads the whole saturated set. It needs no feature of the crate.

use std::error::Error;

use qar_core::{Budget, Clause, Outcome, Prover, TermBank};

const LINKS: usize = 2000;

fn main() -> Result<(), Box<dyn Error>> {
    let (mut bank, budget) = (TermBank::new(), Budget::unlimited());
    let mut prover = Prover::new().with_whole_set(true);
    let links = (0..LINKS).map(|link| format!("~p{link}(X) | p{}(X)", link + 1));
    for text in links.chain(["p0(a)".to_owned()]) {
        let clause = Clause::parse(&mut bank, &text)?;
        prover.add_clauses(&mut bank, [clause], &budget)?;
        assert_eq!(prover.run(&mut bank, &budget), Outcome::Saturated);
    }
    let facts = prover.clauses().filter(|&id| prover.derivation().clause(id).is_ground(&bank)).count();
    println!("the saturated set has {facts} facts");
    assert_eq!(facts, LINKS + 1);

    let denial = Clause::parse(&mut bank, &format!("~p{LINKS}(X)"))?;
    prover.add_clauses(&mut bank, [denial], &budget)?;
    let outcome = prover.decide(&mut bank, &budget);
    println!("{outcome}");
    assert!(matches!(outcome, Outcome::Refutation(_)));
    Ok(())
}
