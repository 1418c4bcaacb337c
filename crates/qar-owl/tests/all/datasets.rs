//! TriG, N-Quads and JSON-LD.

use qar_budget::Budget;
use qar_formats::{Document, ReadError};
use qar_owl::{Reader, Syntax, limits};

/// Each fact as its line, its predicate and its arguments, and then each warning.
fn facts(text: &str, syntax: Syntax) -> Result<Vec<String>, ReadError> {
    let mut sink = Document::default();
    Reader::new(&Budget::unlimited()).read("in", text.as_bytes(), syntax, &mut sink)?;
    let facts = sink.facts.iter().map(|fact| {
        let arguments = Vec::from_iter(fact.arguments.iter().map(|argument| argument.text()));
        format!("{} {} {}", fact.place.line(), fact.predicate, arguments.join(" "))
    });
    Ok(facts.chain(sink.warnings.iter().map(ToString::to_string)).collect())
}

#[track_caller]
fn assert_fails(json: &str, message: &str) {
    let error = facts(json, Syntax::JsonLd).unwrap_err().to_string();
    assert!(error.contains(message), "{error}");
}

#[test]
fn graphs_are_read_as_their_union_and_share_blank_nodes() {
    let quads = facts(include_str!("../samples/graphs.nq"), Syntax::NQuads).unwrap();
    assert_eq!(quads, ["1 urn:x:p urn:x:a _:b@in", "2 urn:x:p _:b@in c", "3 urn:x:C urn:x:a"]);
    let trig = facts(include_str!("../samples/graphs.trig"), Syntax::TriG).unwrap();
    assert_eq!(trig, ["2 urn:x:p urn:x:a _:b@in", "3 urn:x:p _:b@in c", "4 urn:x:C urn:x:a"]);
    assert_eq!(facts("<g> { <a> <p> <../b> }", Syntax::TriG).unwrap(), ["1 p a ../b"]);
}

#[test]
fn a_token_that_is_not_closed_fails_in_its_line() {
    for syntax in [Syntax::Turtle, Syntax::TriG, Syntax::NTriples, Syntax::NQuads] {
        for open in ["<e:b", "\"b", "\""] {
            let text = format!("# one\n\n<e:a> <e:p> <e:b> .\n<e:a> <e:p> {open}\n{}", "# more\n".repeat(200_000));
            let error = facts(&text, syntax).unwrap_err().to_string();
            assert!(error.starts_with("in:4:"), "{syntax:?}: {error}");
        }
    }
}

#[test]
fn a_fact_of_json_ld_has_the_line_of_its_top_node() {
    let json = "{\"@graph\": [\n{\"@id\": \"a\", \"p\": 1},\n\n{\"@id\": \"../b\",\n\"p\": true}],\n\"@context\": {\"p\": \"e:p\"}}";
    assert_eq!(facts(json, Syntax::Detect).unwrap(), ["2 e:p a 1", "4 e:p ../b true"]);
}

#[test]
fn an_undefined_key_is_left_out_with_a_warning() {
    let json = r#"[{"@id": "e:a", "e:p": "x", "nick": {"@id": "e:b", "e:p": "y"}, "a/b": 1}]"#;
    let warning = "in:1: no context defines the key `a/b`, so it is left out with its value (1 more like it)";
    assert_eq!(facts(json, Syntax::JsonLd).unwrap(), ["1 e:p e:a x", warning]);
}

#[test]
fn a_remote_context_is_an_error_that_names_it() {
    for context in
        [r#""e:c""#, r#"[{}, "e:c"]"#, r#"{"@import": "e:c"}"#, r#"{"p": {"@id": "e:p", "@context": "e:c"}}"#]
    {
        assert_fails(&format!("{{\n\"@context\": {context}}}"), "in:2: the context <e:c> is remote");
    }
}

#[test]
fn json_ld_is_read_up_to_its_limits() {
    let nested = |depth| format!("{}1{}", r#"{"e:p":"#.repeat(depth), "}".repeat(depth));
    assert_eq!(facts(&nested(limits::JSON_NESTING), Syntax::JsonLd).unwrap().len(), limits::JSON_NESTING);
    assert_fails(&nested(limits::JSON_NESTING + 1), "levels of nesting");
    let chain = String::from_iter((0..50_000).map(|term| format!(r#""t{term}": "t{}:x/","#, term + 1)));
    assert_fails(&format!(r#"{{"@context": {{{chain} "@vocab": "e:"}}}}"#), "each defined by the next");
    assert_fails("{\n\"e:p\": [1,}", "in:2:");
    assert_fails("[{},\n{\"@id\": 1}]", "in:2:");
}
