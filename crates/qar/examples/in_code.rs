//! Builds rules in code, keeps their answers up to date as facts come and go, and asks why.
//!
//! `cargo run -p qar --example in_code`

use std::error::Error;

use qar::build::{Atom, Statement, Term};
use qar::explanation::Finding;
use qar::{Constant::Name, Facts, Input, Loader, Options, Reasoner, Results, Status};

fn main() -> Result<(), Box<dyn Error>> {
    let options = Options::new();
    let reasoner = Loader::new().input(Input::statements("zoo", rules())).load(&options)?.compile(&options)?;

    let mut session = reasoner.session(facts(&[("animal", "rex"), ("animal", "tom")])?, &options)?;
    assert_eq!(kept(session.results()), ["rex", "tom"]);
    let explanation = session.explain_answer("kept", &["rex"], &options)?;
    assert_eq!(explanation.finding, Finding::Follows);
    println!("{explanation}");

    assert_eq!(session.add_facts(&facts(&[("wild", "tom")])?, &options)?.status(), Status::Inconsistent);
    println!("{}", session.explain_inconsistency(&options)?);
    assert_eq!(kept(session.remove_facts(&facts(&[("animal", "tom")])?, &options)?), ["rex"]);

    let left = session.facts(&options)?;
    assert!(left.contains("wild", [Name("tom")]) && left.len() == 2);
    for (predicate, row) in left.iter() {
        println!("left: {predicate}{row}");
    }

    // The rewriting is plain Datalog, and any such program makes a reasoner.
    let again = Reasoner::from_program(reasoner.program().clone(), &options)?;
    assert_eq!(kept(&again.evaluate(left, &options)?), ["rex"]);
    Ok(())
}

fn rules() -> Vec<Statement> {
    let atom = |predicate, variables: &[&str]| Atom::new(predicate, variables.iter().copied().map(Term::var));
    let keeps = atom("keeps", &["Keeper", "X"]);
    vec![
        Statement::disjunctive_rule([[atom("day", &["X"])], [atom("night", &["X"])]], [atom("animal", &["X"])]),
        Statement::rule([keeps.clone()], [atom("day", &["X"])]).with_label("day shift"),
        Statement::rule([keeps.clone()], [atom("night", &["X"])]).with_label("night shift"),
        Statement::constraint([keeps.clone(), atom("wild", &["X"])]).with_label("freedom"),
        Statement::query("kept", [Term::var("X")], [keeps]),
    ]
}

fn facts(members: &[(&str, &str)]) -> Result<Facts, qar::Stop> {
    let mut facts = Facts::new();
    for &(class, member) in members {
        facts.insert(class, [Name(member)])?;
    }
    Ok(facts)
}

fn kept(results: &Results) -> Vec<String> {
    let rows = results.query("kept").into_iter().flat_map(|answers| answers.rows());
    rows.flat_map(|row| row.iter()).map(|value| value.to_string()).collect()
}
