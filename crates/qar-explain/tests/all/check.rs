use qar_core::Budget;
use qar_explain::{Report, nearest};
use qar_formula::Fragment;

use crate::Input;

fn check(text: &str) -> Report {
    let mut input = Input::new(text);
    qar_explain::check(&mut input.bank, &[input.axioms, input.queries].concat(), &[], &Budget::unlimited()).unwrap()
}

/// The reason that is given for the first statement.
#[track_caller]
fn assert_accepted(text: &str, fragment: Fragment, reason: &str) {
    let diagnosis = &check(text).diagnoses[0];
    assert_eq!((diagnosis.accepted, diagnosis.fragment, diagnosis.reason.as_str()), (true, fragment, reason));
}

#[test]
fn names_the_guards() {
    assert_accepted("p(Y) :- p(X), r(X, Y).", Fragment::Guarded, "guarded by r(X, Y)");
    let triangle = "p(X) :- r(X, Y), q(Y), r(Y, Z), r(Z, X).";
    assert_accepted(triangle, Fragment::LooselyGuarded, "loosely guarded by r(X, Y), r(Y, Z), r(Z, X)");
}

#[test]
fn an_existential_quantifier_needs_no_guard() {
    assert_accepted("r(X, Y), r(Y, Z) :- p(X).", Fragment::FirstOrder, "guarded by p(X)");
}

#[test]
fn says_why_a_statement_outside_lgf_is_accepted() {
    for (text, reason) in [
        ("fof(a, axiom, ![X]: (p(X) | q(X))).", "no atom guards X: a single variable may range over everything"),
        ("r(X, Z) :- r(X, Y), r(Y, Z).", "no atom joins X and Z: it need only be applied to constants"),
        ("X = c :- p(X).", "it has an equation: it compares with constants only"),
        ("cnf(a, axiom, ~p(X) | p(f(X))).", "it has a function: its clauses are guarded"),
    ] {
        assert_accepted(text, Fragment::FirstOrder, &format!("accepted although {reason}"));
    }
}

#[test]
fn refuses_with_the_variables_and_a_hint() {
    let report = check("r(X, Z) :- r(X, Y), r(Y, Z). r(Y, Z) :- r(X, Y). Y = Z :- m(X, Y), m(X, Z).");
    let [chain, key] = Vec::from_iter(report.outside())[..] else { panic!("{report}") };
    assert_eq!(chain.unjoined, Some(["X".into(), "Z".into()]));
    assert!(chain.hint.as_ref().unwrap().starts_with("add an atom"));
    assert!(key.hint.as_ref().unwrap().starts_with("compare with a constant"));
    assert!(report.to_string().ends_with("1 accepted, 2 outside\n"));
}

#[test]
fn the_two_queries_of_the_papers_figure() {
    let report = check(
        "[a] ? :- a(X1,X2), b(X2,X3), c(X3,X4,X5), d(X5,X6), e(X3,X4).
         [c] ? :- a(X1,X2,X3), b(X3,X4,X5), c(X5,X6,X7), d(X1,X7,X8), e(X3,X4,X9).",
    );
    assert_eq!(report.diagnoses[0].reason, "acyclic query; chained: X2, X3, X5; isolated: X1, X4, X6");
    assert_eq!(report.diagnoses[1].reason, "cyclic query; chained: X1, X3, X4, X5, X7; isolated: X2, X6, X8, X9");
    let pieces = &report.diagnoses[1].shape.as_ref().unwrap().pieces;
    let shared = Vec::from_iter(pieces.iter().map(|piece| piece.shared.join(" ")));
    assert_eq!(shared, ["X1 X3", "X5 X7", "X1 X7", "X3 X4", "X3 X5"]);
}

#[test]
fn the_nearest_name_is_near() {
    let names = ["Professor", "Student", "students", "Ärztin"];
    for (typed, meant) in
        [("student", Some("Student")), ("Proffesor", Some("Professor")), ("ärztin", Some("Ärztin")), ("Course", None)]
    {
        assert_eq!(nearest(typed, names), meant);
    }
}
