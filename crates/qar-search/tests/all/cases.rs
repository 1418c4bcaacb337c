//! Small problems, each for one part of the method.

use qar_budget::{Budget, Stop};
use qar_search::{Verdict, search};

use super::text::{Input, decide, decide_with};

/// The clauses are unsatisfiable, and each of them is needed for that.
#[track_caller]
fn assert_minimal(clauses: &[&str]) {
    assert_eq!(decide(clauses), Some(false));
    for left_out in 0..clauses.len() {
        let rest = [&clauses[..left_out], &clauses[left_out + 1..]].concat();
        assert_eq!(decide(&rest), Some(true), "without {}", clauses[left_out]);
    }
}

#[test]
fn a_box_meets_a_diamond() {
    assert_minimal(&["d(a)", "b(a)", "~d(X) | r(X,f(X))", "~d(X) | ~p(f(X))", "~b(X) | ~r(X,Y) | p(Y)"]);
}

#[test]
fn a_child_speaks_back_through_a_role_hierarchy() {
    assert_minimal(&["d(a)", "~d(X) | r(X,f(X))", "~r(X,Y) | s(Y,X)", "~s(X,Y) | t(X,Y)", "~t(X,Y) | ~d(Y)"]);
}

#[test]
fn a_reflexive_role_applies_a_box_on_the_spot() {
    assert_minimal(&["~dom(X) | r(X,X)", "~dom(X) | b(f(X))", "~b(X) | ~r(X,Y) | ~b(Y)"]);
}

#[test]
fn the_universe_is_not_empty() {
    assert_minimal(&["~dom(X)"]);
    assert_minimal(&["~dom(X) | p(X)", "~p(X)"]);
    assert_minimal(&[""]);
}

#[test]
fn the_child_of_a_nominal_knows_that_its_parent_is_that_nominal() {
    assert_minimal(&["d(a)", "~d(X) | r(X,f(X))", "~r(a,Y)"]);
    assert_eq!(decide(&["d(b)", "~d(X) | r(X,f(X))", "~r(a,Y)"]), Some(true));
}

#[test]
fn a_deep_value_can_decide_a_ground_atom() {
    assert_minimal(&["u | v", "p(a)", "~p(X) | q(f(X))", "~q(X) | s(g(X))", "~s(X) | ~u", "~v | ~q(X)"]);
}

#[test]
fn a_cycle_does_not_hide_a_failure_beside_it() {
    let cycle = ["p(a) | w(a)", "~p(X) | q(f(X))", "~q(X) | p(f(X))", "~w(X) | q(h(X))"];
    assert_eq!(decide(&cycle), Some(true));
    assert_eq!(decide(&[&cycle[..], &["~p(X) | s(g(X))", "~s(X) | t(g(X))", "~t(X)"]].concat()), Some(false));
}

#[test]
fn a_loose_guard_finds_a_triangle_through_a_nominal() {
    assert_minimal(&["r(a,b)", "~r(a,X) | s(X,f(X))", "~s(X,Y) | t(Y,a)", "~r(X,Y) | ~s(Y,Z) | ~t(Z,X)"]);
}

#[test]
fn any_function_free_clause_will_do() {
    assert_minimal(&["e(a,b)", "e(b,c)", "e(c,d)", "~e(X,Y) | ~e(Y,Z) | e(X,Z)", "~e(a,d)"]);
}

#[test]
fn a_path_is_found_from_both_ends() {
    let moves = ["~s(X,Y,Z,W) | s(Y,Z,W,X)", "~s(X,Y,Z,W) | s(Y,X,Z,W)"];
    assert_minimal(&[moves[0], moves[1], "s(a,b,c,d)", "~s(d,c,b,a)"]);
    assert_eq!(decide(&[moves[0], moves[1], "s(a,b,c,d)", "~s(d,c,b,b)"]), Some(true));
}

