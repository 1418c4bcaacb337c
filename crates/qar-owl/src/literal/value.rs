//! From lexical forms to values, after XML Schema 1.1 and section 4 of OWL 2's structural specification.

use super::Space;

/// A value. Two that have the same [`Value::key`] are identical.
#[derive(Clone, Debug)]
pub(super) enum Value {
    Text(u8, String),
    Tagged,
    /// An integer that is too large is rounded to an end of `i128`.
    Number {
        integer: Option<i128>,
        text: String,
    },
    /// Its canonical text, if we can tell it.
    Other(Space, Option<String>),
}

impl Value {
    /// The value of a lexical form, unless it has none.
    pub(super) fn parse(space: Space, lexical: &str) -> Option<Self> {
        let text = lexical.trim_matches([' ', '\t', '\n', '\r']);
        let other = |canonical: String| Some(Self::Other(space, Some(canonical)));
        match space {
            Space::Text(rank) => fits_rank(lexical, rank).then(|| Self::Text(rank, lexical.to_owned())),
            Space::Tagged { .. } => None,
            Space::Decimal => decimal(text),
            Space::Integer(..) => decimal(text).filter(|value| !text.contains('.') && value.is_in(space)),
            Space::Real => {
                let (above, below) = text.split_once('/')?;
                let (above, below) = (above.strip_prefix(['+', '-']).unwrap_or(above), below.trim_start_matches('0'));
                (is_digits(above) && is_digits(below)).then_some(Self::Other(space, None))
            }
            Space::Float => other(format!("{:?}", float(text)?.parse::<f32>().ok()?)),
            Space::Double => other(format!("{:?}", float(text)?.parse::<f64>().ok()?)),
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

    /// Whether the value is known to be in the space.
    pub(super) fn is_in(&self, space: Space) -> bool {
        match (self, space) {
            (Self::Text(rank, _), Space::Text(least)) => *rank >= least,
            (Self::Text(..), Space::Tagged { untagged }) => untagged,
            (Self::Tagged, Space::Tagged { .. }) | (Self::Number { .. }, Space::Decimal | Space::Real) => true,
            (Self::Number { integer: Some(integer), .. }, Space::Integer(least, greatest)) => {
                (least..=greatest).contains(integer)
            }
            (Self::Other(Space::DateTime { .. }, _), Space::DateTime { zoned: false }) => true,
            (Self::Other(own, _), _) => *own == space,
            _ => false,
        }
    }

    /// A family of values, and what tells this one from the others in it, if we can tell.
    pub(super) fn key(self) -> (&'static str, Option<String>) {
        match self {
            Self::Text(_, text) => ("text", Some(text)),
            Self::Tagged => ("tagged", None),
            Self::Number { text, .. } => ("number", Some(text)),
            Self::Other(space, text) => match space {
                Space::Float => ("float", text),
                Space::Double => ("double", text),
                Space::Boolean => ("boolean", text),
                Space::DateTime { .. } => ("time", text),
                Space::Hex => ("hex", text),
                Space::Base64 => ("base64", text),
                Space::Uri => ("uri", text),
                Space::Xml => ("xml", text),
                _ => ("number", text),
            },
        }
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
    Some(Value::Number { integer, text: [if negative { "-" } else { "" }, whole, ".", fraction].concat() })
}

/// The text, if XML Schema spells a float so. Rust takes more spellings.
fn float(text: &str) -> Option<&str> {
    let is_numeral = text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte));
    (is_numeral || matches!(text, "INF" | "+INF" | "-INF" | "NaN")).then_some(text)
}

/// One instant in two time zones is two values in OWL 2, so the zone stays.
fn date_time(text: &str) -> Option<Value> {
    let two =
        |text: &str, most: u32| text.parse::<u32>().ok().filter(|&n| text.len() == 2 && is_digits(text) && n <= most);
    let (date, time) = text.split_once('T')?;
    let (time, zone) = time.split_at(time.find(['Z', '+', '-']).unwrap_or(time.len()));
    let (time, fraction) = time.split_once('.').unwrap_or((time, "0"));
    let &[day, month, year] = date.rsplitn(3, '-').collect::<Vec<_>>().as_slice() else { return None };
    let &[hour, minute, second] = time.split(':').collect::<Vec<_>>().as_slice() else { return None };
    let digits = year.strip_prefix('-').unwrap_or(year);
    let year = year.parse::<i64>().ok().filter(|_| is_digits(digits) && digits.len() >= 4)?;
    let days = match two(month, 12)? {
        0 => 0,
        2 => 28 + u32::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    };
    two(day, days).filter(|&day| day > 0 && is_digits(fraction))?;
    let (fraction, hour) = (fraction.trim_end_matches('0'), two(hour, 24)?);
    if hour == 24 && (time != "24:00:00" || !fraction.is_empty()) {
        return None;
    }
    two(minute, 59).and(two(second, 59))?;
    let zone = match zone {
        "" => "",
        "Z" | "+00:00" | "-00:00" => "Z",
        _ => {
            let (hours, minutes) = zone.strip_prefix(['+', '-'])?.split_once(':')?;
            two(hours, 14).and(two(minutes, 59)).map(|_| zone)?
        }
    };
    // The end of a day is the start of the next, which we do not work out.
    let key = (hour < 24).then(|| format!("{year}-{month}-{day}T{time}.{fraction}{zone}"));
    Some(Value::Other(Space::DateTime { zoned: !zone.is_empty() }, key))
}
