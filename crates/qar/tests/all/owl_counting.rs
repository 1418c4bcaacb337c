//! Cardinalities, functional properties, keys and SWRL rules, as premises and as conclusions.

use qar::{Doubt, Engine, Error, Input, Loader, Options, Purpose, Status, Verdict};

fn ontology(name: &str, axioms: &str) -> Input {
    Input::memory(name, format!("Prefix(:=<>) Ontology({axioms})"))
}

fn entails(axioms: &str, claim: &str, rules: Option<&str>, engine: Engine) -> Result<Verdict, Error> {
    let options = Options::new().with_engine(engine);
    let claim = ontology("claim.ofn", claim).with_purpose(Purpose::Conjecture);
    let inputs = [ontology("in.ofn", axioms), claim].into_iter().chain(rules.map(|it| Input::memory("in.dlgp", it)));
    inputs.fold(Loader::new(), Loader::input).load(&options)?.solve(&options)
}

/// The claims that `follow` do, and the `others` do not.
#[track_caller]
fn assert_claims(axioms: &str, follow: &[&str], others: &[&str]) {
    let follow = follow.iter().map(|claim| (claim, Verdict::Theorem));
    for (claim, verdict) in follow.chain(others.iter().map(|claim| (claim, Verdict::CounterSatisfiable))) {
        // A rule in another format sends the run to the first-order statements.
        for rules in [None, Some("p(X) :- q(X).")] {
            for engine in [Engine::Auto, Engine::Chase] {
                assert_eq!(entails(axioms, claim, rules, engine), Ok(verdict), "{claim} with {engine} and {rules:?}");
            }
        }
    }
}

const CONTRADICTION: &str = "ClassAssertion(owl:Nothing :a)";

#[test]
fn functional_properties_merge_names_and_invented_values() {
    let axioms = "FunctionalObjectProperty(:r) InverseFunctionalObjectProperty(:s)
        ObjectPropertyAssertion(:r :a :b) ClassAssertion(ObjectSomeValuesFrom(:r :B) :a)
        ObjectPropertyAssertion(:s :c :a) ObjectPropertyAssertion(:s :d :a)";
    let follow = ["ClassAssertion(:B :b)", "SameIndividual(:c :d)", "SubClassOf(owl:Thing ObjectMaxCardinality(1 :r))"];
    assert_claims(axioms, &follow, &["SameIndividual(:a :b)", "FunctionalObjectProperty(:s)"]);
}

