//! What OWL ontologies entail, with both engines. `cargo xtask fuzz-owl` checks the common cases against Konclude.

use qar::{Engine, Error, Input, Loader, Options, Problem, Purpose, Status, Verdict};

fn ontology(name: &str, axioms: &str) -> Input {
    Input::memory(name, format!("Prefix(:=<>) Ontology({axioms})"))
}

fn query(pattern: &str) -> Input {
    Input::memory("q.rq", format!("PREFIX : <> {pattern}"))
}

fn load(inputs: &[Input], approximate: bool) -> Result<Problem, Error> {
    inputs.iter().cloned().fold(Loader::new(), Loader::input).approximate(approximate).load(&Options::new())
}

/// What both engines make of the inputs.
#[track_caller]
fn both<T: PartialEq + std::fmt::Debug>(run: impl Fn(&Options) -> Result<T, Error>) -> Result<T, Error> {
    let [first, second] = [Engine::Rewrite, Engine::Saturation].map(|engine| run(&Options::new().with_engine(engine)));
    assert_eq!(first, second);
    first
}

/// The rows of the only query, as `a b, c d`.
fn answer(problem: Problem, options: &Options) -> Result<(String, Status), Error> {
    let results = problem.answer(options)?;
    let rows = results.queries().flat_map(|answers| answers.rows());
    let rows = rows.map(|row| Vec::from_iter(row.iter().map(|value| value.to_string())).join(" "));
    Ok((Vec::from_iter(rows).join(", "), results.status()))
}

#[track_caller]
fn rows(inputs: &[Input], approximate: bool) -> Result<(String, Status), Error> {
    both(|options| answer(load(inputs, approximate)?, options))
}

#[track_caller]
fn assert_answers(axioms: &str, pattern: &str, expected: &str) {
    assert_eq!(rows(&[ontology("in.ofn", axioms), query(pattern)], false), Ok((expected.into(), Status::Consistent)));
}

#[track_caller]
fn assert_refused(inputs: &[Input], word: &str) {
    let outcome = rows(inputs, false);
    assert!(matches!(&outcome, Err(error @ Error::Outside(_)) if error.to_string().contains(word)), "{outcome:?}");
}

#[track_caller]
fn entails(axioms: &str, claim: &str, approximate: bool) -> Verdict {
    let inputs = [ontology("in.ofn", axioms), ontology("claim.ofn", claim).with_purpose(Purpose::Conjecture)];
    both(|options| load(&inputs, approximate)?.solve(options)).unwrap()
}

#[test]
fn five_syntaxes_give_the_same_answers() {
    let sample = |name: &str| Input::path(format!("{}/../qar-owl/tests/samples/{name}", env!("CARGO_MANIFEST_DIR")));
    for syntax in ["ofn", "owx", "ttl", "rdf", "nt", "omn", "jsonld"] {
        let problem = |query| load(&[sample(&format!("garage.{syntax}")), sample(query)], false).unwrap();
        let answers = |query| answer(problem(query), &Options::new()).unwrap().0;
        let answers = ["parts.rq", "values.rq"].map(|query| answers(query).replace("http://example.org/garage#", ""));
        assert_eq!(answers, ["beetle, fleet, herbie", "beetle Käfer & <Co>, herbie Käfer & <Co>"], "{syntax}");
    }
}

const T: &str = "TransitiveObjectProperty(:t)";
const PAIRS: &str = "SELECT * { ?x :t ?y }";

#[test]
fn paths_between_names_may_run_through_unnamed_individuals() {
    let returns = "SubObjectPropertyOf(:r :t) SubObjectPropertyOf(ObjectInverseOf(:r) :t)";
    assert_answers(&format!("{T} {returns} ClassAssertion(ObjectSomeValuesFrom(:r :B) :a)"), PAIRS, "a a");
    let chain = "ClassAssertion(:A :a) SubClassOf(:A ObjectSomeValuesFrom(:t ObjectSomeValuesFrom(:t :B)))";
    assert_answers(&format!("{T} {chain} SubClassOf(:B ObjectHasValue(:t :o))"), PAIRS, "a o");
    assert_answers(
        &format!("{T} {chain} SubClassOf(:B ObjectOneOf(:o)) ObjectPropertyAssertion(:t :o :b)"),
        PAIRS,
        "a b, a o, o b",
    );
    let meet = "ObjectIntersectionOf(ObjectHasValue(:t :o) ObjectHasValue(ObjectInverseOf(:t) :n))";
    assert_answers(&format!("{T} SubClassOf(:A ObjectSomeValuesFrom(:s {meet})) ClassAssertion(:A :a)"), PAIRS, "n o");
}

