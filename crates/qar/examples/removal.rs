//! Measures what it costs to remove a random hundredth of a session's facts, beside a fresh run on the others.
//!
//! `cargo run --release -p qar --example removal`

use std::error::Error;
use std::time::Instant;

use qar::{Constant, Facts, Input, Loader, Options, Results};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// After LUBM: hierarchies of classes and properties, domains, a transitive property and eight of its queries.
const UNIVERSITY: &str = "
    student(X) :- undergraduate(X). student(X) :- graduate(X). student(X), course(C) :- takes(X, C).
    faculty(X), course(C) :- teaches(X, C). faculty(X) :- professor(X). professor(Y) :- advisor(X, Y).
    employee(X) :- faculty(X). person(X) :- employee(X). person(X) :- student(X). person(X) :- member(X, D).
    person(X) :- degree(X, U). person(X) :- author(P, X). member(X, D) :- works(X, D).
    organisation(D) :- member(X, D). part(X, Z) :- part(X, Y), part(Y, Z).
    ?(X, U, D) :- graduate(X), member(X, D), part(D, U), degree(X, U).
    ?(P, X) :- author(P, X), professor(X). ?(X) :- person(X). ?(X) :- student(X).
    ?(X, C) :- student(X), takes(X, C), teaches(Y, C), professor(Y).
    ?(X, D, U) :- student(X), member(X, D), part(D, U), organisation(D).
    ?(X, Y, C) :- student(X), faculty(Y), course(C), advisor(X, Y), teaches(Y, C), takes(X, C).
    ?(G, U) :- group(G), part(G, U).";
const THINGS: &str = "SELECT ?x { ?x a <http://www.w3.org/2002/07/owl#Thing> }";
const REACH: &str = "reached(X) :- start(X). reached(Y) :- reached(X), edge(X, Y). ?(X) :- reached(X).";
const CLOSURE: &str = "path(X, Y) :- edge(X, Y). path(X, Z) :- path(X, Y), edge(Y, Z). ?(X, Y) :- path(X, Y).";

fn main() -> Result<()> {
    println!("workload        facts  answers  lost  fresh s  session s  removal s  of fresh  of session");
    measure("university", &[("in.dlgp", UNIVERSITY)], university())?;
    measure("with things", &[("in.dlgp", UNIVERSITY), ("things.rq", THINGS)], university())?;
    let mut graph = Data::default();
    (0..1_000_000).for_each(|edge| graph.add("edge", &[2 * edge, 2 * edge + 1].map(|it| ("node", mix(it) % 250_000))));
    (0..10).for_each(|node| graph.add("start", &[("node", node)]));
    measure("reachability", &[("in.dlgp", REACH)], graph)?;
    let mut forest = Data::default();
    (1000..300_000).for_each(|node| forest.add("edge", &[("node", node), ("node", node / 4)]));
    measure("ancestors", &[("in.dlgp", CLOSURE)], forest)
}

fn university() -> Data {
    let mut data = Data::default();
    for number in 0..450 {
        let department = ("department", number);
        let teacher = |seed: u64| ("teacher", number * 30 + seed % 30);
        let course = |seed: u64| ("course", number * 60 + seed % 60);
        data.add("part", &[department, ("university", number / 15)]);
        for group in (0..15).map(|group| ("group", number * 15 + group)) {
            data.add("group", &[group]);
            data.add("part", &[group, department]);
        }
        for seed in 0..30 {
            data.add(if seed < 24 { "professor" } else { "faculty" }, &[teacher(seed)]);
            data.add("works", &[teacher(seed), department]);
            [seed, seed + 30].into_iter().for_each(|taught| data.add("teaches", &[teacher(seed), course(taught)]));
            (0..10).for_each(|paper| data.add("author", &[("paper", number * 300 + seed * 10 + paper), teacher(seed)]));
        }
        for seed in number * 400..(number + 1) * 400 {
            let student = ("student", seed);
            data.add(if seed % 4 == 0 { "graduate" } else { "undergraduate" }, &[student]);
            data.add("member", &[student, department]);
            (0..3).for_each(|taken| data.add("takes", &[student, course(mix(seed * 3 + taken))]));
            if seed % 4 == 0 {
                data.add("advisor", &[student, teacher(mix(!seed) % 24)]);
                data.add("degree", &[student, ("university", mix(seed) % 30)]);
            }
        }
    }
    data
}

/// All the facts, a random hundredth of them, and the others.
#[derive(Default)]
struct Data {
    all: Facts,
    gone: Facts,
    rest: Facts,
}

impl Data {
    fn add(&mut self, predicate: &str, row: &[(&str, u64)]) {
        let names = Vec::from_iter(row.iter().map(|(kind, number)| format!("http://example.org/{kind}{number}")));
        // The choice goes by the fact, so that its copies go together.
        let seed = row.iter().fold(predicate.bytes().map(u64::from).sum(), |seed, cell| mix(seed) ^ cell.1);
        let part = if mix(seed).is_multiple_of(100) { &mut self.gone } else { &mut self.rest };
        for facts in [&mut self.all, part] {
            facts.insert(predicate, names.iter().map(|name| Constant::Name(name.as_str()))).expect("there is room");
        }
    }
}

/// Prints the best of nine times. The facts are in memory before the clock starts.
fn measure(name: &str, files: &[(&str, &str)], data: Data) -> Result<()> {
    let options = Options::new();
    let loader = files.iter().fold(Loader::new(), |loader, &(name, text)| loader.input(Input::memory(name, text)));
    let reasoner = loader.load(&options)?.compile(&options)?;
    let ([mut anew, mut opening, mut removal], mut counts) = ([f64::INFINITY; 3], (0, 0));
    for _ in 0..9 {
        let (rest, all) = (data.rest.clone(), data.all.clone());
        let fresh = timed(&mut anew, || reasoner.evaluate(rest, &options))?;
        let mut session = timed(&mut opening, || reasoner.session(all, &options))?;
        counts = (count(session.results()), count(&fresh));
        timed(&mut removal, || session.remove_facts(&data.gone, &options).map(drop))?;
        assert!(cells(session.results()).eq(cells(&fresh)));
    }
    let (facts, answers, lost) = (data.all.len(), counts.0, 100.0 * (1.0 - counts.1 as f64 / counts.0 as f64));
    print!("{name:12}{facts:9}{answers:9}{lost:5.1}%{anew:9.3}{opening:11.3}{removal:11.4}");
    println!("{:10.2}{:12.2}", removal / anew, removal / opening);
    Ok(())
}

fn timed<T>(best: &mut f64, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    *best = best.min(start.elapsed().as_secs_f64());
    result
}

fn count(results: &Results) -> usize {
    results.queries().map(|answers| answers.rows().len()).sum()
}

fn cells(results: &Results) -> impl Iterator<Item = Constant<&str>> {
    results.queries().flat_map(|answers| answers.rows()).flat_map(|row| row.iter())
}

fn mix(seed: u64) -> u64 {
    let state = (0..3).fold(seed, |state, _| (state ^ state >> 31).wrapping_add(1).wrapping_mul(0xbf58_476d_1ce4_e5b9));
    state ^ state >> 31
}
