//! Adding clauses to a prover singly, beside adding them at once: `cargo bench -p qar-benches --bench adding`.
//!
//! It fails if a family costs more than [`LIMIT`] times as much singly.

mod timing;

use std::process::ExitCode;
use std::time::{Duration, Instant};

use qar_core::{Budget, Clause, Outcome, Prover, TermBank};

const CLAUSES: usize = 2000;
const LIMIT: f64 = 3.0;

/// A name, the clauses that come first, and the clause with each number.
type Family = (&'static str, &'static [&'static str], fn(usize) -> String);

const FAMILIES: [Family; 8] = [
    ("facts", &["~r(X,Y) | ~r(Y,X)"], |i| format!("r(a{i},a{})", i + 1)),
    ("guarded rules", &["p0(a)"], |i| format!("~p{i}(X) | p{}(X)", i + 1)),
    ("existential rules", &["p0(a)"], |i| format!("~p{i}(X) | p{}(f{i}(X))", i + 1)),
    ("query clauses", &[], |i| format!("~r{i}(X,Y) | ~s{i}(Y,Z) | ~t{i}(Z,W)")),
    ("transitivity rules", &["~p(X) | q(f(X))"], |i| format!("~r{i}(X,Y) | ~r{i}(Y,Z) | r{i}(X,Z)")),
    ("ground terms", &["~p(X) | q(f(X))"], |i| format!("q(f(a{i}))")),
    ("clauses without a guard", &[], |i| format!("p{i}(X) | q{i}(X)")),
    ("rules beside an equation", &["a = b"], |i| format!("~p{i}(X) | p{}(X)", i + 1)),
];

/// Adds the clauses in batches. If it then `saturates`, work that an addition puts off is counted too.
fn time(bank: &TermBank, clauses: &[Clause], batch: usize, saturates: bool) -> Duration {
    let (mut bank, mut prover, budget) = (bank.clone(), Prover::new(), Budget::unlimited());
    let start = Instant::now();
    for batch in clauses.chunks(batch) {
        prover.add_clauses(&mut bank, batch.iter().cloned(), &budget).expect("in the class");
    }
    assert!(!saturates || prover.run(&mut bank, &budget) == Outcome::Saturated);
    start.elapsed()
}

fn main() -> ExitCode {
    println!("| {CLAUSES} clauses | at once | singly | ratio | ratio with the saturation |\n|---|--:|--:|--:|--:|");
    let mut worst: f64 = 0.0;
    for (name, first, numbered) in FAMILIES {
        let mut bank = TermBank::new();
        let texts = first.iter().map(ToString::to_string).chain((0..CLAUSES).map(numbered));
        let clauses: Vec<Clause> = texts.map(|text| Clause::parse(&mut bank, &text).expect("a clause")).collect();
        let [at_once, singly, whole_at_once, whole_singly] = timing::best([
            &mut || time(&bank, &clauses, clauses.len(), false),
            &mut || time(&bank, &clauses, 1, false),
            &mut || time(&bank, &clauses, clauses.len(), true),
            &mut || time(&bank, &clauses, 1, true),
        ]);
        let (ratio, whole) = (singly.div_duration_f64(at_once), whole_singly.div_duration_f64(whole_at_once));
        println!("| {name} | {at_once:.1?} | {singly:.1?} | {ratio:.1} | {whole:.1} |");
        worst = worst.max(ratio).max(whole);
    }
    if worst <= LIMIT { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
