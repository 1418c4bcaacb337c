//! One problem has one result, whatever its formats and the route. `cargo xtask fuzz-seams` found these.

use std::sync::{Arc, Mutex};

use qar::{Constant::Name, Facts, Input, Loader, Monitor, Options, Problem, Results, Warning};

const OWL: &str = "http://www.w3.org/2002/07/owl#";
const RDFS: &str = "http://www.w3.org/2000/01/rdf-schema#";
/// With a rule that invents values, every constant is taken for an individual.
const THINGS: &str = "r(X, Y) :- c(X). ?(X) :- owl:Thing(X).";

/// Some DLGP beside an empty ontology.
fn load(text: &str) -> Problem {
    let rules = Input::memory("in.dlgp", format!("@prefix owl: <{OWL}> @prefix rdfs: <{RDFS}> {text}"));
    Loader::new().input(Input::memory("in.ofn", "Ontology()")).input(rules).load(&Options::new()).unwrap()
}

fn cells(results: &Results) -> Vec<String> {
    let rows = results.queries().flat_map(|answers| answers.rows());
    rows.flat_map(|row| row.iter()).map(|cell| cell.text().to_owned()).collect()
}

/// The answers at once, and from a rewriting that has the facts in it.
fn answers(text: &str) -> [Vec<String>; 2] {
    let options = Options::new();
    let compiled = load(text).compile(&options).unwrap().evaluate(Facts::new(), &options);
    [load(text).answer(&options), compiled].map(|results| cells(&results.unwrap()))
}

/// The answers on facts that no reader has seen.
fn later_answers(text: &str, predicate: &str, row: &[&str]) -> Vec<String> {
    let (options, mut facts) = (Options::new(), Facts::new());
    facts.insert(predicate, row.iter().copied().map(Name)).unwrap();
    cells(&load(text).compile(&options).unwrap().evaluate(facts, &options).unwrap())
}

#[test]
fn the_names_in_an_axiom_that_is_given_as_facts_are_no_individuals() {
    assert_eq!(answers(&format!("rdfs:subClassOf(cat, pet). cat(tom). {THINGS}")), [["tom"], ["tom"]]);
}

#[test]
fn a_later_named_individual_is_a_thing() {
    assert_eq!(later_answers("?(X) :- owl:Thing(X).", &format!("{OWL}NamedIndividual"), &["tom"]), ["tom"]);
}

#[test]
fn an_annotation_makes_no_individual_in_any_format() {
    assert_eq!(answers(&format!("rdfs:seeAlso(page, tom). cat(tom). {THINGS}")), [["tom"], ["tom"]]);
    let rules = format!("cat(tom). {THINGS}");
    assert_eq!(later_answers(&rules, &format!("{RDFS}seeAlso"), &["page", "tom"]), ["tom"]);
}

#[derive(Default)]
struct Warnings(Mutex<String>);

impl Monitor for Warnings {
    fn warning(&self, warning: &Warning) {
        self.0.lock().unwrap().push_str(warning.message());
    }
}

fn warns_of_spellings(export: impl FnOnce(&Options)) -> bool {
    let warnings = Arc::new(Warnings::default());
    export(&Options::new().with_monitor(warnings.clone()));
    warnings.0.lock().unwrap().contains("literals as they are written")
}

#[test]
fn a_back_translation_warns_as_the_other_exports_do() {
    assert!(warns_of_spellings(|options| drop(load("?(X) :- age(X, 1).").back_translate(options))));
}

#[test]
fn an_export_warns_if_it_joins_on_what_may_be_literals() {
    let warns =
        |text: &str| warns_of_spellings(|options| load(text).compile(options).unwrap().warn_of_caveats(options));
    let join = "?(X, Y) :- p(X, V), p(Y, V).";
    assert!(warns(join));
    assert!(!warns(&format!("owl:ObjectProperty(p). {join}")));
}

#[test]
fn a_later_cell_that_is_a_literal_is_no_thing() {
    let options = Options::new();
    let reasoner = load("owl:DatatypeProperty(age). ?(X) :- owl:Thing(X).").compile(&options).unwrap();
    let data = Loader::new().input(Input::memory("u.csv", "1\nann\n")).input(Input::memory("u.dlgp", "u(1)."));
    assert_eq!(cells(&reasoner.evaluate_loaded(data.load(&options).unwrap(), &options).unwrap()), ["ann"]);
}

#[test]
fn a_back_translation_keeps_the_constants_of_dropped_rules() {
    let options = Options::new();
    let theory = load("@top t r(X, Y) :- s(X, b). ?(X) :- t(X).").back_translate(&options).unwrap();
    let again = Loader::new().input(Input::memory("theory.p", theory.to_string())).load(&options).unwrap();
    assert_eq!(cells(&again.answer(&options).unwrap()), ["b"]);
}

#[test]
fn an_annotation_does_not_give_one_query_the_constant_of_another() {
    let text = "owl:ObjectProperty(r). rdfs:seeAlso(page, a). ?(X) :- owl:Thing(X). ?(X) :- r(a, X).";
    assert!(answers(text).iter().all(Vec::is_empty));
}

#[test]
fn an_export_warns_if_it_takes_every_constant_for_a_thing() {
    let warnings = Arc::new(Warnings::default());
    let options = Options::new().with_monitor(warnings.clone());
    load("r(X, Y) :- p(X). ?(X) :- owl:Thing(X).").compile(&options).unwrap().warn_of_caveats(&options);
    assert!(warnings.0.lock().unwrap().contains("every constant of the data"));
}
