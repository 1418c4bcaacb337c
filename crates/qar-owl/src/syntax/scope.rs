//! What an XML element inherits from those around it: its base, its language and its namespaces.

use std::rc::Rc;

use oxiri::IriRef;
use qar_formats::ReadError;

use super::xml::Tag;
use super::{has_scheme, is_xml_space, undeclared};
use crate::limits;

const XML: &str = "http://www.w3.org/XML/1998/namespace";

#[derive(Clone, Default)]
struct Level {
    /// It is relative if no absolute one stands around it.
    base: Option<Rc<IriRef<String>>>,
    language: Option<Rc<str>>,
    /// How many of [`Scope::namespaces`] are declared in and around the element.
    namespaces: usize,
}

#[derive(Default)]
pub(super) struct Scope {
    current: Level,
    outer: Vec<Level>,
    /// Each prefix with its IRI, the innermost last.
    namespaces: Vec<(String, String)>,
}

impl Scope {
    pub(super) fn enter(&mut self, tag: &Tag) -> Result<(), ReadError> {
        self.outer.push(self.current.clone());
        if let Some(base) = tag.get("xml:base").map(|base| self.resolve(base)).filter(|base| !base.is_empty()) {
            limits::check_namespace(base.len())?;
            self.current.base = Some(Rc::new(IriRef::parse_unchecked(base)));
        }
        if let Some(language) = tag.get("xml:lang") {
            self.current.language = Some(language.trim_matches(is_xml_space).into());
        }
        let declared = tag.namespaces().map(|(prefix, iri)| (prefix.into(), iri.trim_matches(is_xml_space).into()));
        self.namespaces.extend(declared);
        self.current.namespaces = self.namespaces.len();
        Ok(())
    }

    pub(super) fn leave(&mut self) {
        self.current = self.outer.pop().unwrap_or_default();
        self.namespaces.truncate(self.current.namespaces);
    }

    /// The IRI that a reference stands for. Without a base it stays as it is written. White space around it is layout.
    pub(super) fn resolve(&self, reference: &str) -> String {
        let reference = reference.trim_matches(is_xml_space);
        match &self.current.base {
            Some(base) if !has_scheme(reference.as_bytes()) => base.resolve_unchecked(reference).into_inner(),
            _ => reference.to_owned(),
        }
    }

    /// The language tag, which is empty if there is none.
    pub(super) fn language(&self) -> &str {
        self.current.language.as_deref().unwrap_or_default()
    }

    /// The IRI of a prefix. That of the empty prefix is empty if there is no default namespace.
    pub(super) fn namespace(&self, prefix: &str) -> Result<&str, ReadError> {
        match self.namespaces.iter().rev().find(|(own, _)| own == prefix) {
            Some((_, iri)) if !iri.is_empty() => Ok(iri),
            _ if prefix.is_empty() => Ok(""),
            _ if prefix == "xml" => Ok(XML),
            _ => Err(undeclared(prefix)),
        }
    }
}