#[test]
fn some_clauses_need_hold_of_constants_only() {
    let clauses = ["e(a,b)", "e(b,c)", "~e(a,c) | d(a)", "~d(X) | bad(f(X))", "~bad(X)"];
    assert_eq!(decide_with(&clauses, &["~e(X,Y) | ~e(Y,Z) | e(X,Z)"]), Some(false));
    assert_eq!(decide_with(&["d(a)", "~d(X) | bad(f(X))"], &["~bad(X)"]), Some(true));
}

#[test]
fn declines_what_a_forest_cannot_settle() {
    for clause in
        ["~r(X,Y) | ~r(Y,Z) | ~r(Z,W) | ~r(W,X)", "~r(X,Y) | p(g(X,Y))", "r(f(X),g(X))", "p(f(f(X)))", "p(f(a))"]
    {
        assert_eq!(decide(&["r(X,f(X))", clause]), None, "{clause}");
    }
}

#[test]
fn a_refutation_belongs_to_a_violated_negative_clause() {
    for proofs in [false, true] {
        let mut input = Input::new(proofs);
        let clauses = input.add(&["~p(X) | ~w(X)", "p(a)", "~p(X) | q(f(X))", "~q(X) | s(X)", "~q(X) | ~s(X)"]);
        let verdict = search(&mut input.bank, &mut input.derivation, &clauses, &[], &Budget::unlimited());
        let Ok(Verdict::Refutation(id)) = verdict else { panic!("{verdict:?}") };
        assert_eq!(input.derivation[id].statement(), Some(4));
    }
}

#[test]
fn a_clause_on_the_neighbours_of_a_constant_holds_of_its_children_only() {
    assert_minimal(&["d(a)", "~d(X) | r(X,f(X))", "~d(X) | ~p(f(X))", "~r(a,Y) | p(Y)"]);
    assert_eq!(decide(&["d(b)", "p(a)", "~d(X) | r(X,f(X))", "~d(X) | ~p(f(X))", "~r(a,Y) | p(Y)"]), Some(true));
}

/// Each level fixes one more bit, both ways, and all later levels keep it: every model has 2⁴⁰ elements.
#[test]
fn closed_lemmas_stand_in_for_a_model_too_large_to_build() {
    let mut clauses = vec!["level0(a)".to_owned()];
    for bit in 0..40 {
        for (function, sign, other) in [("f", "", "~"), ("g", "~", "")] {
            let (child, next) = (format!("{function}{bit}(X)"), bit + 1);
            let fork = [format!("r(X,{child})"), format!("level{next}({child})"), format!("{sign}p{bit}({child})")];
            clauses.extend(fork.iter().map(|literal| format!("~level{bit}(X) | {literal}")));
            clauses.push(format!("~level{bit}(X) | set{bit}({child})"));
            clauses.push(format!("~set{bit}(X) | {other}p{bit}(X) | ~r(X,Y) | {sign}p{bit}(Y)"));
        }
        clauses.push(format!("~set{bit}(X) | ~r(X,Y) | set{bit}(Y)"));
        clauses.extend((0..bit + 1).map(|level| format!("~level{level}(X) | ~set{bit}(X)")));
    }
    assert_eq!(decide(&clauses), Some(true));
}

#[test]
fn a_long_path_needs_no_stack() {
    let mut clauses: Vec<String> = (0..8000).map(|n| format!("~p{n}(X) | p{}(f(X))", n + 1)).collect();
    clauses.extend(["p0(a)".to_owned(), "~p8000(X)".to_owned()]);
    assert_eq!(decide(&clauses), Some(false));
}

#[test]
fn stops_with_its_budget() {
    let (mut input, budget) = (Input::new(false), Budget::unlimited());
    let clauses = input.add(&["p"]);
    budget.cancel();
    assert_eq!(search(&mut input.bank, &mut input.derivation, &clauses, &[], &budget), Err(Stop::Cancelled));
}
