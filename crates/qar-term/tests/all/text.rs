use qar_term::{Constant, TermBank, VariableNames};

#[test]
fn prints_what_it_parses() {
    let mut bank = TermBank::new();
    for text in ["a", "X0", "f(X0,g(X1,X0),b)", r"'New York'('it\'s','a\\b','')"] {
        let term = bank.parse_term(text, &mut VariableNames::new()).unwrap();
        assert_eq!(bank.display(term).to_string(), text);
    }
}

#[test]
fn says_where_text_is_no_term() {
    for (text, offset) in [("", 0), ("f(", 2), ("f(a b)", 4), ("f(a))", 4), ("f(a,)", 4), ("g('é", 2), ("X(a)", 1)] {
        let error = TermBank::new().parse_term(text, &mut VariableNames::new()).unwrap_err();
        assert_eq!(error.offset(), offset, "{text}");
    }
    assert!(TermBank::new().parse_atom("X", &mut VariableNames::new()).is_err());
}

#[test]
fn keeps_the_kinds_of_one_spelling_apart() {
    let mut bank = TermBank::new();
    let kinds = [Constant::Name("a"), Constant::Unknown("a"), Constant::Literal { lexical: "a", datatype: "@en" }];
    for kind in kinds {
        let term = bank.constant(kind);
        assert_eq!(bank.as_constant(bank.head(term).unwrap()), Some(kind));
    }
    assert_ne!(bank.function("a", 0), bank.predicate("a", 0));
}

#[test]
fn a_fresh_symbol_is_never_the_users() {
    let mut bank = TermBank::new();
    bank.predicate("d1", 1);
    let fresh = bank.fresh_predicate("d", 1);
    assert_eq!(bank.name(fresh), "d2");
    assert_ne!(bank.predicate("d2", 1), fresh);
}
