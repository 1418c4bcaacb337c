use qar_formats::ErrorKind::{self, Limit, Malformed};
use qar_formats::datatype;
use qar_owl::limits::{AXIOM_SIZE, NESTING};
use qar_term::Constant;

use crate::{TURTLE, read};

const RDF: &str = r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="urn:x:">"#;

#[track_caller]
fn assert_fails(text: &str, kind: ErrorKind, start: &str) {
    let error = read(text).unwrap_err();
    assert!(error.kind() == kind && error.to_string().starts_with(start), "{error}");
}

fn outside(text: &str) -> Vec<String> {
    read(text).unwrap().1.outside.iter().map(ToString::to_string).collect()
}

#[test]
fn mistakes_name_their_line() {
    assert_fails("Ontology(\nSubClassOf(<A>))", Malformed, "in:2:15: SubClassOf needs a class as argument 2");
    assert_fails("Ontology(\nSubClasOf(<A> <B>))", Malformed, "in:2:1: `SubClasOf` is not a keyword");
    assert_fails("Ontology(\nSubClassOf(<A> x:B))", Malformed, "in:2:16: the prefix `x:`");
    assert_fails("Ontology(\nSubClassOf(<A> <B>)", Malformed, "in:1: `Ontology(` is never closed");
    assert_fails("<a> <p> <b> .\n<a> <p> .", Malformed, "in:2:9:");
    assert_fails("<Ontology a=''>\n<Clas/></Ontology>", Malformed, "in:2: `Clas` is not an element");
    assert_fails("format-version: 1.2", Malformed, "in: this looks like the OBO format");
}

#[test]
fn a_cut_off_file_is_an_error() {
    assert_fails(&format!("{RDF}\n<A rdf:about='a'/>"), Malformed, "in:2: the file ends inside an element");
    assert_fails("<a> <p> <b>", Malformed, "in:1:");
}

#[test]
fn rdf_xml_loses_no_content() {
    assert_fails(
        &format!("{RDF}<A>\n<p rdf:parseType='collection'><B/></p></A></rdf:RDF>"),
        Malformed,
        "in:2: rdf:parseType",
    );
    let (sink, _) = read(format!("{RDF}<A xml:lang='en'><p xml:lang=''>x</p></A></rdf:RDF>")).unwrap();
    assert_eq!(sink.facts[1].arguments[1].as_deref(), Constant::Literal { lexical: "x", datatype: datatype::STRING });
    assert_fails(&format!("{RDF}<A><p>\n<B/><C/></p></A></rdf:RDF>"), Malformed, "in:2:");
}

#[test]
fn entities_are_bounded_and_never_loaded() {
    let doubling = (1..40).map(|level| format!("<!ENTITY e{level} '&e{0};&e{0};'>", level - 1));
    let bomb = format!("<!DOCTYPE a [<!ENTITY e0 'ha'>{}]>{RDF}&e39;</rdf:RDF>", String::from_iter(doubling));
    assert_fails(&bomb, Limit, "in:1: entity expansion");
    let wide =
        format!("<!DOCTYPE a [<!ENTITY e '{}'>]>{RDF}{}", "a".repeat(50_000), "<A><p>&e;</p></A>".repeat(50_000));
    assert_fails(&wide, Limit, "in:1: entity expansion");
    assert_fails("<!DOCTYPE a [<!ENTITY e SYSTEM 'other.txt'>]><a/>", Malformed, "in:1: `e` is an external");
}

#[test]
fn a_cyclic_list_is_an_error() {
    let text = format!("{TURTLE}:A owl:unionOf _:l . _:l rdf:first :B ; rdf:rest _:l .");
    assert_fails(&text, Malformed, "in:2: this RDF list is cyclic");
}

/// Class expressions of this depth in four syntaxes.
fn nested(depth: usize) -> [String; 4] {
    let wrap = |open: &str, inner: &str, close: &str| [&open.repeat(depth), inner, &close.repeat(depth)].concat();
    let class = "<Class IRI='A'/>";
    [
        format!("Ontology(SubClassOf(<A> {}))", wrap("ObjectSomeValuesFrom(<r> ", "<B>", ")")),
        format!(
            "<Ontology a=''><SubClassOf>{class}{}</SubClassOf></Ontology>",
            wrap("<ObjectComplementOf>", class, "</ObjectComplementOf>")
        ),
        format!(
            "{TURTLE}:r a owl:TransitiveProperty . :a a {} .",
            wrap("[ owl:onProperty :r ; owl:allValuesFrom ", ":B", "]")
        ),
        format!("{RDF}<A>{}</A></rdf:RDF>", wrap("<p rdf:parseType='Resource'>", "", "</p>")),
    ]
}

