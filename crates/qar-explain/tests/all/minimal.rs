//! On generated problems an explanation has steps, and its statements are enough and minimal by another procedure.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use qar_chase::{Chase, Status};
use qar_core::{Budget, Error, Goal, Statement, Stop, TermBank};
use qar_explain::SourceKind;

use crate::{Input, refutes_within};

/// Whether the statements contradict each other, or prove the conjecture among them.
type Judge = fn(&mut TermBank, &[Statement], &Budget) -> Result<bool, Error>;

/// A guarded formula whose free variable is `@`. Its quantifiers bind `#`, so that nesting rebinds X and Y in turn.
fn concept() -> impl Strategy<Value = String> {
    let leaves = ["p(@)", "p(@)", "q(@)", "q(@)", "s(@)", "r(@,a)", "r(@,@)", "@ = b"];
    select(leaves.to_vec()).prop_map(str::to_owned).prop_recursive(3, 6, 2, |inner| {
        let swapped = inner.clone().prop_map(|text| text.replace('@', "%").replace('#', "@").replace('%', "#"));
        prop_oneof![
            inner.clone().prop_map(|body| format!("~({body})")),
            (inner.clone(), select(vec!["&", "|", "=>", "<=>"]), inner)
                .prop_map(|(a, op, b)| format!("(({a}) {op} ({b}))")),
            (select(vec!["![#]: (r(@,#) =>", "?[#]: (r(@,#) &", "![#]: (r(#,@) =>"]), swapped)
                .prop_map(|(quantifier, body)| format!("({quantifier} ({body})))")),
        ]
    })
}

fn sentence() -> impl Strategy<Value = String> {
    let sentence = prop_oneof![
        3 => (concept(), concept()).prop_map(|(body, head)| format!("![@]: (({body}) => ({head}))")),
        2 => (select(vec!["p(@)", "q(@)", "r(@,b)"]), concept()).prop_map(|(a, b)| format!("?[@]: ({a} & ({b}))")),
        2 => select(vec!["p(a)", "q(b)", "r(a,b)", "r(b,a)", "s(a) | s(b)"]).prop_map(str::to_owned),
    ];
    sentence.prop_map(|text| text.replace('@', "X").replace('#', "Y"))
}

fn problem() -> impl Strategy<Value = String> {
    let query = select(vec!["?[X,Y]: (r(X,Y) & q(Y))", "?[X,Y,Z]: (r(X,Y) & r(Y,Z) & r(Z,X))", "s(b)", "$false"]);
    (prop::collection::vec(sentence(), 6..14), prop_oneof![query.prop_map(str::to_owned), sentence()]).prop_map(
        |(axioms, goal)| {
            let axioms = String::from_iter(axioms.iter().map(|axiom| format!("fof(a, axiom, {axiom}).\n")));
            format!("{axioms}fof(goal, conjecture, {goal}).")
        },
    )
}

/// Rules without disjunction on a small graph, where most things follow in several ways.
fn horn_problem() -> impl Strategy<Value = String> {
    let rules = [
        "p(Y) :- p(X), r(X, Y).",
        "r(Y, X) :- r(X, Y).",
        "q(X) :- r(X, Y), p(Y).",
        "s(X, Y), q(Y) :- p(X).",
        "t(X) :- s(X, Y), q(Y).",
        "t(X) :- q(X), p(X).",
        "p(a).",
    ];
    let node = || select(vec!["a", "b", "c", "d"]);
    let edges = prop::collection::vec((node(), node()).prop_map(|(from, to)| format!("r({from}, {to}).")), 3..8);
    let query = select(vec!["t(d)", "p(d), r(X, d), q(X)", "t(b), t(c)", "p(d), r(a, X), r(X, Y), r(Y, d)"]);
    (prop::sample::subsequence(rules.to_vec(), 5..=7), edges, query)
        .prop_map(|(rules, edges, query)| format!("{}\n{}\n[goal] ? :- {query}.", rules.join("\n"), edges.join("\n")))
}

/// Keys on invented values and under disjunction. No invented value leads to another of its kind.
fn keyed_problem() -> impl Strategy<Value = String> {
    let rules = [
        "Y = Z :- r(X, Y), r(X, Z).",
        "X = Z :- r(X, Y), r(Z, Y).",
        "Y = Z :- s(X, Y), s(X, Z).",
        "r(X, Y), s(Y, Z), q(Z) :- p(X).",
        "s(X, Y), t(Y) :- u(X).",
        "[(r(X, Y), t(Y)), (s(X, Y), q(Y))] :- v(X).",
        "[X = a, X = b] :- q(X), t(X).",
        "w(Y) :- s(X, Y), t(X).",
        "w(X) :- r(b, X), q(X).",
    ];
    let node = || select(vec!["a", "b", "c", "d"]);
    let fact = prop_oneof![
        3 => (select(vec!["r", "s"]), node(), node()).prop_map(|(name, from, to)| format!("{name}({from}, {to}).")),
        2 => (select(vec!["p", "u", "v"]), node()).prop_map(|(name, node)| format!("{name}({node}).")),
    ];
    let query =
        select(vec!["q(X), t(X)", "w(c)", "q(a), t(b)", "s(X, X), q(X)", "r(a, X), s(X, d), w(X)", "w(X), q(X)"]);
    (prop::sample::subsequence(rules.to_vec(), 7..=9), prop::collection::vec(fact, 8..16), query)
        .prop_map(|(rules, facts, query)| format!("{}\n{}\n[goal] ? :- {query}.", rules.join("\n"), facts.join("\n")))
}

