//! Users' text stays text in every format.

use std::io::Write;
use std::process::{Command, Stdio};

use qar_core::Budget;
use qar_explain::Explanation;

use crate::Input;

const HOSTILE: &str = "[<b>&amp;\"\\N\u{1b}] p(X) :- s(X, \"a\\\"];x->y[\\n<i>\\\\N\u{202e}\").
                       s(ann, \"a\\\"];x->y[\\n<i>\\\\N\u{202e}\").  [q] ?(X) :- p(X).";

fn hostile() -> Explanation {
    Input::new(HOSTILE).explain(&["ann"]).unwrap()
}

/// The picture as SVG, if Graphviz is installed.
fn svg(dot: &str) -> Option<String> {
    let mut child = Command::new("dot").arg("-Tsvg").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().ok()?;
    child.stdin.take()?.write_all(dot.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "{dot}");
    String::from_utf8(output.stdout).ok()
}

#[test]
fn the_tree_has_no_control_characters() {
    let tree = hostile().to_string();
    assert!(!tree.contains(['\u{1b}', '\u{202e}']), "{tree}");
    assert_eq!(tree.lines().count(), 9, "{tree}");
}

#[test]
fn json_gives_the_text_back() {
    let explanation = hostile();
    let json: serde_json::Value = serde_json::from_str(&explanation.json().to_string()).unwrap();
    assert!(!explanation.json().to_string().contains(['\u{1b}', '\u{202e}']));
    assert_eq!(json["sources"][0]["label"], "<b>&amp;\"\\N\u{1b}");
    assert_eq!(json["steps"][0]["claim"], explanation.steps[0].claim);
    assert_eq!(json["steps"][2]["premises"], serde_json::json!([1]));
    let mut input = Input::new(HOSTILE);
    let report = qar_explain::check(&mut input.bank, &input.queries, &[], &Budget::unlimited()).unwrap();
    let json: serde_json::Value = serde_json::from_str(&report.json().to_string()).unwrap();
    assert_eq!(json["statements"][0]["shape"]["atoms"][0], "p(X)");
}

#[test]
fn a_picture_has_no_markup_of_the_user() {
    let dot = hostile().dot().to_string();
    assert!(!dot.contains("<b>") && !dot.contains("<i>"), "{dot}");
    if let Some(svg) = svg(&dot) {
        assert_eq!(svg.matches("class=\"node\"").count(), 3);
        assert!(svg.contains(r"&lt;b&gt;&amp;amp;&quot;\N"), "{svg}");
    }
}

#[test]
fn a_picture_has_no_character_that_xml_forbids() {
    let dot = Input::new("[a\u{ffff}] ! :- p(X). p(a).").explain(&[]).unwrap().dot().to_string();
    assert!(!dot.contains('\u{ffff}') && svg(&dot).is_none_or(|svg| svg.contains("a\\u{ffff}")), "{dot}");
}

#[test]
fn iris_are_shortened_unless_two_would_look_alike() {
    let text = "<http://a.org/v#p>(<http://a.org/x>, <http://b.org/x>). [q] ? :- <http://a.org/v#p>(X, Y).";
    let explanation = Input::new(text).explain(&[]).unwrap();
    assert_eq!(explanation.steps[0].claim, "p('http://a.org/x', 'http://b.org/x')");
    let abbreviations = Vec::from_iter(explanation.abbreviations.iter().map(|it| (&*it.short, &*it.iri)));
    assert_eq!(abbreviations, [("p", "http://a.org/v#p")]);
}

#[test]
fn an_invented_value_looks_like_no_constant() {
    let explanation = Input::new("r(X, Y) :- p(X, Z). p(<Y1>, <Y>). [q] ? :- r(X, Y).").explain(&[]).unwrap();
    assert_eq!(
        Vec::from_iter(explanation.steps.iter().map(|step| step.claim.as_str())),
        ["p(Y1, 'Y')", "r(Y1, Y2)", "q"]
    );
}
