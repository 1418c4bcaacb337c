//! From lexical forms to values, after XML Schema 1.1 and section 4 of OWL 2's structural specification.

use num_rational::BigRational;
use oxsdatatypes::DateTime;
use qar_term::Constant;

use crate::datatype::{Datatype, Space};
use crate::{number, time};

/// A value, with as much of its spelling as [`Value::canonical`] needs.
#[derive(Clone, Debug)]
pub(crate) enum Value {
    Text(u8, String),
    /// A string and its language, in lower case.
    Tagged(String, String),
    /// A decimal number. An integer that is too large is rounded to an end of `i128`; the text is exact.
    Number {
        integer: Option<i128>,
        text: String,
    },
    /// Its canonical text, if we can tell it.
    Other(Space, Option<String>),
}

impl Value {
    /// The value of a lexical form, unless it has none.
    pub(crate) fn parse(space: Space, lexical: &str) -> Option<Self> {
        let text = lexical.trim_matches([' ', '\t', '\n', '\r']);
        let other = |canonical: String| Some(Self::Other(space, Some(canonical)));
        match space {
            Space::Text(rank) => fits_rank(lexical, rank).then(|| Self::Text(rank, lexical.to_owned())),
            Space::Tagged { untagged: false } => None,
            Space::Tagged { untagged: true } => Some(match lexical.rsplit_once('@').unwrap_or((lexical, "")) {
                (text, "") => Self::Text(0, text.to_owned()),
                (text, language) => Self::Tagged(text.to_owned(), language.to_ascii_lowercase()),
            }),
            Space::Decimal => decimal(text),
            Space::Integer(..) => decimal(text).filter(|value| !text.contains('.') && value.is_in(space)),
            Space::Real => rational(text),
            Space::Float => float(text)?.parse().ok().map(Self::of_float),
            Space::Double => float(text)?.parse().ok().map(Self::of_double),
            Space::Boolean if matches!(text, "true" | "1") => other("true".into()),
            Space::Boolean if matches!(text, "false" | "0") => other("false".into()),
            Space::Boolean => None,
            Space::DateTime { .. } => date_time(text).filter(|value| value.is_in(space)),
            Space::Hex if text.len().is_multiple_of(2) && text.bytes().all(|byte| byte.is_ascii_hexdigit()) => {
                other(text.to_ascii_uppercase())
            }
            Space::Hex => None,
            Space::Base64 => {
                let packed: String = text.split_ascii_whitespace().collect();
                let is_digit = |byte: u8| byte.is_ascii_alphanumeric() || b"+/".contains(&byte);
                let fits = packed.len().is_multiple_of(4) && packed.trim_end_matches('=').bytes().all(is_digit);
                if fits { other(packed) } else { None }
            }
            Space::Uri => other(text.to_owned()),
            Space::Xml => Some(Self::Other(space, None)),
        }
    }

    pub(crate) fn of_float(number: f32) -> Self {
        Self::Other(Space::Float, Some(float_text(format!("{number:?}"))))
    }

    pub(crate) fn of_double(number: f64) -> Self {
        Self::Other(Space::Double, Some(float_text(format!("{number:?}"))))
    }

    /// The value of a literal. It is `Some(None)` if OWL 2 does not define the datatype, and `None` if it is ill-typed.
    pub(crate) fn of_literal(lexical: &str, datatype: &str) -> Option<Option<Self>> {
        match (datatype.strip_prefix('@'), Datatype::named(datatype)) {
            (Some(language), _) => Some(Some(Self::Tagged(lexical.to_owned(), language.to_owned()))),
            (None, Some(known)) => Self::parse(known.space(), lexical).map(Some),
            (None, None) => Some(None),
        }
    }

    pub(crate) fn of_number(number: &BigRational) -> Self {
        let digits = number::decimal_text(number).and_then(|text| decimal(&text));
        digits.unwrap_or_else(|| Self::Other(Space::Real, Some(number.to_string())))
    }

    /// The one literal that stands for this value, if we can tell it.
    pub(crate) fn into_literal(self) -> Option<Constant> {
        self.canonical().map(|(lexical, datatype)| Constant::Literal { lexical, datatype })
    }

