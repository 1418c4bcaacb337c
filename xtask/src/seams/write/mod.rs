//! Writes statements in each format.

mod functional;
mod rdf;
mod rules;
mod sparql;

use qar::Constant;

use super::statement::{Atom, Literal, Statement, Term};

const PREFIXES: [(&str, &str); 4] = [
    ("owl:", "http://www.w3.org/2002/07/owl#"),
    ("rdf:", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs:", "http://www.w3.org/2000/01/rdf-schema#"),
    ("xsd:", "http://www.w3.org/2001/XMLSchema#"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Format {
    Functional,
    Turtle,
    NTriples,
    RdfXml,
    Sparql,
    Dlgp,
    /// DLGP in which an axiom is the facts that its triples are.
    DlgpWords,
    Tptp,
    Csv,
}

impl Format {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Functional => "ofn",
            Self::Turtle => "ttl",
            Self::NTriples => "nt",
            Self::RdfXml => "rdf",
            Self::Sparql => "rq",
            Self::Dlgp => "dlgp",
            Self::DlgpWords => "dlp",
            Self::Tptp => "p",
            Self::Csv => "csv",
        }
    }

    /// Whether a file of this format makes a run compare literals by value.
    pub fn is_semantic_web(self) -> bool {
        matches!(self, Self::Functional | Self::Turtle | Self::NTriples | Self::RdfXml | Self::Sparql)
    }
}

/// Writes the names of a problem with `namespace` before them. If that is empty, they are relative IRIs.
#[derive(Clone, Copy, Debug)]
pub struct Writer {
    pub namespace: &'static str,
}

impl Writer {
    /// The formats that can say the statement.
    pub fn formats(self, statement: &Statement) -> Vec<Format> {
        let atoms = statement.atoms();
        let are_triples = atoms.iter().all(Atom::is_triple);
        let mut owl = vec![Format::Functional, Format::Turtle];
        if !self.namespace.is_empty() {
            owl.extend([Format::NTriples, Format::RdfXml]);
        }
        let mut formats = vec![Format::Dlgp, Format::Tptp];
        match statement {
            Statement::Query(query) if query.limit.is_some() => formats = vec![Format::Sparql],
            Statement::Query(_) if are_triples => formats.push(Format::Sparql),
            Statement::Axiom(_) => formats.extend(owl.into_iter().chain([Format::DlgpWords])),
            Statement::Facts(_) if are_triples => formats.extend(owl),
            _ => {}
        }
        let is_row = |atom: &Atom| !atom.predicate.contains(':') && atom.terms.iter().all(|it| it.text().is_some());
        if matches!(statement, Statement::Facts(_)) && atoms.iter().all(is_row) {
            formats.extend([Format::Csv; 2]);
        }
        formats
    }

    /// A file of statements that the format [can say](Self::formats).
    pub fn file(self, format: Format, statements: &[&Statement]) -> String {
        // Each file numbers its blank nodes from 0, so that a reader must keep those of two files apart.
        let mut blanks = 0;
        let mut text = String::new();
        for &statement in statements {
            text += &match (format, statement) {
                (Format::Functional, _) => self.functional(statement, &mut blanks),
                (Format::Turtle | Format::NTriples, _) => self.turtle(&rdf::triples(statement, &mut blanks), format),
                (Format::RdfXml, _) => self.rdf_xml(&rdf::triples(statement, &mut blanks)),
                (Format::Sparql, Statement::Query(query)) => self.sparql(query),
                (Format::DlgpWords, _) => self.dlgp(&Statement::Facts(rdf::triples(statement, &mut blanks))),
                (Format::Tptp, _) => self.tptp(statement),
                (Format::Csv, _) => self.row(&statement.terms()),
                _ => self.dlgp(statement),
            };
        }
        match format {
            Format::Functional => format!("Ontology(\n{text})\n"),
            Format::RdfXml => format!("<rdf:RDF xmlns:rdf=\"{}\">\n{text}</rdf:RDF>\n", self.iri("rdf:")),
            _ => text,
        }
    }

    pub fn iri(self, name: &str) -> String {
        let expanded = PREFIXES.iter().find_map(|(prefix, iri)| Some(format!("{iri}{}", name.strip_prefix(prefix)?)));
        expanded.unwrap_or_else(|| format!("{}{name}", self.namespace))
    }

    pub fn literal(self, literal: Literal) -> Constant {
        let is_language = literal.datatype.starts_with('@');
        let datatype = if is_language { literal.datatype.to_owned() } else { self.iri(literal.datatype) };
        Constant::Literal { lexical: literal.text.to_owned(), datatype }
    }

    /// A term as N-Triples has it, and a variable as SPARQL has it.
    fn node(self, term: Term) -> String {
        match term {
            Term::Variable(name) => format!("?{name}"),
            Term::Name(name) => format!("<{}>", self.iri(name)),
            Term::Blank(number) => format!("_:b{number}"),
            Term::Literal(Literal { text, datatype, .. }) if datatype.starts_with('@') => {
                format!("\"{text}\"{datatype}")
            }
            Term::Literal(Literal { text, datatype, .. }) => format!("\"{text}\"^^<{}>", self.iri(datatype)),
        }
    }

    /// As [`Self::node`], but a literal lacks its datatype where Turtle, SPARQL and DLGP allow that.
    fn short_node(self, term: Term) -> String {
        match term {
            Term::Literal(Literal { text, datatype: "xsd:integer" | "xsd:decimal", .. }) => text.to_owned(),
            Term::Literal(Literal { text, datatype: "xsd:string", .. }) => format!("\"{text}\""),
            _ => self.node(term),
        }
    }

    fn row(self, terms: &[Term]) -> String {
        let cell = |term: &Term| match term {
            Term::Name(name) => self.iri(name),
            _ => term.text().unwrap_or_default().to_owned(),
        };
        join(terms, ",", cell) + "\n"
    }
}

fn join<T>(items: &[T], separator: &str, write: impl Fn(&T) -> String) -> String {
    Vec::from_iter(items.iter().map(write)).join(separator)
}
