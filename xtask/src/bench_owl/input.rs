//! The peers' input, which is prepared outside the timing.
//!
//! Both peers fetch imports from the network, and neither reads gzip. So all RDF is merged into one graph without its
//! imports, and a file in another syntax is passed on only if it refers to no other file.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use flate2::read::MultiGzDecoder;
use oxrdf::vocab::rdf;
use oxrdf::{BlankNode, NamedNode, NamedOrBlankNode, Term, Triple};
use oxrdfxml::{RdfXmlParser, RdfXmlSerializer};
use oxttl::TurtleParser;
use regex::Regex;

use super::task::Task;
use crate::Outcome;

const OWL: &str = "http://www.w3.org/2002/07/owl#";
/// What relative IRIs are resolved against.
const BASE: &str = "file:///";

#[derive(Clone, Copy)]
pub enum Syntax {
    NTriples,
    RdfXml,
}

#[derive(Default)]
pub struct Input {
    graph: Vec<Triple>,
    /// Files in the functional syntax or in OWL/XML, each with its extension.
    others: Vec<(&'static str, String)>,
    /// The name and the text of each query.
    pub queries: Vec<(String, String)>,
}

impl Input {
    pub fn read(task: &Task) -> Outcome<Self> {
        let mut input = Self::default();
        for (number, path) in task.files()?.iter().enumerate() {
            input.add(number, path).map_err(|error| format!("{}: {error}", path.display()))?;
        }
        input.declare_properties();
        input.spell_out_definitions();
        Ok(input)
    }

