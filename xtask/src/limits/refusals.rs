//! Input past a limit is refused within a second and 200 MB.

use std::io::Write;

use flate2::{Compression, write::GzEncoder};
use qar_formats::limits::{ARITY, LINE_BYTES, NESTING, STATEMENT_SIZE};

use super::{Bench, joined, megabytes, row};
use crate::Outcome;

/// What is wrong, the command with the input as its last word, a word of the message, and the input.
/// A `-` in the command stands for that last word.
type Case = (&'static str, &'static str, &'static str, fn() -> Vec<u8>);

const XML: &str = r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="http://e/">"#;

const CASES: &[Case] = &[
    ("nesting, TPTP", "solve in.p", "nesting", || format!("fof(a,axiom,{}p).", "~(".repeat(4 * NESTING)).into()),
    ("nesting, terms", "solve in.p", "nesting", || format!("cnf(a,axiom,p({}", "f(".repeat(4 * NESTING)).into()),
    ("nesting, OWL", "solve in.ofn", "limit", || {
        format!("Ontology(SubClassOf(<a> {}", "ObjectComplementOf(".repeat(NESTING)).into()
    }),
    ("nesting, Turtle", "solve in.ttl", "limit", || format!("<a> <p> {}", "[ <p> ".repeat(NESTING)).into()),
    ("arity, DLGP", "solve in.dlgp", "arguments", || format!("p({}a).", "a,".repeat(1000 * ARITY)).into()),
    ("arity, CSV", "answer q.dlgp p.csv", "cells", || "a,".repeat(1000 * ARITY).into()),
    ("size, DLGP head", "solve in.dlgp", "limit", || (atoms(STATEMENT_SIZE) + " :- q(X).").into()),
    ("size, ground head", "solve in.dlgp", "limit", || {
        (joined(STATEMENT_SIZE, ",", |n| format!("p(a{n})")) + " :- q(X).").into()
    }),
    ("size, TPTP clause", "solve in.p", "limit", || {
        format!("cnf(a,axiom,{}).", atoms(STATEMENT_SIZE).replace(',', "|")).into()
    }),
    ("size, query", "answer in.dlgp", "limit", || chain(50_000)),
    ("size, longest query", "answer in.dlgp", "limit", || chain(STATEMENT_SIZE / 3 - 1)),
    ("line, DLGP", "solve in.dlgp", "limit", endless),
    ("line, CSV", "answer q.dlgp p.csv", "limit", endless),
    ("line, N-Triples", "solve in.nt", "limit", || [&b"<"[..], &endless()].concat()),
    ("line, rewriting", "eval in.qar", "limit", || [&b"qar rewriting 1\n"[..], &endless()].concat()),
    ("line, proof", "verify - q.dlgp in.proof", "limit", || [&b"qar-proof 1\n"[..], &endless()].concat()),
    ("open quote, CSV", "answer q.dlgp p.csv", "limit", || format!("\"{}", "a\n".repeat(4 * LINE_BYTES)).into()),
    ("cyclic include", "solve in.p", "cycle", || "include('in.p').".into()),
    ("cyclic RDF list", "solve in.ttl", "cycl", || {
        "@prefix r: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
         <a> <http://www.w3.org/2002/07/owl#unionOf> _:l . _:l r:first <b> ; r:rest _:l ."
            .into()
    }),
    ("XML entities", "solve in.owl", "entit", || {
        let entities = joined(12, "", |n| format!("<!ENTITY e{} \"{}\">", n + 1, format!("&e{n};").repeat(10)));
        let body = r#"<rdf:Description rdf:about="http://e/a"><e:p>&e12;</e:p></rdf:Description></rdf:RDF>"#;
        format!("<?xml version=\"1.0\"?><!DOCTYPE r [<!ENTITY e0 \"ha\">{entities}]>{XML}{body}").into()
    }),
    ("gzip, facts", "answer q.dlgp p.csv.gz", "unpacks", || bomb("a\n")),
    ("gzip, rules", "solve in.dlgp.gz", "unpacks", || bomb("p(X):-q(X).\n")),
    ("gzip, formulas", "solve in.p.gz", "unpacks", || bomb("cnf(a,axiom,p|q).\n")),
];

pub fn run(bench: &Bench) -> Outcome<usize> {
    println!("{:24}{:>8}{:>10}{:>6}", "past a limit", "time", "peak", "exit");
    bench.write("q.dlgp", "?(X) :- p(X).")?;
    let mut broken = 0;
    for (name, words, expected, input) in CASES.iter().filter(|case| bench.wants(case.0)) {
        let (command, file) = words.rsplit_once(' ').unwrap_or_default();
        bench.write(file, input())?;
        let words = if command.contains(" - ") { command.replace('-', file) } else { (*words).to_owned() };
        let (measured, message) = bench.qar(&words)?;
        let (seconds, peak, code) = (measured.wall.as_secs_f64(), megabytes(&measured), measured.code.unwrap_or(-1));
        let is_refused = matches!(code, 1 | 3 | 4) && message.contains(expected);
        let holds = is_refused && seconds <= 1.0 && peak <= 200.0;
        broken += row(&format!("{name:24}{seconds:>6.2} s{peak:>7.0} MB{code:>6}"), holds);
        if !is_refused {
            println!("    {:.200}", message.lines().last().unwrap_or("no message"));
        }
    }
    Ok(broken)
}

fn atoms(count: usize) -> String {
    joined(count, ",", |n| format!("p{n}(X)"))
}

fn chain(length: usize) -> Vec<u8> {
    format!("? :- {}.", joined(length, ",", |n| format!("r(X{n},X{})", n + 1))).into()
}

/// A word that is larger than the memory that a refusal may take.
fn endless() -> Vec<u8> {
    vec![b'a'; 8 * LINE_BYTES]
}

/// About 4 GB of one line, as many gzip members.
fn bomb(line: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    let written = encoder.write_all(line.repeat((16 << 20) / line.len()).as_bytes());
    written.and_then(|()| encoder.finish()).unwrap_or_default().repeat(256)
}
