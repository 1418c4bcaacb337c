use std::io::{self, Read};

use qar_budget::Budget;
use qar_formats::limits::{ARITY, NESTING, STATEMENT_SIZE};
use qar_formats::{Document, ErrorKind::Limit, csv, dlgp};

use crate::recorder::{CHASEBENCH, DLGP, Reader, Recorder, TPTP, assert_refuses};

fn document(read: Reader, text: &str) -> Document {
    let mut document = Document::default();
    assert_eq!(read("in", text.as_bytes(), &mut document, &Budget::unlimited()), Ok(()));
    document
}

#[test]
fn nesting_needs_no_call_stack_and_has_a_limit() {
    for (open, close) in [("~", ""), ("(", ")"), ("![X]:", ""), ("f(", ")")] {
        let nested = |depth: usize| format!("fof(a, conjecture, {}p{}).", open.repeat(depth), close.repeat(depth));
        assert_eq!(document(TPTP, &nested(NESTING)).statements.len(), 1);
        assert_refuses(TPTP, &nested(NESTING + 1), Limit, "levels of nesting");
    }
}

#[test]
fn arity_has_a_limit() {
    let atom = |arity: usize| format!("p({})", vec!["a"; arity].join(","));
    for (read, start, end) in [(TPTP, "cnf(a, axiom, ", ")."), (DLGP, "", "."), (CHASEBENCH, "", ".")] {
        assert_eq!(document(read, &format!("{start}{}{end}", atom(ARITY))).facts[0].arguments.len(), ARITY);
        assert_refuses(read, &format!("{start}{}{end}", atom(ARITY + 1)), Limit, "arguments");
    }
}

#[test]
fn a_prefix_cannot_blow_up_the_input() {
    assert_refuses(DLGP, &format!("@prefix p: <{}>", "a".repeat(5000)), Limit, "`@prefix`");
}

#[test]
fn rules_have_a_size_limit_but_facts_do_not() {
    let atoms = vec!["p(a,b,c,d,e,f,g,h,i)"; STATEMENT_SIZE / 9].join(",");
    let facts = document(DLGP, &format!("{atoms}.")).facts;
    assert_eq!(facts.len(), STATEMENT_SIZE / 9);
    assert_refuses(DLGP, &format!("p(X), {atoms}."), Limit, "symbols in one statement");
    assert_refuses(DLGP, &format!("{atoms} :- q(X)."), Limit, "symbols in one statement");
    assert_refuses(DLGP, &format!("? :- {atoms}."), Limit, "symbols in one statement");
    assert_refuses(TPTP, &format!("cnf(a, axiom, {}).", atoms.replace("),", ")|")), Limit, "symbols in one statement");
}

#[test]
fn an_endless_line_statement_or_row_is_refused() {
    let budget = Budget::unlimited();
    let endless = |start: &'static str, byte| start.as_bytes().chain(io::repeat(byte));
    for input in [endless("p(", b'a'), endless("p(", b'\n')] {
        assert_eq!(dlgp::read("in", input, &mut Document::default(), &budget).unwrap_err().kind(), Limit);
    }
    for input in [endless("", b'a'), endless("a,b\n", b'a'), endless("a,b\n\"", b'\n')] {
        let read = csv::Reader::new("in", input, &csv::Options::default(), &budget)
            .and_then(|mut reader| (0..3).try_for_each(|_| reader.next_chunk().map(drop)));
        assert_eq!(read.unwrap_err().kind(), Limit);
    }
}

/// A comment of growing length moves the end of the first window over every line of a sample.
#[test]
fn a_statement_may_cross_the_end_of_a_window() {
    let samples = [
        (TPTP, include_str!("../samples/zoo.p")),
        (DLGP, include_str!("../samples/zoo.dlgp")),
        (CHASEBENCH, include_str!("../samples/zoo.txt")),
    ];
    for (read, sample) in samples {
        let sample = sample.replace(", ", ",\n").replace(" :- ", "\n:-\n").replace(") ", ")\n");
        let lines = |padding: usize| {
            let (mut recorder, text) = (Recorder::default(), format!("%{}\n{sample}", "x".repeat(padding)));
            read("in", text.as_bytes(), &mut recorder, &Budget::unlimited()).map(|()| recorder.lines).unwrap()
        };
        let expected = lines(0);
        (4090 - sample.len()..4096).step_by(3).for_each(|padding| assert_eq!(lines(padding), expected));
    }
}
