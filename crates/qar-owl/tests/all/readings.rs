//! What is no OWL 2 DL, but has a reading.

use crate::{TURTLE, axioms, read};

fn turtle(triples: &str) -> String {
    format!(
        "{TURTLE}@prefix xsd: <http://www.w3.org/2001/XMLSchema#> . @prefix swrl: <http://www.w3.org/2003/11/swrl#> . {triples}"
    )
}

/// The triples are accepted with one warning, which has the first text and ends with the names.
#[track_caller]
fn assert_warns(triples: &str, kind: &str, names: &str) {
    let (_, translation) = read(turtle(triples)).unwrap();
    assert_eq!(translation.outside, []);
    let [warning] = translation.warnings.as_slice() else { panic!("{:?}", translation.warnings) };
    assert!(warning.message().contains(kind) && warning.message().ends_with(&format!(": {names}")), "{warning}");
}

#[track_caller]
fn assert_refused(triples: &str, reason: &str) {
    let (_, translation) = read(turtle(triples)).unwrap();
    let listed = translation.outside.iter().any(|outside| outside.reason().contains(reason));
    assert!(listed, "{triples}: {:?}", translation.outside);
}

#[track_caller]
fn assert_has(triples: &str, axiom: &str) {
    let all = axioms(&turtle(triples));
    assert!(all.iter().any(|text| text == axiom), "{all:#?}");
}

#[test]
fn reserved_words_are_ordinary_names_with_one_warning() {
    assert_warns(
        ":A rdfs:subClassOf rdfs:Class, rdf:List, rdfs:Literal, owl:Class, xsd:int . :B owl:disjointWith rdf:List .",
        "ordinary class",
        "rdfs:Class, rdf:List, rdfs:Literal, owl:Class and 1 more",
    );
    assert_warns(":p a rdfs:Property . :a a owl:Individual .", "ordinary class", "rdfs:Property, owl:Individual");
    assert_warns(":p a owl:DataTypeProperty .", "ordinary class", "owl:DataTypeProperty");
    assert_warns(":p rdfs:subPropertyOf rdf:type, owl:sameAs .", "ordinary property", "rdf:type, owl:sameAs");
    assert_has(":A owl:equivalentClass rdfs:Resource .", "EquivalentClasses(:A owl:Thing)");
}

#[test]
fn an_annotation_property_may_stand_in_an_axiom() {
    assert_warns(
        ":n a owl:AnnotationProperty ; owl:inverseOf :p . :A rdfs:subClassOf [ owl:onProperty rdfs:label ; owl:minCardinality 1 ] .",
        "annotation property in an axiom",
        ":n, rdfs:label",
    );
}

#[test]
fn a_stray_word_is_an_annotation_unless_it_may_be_a_broken_axiom() {
    assert_warns(
        ":A rdfs:altLabel 'a', 'b' ; rdfs:seealso :B ; rdf:text 'c' .",
        "annotation",
        "rdfs:altLabel, rdfs:seealso, rdf:text",
    );
    for broken in [
        ":A rdfs:subclassOf :B",
        ":A owl:subClassOf 'B'",
        ":p rdfs:domian :B",
        ":A owl:equivalentTo :B",
        ":A rdfs:below [ owl:complementOf :B ]",
        ":A rdfs:subClassOf [ owl:onProperty :p ; owl:someValuesFrom :B ; owl:maxCardinalty 1 ]",
        ":p a owl:TransitveProperty",
        ":p a owl:InverseProperty",
    ] {
        assert_refused(&format!("{broken} ."), "part of no OWL 2 axiom");
    }
}

#[test]
fn an_ill_typed_literal_is_kept_unless_an_axiom_reads_it() {
    let fact = ":a :p 'x'^^xsd:integer . :p rdfs:subPropertyOf :q ; rdfs:domain :A .";
    assert_warns(&format!("{fact} :q rdfs:range rdfs:Literal ."), "no value of its datatype", "\"x\"^^xsd:integer");
    let (_, translation) = read(turtle(&format!("{fact} :q rdfs:range xsd:integer ."))).unwrap();
    assert_eq!(translation.warnings, []);
}

