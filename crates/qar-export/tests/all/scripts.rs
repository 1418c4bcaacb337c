use qar_budget::{Budget, Stop};
use qar_export::{Binding, Dialect, ExportError, ExportOptions, Target, export};

use crate::support::{export_with, exported, program, statements, storing};

const DUCKDB: Target = Target::Sql(Dialect::DuckDb);
const POSTGRES: Target = Target::Sql(Dialect::Postgres);
const HORN_TARGETS: [Target; 5] = [DUCKDB, POSTGRES, Target::PySpark, Target::Nemo, Target::Ucq];
const CASES: &str = "?q(X) :- a(X). ?q(X) :- b(X). a(X) | b(X) :- c(X).";

fn locations(bindings: &[Binding]) -> Vec<&str> {
    bindings.iter().map(Binding::location).collect()
}

#[test]
fn disjunction_is_refused_with_its_rule() {
    for target in HORN_TARGETS {
        let error = export_with(CASES, target, &ExportOptions::default()).unwrap_err();
        assert!(matches!(error, ExportError::Disjunction { rule, .. } if rule == "rule 3"));
    }
}

#[test]
fn an_approximation_says_what_it_left_out() {
    let mut options = ExportOptions::default();
    options.approximate = true;
    for target in HORN_TARGETS {
        let (script, report) = export_with(CASES, target, &options).unwrap();
        assert_eq!(report.omitted(), ["rule 3"]);
        assert!(script.contains("may be missing: \"rule 3\""));
    }
}

#[test]
fn a_disjunction_that_cannot_matter_is_no_obstacle() {
    assert_eq!(locations(exported("?q(X) :- a(X). a(X) | b(X) :- c(X).", DUCKDB).1.inputs()), ["a"]);
    assert_eq!(locations(export_with(CASES, DUCKDB, &storing(&[("b", 1)])).unwrap().1.inputs()), ["b"]);
}

#[test]
fn no_predicate_has_the_name_of_a_function_of_nemo() {
    let (script, report) = exported("?max(X) :- float(X).", Target::Nemo);
    let mut rules = statements(&script).into_iter().filter(|line| !line.starts_with('@')).peekable();
    assert!(rules.peek().is_some() && rules.all(|rule| rule.starts_with("p_")), "{script}");
    assert_eq!((locations(report.inputs()), locations(report.queries())), (vec!["float"], vec!["max"]));
}

