//! Manchester syntax against the functional syntax.

use crate::{axioms, read};

const START: &str = "Prefix: : <urn:x:>\nOntology: <urn:x> <urn:x/1>\n";

#[track_caller]
fn assert_reads(frames: &str, expected: &[&str]) {
    let mut expected = expected.to_vec();
    expected.sort_unstable();
    assert_eq!(axioms(&format!("{START}{frames}")), expected);
}

#[test]
fn a_restriction_binds_tighter_than_and_and_that_than_or() {
    assert_reads(
        "Class: A SubClassOf: B that not r some not C and inverse s Self or r min 1 and (D or Nothing)",
        &["SubClassOf(:A ObjectUnionOf(\
            ObjectIntersectionOf(:B ObjectComplementOf(ObjectSomeValuesFrom(:r ObjectComplementOf(:C))) \
            ObjectHasSelf(ObjectInverseOf(:s))) \
            ObjectIntersectionOf(ObjectMinCardinality(1 :r) ObjectUnionOf(:D owl:Nothing))))"],
    );
}

#[test]
fn the_slips_of_older_writers_are_read() {
    assert_reads("Class: A Annotations: n 1, , n 2 SubClassOf: r some Self", &["SubClassOf(:A ObjectHasSelf(:r))"]);
}

#[test]
fn a_later_declaration_or_the_filler_tells_data_from_objects() {
    assert_reads(
        "Class: A SubClassOf: d min 1, d some T, e some (string or {-1.5f}), f some integer[<5,length 2] \
         DataProperty: d",
        &[
            "SubClassOf(:A DataMinCardinality(1 :d))",
            "SubClassOf(:A DataSomeValuesFrom(:d :T))",
            "SubClassOf(:A DataSomeValuesFrom(:e DataUnionOf(xsd:string DataOneOf(\"-1.5\"^^xsd:float))))",
            "SubClassOf(:A DataSomeValuesFrom(:f \
             DatatypeRestriction(xsd:integer xsd:maxExclusive \"5\"^^xsd:integer xsd:length \"2\"^^xsd:integer)))",
        ],
    );
}

#[test]
fn annotations_are_skipped_at_any_depth() {
    assert_reads(
        "Class: A Annotations: Annotations: n 1, n <urn:y> n \"Class: B\", n _:b \
         SubClassOf: Annotations: n true B, Annotations: n 1, n 2 C \
         AnnotationProperty: n Domain: A Range: xsd:int SubPropertyOf: rdfs:label",
        &["SubClassOf(:A :B)", "SubClassOf(:A :C)"],
    );
}

#[test]
fn keys_chains_datatypes_and_rules_are_read() {
    let all = axioms(include_str!("../samples/rules.omn"));
    for expected in [
        "HasKey(:Person (:uncle) (:age))",
        "SubObjectPropertyOf(ObjectPropertyChain(ObjectInverseOf(:child) :brother) :uncle)",
        "DisjointUnion(:Person :Young ObjectIntersectionOf(:Person DataSomeValuesFrom(:age :Adult) \
         ObjectMaxCardinality(2 :child :Person)))",
        "DLSafeRule(Body(ClassAtom(:Person Variable(:x)) DataPropertyAtom(:age Variable(:x) Variable(:n)) \
         BuiltInAtom(<http://www.w3.org/2003/11/swrlb#greaterThan> Variable(:n) \"1.5e1\"^^xsd:double)) \
         Head(ClassAtom(ObjectAllValuesFrom(:child :Young) Variable(:x)) DifferentIndividualsAtom(Variable(:x) :ann)))",
    ] {
        assert!(all.iter().any(|axiom| axiom == expected), "{expected}\n{all:#?}");
    }
}

#[test]
fn a_fault_has_its_line() {
    let deep = format!("Class: A SubClassOf: {}", "not (".repeat(100_000));
    for (frames, message) in [
        (
            "Class: A\nSubclassOf: B",
            "in:4:1: expected a keyword, such as `Class:` or `SubClassOf:`, found `SubclassOf:`",
        ),
        ("Class: A SubClassOf: r some\nClass: B", "in:4:1: expected a class, found `Class:`"),
        ("Class: A SubClassOf: (B", "expected `)`, found the end of the file"),
        ("Class: A Domain: B", "no section `Domain:`"),
        ("Class: y:A", "the prefix `y:` is not declared"),
        ("Individual: a Facts: p \"b", "in:3:24: this string is never closed"),
        (&deep, "levels of nesting"),
    ] {
        let error = read(format!("{START}{frames}")).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}
