//! The expected results, from the same problem as plain DLGP.
//!
//! That has no literal, no blank node and no word of OWL: each value is one name, and `thing` and `named` are stated
//! outright. Each query runs alone. So the result rests on the calculus, and on none of the code that is under test.

use std::collections::BTreeMap;

use qar::{Error, Input, Loader, Status};

use super::case::Case;
use super::finding::{Finding, Rows, status};
use super::routes::options;
use super::statement::{
    Atom, DIFFERENT, EQUAL, Literal, NAMED, NOTHING, Query, Rule, SAME, Statement, THING, Term, variables,
};
use super::write::Writer;

/// What the names of blank nodes start with.
const BLANK: &str = "blank";

/// The rows of every query.
pub fn answers(case: &Case) -> Result<Finding, Error> {
    let mut all = BTreeMap::new();
    if rows(case, &[], &boolean(Vec::new()))?.is_none() {
        return Ok(Finding::Inconsistent);
    }
    for query in case.queries() {
        let rows = rows(case, &[], query)?.unwrap_or_default();
        all.insert(query.name, rows.into_iter().take(query.limit.unwrap_or(usize::MAX)).collect());
    }
    Ok(Finding::Rows(all))
}

/// Whether the claim follows: whether its head holds once its body is stated of new constants.
pub fn claim_follows(case: &Case) -> Result<bool, Error> {
    let Rule { mut body, mut head } = case.claim.rule();
    let bound = variables(&body);
    for term in body.iter_mut().chain(head.iter_mut().flatten()).flat_map(|atom| &mut atom.terms) {
        *term = match *term {
            Term::Variable("V") => Term::Literal(Literal { text: "", datatype: "", value: "any" }),
            Term::Variable("X") if bound.contains(&"X") => Term::Name("new_x"),
            Term::Variable("Y") if bound.contains(&"Y") => Term::Name("new_y"),
            Term::Variable("Z") if bound.contains(&"Z") => Term::Name("new_z"),
            term => term,
        };
    }
    Ok(rows(case, &body, &boolean(head))?.is_none_or(|rows| !rows.is_empty()))
}

fn boolean(parts: Vec<Vec<Atom>>) -> Query {
    Query { name: "goal", columns: Vec::new(), parts, limit: None }
}

/// The rows of one query with some more facts, unless there is no model.
fn rows(case: &Case, facts: &[Atom], query: &Query) -> Result<Option<Rows>, Error> {
    let mut statements = Vec::from_iter(case.statements().filter(|it| !matches!(it, Statement::Query(_))).cloned());
    statements.extend([Statement::Facts(facts.to_vec()), Statement::Query(query.clone())]);
    let mut text = format!("thing({BLANK}). ! :- nothing(X). ! :- different(X, X).\n");
    for (number, statement) in statements.iter().enumerate() {
        text += &write(statement, number);
    }
    let results = Loader::new().input(Input::memory("plain.dlgp", text)).load(&options())?.answer(&options())?;
    if status(&results)? == Status::Inconsistent {
        return Ok(None);
    }
    let rows = results.queries().flat_map(|answers| answers.rows());
    let rows = rows.map(|row| Vec::from_iter(row.iter().map(|cell| cell.text().to_owned())));
    Ok(Some(rows.filter(|row| !row.iter().any(|cell| cell.starts_with(BLANK))).collect()))
}

/// A statement, and that its individuals are things. Its blank node is named after `number`.
fn write(statement: &Statement, number: usize) -> String {
    let plain = match statement {
        Statement::Facts(atoms) => Statement::Facts(conjunction(atoms)),
        Statement::Query(query) => Statement::Query(Query {
            parts: query.parts.iter().map(|part| conjunction(part)).collect(),
            ..query.clone()
        }),
        Statement::Axiom(axiom) => Statement::Rule(rule(&axiom.rule())),
        Statement::Rule(own) => Statement::Rule(rule(own)),
    };
    let mut text = if plain.atoms().is_empty() { String::new() } else { Writer { namespace: "" }.dlgp(&plain) };
    for term in statement.terms() {
        match term {
            Term::Name(name) => text += &format!("thing({name}). named({name}).\n"),
            Term::Blank(_) => text += &format!("thing({BLANK}).\n"),
            _ => {}
        }
    }
    text.replace(BLANK, &format!("{BLANK}{number}"))
}

fn rule(rule: &Rule) -> Rule {
    let with_things = |case: &Vec<Atom>| {
        let individuals = variables(case).into_iter().map(Term::Variable).filter(|term| !term.is_value());
        let invented = individuals.filter(|term| !rule.body.iter().any(|atom| atom.terms.contains(term)));
        conjunction(case).into_iter().chain(invented.map(|term| Atom::new("thing", &[term]))).collect()
    };
    Rule { body: conjunction(&rule.body), head: rule.head.iter().map(with_things).collect() }
}

fn conjunction(atoms: &[Atom]) -> Vec<Atom> {
    let term = |term: &Term| match *term {
        Term::Literal(literal) => Term::Name(literal.value),
        Term::Blank(_) => Term::Name(BLANK),
        term => term,
    };
    let atom = |atom: &Atom| {
        let predicate = match atom.predicate {
            THING => "thing",
            NOTHING => "nothing",
            NAMED => "named",
            DIFFERENT => "different",
            SAME => EQUAL,
            predicate => predicate,
        };
        Atom { predicate, terms: atom.terms.iter().map(term).collect() }
    };
    atoms.iter().map(atom).collect()
}
