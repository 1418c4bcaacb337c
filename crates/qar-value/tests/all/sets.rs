//! Sets of values: which literals they have, and how many.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use qar_term::Constant;
use qar_value::{Extent, ValueSet, value_of};

use crate::{iri, literal};

type Facet<'a> = (&'a str, &'a str, &'a str);

fn try_restricted(datatype: &str, facets: &[Facet<'_>]) -> Result<ValueSet, String> {
    let owned: Vec<_> = facets.iter().map(|&(facet, text, own)| (iri(facet), literal(&(text, own)))).collect();
    let facets: Vec<_> = owned.iter().map(|(facet, value)| (facet.as_str(), value.as_deref())).collect();
    ValueSet::restricted(&iri(datatype), &facets)
}

fn restricted(datatype: &str, facets: &[Facet<'_>]) -> ValueSet {
    try_restricted(datatype, facets).unwrap()
}

fn datatype(name: &str) -> ValueSet {
    ValueSet::datatype(&iri(name))
}

fn between(datatype: &str, least: &str, greatest: &str) -> ValueSet {
    restricted(datatype, &[("minInclusive", least, datatype), ("maxInclusive", greatest, datatype)])
}

fn pattern(pattern: &str) -> ValueSet {
    restricted("string", &[("pattern", pattern, "string")])
}

fn length(datatype: &str, facet: &str, length: &str) -> ValueSet {
    restricted(datatype, &[(facet, length, "integer")])
}

fn of(text: &str, datatype: &str) -> ValueSet {
    ValueSet::of(literal(&(text, datatype)).as_deref())
}

fn has(set: &ValueSet, text: &str, datatype: &str) -> Option<bool> {
    set.contains(literal(&(text, datatype)).as_deref())
}

#[track_caller]
fn assert_values(set: &ValueSet, expected: &[&str]) {
    let Extent::Few(values) = set.extent(expected.len()) else { panic!("{:?}", set.extent(expected.len())) };
    assert_eq!(values.iter().map(Constant::text).collect::<Vec<_>>(), expected);
}

#[track_caller]
fn assert_size(set: &ValueSet, size: usize) {
    assert!(matches!(set.extent(size), Extent::Few(values) if values.len() == size));
    assert_eq!(set.extent(size - 1), Extent::Many);
}

#[test]
fn numbers_have_exact_bounds() {
    assert_size(&datatype("byte").and(&datatype("unsignedInt")), 128);
    assert_values(&datatype("nonNegativeInteger").and(&datatype("nonPositiveInteger")), &["0"]);
    assert_values(&between("decimal", "0.5", "2.5").and(&datatype("integer")), &["1", "2"]);
    assert_values(&between("owl:rational", "1/3", "2/6"), &["1/3"]);
    assert_values(&between("owl:rational", "1/3", "1/3").and(&datatype("decimal")), &[]);
    assert_eq!(datatype("owl:real").and(&datatype("owl:rational").not()).extent(9), Extent::Many);
    let huge = format!("1{}", "0".repeat(50));
    assert_values(&between("integer", &huge, &format!("{huge}0")).and(&between("integer", "0", &huge)), &[&huge]);
    let tiny = format!("0.{}1", "0".repeat(30));
    assert_eq!(has(&restricted("decimal", &[("minExclusive", "0", "int")]), &tiny, "decimal"), Some(true));
}

#[test]
fn floats_are_discrete() {
    assert_values(&between("float", "0", "0"), &["-0.0", "0.0"]);
    assert_values(&restricted("float", &[("minExclusive", "-0", "float"), ("maxExclusive", "1.4e-45", "float")]), &[]);
    assert_values(&datatype("double").and(&between("double", "-INF", "INF").not()), &["NaN"]);
    assert_values(&between("double", "NaN", "INF"), &[]);
    assert_size(&between("float", "16777216", "16777220"), 3);
    assert_eq!(has(&datatype("owl:real"), "1", "double"), Some(false));
    assert_eq!(has(&restricted("double", &[("maxInclusive", "0.1", "decimal")]), "0.1", "double"), Some(true));
}

#[test]
fn times_are_ordered_in_part() {
    let noon = "2020-02-29T12:00:00.25Z";
    assert_size(&between("dateTime", noon, noon), 1681);
    assert_values(&between("dateTime", "-0001-12-31T24:00:00", "0000-01-01T00:00:00"), &["0000-01-01T00:00:00"]);
    let later = restricted("dateTime", &[("minInclusive", noon, "dateTime")]);
    assert_eq!(has(&later, "2020-02-29T07:00:00.25-05:00", "dateTime"), Some(true));
    assert_eq!(has(&later, "2020-03-01T02:00:00.25", "dateTime"), Some(false));
    assert_eq!(has(&later, "2020-03-01T02:00:01", "dateTime"), Some(true));
}

#[test]
fn dates_have_bounds_though_owl_does_not_define_them() {
    let year = between("date", "2020-01-01", "2020-12-31");
    assert_eq!(["2020-12-31", "2021-01-01", "May"].map(|day| has(&year, day, "date")), [Some(true), Some(false), None]);
    assert_eq!(year.extent(100), Extent::Many);
    assert_values(&between("gYear", "2020", "1990"), &[]);
    assert_eq!(has(&between("gYear", "1990", "2020"), "2000+01:00", "gYear"), Some(true));
    assert_eq!(has(&between("gYearMonth", "1990-02", "1990-03"), "1990-01", "gYearMonth"), Some(false));
    assert_eq!(has(&between("time", "09:00:00", "17:00:00"), "12:30:00", "time"), Some(true));
    assert_eq!(between("duration", "P1D", "P2D").extent(5), Extent::Unknown);
}

#[test]
fn patterns_are_xml_schemas() {
    let cases = [
        ("^a$", "^a$", "a"),
        ("[a-z-[aeiou]]+", "xyz", "xaz"),
        ("[^a-z-[0-9]]", "A", "5"),
        ("[+-]?[a&~-]{2}", "-&-", "+b-"),
        (r"\i\c*", "a-1", "1a"),
        (r"\w\s\D", "é\tx", "_ x"),
        (r"\p{Lu}\P{IsBasicLatin}.", "Aßc", "Aß\n"),
        ("a|ab", "ab", "abb"),
    ];
    for (text, good, bad) in cases {
        assert_eq!([good, bad].map(|it| has(&pattern(text), it, "string")), [Some(true), Some(false)], "{text}");
    }
    for malformed in ["(a", "a)|(b", "[a", "[]", r"\b", "(?i)a", r"\p{Nope}"] {
        assert!(try_restricted("string", &[("pattern", malformed, "string")]).is_err(), "{malformed}");
    }
}

#[test]
fn languages_of_patterns_are_counted() {
    assert_values(&pattern("a(b|c)"), &["ab", "ac"]);
    assert_values(&pattern("a*b*").and(&length("string", "length", "2")), &["aa", "ab", "bb"]);
    assert_values(&pattern("(aa)*").and(&pattern("a(aa)*")), &[]);
    assert_values(&pattern("[0-9]{1,2}").and(&pattern(".*[0-8].*").not()), &["9", "99"]);
    assert_values(&datatype("NCName").and(&datatype("token").not()), &[]);
    assert_values(&length("anyURI", "maxLength", "0"), &[""]);
    assert_size(&pattern("[a-z][0-9]"), 260);
    assert_eq!(length("string", "length", "1000000000").extent(100), Extent::Many);
    assert_eq!(pattern(r"\p{L}{1,30}").extent(100), Extent::Many);
    assert_eq!(pattern("[ab]*a[ab]{30}").and(&pattern("b*")).extent(1), Extent::Unknown);
    assert_eq!(has(&pattern(r"\p{IsOgham}"), "a", "string"), None);
}

#[test]
fn language_ranges_filter_tags() {
    let range = |range| restricted("rdf:PlainLiteral", &[("rdf:langRange", range, "string")]);
    let tags = ["@de-de", "@de-latn-de", "@de-x-de", "string"];
    assert_eq!(tags.map(|tag| has(&range("de-DE"), "a", tag)), [true, true, false, false].map(Some));
    assert_values(&range("en-US").and(&range("en").not()), &[]);
    assert_eq!(range("en").and(&length("rdf:PlainLiteral", "length", "0")).extent(9), Extent::Many);
}

#[test]
fn other_datatypes() {
    assert_values(&datatype("boolean").and(&of("1", "boolean").not()), &["false"]);
    assert_size(&length("hexBinary", "maxLength", "1"), 257);
    assert_eq!(has(&length("base64Binary", "length", "2"), "AAA=", "base64Binary"), Some(true));
    assert_values(&datatype("date").and(&datatype("string").or(&datatype("gYear"))), &[]);
    let xml = of("<a/>", "rdf:XMLLiteral");
    assert_eq!(has(&xml, "<a></a>", "rdf:XMLLiteral"), None);
    assert_eq!(xml.or(&of("<a></a>", "rdf:XMLLiteral")).extent(1), Extent::Unknown);
    assert_eq!(has(&ValueSet::all(), "x", "int"), None);
}

#[test]
fn a_facet_must_fit_its_datatype() {
    assert!(try_restricted("boolean", &[("minInclusive", "1", "integer")]).is_err());
    assert!(try_restricted("integer", &[("minInclusive", "a", "string")]).is_err());
    assert!(try_restricted("string", &[("length", "-1", "integer")]).is_err());
    assert_eq!(has(&length("decimal", "totalDigits", "2"), "1", "integer"), None);
}

const SAMPLES: &[(&str, &str)] = &[
    ("-1", "int"),
    ("0", "integer"),
    ("2.0", "decimal"),
    ("2.5", "decimal"),
    ("7/3", "owl:rational"),
    ("300", "short"),
    ("-0", "float"),
    ("0", "float"),
    ("NaN", "float"),
    ("true", "boolean"),
    ("", "string"),
    ("ab", "token"),
    ("a b", "string"),
    ("abc", "string"),
    ("ab", "@en"),
    ("ab", "anyURI"),
    ("", "hexBinary"),
    ("2020-01-01T00:00:00", "dateTime"),
    ("2020-01-01T00:00:00Z", "dateTime"),
    ("2020-01-01", "date"),
];

/// A set, and which of the [`SAMPLES`] it should have.
fn sets() -> impl Strategy<Value = (ValueSet, Vec<bool>)> {
    let names = ["integer", "decimal", "byte", "float", "boolean", "string", "NCName", "dateTimeStamp", "date"];
    let mut leaves = Vec::from(names.map(datatype));
    leaves.extend(SAMPLES.iter().map(|(text, datatype)| of(text, datatype)));
    leaves.extend([between("integer", "-1", "3"), between("decimal", "2", "2.5"), between("float", "0", "1e-44")]);
    leaves.extend([pattern("[ab]{0,2}"), pattern("a.*"), length("rdf:PlainLiteral", "maxLength", "2")]);
    leaves.extend([length("hexBinary", "length", "0"), between("dateTime", SAMPLES[17].0, SAMPLES[17].0)]);
    let leaf = proptest::sample::select(leaves).prop_map(|set| {
        let members: Vec<_> = SAMPLES.iter().map(|(text, datatype)| has(&set, text, datatype).unwrap()).collect();
        (set, members)
    });
    leaf.prop_recursive(4, 16, 2, |inner| {
        (0..4, inner.clone(), inner).prop_map(|(operation, (left, ours), (right, theirs))| {
            let each = |join: fn(bool, bool) -> bool| ours.iter().zip(&theirs).map(|(&a, &b)| join(a, b)).collect();
            match operation {
                0 => (left.or(&right), each(|a, b| a || b)),
                1 => (left.and(&right), each(|a, b| a && b)),
                2 => (left.and(&right.not()), each(|a, b| a && !b)),
                _ => (left.not(), each(|a, _| !a)),
            }
        })
    })
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::with_cases(400) })]

    #[test]
    fn the_algebra_agrees_with_membership((set, members) in sets()) {
        let extent = set.extent(12);
        prop_assert_ne!(&extent, &Extent::Unknown);
        prop_assert_eq!(set.and(&set.not()).extent(0), Extent::Few(Vec::new()));
        for (sample, is_member) in SAMPLES.iter().map(literal).zip(members) {
            prop_assert_eq!(set.contains(sample.as_deref()), Some(is_member), "{:?}", sample);
            if let Extent::Few(values) = &extent {
                prop_assert_eq!(values.contains(&value_of(sample.as_deref())), is_member, "{:?}", sample);
            }
        }
        if let Extent::Few(values) = extent {
            prop_assert!(values.iter().all(|value| set.contains(value.as_deref()) == Some(true)));
            prop_assert!(values.is_empty() || set.extent(values.len() - 1) == Extent::Many);
        }
    }
}