#[test]
fn clingo_keeps_disjunction_and_constraints() {
    let (script, _) = exported("?q(X) :- a(X). a(X) | B(X) :- c(X,\"). :- B(X).", Target::Asp);
    let rules = [r#"a(X0); p_B(X0) :- c(X0,"\"")."#, ":- p_B(X0)."];
    assert!(rules.iter().all(|rule| statements(&script).contains(rule)), "{script}");
}

#[test]
fn clingo_tells_constants_of_one_spelling_apart_where_neither_need_be_certain() {
    let (cases, _) = exported("?q(X) :- c(X). c(a) | c('a) :- d(X).", Target::Asp);
    assert!(cases.contains(r#"c("a"); c(literal("a","http"#) && !cases.contains("spelled"), "{cases}");
    assert!(exported("?q(X) :- c(X). c(a). c('a).", Target::Asp).0.contains(r#"spelled(literal("a","#));
}

#[test]
fn a_long_body_is_cut_so_that_grounding_stays_small() {
    let path = Vec::from_iter((0..12).map(|step| format!("r(X{step},X{})", step + 1))).join(", ");
    let (script, _) = exported(&format!("?q(X) :- a(X), b(X). a(X0) | b(X5) :- {path}."), Target::Asp);
    assert!(statements(&script).iter().all(|rule| rule.matches(" r(").count() <= 3), "{script}");
    assert!(script.contains("(X0,X1,X11), r(X11,X12)."), "the head's variables are passed on");
}

#[test]
fn each_kind_of_recursion_gets_the_simplest_sql() {
    let inverse = "?q(X,Y) :- r(X,Y). r(X,Y) :- s(Y,X). s(X,Y) :- r(Y,X).";
    let mutual = "?q(X) :- a(X). a(Y) :- b(X), r(X,Y). b(Y) :- a(X), r(X,Y).";
    let transitive = "?q(X,Y) :- r(X,Y). r(X,Z) :- r(X,Y), r(Y,Z).";
    let means = |rules, target| {
        let script = exported(rules, target).0.replace("OR REPLACE ", "");
        Vec::from_iter(
            ["CREATE TABLE", "WITH RECURSIVE", "recurring.", "LOOP"].into_iter().filter(|word| script.contains(word)),
        )
    };
    for target in [DUCKDB, POSTGRES] {
        assert_eq!(means(inverse, target), [""; 0]);
        assert_eq!(means(mutual, target), ["CREATE TABLE", "WITH RECURSIVE"]);
    }
    assert_eq!(means(transitive, DUCKDB), ["CREATE TABLE", "WITH RECURSIVE", "recurring."]);
    assert_eq!(means(transitive, POSTGRES), ["CREATE TABLE", "LOOP"]);
}

#[test]
fn sharing_is_kept() {
    let doubling =
        String::from_iter((0..60).map(|level| format!("_p{}(X,Z) :- _p{level}(X,Y), _p{level}(Y,Z). ", level + 1)));
    let (script, _) = exported(&format!("{doubling}_p0(X,Y) :- r(X,Y). ?q(X,Y) :- _p60(X,Y)."), POSTGRES);
    assert!(script.len() < 30_000);
    assert!((6..=12).contains(&script.matches("CREATE TABLE").count()), "views would be unfolded by the engine");
}

#[test]
fn a_long_chain_needs_no_deep_stack() {
    let chain = String::from_iter((0..2000).map(|level| format!("p{}(X) :- p{level}(X). ", level + 1)));
    let rules = format!("{chain}?q(X) :- p2000(X).");
    let run = move || HORN_TARGETS.map(|target| exported(&rules, target).0.contains("p0"));
    assert_eq!(std::thread::Builder::new().stack_size(128 << 10).spawn(run).unwrap().join().unwrap(), [true; 5]);
}

#[test]
fn names_that_an_engine_confuses_are_told_apart() {
    let long = "x".repeat(63);
    let rules = format!("?a(X) :- a(X), B(X), b(X), c(X), c(X,X), {long}1(X), {long}2(X), urn:x/y#z(X).");
    let numbered = [1, 2].map(|number| format!("{}_{number}", &long[20..]));
    let (_, report) = exported(&rules, POSTGRES);
    assert_eq!(locations(report.inputs()), ["a", "B", "b", "c_1", "c_2", &numbered[0], &numbered[1], "urn:x/y#z"]);
    assert_eq!(locations(report.queries()), ["a_1"]);
    assert_eq!(locations(exported(&rules, DUCKDB).1.inputs())[1..3], ["B_1", "b_2"]);
    assert_eq!(locations(exported(&rules, Target::PySpark).1.inputs())[7], "z");
}

#[test]
fn long_iris_that_start_alike_are_known_by_their_ends() {
    let start = format!("urn:{}", "x".repeat(70));
    let (_, report) = exported(&format!("?q(X) :- {start}#cat(X), {start}#dog(X)."), POSTGRES);
    assert_eq!(locations(report.inputs()), ["cat_1", "dog_1"]);
}

#[test]
fn control_characters_are_escaped() {
    for target in HORN_TARGETS {
        assert!(!exported("?q\x1b(X) :- p\x1b(X,c\x1b\r).", target).0.contains(['\x1b', '\r']), "{target:?}");
    }
}

#[test]
fn a_value_that_the_engine_cannot_hold_is_refused() {
    for target in [POSTGRES, Target::Asp] {
        let error = export_with("?q(X) :- r(X,a\0b).", target, &ExportOptions::default()).unwrap_err();
        assert!(error.to_string().contains(r#"U+0000 of the constant "a\u0000b""#));
    }
    let error = export_with("?a\0b(X) :- p(X).", Target::Asp, &ExportOptions::default()).unwrap_err();
    assert!(error.to_string().contains(r#"U+0000 of the query "a\u0000b""#));
}

#[test]
fn the_domain_takes_in_tables_that_no_rule_names() {
    let (_, report) = export_with("?q(X) :- dom(X).", DUCKDB, &storing(&[("other", 2)])).unwrap();
    assert_eq!(locations(report.inputs()), ["other"]);
}

#[test]
fn every_export_stops_with_its_budget() {
    let budget = Budget::unlimited();
    budget.cancel();
    for target in HORN_TARGETS.into_iter().chain([Target::Asp]) {
        let result = export(&program("?q(X) :- a(X)."), target, &ExportOptions::default(), &budget, Vec::new());
        assert!(matches!(result, Err(ExportError::Stopped(Stop::Cancelled))));
    }
}