    fn add(&mut self, number: usize, path: &Path) -> Outcome {
        let (mut text, mut name) = (String::new(), path.to_owned());
        if path.extension().is_some_and(|extension| extension == "gz") {
            MultiGzDecoder::new(File::open(path)?).read_to_string(&mut text)?;
            name.set_extension("");
        } else {
            text = fs::read_to_string(path)?;
        }
        let text = text.trim_start_matches('\u{feff}');
        let has = |pattern: &str| Regex::new(pattern).map(|pattern| pattern.is_match(text));
        match name.extension().and_then(|extension| extension.to_str()).unwrap_or_default() {
            "rq" | "sparql" => {
                self.queries.push((name.file_stem().unwrap_or_default().to_string_lossy().into(), text.into()));
            }
            "owl" | "rdf" if has(r"<(\w+:)?RDF\s")? => {
                // The parser takes an entity's value only in double quotes.
                let text = Regex::new(r#"(<!ENTITY\s+\S+\s+)'([^'"]*)'"#)?.replace_all(text, r#"$1"$2""#);
                self.merge(number, RdfXmlParser::new().lenient().with_base_iri(BASE)?.for_slice(&*text))?;
            }
            "owl" | "ofn" | "owx"
                if has(r"(?m)^\s*(Prefix\s*\(|Ontology\s*\(|<(\w+:)?Ontology\s)|\?>\s*<Ontology")? =>
            {
                if has(r#"Import\s*\(|<(\w+:)?Import\b|\b(SYSTEM|PUBLIC)\s*["']"#)? {
                    return Err("a peer would fetch what it refers to".into());
                }
                self.others.push((if text.trim_start().starts_with('<') { "owx" } else { "ofn" }, text.into()));
            }
            "owl" | "ttl" | "nt" => {
                self.merge(number, TurtleParser::new().lenient().with_base_iri(BASE)?.for_slice(text))?;
            }
            _ => return Err("the peers do not read this format".into()),
        }
        Ok(())
    }

    /// Blank nodes are numbered as they come, so that those of two files stay apart.
    fn merge<E>(&mut self, file: usize, triples: impl Iterator<Item = Result<Triple, E>>) -> Result<(), E> {
        let mut numbers = BTreeMap::new();
        let mut rename = |node: &mut BlankNode| {
            let next = numbers.len();
            let number = numbers.entry(node.as_str().to_owned()).or_insert(next);
            *node = BlankNode::new_unchecked(format!("f{file}n{number}"));
        };
        for triple in triples {
            let mut triple = triple?;
            if let NamedOrBlankNode::BlankNode(node) = &mut triple.subject {
                rename(node);
            }
            if let Term::BlankNode(node) = &mut triple.object {
                rename(node);
            }
            if triple.predicate.as_str().strip_prefix(OWL) != Some("imports") {
                self.graph.push(triple);
            }
        }
        Ok(())
    }

    /// The peers skip the axioms of a property that is not declared as one of OWL's three kinds.
    ///
    /// It becomes a data property if its range is a datatype or it has a literal, and else an object property.
    fn declare_properties(&mut self) {
        let (mut declared, mut used, mut for_data) = (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
        for Triple { subject, predicate, object } in &self.graph {
            let subject = if let NamedOrBlankNode::NamedNode(node) = subject { Some(node.as_str()) } else { None };
            let value = if let Term::NamedNode(node) = object { Some(node.as_str()) } else { None };
            match (word(predicate.as_str()), value.and_then(word)) {
                (Some("type"), Some("ObjectProperty" | "DatatypeProperty" | "AnnotationProperty")) => {
                    declared.extend(subject);
                }
                (Some("type"), Some(kind)) if kind.ends_with("Property") => used.extend(subject),
                (Some("range"), kind)
                    if kind == Some("Literal") || value.is_some_and(|iri| iri.contains("XMLSchema#")) =>
                {
                    used.extend(subject);
                    for_data.extend(subject);
                }
                (Some("domain" | "range"), _) => used.extend(subject),
                (Some("onProperty"), _) => used.extend(value),
                (Some("inverseOf"), _) => used.extend(subject.into_iter().chain(value)),
                (None, _) if object.is_literal() => _ = for_data.insert(predicate.as_str()),
                _ => {}
            }
        }
        let declare = |iri: &&str| {
            let kind = if for_data.contains(iri) { "DatatypeProperty" } else { "ObjectProperty" };
            Triple::new(NamedNode::new_unchecked(*iri), rdf::TYPE, NamedNode::new_unchecked(format!("{OWL}{kind}")))
        };
        let declarations = Vec::from_iter(used.difference(&declared).filter(|iri| word(iri).is_none()).map(declare));
        self.graph.extend(declarations);
    }

    /// Konclude skips OWL 1's `:A owl:unionOf …`, so that becomes `:A owl:equivalentClass [ owl:unionOf … ]`.
    fn spell_out_definitions(&mut self) {
        let (owl, mut added) = (|name| NamedNode::new_unchecked(format!("{OWL}{name}")), Vec::new());
        for (number, triple) in self.graph.iter_mut().enumerate().filter(|(_, triple)| triple.subject.is_named_node()) {
            if matches!(word(triple.predicate.as_str()), Some("intersectionOf" | "unionOf" | "complementOf" | "oneOf"))
            {
                let node = BlankNode::new_unchecked(format!("d{number}"));
                let class = std::mem::replace(&mut triple.subject, node.clone().into());
                added.push(Triple::new(class, owl("equivalentClass"), node.clone()));
                added.push(Triple::new(node, rdf::TYPE, owl("Class")));
            }
        }
        self.graph.extend(added);
    }

    pub fn is_one_file(&self) -> bool {
        self.others.len() + usize::from(!self.graph.is_empty()) == 1
    }

    /// Writes the ontology's files into `folder`, and gives their names.
    pub fn write(&self, syntax: Syntax, folder: &Path) -> Outcome<Vec<PathBuf>> {
        let mut names = Vec::new();
        if !self.graph.is_empty() {
            names.push(PathBuf::from(if matches!(syntax, Syntax::NTriples) { "merged.nt" } else { "merged.rdf" }));
            let mut file = BufWriter::new(File::create(folder.join(&names[0]))?);
            match syntax {
                Syntax::NTriples => self.graph.iter().try_for_each(|triple| writeln!(file, "{triple} ."))?,
                Syntax::RdfXml => {
                    let mut xml = RdfXmlSerializer::new().for_writer(&mut file);
                    self.graph.iter().try_for_each(|triple| xml.serialize_triple(triple))?;
                    xml.finish()?;
                }
            }
            file.flush()?;
        }
        for (number, (extension, text)) in self.others.iter().enumerate() {
            let name = PathBuf::from(format!("part{number}.{extension}"));
            fs::write(folder.join(&name), text)?;
            names.push(name);
        }
        Ok(names)
    }
}

/// The local name of one of OWL's, RDF's or RDFS's own words.
fn word(iri: &str) -> Option<&str> {
    let namespaces = [OWL, "http://www.w3.org/1999/02/22-rdf-syntax-ns#", "http://www.w3.org/2000/01/rdf-schema#"];
    namespaces.into_iter().find_map(|namespace| iri.strip_prefix(namespace))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn merged(files: &[&str]) -> Vec<String> {
        let mut input = Input::default();
        for (number, text) in files.iter().enumerate() {
            let text = format!("@prefix : <e:> . @prefix owl: <{OWL}> . {text}");
            input.merge(number, TurtleParser::new().for_slice(&text)).unwrap();
        }
        input.declare_properties();
        input.spell_out_definitions();
        input.graph.iter().map(|triple| triple.to_string().replace(OWL, "")).collect()
    }

    #[test]
    fn drops_imports_and_keeps_blank_nodes_apart() {
        let triples = merged(&[":o owl:imports :p . _:x :r _:x .", "_:x :r :a ."]);
        assert_eq!(triples, ["_:f0n0 <e:r> _:f0n0", "_:f1n0 <e:r> <e:a>"]);
    }

    #[test]
    fn defines_a_named_class_by_an_equivalence() {
        let triples = merged(&[":A owl:complementOf :B ."]);
        assert_eq!(triples[..2], ["_:d0 <complementOf> <e:B>", "<e:A> <equivalentClass> _:d0"]);
    }

    #[test]
    fn declares_a_property_by_its_values() {
        let triples = merged(&[":p a owl:FunctionalProperty . :a :p 1 . [] owl:onProperty :r ."]);
        let kinds = Vec::from_iter(triples[3..].iter().filter_map(|triple| triple.rsplit(' ').next()));
        assert_eq!(kinds, ["<DatatypeProperty>", "<ObjectProperty>"]);
    }
}
