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

#[test]
fn reads_back_every_kind_of_constant() {
    let mut bank = TermBank::new();
    let datatypes = ["http://www.w3.org/2001/XMLSchema#string", "int", "@en-gb", "@EN", "@", "", "a'b"];
    for text in ["a", "", "1", "\"|'\\ é"] {
        let literals = datatypes.map(|datatype| Constant::Literal { lexical: text, datatype });
        for constant in [Constant::Name(text), Constant::Unknown(text)].into_iter().chain(literals) {
            let term = bank.constant(constant);
            let printed = bank.display_exact(term).to_string();
            assert_eq!(bank.parse_term(&printed, &mut VariableNames::new()), Ok(term), "{printed}");
        }
    }
}

#[test]
fn a_variable_without_a_name_takes_no_other_variables() {
    let (mut bank, mut names) = (TermBank::new(), VariableNames::new());
    let (f, named) = (bank.function("f", 2), names.var("X1"));
    let term = bank.app(f, &[named.into(), qar_term::Term::var(1)]);
    assert_eq!(bank.display_with(term, &names).to_string(), "f(X1,X1_1)");
}