#[test]
fn depth_does_not_reach_the_stack() {
    let small_stack = std::thread::Builder::new().stack_size(256 << 10);
    small_stack
        .spawn(|| nested(NESTING - 5).iter().for_each(|text| assert_eq!(outside(text), [""; 0])))
        .unwrap()
        .join()
        .unwrap();
    nested(NESTING + 1).iter().for_each(|text| assert_eq!(read(text).unwrap_err().kind(), Limit));
}

#[test]
fn shared_nodes_cannot_unfold_without_bound() {
    let levels = (0..40).map(|level| format!("_:n{level} owl:unionOf (_:n{0} _:n{0}) .", level + 1));
    let text = format!("{TURTLE}:a a _:n0 . _:n40 owl:complementOf :B . {}", String::from_iter(levels));
    assert_fails(&text, Limit, "in:2: more than the limit");
}

#[test]
fn nothing_long_is_repeated_without_bound() {
    let long = format!("urn:{}", "a".repeat(100_000));
    let each = |count, make: fn(usize) -> String| String::from_iter((0..count).map(make));
    for (text, words) in [
        (format!("@prefix : <{long}> . :a :r :b ."), "a prefix or a base"),
        (format!("@base <{long}> ."), "a prefix or a base"),
        ("@base <folder/> .\n".repeat(1000), "a prefix or a base"),
        (format!("Prefix(:=<{long}>)"), "a prefix or a base"),
        (format!("<Ontology a=''><Prefix name='' IRI='{long}'/>"), "a prefix or a base"),
        (format!("<Ontology xml:base='urn:/'>{}", "<ObjectComplementOf xml:base='folder/'>".repeat(1000)), "a base"),
        (format!("{RDF}<A xmlns='{long}'/>"), "a prefix or a base"),
        (format!("{RDF}{}", "<A xmlns:p='urn:p:'><r>".repeat(1000)), "XML namespaces"),
        (format!("<{long}> <r> 0{} .", ", 1".repeat(100)), "long names"),
        (format!("<a> <r> ({}) .", "1 ".repeat(AXIOM_SIZE + 1)), "members of one list"),
        (format!("{RDF}<A><r rdf:parseType='Collection'>{}", "<rdf:Description/>".repeat(AXIOM_SIZE + 1)), "one list"),
        (
            format!("{TURTLE}_:u owl:unionOf ({}) . {}", ":A ".repeat(2000), each(2000, |n| format!(":a{n} a _:u ."))),
            "the reuse of lists and blank nodes",
        ),
    ] {
        let error = read(&text).unwrap_err();
        assert!(error.kind() == Limit && error.cause().contains(words), "{text:.80}: {error}");
    }
    let (sink, _) = read(format!("<a> <r> <{long}>, <{long}b>.<b> <r> <{long}> .")).unwrap();
    assert_eq!(sink.facts.len(), 3);
}

#[test]
fn an_encoding_that_is_not_decoded_is_refused() {
    let declared = |name| format!("<?xml version='1.0' encoding='{name}'?>{RDF}</rdf:RDF>");
    assert_fails(&declared("ISO-8859-2"), Malformed, "in:1: the file declares the encoding `ISO-8859-2`");
    assert!(["UTF-8", "iso-8859-1", "Windows-1252"].into_iter().all(|name| read(declared(name)).is_ok()));
}

#[test]
fn no_triple_is_left_over_in_silence() {
    for (triples, reason) in [
        (":A rdfs:subclassOf :B .", "in:2: :A rdfs:subclassOf :B: this triple is part of no OWL 2 axiom"),
        (":A owl:onProperty :r .", "has owl:onProperty, but no owl:someValuesFrom"),
        (":A rdfs:subClassOf [ owl:onProperty :r ; owl:onClass :B ] .", "owl:onClass, but no qualified cardinality"),
        (":A rdfs:subClassOf [ owl:onProperty :r ; owl:onClass :B ; owl:minCardinality 1 ] .", "no qualified"),
        (":a a owl:Class, owl:Clas .", "part of no OWL 2 axiom"),
        (":a owl:sameAs 1 .", "needs an individual"),
        (":A rdfs:subClassOf [ owl:someValuesFrom :B ] .", "no owl:onProperty"),
        (":A rdfs:subClassOf [ owl:onProperty :r, :s ; owl:someValuesFrom :B ] .", "more than one onProperty"),
        (":A rdfs:subClassOf _:n . _:n owl:complementOf _:n .", "contains itself"),
        ("[] a <http://www.w3.org/2003/11/swrl#Imp> .", "no swrl:body"),
    ] {
        let listed = outside(&format!("{TURTLE}{triples}"));
        assert!(listed.iter().any(|outside| outside.contains(reason)), "{triples}: {listed:?}");
    }
}

#[test]
fn each_axiom_outside_is_listed() {
    let (_, translation) = read(include_str!("../samples/outside.ofn")).unwrap();
    let lines = Vec::from_iter(translation.outside.iter().map(|outside| outside.place().line()));
    assert_eq!(lines, [4, 5, 6, 7, 8, 10, 14]);
}
