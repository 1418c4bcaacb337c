//! What a syntax leaves open is settled by the rest of the input, or refused. It is never lost in silence.

use qar::Options;

use crate::seams::{load, rows};

fn members(files: &[(&str, &str)]) -> Result<String, String> {
    let problem = load(&[files, &[("q.rq", "SELECT ?x { ?x a :B }")]].concat()).map_err(|error| error.to_string())?;
    Ok(rows(&problem.answer(&Options::new()).unwrap()))
}

#[test]
fn facts_show_the_kind_of_an_undeclared_manchester_property() {
    let rule =
        r#"Ontology: Rule: long(?x, ?y) -> B(?x) Individual: a Facts: long "x" Individual: c Annotations: long "y""#;
    assert_eq!(members(&[("in.omn", rule)]).unwrap(), "a");
    let data = ("data.ttl", ":a a :A, :B ; :p 1 . :b a :A ; :p 1 .");
    assert_eq!(members(&[("in.omn", "Ontology: Class: A HasKey: p"), data]).unwrap(), "a, b");
}

#[test]
fn a_class_is_never_taken_for_a_datatype() {
    let range = |union| {
        members(&[("in.omn", &format!("Ontology: Class: B ObjectProperty: p Range: {union} Individual: a Facts: p b"))])
    };
    assert_eq!(range("B or xsd:string").unwrap(), "b");
    assert!(range("xsd:string or B").unwrap_err().contains("must start with a class"));
}

#[test]
fn a_json_key_that_is_undefined_in_one_place_does_not_take_the_others_along() {
    let text = r#"[{"@context": {"@vocab": "http://e/"}, "@id": "a", "name": "A"}, {"@id": "b", "name": "B"}]"#;
    assert!(members(&[("in.jsonld", text)]).unwrap_err().contains("cannot be left out alone"));
}

#[test]
fn a_misplaced_facet_is_refused() {
    for facets in ["([ xsd:minInclusive 1 ; owl:maxInclusive 5 ])", "([ xsd:minInclusive 1 ]) ; xsd:maxInclusive 5"] {
        let range = format!("[ a rdfs:Datatype ; owl:onDatatype xsd:integer ; owl:withRestrictions {facets} ]");
        let text = format!(":B owl:equivalentClass [ owl:onProperty :p ; owl:someValuesFrom {range} ] . :a :p 9 .");
        assert!(members(&[("in.ttl", &text)]).unwrap_err().contains("maxInclusive"));
    }
}