/// Equations between function terms, which must be applied inside other terms.
fn equational_problem() -> impl Strategy<Value = String> {
    let term = || select(vec!["a", "b", "c", "f(a)", "f(b)", "f(f(a))", "g(a,b)", "g(c,f(c))"]);
    let axiom = prop_oneof![
        // The reader would keep a bare equation of names apart, without its place.
        3 => (term(), term()).prop_map(|(left, right)| format!("{left} = {right} | $false")),
        1 => (term(), term(), term()).prop_map(|(one, two, three)| format!("{one} = {two} | {one} = {three}")),
        1 => term().prop_map(|term| format!("p({term})")),
        1 => select(vec!["![X]: (p(X) => q(f(X)))", "![X]: (p(X) => ?[Y]: (q(Y) & f(Y) = X))"]).prop_map(str::to_owned),
    ];
    (prop::collection::vec(axiom, 5..10), select(vec!["p(@)", "q(@)", "f(c) = @"]), term()).prop_map(
        |(axioms, goal, term)| {
            let axioms = String::from_iter(axioms.iter().map(|axiom| format!("fof(a, axiom, {axiom}).\n")));
            format!("{axioms}fof(goal, conjecture, {}).", goal.replace('@', term))
        },
    )
}

/// The chase on the statements themselves, for those that resolution does not take.
fn chase_refutes(bank: &mut TermBank, statements: &[Statement], budget: &Budget) -> Result<bool, Error> {
    let rules = Chase::new().with_goal(Goal::Refute).compile(bank, statements, budget).unwrap();
    match rules.run(qar_eval::Facts::new(), budget)?.status() {
        Status::Inconsistent => Ok(true),
        Status::Consistent => Ok(false),
        _ => Err(Stop::Timeout.into()),
    }
}

/// How many axioms the explanation has, if there is one.
fn check(text: &str, judge: Judge) -> Option<usize> {
    let mut input = Input::new(text);
    let (mut bank, queries) = (input.bank.clone(), input.queries.clone());
    let (question, budget) = (input.question(&[]), Budget::unlimited());
    let mut follows = |axioms: &[Statement]| judge(&mut bank, &[axioms, &queries].concat(), &budget).unwrap();
    let explanation = qar_explain::explain(&mut input.bank, &input.axioms, &question, &budget, judge).unwrap();
    assert_eq!(explanation.is_some(), follows(&input.axioms));
    let explanation = explanation?;
    let sources = explanation.sources.iter().filter(|source| source.kind != SourceKind::Query);
    let find = |source: &qar_explain::Source| input.axioms.iter().find(|axiom| axiom.place() == source.place.as_ref());
    let shown = Vec::from_iter(sources.filter_map(find).cloned());
    assert!(follows(&shown));
    for dropped in 0..shown.len() {
        assert!(!follows(&[&shown[..dropped], &shown[dropped + 1..]].concat()), "{} can be dropped", shown[dropped]);
        assert!(explanation.steps.iter().any(|step| step.source == Some(dropped)), "no step uses {}", shown[dropped]);
    }
    assert!(!explanation.steps.is_empty());
    let tree = explanation.to_string();
    let mut fresh = input.bank.symbols().filter(|&symbol| input.bank.is_fresh(symbol));
    assert_eq!(fresh.find(|&symbol| tree.contains(input.bank.name(symbol))), None, "{tree}");
    Some(shown.len())
}

#[track_caller]
fn check_all(problems: impl Strategy<Value = String>, judge: Judge) {
    let config = Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let sizes = std::cell::RefCell::new(Vec::new());
    let outcome = TestRunner::new(config).run(&problems, |text| {
        sizes.borrow_mut().extend(check(&text, judge));
        Ok(())
    });
    outcome.unwrap();
    let larger = sizes.borrow().iter().filter(|&&size| size >= 3).count();
    assert!(larger >= 20, "only {larger} explanations have three statements or more");
}

#[test]
fn explanations_from_formulas_are_sufficient_minimal_and_in_the_users_terms() {
    check_all(problem(), refutes_within);
}

#[test]
fn so_are_those_from_horn_rules() {
    check_all(horn_problem(), refutes_within);
}

#[test]
fn so_are_those_from_keys() {
    check_all(keyed_problem(), chase_refutes);
}

#[test]
fn so_are_those_from_equations_between_function_terms() {
    check_all(equational_problem(), chase_refutes);
}
