//! Sessions under random additions and removals, against fresh evaluations of the facts that are left.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::any;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use qar::explanation::Finding;
use qar::{Budget, Constant, Error, Facts, Input, Loader, Options, Reasoner, Results, Status};

const INTEGER: &str = "http://www.w3.org/2001/XMLSchema#integer";

/// Each answer, as `query(values)`.
pub fn printed(results: &Results) -> BTreeSet<String> {
    results.queries().flat_map(|answers| answers.rows().map(move |row| format!("{}{row}", answers.name()))).collect()
}

/// Each item is a predicate or `=`, and its arguments.
fn facts<'a>(items: impl IntoIterator<Item = &'a &'a str>) -> Facts {
    let constant = |word: &'a str| match word.as_bytes()[0] {
        b'0'..=b'9' => Constant::Literal { lexical: word, datatype: INTEGER },
        b'_' => Constant::Unknown(word),
        _ => Constant::Name(word),
    };
    let mut facts = Facts::new();
    for item in items {
        match Vec::from_iter(item.split(' '))[..] {
            ["=", left, right] => facts.equate(constant(left), constant(right)).unwrap(),
            ref words => {
                let predicate = words[0].replace("owl:", "http://www.w3.org/2002/07/owl#");
                facts.insert(&predicate, words[1..].iter().copied().map(constant)).unwrap();
            }
        }
    }
    facts
}

fn lines(facts: &Facts) -> Vec<String> {
    let mut lines = Vec::from_iter(facts.to_string().lines().map(str::to_owned));
    lines.sort();
    lines
}

fn compile(inputs: &[(&str, &str)]) -> Reasoner {
    let loader = inputs.iter().fold(Loader::new(), |loader, (name, text)| loader.input(Input::memory(name, text)));
    loader.load(&Options::new()).unwrap().compile(&Options::new()).unwrap()
}

fn reopened(reasoner: &Reasoner) -> Reasoner {
    let mut saved = Vec::new();
    reasoner.save(&mut saved).unwrap();
    Reasoner::read("saved.qar", &saved[..], &Options::new()).unwrap()
}

/// A change is whether to add, which items of the pool, and how many checks its budget allows.
fn check_changes(reasoner: &Reasoner, pool: &[&str]) {
    let config = Config { cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let change = (any::<bool>(), vec(0..pool.len(), 0..6), 0..200_usize);
    let check = |changes: Vec<(bool, Vec<usize>, usize)>| {
        let (unlimited, mut present) = (Options::new(), BTreeSet::new());
        let mut session = reasoner.session(Facts::new(), &unlimited).unwrap();
        for (adds, chosen, checks) in changes {
            let chosen = Vec::from_iter(chosen.into_iter().map(|at| pool[at]));
            let budget = if checks < 40 { Budget::unlimited().with_checks(checks) } else { Budget::unlimited() };
            let (change, options) = (facts(&chosen), Options::new().with_budget(budget));
            match if adds { session.add_facts(&change, &options) } else { session.remove_facts(&change, &options) } {
                Ok(_) if adds => present.extend(chosen),
                Ok(_) => present.retain(|item| !chosen.contains(item)),
                Err(error) => assert!(checks < 40 && matches!(error, Error::Stopped(_)), "{error}"),
            }
            assert_eq!(lines(&session.facts(&unlimited).unwrap()), lines(&facts(&present)));
            let (results, fresh) = (session.results(), reasoner.evaluate(facts(&present), &unlimited).unwrap());
            if checks >= 40 {
                assert_eq!((results.status(), printed(results)), (fresh.status(), printed(&fresh)), "{present:?}");
            } else if fresh.status() == Status::Consistent {
                // A stop may cost the choice among the spellings of a value.
                let by_value = |results| BTreeSet::from_iter(printed(results).iter().map(|row| row.replace('0', "")));
                assert!(results.status() != Status::Inconsistent && by_value(results).is_subset(&by_value(&fresh)));
            }
        }
        Ok(())
    };
    TestRunner::new(config).run(&vec(change, 1..16), check).unwrap();
}

const GRAPH: [&str; 17] = [
    "a n1",
    "a n2",
    "b n3",
    "b n4",
    "e n1 n2",
    "e n2 n3",
    "e n3 n1",
    "e n3 n4",
    "e n4 _u",
    "e _u n5",
    "e n2 7",
    "other n6",
    "= n1 n4",
    "= n4 n5",
    "= n1 n5",
    "= n7 n7",
    "owl:sameAs n2 n8",
];
const RULES: &str = "@top thing
    [spread] a(Y) :- a(X), e(X, Y). [invent] e(X, Y), c(Y) :- b(X). [clash] ! :- a(X), b(X), e(X, 7). a(own).
    [reached] ?(X) :- a(X). [feeds] ?(X) :- e(X, Y), c(Y), a(Y). [all] ?(X) :- thing(X).";

#[test]
fn changes_agree_with_fresh_evaluations() {
    check_changes(&compile(&[("rules.dlgp", RULES)]), &GRAPH);
    check_changes(&compile(&[("rules.dlgp", RULES), ("cases.dlgp", "[a(X), b(X)] :- e(X, Y).")]), &GRAPH);
}

#[cfg(feature = "owl")]
fn ontology() -> Reasoner {
    let ontology = "Prefix(:=<x:>) Ontology(Declaration(DataProperty(:age)) Declaration(ObjectProperty(:knows))
        SubClassOf(:Cat :Pet) DisjointClasses(:Cat :Dog) SubClassOf(owl:Thing :Seen) ObjectPropertyRange(:knows :Pet))";
    compile(&[
        ("pets.ofn", ontology),
        ("pets.rq", "SELECT ?x { ?x a <x:Pet> }"),
        ("seen.rq", "SELECT ?x { ?x a <x:Seen> }"),
        ("named.rq", "SELECT ?x { ?x a <http://www.w3.org/2002/07/owl#NamedIndividual> }"),
        ("ages.rq", "SELECT ?x ?n { ?x <x:age> ?n }"),
        ("peers.rq", "SELECT ?x ?y { ?x <x:age> ?n . ?y <x:age> ?n }"),
    ])
}

