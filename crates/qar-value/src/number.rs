//! Numbers: exact ones of any size, and the two kinds of float.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::datatype::Space;
use crate::value::Value;

/// We do not calculate with longer numerals: reducing a fraction takes quadratic time.
pub(crate) const MOST_DIGITS: usize = 400;

/// The number that a well-formed decimal numeral or fraction spells, unless that is too long.
pub(crate) fn exact(text: &str) -> Option<BigRational> {
    if let Ok(small) = text.parse::<i64>() {
        return Some(whole(small));
    }
    if text.len() > MOST_DIGITS {
        return None;
    }
    match text.split_once('.') {
        Some((whole, places)) => Some(BigRational::new([whole, places].concat().parse().ok()?, ten_to(places.len()))),
        None => text.parse().ok(),
    }
}

pub(crate) fn whole(number: impl Into<BigInt>) -> BigRational {
    BigRational::from_integer(number.into())
}

pub(crate) fn ten_to(power: usize) -> BigInt {
    num_traits::pow(BigInt::from(10), power)
}

/// The number's decimal digits, if they end. There may be zeros at the end.
pub(crate) fn decimal_text(number: &BigRational) -> Option<String> {
    if number.is_integer() {
        return Some(number.to_string());
    }
    // If the digits end, they do within as many places as the denominator has factors 2 or 5.
    let places = usize::try_from(number.denom().bits()).ok()?;
    let scaled = number.numer().abs() * ten_to(places);
    if !(&scaled % number.denom()).is_zero() {
        return None;
    }
    let digits = (scaled / number.denom()).to_string();
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    Some(format!("{}{whole}.{fraction}", if number.is_negative() { "-" } else { "" }))
}

/// A value of a numeric datatype.
#[derive(Clone, Debug)]
pub(crate) enum Number {
    Exact(BigRational),
    Float(f32),
    Double(f64),
}

impl Number {
    /// Whether the value is a number, though perhaps one that is too long for [`Self::of`].
    pub(crate) fn is_one(value: &Value) -> bool {
        matches!(value, Value::Number { .. } | Value::Other(Space::Real | Space::Float | Space::Double, _))
    }

    pub(crate) fn of(value: &Value) -> Option<Self> {
        match value {
            Value::Number { text, .. } | Value::Other(Space::Real, Some(text)) => exact(text).map(Self::Exact),
            Value::Other(Space::Float, Some(text)) => text.parse().ok().map(Self::Float),
            Value::Other(Space::Double, Some(text)) => text.parse().ok().map(Self::Double),
            _ => None,
        }
    }

    pub(crate) fn value(&self) -> Value {
        match self {
            Self::Exact(number) => Value::of_number(number),
            Self::Float(number) => Value::of_float(*number),
            Self::Double(number) => Value::of_double(*number),
        }
    }

    pub(crate) fn double(&self) -> f64 {
        match self {
            Self::Exact(number) => number.to_f64().unwrap_or(f64::NAN),
            Self::Float(number) => f64::from(*number),
            Self::Double(number) => *number,
        }
    }

    pub(crate) fn float(&self) -> f32 {
        // By way of a double, a decimal number would be rounded twice.
        let digits = if let Self::Exact(number) = self { decimal_text(number) } else { None };
        digits.and_then(|digits| digits.parse().ok()).unwrap_or(self.double() as f32)
    }

    /// The number itself, or the shortest decimal numeral that reads as this float. `INF` and `NaN` have none.
    pub(crate) fn as_written(&self) -> Option<BigRational> {
        match self {
            Self::Exact(number) => Some(number.clone()),
            Self::Float(number) => exact(&number.to_string()),
            Self::Double(number) => exact(&number.to_string()),
        }
    }

    /// The order of the two, once both have the wider type, as in XPath. `NaN` has none.
    pub(crate) fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Exact(left), Self::Exact(right)) => Some(left.cmp(right)),
            (Self::Double(_), _) | (_, Self::Double(_)) => self.double().partial_cmp(&other.double()),
            _ => self.float().partial_cmp(&other.float()),
        }
    }
}

/// The nearest multiple of 10 to the `-places`; of two, the even one.
pub(crate) fn round_half_to_even(number: &BigRational, places: i32) -> BigRational {
    let scale = whole(10).pow(places);
    let raised = number * &scale + BigRational::new(BigInt::one(), 2.into());
    let up = raised.floor().to_integer();
    let is_odd_tie = raised.is_integer() && up.bit(0);
    whole(up - u8::from(is_odd_tie)) / scale
}
