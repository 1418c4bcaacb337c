//! SWRL's built-ins.

use qar_term::Constant;
use qar_value::{Builtin, Undecided};

use crate::literal;

/// Reads `name text^type …`. A text without a type is a decimal number.
fn call(text: &str) -> (Builtin, Vec<Constant>) {
    let mut words = text.split(' ');
    let builtin = Builtin::named(&format!("http://www.w3.org/2003/11/swrlb#{}", words.next().unwrap())).unwrap();
    (builtin, words.map(|word| literal(&word.split_once('^').unwrap_or((word, "decimal")))).collect())
}

fn holds(text: &str) -> Option<bool> {
    let (builtin, arguments) = call(text);
    builtin.holds(&arguments.iter().map(Constant::as_deref).collect::<Vec<_>>())
}

fn result(text: &str) -> Result<Option<String>, Undecided> {
    let (builtin, arguments) = call(text);
    let result = builtin.result(&arguments.iter().map(Constant::as_deref).collect::<Vec<_>>())?;
    Ok(result.map(|result| result.text().to_owned()))
}

#[test]
fn comparisons() {
    for text in [
        "equal 1 1^double",
        "equal 0^float -0^float",
        "notEqual NaN^double NaN^double",
        "lessThan 9 10",
        "lessThan 10^string 9^string",
        "greaterThanOrEqual 2020-01-02^date 2020-01-01^date",
        "equal 2020-01-01T01:00:00+01:00^dateTime 2020-01-01T00:00:00Z^dateTime",
        "lessThan PT23H^duration P1D^duration",
        "add 3^double 1 2",
    ] {
        assert_eq!(holds(text), Some(true), "{text}");
    }
    for text in ["lessThan 1 2^string", "notEqual 1 1^string", "lessThan NaN^float 1", "divide 0 1 0", "equal 1"] {
        assert_eq!(holds(text), Some(false), "{text}");
    }
    assert_eq!(holds("lessThan 2020-01-01T01:00:00^dateTime 2020-01-01T02:00:00Z^dateTime"), None);
    assert_eq!(holds("lessThan x^int 1"), None);
}

#[test]
fn arithmetic() {
    let cases = [
        ("add 0.1 0.2 1", "1.3"),
        ("add 1 2^double", "3.0"),
        ("subtract 1 2.5", "-1.5"),
        ("multiply 99999999999999999999 100000000000000000000", "9999999999999999999900000000000000000000"),
        ("divide 1 8", "0.125"),
        ("divide 2 3", "0.666666666666666667"),
        ("divide 1^float 0", "INF"),
        ("integerDivide -7 2", "-3"),
        ("integerDivide 7^double 2", "3"),
        ("mod -7 2", "-1"),
        ("pow 2 -2", "0.25"),
        ("pow 4 0.5", "2.0"),
        ("abs -2", "2"),
        ("unaryMinus 0^double", "-0.0"),
        ("ceiling -1.5", "-1"),
        ("floor -1.5", "-2"),
        ("round -2.5", "-2"),
        ("round -2.5^double", "-2.0"),
        ("roundHalfToEven 2.5", "2"),
        ("roundHalfToEven -3.5", "-4"),
        ("roundHalfToEven 1250 -2", "1200"),
        ("equal 01", "1"),
    ];
    for (text, expected) in cases {
        assert_eq!(result(text), Ok(Some(expected.to_owned())), "{text}");
    }
    assert_eq!([result("mod 1 0"), result("add 1 a^string")], [Ok(None), Ok(None)]);
    assert_eq!(result("pow 10 1000000"), Err(Undecided));
}