#[test]
fn a_functional_data_property_compares_values() {
    let with = |value| {
        format!(
            r#"FunctionalDataProperty(:d) DataPropertyAssertion(:d :a "1"^^xsd:int) DataPropertyAssertion(:d :a {value})"#
        )
    };
    assert_claims(&with(r#""01"^^xsd:integer"#), &[], &[CONTRADICTION]);
    assert_claims(&with(r#""2"^^xsd:integer"#), &[CONTRADICTION], &[]);
    let below = "FunctionalDataProperty(:d) SubDataPropertyOf(:e :d)";
    assert_claims(below, &["FunctionalDataProperty(:e)"], &["FunctionalDataProperty(:f)"]);
}

#[test]
fn counts_add_up() {
    let axioms = "SubClassOf(:A ObjectMinCardinality(2 :r :B)) SubClassOf(:A ObjectMinCardinality(2 :r :C))
        DisjointClasses(:B :C) SubClassOf(:D ObjectExactCardinality(2 :r ObjectUnionOf(:B :C)))";
    let follow = [
        "SubClassOf(:A ObjectMinCardinality(4 :r))",
        "DisjointClasses(:A :D)",
        "SubClassOf(:D ObjectMaxCardinality(2 :r :B))",
    ];
    let others = ["SubClassOf(:A ObjectMinCardinality(5 :r))", "SubClassOf(:D ObjectMaxCardinality(1 :r :B))"];
    assert_claims(axioms, &follow, &others);
}

#[test]
fn three_individuals_may_share_three_successors_in_pairs() {
    let pair = |owner, members| {
        format!(
            "ClassAssertion(ObjectIntersectionOf(ObjectMinCardinality(2 :r) \
             ObjectAllValuesFrom(:r ObjectOneOf({members}))) {owner})"
        )
    };
    let axioms = [pair(":a", ":x :y"), pair(":b", ":y :z"), pair(":c", ":z :x")].join(" ");
    assert_claims(&axioms, &["DifferentIndividuals(:x :y :z)", "ObjectPropertyAssertion(:r :a :y)"], &[CONTRADICTION]);
}

#[test]
fn a_merge_joins_the_paths_of_a_transitive_property() {
    let axioms = "TransitiveObjectProperty(:t) FunctionalObjectProperty(:f) SubObjectPropertyOf(:r :f)
        SubObjectPropertyOf(:s :f) SubObjectPropertyOf(:r :t) SubObjectPropertyOf(ObjectInverseOf(:s) :t)
        ClassAssertion(ObjectIntersectionOf(ObjectSomeValuesFrom(:r :B) ObjectSomeValuesFrom(:s :C)) :a)";
    assert_claims(axioms, &["ObjectPropertyAssertion(:t :a :a)"], &["ObjectPropertyAssertion(:f :a :a)"]);
}

#[test]
fn a_rewriting_takes_at_least_and_refuses_at_most() {
    let (axioms, claim) =
        ("SubClassOf(:A ObjectMinCardinality(40 :r :B))", "DisjointClasses(:A ObjectMaxCardinality(0 :r))");
    assert_eq!(entails(axioms, claim, None, Engine::Rewrite), Ok(Verdict::Theorem));
    let refusal =
        entails("SubClassOf(:A ObjectMaxCardinality(3 :r))", claim, None, Engine::Rewrite).unwrap_err().to_string();
    assert!(refusal.contains("ObjectMaxCardinality(3 <r>)): it can make two things one"), "{refusal}");
}

#[test]
fn a_count_past_the_limit_leaves_the_general_engines_incomplete() {
    let axioms = "SubClassOf(<A> ObjectMinCardinality(1000 <r> <B>)) ClassAssertion(<A> <a>)";
    let rules = Input::memory("in.dlgp", "busy(X) :- r(X, Y), r(Z, Y), <B>(Y). ?(X) :- busy(X).");
    let options = Options::new();
    let problem = Loader::new().input(ontology("in.ofn", axioms)).input(rules).load(&options).unwrap();
    assert!(matches!(problem.clone().compile(&options), Err(Error::Outside(_))));
    let results = problem.answer(&options).unwrap();
    assert_eq!(results.status(), Status::Unknown(Doubt::Approximated));
    assert!(results.queries().map(|answers| (answers.rows().len(), answers.is_complete())).eq([(1, false)]));
}

#[test]
fn keys_apply_to_names_only() {
    let axioms = r#"HasKey(:P () (:id)) HasKey(:P (:owns) ())
        ClassAssertion(:P :a) ClassAssertion(:P :b) ClassAssertion(:P :c) ClassAssertion(:P :d)
        DataPropertyAssertion(:id :a "7"^^xsd:int) DataPropertyAssertion(:id :b "07"^^xsd:integer)
        DataPropertyAssertion(:id :other "7"^^xsd:int)
        ClassAssertion(ObjectIntersectionOf(:P :Q) _:x) DataPropertyAssertion(:id _:x "7"^^xsd:int)
        ObjectPropertyAssertion(:owns :a :car) ObjectPropertyAssertion(:owns :c :car)
        ObjectPropertyAssertion(:owns :a _:y) ObjectPropertyAssertion(:owns :d _:y)"#;
    let follow = ["SameIndividual(:a :b :c)", "HasKey(ObjectIntersectionOf(:P :Q) (:owns :r) ())"];
    let others =
        ["SameIndividual(:a :other)", "ClassAssertion(:Q :a)", "SameIndividual(:a :d)", "HasKey(:Q (:owns) ())"];
    assert_claims(axioms, &follow, &others);
}

#[test]
fn rules_apply_to_names_only() {
    let rule = |body: &str, head: &str| {
        let rule = format!("DLSafeRule(Body({body}) Head({head}))");
        ["x", "y", "z"].iter().fold(rule, |rule, name| rule.replace(&format!("?{name}"), &format!("Variable(:{name})")))
    };
    let uncle = "ObjectPropertyAtom(:parent ?x ?y) ObjectPropertyAtom(:brother ?y ?z)";
    let axioms = [
        rule(uncle, "ObjectPropertyAtom(:uncle ?x ?z) ClassAtom(:Nephew ?x)"),
        rule("ObjectPropertyAtom(:parent ?x ?y) DataPropertyAtom(:surname ?y ?z)", "DataPropertyAtom(:surname ?x ?z)"),
        rule(
            "ObjectPropertyAtom(:parent ?x ?z) ObjectPropertyAtom(:parent ?y ?z) DifferentIndividualsAtom(?x ?y)",
            "ClassAtom(:Sibling ?x)",
        ),
        r#"ObjectPropertyAssertion(:parent :a :p) ObjectPropertyAssertion(:parent :b :p) DifferentIndividuals(:a :b)
        ObjectPropertyAssertion(:parent :c :p) ObjectPropertyAssertion(:brother :p :u) DataPropertyAssertion(:surname :p "Lee")
        ClassAssertion(ObjectSomeValuesFrom(:parent ObjectHasValue(:brother :u)) :d)"#
            .into(),
    ];
    let (follows, fails) = (rule(uncle, "ClassAtom(:Nephew ?x)"), rule(uncle, "ClassAtom(:Nephew ?y)"));
    let follow = [
        "ObjectPropertyAssertion(:uncle :a :u)",
        r#"DataPropertyAssertion(:surname :b "Lee")"#,
        "ClassAssertion(:Sibling :a)",
        // It differs from `:a` or from `:b`.
        "ClassAssertion(:Sibling :c)",
        &follows,
    ];
    assert_claims(&axioms.join(" "), &follow, &["ClassAssertion(:Nephew :d)", "ClassAssertion(:Sibling :d)", &fails]);
}

#[test]
fn the_top_property_relates_all_individuals() {
    let axioms = "SubObjectPropertyOf(owl:topObjectProperty :r) ObjectPropertyRange(owl:topObjectProperty :B)
        ClassAssertion(:A :a)";
    assert_claims(axioms, &["ObjectPropertyAssertion(:r :a :b)", "ClassAssertion(:B :a)"], &["ClassAssertion(:A :b)"]);
}
