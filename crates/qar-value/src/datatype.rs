//! OWL 2's datatypes, and which values are in them.

use crate::value::Value;

pub(crate) const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
pub(crate) const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
pub(crate) const LITERAL: &str = "http://www.w3.org/2000/01/rdf-schema#Literal";
pub(crate) const OWL: &str = "http://www.w3.org/2002/07/owl#";
pub(crate) const STRING: &str = "http://www.w3.org/2001/XMLSchema#string";
const DECIMAL: &str = "http://www.w3.org/2001/XMLSchema#decimal";

/// The kind of values that a datatype has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Space {
    /// Strings, each kind within those of a lower rank.
    Text(u8),
    /// Strings with a language tag, and perhaps those without.
    Tagged {
        untagged: bool,
    },
    /// All numbers but the floats.
    Real,
    Decimal,
    /// The least and the greatest. The ends of `i128` stand for no bound.
    Integer(i128, i128),
    Float,
    Double,
    Boolean,
    DateTime {
        zoned: bool,
    },
    Hex,
    Base64,
    Uri,
    Xml,
}

/// Each datatype's namespace, local name and values.
const DATATYPES: [(&str, &str, Space); 33] = [
    (XSD, "string", Space::Text(0)),
    (XSD, "integer", Space::INTEGER),
    (XSD, "decimal", Space::Decimal),
    (XSD, "double", Space::Double),
    (XSD, "float", Space::Float),
    (XSD, "boolean", Space::Boolean),
    (XSD, "dateTime", Space::DateTime { zoned: false }),
    (XSD, "dateTimeStamp", Space::DateTime { zoned: true }),
    (XSD, "long", Space::Integer(i64::MIN as i128, i64::MAX as i128)),
    (XSD, "int", Space::Integer(i32::MIN as i128, i32::MAX as i128)),
    (XSD, "short", Space::Integer(i16::MIN as i128, i16::MAX as i128)),
    (XSD, "byte", Space::Integer(i8::MIN as i128, i8::MAX as i128)),
    (XSD, "unsignedLong", Space::Integer(0, u64::MAX as i128)),
    (XSD, "unsignedInt", Space::Integer(0, u32::MAX as i128)),
    (XSD, "unsignedShort", Space::Integer(0, u16::MAX as i128)),
    (XSD, "unsignedByte", Space::Integer(0, u8::MAX as i128)),
    (XSD, "nonNegativeInteger", Space::Integer(0, i128::MAX)),
    (XSD, "positiveInteger", Space::Integer(1, i128::MAX)),
    (XSD, "nonPositiveInteger", Space::Integer(i128::MIN, 0)),
    (XSD, "negativeInteger", Space::Integer(i128::MIN, -1)),
    (XSD, "normalizedString", Space::Text(1)),
    (XSD, "token", Space::Text(2)),
    (XSD, "NMTOKEN", Space::Text(3)),
    (XSD, "Name", Space::Text(4)),
    (XSD, "NCName", Space::Text(5)),
    (XSD, "language", Space::Text(6)),
    (XSD, "anyURI", Space::Uri),
    (XSD, "hexBinary", Space::Hex),
    (XSD, "base64Binary", Space::Base64),
    (RDF, "PlainLiteral", Space::Tagged { untagged: true }),
    (RDF, "langString", Space::Tagged { untagged: false }),
    (RDF, "XMLLiteral", Space::Xml),
    (OWL, "rational", Space::Real),
];

impl Space {
    pub(crate) const INTEGER: Self = Self::Integer(i128::MIN, i128::MAX);

    /// The datatype that has just these values.
    pub(crate) fn iri(self) -> String {
        let row = DATATYPES.iter().find(|row| row.2 == self);
        row.map(|(namespace, local, _)| [*namespace, local].concat()).unwrap_or_default()
    }
}

/// One of OWL 2's datatypes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Datatype(usize);

impl Datatype {
    /// The datatype with this IRI, if OWL 2 defines one.
    pub fn named(iri: &str) -> Option<Self> {
        let (namespace, local) = iri.split_at(iri.rfind('#')? + 1);
        // The two differ only in numbers that no literal denotes.
        let local = if (namespace, local) == (OWL, "real") { "rational" } else { local };
        DATATYPES.iter().position(|row| row.1 == local && row.0 == namespace).map(Self)
    }

