//! The ordered kinds of value. Each is laid on the rational line, and no two of them share a value.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::gather::{Gathered, TooMany};
use super::intervals::{Cut, Interval, Intervals};
use crate::datatype::Space;
use crate::number::{self, Number, whole};
use crate::time::{FARTHEST_ZONE, Instant};
use crate::value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Line {
    Integer,
    /// Decimal numbers that are no integers.
    Decimal,
    /// Rational numbers that are not decimal.
    Fraction,
    Irrational,
    /// Floats stand at their [`rank`].
    Float,
    Double,
    Boolean,
    /// A `dateTime` with a zone stands at its instant, beside those of the other zones.
    Zoned,
    Local,
    /// Binary data stands at its length.
    Hex,
    Base64,
    /// XML has no order, so its line is never cut.
    Xml,
}

/// The place of a float among all of its type: `-0` is -1, `+0` is 0, and `NaN` follows `INF`.
pub(super) fn rank(number: &Number) -> i64 {
    let (is_negative, size, infinity) = match *number {
        Number::Float(float) => (float.is_sign_negative(), float.abs().to_bits().into(), FLOAT_INFINITY),
        _ => (number.double().is_sign_negative(), number.double().abs().to_bits().cast_signed(), DOUBLE_INFINITY),
    };
    match is_negative {
        _ if size > infinity => infinity + 1,
        true => -1 - size,
        false => size,
    }
}

const FLOAT_INFINITY: i64 = f32::INFINITY.to_bits() as i64;
const DOUBLE_INFINITY: i64 = f64::INFINITY.to_bits() as i64;

impl Line {
    pub(super) const ALL: [Self; 12] = {
        use Line::*;
        [Integer, Decimal, Fraction, Irrational, Float, Double, Boolean, Zoned, Local, Hex, Base64, Xml]
    };
    pub(super) const REAL: [Self; 4] = [Self::Integer, Self::Decimal, Self::Fraction, Self::Irrational];

    /// The line of a value. Texts have none, and we cannot tell that of a very long fraction.
    pub(super) fn of(value: &Value) -> Option<Self> {
        Some(match value {
            Value::Number { integer: Some(_), .. } => Self::Integer,
            Value::Number { integer: None, .. } => Self::Decimal,
            Value::Other(Space::Real, Some(_)) => Self::Fraction,
            Value::Other(Space::Float, _) => Self::Float,
            Value::Other(Space::Double, _) => Self::Double,
            Value::Other(Space::Boolean, _) => Self::Boolean,
            Value::Other(Space::DateTime { zoned: true }, _) => Self::Zoned,
            Value::Other(Space::DateTime { zoned: false }, _) => Self::Local,
            Value::Other(Space::Hex, _) => Self::Hex,
            Value::Other(Space::Base64, _) => Self::Base64,
            Value::Other(Space::Xml, _) => Self::Xml,
            _ => return None,
        })
    }

    /// Where a value stands on its line.
    pub(super) fn place(value: &Value) -> Option<BigRational> {
        Some(match value {
            Value::Other(Space::Boolean, Some(text)) => whole(u8::from(text == "true")),
            Value::Other(Space::DateTime { .. }, Some(text)) => Instant::parse(text)?.seconds,
            Value::Other(Space::Hex, Some(text)) => whole(text.len() / 2),
            Value::Other(Space::Base64, Some(text)) => whole(text.trim_end_matches('=').len() * 3 / 4),
            _ => match Number::of(value)? {
                Number::Exact(number) => number,
                float => whole(rank(&float)),
            },
        })
    }

    /// The rank of `INF`, on a line of floats.
    pub(super) fn infinity(self) -> i64 {
        if self == Self::Float { FLOAT_INFINITY } else { DOUBLE_INFINITY }
    }

