//! Input that comes piece by piece is judged and decided as if it had come at once.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use qar_core::{Budget, Clause, Error, FormulaBuilder, Goal, Node, Outcome, Prover, Role, Statement, TermBank};

use crate::add;

/// Each group calls on one step of admission, and has clauses that later ones change the fate of.
const CLAUSES: &[&[&str]] = &[
    &["p(a)", "q(b)", "r(a,b)", "r(b,a)", "s(a,a)", "s(b,c)", "~q(a)", "p(b) | q(c)", "~r(a,a)", "~p(c)"],
    &["~p(X) | q(X)", "~r(X,Y) | s(Y,X)", "~s(X,Y) | r(X,Y)", "~r(X,Y) | ~q(Y)", "~s(X,X) | ~p(X)", "~q(X) | p(X)"],
    &["~p(X) | r(X,f(X))", "~p(X) | s(f(X),X)", "~q(X) | q(g(X))", "~p(X) | ~q(f(X))", "~p(X) | p(f(X)) | q(g(X))"],
    &[
        "~r(X,Y) | ~r(Y,Z) | r(X,Z)",
        "~r(X,Y) | ~s(Y,Z) | q(Z)",
        "~p(X) | ~q(Y) | s(X,Y)",
        "~r(X,Y) | ~s(Y,Z) | p(X) | q(Z)",
    ],
    &[
        "~r(X,Y) | ~s(Y,Z) | ~r(Z,W) | ~s(W,X)",
        "~r(X,Y) | ~r(Y,Z) | ~p(Z)",
        "~r(X,Y) | ~s(Y,Z) | ~r(Z,W) | ~s(W,X) | ~p(X)",
    ],
    &["q(X)", "p(X) | q(X)", "r(X,f(X))", "~q(f(X))"],
    &["p(f(a))", "~q(g(g(b)))", "~r(a,f(a))", "q(f(a))", "~q(g(a))"],
    &["a = b", "~q(X) | X = c", "a != c", "~p(X) | f(X) = b", "~p(X) | X != a | q(X)", "b = c"],
];

const QUERIES: &[&str] = &["~q(X)", "~r(X,Y)", "~r(X,Y) | ~s(Y,Z)", "~r(X,Y) | ~s(Y,Z) | ~r(Z,W) | ~s(W,X)"];

/// Clauses of the first three groups, and of some of the others.
fn problem() -> impl Strategy<Value = Vec<(&'static str, bool)>> {
    prop::sample::subsequence(&CLAUSES[3..], 1..=3).prop_flat_map(|groups| {
        let pool = [&CLAUSES[..3], &groups, &groups].concat().concat();
        prop::collection::vec((select(pool), any::<bool>()), 4..14)
    })
}

fn is_refuted(outcome: Outcome) -> bool {
    assert!(!matches!(outcome, Outcome::Stopped(_)), "{outcome}");
    matches!(outcome, Outcome::Refutation(_))
}

fn at_once(texts: &[&str]) -> Result<bool, Error> {
    let (mut bank, mut prover) = (TermBank::new(), Prover::new());
    add(&mut prover, &mut bank, texts)?;
    Ok(is_refuted(prover.run(&mut bank, &Budget::unlimited())))
}

proptest! {
    #![proptest_config(Config { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn it_agrees_with_a_new_prover(problem in problem(), whole_set: bool, checks in 0..6usize) {
        let (mut bank, budget) = (TermBank::new(), Budget::unlimited());
        let (mut prover, mut accepted) = (Prover::new().with_whole_set(whole_set), Vec::new());
        for (text, runs) in problem {
            accepted.push(text);
            let expected = at_once(&accepted);
            let clause = Clause::parse(&mut bank, text).unwrap();
            // An addition that is stopped must leave no trace.
            let added = match prover.add_clauses(&mut bank, [clause], &budget.with_checks(checks)) {
                Err(Error::Stopped(_)) => add(&mut prover, &mut bank, &[text]),
                added => added,
            };
            prop_assert_eq!(added.err(), expected.clone().err());
            if expected.is_err() {
                accepted.pop();
            } else if runs {
                prop_assert_eq!(Ok(is_refuted(prover.run(&mut bank, &budget))), expected);
            }
        }
        prop_assert_eq!(Ok(is_refuted(prover.decide(&mut bank, &budget))), at_once(&accepted));
    }
}

fn steps(first: &[&str], texts: &[String], batch: usize) -> usize {
    let (mut bank, mut prover) = (TermBank::new(), Prover::new());
    add(&mut prover, &mut bank, first).unwrap();
    for batch in texts.chunks(batch) {
        add(&mut prover, &mut bank, &Vec::from_iter(batch.iter().map(String::as_str))).unwrap();
    }
    assert_eq!(prover.run(&mut bank, &Budget::unlimited()), Outcome::Saturated);
    prover.derivation().ids().len()
}

