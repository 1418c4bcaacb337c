use qar_clause::{Clause, Literal, Subsumer};
use qar_term::TermBank;

fn with<T>(general: &str, specific: &str, search: fn(&mut Subsumer, &TermBank, &[Literal], &[Literal]) -> T) -> T {
    let mut bank = TermBank::new();
    let [general, specific] = [general, specific].map(|text| Clause::parse(&mut bank, text).unwrap());
    search(&mut Subsumer::new(), &bank, general.literals(), specific.literals())
}

#[test]
fn backtracks_to_find_one_substitution() {
    assert!(with("~r(X,Y) | p(Y)", "~r(a,b) | ~r(b,c) | p(c)", Subsumer::subsumes));
    assert!(!with("~r(X,Y) | p(Y)", "~r(a,b) | ~r(b,c) | p(a)", Subsumer::subsumes));
}

#[test]
fn two_literals_do_not_map_onto_one() {
    assert!(!with("~t(X,Y) | ~t(Y,X) | u(Y,X,X)", "~t(X,X) | u(X,X,X) | p(X)", Subsumer::subsumes));
}

#[test]
fn cuts_exactly_one_literal() {
    assert_eq!(with("~a(X) | b(X)", "c(Y) | ~b(Y) | ~a(Y)", Subsumer::cuts), Some(1));
    assert_eq!(with("~a(X) | b(X)", "a(Y) | ~b(Y)", Subsumer::cuts), None);
    assert_eq!(with("~a(X) | b(X)", "~a(Y) | b(Y)", Subsumer::cuts), None);
}

#[test]
fn a_clause_past_the_effort_still_subsumes_itself() {
    let path = Vec::from_iter((0..2000).map(|index| format!("~r(X{index},X{})", index + 1))).join(" | ");
    assert!(with(&path, &path, Subsumer::subsumes));
}
