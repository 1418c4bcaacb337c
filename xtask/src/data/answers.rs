//! Answers in a form that is cheap to compare.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use serde_json::Value;

use super::task::{Task, Theory};
use crate::Outcome;

/// For each query, in the order of their names, the hashes of its rows.
#[derive(PartialEq, Eq)]
pub struct Answers(Vec<HashSet<u64>>);

impl Answers {
    pub fn new(theory: &Theory) -> Self {
        Self(vec![HashSet::new(); theory.queries.len()])
    }

    pub fn add<'a>(&mut self, query: usize, cells: impl Iterator<Item = &'a str>) {
        let mut hasher = DefaultHasher::new();
        cells.for_each(|cell| cell.hash(&mut hasher));
        self.0[query].insert(hasher.finish());
    }

    /// Ours, which must have as many rows as the task expects.
    pub fn from_json(task: &Task, theory: &Theory, json: &str) -> Outcome<Self> {
        let (mut answers, json) = (Self::new(theory), serde_json::from_str::<Value>(json)?);
        for (number, name) in theory.queries.keys().enumerate() {
            let query = json["queries"].as_array().into_iter().flatten().find(|query| query["name"] == **name);
            let rows = query.and_then(|query| query["answers"].as_array()).ok_or(format!("qar has no query {name}"))?;
            for row in rows.iter().filter_map(Value::as_array) {
                // The peers' true Boolean query has the one cell `true`.
                answers.add(number, row.iter().filter_map(Value::as_str).chain(row.is_empty().then_some("true")));
            }
            if task.counts.get(name).is_some_and(|&count| count != rows.len()) {
                return Err(format!("{}: qar has {} rows for {name}, not as expected", task.name, rows.len()).into());
            }
        }
        Ok(answers)
    }
}
