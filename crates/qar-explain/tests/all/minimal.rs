//! On generated problems the tableau agrees with resolution, and what it shows is minimal by resolution.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use qar_core::Statement;
use qar_explain::SourceKind;

use crate::{Input, refutes};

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

/// How many axioms the explanation has, if there is one.
fn check(text: &str) -> Option<usize> {
    let mut input = Input::new(text);
    let (mut bank, queries) = (input.bank.clone(), input.queries.clone());
    let mut follows = |axioms: &[Statement]| refutes(&mut bank, &[axioms, &queries].concat()).unwrap();
    let explanation = input.explain(&[]);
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
fn check_all(problems: impl Strategy<Value = String>) {
    let config = Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let sizes = std::cell::RefCell::new(Vec::new());
    let outcome = TestRunner::new(config).run(&problems, |text| {
        sizes.borrow_mut().extend(check(&text));
        Ok(())
    });
    outcome.unwrap();
    let larger = sizes.borrow().iter().filter(|&&size| size >= 3).count();
    assert!(larger >= 20, "only {larger} explanations have three statements or more");
}

#[test]
fn explanations_from_formulas_are_sufficient_minimal_and_in_the_users_terms() {
    check_all(problem());
}

#[test]
fn so_are_those_from_horn_rules() {
    check_all(horn_problem());
}
