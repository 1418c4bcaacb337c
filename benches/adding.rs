//! Adding clauses to a prover singly, beside adding them at once: `cargo bench -p qar-benches --bench adding`.
//!
//! It fails if a family costs more than [`LIMIT`] times as much singly.

mod timing;

use std::process::ExitCode;
use std::time::{Duration, Instant};

use qar_core::{Budget, Clause, Error, FormulaBuilder, Node, Outcome, Prover, Role, Statement, TermBank, Var};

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

type Add<T> = fn(&mut Prover, &mut TermBank, &[T], &Budget) -> Result<(), Error>;

/// Adds the input in batches. If it then `saturates`, work that an addition puts off is counted too.
fn time<T>(bank: &TermBank, input: &[T], add: Add<T>, batch: usize, saturates: bool) -> Duration {
    let (mut bank, mut prover, budget) = (bank.clone(), Prover::new(), Budget::unlimited());
    let start = Instant::now();
    for batch in input.chunks(batch) {
        add(&mut prover, &mut bank, batch, &budget).expect("in the class");
    }
    assert!(!saturates || prover.run(&mut bank, &budget) == Outcome::Saturated);
    start.elapsed()
}

/// Prints a row of the table, and says whether it keeps to the limit.
fn compare<T>(name: &str, bank: &TermBank, input: &[T], add: Add<T>) -> bool {
    let [at_once, singly, whole_at_once, whole_singly] = timing::best([
        &mut || time(bank, input, add, input.len(), false),
        &mut || time(bank, input, add, 1, false),
        &mut || time(bank, input, add, input.len(), true),
        &mut || time(bank, input, add, 1, true),
    ]);
    let (ratio, whole) = (singly.div_duration_f64(at_once), whole_singly.div_duration_f64(whole_at_once));
    let [at_once, singly] = [at_once, singly].map(|time| time.as_secs_f64() * 1000.0);
    println!("| {name} | {at_once:.1} ms | {singly:.1} ms | {ratio:.1} | {whole:.1} |");
    ratio.max(whole) <= LIMIT
}

/// `∀x (pᵢ(x) → ∃y rᵢ(x,y))`
fn existential_rule(bank: &mut TermBank, number: usize) -> Statement {
    let (p, r) = (bank.predicate(&format!("p{number}"), 1), bank.predicate(&format!("r{number}"), 2));
    let (x, y, mut formula) = (Var::new(0), Var::new(1), FormulaBuilder::new());
    let body = formula.add(Node::Atom(bank.app(p, &[x.into()])));
    let head = formula.add(Node::Atom(bank.app(r, &[x.into(), y.into()])));
    let head = formula.add(Node::Exists(vec![y], head));
    let rule = formula.add(Node::Implies(body, head));
    let rule = formula.add(Node::Forall(vec![x], rule));
    Statement::new("", Role::Axiom, formula.finish(rule))
}

fn main() -> ExitCode {
    println!("| {CLAUSES} | at once | singly | ratio | ratio with the saturation |\n|---|--:|--:|--:|--:|");
    let mut passes = true;
    for (name, first, numbered) in FAMILIES {
        let mut bank = TermBank::new();
        let texts = first.iter().map(ToString::to_string).chain((0..CLAUSES).map(numbered));
        let clauses: Vec<Clause> = texts.map(|text| Clause::parse(&mut bank, &text).expect("a clause")).collect();
        let add: Add<Clause> = |prover, bank, batch, budget| prover.add_clauses(bank, batch.iter().cloned(), budget);
        passes &= compare(name, &bank, &clauses, add);
    }
    let mut bank = TermBank::new();
    let statements: Vec<Statement> = (0..CLAUSES).map(|number| existential_rule(&mut bank, number)).collect();
    passes &= compare("existential rules, as formulas", &bank, &statements, Prover::add_statements);
    if passes { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
