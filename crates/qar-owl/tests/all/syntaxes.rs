use std::collections::BTreeSet;

use qar_budget::Budget;
use qar_formats::Document;
use qar_owl::{Catalog, Reader, Syntax};
use qar_term::Constant;

use crate::{TURTLE, read};

const GARAGE: [&str; 7] = [
    include_str!("../samples/garage.ofn"),
    include_str!("../samples/garage.owx"),
    include_str!("../samples/garage.ttl"),
    include_str!("../samples/garage.rdf"),
    include_str!("../samples/garage.nt"),
    include_str!("../samples/garage.omn"),
    include_str!("../samples/garage.jsonld"),
];

/// The axioms and the facts, without what depends on the syntax.
fn content(input: impl AsRef<[u8]>) -> BTreeSet<String> {
    let (sink, translation) = read(input).unwrap();
    assert_eq!(translation.outside, []);
    let short = |text: &str| text.replace("<http://example.org/garage#", ":").replace("g:", ":").replace('>', "");
    let axioms = translation.statements.iter().map(|statement| short(statement.text().unwrap()));
    let show =
        |constant: &Constant| if let Constant::Unknown(_) = constant { "_".into() } else { format!("{constant:?}") };
    let facts = sink.facts.iter().filter(|fact| !fact.predicate.ends_with("#note"));
    // Each frame of Manchester syntax declares its individual.
    let facts =
        facts.filter(|fact| !fact.predicate.ends_with("#Thing") || fact.arguments[0].text().ends_with("#spare"));
    let facts = facts.map(|fact| format!("{} {:?}", fact.predicate, Vec::from_iter(fact.arguments.iter().map(show))));
    axioms
        .chain(facts)
        .chain(sink.same.iter().chain(&translation.equal_literals).map(|pair| format!("{pair:?}")))
        .collect()
}

#[test]
fn all_syntaxes_say_the_same() {
    let first = content(GARAGE[0]);
    assert!(first.contains("SubClassOf(:Engine ObjectHasValue(:madeBy :acme))"), "{first:#?}");
    GARAGE.iter().for_each(|text| assert_eq!(content(text), first, "{text}"));
}

#[test]
fn utf_16_and_crlf_change_nothing() {
    for text in GARAGE {
        let saved = format!("\u{FEFF}{}", text.trim_end().replace('\n', "\r\n"));
        assert_eq!(content(Vec::from_iter(saved.encode_utf16().flat_map(u16::to_le_bytes))), content(text));
    }
}

#[test]
fn a_second_read_gives_the_same_blank_nodes_and_predicates() {
    for text in GARAGE {
        let [first, second] = [text; 2].map(|text| read(text).unwrap());
        assert_eq!((first.0.facts, first.1.statements), (second.0.facts, second.1.statements));
    }
}

#[test]
fn a_fact_has_its_line_and_a_relative_iri_stays() {
    let (sink, _) = read("<a> <p> '''two\nlines''' .\n\n<a> a <#C> .").unwrap();
    let facts = Vec::from_iter(sink.facts.iter().map(|fact| (fact.predicate.as_str(), fact.place.line())));
    assert_eq!(facts, [("p", 2), ("#C", 4)]);
}

#[test]
fn imports_are_met_by_any_input() {
    let (mut reader, mut sink) = (Reader::new(&Budget::unlimited()), Document::default());
    let first = format!("{TURTLE}<urn:a> a owl:Ontology ; owl:imports <urn:a>, <urn:b/2>, <urn:c> .");
    for text in [first.as_str(), "Ontology(<urn:b> <urn:b/2> Import(<urn:a>) Import(<urn:c>))"] {
        reader.read("in", text.as_bytes(), Syntax::Detect, &mut sink).unwrap();
    }
    let missing = Vec::from_iter(std::iter::from_fn(|| reader.next_import()).map(|import| import.iri().to_owned()));
    assert_eq!(missing, ["urn:c"]);
}

#[test]
fn a_catalog_gives_files_only() {
    let catalog =
        Catalog::read("in", &include_bytes!("../samples/catalog-v001.xml")[..], &Budget::unlimited()).unwrap();
    let paths = ["garage", "old", "absolute", "remote"].map(|name| catalog.path(&format!("http://example.org/{name}")));
    assert_eq!(paths, [Some("garage.ttl"), Some("old files/old.owl"), Some("/data/absolute.owl"), None]);
}
