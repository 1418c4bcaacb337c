//! As much of OWL 2's datatypes as it takes to tell when a literal can be treated as a plain value.

mod spellings;
mod value;

use qar_formats::datatype::{DECIMAL, STRING};
use qar_term::Constant;

pub(crate) use self::spellings::Spellings;
pub use self::spellings::equal_literals;
use self::value::Value;
use crate::model::Id;
use crate::vocabulary::{self, Owl, Rdf, Word, Xsd};

pub(crate) const ILL_TYPED: &str = "this literal is not a value of its datatype";

/// The kind of values that a datatype has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Space {
    /// Strings, each kind within those of a lower rank.
    Text(u8),
    /// Strings with a language tag, and perhaps those without.
    Tagged {
        untagged: bool,
    },
    /// Numbers that we have no lexical form for.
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

const DATATYPES: [(Word<'static>, Space); 33] = [
    (Xsd("string"), Space::Text(0)),
    (Xsd("integer"), Space::Integer(i128::MIN, i128::MAX)),
    (Xsd("decimal"), Space::Decimal),
    (Xsd("double"), Space::Double),
    (Xsd("float"), Space::Float),
    (Xsd("boolean"), Space::Boolean),
    (Xsd("dateTime"), Space::DateTime { zoned: false }),
    (Xsd("dateTimeStamp"), Space::DateTime { zoned: true }),
    (Xsd("long"), Space::Integer(i64::MIN as i128, i64::MAX as i128)),
    (Xsd("int"), Space::Integer(i32::MIN as i128, i32::MAX as i128)),
    (Xsd("short"), Space::Integer(i16::MIN as i128, i16::MAX as i128)),
    (Xsd("byte"), Space::Integer(i8::MIN as i128, i8::MAX as i128)),
    (Xsd("unsignedLong"), Space::Integer(0, u64::MAX as i128)),
    (Xsd("unsignedInt"), Space::Integer(0, u32::MAX as i128)),
    (Xsd("unsignedShort"), Space::Integer(0, u16::MAX as i128)),
    (Xsd("unsignedByte"), Space::Integer(0, u8::MAX as i128)),
    (Xsd("nonNegativeInteger"), Space::Integer(0, i128::MAX)),
    (Xsd("positiveInteger"), Space::Integer(1, i128::MAX)),
    (Xsd("nonPositiveInteger"), Space::Integer(i128::MIN, 0)),
    (Xsd("negativeInteger"), Space::Integer(i128::MIN, -1)),
    (Xsd("normalizedString"), Space::Text(1)),
    (Xsd("token"), Space::Text(2)),
    (Xsd("NMTOKEN"), Space::Text(3)),
    (Xsd("Name"), Space::Text(4)),
    (Xsd("NCName"), Space::Text(5)),
    (Xsd("language"), Space::Text(6)),
    (Xsd("anyURI"), Space::Uri),
    (Xsd("hexBinary"), Space::Hex),
    (Xsd("base64Binary"), Space::Base64),
    (Rdf("PlainLiteral"), Space::Tagged { untagged: true }),
    (Rdf("langString"), Space::Tagged { untagged: false }),
    (Rdf("XMLLiteral"), Space::Xml),
    (Owl("rational"), Space::Real),
];

/// One of OWL 2's datatypes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Datatype(usize);

impl Datatype {
    pub(crate) fn named(iri: &str) -> Option<Self> {
        if iri == STRING {
            return Some(Self(0));
        }
        // The two differ only in numbers that no literal denotes.
        let word = vocabulary::word(iri).map(|word| if word == Owl("real") { Owl("rational") } else { word })?;
        DATATYPES.iter().position(|known| known.0 == word).map(Self)
    }

    fn iri(self) -> String {
        match DATATYPES[self.0].0 {
            Rdf(local) => format!("{}{local}", vocabulary::RDF),
            Owl(local) => format!("{}{local}", vocabulary::OWL),
            Xsd(local) => format!("{}{local}", vocabulary::XSD),
            Word::Rdfs(_) | Word::Swrl(_) => String::new(),
        }
    }

    fn space(self) -> Space {
        DATATYPES[self.0].1
    }

    /// The type of a literal of this datatype, unless it is ill-typed.
    pub(crate) fn type_of(self, lexical: &str) -> Option<ValueType> {
        const STRING_TYPE: ValueType = ValueType::Known(1 | 1 << 29);
        if self == Self(0) { Some(STRING_TYPE) } else { Value::parse(self.space(), lexical).map(ValueType::of) }
    }
}

/// The datatypes that a value is known to be in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ValueType {
    /// A bit for each [`Datatype`].
    Known(u64),
    /// A datatype that OWL 2 does not define.
    Other(Id),
}

