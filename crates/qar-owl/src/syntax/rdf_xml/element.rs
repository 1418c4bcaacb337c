//! A start tag in RDF's terms: its name as an IRI, and its attributes sorted by their meaning.

use oxrdf::NamedNode;
use qar_formats::ReadError;

use super::slips::{Slip, Slips};
use crate::syntax::scope::Scope;
use crate::syntax::xml::{Tag, split_name};
use crate::syntax::{has_scheme, is_xml_space, malformed};
use crate::vocabulary::RDF;

/// The words of RDF/XML's own syntax, with those that it has given up. None is a class or a property.
const SYNTAX_WORDS: [&str; 10] =
    ["RDF", "ID", "about", "parseType", "resource", "nodeID", "datatype", "aboutEach", "aboutEachPrefix", "bagID"];

/// The attributes that old files write without a prefix.
const UNQUALIFIED: [&str; 5] = ["ID", "about", "resource", "parseType", "type"];

/// Each field has its attribute's value as it is written. The parser takes those that have a meaning in their place.
#[derive(Default)]
pub(super) struct Element<'t> {
    /// The name as it is written.
    pub(super) name: &'t str,
    pub(super) iri: String,
    pub(super) id: Option<&'t str>,
    pub(super) node_id: Option<&'t str>,
    pub(super) about: Option<&'t str>,
    pub(super) resource: Option<&'t str>,
    pub(super) datatype: Option<&'t str>,
    pub(super) parse_type: Option<&'t str>,
    pub(super) class: Option<&'t str>,
    /// The other attributes, each of which is a property with a text as its value.
    pub(super) properties: Vec<(NamedNode, &'t str)>,
}

impl<'t> Element<'t> {
    pub(super) fn new(tag: &'t Tag, scope: &Scope, slips: &mut Slips) -> Result<Self, ReadError> {
        let mut element = Self { name: &tag.name, iri: expand(&tag.name, scope, slips)?, ..Self::default() };
        for (name, value) in &tag.attributes {
            // XML keeps all such names for itself.
            if name.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("xml")) {
                continue;
            }
            let iri = match split_name(name) {
                ("", local) if UNQUALIFIED.contains(&local) => [RDF, local].concat(),
                ("", _) => return Err(no_namespace(name)),
                _ => expand(name, scope, slips)?,
            };
            let field = match iri.strip_prefix(RDF) {
                Some("ID") => &mut element.id,
                Some("nodeID") => &mut element.node_id,
                Some("about") => &mut element.about,
                Some("resource") => &mut element.resource,
                Some("datatype") => &mut element.datatype,
                Some("parseType") => &mut element.parse_type,
                Some("type") => &mut element.class,
                Some("bagID") => {
                    slips.note(Slip::MisplacedAttribute, name);
                    continue;
                }
                Some(word) if SYNTAX_WORDS.contains(&word) || matches!(word, "li" | "Description") => {
                    return Err(malformed(format!("`{name:.60}` cannot be an attribute")));
                }
                _ => {
                    element.properties.push((NamedNode::new_unchecked(iri), value));
                    continue;
                }
            };
            if field.replace(value.trim_matches(is_xml_space)).is_some() {
                return Err(malformed(format!("the attribute `{name:.60}` is given twice")));
            }
        }
        Ok(element)
    }

    /// The local name, if it is in RDF's namespace.
    pub(super) fn rdf_word(&self) -> Option<&str> {
        self.iri.strip_prefix(RDF)
    }

    /// Fails if the name is a word of the syntax, or the one `other` word that cannot stand as this `role`.
    pub(super) fn check_name(&self, role: &str, other: &str) -> Result<(), ReadError> {
        if self.rdf_word().is_some_and(|word| word == other || SYNTAX_WORDS.contains(&word)) {
            return Err(malformed(format!("`{:.60}` cannot stand here, where {role} is expected", self.name)));
        }
        Ok(())
    }

    /// Notes each attribute that the parser has not taken.
    pub(super) fn note_leftovers(&self, slips: &mut Slips) {
        let fields = [
            ("rdf:ID", self.id),
            ("rdf:nodeID", self.node_id),
            ("rdf:about", self.about),
            ("rdf:resource", self.resource),
            ("rdf:datatype", self.datatype),
            ("rdf:parseType", self.parse_type),
            ("rdf:type", self.class),
        ];
        let left = fields.into_iter().filter_map(|(name, value)| value.map(|_| name));
        for name in left.chain(self.properties.iter().map(|(property, _)| property.as_str())) {
            slips.note(Slip::MisplacedAttribute, name);
        }
    }
}

/// The IRI of a qualified name.
fn expand(name: &str, scope: &Scope, slips: &mut Slips) -> Result<String, ReadError> {
    let (prefix, local) = split_name(name);
    let namespace = scope.namespace(prefix)?;
    if namespace.is_empty() {
        return Err(no_namespace(name));
    }
    let iri = [namespace, local].concat();
    slips.check_iri(&iri);
    Ok(if has_scheme(namespace.as_bytes()) { iri } else { scope.resolve(&iri) })
}

fn no_namespace(name: &str) -> ReadError {
    malformed(format!("`{name:.60}` is in no namespace, which RDF/XML requires"))
}
