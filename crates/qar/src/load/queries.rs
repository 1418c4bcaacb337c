//! Gives every query a name, and checks that those of one name can form a union.

use hashbrown::{HashMap, HashSet};
use qar_formats::{ErrorKind, ReadError};
use qar_formula::{Role, Statement};

/// How many columns the statement's answers have, if it is a query or a conjecture.
pub(crate) fn width(statement: &Statement) -> Option<usize> {
    match statement.role() {
        Role::Query(columns) => Some(columns.len()),
        Role::Conjecture => Some(0),
        _ => None,
    }
}

/// Labels the unlabelled queries `q1`, `q2` and so on. A label that is taken is passed over: it would make a union.
pub(super) fn label(statements: Vec<Statement>) -> Vec<Statement> {
    let queries = statements.iter().filter(|statement| width(statement).is_some());
    let taken: HashSet<String> = queries.map(|query| query.label().to_owned()).collect();
    let mut free = (1..).map(|number| format!("q{number}")).filter(|label| !taken.contains(label));
    let label = |statement: Statement| match width(&statement) {
        Some(_) if statement.label().is_empty() => statement.with_label(free.next().unwrap_or_default()),
        _ => statement,
    };
    statements.into_iter().map(label).collect()
}

pub(super) fn check_unions(statements: &[Statement]) -> Result<(), ReadError> {
    let mut first = HashMap::new();
    for (query, columns) in statements.iter().filter_map(|query| Some((query, width(query)?))) {
        let (other, expected) = *first.entry(query.label()).or_insert((query, columns));
        if columns != expected {
            let cause = format!(
                "queries with one label form a union, but this one has {columns} answer terms and {other} has {expected}"
            );
            return Err(malformed(query, cause));
        }
    }
    Ok(())
}

/// Answers go by label, and those of one label are a union. Conjectures must all follow, so they may not share one.
pub(crate) fn check_conjectures(statements: &[Statement]) -> Result<(), ReadError> {
    let mut first = HashMap::new();
    for query in statements.iter().filter(|query| width(query).is_some()) {
        let other = *first.entry(query.label()).or_insert(query);
        if [query, other].iter().any(|one| *one.role() == Role::Conjecture) && query.formula() != other.formula() {
            return Err(malformed(query, format!("{other} has this name too; a conjecture needs a name of its own")));
        }
    }
    Ok(())
}

fn malformed(query: &Statement, cause: String) -> ReadError {
    let error = ReadError::new(ErrorKind::Malformed, cause);
    query.place().into_iter().fold(error, |error, place| error.at(place.file(), place.line()))
}
