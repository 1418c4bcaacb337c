use proptest::prelude::*;
use qar_budget::Budget;
use qar_formats::{Document, ErrorKind, datatype, dlgp, saved, tptp};
use qar_program::{Argument, Atom, Constant, PredicateRole, Program, Rule};

use crate::decode::seeded;
use crate::recorder::{DLGP, TPTP};

const FORMAT_1: &str = include_str!("../samples/format-1.qar");

fn open(text: &str) -> Result<Program, qar_formats::ReadError> {
    saved::read("in.qar", text.as_bytes(), &Budget::unlimited())
}

fn text(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn format_1_always_opens() {
    let program = open(FORMAT_1).unwrap();
    let rules = "http://example.org/owns(New York,_:b).\npets(X0) :- cat(X0).\n\
        cat(X1) | d1() :- http://example.org/owns(X0,X1), dom(X0).\nany \"pet\"?() :- cat(_:b).\n \
        :- d1(), http://example.org/owns(X0,chat\n).\n";
    assert_eq!(program.to_string(), rules);
    assert_eq!(text(|out| saved::write(&program, out)), FORMAT_1);
    assert_eq!(open(&format!("\u{FEFF}{}", FORMAT_1.trim_end().replace('\n', "\r\n"))), Ok(program));
}

#[test]
fn any_cut_or_changed_byte_is_refused() {
    for at in 0..FORMAT_1.len() - 1 {
        let mut changed = FORMAT_1.as_bytes().to_vec();
        changed[at] ^= 1;
        for damaged in [&FORMAT_1[..at], str::from_utf8(&changed).unwrap()] {
            assert_eq!(open(damaged).map_err(|error| error.kind()), Err(ErrorKind::Malformed), "{damaged}");
        }
    }
    assert!(open(&format!("{FORMAT_1}rule \"x\" p2() :- .\n")).is_err());
}

#[test]
fn writes_definers_unknown_values_and_the_domain() {
    let program = open(FORMAT_1).unwrap();
    let dlgp = r#"@top qar_dom
qar_dom(<New\u0020York>).
qar_dom("chat\u000A"@fr).
qar_unknown2(X).
[tom] <http://example.org/owns>(<New\u0020York>,U2) :- qar_unknown2(U2).
[pets] qar_ans4(X0) :- cat(X0).
[either] [cat(X1), qar_def2()] :- <http://example.org/owns>(X0,X1), qar_dom(X0).
[any] qar_ans5() :- cat(U2), qar_unknown2(U2).
[never] ! :- qar_def2(), <http://example.org/owns>(X0,"chat\u000A"@fr).
[pets] ?(X) :- qar_ans4(X).
[any "pet"?] ?() :- qar_ans5().
"#;
    assert_eq!(text(|out| dlgp::write(&program, out)), dlgp);
    let tptp = text(|out| tptp::write(&program, out));
    assert!(tptp.contains("fof(qar_unknown2, axiom, ?[X]: qar_unknown2(X)).\n"), "{tptp}");
    assert!(tptp.contains("cnf(any_4, axiom, ~cat(U2) | ~qar_unknown2(U2) | qar_ans5).\n"), "{tptp}");
}

fn names() -> impl Strategy<Value = String> {
    prop_oneof![
        r#"[a-bA1_ <>\[\]()%,.:'"\\u@=\n\r\x00é\u{a0}\u{feff}-]{0,6}"#,
        "true|not|qar_*ans1|-?[0-9]{1,2}|@[a-z]{2}"
    ]
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn any_name_comes_back(predicate in names(), name in names(), lexical in names(), query in names(),
        datatype in prop_oneof![names(), Just(datatype::STRING.into()), Just(datatype::INTEGER.into())])
    {
        let mut program = Program::new();
        let fact = program.add_predicate(&predicate, 2, PredicateRole::Input);
        program.add_query(&query, vec![name.clone(), lexical.clone()]);
        let constants = [Constant::Name(name), Constant::Literal { lexical, datatype }];
        let arguments = constants.clone().map(|constant| Argument::Constant(program.add_constant(constant)));
        program.add_rule(Rule::new(vec![Atom::new(fact, arguments)], Vec::new(), &*query)).unwrap();
        prop_assert_eq!(open(&text(|out| saved::write(&program, out))), Ok(program.clone()));
        for (read, text) in [(DLGP, text(|out| dlgp::write(&program, out))), (TPTP, text(|out| tptp::write(&program, out)))] {
            let mut document = Document::default();
            prop_assert_eq!(read("in", text.as_bytes(), &mut document, &Budget::unlimited()), Ok(()));
            prop_assert_eq!((&document.facts[0].predicate, &*document.facts[0].arguments), (&predicate, &constants[..]));
            prop_assert_eq!(document.statements[0].label(), &query);
            prop_assert!(document.bank.symbols().skip(1).all(|symbol| document.bank.name(symbol) != predicate));
        }
    }
}
