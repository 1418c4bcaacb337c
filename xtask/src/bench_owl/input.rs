//! The peers' input, which is prepared outside the timing.
//!
//! Both peers fetch imports from the network, and neither reads gzip. So all RDF is merged into one graph without its
//! imports, and a file in another syntax is passed on only if it refers to no other file.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use flate2::read::MultiGzDecoder;
use oxrdf::{BlankNode, NamedOrBlankNode, Term, Triple};
use oxrdfxml::{RdfXmlParser, RdfXmlSerializer};
use oxttl::TurtleParser;
use regex::Regex;

use super::task::Task;
use super::tidy::{OWL, tidy};
use crate::Outcome;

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
        tidy(&mut input.graph);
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

#[cfg(test)]
mod tests {
    use super::*;

    fn merged(files: &[&str]) -> Vec<String> {
        let mut input = Input::default();
        for (number, text) in files.iter().enumerate() {
            let text = format!("@prefix : <e:> . @prefix owl: <{OWL}> . {text}");
            input.merge(number, TurtleParser::new().for_slice(&text)).unwrap();
        }
        tidy(&mut input.graph);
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
    fn declares_classes_but_not_datatypes() {
        let triples = merged(&[":A owl:disjointWith :B . :B a owl:Class . [] owl:allValuesFrom owl:real, :C ."]);
        let names = Vec::from_iter(triples[4..].iter().filter_map(|triple| triple.split(' ').next()));
        assert_eq!(names, ["<e:A>", "<e:C>"]);
    }

    #[test]
    fn declares_a_property_by_its_values() {
        let triples = merged(&[":p a owl:FunctionalProperty . :a :p 1 . [] owl:onProperty :r ."]);
        let kinds = Vec::from_iter(triples[3..].iter().filter_map(|triple| triple.rsplit(' ').next()));
        assert_eq!(kinds, ["<DatatypeProperty>", "<ObjectProperty>"]);
    }
}