#[cfg(feature = "owl")]
#[test]
fn changes_under_an_ontology_agree_with_fresh_evaluations() {
    let pool = [
        "x:Cat a",
        "x:Dog a",
        "x:Cat b",
        "x:knows a c",
        "x:knows c _u",
        "x:other d e",
        "x:age a 1",
        "x:age b 01",
        "x:age c 001",
        "x:age d 2",
        "owl:Thing a",
        "owl:Thing f",
        "owl:NamedIndividual b",
        "owl:sameAs b g",
        "= c h",
    ];
    check_changes(&ontology(), &pool);
    check_changes(&reopened(&ontology()), &pool[..13]);
    check_changes(&Reasoner::from_program(ontology().program().clone(), &Options::new()).unwrap(), &pool);
}

/// Explains each answer, and a tuple that is none.
fn check_explanations(reasoner: &Reasoner, items: &[&str], gone: &[&str]) {
    let options = Options::new();
    let mut session = reasoner.session(facts(items), &options).unwrap();
    assert!(!printed(session.remove_facts(&facts(gone), &options).unwrap()).is_empty());
    for answers in session.results().queries() {
        for row in answers.rows() {
            let tuple = Vec::from_iter(row.iter().map(|value| value.text().to_owned()));
            let tuple = Vec::from_iter(tuple.iter().map(String::as_str));
            let explanation = session.explain_answer(answers.name(), &tuple, &options);
            assert_eq!(explanation.map(|it| it.finding), Ok(Finding::Follows), "{}{row}", answers.name());
        }
    }
    let first = session.results().queries().next().unwrap().name();
    let lost = gone[0].split(' ').nth(1).unwrap();
    assert_eq!(session.explain_answer(first, &[lost], &options).unwrap().finding, Finding::DoesNotFollow);
    assert_eq!(session.explain_inconsistency(&options).unwrap().finding, Finding::Consistent);
    assert!(matches!(session.explain_answer(first, &[], &options), Err(Error::WrongWidth { .. })));
    assert!(matches!(session.explain_answer("none", &[], &options), Err(Error::NoSuchQuery { .. })));
}

#[test]
fn every_answer_of_a_session_is_explained() {
    let reasoner = compile(&[("rules.dlgp", RULES)]);
    let items = ["a n1", "a n2", "e n2 n3", "b n3", "e n3 _u", "e _u n4", "= n4 n5", "qar_ans0 n1"];
    for reasoner in [reopened(&reasoner), reasoner] {
        check_explanations(&reasoner, &items, &["a n1"]);
    }
}

