//! Small inputs, each for one part of the method.

use qar_budget::{Budget, Stop};
use qar_chase::{Chase, Error, Status};
use qar_formula::Goal;
use qar_term::Constant;

use crate::text::{rows, run, try_run};

/// A model is found by the solver, or by columns that keep everything, so asking for one tests a second way.
#[track_caller]
fn assert_answers(text: &str, expected: &[&str]) {
    for model in [false, true] {
        let outcome = run(Chase::new().with_model(model), text);
        assert_eq!((outcome.status(), outcome.model().is_some()), (Status::Consistent, model));
        assert_eq!(rows(&outcome), expected, "with a model: {model}");
    }
}

const KEY: &str = "Y = Z :- m(X,Y), m(X,Z).";

#[test]
fn a_key_merges_an_invented_value_with_a_name() {
    assert_answers(
        &format!("{KEY} m(X,Y), kind(Y) :- child(X). child(a). child(b). m(a,e). ?(X) :- kind(X)."),
        &["(e)"],
    );
}

#[test]
fn an_answer_comes_under_each_of_its_names() {
    assert_answers(&format!("{KEY} m(a,b). m(a,c). c = d. p(b). q(d). ?(X) :- p(X), q(X)."), &["(b) (c) (d)"]);
}

#[test]
fn values_that_nothing_tells_apart_are_not_invented() {
    let invented = |more: &str| {
        let text = format!("{KEY} m(X,Y), n(Y) :- t(X). t(a). t(b). {more}");
        let (mut input, budget) = (qar_formats::Document::default(), Budget::unlimited());
        qar_formats::dlgp::read("test.dlgp", text.as_bytes(), &mut input, &budget).unwrap();
        let stored = input.bank.predicate("t", 1);
        let (evaluation, report, _) = run(Chase::new().with_facts([stored]), &text).into_parts();
        (evaluation.answers().map(|answers| answers.len()).sum::<usize>(), report.counts[1].1)
    };
    assert_eq!(invented("?(X) :- m(X,Y)."), (2, 0));
    assert_eq!(invented("?(X,Z) :- m(X,Y), m(Z,Y)."), (2, 2));
    assert_eq!(invented("m(a,c) :- t(a). ?(Y) :- n(Y)."), (1, 2));
}

#[test]
fn a_rule_sees_its_constant_under_another_name() {
    assert_answers(&format!("{KEY} m(a,b). m(a,c). r(x,b). p(X) :- r(X,c). ?(X) :- p(X). ? :- b = c."), &["(x)", "()"]);
}

#[test]
fn a_key_whose_first_row_was_merged_away_still_meets_later_rows() {
    let text = "m(k,b). m(k,a). go(a). m(k,c) :- go(b). p(c). ?(X) :- p(X).";
    assert_answers(&format!("{KEY} {text}"), &["(a) (b) (c)"]);
}

#[test]
fn merges_follow_each_other_down_two_long_lists() {
    let lists = String::from_iter((0..3000).map(|at| format!("m(a{at},a{0}). m(b{at},b{0}). ", at + 1)));
    assert_answers(&format!("{KEY} {lists} m(s,a0). m(s,b0). end(a3000). ?(X) :- end(X)."), &["(a3000) (b3000)"]);
}

#[test]
fn an_equation_across_two_predicates_needs_both() {
    let text = "Y = Z :- l(K,Y), r(K,Z). l(k,a). l(k,b). l(j,c). l(j,d). r(k,e). p(a). p(c). ?(X) :- p(X).";
    assert_answers(text, &["(a) (b) (c) (e)"]);
}

#[test]
fn a_clash_names_its_key_and_its_values() {
    for (unique_names, values) in [(true, "m(a,b). m(a,c)."), (false, "m(a,1). m(a,b). m(a,2).")] {
        let outcome = run(Chase::new().with_unique_names(unique_names), &format!("p(X) :- q(X). {KEY} {values}"));
        let violation = outcome.violation().unwrap();
        let texts = violation.values.as_ref().unwrap().each_ref().map(Constant::text);
        assert_eq!((violation.statement, texts), (Some(1), if unique_names { ["b", "c"] } else { ["1", "2"] }));
    }
}

#[test]
fn unique_names_rule_out_a_case() {
    let text = "[Y = Z, p(X)] :- m(X,Y), m(X,Z). m(a,b). m(a,c). ?(X) :- p(X).";
    assert_eq!(rows(&run(Chase::new(), text)), [""]);
    assert_eq!(rows(&run(Chase::new().with_unique_names(true), text)), ["(a)"]);
}

#[test]
fn a_row_may_hold_by_a_different_merge_in_each_case() {
    assert_answers(
        "[X = a, X = b] :- t(X). t(c). p(a). p(b). q(a). [p] ?(X) :- p(X). [q] ?(X) :- q(X).",
        &["(a) (b) (c)", "(a)"],
    );
}

#[test]
fn a_key_applies_to_rows_that_only_one_case_has() {
    let text = "[m(X,b), p(b)] :- t(X). t(x). m(x,a). p(a). ?(X) :- p(X).";
    assert_answers(&format!("{KEY} {text}"), &["(a) (b)"]);
}

