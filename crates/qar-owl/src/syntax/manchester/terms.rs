//! Names, individuals and literals.

use qar_formats::ReadError;
use qar_formats::datatype::STRING;
use qar_term::Constant;

use super::tokens::{Kind, Token};
use super::{Parser, frames};
use crate::literal;
use crate::model::{Construct, Entity, Id};
use crate::syntax::{malformed, undeclared};
use crate::vocabulary::{OWL, XSD};

const OPERATORS: [&str; 11] = ["and", "or", "not", "that", "some", "only", "value", "Self", "min", "max", "exactly"];

/// The datatypes that need no prefix: the four of the W3C's note, and those that Protégé adds.
const DATATYPES: [&str; 10] =
    ["integer", "decimal", "float", "string", "int", "long", "double", "boolean", "dateTime", "anyURI"];

impl Token<'_> {
    pub(super) fn is_name(self) -> bool {
        let is_reserved = || frames::is_keyword(self.text) || OPERATORS.contains(&self.text) || self.text == "inverse";
        self.kind == Kind::Iri || self.kind == Kind::Word && !is_reserved() && !self.text.starts_with('@')
    }

    pub(super) fn is_literal(self) -> bool {
        self.kind == Kind::String || self.bare_datatype().is_some()
    }

    /// The local name of the datatype of a number or a truth value.
    fn bare_datatype(self) -> Option<&'static str> {
        let digits = self.text.strip_prefix(['+', '-']).unwrap_or(self.text);
        let is_number =
            |text: &str| text.starts_with(|c: char| c.is_ascii_digit() || c == '.') && text.parse::<f64>().is_ok();
        match digits {
            _ if matches!(self.text, "true" | "false") => Some("boolean"),
            _ if digits.strip_suffix(['f', 'F']).is_some_and(is_number) => Some("float"),
            _ if !is_number(digits) => None,
            _ if digits.contains(['e', 'E']) => Some("double"),
            _ if digits.contains('.') => Some("decimal"),
            _ => Some("integer"),
        }
    }
}

impl Parser<'_, '_> {
    pub(super) fn name(&mut self) -> Result<Id, ReadError> {
        let name = self.resolve(self.peek())?;
        self.next += 1;
        Ok(name)
    }

    /// The name of a class or a datatype.
    pub(super) fn type_name(&mut self) -> Result<Id, ReadError> {
        let name = self.resolve_type(self.peek())?;
        self.next += 1;
        Ok(name)
    }

    pub(super) fn resolve(&mut self, token: Token<'_>) -> Result<Id, ReadError> {
        if !token.is_name() {
            return Err(self.expected("a name"));
        }
        let iri = match token.text.split_once(':') {
            _ if token.kind == Kind::Iri => token.inside().to_owned(),
            Some((prefix, local)) => {
                let start = self.prefixes.get(prefix).ok_or_else(|| match local {
                    "" => malformed(format!("`{:.60}` is not a keyword of Manchester syntax", token.text)),
                    _ => undeclared(prefix),
                })?;
                [start, local.replace('\\', "").as_str()].concat()
            }
            None => [self.prefixes.get("").copied().unwrap_or_default(), &token.text.replace('\\', "")].concat(),
        };
        Ok(self.document.model.tree.iri(&iri))
    }

    /// Some built-in classes and datatypes need no prefix, unless the ontology has one of that name.
    pub(super) fn resolve_type(&mut self, token: Token<'_>) -> Result<Id, ReadError> {
        let name = self.resolve(token)?;
        let namespace = match token.text {
            _ if self.is(name, |entity| entity.declared || entity.class) => return Ok(name),
            "Thing" | "Nothing" => OWL,
            local if DATATYPES.contains(&local) => XSD,
            _ => return Ok(name),
        };
        Ok(self.document.model.tree.iri(&[namespace, token.text].concat()))
    }

    pub(super) fn is(&self, name: Id, test: impl Fn(&Entity) -> bool) -> bool {
        self.document.model.is(name, test)
    }

    pub(super) fn is_data_property(&self, property: Id) -> bool {
        self.is(property, |entity| entity.declared_data)
    }

    /// A property or its inverse. Protégé puts the property of an inverse in brackets.
    pub(super) fn property(&mut self) -> Result<Id, ReadError> {
        if !self.eat("inverse") {
            return self.name();
        }
        let has_brackets = self.eat("(");
        let name = self.name()?;
        if has_brackets {
            self.expect(")")?;
        }
        self.apply(Construct::ObjectInverseOf, &[name])
    }

    pub(super) fn individual(&mut self) -> Result<Id, ReadError> {
        let Some(label) = self.peek().text.strip_prefix("_:") else { return self.name() };
        self.next += 1;
        let label = self.document.blank(label);
        Ok(self.document.model.tree.leaf(Constant::Unknown(&label)))
    }

    /// An individual or a literal.
    pub(super) fn value(&mut self) -> Result<Id, ReadError> {
        if self.peek().is_literal() { self.literal() } else { self.individual() }
    }

    pub(super) fn literal(&mut self) -> Result<Id, ReadError> {
        let token = self.peek();
        if !token.is_literal() {
            return Err(self.expected("a literal"));
        }
        self.next += 1;
        if let Some(local) = token.bare_datatype() {
            let (lexical, datatype) = (token.text.trim_end_matches(['f', 'F']), [XSD, local].concat());
            return Ok(self.document.model.tree.leaf(Constant::Literal { lexical, datatype: &datatype }));
        }
        let (lexical, mut tag) = (unescape(token.inside()), String::new());
        if let Some(language) = self.peek().text.strip_prefix('@') {
            self.next += 1;
            return Ok(self.document.model.tree.leaf(literal::tagged(&lexical, language, &mut tag)));
        }
        let datatype = self.eat("^^").then(|| self.type_name()).transpose()?;
        let datatype = datatype.map_or(STRING.into(), |name| self.document.model.tree.text(name));
        Ok(self.document.model.tree.leaf(literal::constant(&lexical, &datatype, &mut tag)))
    }
}

/// Only a quote and a backslash are escaped. Any other backslash stands for itself.
fn unescape(text: &str) -> String {
    Vec::from_iter(text.split("\\\\").map(|part| part.replace("\\\"", "\""))).join("\\")
}
