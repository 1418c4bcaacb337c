use qar_clause::Rule::{Conden, Fact, Res, SubsumptionResolution};
use qar_tinf::SideFacts::Present;

use crate::harness::{Harness, assert_derives};

#[test]
fn res_takes_a_guard_and_then_a_compound_literal() {
    let premises = ["~r(X,Y) | ~p(Y) | q(X)", "~a(X) | r(X,f(X))", "~b(X) | p(f(X))"];
    assert_derives(Present, Res, &premises, &["~a(X) | ~p(f(X)) | q(X)", "~a(X) | ~b(X) | q(X)"]);
}

#[test]
fn res_leaves_a_literal_that_is_not_eligible_alone() {
    assert_derives(Present, Res, &["~r(X,Y) | ~p(Y) | q(X)", "~b(X) | p(f(X))"], &[]);
    assert_derives(Present, Res, &["~p(X) | q(X)", "~a(X) | p(g(X)) | s(f(X))"], &[]);
    assert_derives(Present, Res, &["~a(X) | p(X)", "~p(X) | q(X)"], &[]);
}

#[test]
fn res_makes_the_occurs_check() {
    assert_derives(Present, Res, &["~r(X,X) | q(X)", "~a(X) | r(X,f(X))"], &[]);
}

#[test]
fn fact_merges_skolem_literals() {
    assert_derives(Present, Fact, &["~g(X,Y) | p(X,f(X,Y)) | p(Y,f(X,Y))"], &["~g(X,X) | p(X,f(X,X))"]);
}

#[test]
fn fact_leaves_a_clause_with_a_selected_literal_alone() {
    assert_derives(Present, Fact, &["~g(X,Y) | p(X) | p(Y)"], &[]);
    assert_derives(Present, Fact, &["~g(X,Y) | ~q(f(X,Y)) | p(X,f(X,Y)) | p(Y,f(X,Y))"], &[]);
}

#[test]
fn conden_finds_an_instance_that_is_a_subclause() {
    assert_derives(Present, Conden, &["~a(X1,X2) | ~a(a,X3)"], &["~a(a,X3)"]);
    assert_derives(Present, Conden, &["~p(X) | q(X) | q(X)"], &["~p(X) | q(X)"]);
}

#[test]
fn conden_leaves_a_factor_that_is_no_subclause() {
    assert_derives(Present, Conden, &["~t(X,Y) | ~t(Y,X)"], &[]);
}

#[test]
fn subsumption_resolution_cuts_any_literal_but_the_guard() {
    assert_derives(Present, SubsumptionResolution, &["~a(X) | b(X)", "~a(X) | ~b(X) | c(X)"], &["~a(X) | c(X)"]);
    assert_derives(Present, SubsumptionResolution, &["~r(X,Y) | ~p(X) | s(X,Y)", "~r(X,Y) | ~p(Y) | ~s(X,Y)"], &[]);
}

#[test]
fn delete_drops_tautologies_variants_and_subsumed_clauses() {
    let mut harness = Harness::new(Present);
    harness.assert_derives(
        Res,
        &["~p(X) | p(X)", "~a(X) | b(X) | c(X)", "~a(X) | b(X)", "b(Y) | ~a(Y)", "~a(k) | b(k)"],
        &[],
    );
    assert_eq!(harness.saturation.clauses().map(|id| id.index()).collect::<Vec<_>>(), [2]);
    assert_eq!(harness.saturation.statistics(&harness.derivation).deleted(), 4);
}