#[cfg(feature = "owl")]
#[test]
fn every_answer_under_an_ontology_is_explained() {
    let items = ["x:Cat a", "x:Cat b", "x:age b 01", "x:age c 1", "x:other d e", "owl:sameAs b g"];
    for reasoner in [reopened(&ontology()), ontology()] {
        check_explanations(&reasoner, &items, &["x:Cat a"]);
    }
}

#[test]
fn a_saved_reasoner_cites_its_rewriting() {
    let (reasoner, options) = (reopened(&compile(&[("rules.dlgp", RULES)])), Options::new());
    let session = reasoner.session(facts(&["a n1", "e n1 n2"]), &options).unwrap();
    let tree = session.explain_answer("reached", &["n2"], &options).unwrap().to_string();
    assert!(tree.contains("rule spread at the rewriting") && tree.contains("[fact at the session]"), "{tree}");
}

#[test]
fn cases_unguarded_rules_and_compiled_equations_are_explained() {
    let rules = "p(X, Y) :- e(X, Y). p(X, Z) :- p(X, Y), p(Y, Z). [c(X), d(X)] :- a(X). k1 = k2. e(k1, U), e(U, k3).
        [q] ?(X) :- c(X). [q] ?(X) :- d(X). [paths] ?(X, Y) :- p(X, Y). [any] ? :- p(X, k3).";
    let reasoner = compile(&[("rules.dlgp", rules)]);
    let from_program = Reasoner::from_program(reasoner.program().clone(), &Options::new()).unwrap();
    for reasoner in [reopened(&reasoner), from_program, reasoner] {
        check_explanations(&reasoner, &["a n1", "a n2", "e n1 n2", "e n2 k2"], &["a n1"]);
    }
}

#[cfg(feature = "owl")]
#[test]
fn an_ontology_refuses_an_equation_of_an_individual_and_a_literal() {
    let (reasoner, options) = (ontology(), Options::new());
    let mut session = reasoner.session(facts(&["x:Cat a"]), &options).unwrap();
    for equation in ["owl:sameAs a 1", "= 1 a"] {
        assert!(matches!(reasoner.evaluate(facts(&[equation]), &options), Err(Error::Outside(_))));
        assert!(matches!(session.add_facts(&facts(&[equation]), &options), Err(Error::Outside(_))));
    }
    let data = Loader::new().input(Input::memory("data.dlgp", "a = 1.")).load(&options).unwrap();
    assert!(matches!(reasoner.evaluate_loaded(data, &options), Err(Error::Outside(_))));
}

#[cfg(feature = "owl")]
#[test]
fn a_stop_that_costs_a_spelling_shows_in_the_status() {
    let (reasoner, unlimited) = (ontology(), Options::new());
    let expected = printed(&reasoner.evaluate(facts(&["x:age a 1", "x:age b 01"]), &unlimited).unwrap());
    for checks in 0..400 {
        let mut session = reasoner.session(facts(&["x:age a 1"]), &unlimited).unwrap();
        let options = Options::new().with_budget(Budget::unlimited().with_checks(checks));
        let Ok(results) = session.add_facts(&facts(&["x:age b 01"]), &options) else { continue };
        assert!(results.status() != Status::Consistent || printed(results) == expected, "{checks}");
        let results = session.add_facts(&Facts::new(), &unlimited).unwrap();
        assert_eq!((results.status(), &printed(results)), (Status::Consistent, &expected));
    }
}

#[test]
fn a_reasoner_shares_no_unknown_value_with_later_facts() {
    use qar::program::{Argument, Atom, PredicateRole, Program, Rule};

    let options = Options::new();
    let query = Input::memory("both.dlgp", "[both] ? :- a(X), b(X).");
    let loader = Loader::new().input(query).input(Input::facts("own", facts(&["a _u"])));
    let compiled = loader.load(&options).unwrap().compile(&options).unwrap();

    let mut program = Program::new();
    let (b, both) = (program.add_predicate("b", 1, PredicateRole::Input), program.add_query("both", vec![]));
    let unknown = Argument::Constant(program.add_constant(Constant::Unknown("_u".into())));
    program.add_rule(Rule::new(vec![Atom::new(both, [])], vec![Atom::new(b, [unknown])], "both")).unwrap();

    for reasoner in [compiled, Reasoner::from_program(program, &options).unwrap()] {
        let session = reasoner.session(facts(&["b _u"]), &options).unwrap();
        assert!(printed(session.results()).is_empty());
        assert_eq!(session.explain_answer("both", &[], &options).unwrap().finding, Finding::DoesNotFollow);
    }
}
