//! Each rule of T-Inf on plain clauses, and then the loop on guarded ones.

use std::error::Error;

use qar_tinf::clause::{Clause, ClauseSet};
use qar_tinf::term::TermBank;
use qar_tinf::{Budget, Deletion, GuardedSaturation, Progress, SidePremise, compute_top, delete, fact, res, tres};

fn main() -> Result<(), Box<dyn Error>> {
    let mut bank = TermBank::new();
    let triangle = Clause::parse(&mut bank, "~r(X,Y) | ~r(Y,Z) | ~r(Z,X)")?;
    let up = Clause::parse(&mut bank, "r(Y,f(X,Y)) | ~r(X,Y)")?;
    let down = Clause::parse(&mut bank, "r(f(X,Y),X) | ~r(X,Y)")?;
    let edge = Clause::parse(&mut bank, "r(a,b)")?;
    let choice = Clause::parse(&mut bank, "p(X,f(X,Y)) | p(Y,f(X,Y)) | ~r(X,Y)")?;

    let resolvent = res(&mut bank, &up, 1, &edge, 0).ok_or("Res must apply")?;
    println!("{}", resolvent.display(&bank));
    let factor = fact(&mut bank, &choice, 0, 1).ok_or("Fact must apply")?;
    println!("{}", factor.display(&bank));
    assert_eq!(factor.unifier()[0][0], factor.unifier()[0][1]);

    let sides = [SidePremise::new(0, &edge, 0), SidePremise::new(1, &up, 0), SidePremise::new(2, &down, 0)];
    println!("the top variables: {}", compute_top(&mut bank, &triangle, &sides).ok_or("they unify")?);
    let conclusion = tres(&mut bank, &triangle, &sides).ok_or("TRes must apply")?;
    println!("{}", conclusion.display(&bank));

    let mut kept = ClauseSet::new();
    let no_edge = kept.insert(&bank, conclusion.into_clause());
    assert_eq!(delete(&bank, &up, &kept), Some(Deletion::Subsumed(no_edge)));

    let mut saturation = GuardedSaturation::default();
    let transitivity = Clause::parse(&mut bank, "~r(X,Y) | ~r(Y,Z) | r(X,Z)")?;
    println!("{}", saturation.add(&bank, transitivity).err().ok_or("it is outside the class")?);
    for clause in [triangle, up, down, edge] {
        saturation.add(&bank, clause)?;
    }
    let end = saturation.run(&mut bank, &Budget::unlimited())?;
    print!("{end}:\n{}", saturation.derivation().display(&bank));
    assert!(matches!(end, Progress::Refuted(_)));
    Ok(())
}