    /// Its IRI.
    pub fn iri(self) -> String {
        self.space().iri()
    }

    /// Whether it is `xsd:string`.
    pub fn is_string(self) -> bool {
        self.space() == Space::Text(0)
    }

    pub(crate) fn space(self) -> Space {
        DATATYPES[self.0].2
    }

    /// The datatypes that a literal of this one is in, unless it is ill-typed.
    pub fn membership(self, lexical: &str) -> Option<Membership> {
        if self.is_string() {
            Some(Membership::STRING)
        } else {
            Value::parse(self.space(), lexical).map(Membership::of)
        }
    }

    /// Whether no value is in both.
    pub fn is_disjoint(self, other: Self) -> bool {
        use Space::{DateTime, Decimal, Integer, Real, Tagged, Text};
        match (self.space(), other.space()) {
            (Integer(least, greatest), Integer(from, to)) => greatest < from || to < least,
            (Integer(..) | Decimal | Real, Integer(..) | Decimal | Real) => false,
            (Text(_), Tagged { untagged }) | (Tagged { untagged }, Text(_)) => !untagged,
            (Text(_), Text(_)) | (Tagged { .. }, Tagged { .. }) | (DateTime { .. }, DateTime { .. }) => false,
            (own, other) => own != other,
        }
    }
}

/// The datatypes that a value is known to be in, as a bit for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Membership(u64);

impl Membership {
    /// Most literals are strings, so theirs is not worked out each time: `xsd:string` and `rdf:PlainLiteral`.
    const STRING: Self = Self(1 | 1 << 29);

    fn of(value: Value) -> Self {
        Self(DATATYPES.iter().enumerate().map(|(index, row)| u64::from(value.is_in(row.2)) << index).sum())
    }

    /// That of a string with a language tag.
    pub fn tagged() -> Self {
        Self::of(Value::Tagged(String::new(), String::new()))
    }

    /// Whether the value is known to be in the datatype with this IRI.
    pub fn has(self, iri: &str) -> bool {
        Datatype::named(iri).is_some_and(|datatype| self.0 >> datatype.0 & 1 == 1)
    }

    /// Those that infinitely many values have, or else at least two.
    pub fn witnesses(infinite: bool) -> Vec<Self> {
        let number = |integer| Value::Number { integer: Some(integer), text: String::new() };
        let mut values = vec![number(i128::MAX), number(i128::MIN), Value::Text(u8::MAX, String::new())];
        let spaces = [Space::DateTime { zoned: true }, Space::Hex, Space::Base64, Space::Uri, Space::Xml];
        values.extend(spaces.map(|space| Value::Other(space, None)));
        if !infinite {
            values.extend([number(1), number(-1)]);
            values.extend([Space::Float, Space::Double, Space::Boolean].map(|space| Value::Other(space, None)));
        }
        values.into_iter().map(Self::of).chain([Self::tagged()]).collect()
    }
}

/// Whether OWL 2 defines the datatype, and the text is no lexical form of it.
pub fn is_ill_typed(lexical: &str, datatype: &str) -> bool {
    Datatype::named(datatype).is_some_and(|datatype| datatype.membership(lexical).is_none())
}

/// Whether a literal is known to be in the datatype `range`.
pub fn is_in(lexical: &str, datatype: &str, range: &str) -> bool {
    match Datatype::named(datatype) {
        _ if range == LITERAL => !is_ill_typed(lexical, datatype),
        Some(known) => known.membership(lexical).is_some_and(|own| own.has(range)),
        None if datatype.starts_with('@') => Membership::tagged().has(range),
        None => datatype == range,
    }
}

/// Whether the text, with some datatype or language, is a literal in all these datatypes.
pub fn spells_a_value<'a>(text: &str, ranges: impl Iterator<Item = &'a str> + Clone) -> bool {
    // A datatype without lexical forms of its own has its values from one of these.
    let mut readings = ranges.clone().chain([STRING, DECIMAL, "@und"]);
    readings.any(|datatype| ranges.clone().all(|range| is_in(text, datatype, range)))
}

#[test]
fn the_short_cut_for_strings_agrees_with_the_table() {
    assert_eq!(Some(Membership::STRING), Value::parse(Space::Text(0), "a").map(Membership::of));
}
