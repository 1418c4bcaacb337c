//! The library as an embedder uses it.

use std::sync::{Arc, Mutex};

use qar::Constant::{Literal, Name};
use qar::{Budget, Doubt, Engine, Error, Facts, Input, Loader, Monitor, Options, Phase, Problem, Reasoner, Results};
use qar::{Status, Stop};

pub fn load(dlgp: &str) -> Problem {
    Loader::new().input(Input::memory("in.dlgp", dlgp)).load(&Options::new()).unwrap()
}

fn compile(dlgp: &str) -> Reasoner {
    load(dlgp).compile(&Options::new()).unwrap()
}

/// Each row as `query(a,b)`.
pub fn rows(results: &Results) -> Vec<String> {
    let rows = results.queries().flat_map(|query| query.rows().map(move |row| (query.name(), row)));
    rows.map(|(name, row)| format!("{name}({})", Vec::from_iter(row.iter().map(|value| value.to_string())).join(",")))
        .collect()
}

fn edges(edges: &[[&str; 2]]) -> Facts {
    let mut facts = Facts::new();
    edges.iter().for_each(|edge| facts.insert("edge", edge.map(Name)).unwrap());
    facts
}

fn merged(left: &str, right: &str) -> Facts {
    let mut facts = Facts::new();
    facts.equate(Name(left), Name(right)).unwrap();
    facts
}

const REACH: &str = "seen(start). seen(Y) :- seen(X), edge(X, Y). [seen] ?(X) :- seen(X). [trap] ! :- seen(trap).";

#[test]
fn threads_share_one_reasoner() {
    let reasoner = compile(REACH);
    std::thread::scope(|scope| {
        for node in ["a", "b", "c", "d"] {
            let reasoner = &reasoner;
            scope.spawn(move || {
                let results = reasoner.evaluate(edges(&[["start", node], ["x", "y"]]), &Options::new()).unwrap();
                assert_eq!(rows(&results), [format!("seen({node})"), "seen(start)".to_owned()]);
            });
        }
    });
}

#[test]
fn a_session_follows_its_facts() {
    let options = Options::new();
    let mut session = compile(REACH).session(edges(&[["a", "b"]]), &options).unwrap();
    assert_eq!(rows(session.results()), ["seen(start)"]);
    assert_eq!(
        rows(session.add_facts(&edges(&[["start", "a"]]), &options).unwrap()),
        ["seen(a)", "seen(b)", "seen(start)"]
    );
    let results = session.add_facts(&edges(&[["b", "trap"]]), &options).unwrap();
    assert_eq!((results.status(), rows(results).len()), (Status::Inconsistent, 0));
    assert_eq!(results.violation(options.budget()), Ok(Some("trap (in.dlgp:1)")));
}

#[test]
fn a_session_refuses_merges_that_add_up_to_two_compiled_constants() {
    let options = Options::new();
    let mut session = compile(REACH).session(merged("start", "a"), &options).unwrap();
    assert!(matches!(session.add_facts(&merged("a", "trap"), &options), Err(Error::Outside(_))));
    assert_eq!(rows(session.results()), ["seen(a)", "seen(start)"]);
}

#[test]
fn a_cancelled_update_loses_no_fact_in_silence() {
    let (options, cancelled) = (Options::new(), Options::new());
    cancelled.budget().cancel();
    let nodes = Vec::from_iter((0..5000).map(|number| format!("n{number}")));
    let many = edges(&Vec::from_iter(nodes.iter().map(|node| ["start", node])));
    let mut session = compile(REACH).session(Facts::new(), &options).unwrap();
    assert_eq!(
        session.add_facts(&many, &cancelled).unwrap().status(),
        Status::Unknown(Doubt::Stopped(Stop::Cancelled))
    );
    let results = session.add_facts(&Facts::new(), &options).unwrap();
    assert_eq!((results.status(), rows(results).len()), (Status::Consistent, nodes.len() + 1));
}

#[test]
fn rows_keep_their_types() {
    let results = load("p(a). p(\"a\"). p(X). [q] ?(X) :- p(X).").answer(&Options::new()).unwrap();
    let mut values = Vec::from_iter(results.query("q").unwrap().rows().flat_map(|row| row.iter()));
    values.sort();
    assert_eq!(values, [Name("a"), Literal { lexical: "a", datatype: "http://www.w3.org/2001/XMLSchema#string" }]);
}