#[test]
fn other_uses_of_a_transitive_property_need_it_to_reach_no_invented_value() {
    let cycle = format!("{T} ObjectPropertyAssertion(:t :a :b) ObjectPropertyAssertion(:t :b :a)");
    let loops = "SubClassOf(ObjectHasSelf(:t) :Loop)";
    assert_answers(&format!("{cycle} {loops}"), "SELECT * { ?x a :Loop }", "a, b");
    let rule = Input::memory("in.dlgp", "<Loop>(X) :- t(X, X). ?(X) :- <Loop>(X).");
    assert_eq!(rows(&[ontology("in.ofn", &cycle), rule.clone()], false).unwrap().0, "a, b");

    let endless = format!("{T} SubClassOf(:A ObjectSomeValuesFrom(:t :A)) ClassAssertion(:A :a)");
    for axiom in [loops, "IrreflexiveObjectProperty(:t)", "SubObjectPropertyOf(:t :u) DisjointObjectProperties(:u :s)"]
    {
        assert_refused(&[ontology("in.ofn", &format!("{endless} {axiom}"))], "TransitiveObjectProperty");
    }
    assert_refused(&[ontology("in.ofn", &endless), query("SELECT ?x { ?x :t [ a :B ] }")], "which q");
    assert_refused(&[ontology("in.ofn", &endless), rule], "TransitiveObjectProperty");
    let bridge = Input::memory("in.dlgp", "t(X, Z), t(Z, Y) :- g(X, Y). g(a, b).");
    assert_refused(&[ontology("in.ofn", T), bridge, query(PAIRS)], "TransitiveObjectProperty");
}

#[test]
fn conclusions_about_properties_follow_paths() {
    let axioms =
        format!("{T} SubObjectPropertyOf(:r :t) SubObjectPropertyOf(:t :u) SubClassOf(:A ObjectSomeValuesFrom(:r :A))");
    for (claim, verdict) in [
        ("SubObjectPropertyOf(ObjectPropertyChain(:r :t :r) :u)", Verdict::Theorem),
        ("TransitiveObjectProperty(ObjectInverseOf(:t))", Verdict::Theorem),
        ("TransitiveObjectProperty(:u)", Verdict::CounterSatisfiable),
        ("TransitiveObjectProperty(:t) FunctionalObjectProperty(:r)", Verdict::CounterSatisfiable),
        ("", Verdict::Theorem),
    ] {
        assert_eq!(entails(&axioms, claim, false), verdict, "{claim}");
    }
    let loops = format!("{T} SymmetricObjectProperty(:t) SubClassOf(owl:Thing ObjectSomeValuesFrom(:t :A))");
    assert_eq!(entails(&loops, "ReflexiveObjectProperty(:t)", false), Verdict::Theorem);
}

#[test]
fn anonymous_individuals_in_a_conclusion_are_variables() {
    let axioms = "ClassAssertion(ObjectSomeValuesFrom(:r ObjectIntersectionOf(:A :B)) :a)";
    let claim = |class| format!("ObjectPropertyAssertion(:r :a _:x) ClassAssertion(ObjectUnionOf({class} :C) _:x)");
    assert_eq!(entails(axioms, &claim(":B"), false), Verdict::Theorem);
    assert_eq!(entails(axioms, &claim(":D"), false), Verdict::CounterSatisfiable);
}

#[test]
fn many_members_are_told_apart() {
    let names = Vec::from_iter((0..40).map(|number| format!(":n{number}"))).join(" ");
    let axioms = format!("DifferentIndividuals({names}) DisjointClasses({names})");
    assert_eq!(entails(&axioms, "DifferentIndividuals(:n1 :n33) DisjointClasses(:n0 :n39)", false), Verdict::Theorem);
    assert_eq!(entails(&axioms, "DifferentIndividuals(:n1 :other)", false), Verdict::CounterSatisfiable);
    let merged = ontology("in.ofn", &format!("{axioms} SameIndividual(:n7 :other :n8)"));
    assert_eq!(rows(&[merged], false).unwrap().1, Status::Inconsistent);
}

