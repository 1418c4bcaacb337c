//! OWL/XML.

use std::rc::Rc;

use hashbrown::HashMap;
use oxiri::Iri;
use qar_formats::ReadError;
use qar_formats::datatype::STRING;
use qar_term::Constant;

use super::builder::Builder;
use super::xml::{self, Event, Events, Tag};
use super::{malformed, undeclared};
use crate::model::{Construct, Document};
use crate::vocabulary::PREFIXES;
use crate::{limits, literal};

/// RDF/XML may start with `owl:Ontology` too, but then says what it is about.
pub(super) fn is_root(tag: &Tag) -> bool {
    let is_about = |(name, _): &(String, String)| name.ends_with(":about");
    tag.local_name() == "Ontology" && !tag.attributes().is_ok_and(|attributes| attributes.iter().any(is_about))
}

pub(super) fn read(root: Tag, events: Events<'_>, document: Document<'_>) -> Result<(), ReadError> {
    let file = document.file.clone();
    let prefixes = PREFIXES.iter().map(|&(name, iri)| (name.to_owned(), iri.to_owned())).collect();
    let mut parser = Parser { events, builder: Builder::new(document), prefixes, bases: Vec::new() };
    parser.document(root).map_err(|error| error.at(&file, parser.events.line()))
}

struct Parser<'a, 'd> {
    events: Events<'a>,
    builder: Builder<'d>,
    prefixes: HashMap<String, String>,
    /// The `xml:base` of each open element.
    bases: Vec<Option<Rc<Iri<String>>>>,
}

impl Parser<'_, '_> {
    fn document(&mut self, root: Tag) -> Result<(), ReadError> {
        self.start(&root)?;
        while let Some(event) = self.events.next()? {
            match event {
                Event::Start(tag) => self.start(&tag)?,
                Event::End(_) => {
                    self.bases.pop();
                    self.builder.close()?;
                }
                Event::Text(text) if text.trim().is_empty() => {}
                Event::Text(text) => return Err(malformed(format!("unexpected text `{:.60}`", text.trim()))),
            }
        }
        Ok(())
    }

    fn start(&mut self, tag: &Tag) -> Result<(), ReadError> {
        let (name, attributes) = (tag.local_name(), tag.attributes()?);
        let get = |key: &str| attributes.iter().find(|pair| pair.0 == key).map(|pair| pair.1.as_str());
        let need = |key: &str| get(key).ok_or_else(|| malformed(format!("{name} needs the attribute {key}")));
        let base = get("xml:base").and_then(|base| Iri::parse(self.resolve(base)).ok());
        limits::check_namespace(base.as_ref().map_or(0, |base| base.len()))?;
        self.bases.push(base.map(Rc::new).or_else(|| self.bases.last().cloned().flatten()));
        if let Some(construct) = Construct::named(name).filter(|&construct| construct != Construct::Import) {
            self.builder.open(construct, self.events.line())?;
            for key in ["ontologyIRI", "versionIRI", "IRI", "facet"] {
                get(key).map_or(Ok(()), |iri| self.push(Constant::Name(&self.resolve(iri))))?;
            }
            get("abbreviatedIRI").map_or(Ok(()), |short| self.push(Constant::Name(&self.expand(short)?)))?;
            let Some(cardinality) = get("cardinality") else { return Ok(()) };
            let number = self.builder.document.model.tree.number(cardinality);
            return self.builder.push(number.ok_or_else(|| malformed("a cardinality is a number"))?, 0);
        }
        let content = self.content(name)?;
        match name {
            "Prefix" => {
                let iri = self.resolve(need("IRI")?);
                limits::check_namespace(iri.len())?;
                self.builder.document.model.prefixes.add(need("name")?, &iri);
                self.prefixes.insert(need("name")?.to_owned(), iri);
            }
            "Import" => {
                self.builder.open(Construct::Import, self.events.line())?;
                self.push(Constant::Name(&self.resolve(content.trim())))?;
                self.builder.close()?;
            }
            "IRI" => self.push(Constant::Name(&self.resolve(content.trim())))?,
            "AbbreviatedIRI" => self.push(Constant::Name(&self.expand(content.trim())?))?,
            "AnonymousIndividual" => {
                let label = self.builder.document.blank(need("nodeID")?.trim_start_matches("_:"));
                self.push(Constant::Unknown(&label))?;
            }
            _ => self.literal(&content, get("datatypeIRI"), get("xml:lang"))?,
        }
        self.bases.pop();
        Ok(())
    }

    /// The text of an element that has no children, up to its end.
    fn content(&mut self, name: &str) -> Result<String, ReadError> {
        if !matches!(name, "Prefix" | "Import" | "IRI" | "AbbreviatedIRI" | "AnonymousIndividual" | "Literal") {
            return Err(malformed(format!("`{name:.60}` is not an element of OWL/XML")));
        }
        let mut content = String::new();
        loop {
            match self.events.next()? {
                Some(Event::Text(text)) => content = xml::plain(&text)?,
                Some(Event::Start(_)) => return Err(malformed(format!("{name} holds text, not elements"))),
                Some(Event::End(_)) | None => return Ok(content),
            }
        }
    }

    fn literal(&mut self, text: &str, datatype: Option<&str>, language: Option<&str>) -> Result<(), ReadError> {
        let datatype = datatype.map_or(STRING.to_owned(), |datatype| self.resolve(datatype));
        // Here the tag of a plain literal is never part of its text.
        if datatype == STRING || datatype.ends_with("-ns#PlainLiteral") || datatype.ends_with("-ns#langString") {
            return self.push(literal::tagged(text, language.unwrap_or_default(), &mut String::new()));
        }
        self.push(Constant::Literal { lexical: text, datatype: &datatype })
    }

    fn push(&mut self, constant: Constant<&str>) -> Result<(), ReadError> {
        let id = self.builder.document.model.tree.leaf(constant);
        self.builder.push(id, self.events.line())
    }

    fn resolve(&self, iri: &str) -> String {
        let base = self.bases.last().and_then(Option::as_ref);
        base.map_or_else(|| iri.to_owned(), |base| base.resolve_unchecked(iri).into_inner())
    }

    fn expand(&self, short: &str) -> Result<String, ReadError> {
        let (prefix, local) = short.split_once(':').unwrap_or(("", short));
        let start = self.prefixes.get(prefix).ok_or_else(|| undeclared(prefix))?;
        Ok(format!("{start}{local}"))
    }
}