/// Cancels from another thread when a phase begins.
struct CancelAt(Phase, Budget);

impl Monitor for CancelAt {
    fn phase(&self, phase: Phase) {
        if phase == self.0 {
            std::thread::scope(|scope| drop(scope.spawn(|| self.1.cancel())));
        }
    }
}

#[test]
fn cancelling_in_any_phase_never_says_no() {
    let facts: String = (0..3000).map(|number| format!("edge(n{number}, n{}).", number + 1)).collect();
    let text = format!("{facts} edge(start, n0). {REACH}");
    let (rewrite, saturation) = (Engine::Rewrite, Engine::Saturation);
    for (phase, engine) in [(Phase::Saturating, rewrite), (Phase::Evaluating, rewrite), (Phase::Saturating, saturation)]
    {
        let budget = Budget::unlimited();
        let options = Options::new().with_monitor(Arc::new(CancelAt(phase, budget.clone()))).with_budget(budget);
        let results = load(&text).answer(&options.with_engine(engine)).unwrap();
        assert_eq!(results.status(), Status::Unknown(Doubt::Stopped(Stop::Cancelled)), "{phase}");
        assert!(!results.query("seen").unwrap().is_complete());
    }
}

#[derive(Default)]
struct Warnings(Mutex<Vec<String>>);

impl Monitor for Warnings {
    fn warning(&self, warning: &qar::Warning) {
        self.0.lock().unwrap().push(warning.to_string());
    }
}

#[test]
fn warnings_reach_the_monitor() {
    let warnings = Arc::new(Warnings::default());
    let input = Input::memory("old.dlgp", b"town(\"K\xf6ln\").");
    Loader::new().input(input).load(&Options::new().with_monitor(warnings.clone())).unwrap();
    assert!(warnings.0.lock().unwrap().iter().any(|warning| warning.contains("old.dlgp") && warning.contains("1252")));
}

#[test]
fn inputs_of_one_name_keep_their_unknown_values_apart() {
    let texts = ["cat(X).", "black(X). [both] ? :- cat(X), black(X)."];
    let loader = texts.iter().fold(Loader::new(), |loader, text| loader.input(Input::memory("in.dlgp", text)));
    assert_eq!(rows(&loader.load(&Options::new()).unwrap().answer(&Options::new()).unwrap()), [""; 0]);
}

#[test]
fn a_rewriting_keeps_its_unknown_values_apart_from_later_ones() {
    let options = Options::new();
    let query = || Input::memory("query.dlgp", "[both] ? :- cat(X), black(X).");
    let mut files = vec![("in.dlgp", "cat(X).", "black(X).")];
    files.extend(cfg!(feature = "owl").then_some(("in.ttl", "_:b a <cat> .", "_:b a <black> .")));
    for (name, first, later) in files {
        let load = |text| Loader::new().input(Input::memory(name, text));
        let reasoner = load(first).input(query()).load(&options).unwrap().compile(&options).unwrap();
        let results = reasoner.evaluate_loaded(load(later).load(&options).unwrap(), &options).unwrap();
        assert_eq!((results.status(), rows(&results).len()), (Status::Consistent, 0), "{name}");
    }
}

#[test]
fn a_proof_about_unknown_values_holds_in_another_folder() {
    let options = Options::new();
    let load = |folder: &str| {
        let texts = [("a", "cat(X)."), ("b", "dog(X), black(X). [q] ? :- cat(X), dog(Y), black(Y).")];
        let inputs = texts.map(|(own, text)| Input::memory(format!("{folder}/{own}/in.dlgp"), text));
        inputs.into_iter().fold(Loader::new(), Loader::input).load(&options).unwrap()
    };
    let mut text = Vec::new();
    load("here").answer_with_proof(&options).unwrap().1.unwrap().write(qar::ProofFormat::Qar, &mut text).unwrap();
    assert_eq!(load("there").verify("q.proof", &text[..], &options).unwrap().conclusions().len(), 1);
}

#[test]
fn a_refusal_has_its_place() {
    let error = load("r(X, Y), p(Y) :- p(X).\nr(X, Z) :- r(X, Y), r(Y, Z).").compile(&Options::new()).unwrap_err();
    let Error::Outside(refusals) = error else { panic!("{error}") };
    assert_eq!(Vec::from_iter(refusals.iter().map(|refusal| refusal.place().unwrap().line())), [2]);
}
