//! The checker on finite models: a saved one, damaged ones, and large ones.

use std::fmt::Write;
use std::time::Duration;

use qar_budget::{Budget, Stop};
use qar_check::{CheckError, Conclusion, Model};
use qar_formats::{Document, dlgp, tptp};
use qar_term::Constant;

const GARDEN: &str = include_str!("../samples/garden.p");
const MODEL: &str = include_str!("../samples/garden-1.model");

fn check_within(input: &str, model: &str, budget: &Budget) -> Result<Conclusion, CheckError> {
    let mut document = Document::default();
    match input.starts_with("fof(") {
        true => tptp::read("in.p", input.as_bytes(), &mut document, &Budget::unlimited()).unwrap(),
        false => dlgp::read("in.dlgp", input.as_bytes(), &mut document, &Budget::unlimited()).unwrap(),
    }
    let model = Model::read(model.as_bytes(), budget)?;
    for fact in &document.facts {
        model.fact(&fact.predicate, &Vec::from_iter(fact.arguments.iter().map(Constant::as_deref)))?;
    }
    document.same.iter().try_for_each(|(left, right)| model.same(left.as_deref(), right.as_deref()))?;
    Ok(model.check(&document.bank, &document.statements, budget)?.conclusions()[0].clone())
}

/// The limit turns a search through all pairs of elements into a failure.
fn check(input: &str, model: &str) -> Result<Conclusion, CheckError> {
    check_within(input, model, &Budget::unlimited().with_timeout(Duration::from_secs(120)))
}

#[track_caller]
fn assert_rejects(old: &str, new: &str, reason: &str) {
    assert!(MODEL.contains(old));
    let error = check(GARDEN, &MODEL.replace(old, new)).unwrap_err().to_string();
    assert!(error.contains(reason), "{error}");
}

fn fails(labels: &[&str]) -> Conclusion {
    Conclusion::CounterSatisfiable(labels.iter().map(|&label| label.to_owned()).collect())
}

#[test]
fn opens_the_model_of_format_1() {
    assert_eq!(check(GARDEN, MODEL).unwrap(), fails(&["together"]));
    assert_eq!(
        check(GARDEN, &format!("\u{feff}% saved\r\n{}", MODEL.replace('\n', "\r\n"))).unwrap(),
        fails(&["together"])
    );
    assert_eq!(check("plant(mint). mint = mentha. [q] ?(X) :- bed(X).", MODEL).unwrap(), Conclusion::Satisfiable);
}

#[test]
fn names_the_statement_and_the_values_that_make_it_fail() {
    assert_rejects("holds grows_in(pea,e3)", "", "roots (in.p:1) is false for X = pea");
    assert_rejects("\nend", "\nholds grows_in(pea,e2)\nend", "one_bed (in.p:2) is false for X = pea, Y = e3, Z = e2");
    assert_rejects("\nend", "\nholds bed(mint)\nend", "kinds (in.p:3) is false for X = mint");
    assert_rejects("else mint", "else e2", "seeds (in.p:4) is false for X = mint");
    assert_rejects("grows_in(pea,e3)", "grows_in(pea,e2)", "together (in.p:6) is true for Y = e2");
}

