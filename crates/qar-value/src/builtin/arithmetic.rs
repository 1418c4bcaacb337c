//! Arithmetic. It is exact, unless an argument is a float: then the result has the widest type of the arguments.

use num_rational::BigRational;
use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};

use super::{Builtin, Undecided};
use crate::number::{MOST_DIGITS, Number, decimal_text, round_half_to_even, whole};

/// A quotient whose digits do not end is rounded to these many places, so that it is an `xsd:decimal`.
const QUOTIENT_PLACES: i32 = 18;
/// A digit takes more than three bits, so an integer within this can be read again. A fraction may be too long for that.
const MOST_BITS: u64 = 3 * MOST_DIGITS as u64;

type Outcome = Result<Option<Number>, Undecided>;

fn bits(number: &BigRational) -> u64 {
    number.numer().bits().max(number.denom().bits())
}

impl Builtin {
    /// The result for as many numbers as the built-in takes.
    pub(super) fn calculate(self, numbers: &[Number]) -> Outcome {
        let Some((first, others)) = numbers.split_first() else { return Ok(None) };
        match (self, others) {
            (Self::RoundHalfToEven, []) => Ok(Some(rounded(first, 0))),
            (Self::RoundHalfToEven, [Number::Exact(places)]) if places.is_integer() => {
                let places = places.to_i32().filter(|places| places.unsigned_abs() as usize <= MOST_DIGITS);
                Ok(Some(rounded(first, places.ok_or(Undecided)?)))
            }
            (Self::RoundHalfToEven, _) => Ok(None),
            (_, []) => Ok(Some(self.unary(first))),
            _ => others.iter().try_fold(Some(first.clone()), |left, right| match left {
                Some(left) => self.binary(&left, right),
                None => Ok(None),
            }),
        }
    }

    fn unary(self, number: &Number) -> Number {
        if let Number::Exact(number) = number {
            return Number::Exact(match self {
                Self::UnaryMinus => -number,
                Self::Abs => number.abs(),
                Self::Ceiling => number.ceil(),
                Self::Floor => number.floor(),
                Self::Round => (number + whole(1) / whole(2)).floor(),
                _ => number.clone(),
            });
        }
        let double = number.double();
        let result = match self {
            Self::UnaryMinus => -double,
            Self::Abs => double.abs(),
            Self::Ceiling => double.ceil(),
            Self::Floor => double.floor(),
            // A half goes up, and not away from zero.
            Self::Round if double - double.floor() == 0.5 => double.ceil(),
            Self::Round => double.round(),
            _ => double,
        };
        like(number, result)
    }

    fn binary(self, left: &Number, right: &Number) -> Outcome {
        let is_double = matches!(left, Number::Double(_)) || matches!(right, Number::Double(_));
        let [first, second] = match (left, right) {
            (Number::Exact(left), Number::Exact(right)) => return self.exactly(left, right),
            _ if is_double => [left.double(), right.double()],
            _ => [left.float().into(), right.float().into()],
        };
        let result = match self {
            Self::Add => first + second,
            Self::Subtract => first - second,
            Self::Multiply => first * second,
            Self::Mod => first % second,
            Self::Pow => first.powf(second),
            _ => first / second,
        };
        let result = if is_double { Number::Double(result) } else { Number::Float(result as f32) };
        Ok(match self {
            Self::IntegerDivide => BigRational::from_f64(result.double().trunc()).map(Number::Exact),
            _ => Some(result),
        })
    }

    fn exactly(self, left: &BigRational, right: &BigRational) -> Outcome {
        let result = match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Pow if !right.is_integer() => {
                return Ok(left.to_f64().zip(right.to_f64()).map(|(base, power)| Number::Double(base.powf(power))));
            }
            Self::Pow if left.is_zero() && right.is_negative() => return Ok(None),
            Self::Pow => {
                let is_small = |power: &i32| u64::from(power.unsigned_abs()) * (bits(left) - 1) <= MOST_BITS;
                left.pow(right.to_i32().filter(is_small).ok_or(Undecided)?)
            }
            _ if right.is_zero() => return Ok(None),
            Self::IntegerDivide => (left / right).trunc(),
            Self::Mod => left % right,
            _ => left / right,
        };
        if bits(&result) > MOST_BITS {
            return Err(Undecided);
        }
        let is_decimal = |number: &BigRational| decimal_text(number).is_some();
        let leaves_decimals = !is_decimal(&result) && is_decimal(left) && is_decimal(right);
        Ok(Some(Number::Exact(if leaves_decimals { round_half_to_even(&result, QUOTIENT_PLACES) } else { result })))
    }
}

/// The result, as a float of the same type as `float`.
fn like(float: &Number, result: f64) -> Number {
    if matches!(float, Number::Float(_)) { Number::Float(result as f32) } else { Number::Double(result) }
}

fn rounded(number: &Number, places: i32) -> Number {
    if let Number::Exact(number) = number {
        return Number::Exact(round_half_to_even(number, places));
    }
    let Some(exact) = BigRational::from_f64(number.double()) else { return number.clone() };
    like(number, Number::Exact(round_half_to_even(&exact, places)).double().copysign(number.double()))
}
