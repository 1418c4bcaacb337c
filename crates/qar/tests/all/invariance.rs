//! What must change no answer: names, order, the engine, threads, and saving the rewriting in between.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use qar::{Engine, Options, Reasoner, Results, Status};

use crate::library::{load, rows};

/// Guarded rules, with `#` for a unary predicate, `@` for a binary one and `$` for a constant.
const RULES: &[&str] = &[
    "#(X) :- #(X).",
    "#(Y) :- @(X, Y), #(X).",
    "@(Y, X) :- @(X, Y).",
    "@(X, Y), #(Y) :- #(X).",
    "@(X, Y), @(Y, Z), @(Z, X) :- #(X).",
    "@(Y, Z), @(Z, X) :- @(X, Y), #(Y).",
    "@(X, $) :- #(X).",
    "[#(X), #(X)] :- #(X).",
    "[#(X), (@(X, Y), #(Y))] :- @(X, Z).",
    "! :- #(X), @(X, X), #(X).",
];
const QUERIES: &[&str] = &[
    "[one] ?(X) :- #(X).",
    "[one] ?(X) :- @(X, Y), @(Y, Z), @(Z, X).",
    "[two] ?(X, Y) :- @(X, Z), @(Y, Z).",
    "[two] ?(X, Y) :- @(X, Y), #(Y).",
    "[any] ? :- @(X, Y), @(Y, Z), @(Z, X), #(X).",
    "[any] ? :- @(X, $), #(X).",
];
const FACTS: &[&str] = &["#($).", "#($).", "@($, $).", "@($, $).", "@($, $).", "@($, X), #(X).", "$ = $."];

/// A template, and a number for each of its holes.
type Statement = (&'static str, [usize; 5]);

/// The spellings of the unary predicates, the binary ones, the constants, and of `X`, `Y` and `Z`.
type Names = [[&'static str; 3]; 4];
const PLAIN: Names = [["a", "b", "c"], ["r", "s", "t"], ["k0", "k1", "k2"], ["X", "Y", "Z"]];
const OTHER: Names = [["zz", "sk1", "d1"], ["dom", "ans1", "a"], ["m2", "m1", "m0"], ["Z", "V1", "X"]];

fn statements(templates: &'static [&str], count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<Statement>> {
    prop::collection::vec((prop::sample::select(templates), prop::array::uniform5(0..3_usize)), count)
}

fn spell(statements: &[Statement], names: Names) -> String {
    let mut text = String::new();
    for (template, numbers) in statements {
        let mut numbers = numbers.iter().cycle();
        for character in template.chars() {
            match ("#@$".find(character), "XYZ".find(character)) {
                (Some(kind), _) => text += names[kind][*numbers.next().unwrap()],
                (_, Some(variable)) => text += names[3][variable],
                _ => text.push(character),
            }
        }
        text.push('\n');
    }
    text
}

/// The status, and the rows in the plain names.
fn outcome(results: &Results, names: Names) -> (Status, Vec<String>) {
    let plain = |row: String| (0..3).fold(row, |row, index| row.replace(names[2][index], PLAIN[2][index]));
    let mut rows = Vec::from_iter(rows(results).into_iter().map(plain));
    rows.sort();
    (results.status(), rows)
}

fn answer(statements: &[Statement], names: Names, options: &Options) -> (Status, Vec<String>) {
    outcome(&load(&spell(statements, names)).answer(options).unwrap(), names)
}

fn problems() -> impl Strategy<Value = Vec<Statement>> {
    (statements(RULES, 1..5), statements(QUERIES, 1..4), statements(FACTS, 2..8))
        .prop_map(|(a, b, c)| [a, b, c].concat())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..<_>::default() })]

    #[test]
    fn renaming_and_reordering_change_no_answer(
        (problem, shuffled) in problems().prop_flat_map(|problem| (Just(problem.clone()), Just(problem).prop_shuffle())),
    ) {
        prop_assert_eq!(answer(&problem, PLAIN, &Options::new()), answer(&shuffled, OTHER, &Options::new()));
    }

    #[test]
    fn options_change_no_answer(problem in problems()) {
        let expected = answer(&problem, PLAIN, &Options::new());
        prop_assert_eq!(&expected, &answer(&problem, PLAIN, &Options::new().with_threads(3)));
        prop_assert_eq!(&expected, &answer(&problem, PLAIN, &Options::new().with_engine(Engine::Saturation)));
    }

    #[test]
    fn a_saved_rewriting_gives_the_rows_of_answer(compiled in problems(), data in statements(&FACTS[..6], 0..6)) {
        let (options, mut saved) = (Options::new(), Vec::new());
        load(&spell(&compiled, PLAIN)).compile(&options).unwrap().save(&mut saved).unwrap();
        let reasoner = Reasoner::read("saved.qar", saved.as_slice(), &options).unwrap();
        let facts = qar::Loader::new().input(qar::Input::memory("data.dlgp", spell(&data, PLAIN))).load(&options).unwrap();
        let results = reasoner.evaluate_loaded(facts, &options).unwrap();
        prop_assert_eq!(outcome(&results, PLAIN), answer(&[compiled, data].concat(), PLAIN, &options));
    }
}
