use qar_clause::Positions;
use qar_clause::Rule::TRes;
use qar_tinf::SideFacts::{Deferred, Present};

use crate::harness::{Harness, assert_derives};

const TRIANGLE: &str = "~r(X,Y) | ~s(Y,Z) | ~t(Z,X) | h(X)";
const PEAK: [&str; 2] = ["~g(X,Y) | s(Y,f(X,Y))", "~g(X,Y) | t(f(X,Y),X)"];

#[test]
fn with_facts_it_waits_for_every_side_premise() {
    assert_derives(Present, TRes, &[TRIANGLE, PEAK[0], PEAK[1]], &[]);
    assert_derives(Present, TRes, &[TRIANGLE, PEAK[0], PEAK[1], "r(a,b)"], &["~g(X,Y) | ~r(X,Y) | h(X)"]);
}

#[test]
fn a_flat_unifier_resolves_every_literal() {
    assert_derives(Present, TRes, &[TRIANGLE, "r(a,b)", "s(b,c)", "t(c,a)"], &["h(a)"]);
}

#[test]
fn without_facts_it_resolves_one_closed_set() {
    assert_derives(Deferred, TRes, &[TRIANGLE, PEAK[0], PEAK[1]], &["~g(X,Y) | ~r(X,Y) | h(X)"]);
}

#[test]
fn without_facts_a_guarded_clause_loses_all_its_compound_literals_at_once() {
    let premises = ["~a(X) | r(X,f(X))", "~b(X) | p(f(X))", "~r(X,Y) | ~p(Y) | q(X)"];
    assert_derives(Deferred, TRes, &premises, &["~a(X) | ~b(X) | q(X)"]);
    assert_derives(Deferred, TRes, &[premises[0], "~b(X) | p(g(X))", premises[2]], &[]);
}

#[test]
fn a_variable_is_not_both_top_and_low() {
    assert_derives(
        Deferred,
        TRes,
        &["~r(X,Y) | ~p(X) | q(Y)", "~a(X) | p(g(X))", "~b(X) | r(X,f(X))"],
        &["~b(X) | ~p(X) | q(f(X))"],
    );
}

#[test]
fn an_answer_variable_is_never_top() {
    let mut harness = Harness::new(Deferred);
    let mut positions = Positions::default();
    positions.insert(harness.bank.predicate("ans", 1), 0);
    harness.saturation.refinement_mut().declare_on_constants(positions);
    harness.assert_derives(TRes, &["~r(X,Y) | ans(X)", "~a(X) | r(f(X),X)", "~b(X) | r(X,f(X))"], &["~b(X) | ans(X)"]);
}
