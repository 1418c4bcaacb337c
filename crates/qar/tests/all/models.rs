//! Finite models: what `verify` asks of them beyond the statements.

use qar::{Conclusion, Error, Input, Loader, Options, Problem};

const ONE: &str = r#""1"^^"http://www.w3.org/2001/XMLSchema#integer""#;
const ONE_AGAIN: &str = r#""1.0"^^"http://www.w3.org/2001/XMLSchema#decimal""#;
const TWO: &str = r#""2"^^"http://www.w3.org/2001/XMLSchema#integer""#;

fn load(files: &[(&str, &str)]) -> Problem {
    let add = |loader: Loader, &(name, text): &(&str, &str)| loader.input(Input::memory(name, text.to_owned()));
    files.iter().fold(Loader::new(), add).load(&Options::new()).unwrap()
}

/// A model with these constants for each element, in which `p` holds of everything.
fn model(elements: &[&[&str]]) -> String {
    let mut text = format!("qar-model 1\nsize {}\npredicate p 1 \"p\"\n", elements.len());
    for (number, constants) in elements.iter().enumerate() {
        text += &format!("element e{number} : {}\nholds p(e{number})\n", constants.join(" "));
    }
    text + "end\n"
}

fn verify(files: &[(&str, &str)], model: impl AsRef<[u8]>) -> Result<Conclusion, String> {
    match load(files).verify("in.model", model.as_ref(), &Options::new()) {
        Ok(verified) => Ok(verified.conclusions()[0].clone()),
        Err(Error::Proof(reason)) => Err(reason.replace("in.model is rejected: ", "")),
        Err(error) => panic!("{error}"),
    }
}

#[test]
fn names_may_be_one_element_unless_they_are_unique() {
    let together = model(&[&["\"a\"", "\"b\""]]);
    assert_eq!(verify(&[("in.dlgp", "p(a). p(b).")], &together), Ok(Conclusion::Satisfiable));
    let unique = [("in.dlgp", "@una\np(a). p(b).")];
    assert_eq!(verify(&unique, &together).unwrap_err(), r#""a" and "b" differ, but are one element"#);
    assert!(verify(&unique, model(&[&["\"a\"", "_:\"x\""], &["\"b\""]])).is_ok());
}

#[test]
fn literals_are_told_apart_and_together_by_their_values() {
    let (facts, query) = (("in.dlgp", "p(1). p(1.0). p(2)."), ("in.rq", "SELECT * { ?x <http://e/q> ?y }"));
    let [right, apart, together] =
        [&[&[ONE, ONE_AGAIN][..], &[TWO]][..], &[&[ONE], &[ONE_AGAIN], &[TWO]], &[&[ONE, ONE_AGAIN, TWO]]].map(model);
    assert!(verify(&[facts], &right).is_ok() && verify(&[facts, query], &right).is_ok());
    assert!(verify(&[facts], &apart).is_ok());
    assert!(verify(&[facts, query], &apart).unwrap_err().ends_with("are equal, but are two elements"));
    assert!(verify(&[facts], &together).unwrap_err().ends_with("differ, but are one element"));
}

#[test]
fn facts_rows_and_equations_must_hold() {
    let model = model(&[&["\"a\""], &["\"b\""]]);
    let reason = |files: &[_]| verify(files, &model).unwrap_err();
    assert_eq!(reason(&[("in.dlgp", "p(a).\nq(b).")]), r#"the fact "q"("b") is false (in.dlgp:2)"#);
    assert_eq!(reason(&[("in.dlgp", "p(a)."), ("p.csv", "b\nc\n")]), r#"the constant "c" has no element (p.csv:2)"#);
    assert_eq!(reason(&[("in.dlgp", "a = b.")]), r#""a" and "b" are equal, but are two elements (in.dlgp:1)"#);
}

#[test]
fn the_goals_are_those_of_solve() {
    let model = model(&[&["\"a\""]]);
    let fails = |label: &str| Ok(Conclusion::CounterSatisfiable(vec![label.to_owned()]));
    assert_eq!(verify(&[("in.p", "fof(q, question, ?[X]: r(X)).")], &model), fails("q"));
    assert!(verify(&[("in.p", "fof(q, question, ?[X]: p(X)).")], &model).unwrap_err().contains("is true for X = e0"));
    assert_eq!(verify(&[("in.dlgp", "?(X) :- p(X).")], &model), Ok(Conclusion::Satisfiable));
}

#[test]
fn a_model_of_weakened_statements_shows_nothing() {
    let ontology = "Ontology(DLSafeRule(Body(BuiltInAtom(<http://e/odd> Variable(<http://e/x>))) Head()))";
    let (loader, options) = (Loader::new().input(Input::memory("in.ofn", ontology)), Options::new());
    let problem = loader.approximate(true).load(&options).unwrap();
    let error = problem.verify("in.model", model(&[&[]]).as_bytes(), &options).unwrap_err();
    assert!(error.to_string().contains("weakened or dropped"), "{error}");
}

#[test]
fn reads_a_model_as_editors_save_it() {
    let text = format!("\u{feff}% SZS status Satisfiable\n\n{}", model(&[&["\"é\""]])).replace('\n', "\r\n");
    let utf16 = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    for bytes in [text.into_bytes(), utf16] {
        assert_eq!(verify(&[("p.csv", "é\n")], bytes), Ok(Conclusion::Satisfiable));
    }
}
