//! Sorts triples as they come: facts go to the sink, annotations are skipped, and the rest is kept.

use hashbrown::HashMap;
use oxrdf::{BlankNode, NamedOrBlankNode, Term};
use qar_formats::ReadError;
use qar_formats::limits::NAMESPACE_BYTES;
use qar_term::Constant;

use super::{Graph, Triple};
use crate::limits;
use crate::literal;
use crate::model::{Construct, Document, Id};
use crate::vocabulary::{self, Owl, Rdf, Rdfs, THING, Word};

pub(crate) struct Stream<'a> {
    pub(crate) document: Document<'a>,
    graph: &'a mut Graph,
    /// The parser gives anonymous nodes random ids. We number them as they come, so that runs are alike.
    anonymous: HashMap<u128, usize>,
    /// How many members each list has before the cell that is to come next.
    lists: HashMap<Id, usize>,
    /// The bytes of the input so far, which its reader counts.
    pub(crate) read: usize,
    /// The bytes of the long terms so far. An input can write one once, and have it in many triples.
    repeated: usize,
}

impl<'a> Stream<'a> {
    pub(crate) fn new(document: Document<'a>, graph: &'a mut Graph) -> Self {
        Self { document, graph, anonymous: HashMap::new(), lists: HashMap::new(), read: 0, repeated: 0 }
    }

    pub(crate) fn triple(&mut self, triple: &oxrdf::Triple, line: usize) -> Result<(), ReadError> {
        let (subject_text, mut object_text);
        let subject = match &triple.subject {
            NamedOrBlankNode::NamedNode(iri) => Constant::Name(iri.as_str()),
            NamedOrBlankNode::BlankNode(node) => {
                subject_text = self.blank(node);
                Constant::Unknown(subject_text.as_str())
            }
        };
        object_text = String::new();
        let object = match &triple.object {
            Term::NamedNode(iri) => Constant::Name(iri.as_str()),
            Term::BlankNode(node) => {
                object_text = self.blank(node);
                Constant::Unknown(object_text.as_str())
            }
            Term::Literal(value) => match value.language() {
                Some(language) => literal::tagged(value.value(), language, &mut object_text),
                None => literal::constant(value.value(), value.datatype().as_str(), &mut object_text),
            },
        };
        let predicate = triple.predicate.as_str();
        let datatype = if let Constant::Literal { datatype, .. } = object { datatype } else { "" };
        let lengths = [subject.text(), predicate, object.text(), datatype].map(str::len);
        self.repeated += lengths.into_iter().filter(|&length| length > NAMESPACE_BYTES).sum::<usize>();
        limits::check_expansion(self.repeated, self.read, "the repetition of long names")?;
        self.sort(subject, predicate, object, line)
    }

    fn blank(&mut self, node: &BlankNode) -> String {
        // A random id is this large, but for one time in 2⁶⁴. A label such as `b1` is a small one.
        let Some(id) = node.as_ref().unique_id().filter(|&id| id > u64::MAX.into()) else {
            return self.document.blank(node.as_str());
        };
        let next = self.anonymous.len() + 1;
        let number = *self.anonymous.entry(id).or_insert(next);
        self.document.blank(&format!("[{number}]"))
    }

    fn sort(
        &mut self,
        subject: Constant<&str>,
        predicate: &str,
        object: Constant<&str>,
        line: usize,
    ) -> Result<(), ReadError> {
        let (word, document) = (vocabulary::word(predicate), &mut self.document);
        let streams = !document.conclusion;
        match (word, object) {
            (None, _) if streams => return document.fact(predicate, &[subject, object], line),
            (Some(Rdf("type")), Constant::Name(class)) => match vocabulary::word(class) {
                None if streams => return document.fact(class, &[subject], line),
                Some(Owl("Thing" | "NamedIndividual") | Rdfs("Resource")) if streams => {
                    return document.fact(THING, &[subject], line);
                }
                Some(class) if self.declare(subject, class) => return Ok(()),
                _ => {}
            },
            (Some(Owl("sameAs")), Constant::Name(_) | Constant::Unknown(_)) if streams => {
                return document.same(subject, object, line);
            }
            (Some(Owl("imports")), Constant::Name(iri)) => {
                let place = document.place(line);
                document.model.imports.want(iri, place, document.conclusion);
                return Ok(());
            }
            (Some(Owl("versionIRI")), Constant::Name(iri)) => {
                document.model.imports.provide(iri, document.conclusion);
                return Ok(());
            }
            // The axiom that is annotated stands in the graph by itself too.
            (Some(Owl("annotatedSource" | "annotatedProperty" | "annotatedTarget")), _) => return Ok(()),
            (Some(word), _) if word.is_annotation_property() => return Ok(()),
            _ => {}
        }
        let tree = &mut self.document.model.tree;
        let [subject, predicate, object] = [subject, Constant::Name(predicate), object].map(|leaf| tree.leaf(leaf));
        if word == Some(Rdf("rest")) {
            let members = self.lists.remove(&subject).unwrap_or(0) + 1;
            limits::check_list(members)?;
            self.lists.insert(object, members);
        }
        self.graph.insert(Triple { subject, predicate, object, place: self.document.place(line) }, word);
        Ok(())
    }

    /// Takes a type that only says what kind of thing its subject is. Says whether it was one.
    fn declare(&mut self, subject: Constant<&str>, class: Word<'_>) -> bool {
        let model = &mut *self.document.model;
        let id = model.tree.leaf(subject);
        let kind = match class {
            Owl("Class" | "Restriction" | "DeprecatedClass") | Rdfs("Class") => Construct::Class,
            Rdfs("Datatype") | Owl("DataRange") => Construct::Datatype,
            Owl("ObjectProperty") => Construct::ObjectProperty,
            Owl("DatatypeProperty") => Construct::DataProperty,
            Owl("AnnotationProperty" | "OntologyProperty") => Construct::AnnotationProperty,
            Owl("Ontology" | "Axiom" | "Annotation") => {
                if let (Owl("Ontology"), Constant::Name(iri)) = (class, subject) {
                    model.imports.provide(iri, self.document.conclusion);
                }
                self.graph.annotated.insert(id);
                return true;
            }
            Rdf("Property" | "List") | Owl("DeprecatedProperty" | "NamedIndividual") | Rdfs("Resource") => return true,
            _ => return false,
        };
        if !model.tree.is_blank(id) || kind == Construct::Datatype {
            model.declare(kind, id);
        }
        true
    }
}