#[test]
fn a_property_is_mixed_only_if_something_shows_both_kinds() {
    let mixed = |triples| Vec::from_iter(read(turtle(triples)).unwrap().1.warnings.iter().map(ToString::to_string));
    assert_eq!(
        mixed(":p rdfs:domain :A ; rdfs:range xsd:int . :q rdfs:subPropertyOf :p . :r rdfs:range :A . :a :r 1 ."),
        [""; 0]
    );
    for triples in [
        ":p a owl:ObjectProperty ; rdfs:range xsd:int .",
        ":p a owl:DatatypeProperty ; rdfs:range :A . :A a owl:Class .",
        ":p a owl:DatatypeProperty ; rdfs:domain :A . :a :p :b .",
        ":p rdfs:range [ owl:oneOf (:b :c) ] . :a :p 'b' .",
        ":o rdfs:range :A ; rdfs:subPropertyOf :p . :d rdfs:range xsd:int ; rdfs:subPropertyOf :p .",
    ] {
        assert!(matches!(&*mixed(triples), [only] if only.ends_with("other values: :p")), "{triples}");
    }
}

#[test]
fn a_union_of_classes_and_datatypes_is_split() {
    assert_has(":p rdfs:range [ owl:unionOf (:A xsd:int :B) ] .", "ObjectPropertyRange(:p ObjectUnionOf(:A :B))");
    assert_has(
        ":C rdfs:subClassOf [ owl:onProperty :p ; owl:someValuesFrom [ owl:unionOf (:A xsd:int) ] ] .",
        "SubClassOf(:C ObjectUnionOf(ObjectSomeValuesFrom(:p :A) DataSomeValuesFrom(:p xsd:int)))",
    );
    assert_has(
        ":C rdfs:subClassOf [ owl:onProperty :p ; owl:someValuesFrom [ a owl:Class ; owl:oneOf ('a') ] ] .",
        "SubClassOf(:C DataSomeValuesFrom(:p DataOneOf(\"a\")))",
    );
}

#[test]
fn an_inverse_functional_data_property_is_a_key() {
    assert_has(":p a owl:DatatypeProperty, owl:InverseFunctionalProperty .", "HasKey(owl:Thing () (:p))");
}

#[test]
fn no_facet_is_lost() {
    let restricted = |facet| {
        format!(
            ":C rdfs:subClassOf [ owl:onProperty :p ; owl:someValuesFrom [ owl:onDatatype rdf:PlainLiteral ; owl:withRestrictions ([ {facet} 'en' ]) ] ] ."
        )
    };
    let axiom = "SubClassOf(:C DataSomeValuesFrom(:p DatatypeRestriction(rdf:PlainLiteral rdf:langRange \"en\")))";
    assert_has(&restricted("rdf:langRange"), axiom);
    assert_refused(&restricted(":own"), "has no facet");
    assert_refused(&restricted("xsd:langRnage"), "");
}

#[test]
fn a_rule_is_the_same_in_rdf_and_in_the_functional_syntax() {
    let rule = |head| {
        format!(
            ":x a swrl:Variable . [] a swrl:Imp ; swrl:head ({head}) ; swrl:body \
             ([ a swrl:IndividualPropertyAtom ; swrl:propertyPredicate :p ; swrl:argument1 :x ; swrl:argument2 :b ]) ."
        )
    };
    let axiom = "DLSafeRule(Body(ObjectPropertyAtom(:p Variable(:x) :b)) Head(ClassAtom(:A Variable(:x))))";
    assert_has(&rule("[ a swrl:ClassAtom ; swrl:classPredicate :A ; swrl:argument1 :x ]"), axiom);
    let functional = |axiom: &str| format!("Prefix(:=<urn:x:>) Ontology({axiom})");
    let annotated = axiom.replace("Body", "Annotation(rdfs:label \"r\") Body");
    assert!(axioms(&functional(&annotated)).contains(&axiom.to_owned()));
    assert!(read(functional(&axiom.replace(":b", "\"b\""))).is_err());
    assert_refused(&rule("[ a swrl:ClassAtom ; swrl:classPredicate :A ]"), "no swrl:argument1");
    assert_refused(&rule("[ swrl:classPredicate :A ; swrl:argument1 :x ]"), "needs one type");
    let select = "<http://sqwrl.stanford.edu/ontologies/built-ins/3.4/sqwrl.owl#select>";
    assert_warns(
        &rule(&format!("[ a swrl:BuiltinAtom ; swrl:builtin {select} ; swrl:arguments (:x) ]")),
        "SQWRL",
        select,
    );
}

#[test]
fn a_blank_node_is_the_inverse_that_a_property_says_it_is() {
    let triples = ":p owl:inverseOf [ rdfs:label 'back' ; rdfs:domain :A ] .";
    assert_has(triples, "ObjectPropertyDomain(ObjectInverseOf(:p) :A)");
    assert_eq!(read(turtle(triples)).unwrap().1.outside, []);
    assert_refused(":p rdfs:subPropertyOf [ rdfs:label 'some' ] .", "no property");
}