#[test]
fn many_individuals_each_meet_a_disjunction_and_a_merge() {
    let rules = "[(m(X,C), cat(C)), (m(X,C), dog(C))] :- owner(X). pet(X) :- cat(X). pet(X) :- dog(X).
                 ! :- cat(X), dog(X). [pets] ?(X) :- pet(X). [dogs] ?(X) :- dog(X). [cats] ?(X) :- cat(X).";
    let fact = |at: usize| {
        format!("owner(o{at}). m(o{at},a{at}). {}", if at < 100 { format!("! :- cat(a{at}). ") } else { String::new() })
    };
    let outcome = run(Chase::new(), &format!("{KEY} {rules} {}", String::from_iter((0..500).map(fact))));
    assert_eq!(outcome.status(), Status::Consistent);
    assert_eq!(Vec::from_iter(outcome.answers().map(|answers| answers.len())), [500, 100, 0]);
}

#[test]
fn each_case_may_invent_its_own_value() {
    let text = "[p(X), q(X)] :- t(X). r(X,Y), u(Y) :- p(X). r(X,Y) :- q(X). t(a). m(a,b).
                [any] ?(X) :- r(X,Y). [u] ?(X) :- r(X,Y), u(Y).";
    assert_answers(&format!("{KEY} {text}"), &["(a)", ""]);
}

#[test]
fn endless_chains_of_two_constants_do_not_meet() {
    let text = "up(X,Y), n(Y) :- n(X). up(X,Z) :- up(X,Y), up(Y,Z). n(a). n(b). ?(X,Y) :- up(X,Z), up(Y,Z).";
    assert_answers(text, &["(a, a) (b, b)"]);
}

#[test]
fn an_asymmetric_chain_closes_in_a_longer_cycle() {
    assert_answers("s(X,Y), n(Y) :- n(X). ! :- s(X,Y), s(Y,X). n(a). ? :- s(X,Y), s(Y,Z), s(Z,X).", &[""]);
}

#[test]
fn a_refutation_may_lie_deep_under_disjunctions() {
    let steps = String::from_iter((0..12).map(|at| format!("[(r(X,Y), p{0}(Y)), bad(X)] :- p{at}(X). ", at + 1)));
    assert_answers(&format!("{steps} r(X,Y), p0(Y) :- p12(X). bad(X) :- p12(X). p0(a). ? :- bad(X)."), &["()"]);
}

#[test]
fn the_users_functions_respect_equality() {
    let text = "cnf(a, axiom, p(f(g(a)))). cnf(b, axiom, ~p(f(g(b)))). cnf(c, axiom, X = b | ~t(X)).";
    let status = |more: &str| run(Chase::new().with_goal(Goal::Refute), &format!("{text} {more}")).status();
    assert_eq!([status(""), status("cnf(d, axiom, t(a)).")], [Status::Consistent, Status::Inconsistent]);
}

#[test]
fn a_domain_is_never_empty() {
    assert_eq!(run(Chase::new(), "cnf(a, axiom, p(X)). cnf(b, axiom, ~p(X)).").status(), Status::Inconsistent);
}

#[test]
fn only_the_query_without_a_finite_countermodel_stays_open() {
    let text = "up(X,Z) :- up(X,Y), up(Y,Z). up(X,Y), n(Y) :- n(X). n(a).
                [loop] ? :- up(X,X). [low] ?(X) :- up(X,Y). [back] ? :- up(X,a).";
    let outcome = try_run(Chase::new(), text, &Budget::unlimited().with_checks(2000)).unwrap();
    assert_eq!(
        (outcome.status(), rows(&outcome)),
        (Status::Stopped(Stop::Timeout), ["?", "(a)", ""].map(String::from).into())
    );
    assert_eq!((outcome.open_rows(), outcome.blamed()), (Some(&[1, 0, 0][..]), &[1][..]));
}

#[test]
fn a_short_proof_takes_little_work_after_a_deep_search() {
    let text = format!(
        "{KEY} [(m(W,X), p(W)), (X = a)] :- p(X). m(W,X), q(W) :- q(X). p(X) :- m(X,Y).
         q(a). m(a,a). q(b). ?(X) :- p(X)."
    );
    let work = |checks| Budget::unlimited().with_checks(checks);
    let (evaluation, _, mut trail) = try_run(Chase::new().with_proofs(true), &text, &work(8000)).unwrap().into_parts();
    assert_eq!(trail.prove_all(&evaluation, &work(2000)).map(|steps| steps.len()), Ok(1));
}

#[test]
fn a_stop_at_any_point_gives_only_certain_rows() {
    let text = format!("{KEY} [m(X,b), p(b)] :- t(X). t(x). m(x,a). p(a). m(X,Y), t(Y) :- p(X). ?(X) :- p(X).");
    let mut is_decided = false;
    for checks in 0..400 {
        let Ok(outcome) = try_run(Chase::new(), &text, &Budget::unlimited().with_checks(checks)) else { continue };
        is_decided = outcome.status() == Status::Consistent;
        assert!(["?", "(a) ?", "(a) (b) ?", "(a) (b)"].contains(&&*rows(&outcome)[0]), "{:?}", rows(&outcome));
    }
    assert!(is_decided);
}

#[test]
fn a_clause_with_too_many_terms_is_refused() {
    let text = format!("cnf(a, axiom, q). cnf(b, axiom, p({}X{})).", "f(".repeat(501), ")".repeat(501));
    let Err(Error::Refused(refusals)) = try_run(Chase::new(), &text, &Budget::unlimited()) else { panic!() };
    assert_eq!(refusals[0].reason(), "it has more than the limit of 500 function terms");
}
