//! Says in full what a published graph leaves implicit, since the peers would skip those axioms.

use std::collections::BTreeSet;

use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{BlankNode, NamedNode, NamedOrBlankNode, Term, Triple};

pub const OWL: &str = "http://www.w3.org/2002/07/owl#";
const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
const RDFS: &str = "http://www.w3.org/2000/01/rdf-schema#";
const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

pub fn tidy(graph: &mut Vec<Triple>) {
    graph.extend([property_declarations(graph), class_declarations(graph), datatype_declarations(graph)].concat());
    spell_out_definitions(graph);
}

/// The local name of one of OWL's, RDF's or RDFS's own words.
fn word(iri: &str) -> Option<&str> {
    [OWL, RDF, RDFS].into_iter().find_map(|namespace| iri.strip_prefix(namespace))
}

fn owl(name: &str) -> NamedNode {
    NamedNode::new_unchecked(format!("{OWL}{name}"))
}

/// The subject and the object, where they are IRIs.
fn ends(triple: &Triple) -> (Option<&str>, Option<&str>) {
    let subject = if let NamedOrBlankNode::NamedNode(node) = &triple.subject { Some(node.as_str()) } else { None };
    (subject, if let Term::NamedNode(node) = &triple.object { Some(node.as_str()) } else { None })
}

fn declarations(used: &BTreeSet<&str>, declared: &BTreeSet<&str>, kind: impl Fn(&str) -> &'static str) -> Vec<Triple> {
    let missing = used.difference(declared).filter(|iri| word(iri).is_none() && !iri.starts_with(XSD));
    missing.map(|iri| Triple::new(NamedNode::new_unchecked(*iri), rdf::TYPE, owl(kind(iri)))).collect()
}

/// A property is for data if its range is a datatype or it has a literal, and else for objects.
fn property_declarations(graph: &[Triple]) -> Vec<Triple> {
    let (mut declared, mut used, mut for_data) = (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
    for triple in graph {
        let (subject, value) = ends(triple);
        match (word(triple.predicate.as_str()), value.and_then(word)) {
            (Some("type"), Some("ObjectProperty" | "DatatypeProperty" | "AnnotationProperty")) => {
                declared.extend(subject);
            }
            (Some("type"), Some(kind)) if kind.ends_with("Property") => used.extend(subject),
            (Some("range"), kind) if kind == Some("Literal") || value.is_some_and(|iri| iri.starts_with(XSD)) => {
                used.extend(subject);
                for_data.extend(subject);
            }
            (Some("domain" | "range"), _) => used.extend(subject),
            (Some("onProperty"), _) => used.extend(value),
            (Some("inverseOf"), _) => used.extend(subject.into_iter().chain(value)),
            (None, _) if triple.object.is_literal() => _ = for_data.insert(triple.predicate.as_str()),
            _ => {}
        }
    }
    declarations(&used, &declared, |iri| if for_data.contains(iri) { "DatatypeProperty" } else { "ObjectProperty" })
}

fn class_declarations(graph: &[Triple]) -> Vec<Triple> {
    let (mut declared, mut used) = (BTreeSet::new(), BTreeSet::new());
    for triple in graph {
        let (subject, value) = ends(triple);
        match (word(triple.predicate.as_str()), value.and_then(word)) {
            (Some("type"), Some("Class")) if value.is_some_and(|iri| iri.starts_with(RDFS)) => used.extend(subject),
            (Some("type"), Some("Class" | "Datatype")) => declared.extend(subject),
            (Some("subClassOf" | "equivalentClass" | "disjointWith"), _) => {
                used.extend(subject.into_iter().chain(value));
            }
            (Some("type" | "domain" | "range" | "someValuesFrom" | "allValuesFrom" | "onClass"), _) => {
                used.extend(value);
            }
            _ => {}
        }
    }
    declarations(&used, &declared, |_| "Class")
}

/// Konclude does not know even the built-in ones.
fn datatype_declarations(graph: &[Triple]) -> Vec<Triple> {
    let values = graph.iter().filter_map(|triple| ends(triple).1);
    let used = BTreeSet::from_iter(values.filter(|iri| iri.starts_with(XSD) || *iri == rdfs::LITERAL.as_str()));
    used.into_iter().map(|iri| Triple::new(NamedNode::new_unchecked(iri), rdf::TYPE, rdfs::DATATYPE)).collect()
}

/// Konclude skips OWL 1's `:A owl:unionOf …`, so that becomes `:A owl:equivalentClass [ owl:unionOf … ]`.
fn spell_out_definitions(graph: &mut Vec<Triple>) {
    let mut added = Vec::new();
    for (number, triple) in graph.iter_mut().enumerate().filter(|(_, triple)| triple.subject.is_named_node()) {
        if matches!(word(triple.predicate.as_str()), Some("intersectionOf" | "unionOf" | "complementOf" | "oneOf")) {
            let node = BlankNode::new_unchecked(format!("d{number}"));
            let class = std::mem::replace(&mut triple.subject, node.clone().into());
            added.push(Triple::new(class, owl("equivalentClass"), node.clone()));
            added.push(Triple::new(node, rdf::TYPE, owl("Class")));
        }
    }
    graph.extend(added);
}
