//! What a route found, in a form that does not depend on the layout.

use std::collections::{BTreeMap, BTreeSet};

use qar::{Constant, Doubt, Error, Results, Status};

use super::case::Case;
use super::statement::LITERALS;
use super::write::Writer;

/// A name lacks its namespace. A literal is its value's name, and then a space and its spelling.
pub type Rows = BTreeSet<Vec<String>>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Finding {
    Inconsistent,
    /// The rows of each query but the unrelated one.
    Rows(BTreeMap<&'static str, Rows>),
    /// Whether `solve` found a refutation.
    Refuted(bool),
}

impl Finding {
    pub fn of(results: &Results, case: &Case, writer: Writer) -> Result<Self, Error> {
        if status(results)? == Status::Inconsistent {
            return Ok(Self::Inconsistent);
        }
        let mut all = BTreeMap::new();
        for query in case.queries() {
            // An export may leave out a query that can have no answer.
            let rows = results.query(query.name).into_iter().flat_map(|answers| answers.rows());
            all.insert(query.name, rows.map(|row| row.iter().map(|it| cell(it, writer)).collect()).collect());
        }
        Ok(Self::Rows(all))
    }

    /// The same without the spellings.
    pub fn by_value(&self) -> Self {
        let Self::Rows(all) = self else { return self.clone() };
        let value = |cell: &String| cell.split(' ').next().unwrap_or_default().to_owned();
        let values = |rows: &Rows| rows.iter().map(|row| row.iter().map(value).collect()).collect();
        Self::Rows(all.iter().map(|(&query, rows)| (query, values(rows))).collect())
    }

    /// Whether the Boolean query follows or, without one, a contradiction.
    pub fn entails(&self, query: Option<&str>) -> bool {
        match self {
            Self::Inconsistent => true,
            Self::Rows(all) => query.and_then(|query| all.get(query)).is_some_and(|rows| !rows.is_empty()),
            Self::Refuted(refuted) => *refuted,
        }
    }

    pub fn cells(&self) -> Vec<&String> {
        if let Self::Rows(all) = self { all.values().flatten().flatten().collect() } else { Vec::new() }
    }
}

/// The status, unless the budget ended.
pub fn status(results: &Results) -> Result<Status, Error> {
    match results.status() {
        Status::Unknown(Doubt::Stopped(stop)) => Err(stop.into()),
        status => Ok(status),
    }
}

pub fn cell(constant: Constant<&str>, writer: Writer) -> String {
    let literal = LITERALS.iter().find(|&&literal| writer.literal(literal).as_deref() == constant);
    match (literal, constant) {
        (Some(literal), _) => format!("{} {}^^{}", literal.value, literal.text, literal.datatype),
        (None, Constant::Name(name)) if name.starts_with(writer.namespace) => name[writer.namespace.len()..].to_owned(),
        (None, other) => format!("{other:?}").replace(' ', ""),
    }
}
