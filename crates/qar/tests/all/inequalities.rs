//! The inequalities that a proof may take as given.

use qar::{Input, Loader, Options};

const NAME: &str = r#"function ID 0 "a""#;
const OTHER_NAME: &str = r#"function ID 0 "b""#;
const UNKNOWN: &str = r#"unknown ID "b""#;
const ONE: &str = r#"literal ID "1" "http://www.w3.org/2001/XMLSchema#integer""#;
const ONE_AGAIN: &str = r#"literal ID "1.0" "http://www.w3.org/2001/XMLSchema#decimal""#;
const TWO: &str = r#"literal ID "2" "http://www.w3.org/2001/XMLSchema#integer""#;

fn accepts(input: &str, left: &str, right: &str) -> bool {
    let (left, right) = (left.replace("ID", "left"), right.replace("ID", "right"));
    let proof = format!("qar-proof 1\n{left}\n{right}\n1 given ~=(left,right)\nend");
    let options = Options::new();
    let problem = Loader::new().input(Input::memory("in.dlgp", input)).load(&options).unwrap();
    let outcome = problem.verify("in.proof", proof.as_bytes(), &options);
    outcome.inspect_err(|error| assert!(error.to_string().contains("line 4, step 1"), "{error}")).is_ok()
}

#[test]
fn names_differ_only_under_unique_names() {
    for other in [OTHER_NAME, ONE] {
        assert!(!accepts("p(a). p(b). p(1).", NAME, other));
        assert!(accepts("@una\np(a). p(b). p(1).", NAME, other));
    }
    assert!(!accepts("@una\np(a).", NAME, NAME));
}

#[test]
fn literals_differ_by_their_values() {
    for input in ["p(1). p(1.0). p(2).", "@una\np(1). p(1.0). p(2)."] {
        assert!(accepts(input, ONE, TWO));
        assert!(!accepts(input, ONE, ONE_AGAIN));
    }
}

#[test]
fn an_unknown_value_may_be_anything() {
    assert!(!accepts("@una\np(a). p(X).", NAME, UNKNOWN));
    assert!(!accepts("@una\np(1). p(X).", UNKNOWN, ONE));
}
