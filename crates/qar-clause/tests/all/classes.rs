use qar_clause::{Class, Clause};
use qar_term::TermBank;

fn class(text: &str) -> Option<Class> {
    let mut bank = TermBank::new();
    Clause::parse(&mut bank, text).unwrap().class(&bank)
}

#[test]
fn the_papers_examples() {
    assert_eq!(class("~a(X,Y) | ~b(X)"), Some(Class::Guarded));
    assert_eq!(class("~a(X,Y) | b(f(X,Y))"), Some(Class::Guarded));
    assert_eq!(class("~a(X,Y) | ~b(Y,Z)"), Some(Class::Query));
    assert_eq!(class("~a1(X,Y) | ~a2(Y,Z) | ~a3(Z,X) | b(X,Y,b)"), Some(Class::LooselyGuarded));
    assert_eq!(class("g1(f(a))"), Some(Class::Ground));
}

#[test]
fn what_is_in_no_class() {
    for text in ["p(X)", "~r(X,Y) | ~r(Y,Z) | r(X,Z)", "~r(X,Y) | p(f(X))", "~p(X) | p(f(f(X)))", "~p(f(X)) | q(X)"] {
        assert_eq!(class(text), None, "{text}");
    }
}

#[test]
fn a_clause_prints_as_it_is_parsed() {
    let mut bank = TermBank::new();
    for text in ["$false", "~p(X0,'a|b=c') | X0 = a | f(X1) != X0"] {
        assert_eq!(Clause::parse(&mut bank, text).unwrap().display(&bank).to_string(), text);
    }
}
