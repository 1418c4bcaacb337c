//! TPTP's numbers. They denote themselves, so each gets one spelling: `+1` is `1`, and `2/4` is `1/2`.

use crate::datatype::{DECIMAL, INTEGER};
use crate::syntax::{Cursor, Fault, Parsed};

const RATIONAL: &str = "http://www.w3.org/2002/07/owl#rational";
/// Reals are spelled without an exponent, so theirs is bounded; that of every 64-bit float is within this.
const EXPONENT: u16 = 400;

/// Takes a number, and gives its spelling and its datatype.
pub(super) fn read(cursor: &mut Cursor<'_>) -> Parsed<(String, &'static str)> {
    let mut rest = cursor.rest();
    let negative = sign(&mut rest);
    let whole = digits(&mut rest);
    let read = if whole.is_empty() {
        return cursor.expected("a term");
    } else if let Some(denominator) = digits_after(&mut rest, '/') {
        rational(whole, denominator).map(|text| (text, RATIONAL))
    } else {
        let fraction = digits_after(&mut rest, '.');
        match (fraction, exponent(&mut rest)) {
            (None, None) => Some((or_zero(whole.trim_start_matches('0')).to_owned(), INTEGER)),
            (_, exponent) => {
                real(whole, fraction.unwrap_or(""), exponent.unwrap_or((false, "0"))).map(|text| (text, DECIMAL))
            }
        }
    };
    let Some((mut text, datatype)) = read else { return Fault::unsupported(cursor.offset(), "a number of this size") };
    if negative && !matches!(text.as_str(), "0" | "0.0" | "0/1") {
        text.insert(0, '-');
    }
    cursor.advance(cursor.rest().len() - rest.len());
    Ok((text, datatype))
}

fn sign(rest: &mut &str) -> bool {
    let negative = rest.starts_with('-');
    *rest = rest.strip_prefix(['+', '-']).unwrap_or(rest);
    negative
}

fn digits<'a>(rest: &mut &'a str) -> &'a str {
    let digits;
    (digits, *rest) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    digits
}

fn digits_after<'a>(rest: &mut &'a str, mark: char) -> Option<&'a str> {
    *rest = rest.strip_prefix(mark).filter(|after| after.starts_with(|c: char| c.is_ascii_digit()))?;
    Some(digits(rest))
}

fn exponent<'a>(rest: &mut &'a str) -> Option<(bool, &'a str)> {
    let mut after = rest.strip_prefix(['e', 'E'])?;
    let exponent = Some((sign(&mut after), digits(&mut after))).filter(|(_, digits)| !digits.is_empty())?;
    *rest = after;
    Some(exponent)
}

fn or_zero(digits: &str) -> &str {
    if digits.is_empty() { "0" } else { digits }
}

fn rational(numerator: &str, denominator: &str) -> Option<String> {
    let (numerator, denominator): (u128, u128) = (numerator.parse().ok()?, denominator.parse().ok()?);
    let (mut divisor, mut rest) = (denominator, numerator.checked_rem(denominator)?);
    while rest != 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    Some(format!("{}/{}", numerator / divisor, denominator / divisor))
}

fn real(whole: &str, fraction: &str, (negative, exponent): (bool, &str)) -> Option<String> {
    let shift = usize::from(exponent.parse().ok().filter(|&shift: &u16| shift <= EXPONENT)?);
    let zeros = "0".repeat(shift);
    let digits = format!("{zeros}{whole}{fraction}{zeros}");
    let (whole, fraction) = digits.split_at(whole.len() + if negative { 0 } else { 2 * shift });
    Some(format!("{}.{}", or_zero(whole.trim_start_matches('0')), or_zero(fraction.trim_end_matches('0'))))
}
