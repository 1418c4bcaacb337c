//! Finite models: those that `solve` finds, the parts that `explain` shows, and what `verify` asks of one.

use qar::explanation::Countermodel;
use qar::{Budget, Conclusion, Engine, Error, Input, Loader, Options, Problem, Verdict};

const ONE: &str = r#""1"^^"http://www.w3.org/2001/XMLSchema#integer""#;
const ONE_AGAIN: &str = r#""1.0"^^"http://www.w3.org/2001/XMLSchema#decimal""#;
const TWO: &str = r#""2"^^"http://www.w3.org/2001/XMLSchema#integer""#;

fn load(files: &[(&str, &str)]) -> Problem {
    let add = |loader: Loader, &(name, text): &(&str, &str)| loader.input(Input::memory(name, text));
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

/// The model that `solve` writes.
fn solved(files: &[(&str, &str)], engine: Engine) -> String {
    let (_, model) = load(files).solve_with_model(&Options::new().with_engine(engine)).unwrap();
    let mut text = Vec::new();
    model.unwrap_or_else(|| panic!("no model of {files:?}")).write(&mut text).unwrap();
    String::from_utf8(text).unwrap()
}

#[test]
fn what_solve_finds_is_a_model() {
    let ontology = "Prefix(:=<http://e/>) Ontology(TransitiveObjectProperty(:in)
        SubClassOf(:Part ObjectSomeValuesFrom(:in :Part)) SubClassOf(:Part ObjectAllValuesFrom(:in :Big))
        ClassAssertion(:Part :a) DataPropertyAssertion(:age :a \"1\"^^xsd:int) DataPropertyAssertion(:age :a \"1.0\"^^xsd:decimal))";
    let inputs: [&[_]; 9] = [
        &[("in.p", "")],
        &[("in.p", "fof(a, axiom, ![X]: (p(X) <=> ~p(f(X)))). fof(b, axiom, ~q(g(a, b))). fof(c, conjecture, p(a)).")],
        &[("in.p", "fof(a, axiom, ![X]: (never(X) => p(unused(X))) & end & size). fof(q, question, ?[X]: p(X)).")],
        &[("in.dlgp", "[p(X), q(X)] :- r(X, Y). ! :- p(a). r(a, Z). a = b. ?() :- p(b).")],
        &[("in.dlgp", "Y = Z :- age(X, Y), age(X, Z). age(a, 1). age(b, 2). age(b, Y).")],
        &[("in.dlgp", "@una\nY = Z :- boss(X, Y), boss(X, Z). boss(X, Y) :- staff(X). staff(a). boss(a, b).")],
        &[("in.dlgp", "p(X) :- t(X, Y, 1)."), ("t.csv", "a,\"two\nlines\",1\nA,\\,2\n"), ("unread.csv", "é,e1\n")],
        &[("in.ofn", ontology)],
        &[("in.ttl", "<http://e/a> <http://e/p> [ <http://e/p> 1, 01 ] ."), ("in.rq", "ASK { ?x <http://e/p> ?x }")],
    ];
    for files in inputs {
        for engine in [Engine::Auto, Engine::Chase] {
            let model = solved(files, engine);
            verify(files, &model).unwrap_or_else(|reason| panic!("{reason}\n{files:?}\n{model}"));
        }
    }
}

#[test]
fn the_verdict_stands_if_no_finite_model_is_found() {
    let endless = [("in.dlgp", "r(X, Y), p(Y) :- p(X). p(a). ?() :- r(X, a).")];
    let solve = |checks| {
        let options = Options::new().with_engine(Engine::Rewrite).with_budget(Budget::unlimited().with_checks(checks));
        load(&endless).solve_with_model(&options).ok()
    };
    // The least budget that is enough for the verdict leaves none for the chase.
    let (verdict, model) = (0..10_000).find_map(solve).unwrap();
    assert_eq!((verdict, model.is_some()), (Verdict::CounterSatisfiable, false));
}

fn countermodel(input: (&str, &str), tuple: &[&str]) -> Countermodel {
    load(&[input]).explain_answer("q", tuple, &Options::new()).unwrap().countermodel.unwrap()
}

#[test]
fn a_countermodel_is_one_for_the_tuple_in_question() {
    let input = ("in.dlgp", "[cat(X), dog(X)] :- pet(X). pet(rex). pet(tom). [q] ?(X) :- cat(X).");
    assert_eq!(countermodel(input, &["rex"]).atoms, ["dog(rex)", "pet(rex)"]);
    let input = ("in.dlgp", "[cat(X), dog(X)] :- pet(X). pet(rex). pet(tom). [q] ?(X) :- dog(X).");
    assert_eq!(countermodel(input, &["tom"]).atoms, ["cat(tom)", "pet(tom)"]);
}

#[test]
fn a_countermodel_is_cut_to_what_is_near_and_asked() {
    let many = String::from_iter((0..100).map(|n| format!("knows(ann, p{n}). tag{n}(ann). far(x{n}).")));
    let text = format!("{many} works(ann, lab). in(lab, rome). [q] ?(X) :- works(X, Y), in(Y, oslo).");
    let model = countermodel(("in.dlgp", &text), &["ann"]);
    assert_eq!((model.atoms.len(), model.omitted), (20, 282));
    assert_eq!(model.atoms[0], "works(ann, lab)");
    assert!(model.atoms.contains(&"in(lab, rome)".to_owned()), "{model:?}");
    assert!(!model.atoms.iter().any(|atom| atom.starts_with("far")), "{model:?}");
}

#[test]
fn a_countermodel_shows_functions_and_equal_constants() {
    let input = ("in.p", "fof(a, axiom, a = b & f(a) = c). fof(q, conjecture, r(a, b)).");
    assert_eq!(countermodel(input, &[]).atoms, ["b = a", "f(a) = c"]);
}

#[test]
fn a_countermodel_points_at_the_counterexample() {
    let facts = String::from_iter((0..30).map(|n| format!("fof(f{n}, axiom, r(a{n}, a{n})).")));
    let text = format!("{facts} fof(q, conjecture, ![X]: ![Y]: (r(X, Y) => r(Y, X))).");
    assert_eq!(countermodel(("in.p", &text), &[]).atoms, ["r(_:X, _:Y)"]);
    let text = "fof(a, axiom, ![X]: (p(X) => X = a)). fof(q, conjecture, ![X]: ~p(X)).";
    assert_eq!(countermodel(("in.p", text), &[]).atoms, ["_:X = a", "p(a)"]);
}

#[test]
fn the_atoms_about_the_tuple_come_before_those_about_a_constant_of_the_query() {
    let others = String::from_iter((0..30).map(|n| format!("takes(s{n}, law).")));
    let text = format!("{others} takes(zoe, art). [q] ?(X) :- takes(X, law).");
    assert_eq!(countermodel(("in.dlgp", &text), &["zoe"]).atoms[..2], ["takes(zoe, art)", "takes(s0, law)"]);
}