impl ValueType {
    fn of(value: Value) -> Self {
        let bits = DATATYPES.iter().enumerate().map(|(index, known)| u64::from(value.is_in(known.1)) << index);
        Self::Known(bits.sum())
    }

    pub(crate) fn tagged() -> Self {
        Self::of(Value::Tagged)
    }

    /// Whether such a value is in the datatype `id`, whose IRI is `iri`.
    pub(crate) fn is_in(self, id: Id, iri: &str) -> bool {
        self == Self::Other(id) || self.is_in_known(iri)
    }

    fn is_in_known(self, iri: &str) -> bool {
        matches!((self, Datatype::named(iri)), (Self::Known(bits), Some(datatype)) if bits >> datatype.0 & 1 == 1)
    }

    /// Types that infinitely many values have, or else at least two.
    pub(crate) fn witnesses(infinite: bool) -> Vec<Self> {
        let number = |integer| Value::Number { integer: Some(integer), text: String::new() };
        let mut values = vec![number(i128::MAX), number(i128::MIN), Value::Text(u8::MAX, String::new()), Value::Tagged];
        let spaces = [Space::DateTime { zoned: true }, Space::Hex, Space::Base64, Space::Uri, Space::Xml];
        values.extend(spaces.map(|space| Value::Other(space, None)));
        if !infinite {
            values.extend([number(1), number(-1)]);
            values.extend([Space::Float, Space::Double, Space::Boolean].map(|space| Value::Other(space, None)));
        }
        values.into_iter().map(Self::of).collect()
    }
}

pub(crate) fn is_ill_typed(lexical: &str, datatype: &str) -> bool {
    Datatype::named(datatype).is_some_and(|datatype| datatype.type_of(lexical).is_none())
}

/// Whether a literal is known to be in the datatype `range`.
pub(crate) fn is_in(lexical: &str, datatype: &str, range: &str) -> bool {
    match Datatype::named(datatype) {
        Some(known) => known.type_of(lexical).is_some_and(|own| own.is_in_known(range)),
        None if datatype.starts_with('@') => ValueType::tagged().is_in_known(range),
        None => datatype == range,
    }
}

/// Whether the text, with some datatype or language, is a literal in all these datatypes.
pub(crate) fn spells_a_value<'a>(text: &str, ranges: impl Iterator<Item = &'a str> + Clone) -> bool {
    // A datatype without lexical forms of its own has its values from one of these.
    let mut readings = ranges.clone().chain([STRING, DECIMAL, "@und"]);
    readings.any(|datatype| ranges.clone().all(|range| is_in(text, datatype, range)))
}

/// A literal as a constant. `rdf:PlainLiteral` is only another way to write a string or a tagged string.
pub(crate) fn constant<'a>(lexical: &'a str, datatype: &'a str, tag: &'a mut String) -> Constant<&'a str> {
    let is_plain = datatype.ends_with("#PlainLiteral") && vocabulary::word(datatype) == Some(Rdf("PlainLiteral"));
    match is_plain.then(|| lexical.rsplit_once('@')).flatten() {
        Some((text, language)) => tagged(text, language, tag),
        None if is_plain => tagged(lexical, "", tag),
        None => Constant::Literal { lexical, datatype },
    }
}

/// A string with a language tag, which may be empty. `tag` is scratch space.
pub(crate) fn tagged<'a>(lexical: &'a str, language: &str, tag: &'a mut String) -> Constant<&'a str> {
    tag.clear();
    tag.push('@');
    tag.push_str(language);
    tag.make_ascii_lowercase();
    Constant::Literal { lexical, datatype: if language.is_empty() { STRING } else { tag } }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_cut_for_strings_agrees_with_the_table() {
        assert_eq!(Datatype(0).iri(), STRING);
        assert_eq!(Datatype(0).type_of("a"), Value::parse(Space::Text(0), "a").map(ValueType::of));
    }
}