#[test]
fn single_additions_record_no_more_steps_than_one() {
    let queries = Vec::from_iter((0..400).map(|i| format!("~r{i}(X,Y) | ~s{i}(Y,Z) | ~t{i}(Z,W)")));
    let facts = Vec::from_iter((0..400).map(|i| format!("p(f(a{i}))")));
    for first in [&[][..], &["q(X)", "~p(X) | q(f(X))"], &["~r(X,Y) | ~r(Y,Z) | r(X,Z)"]] {
        assert_eq!(steps(first, &queries, 1), steps(first, &queries, 400));
        assert_eq!(steps(first, &facts, 1), steps(first, &facts, 400));
    }
    for first in [&["a = b"][..], &["a = a", "p(f(a))"], &["a = b", "~e(X,Y) | ~e(Y,Z) | e(X,Z)"]] {
        assert_eq!(steps(first, &queries, 1), steps(first, &queries, 400));
    }
}

#[test]
fn the_kept_clauses_are_listed_whether_or_not_they_were_saturated() {
    let cycle = ["p(a)", "~p(X0) | q(X0)", "~q(X0) | p(X0)"];
    let whole = [&cycle[..], &["~p(X0) | pure(X0)", "q(a)", "pure(a)"]].concat();
    for (whole_set, expected) in [(false, &cycle[..]), (true, &whole)] {
        let (mut bank, mut prover) = (TermBank::new(), Prover::new());
        add(&mut prover, &mut bank, &whole[..4]).unwrap();
        prover = prover.with_whole_set(whole_set);
        assert_eq!(prover.run(&mut bank, &Budget::unlimited()), Outcome::Saturated);
        let listed = prover.clauses().map(|id| prover.derivation().clause(id).display(&bank).to_string());
        assert_eq!(listed.collect::<Vec<_>>(), expected);
    }
}

/// The clause as an axiom, or with a label, the negation of the clause as a query for its first variable.
fn statement(bank: &mut TermBank, label: &str, text: &str) -> Statement {
    let (clause, mut formula) = (Clause::parse(bank, text).unwrap(), FormulaBuilder::new());
    let mut literals = Vec::new();
    for literal in clause.literals() {
        let atom = formula.add(Node::Atom(literal.atom()));
        literals.push(if literal.is_positive() || !label.is_empty() { atom } else { formula.add(Node::Not(atom)) });
    }
    let (role, root) = match label {
        "" => {
            let body = formula.add(Node::Or(literals));
            (Role::Axiom, formula.add(Node::Forall(clause.variables(bank).iter().collect(), body)))
        }
        _ => (Role::Query(vec![qar_core::Term::var(0)]), formula.add(Node::And(literals))),
    };
    Statement::new(label, role, formula.finish(root))
}

#[test]
fn a_refused_query_is_forgotten_and_a_later_one_is_answered() {
    let (mut bank, mut prover, budget) = (TermBank::new(), Prover::new().with_goal(Goal::Answer), Budget::unlimited());
    let query = statement(&mut bank, "q", "~r(X,Y) | ~r(Y,Z)");
    let axioms = ["r(a,b)", "~r(X,Y) | r(Y,f(X,Y))"].map(|text| statement(&mut bank, "", text));
    let outside = statement(&mut bank, "", "~r(X,Y) | ~r(Y,Z) | r(X,Z)");
    prover.add_statements(&mut bank, &axioms[1..], &budget).unwrap();
    assert!(prover.add_statements(&mut bank, &[query.clone(), outside], &budget).is_err());
    assert_eq!(prover.queries(), []);
    prover.add_statements(&mut bank, &axioms[..1], &budget).unwrap();
    prover.add_statements(&mut bank, &[query], &budget).unwrap();
    assert_eq!(prover.run(&mut bank, &budget), Outcome::Saturated);
    let answers = prover.answers(&bank, &prover.queries()[0]);
    assert_eq!(Vec::from_iter(answers.iter().map(|answer| answer.display(&bank).to_string())), ["(a)", "(b)"]);
}

/// The answers to each query, unless the input is inconsistent.
fn answers(texts: &[(&str, &str)], batch: usize, runs: bool) -> Result<Option<Vec<BTreeSet<String>>>, Error> {
    let (mut bank, mut prover, budget) = (TermBank::new(), Prover::new().with_goal(Goal::Answer), Budget::unlimited());
    let statements: Vec<Statement> = texts.iter().map(|(label, text)| statement(&mut bank, label, text)).collect();
    for batch in statements.chunks(batch) {
        prover.add_statements(&mut bank, batch, &budget)?;
        if runs {
            prover.run(&mut bank, &budget);
        }
    }
    if is_refuted(prover.run(&mut bank, &budget)) {
        return Ok(None);
    }
    let rows = |query| prover.answers(&bank, query).iter().map(|answer| answer.display(&bank).to_string()).collect();
    Ok(Some(prover.queries().iter().map(rows).collect()))
}

proptest! {
    #![proptest_config(Config { cases: 500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn statements_that_come_singly_give_the_same_answers(
        problem in problem(),
        queries in prop::collection::vec((select(&["one", "two"][..]), select(QUERIES), 0..4usize), 1..4),
        runs: bool,
    ) {
        let mut texts: Vec<(&str, &str)> = problem.iter().map(|&(text, _)| ("", text)).collect();
        queries.into_iter().for_each(|(label, text, at)| texts.insert(at, (label, text)));
        prop_assert_eq!(answers(&texts, 1, runs).ok(), answers(&texts, texts.len(), false).ok());
    }
}
