//! Which literals spell one value. What follows from that is tested in the crate `qar`.

mod builtins;
mod sets;

use qar_term::Constant;
use qar_value::{Datatype, Spellings, canonical};

fn iri(datatype: &str) -> String {
    match datatype.split_once(':') {
        Some(("owl", local)) => format!("http://www.w3.org/2002/07/owl#{local}"),
        Some(("rdf", local)) => format!("http://www.w3.org/1999/02/22-rdf-syntax-ns#{local}"),
        _ if datatype.starts_with('@') => datatype.to_owned(),
        _ => format!("http://www.w3.org/2001/XMLSchema#{datatype}"),
    }
}

fn literal(&(lexical, datatype): &(&str, &str)) -> Constant {
    Constant::Literal { lexical: lexical.to_owned(), datatype: iri(datatype) }
}

/// The spellings of one value each, with the canonical one first.
const VALUES: &[&[(&str, &str)]] = &[
    &[("1", "integer"), ("+01", "byte"), ("1.0", "decimal"), (" 1 ", "int"), ("3/3", "owl:rational")],
    &[("0", "integer"), ("-0", "integer"), (".0", "decimal"), ("-0/7", "owl:rational")],
    &[("-0.125", "decimal"), ("-.1250", "decimal"), ("-2/16", "owl:rational")],
    &[("1/3", "owl:rational"), ("+2/06", "owl:rational")],
    &[("1.0", "double"), ("1", "double"), ("10E-1", "double")],
    &[("1.0", "float"), ("1.00000001", "float")],
    &[("INF", "double"), ("+INF", "double"), ("1e999", "double")],
    &[("true", "boolean"), ("1", "boolean")],
    &[("1", "string"), ("1", "token"), ("1@", "rdf:PlainLiteral")],
    &[("1", "@en"), ("1@EN", "rdf:PlainLiteral")],
    &[("2024-01-01T00:00:00Z", "dateTime"), ("2023-12-31T24:00:00+00:00", "dateTimeStamp")],
    &[("2024-02-29T00:00:00", "dateTime"), ("2024-02-28T24:00:00.0", "dateTime")],
    &[("2024-01-01T01:00:00+01:00", "dateTime")],
    &[("0A", "hexBinary"), ("0a", "hexBinary")],
    &[("2024-01-01", "date")],
];

#[test]
fn each_value_has_one_canonical_literal() {
    for spellings in VALUES {
        assert_eq!(canonical(literal(&spellings[0]).as_deref()), None, "{:?}", spellings[0]);
        for other in &spellings[1..] {
            assert_eq!(canonical(literal(other).as_deref()), Some(literal(&spellings[0])), "{other:?}");
        }
    }
}

#[test]
fn spellings_are_linked_in_any_order_of_arrival() {
    let all = Vec::from_iter(VALUES[0].iter().map(literal));
    for start in 0..all.len() {
        let (mut spellings, mut seen) = (Spellings::default(), Vec::<&Constant>::new());
        for next in all.iter().cycle().skip(start).take(all.len()) {
            let partner = spellings.note(next.as_deref(), |other| seen.iter().any(|seen| seen.as_deref() == other));
            assert_eq!(partner.is_some_and(|partner| seen.contains(&&partner)), !seen.is_empty(), "{next:?}");
            seen.push(next);
        }
    }
}

#[test]
fn datatypes_are_disjoint_only_without_a_common_value() {
    let are_disjoint = |pair: [&str; 2]| {
        let [left, right] = pair.map(|name| Datatype::named(&iri(name)).unwrap());
        assert_eq!(left.is_disjoint(right), right.is_disjoint(left));
        left.is_disjoint(right)
    };
    for pair in [["integer", "string"], ["float", "double"], ["positiveInteger", "nonPositiveInteger"]] {
        assert!(are_disjoint(pair), "{pair:?}");
    }
    for pair in [["byte", "owl:real"], ["token", "rdf:PlainLiteral"], ["unsignedByte", "nonPositiveInteger"]] {
        assert!(!are_disjoint(pair), "{pair:?}");
    }
}

#[test]
fn xml_literals_differ_if_their_text_does() {
    let is_at_risk = |texts: [&str; 2]| {
        let mut watch = qar_value::Incomparable::default();
        texts.into_iter().for_each(|text| watch.note(literal(&(text, "rdf:XMLLiteral")).as_deref()));
        watch.at_risk([].iter(), true).is_some()
    };
    for texts in [["<b>x</b>", "<b>y</b>"], ["<br/>", " <br/>"], ["&#65;", "&#65;"]] {
        assert!(!is_at_risk(texts), "{texts:?}");
    }
    for texts in [["<a b='>'/>", "<a b='&gt;'></a>"], [">", "&gt;"], ["A", "&#65;"], ["<![CDATA[A]]>", "A"]] {
        assert!(is_at_risk(texts), "{texts:?}");
    }
}
