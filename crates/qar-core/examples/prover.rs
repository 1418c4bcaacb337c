//! A prover that depends on `qar-core` alone: it builds clauses, saturates them, adds more, and reads the refutation.

use qar_core::{Budget, Clause, Error, Literal, Outcome, Precedence, Prover, Symbol, Term, TermBank};

fn main() -> Result<(), Error> {
    let mut bank = TermBank::new();
    let (node, edge) = (bank.predicate("node", 1), bank.predicate("edge", 2));
    let (left, right, root) = (bank.function("left", 1), bank.function("right", 1), bank.function("root", 0));
    let [x, y, z] = [0, 1, 2].map(Term::var);
    let (l, r, root) = (bank.app(left, &[x]), bank.app(right, &[x]), bank.app(root, &[]));
    let mut clause = |literals: &[(bool, Symbol, &[Term])]| {
        Clause::new(literals.iter().map(|&(sign, predicate, terms)| Literal::new(sign, bank.app(predicate, terms))))
    };

    // Every node lies on a triangle with two new nodes, and so on without end.
    let heads: [(Symbol, &[Term]); 4] = [(edge, &[x, l]), (edge, &[l, r]), (edge, &[r, x]), (node, &[l])];
    let rules = heads.map(|(predicate, terms)| clause(&[(false, node, &[x]), (true, predicate, terms)]));
    let no_triangle = clause(&[(false, edge, &[x, y]), (false, edge, &[y, z]), (false, edge, &[z, x])]);
    let transitive = clause(&[(false, edge, &[x, y]), (false, edge, &[y, z]), (true, edge, &[x, z])]);
    let fact = clause(&[(true, node, &[root])]);
    println!("the query clause is {:?}", no_triangle.class(&bank));

    let budget = Budget::unlimited().with_timeout(std::time::Duration::from_secs(10));
    let mut prover = Prover::new().with_precedence(Precedence::descending([right, left]));
    prover.add_clauses(&mut bank, rules.into_iter().chain([fact]), &budget)?;
    assert_eq!(prover.run(&mut bank, &budget), Outcome::Saturated);

    prover.add_clauses(&mut bank, [no_triangle], &budget)?;
    if let Err(refusal) = prover.add_clauses(&mut bank, [transitive], &budget) {
        println!("{refusal}");
    }
    let outcome = loop {
        if let Some(outcome) = prover.step(&mut bank, &budget, |derived| println!("{derived}")) {
            break outcome;
        }
    };
    let Outcome::Refutation(empty) = outcome else { panic!("there is a triangle, but the outcome is {outcome:?}") };
    println!("refuted in {} steps", prover.derivation().ancestors([empty]).len());
    Ok(())
}