#[test]
fn a_literal_is_no_thing() {
    let data = r#"DataPropertyAssertion(:d :a "x") DataPropertyAssertion(:e :b "y")"#;
    assert_answers(&format!("{data} SubClassOf(ObjectComplementOf(:A) :A)"), "SELECT * { ?x a :A }", "a, b");
    assert_answers(&format!("{data} SubClassOf(owl:Thing ObjectOneOf(:a))"), "SELECT * { ?x :d ?v }", "a x, b x");
    assert_answers(&format!("{data} SameIndividual(:a :c)"), "SELECT * { ?x owl:sameAs :c }", "a, c");
}

#[test]
fn spellings_of_one_value_meet_only_where_they_are_compared() {
    let data = r#"DataPropertyAssertion(:d :a "01"^^xsd:int) DataPropertyAssertion(:e :b "1.0"^^xsd:decimal)
        DataPropertyAssertion(:e :c "1"^^xsd:double) DataPropertyAssertion(:e :c "1")"#;
    assert_answers(data, "SELECT ?v { :a :d ?v }", "01");
    assert_answers(data, "SELECT ?x { ?x :e 1 }", "b");
    assert_answers(data, "SELECT ?x { :a :d ?v . ?x :e ?v }", "b");
}

#[test]
fn datatypes_are_refused_where_they_could_matter() {
    let five = r#"DataPropertyAssertion(:d :a "5"^^xsd:integer) SubDataPropertyOf(:d :e)"#;
    let typed = "SubClassOf(DataSomeValuesFrom(:e xsd:byte) :A) SubClassOf(:A DataSomeValuesFrom(:f xsd:string))";
    assert_answers(&format!("{five} DataPropertyRange(:e xsd:int) {typed}"), "SELECT ?x { ?x :f [] }", "a");
    for axiom in [
        "DataPropertyRange(:e xsd:negativeInteger)",
        "SubClassOf(:A DataAllValuesFrom(:e xsd:string))",
        "SubClassOf(DataSomeValuesFrom(:e xsd:string) :A)",
        "SubClassOf(:A DataSomeValuesFrom(:d xsd:string)) DataPropertyRange(:e xsd:int)",
        r#"SubClassOf(:A DataSomeValuesFrom(:f xsd:boolean)) NegativeDataPropertyAssertion(:f :a "1"^^xsd:boolean)"#,
        r#"DataPropertyAssertion(:f :a "300"^^xsd:byte) DataPropertyRange(:f xsd:int)"#,
        "SubClassOf(DataSomeValuesFrom(owl:topDataProperty rdfs:Literal) :A)",
    ] {
        assert_refused(&[ontology("in.ofn", &format!("{five} {axiom}"))], "datatype");
    }
}

#[test]
fn an_approximation_keeps_what_is_certain_and_claims_no_more() {
    let axioms = r#"SubClassOf(:A ObjectExactCardinality(2 :r :B)) SubClassOf(ObjectMinCardinality(2 :r) :C)
        SubClassOf(DataSomeValuesFrom(:d xsd:int) :C) DataPropertyAssertion(:d :a "x") ClassAssertion(:A :a)
        SubObjectPropertyOf(ObjectPropertyChain(:r :r) :s) SubClassOf(:B ObjectSomeValuesFrom(:r :B))"#;
    let answers = |pattern| rows(&[ontology("in.ofn", axioms), query(pattern)], true).unwrap();
    let unknown = Status::Unknown(qar::Doubt::Approximated);
    assert_eq!(answers("SELECT ?x { ?x :r/:r [ a :B ] }"), ("a".into(), unknown));
    assert_eq!(answers("SELECT ?x { ?x a :C }"), (String::new(), unknown));
    assert_eq!(entails(axioms, "ClassAssertion(ObjectSomeValuesFrom(:r :B) :a)", true), Verdict::Theorem);
    assert_eq!(entails("FunctionalObjectProperty(:r)", "HasKey(:A (ObjectInverseOf(:r)) ())", true), Verdict::GaveUp);
}
