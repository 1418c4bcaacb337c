use qar_check::Conclusion;
use qar_core::{Budget, Outcome, Prover};
use qar_proof::{Evidence, Proof, ProofError};

use crate::{check, read, text};

fn prove(input: &str, keep_instances: bool) -> Result<Proof, ProofError> {
    let (mut document, budget) = (read(input), Budget::unlimited());
    let mut prover = Prover::new().with_proofs(keep_instances);
    prover.add_statements(&mut document.bank, &document.statements, &budget).unwrap();
    let Outcome::Refutation(empty) = prover.run(&mut document.bank, &budget) else { panic!("no refutation") };
    Evidence::new(&document.bank, prover.derivation(), prover.q_trans()).prove(&[empty], &budget)
}

#[track_caller]
fn assert_theorem(input: &str, rule: &str) {
    let proof = text(&prove(input, true).unwrap(), &read(input));
    assert!(proof.contains(&format!("% {rule}\n")), "{proof}");
    assert_eq!(check(input, &proof), [Conclusion::Theorem(vec!["q".into()])]);
}

#[test]
fn proves_a_cycle_through_invented_values() {
    assert_theorem(
        "fof(g, axiom, ![X,Y]: (g(X,Y) => ?[Z]: (s(Y,Z) & t(Z,X)))).
         fof(start, axiom, ?[X,Y,Z]: (g(X,Y) & r(Y,Z) & u(Z,X) & r(X,Z) & u(Z,Y))).
         fof(q, conjecture, ?[W,X,Y,Z]: (r(X,W) & u(W,Y) & s(Y,Z) & t(Z,X))).",
        "T-Trans",
    );
}

/// Trying each branch against each other would not end.
#[test]
fn proves_a_star_of_similar_branches() {
    let branches = String::from_iter((0..25).map(|n| format!(" & r(X,Y{n}) & r(Y{n},Z{n}) & p{n}(Z{n})")));
    let labels = String::from_iter((0..25).map(|n| format!(" & p{n}(Y)")));
    let variables = String::from_iter((0..25).map(|n| format!(",Y{n},Z{n}")));
    let input = format!(
        "fof(next, axiom, ![X]: (a(X) => ?[Y]: (r(X,Y) & a(Y){labels}))). fof(start, axiom, ?[X]: a(X)).
         fof(q, conjecture, ?[X{variables}]: (a(X){branches}))."
    );
    assert_theorem(&input, "Sep");
}

#[test]
fn proves_with_nominals_and_with_ground_function_terms() {
    let nominal =
        "fof(one, axiom, ![X]: (p(X) => X = c)). fof(some, axiom, ?[X]: (p(X) & s(X))). fof(q, conjecture, s(c)).";
    assert_theorem(nominal, "Equality");
    let deep = "fof(all, axiom, ![X]: (p(X) => s(X))). fof(one, axiom, p(f(f(a)))). fof(q, conjecture, s(f(f(a)))).";
    assert_theorem(deep, "Equality");
}

#[test]
fn says_when_the_run_kept_no_instances() {
    assert!(matches!(prove("fof(q, conjecture, p | ~p).", false), Err(ProofError::Unjustified(_))));
}

#[test]
fn tstp_keeps_symbols_of_one_name_apart() {
    let input = "fof(x, axiom, ![X]: ('p q'(X) & ~'p q'(X,X))). fof(q, conjecture, ?[X]: ('p q'(X) & ~'p q'(X,X))).";
    let mut tstp = Vec::new();
    prove(input, true).unwrap().write_tstp(&read(input).statements, &mut tstp).unwrap();
    let tstp = String::from_utf8(tstp).unwrap();
    assert!(tstp.contains("axiom, ![X0]: ('p q'(X0) & ~'p q_2'(X0,X0)), file('input.p',x))."), "{tstp}");
}
