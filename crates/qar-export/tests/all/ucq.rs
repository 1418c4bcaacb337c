use qar_budget::Budget;
use qar_export::{ExportError, ExportOptions, Target, export};
use qar_program::{Argument, Atom, PredicateRole, Rule};

use crate::support::{export_with, exported, program, statements, storing};

fn assert_union(rules: &str, expected: &[&str]) {
    assert_eq!(statements(&exported(rules, Target::Ucq).0), expected);
}

fn refusal(rules: &str) -> ExportError {
    export_with(rules, Target::Ucq, &ExportOptions::default()).unwrap_err()
}

#[test]
fn unfolds_definers_away_and_keeps_the_users_predicates() {
    assert_union("?q(X) :- _d(X). _d(X) :- a(X). a(X) :- r(X,Y).", &["[q] ?(X) :- a(X).", "[q] ?(X) :- r(X,Y0)."]);
}

#[test]
fn drops_subsumed_queries_and_needless_atoms() {
    assert_union("?q(X) :- a(X), r(X,Y). a(X) :- r(X,Y). a(X) :- b(X).", &["[q] ?(X) :- r(X,Y0)."]);
}

#[test]
fn a_cycle_of_inverses_is_finite() {
    let rules = "?q(X,Y) :- r(X,Y). r(X,Y) :- s(Y,X). s(X,Y) :- r(Y,X).";
    assert_union(rules, &["[q] ?(X,Y) :- r(X,Y).", "[q] ?(X,Y) :- s(Y,X)."]);
}

#[test]
fn unfolds_atoms_that_must_merge() {
    let rules = "?q() :- r(X,Y), r(Y,X). r(X,X) :- a(X).";
    assert_union(rules, &["[q] ?() :- r(Y0,Y1), r(Y1,Y0).", "[q] ?() :- a(Y0)."]);
}

#[test]
fn a_recursion_that_adds_nothing_is_finite() {
    assert_union("?q(X) :- r(X,Y). r(X,Z) :- r(X,Y), r(Y,Z).", &["[q] ?(X) :- r(X,Y0)."]);
    let rules = "?q(X,Y) :- buys(X,Y). buys(X,Y) :- trendy(X), buys(Z,Y).";
    assert_union(rules, &["[q] ?(X,Y) :- buys(X,Y).", "[q] ?(X,Y) :- trendy(X), buys(Y0,Y)."]);
}

#[test]
fn proves_that_a_recursion_is_endless_and_names_it() {
    for rules in [
        "?q(X) :- a(X). a(Y) :- a(X), r(X,Y).",
        "?q(X,Y) :- r(X,Y). r(X,Z) :- r(X,Y), r(Y,Z).",
        "?q() :- a(X), goal(X). a(Y) :- _d(X), r(X,Y). _d(X) :- a(X).",
        "?q(X,Y) :- s(X,Y). s(X,Y) :- s(Y,Z), r(Z,X).",
    ] {
        assert!(matches!(refusal(rules), ExportError::Unbounded { rule, .. } if rule == "rule 2"), "{rules}");
    }
}

#[test]
fn ignores_constraints_unless_they_settle_a_disjunction() {
    assert_union("?q(X) :- a(X). :- a(X), b(X). b(X) | c(X) :- d(X). :- c(X).", &["[q] ?(X) :- a(X)."]);
    let settled = refusal("?q(X) :- a(X). a(X) | b(X) :- c(X). :- b(X).");
    assert!(matches!(settled, ExportError::Disjunction { rule, .. } if rule == "rule 2"));
}

#[test]
fn facts_stay_facts_and_unknown_values_only_join() {
    assert_union("?q(X) :- a(X). a('c).", &["a(\"c\").", "[q] ?(X) :- a(X)."]);
    assert_union("?q(X) :- r(X,Y), a(Y). r(c,_u). r(_u,_u). a(_u).", &["[q] ?(X) :- r(X,Y0), a(Y0).", "[q] ?(c) :- ."]);
}

#[test]
fn the_domain_is_every_column_that_is_stored() {
    let (text, _) = export_with("?q(X) :- dom(X), a(c).", Target::Ucq, &storing(&[("a", 1)])).unwrap();
    assert_eq!(statements(&text), ["[q] ?(X) :- a(c), a(X)."]);
}

#[test]
fn for_any_data_the_domain_stays_where_nothing_else_binds_an_answer() {
    assert_union("?q(X) :- t(X), a(X). ?p() :- t(X). t(X) :- dom(X).", &["[q] ?(X) :- a(X).", "[p] ?() :- ."]);
    let expected = ["@top qar_dom", "qar_dom(c).", "[q] ?(X) :- a(c), qar_dom(X)."];
    assert_union("?q(X) :- t(X), a(c). t(X) :- dom(X). t(X) :- r(X,Y).", &expected);
}

#[test]
fn a_recursion_that_no_data_can_add_to_is_finite() {
    let laws = "_same(a,b). _same(Y,X) :- _same(X,Y). _same(X,Z) :- _same(X,Y), _same(Y,Z).";
    let rules = format!("?q(X) :- p(X). p(Y) :- p(X), _same(X,Y). {laws}");
    assert_union(&rules, &["[q] ?(X) :- p(X).", "[q] ?(b) :- p(a).", "[q] ?(a) :- p(b)."]);
}

#[test]
fn leaves_out_predicates_without_facts() {
    let (text, _) =
        export_with("?q(X) :- a(X). a(X) :- b(X). a(X) :- c(X).", Target::Ucq, &storing(&[("b", 1)])).unwrap();
    assert_eq!(statements(&text), ["[q] ?(X) :- b(X)."]);
}

/// It would not end if each query made a pass over all rules.
#[test]
fn many_queries_beside_a_recursion() {
    let mut program = program("?q(X) :- r(X,Y). r(X,Z) :- r(X,Y), r(Y,Z).");
    let p = program.add_predicate("p", 1, PredicateRole::Input);
    for number in 0..100_000 {
        let query = program.add_query(format!("q{number}"), vec!["X".to_owned()]);
        let [head, body] = [query, p].map(|predicate| vec![Atom::new(predicate, [Argument::Variable(0)])]);
        program.add_rule(Rule::new(head, body, "")).unwrap();
    }
    let mut text = Vec::new();
    export(&program, Target::Ucq, &ExportOptions::default(), &Budget::unlimited(), &mut text).unwrap();
    assert_eq!(statements(str::from_utf8(&text).unwrap()).len(), 100_001);
}
