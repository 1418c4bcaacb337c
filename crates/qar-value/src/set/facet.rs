//! The values of each datatype, and of its restrictions by facets.

use std::sync::{Arc, LazyLock};

use num_rational::BigRational;
use qar_term::Constant;

use super::intervals::{Connective, Cut, Intervals};
use super::line::{Line, rank};
use super::opaque::Opaque;
use super::pattern::{Failure, Pattern};
use super::texts::{Test, Texts};
use super::{STRINGS, TAGGED, URIS, ValueSet};
use crate::datatype::{Datatype, LITERAL, OWL, RDF, Space, XSD};
use crate::number::{Number, whole};
use crate::spellings::value_of;
use crate::time::{Calendar, Instant};
use crate::value::Value;

const NO_SUCH_FACET: &str = "the datatype has no such facet";
const BAD_VALUE: &str = "its value does not fit the datatype";

/// The datatypes of strings, by their rank in [`Space::Text`].
static STRING_TYPES: LazyLock<Vec<Texts>> = LazyLock::new(|| {
    let token = r"(\S+( \S+)*)?";
    let derived = [r"[^\t\n\r]*", token, r"\c+", r"\i\c*", r"[\i-[:]][\c-[:]]*", "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*"];
    let derived = derived.map(|pattern| matching(pattern, Test::Matches).unwrap_or_else(|_| Texts::constant(None)));
    [Texts::constant(Some(true))].into_iter().chain(derived).collect()
});

fn matching(pattern: &str, test: fn(Arc<Pattern>) -> Test) -> Result<Texts, &'static str> {
    match Pattern::new(pattern) {
        Ok(pattern) => Ok(Texts::passing(test(Arc::new(pattern)))),
        Err(Failure::Unsupported) => Ok(Texts::constant(None)),
        Err(Failure::Malformed) => Err("its value is no regular expression of XML Schema"),
    }
}

/// The tags that a language range matches, by the extended filtering of RFC 4647.
fn language_range(range: &str) -> Result<Texts, &'static str> {
    let mut pattern = String::new();
    for (index, subtag) in range.to_ascii_lowercase().split('-').enumerate() {
        let is_subtag = (1..=8).contains(&subtag.len()) && subtag.bytes().all(|byte| byte.is_ascii_alphanumeric());
        match (index, subtag) {
            (0, "*") => pattern += "[^-]+",
            (_, "*") => {}
            _ if !is_subtag => return Err("its value is no language range"),
            (0, _) => pattern += subtag,
            _ => pattern += &format!("(-[^-]{{2,}})*-{subtag}"),
        }
    }
    matching(&(pattern + "(-.*)?"), Test::Tag)
}

/// Which side of its value a bounding facet keeps.
#[derive(Clone, Copy, Debug)]
struct Bound {
    upward: bool,
    inclusive: bool,
}

impl Bound {
    fn ray(self, at: BigRational) -> Intervals {
        Intervals::ray(Cut { at, after: self.upward != self.inclusive }, self.upward)
    }

    /// The times without a zone, and those with one, that are surely on this side.
    fn times(self, instant: &Instant) -> [Intervals; 2] {
        let margin = if self.upward { Instant::margin() } else { -Instant::margin() };
        let alike = self.ray(instant.seconds.clone());
        let unlike = Self { inclusive: false, ..self }.ray(&instant.seconds + margin);
        if instant.zoned { [unlike, alike] } else { [alike, unlike] }
    }

    /// The two zeros are equal to a bound, though they are two values. `NaN` is on no side of anything.
    fn floats(self, line: Line, number: &Number) -> Intervals {
        let place = match rank(number) {
            -1 | 0 => -i64::from(self.upward == self.inclusive),
            place if place > line.infinity() => return Intervals::constant(Some(false)),
            place => place,
        };
        self.ray(whole(place)).combine(Connective::And, &Intervals::closed(None, Some(whole(line.infinity()))))
    }

    fn reals(self, number: &Number) -> Intervals {
        match number.as_written() {
            Some(number) => self.ray(number),
            None => Intervals::constant(Some(if self.upward { number.double() < 0.0 } else { number.double() > 0.0 })),
        }
    }
}

impl ValueSet {
    /// The values of a datatype. One that OWL 2 does not define has just the literals that are written with it.
    pub fn datatype(iri: &str) -> Self {
        let mut set = Self::constant(Some(iri == LITERAL));
        let Some(space) = Datatype::named(iri).map(Datatype::space) else {
            if iri != LITERAL {
                set.opaque.insert(iri.to_owned(), Opaque::constant(Some(true)));
            }
            return set;
        };
        let mut intervals = Intervals::constant(Some(true));
        let lines: &[Line] = match space {
            Space::Text(rank) => return set.with_texts(&[STRINGS], &STRING_TYPES[usize::from(rank)]),
            Space::Tagged { untagged: true } => return set.with_texts(&[STRINGS, TAGGED], &STRING_TYPES[0]),
            Space::Tagged { untagged: false } => return set.with_texts(&[TAGGED], &STRING_TYPES[0]),
            Space::Uri => return set.with_texts(&[URIS], &STRING_TYPES[0]),
            Space::Real if iri.strip_prefix(OWL) == Some("real") => &Line::REAL,
            Space::Real => &[Line::Integer, Line::Decimal, Line::Fraction],
            Space::Decimal => &[Line::Integer, Line::Decimal],
            Space::Integer(least, greatest) => {
                let end = |end: i128| (end != i128::MIN && end != i128::MAX).then(|| whole(end));
                intervals = Intervals::closed(end(least), end(greatest));
                &[Line::Integer]
            }
            Space::Float => &[Line::Float],
            Space::Double => &[Line::Double],
            Space::Boolean => &[Line::Boolean],
            Space::DateTime { zoned: true } => &[Line::Zoned],
            Space::DateTime { zoned: false } => &[Line::Zoned, Line::Local],
            Space::Hex => &[Line::Hex],
            Space::Base64 => &[Line::Base64],
            Space::Xml => &[Line::Xml],
        };
        set.with_lines(lines, &intervals)
    }