#[test]
fn facts_and_equations_must_hold() {
    let error = |input| check(input, MODEL).unwrap_err().to_string();
    assert_eq!(error("bed(mint)."), r#"the fact "bed"("mint") is false"#);
    assert_eq!(error("plant(mint, mint)."), r#"the fact "plant"("mint", "mint") is false"#);
    assert!(error("plant(\"mint\").").ends_with("has no element"));
    let apart = MODEL.replace(" \"mentha\"", "").replace("_:\"somewhere\"", "\"mentha\"");
    let error = check("mint = mentha.", &apart).unwrap_err().to_string();
    assert!(error.ends_with("are equal, but are two elements"), "{error}");
}

#[test]
fn every_constant_and_function_needs_a_meaning() {
    assert_rejects(" \"mentha\"", "", r#"the constant "mentha""#);
    assert_rejects("1 \"parent\"", "1 *\"parent\"", r#"the function "parent" of seeds (in.p:4) is not declared"#);
    assert_rejects("1 \"bed\"", "1 *\"bed\"", "roots (in.p:1) is false");
}

#[test]
fn one_goal_must_fail_and_a_union_fails_only_as_a_whole() {
    assert_eq!(check("[a] ?() :- bed(X). [b] ?() :- bed(mint).", MODEL).unwrap(), fails(&["b"]));
    assert!(check("[a] ?() :- bed(X). [a] ?() :- bed(mint).", MODEL).is_err());
    assert_eq!(check("[a] ?() :- weed(X). [a] ?() :- bed(mint).", MODEL).unwrap(), fails(&["a"]));
}

#[test]
fn a_malformed_model_is_rejected_at_its_line() {
    assert_rejects("qar-model 1", "qar-model 2", "line 1: the model has format 2");
    assert_rejects("size 4", "size 0", "line 2: a model has at least one element");
    assert_rejects("size 4", "size 5", "line 20: the size is 5, but the number of elements is 4");
    assert_rejects("size 4\n", "", "line 2: the `size` must come first");
    assert_rejects("_:\"somewhere\"", "\"mint\"", "line 5: the constant \"mint\" has an element already");
    assert_rejects("element e3", "element e2", "line 6: e2 was declared before");
    assert_rejects("1 \"bed\"", "1 \"plant\"", "line 10: this symbol was declared before");
    assert_rejects("bed(e3)", "bed(e4)", "line 12: the element e4 is used before it is declared");
    assert_rejects("bed(e3)", "bed(e3,e3)", "line 12: expected `)`");
    assert_rejects(" else mint", "", "line 18: a function needs `else`");
    assert_rejects("\nend", "\nvalue parent(pea) = mint\nend", "line 20: the function has another value");
    for length in 0..MODEL.trim_end().len() {
        assert!(check(GARDEN, &MODEL[..length]).is_err(), "{length}");
    }
}

/// A ring `next`, in which all elements are `node`s and are `in` the first one.
fn ring(size: usize) -> String {
    let mut text = format!("qar-model 1\nsize {size}\n");
    (0..size).for_each(|element| writeln!(text, "element e{element}").unwrap());
    text += "predicate node 1 \"node\"\npredicate next 2 \"next\"\npredicate in 2 \"in\"\npredicate row 3 \"row\"\n";
    for this in 0..size {
        let [next, after] = [1, 2].map(|step| (this + step) % size);
        writeln!(text, "holds node(e{this})\nholds next(e{this},e{next})\nholds in(e{this},e0)").unwrap();
        writeln!(text, "holds row(e{this},e{next},e{after})").unwrap();
    }
    text + "end"
}

#[test]
fn guards_drive_the_quantifiers_in_a_large_model() {
    let input = "\
        fof(key, axiom, ![X,Y,Z]: ((next(X,Y) & next(X,Z)) => Y = Z)).
        fof(long, axiom, ![A,B,C,D,E,F,G,H]: ((row(F,G,H) & row(A,B,C) & row(C,D,E) & next(E,F)) => ~next(H,A))).
        fof(hub, axiom, ![X,Y,Z]: ((in(X,Z) & in(Y,Z) & next(X,Y)) => ?[W]: row(X,Y,W))).
        fof(nested, axiom, ![X]: ![Y]: ![Z]: (row(X,Y,Z) <=> (next(X,Y) & next(Y,Z)))).
        fof(inner, axiom, ![X,Z]: ((node(X) & node(Z) & ?[Y]: (next(X,Y) & next(Y,Z))) => ?[Y]: row(X,Y,Z))).
        fof(cases, axiom, ![X,Y]: ((next(X,Y) | in(X,Y) | X = Y) => node(Y))).
        fof(apart, axiom, ![X,Y]: ((node(X) & node(Y)) => (next(X,X) | ?[Z]: in(Y,Z)))).
        fof(goal, conjecture, ?[A,B,C,D,E]: (in(A,B) & in(C,B) & in(C,D) & in(E,D) & next(E,E))).";
    assert_eq!(check(input, &ring(100_000)).unwrap(), fails(&["goal"]));
}

#[test]
fn a_deep_or_wide_formula_needs_no_deep_stack() {
    let (model, depth) = (ring(3), 20_000);
    let chain = format!("{}node(X){}", "?[Y]: (next(X,Y) & ![X]: (next(Y,X) => ".repeat(depth), "))".repeat(depth));
    let equivalences = format!("{}node(X){}", "(".repeat(depth), " <=> node(X))".repeat(depth));
    let wide = vec!["(node(X) | in(X,X))"; depth].join(" & ");
    for formula in [chain, equivalences, wide] {
        assert_eq!(check(&format!("fof(a, axiom, ![X]: ({formula}))."), &model).unwrap(), Conclusion::Satisfiable);
    }
}

#[test]
fn the_budget_ends_a_search_without_guards() {
    let input = "fof(a, axiom, ![X,Y,Z]: (next(X,Y) | next(Y,Z) | ~ ![W]: (row(X,Y,Z) | ~node(W)) | row(X,Y,Z))).";
    let outcome = check_within(input, &ring(2000), &Budget::unlimited().with_timeout(Duration::from_millis(200)));
    assert!(matches!(outcome, Err(CheckError::Stopped(Stop::Timeout))), "{outcome:?}");
}
