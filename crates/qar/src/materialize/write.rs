//! Triples as Turtle and N-Triples.

use std::fmt::Write as _;
use std::io::{self, Write};

use oxrdf::{Literal, NamedNode, NamedNodeRef, Term, Triple};
use oxttl::{NTriplesSerializer, TurtleSerializer};
use qar_term::Constant;

use super::Materialization;
use crate::Status;

/// The namespace of the names that are no absolute IRIs.
pub(super) const OTHERS: &str = "urn:qar:";

const PLAIN_LITERAL: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#PlainLiteral";

impl Materialization {
    /// Writes the [triples](Self::triples) as Turtle, with the inputs' prefixes.
    ///
    /// A name that is no absolute IRI is percent-encoded, and put after `urn:qar:`. If triples may be missing, a comment
    /// in the first line says so.
    ///
    /// # Errors
    ///
    /// Writing fails.
    pub fn write_turtle(&self, mut out: impl Write) -> io::Result<()> {
        self.write_status(&mut out)?;
        let mut serializer = TurtleSerializer::new();
        let mut prefixes =
            Vec::from_iter(self.names.prefixes().filter(|&(prefix, iri)| is_prefix(prefix) && is_iri(iri)));
        // Turtle allows `:Apple_Inc\.`, but rdflib does not read it.
        let names = self.triples().flat_map(|(subject, property, value)| match value {
            Constant::Literal { datatype: name, .. } | Constant::Name(name) | Constant::Unknown(name) => {
                [subject, property, name]
            }
        });
        names.filter(|name| name.ends_with('.')).for_each(|name| prefixes.retain(|(_, iri)| !name.starts_with(iri)));
        for (prefix, iri) in prefixes {
            serializer = serializer.with_prefix(prefix, iri).map_err(io::Error::other)?;
        }
        let mut writer = serializer.for_writer(out);
        self.triples().try_for_each(|triple| writer.serialize_triple(&in_rdf(triple)))?;
        writer.finish().map(drop)
    }

    /// As [`Self::write_turtle`], in N-Triples.
    ///
    /// # Errors
    ///
    /// Writing fails.
    pub fn write_ntriples(&self, mut out: impl Write) -> io::Result<()> {
        self.write_status(&mut out)?;
        let mut writer = NTriplesSerializer::new().for_writer(out);
        self.triples().try_for_each(|triple| writer.serialize_triple(&in_rdf(triple)))
    }

    fn write_status(&self, out: &mut impl Write) -> io::Result<()> {
        match self.status() {
            Status::Consistent => Ok(()),
            Status::Inconsistent => writeln!(out, "# The input is inconsistent."),
            Status::Unknown(doubt) => writeln!(out, "# Incomplete: {doubt}, so triples may be missing."),
        }
    }
}

pub(super) fn is_iri(name: &str) -> bool {
    NamedNodeRef::new(name).is_ok()
}

/// Whether it is a plain ASCII prefix, which Turtle surely allows. XML and the functional syntax have some that it does not.
fn is_prefix(prefix: &str) -> bool {
    let is_plain = prefix.chars().all(|character| character.is_ascii_alphanumeric() || "_-".contains(character));
    is_plain && prefix.chars().next().is_none_or(|first| first.is_ascii_alphabetic())
}

fn in_rdf((subject, property, value): super::Triple<'_>) -> Triple {
    let value = match value {
        Constant::Literal { lexical, datatype } => Term::from(literal(lexical, datatype)),
        Constant::Name(name) | Constant::Unknown(name) => iri(name).into(),
    };
    Triple::new(iri(subject), iri(property), value)
}

fn literal(lexical: &str, datatype: &str) -> Literal {
    let Some(tag) = datatype.strip_prefix('@') else { return Literal::new_typed_literal(lexical, iri(datatype)) };
    // The readers let a malformed tag pass, but no RDF syntax has one.
    Literal::new_language_tagged_literal(lexical, tag)
        .unwrap_or_else(|_| Literal::new_typed_literal(format!("{lexical}@{tag}"), iri(PLAIN_LITERAL)))
}

fn iri(name: &str) -> NamedNode {
    if is_iri(name) {
        return NamedNode::new_unchecked(name);
    }
    let mut iri = OTHERS.to_owned();
    for byte in name.bytes() {
        if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) {
            iri.push(byte.into());
        } else {
            _ = write!(iri, "%{byte:02X}");
        }
    }
    NamedNode::new_unchecked(iri)
}
