//! Points in time, as seconds on the time line. `oxsdatatypes` has the calendar.

use std::cmp::Ordering;

use num_rational::BigRational;
use oxsdatatypes::{Date, DateTime, DayTimeDuration, Decimal, GYear, GYearMonth, TimezoneOffset};

use crate::datatype::{Space, XSD};
use crate::number::{self, whole};
use crate::value::Value;

/// Time zones reach this many minutes to either side.
pub(crate) const FARTHEST_ZONE: i16 = 14 * 60;

/// An ordered datatype of times that OWL 2 does not define.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Calendar {
    Date,
    Month,
    Year,
    Time,
}

impl Calendar {
    pub(crate) fn named(iri: &str) -> Option<Self> {
        match iri.strip_prefix(XSD)? {
            "date" => Some(Self::Date),
            "gYearMonth" => Some(Self::Month),
            "gYear" => Some(Self::Year),
            "time" => Some(Self::Time),
            _ => None,
        }
    }

    /// When the day, month or year starts.
    pub(crate) fn instant(self, lexical: &str) -> Option<Instant> {
        let text = lexical.trim_ascii();
        let date: Date = match self {
            Self::Date => text.parse().ok()?,
            Self::Month => {
                let month: GYearMonth = text.parse().ok()?;
                first_day(format!("{}-01", month.adjust(None)?), month.timezone_offset())?
            }
            Self::Year => {
                let year: GYear = text.parse().ok()?;
                first_day(format!("{}-01-01", year.adjust(None)?), year.timezone_offset())?
            }
            // As a time of day, `24:00:00` is `00:00:00`. In a `dateTime` it would be the next day.
            Self::Time => {
                let time = text.strip_prefix("24:00:00").map_or(text.to_owned(), |zone| format!("00:00:00{zone}"));
                return Instant::parse(&format!("1970-01-01T{time}"));
            }
        };
        Instant::of(DateTime::try_from(date).ok()?)
    }
}

fn first_day(day: String, zone: Option<TimezoneOffset>) -> Option<Date> {
    day.parse::<Date>().ok()?.adjust(zone)
}

/// A `dateTime` without the fraction of its second, and the digits of that fraction up to the last that is not 0.
pub(crate) fn split_fraction(text: &str) -> Option<(String, &str)> {
    let Some((before, after)) = text.split_once('.') else { return Some((text.to_owned(), "")) };
    let (digits, zone) = after.split_at(after.find(['Z', '+', '-']).unwrap_or(after.len()));
    let ends_with_seconds = before.split_once('T')?.1.len() == "00:00:00".len();
    let is_fraction = ends_with_seconds && !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_fraction.then(|| ([before, zone].concat(), digits.trim_end_matches('0')))
}

fn epoch() -> Option<DateTime> {
    "1970-01-01T00:00:00".parse().ok()
}

/// A time, which is counted as UTC if it has no zone.
#[derive(Clone, Debug)]
pub(crate) struct Instant {
    /// Since 1970.
    pub(crate) seconds: BigRational,
    pub(crate) zoned: bool,
}

impl Instant {
    /// That of a `dateTime`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (text, fraction) = split_fraction(text)?;
        let mut instant = Self::of(text.parse().ok()?)?;
        if !fraction.is_empty() {
            instant.seconds += number::exact(&format!("0.{fraction}"))?;
        }
        Some(instant)
    }

    fn of(time: DateTime) -> Option<Self> {
        let utc = time.adjust(Some(TimezoneOffset::UTC))?.adjust(None)?;
        let seconds = number::exact(&utc.checked_sub(epoch()?)?.as_seconds().to_string())?;
        Some(Self { seconds, zoned: time.timezone_offset().is_some() })
    }

    /// The `dateTime` at these seconds, in the zone that is so many minutes ahead, or in none.
    pub(crate) fn value(seconds: &BigRational, zone: Option<i16>) -> Option<Value> {
        let full: Decimal = seconds.floor().to_string().parse().ok()?;
        let mut time = epoch()?.checked_add_day_time_duration(DayTimeDuration::new(full))?;
        if let Some(minutes) = zone {
            time = time.adjust(Some(TimezoneOffset::UTC))?.adjust(Some(TimezoneOffset::new(minutes).ok()?))?;
        }
        let (mut text, fraction) = (time.to_string(), number::decimal_text(&(seconds - seconds.floor()))?);
        text.insert_str(text.find('T')? + "T00:00:00".len(), fraction.strip_prefix('0')?);
        Value::parse(Space::DateTime { zoned: false }, &text)
    }

    /// How far a time without a zone must be from one with a zone for the two to have an order.
    pub(crate) fn margin() -> BigRational {
        whole(i32::from(FARTHEST_ZONE) * 60)
    }

    /// XML Schema's partial order.
    pub(crate) fn compare(&self, other: &Self) -> Option<Ordering> {
        let is_near = num_traits::Signed::abs(&(&self.seconds - &other.seconds)) <= Self::margin();
        (self.zoned == other.zoned || !is_near).then(|| self.seconds.cmp(&other.seconds))
    }
}