    /// The values of a datatype that meet all these facets, which are given by their IRIs.
    ///
    /// A facet that XML Schema has for the datatype but OWL 2 does not, such as `totalDigits`, leaves all undecided.
    ///
    /// # Errors
    /// A message, if the datatype has no such facet, or the facet no such value.
    pub fn restricted(datatype: &str, facets: &[(&str, Constant<&str>)]) -> Result<Self, String> {
        facets.iter().try_fold(Self::datatype(datatype), |set, &(facet, value)| {
            let name = facet.strip_prefix(XSD).or(facet.strip_prefix(RDF));
            let meeting = name.ok_or(NO_SUCH_FACET).and_then(|name| Self::facet(datatype, name, value));
            Ok(set.and(&meeting.map_err(|why| format!("the facet {} is wrong: {why}", name.unwrap_or(facet)))?))
        })
    }

    /// A set that has a value of the datatype just if that meets the facet.
    fn facet(datatype: &str, name: &str, value: Constant<&str>) -> Result<Self, &'static str> {
        let Constant::Literal { lexical, datatype: written } = value else { return Err(BAD_VALUE) };
        let space = Datatype::named(datatype).map(Datatype::space);
        let is_text = matches!(space, Some(Space::Text(_) | Space::Tagged { .. } | Space::Uri));
        let all_texts = |texts: Texts| Self::empty().with_texts(&[STRINGS, TAGGED, URIS], &texts);
        let bound = |upward, inclusive| Self::bounded(datatype, Bound { upward, inclusive }, lexical, written);
        match name {
            "minInclusive" => bound(true, true),
            "minExclusive" => bound(true, false),
            "maxInclusive" => bound(false, true),
            "maxExclusive" => bound(false, false),
            "length" | "minLength" | "maxLength" => {
                let length: usize = (lexical.trim_ascii().parse().or_else(|_| value_of(value).text().parse()))
                    .map_err(|_| "its value is no length, or is too large")?;
                let (least, most) = ((name != "maxLength").then_some(length), (name != "minLength").then_some(length));
                if is_text {
                    let long_enough = Texts::passing(Test::AtLeast(least.unwrap_or(0)));
                    let too_long = most.and_then(|most| most.checked_add(1)).map(Test::AtLeast);
                    let too_long = too_long.map_or(Texts::constant(Some(false)), Texts::passing);
                    return Ok(all_texts(long_enough.combine(Connective::And, &too_long.not())));
                }
                let lengths = Intervals::closed(least.map(whole), most.map(whole));
                match space {
                    Some(Space::Hex | Space::Base64) => {
                        Ok(Self::empty().with_lines(&[Line::Hex, Line::Base64], &lengths))
                    }
                    Some(_) => Err(NO_SUCH_FACET),
                    None => Ok(Self::constant(None)),
                }
            }
            "pattern" if is_text => matching(lexical, Test::Matches).map(all_texts),
            "langRange" if matches!(space, Some(Space::Tagged { .. })) => {
                Ok(Self::empty().with_texts(&[TAGGED], &language_range(lexical)?))
            }
            "pattern" | "totalDigits" | "fractionDigits" | "whiteSpace" | "explicitTimezone" => {
                Ok(Self::constant(None))
            }
            _ => Err(NO_SUCH_FACET),
        }
    }

    /// A bound of another numeric type, or a plain string, is read as XML Schema would read its text.
    fn bounded(datatype: &str, bound: Bound, lexical: &str, written: &str) -> Result<Self, &'static str> {
        let Some(space) = Datatype::named(datatype).map(Datatype::space) else {
            let instant = Calendar::named(datatype).and_then(|calendar| calendar.instant(lexical));
            let Some(instant) = instant else { return Ok(Self::constant(None)) };
            let mut set = Self::empty();
            set.opaque.insert(datatype.to_owned(), Opaque { times: bound.times(&instant), rest: Some(false) });
            return Ok(set);
        };
        let value = match Value::of_literal(lexical, written).flatten() {
            Some(Value::Text(..)) => Value::parse(space, lexical),
            value => value,
        };
        let value = value.ok_or(BAD_VALUE)?;
        let number = || if Number::is_one(&value) { Ok(Number::of(&value)) } else { Err(BAD_VALUE) };
        let on = |lines: &[Line], intervals| Self::empty().with_lines(lines, &intervals);
        let set = match (space, &value) {
            (Space::Real | Space::Decimal | Space::Integer(..), _) => {
                number()?.map(|it| on(&Line::REAL, bound.reals(&it)))
            }
            (Space::Float, _) => {
                number()?.map(|it| on(&[Line::Float], bound.floats(Line::Float, &Number::Float(it.float()))))
            }
            (Space::Double, _) => number()?.map(|it| {
                let double = it.as_written().map_or(it.double(), |written| Number::Exact(written).double());
                on(&[Line::Double], bound.floats(Line::Double, &Number::Double(double)))
            }),
            (Space::DateTime { .. }, Value::Other(Space::DateTime { .. }, Some(text))) => {
                let times = Instant::parse(text).map(|instant| bound.times(&instant));
                times.map(|[local, zoned]| on(&[Line::Local], local).with_lines(&[Line::Zoned], &zoned))
            }
            (Space::DateTime { .. }, _) => return Err(BAD_VALUE),
            _ => return Err(NO_SUCH_FACET),
        };
        Ok(set.unwrap_or_else(|| Self::constant(None)))
    }
}
