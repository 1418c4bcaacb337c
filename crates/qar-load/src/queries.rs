//! Gives every query a name, and checks that those of one name can form a union.

use hashbrown::{HashMap, HashSet};
use qar_formats::{ErrorKind, ReadError};
use qar_formula::{Role, Statement};

use crate::Input;

/// A query, a union of queries or a conjecture.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query {
    name: String,
    variables: Vec<String>,
}

impl Query {
    /// One with this label and these titles.
    #[doc(hidden)]
    pub fn new(name: String, variables: Vec<String>) -> Self {
        Self { name, variables }
    }

    /// Its label.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The titles of its columns. A Boolean query has none.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }
}

/// How many columns the statement's answers have, if it is a query or a conjecture.
pub fn width(statement: &Statement) -> Option<usize> {
    match statement.role() {
        Role::Query(columns) => Some(columns.len()),
        Role::Conjecture => Some(0),
        _ => None,
    }
}

/// Gives each query and conjecture a label. Those of queries are `q1`, `q2` and so on.
pub(crate) fn label(statements: Vec<Statement>) -> Vec<Statement> {
    // A label that is taken is passed over: it would make a union.
    let statements = label_claims(statements);
    let taken = labels(&statements, |statement| width(statement).is_some());
    let mut free = (1..).map(|number| format!("q{number}")).filter(|label| !taken.contains(label));
    let label = |statement: Statement| match width(&statement) {
        Some(_) if statement.label().is_empty() => statement.with_label(free.next().unwrap_or_default()),
        _ => statement,
    };
    statements.into_iter().map(label).collect()
}

/// The unlabelled conjectures of a file are one claim, which is named after the file.
fn label_claims(statements: Vec<Statement>) -> Vec<Statement> {
    let taken = labels(&statements, |statement| matches!(statement.role(), Role::Query(_)));
    let label = |statement: Statement| {
        let place = statement.place().filter(|_| *statement.role() == Role::Conjecture && statement.label().is_empty());
        match place.map(|place| Input::path(place.file()).stem()).filter(|stem| !taken.contains(stem)) {
            Some(stem) => statement.with_label(stem),
            None => statement,
        }
    };
    statements.into_iter().map(label).collect()
}

fn labels(statements: &[Statement], chosen: impl Fn(&Statement) -> bool) -> HashSet<String> {
    statements.iter().filter(|statement| chosen(statement)).map(|query| query.label().to_owned()).collect()
}

pub(crate) fn check_unions(statements: &[Statement]) -> Result<(), ReadError> {
    let mut first = HashMap::new();
    for (query, columns) in statements.iter().filter_map(|query| Some((query, width(query)?))) {
        let (other, expected) = *first.entry(query.label()).or_insert((query, columns));
        let cause = if (*query.role() == Role::Conjecture) != (*other.role() == Role::Conjecture) {
            format!("{other} has this name too, and a conjecture cannot share one with a query")
        } else if columns != expected {
            format!(
                "queries with one label form a union, but this one has {columns} answer terms and {other} has {expected}"
            )
        } else {
            continue;
        };
        let error = ReadError::new(ErrorKind::Malformed, cause);
        return Err(query.place().into_iter().fold(error, |error, place| error.at(place.file(), place.line())));
    }
    Ok(())
}
