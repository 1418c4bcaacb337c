//! Unification, LPO, subsumption, Sep, TRes and a whole run: `cargo bench -p qar-benches --bench calculus`.

use std::hint::black_box;

use criterion::{BatchSize, BenchmarkId, Criterion};
use qar_clause::{Clause, Context, Derivation, Rule, Step, Store, VarSet};
use qar_core::{Budget, Outcome, Prover};
use qar_decompose::Decomposer;
use qar_order::Lpo;
use qar_term::{Term, TermBank, Unifier, VariableNames};
use qar_tinf::{Progress, Refinement, Saturation, SideFacts};

fn record(clauses: impl IntoIterator<Item = String>) -> (TermBank, Derivation) {
    let (mut bank, mut derivation) = (TermBank::new(), Derivation::default());
    for text in clauses {
        derivation.push(Step::new(Clause::parse(&mut bank, &text).expect("a clause"), Rule::Input, &[]));
    }
    (bank, derivation)
}

/// A query of `length` edges, in which variable number `last` ends the last edge.
fn walk(length: usize, last: usize) -> String {
    let end = |edge| if edge + 1 == length { last } else { edge + 1 };
    Vec::from_iter((0..length).map(|edge| format!("~r(X{edge},X{})", end(edge)))).join(" | ")
}

/// `f(x1..xn) = f(g(x0,x0)..g(xn-1,xn-1))`, whose unifier is exponentially large as a tree.
fn unification(criterion: &mut Criterion) {
    for n in [2, 1_000, 10_000, 100_000] {
        let (mut bank, mut unifier) = (TermBank::new(), Unifier::new());
        let (f, g) = (bank.function("f", n), bank.function("g", 2));
        let pairs: Vec<Term> = (0..n).map(|index| bank.app(g, &[Term::var(index); 2])).collect();
        let (left, right) = (bank.app(f, &Vec::from_iter((1..=n).map(Term::var))), bank.app(f, &pairs));
        criterion.bench_function(&format!("unification/{n}"), |bencher| {
            bencher.iter(|| {
                unifier.clear();
                assert!(unifier.unify(&bank, black_box(left).in_scope(0), right.in_scope(0)));
            });
        });
    }
}

fn lpo(criterion: &mut Criterion) {
    let (mut bank, mut names, lpo) = (TermBank::new(), VariableNames::new(), Lpo::default());
    let atoms = ["p(X,f(X,Y))", "q(g(X,Y),Y)", "r(f(X,Y),g(X,Y))", "s(X,Y,a)"];
    let atoms = atoms.map(|text| bank.parse_atom(text, &mut names).expect("an atom"));
    criterion.bench_function("lpo", |bencher| {
        bencher.iter(|| black_box(atoms).map(|left| atoms.map(|right| lpo.compare(&bank, left, right))));
    });
}

/// Looks each of 10,000 clauses up among all the others.
fn subsumption(criterion: &mut Criterion) {
    let clause =
        |index: usize| format!("p{}(f{}(X)) | ~a{}(X) | ~b{}(X)", index % 97, index % 89, index % 13, index % 7);
    let ((bank, derivation), mut store) = (record((0..10_000).map(clause)), Store::bounded());
    derivation.ids().for_each(|id| store.insert(&bank, &derivation, id));
    let mut look_up =
        |id| store.find_redundancy(&bank, &derivation, derivation.clause(id).literals(), Some(id), |_| true);
    criterion
        .bench_function("subsumption", |bencher| bencher.iter(|| derivation.ids().filter_map(&mut look_up).count()));
}

fn on_fresh_copies(criterion: &mut Criterion, id: BenchmarkId, clauses: &[String], run: fn(&mut Context)) {
    let recorded = record(clauses.iter().cloned());
    criterion.bench_with_input(id, &recorded, |bencher, recorded| {
        let run = |(bank, derivation): &mut _| run(&mut Context { bank, derivation, budget: &Budget::unlimited() });
        bencher.iter_batched_ref(|| recorded.clone(), run, BatchSize::SmallInput);
    });
}

fn sep(criterion: &mut Criterion) {
    on_fresh_copies(criterion, BenchmarkId::new("sep", "path of 20"), &[walk(20, 20)], |context| {
        for id in context.derivation.ids() {
            black_box(Decomposer::new().decompose(context, id, &VarSet::default())).expect("no limit");
        }
    });
}

/// A cycle, and rules that can invent any of its variables.
fn cycle(length: usize) -> Vec<String> {
    let rules = ["~g(X,Y) | r(X,f(X,Y))", "~g(X,Y) | r(f(X,Y),Y)", "~g(X,Y) | g(X,f(X,Y))"];
    rules.map(String::from).into_iter().chain([walk(length, 0)]).collect()
}

fn tres(criterion: &mut Criterion) {
    on_fresh_copies(criterion, BenchmarkId::new("tres", "cycle of 8"), &cycle(8), |context| {
        let (mut saturation, mut decomposer) =
            (Saturation::new(Refinement::new(SideFacts::Deferred)), Decomposer::new());
        context.derivation.ids().for_each(|id| saturation.add(id));
        while saturation.step(context, &mut decomposer) == Ok(Progress::Going) {}
    });
}

fn whole_run(criterion: &mut Criterion) {
    let clauses = [cycle(5), vec!["g(a,b)".into(), "r(b,a)".into()]].concat();
    on_fresh_copies(criterion, BenchmarkId::new("whole run", "cycle of 5"), &clauses, |context| {
        let (mut prover, clauses) =
            (Prover::new(), context.derivation.ids().map(|id| context.derivation.clause(id).clone()));
        prover.add_clauses(context.bank, clauses, context.budget).expect("in the class");
        assert!(matches!(prover.run(context.bank, context.budget), Outcome::Refutation(_)));
    });
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    for benchmark in [unification, lpo, subsumption, sep, tres, whole_run] {
        benchmark(&mut criterion);
    }
    criterion.final_summary();
}