    /// Adds the values that stand in these intervals.
    pub(super) fn gather(self, intervals: &Intervals, found: &mut Gathered) -> Result<(), TooMany> {
        for interval in intervals.possible() {
            match self {
                _ if interval.truth.is_none() => found.doubt(),
                Self::Integer => self.gather_steps(interval, None, None, found)?,
                Self::Boolean => self.gather_steps(interval, Some(0), Some(1), found)?,
                Self::Float | Self::Double => {
                    self.gather_steps(interval, Some(-1 - self.infinity()), Some(self.infinity() + 1), found)?;
                }
                Self::Hex | Self::Base64 => self.gather_binary(interval, found)?,
                // These lines are dense.
                _ => match (interval.from, interval.to) {
                    (Some(from), Some(to)) if from.at == to.at => self.gather_point(&from.at, found)?,
                    _ => return Err(TooMany),
                },
            }
        }
        Ok(())
    }

    fn gather_steps(
        self,
        interval: Interval<'_>,
        least: Option<i64>,
        greatest: Option<i64>,
        found: &mut Gathered,
    ) -> Result<(), TooMany> {
        let first = interval.from.map(next_integer).into_iter().chain(least.map(BigInt::from)).max();
        let end = interval.to.map(next_integer).into_iter().chain(greatest.map(|last| BigInt::from(last) + 1)).min();
        let (first, end) = first.zip(end).ok_or(TooMany)?;
        let count = if end > first { (end - &first).to_usize().ok_or(TooMany)? } else { 0 };
        found.add(count, |index| self.step(&first + index))
    }

    /// The value at a place of a discrete line.
    fn step(self, place: BigInt) -> Option<Value> {
        if self == Self::Integer {
            return Some(Value::of_number(&whole(place)));
        }
        let rank = place.to_i64()?;
        let (size, sign) = if rank < 0 { (-1 - rank, -1.0) } else { (rank, 1.0) };
        Some(match self {
            Self::Boolean => Value::Other(Space::Boolean, Some((rank == 1).to_string())),
            Self::Float => Value::of_float(f32::from_bits(size.try_into().ok()?).copysign(sign)),
            _ => Value::of_double(f64::from_bits(size.try_into().ok()?).copysign(sign.into())),
        })
    }

    fn gather_binary(self, interval: Interval<'_>, found: &mut Gathered) -> Result<(), TooMany> {
        let mut length = interval.from.map(next_integer).unwrap_or_default().max(BigInt::ZERO);
        let end = next_integer(interval.to.ok_or(TooMany)?);
        while length < end {
            let octets = length.to_u32().ok_or(TooMany)?;
            let count = 256_usize.checked_pow(octets).ok_or(TooMany)?;
            found.add(count, |index| Some(self.binary(&index.to_le_bytes()[..octets as usize])))?;
            length += 1;
        }
        Ok(())
    }

    fn binary(self, octets: &[u8]) -> Value {
        const DIGITS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
        if self == Self::Hex {
            return Value::Other(Space::Hex, Some(octets.iter().map(|octet| format!("{octet:02X}")).collect()));
        }
        let mut text = String::new();
        for group in octets.chunks(3) {
            let bits = (0..3).fold(0, |bits, index| bits << 8 | usize::from(*group.get(index).unwrap_or(&0)));
            let digit = |index: usize| char::from(DIGITS[bits >> (18 - 6 * index) & 63]);
            text.extend((0..4).map(|index| if index > group.len() { '=' } else { digit(index) }));
        }
        Value::Other(Space::Base64, Some(text))
    }

    fn gather_point(self, place: &BigRational, found: &mut Gathered) -> Result<(), TooMany> {
        match self {
            Self::Local => found.add(1, |_| Instant::value(place, None)),
            Self::Zoned => {
                let zones: Vec<i16> = (-FARTHEST_ZONE..=FARTHEST_ZONE).collect();
                found.add(zones.len(), |index| Instant::value(place, Some(zones[index])))
            }
            _ => {
                let is_decimal = number::decimal_text(place).is_some();
                let is_here = !place.is_integer() && self == if is_decimal { Self::Decimal } else { Self::Fraction };
                found.add(is_here.into(), |_| Some(Value::of_number(place)))
            }
        }
    }
}

/// The first integer after the cut.
fn next_integer(cut: &Cut) -> BigInt {
    if cut.after { cut.at.floor().to_integer() + 1 } else { cut.at.ceil().to_integer() }
}