    /// Whether the value is known to be in the space.
    pub(crate) fn is_in(&self, space: Space) -> bool {
        match (self, space) {
            (Self::Text(rank, _), Space::Text(least)) => *rank >= least,
            (Self::Text(..), Space::Tagged { untagged }) => untagged,
            (Self::Tagged(..), Space::Tagged { .. }) | (Self::Number { .. }, Space::Decimal | Space::Real) => true,
            (Self::Number { integer: Some(integer), .. }, Space::Integer(least, greatest)) => {
                (least..=greatest).contains(integer)
            }
            (Self::Other(Space::DateTime { .. }, _), Space::DateTime { zoned: false }) => true,
            (Self::Other(own, _), _) => *own == space,
            _ => false,
        }
    }

    /// The lexical form and the datatype of the one literal that stands for this value, if we can tell them.
    pub(crate) fn canonical(self) -> Option<(String, String)> {
        let (text, space) = match self {
            Self::Tagged(text, language) => return Some((text, format!("@{language}"))),
            Self::Text(_, text) => (text, Space::Text(0)),
            Self::Number { integer: Some(_), text } => (text, Space::INTEGER),
            Self::Number { integer: None, text } => (text, Space::Decimal),
            Self::Other(Space::DateTime { .. }, text) => (text?, Space::DateTime { zoned: false }),
            Self::Other(space, text) => (text?, space),
        };
        Some((text, space.iri()))
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The ranks are `string`, `normalizedString`, `token`, `NMTOKEN`, `Name`, `NCName` and `language`.
fn fits_rank(text: &str, rank: u8) -> bool {
    let is_subtag = |part: &str| (1..=8).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_alphanumeric());
    (1..=rank).all(|rank| match rank {
        1 => !text.contains(['\t', '\n', '\r']),
        2 => text.trim_matches(' ') == text && !text.contains("  "),
        3 => !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "._-:".contains(c)),
        4 => text.starts_with(|c: char| c.is_alphabetic() || "_:".contains(c)),
        5 => !text.contains(':'),
        _ => text.split('-').all(is_subtag),
    })
}

fn decimal(text: &str) -> Option<Value> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    if whole.len() + fraction.len() == 0 || !whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let (whole, fraction) = (whole.trim_start_matches('0'), fraction.trim_end_matches('0'));
    let negative = text.starts_with('-') && whole.len() + fraction.len() > 0;
    let integer = fraction.is_empty().then(|| match whole.parse::<i128>() {
        Ok(size) if negative => -size,
        Ok(size) => size,
        Err(_) if whole.is_empty() => 0,
        Err(_) if negative => i128::MIN,
        Err(_) => i128::MAX,
    });
    let (sign, point) = (if negative { "-" } else { "" }, if fraction.is_empty() { "" } else { "." });
    Some(Value::Number { integer, text: [sign, if whole.is_empty() { "0" } else { whole }, point, fraction].concat() })
}

/// A fraction such as `2/4`. It is a decimal number if its digits end.
fn rational(text: &str) -> Option<Value> {
    let (above, below) = text.split_once('/')?;
    if !is_digits(above.strip_prefix(['+', '-']).unwrap_or(above)) || !is_digits(below.trim_start_matches('0')) {
        return None;
    }
    Some(number::exact(text).map_or(Value::Other(Space::Real, None), |number| Value::of_number(&number)))
}

/// Rust's spelling of a float as XML Schema has it.
fn float_text(text: String) -> String {
    if text.ends_with("inf") { text.to_ascii_uppercase() } else { text }
}

/// The text, if XML Schema spells a float so. Rust takes more spellings.
fn float(text: &str) -> Option<&str> {
    let is_numeral = text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte));
    (is_numeral || matches!(text, "INF" | "+INF" | "-INF" | "NaN")).then_some(text)
}

/// One instant in two time zones is two values in OWL 2, so the zone stays.
fn date_time(text: &str) -> Option<Value> {
    // The library keeps 18 places of a second, and a value may have more.
    let (whole, fraction) = time::split_fraction(text)?;
    if !fraction.is_empty() && whole.contains("T24") {
        return None;
    }
    let parsed: DateTime = whole.parse().ok()?;
    let mut text = parsed.to_string();
    if !fraction.is_empty() {
        text.insert_str(text.find('T')? + "T00:00:00".len(), &format!(".{fraction}"));
    }
    Some(Value::Other(Space::DateTime { zoned: parsed.timezone_offset().is_some() }, Some(text)))
}
