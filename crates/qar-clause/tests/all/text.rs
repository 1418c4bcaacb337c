use qar_clause::term::{Constant, Symbol, TermBank};
use qar_clause::{Clause, Literal};

#[test]
fn a_clause_with_values_is_read_back_as_it_was() {
    let mut bank = TermBank::new();
    let p = bank.predicate("p", 1);
    let mut literals = Vec::new();
    for lexical in ["1", "a | b != 'c", "\"=\\"] {
        for datatype in ["integer", "http://www.w3.org/2001/XMLSchema#string", "@en", "x=\"|"] {
            let value = bank.constant(Constant::Literal { lexical, datatype });
            let unknown = bank.constant(Constant::Unknown(lexical));
            literals.push(Literal::positive(bank.app(p, &[value])));
            literals.push(Literal::negative(bank.app(Symbol::EQUALITY, &[value, unknown])));
        }
    }
    let clause = Clause::new(literals);
    let text = clause.display(&bank).to_string();
    assert!(text.starts_with(r#"p("1"^^integer) | "1"^^integer != ?'1' | p("1") |"#), "{text}");
    assert_eq!(Clause::parse(&mut bank, &text), Ok(clause));
}
