use qar_budget::Budget;
use qar_clause::{Clause, Context, Derivation, Rule, Step, VarSet};
use qar_decompose::{Decomposer, Hypergraph};
use qar_term::TermBank;

use crate::assert_clauses;

const ACYCLIC: &str = "~a(X1,X2) | ~b(X2,X3) | ~c(X3,X4,X5) | ~d(X5,X6) | ~e(X3,X4)";
const CYCLIC: &str = "~a(X1,X2,X3) | ~b(X3,X4,X5) | ~c(X5,X6,X7) | ~d(X1,X7,X8) | ~e(X3,X4,X9)";

fn graph(text: &str) -> Hypergraph {
    let mut bank = TermBank::new();
    let clause = Clause::parse(&mut bank, text).unwrap();
    Hypergraph::new(&bank, clause.literals())
}

/// The paper numbers variables from 1.
fn numbers(set: VarSet) -> Vec<usize> {
    set.iter().map(|var| var.index() + 1).collect()
}

#[track_caller]
fn assert_decomposes(clauses: &[&str], expected: &[&str]) {
    let (mut bank, mut derivation, mut decomposer) = (TermBank::new(), Derivation::default(), Decomposer::new());
    let mut parts = Vec::new();
    for text in clauses {
        let clause = Clause::parse(&mut bank, text).unwrap();
        let kept = VarSet::of_literals(&bank, clause.positive());
        let id = derivation.push(Step::new(clause, Rule::Input, &[]));
        let context = &mut Context { bank: &mut bank, derivation: &mut derivation, budget: &Budget::unlimited() };
        parts.extend(decomposer.decompose(context, id, &kept).unwrap());
    }
    assert_clauses(&bank, &derivation, parts, expected);
}

#[test]
fn finds_the_papers_chained_and_isolated_variables() {
    let (acyclic, cyclic) = (graph(ACYCLIC), graph(CYCLIC));
    assert_eq!(acyclic.surface_literals(), [0, 1, 2, 3]);
    assert_eq!(
        (numbers(acyclic.chained_variables()), numbers(acyclic.isolated_variables())),
        (vec![2, 3, 5], vec![1, 4, 6])
    );
    assert_eq!(cyclic.surface_literals(), [0, 1, 2, 3, 4]);
    assert_eq!(numbers(cyclic.chained_variables()), [1, 3, 4, 5, 7]);
    assert_eq!(numbers(cyclic.isolated_variables()), [2, 6, 8, 9]);
    assert!(acyclic.is_acyclic() && !cyclic.is_acyclic());
}

#[test]
fn the_acyclic_query_becomes_guarded_clauses() {
    let expected = [
        "~a(X1,X2) | ds1(X2)",
        "~b(X2,X3) | ~ds1(X2) | ds2(X3)",
        "~c(X3,X4,X5) | ~e(X3,X4) | ~ds2(X3) | ds3(X5)",
        "~d(X5,X6) | ~ds3(X5)",
    ];
    assert_decomposes(&[ACYCLIC], &expected);
}

#[test]
fn the_cyclic_query_leaves_a_chained_only_one() {
    let expected = [
        "~a(X1,X2,X3) | ds1(X1,X3)",
        "~c(X5,X6,X7) | ds2(X5,X7)",
        "~d(X1,X7,X8) | ds3(X1,X7)",
        "~e(X3,X4,X9) | ds4(X3,X4)",
        "~b(X3,X4,X5) | ~ds4(X3,X4) | ds5(X3,X5)",
        "~ds1(X1,X3) | ~ds5(X3,X5) | ~ds2(X5,X7) | ~ds3(X1,X7)",
    ];
    assert_decomposes(&[CYCLIC], &expected);
}

#[test]
fn sep_leaves_guarded_and_chained_only_clauses_and_answer_variables_alone() {
    for clause in ["~a(X,Y,Z) | ~b(Y,Z)", "~a(X,Y) | ~b(Y,Z) | ~c(Z,X)", "~a(X,Y) | ~b(Y,Z) | ans(X,Z)"] {
        assert_decomposes(&[clause], &[clause]);
    }
}

#[test]
fn split_names_the_parts_without_the_head() {
    assert_decomposes(&["~a(X,Y) | ~b(Z) | h(Z)"], &["~a(X,Y) | ds1", "~b(Z) | h(Z) | ~ds1"]);
}

#[test]
fn a_definer_is_reused_for_a_variant_and_for_nothing_else() {
    let queries = ["~r(X,Y) | ~s(Y,Z) | p(Z)", "~s(A,B) | ~r(C,A) | q(B)", "~r(Y,X) | ~s(Y,Z) | p(Z)"];
    let expected = [
        "~r(X,Y) | ds1(Y)",
        "~s(Y,Z) | ~ds1(Y) | p(Z)",
        "~r(X,Y) | ds1(Y)",
        "~s(Y,Z) | ~ds1(Y) | q(Z)",
        "~r(Y,X) | ds2(Y)",
        "~s(Y,Z) | ~ds2(Y) | p(Z)",
    ];
    assert_decomposes(&queries, &expected);
}

#[test]
fn a_reused_definer_gets_its_arguments_in_their_places() {
    let queries = ["~u(X,Y,Z) | ~s(X,W) | ~t(Y,W) | p(W)", "~t(Y,W) | ~s(X,W) | ~u(X,Y,Z) | p(W)"];
    let parts = ["~u(X,Y,Z) | ds1(X,Y)", "~s(X,W) | ~t(Y,W) | ~ds1(X,Y) | p(W)"];
    assert_decomposes(&queries, &[parts, parts].concat());
}
