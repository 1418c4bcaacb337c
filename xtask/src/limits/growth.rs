//! Reading takes linear time and memory.

use super::{Bench, joined, megabytes, row};
use crate::Outcome;

/// Ten times the input may cost so many times as much, since it fits the caches worse. A quadratic pass costs 100.
const MOST_GROWTH: f64 = 20.0;

/// What the input is made of, its file, the usual number of those, and the input for a number.
type Case = (&'static str, &'static str, usize, fn(usize) -> String);

const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

const CASES: &[Case] = &[
    ("rows, CSV", "p.csv", 1_000_000, |count| joined(count, "\n", |n| format!("a{n},b{}", n / 7))),
    ("quoted rows, CSV", "p.csv", 500_000, |count| joined(count, "\r\n", |n| format!("\"a\n{n}\";\"\"\"{n}\""))),
    ("facts, DLGP", "in.dlgp", 300_000, |count| joined(count, "\n", |n| format!("p(a{n}, b{}).", n / 7))),
    ("one conjunction, DLGP", "in.dlgp", 300_000, |count| joined(count, ",\n", |n| format!("p(a{n}, b)")) + "."),
    ("predicates, DLGP", "in.dlgp", 50_000, |count| joined(count, " ", |n| format!("p{n}(a, X)."))),
    ("rules, DLGP", "in.dlgp", 50_000, |count| joined(count, "\n", |n| format!("r{n}(X, Y), b{n}(Y) :- a{n}(X)."))),
    ("rules, ChaseBench", "in.txt", 50_000, |count| joined(count, "\n", |n| format!("a{n}(?X) -> r{n}(?X,?Y) ."))),
    ("formulas, TPTP", "in.p", 50_000, |count| {
        joined(count, "\n", |n| format!("fof(f{n}, axiom, ![X]: (a{n}(X) => ?[Y]: (r(X,Y) & b{n}(Y))))."))
    }),
    ("one formula, TPTP", "in.p", 30_000, |count| {
        format!("fof(f, axiom, {}).", joined(count, " &\n", |n| format!("~p{n}(a)")))
    }),
    ("nesting, TPTP", "in.p", 12_000, |count| {
        format!("fof(f, axiom, {}p{}).", "(q & ".repeat(count), ")".repeat(count))
    }),
    ("triples, N-Triples", "in.nt", 200_000, |count| {
        joined(count, "\n", |n| format!("<http://e/a{n}> <http://e/p> <http://e/b{}> .", n / 7))
    }),
    ("triples, Turtle", "in.ttl", 200_000, |count| {
        "@prefix : <http://e/> .\n".to_owned() + &joined(count, "\n", |n| format!(":a{n} :p [ :v {n} ] ."))
    }),
    ("triples, RDF/XML", "in.rdf", 100_000, |count| {
        let body = joined(count, "\n", |n| format!("<e:C r:about=\"http://e/a{n}\"><e:v>{n}</e:v></e:C>"));
        format!("<r:RDF xmlns:r=\"{RDF}\" xmlns:e=\"http://e/\">\n{body}</r:RDF>")
    }),
    ("axioms, OWL functional", "in.ofn", 20_000, |count| {
        let body = joined(count, "\n", |n| format!("SubClassOf(:A{n} ObjectSomeValuesFrom(:r :B{n}))"));
        format!("Prefix(:=<http://e/>) Ontology({body})")
    }),
    ("axioms, OWL/XML", "in.owx", 20_000, |count| {
        let body =
            joined(count, "\n", |n| format!("<SubClassOf><Class IRI=\"A{n}\"/><Class IRI=\"B{n}\"/></SubClassOf>"));
        format!("<Ontology xmlns=\"http://www.w3.org/2002/07/owl#\">{body}</Ontology>")
    }),
];

pub fn run(bench: &Bench) -> Outcome<usize> {
    println!("{:24}{:>10}{:>8}{:>10}{:>11}{:>11}", "reading", "usual size", "CPU", "peak", "CPU, x10", "peak, x10");
    bench.write("q.dlgp", "[all] ? :- p(X, X), p(Y, X).")?;
    let mut broken = 0;
    for &(name, file, count, input) in CASES.iter().filter(|case| bench.wants(case.0)) {
        let (seconds, peak) = cost(bench, file, &input(count))?;
        let (more_seconds, more_peak) = cost(bench, file, &input(10 * count))?;
        let (time, memory) = (more_seconds / seconds, more_peak / peak);
        let cells = format!("{name:24}{count:>10}{seconds:>6.2} s{peak:>7.0} MB{time:>11.1}{memory:>11.1}");
        broken += row(&cells, time.max(memory) <= MOST_GROWTH);
    }
    Ok(broken)
}

/// The least CPU seconds of three runs that only read, and their peak in megabytes.
fn cost(bench: &Bench, file: &str, input: &str) -> Outcome<(f64, f64)> {
    bench.write(file, input)?;
    // Asking for a query that is not there ends a run once it has read all. A table is read only when it is needed.
    let (query, code) = if file.ends_with(".csv") { ("all", 0) } else { ("none", 2) };
    let mut least = (f64::MAX, f64::MAX);
    for _ in 0..3 {
        let (measured, message) = bench.qar(&format!("answer q.dlgp {file} --query {query} --threads 1"))?;
        if measured.code != Some(code) {
            return Err(format!("{file} was not read: {message}").into());
        }
        least = (least.0.min(measured.cpu.as_secs_f64()), least.1.min(megabytes(&measured)));
    }
    Ok(least)
}
