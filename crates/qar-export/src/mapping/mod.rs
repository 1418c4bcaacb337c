//! The mapping file, which binds predicates to the user's own tables.

mod parse;

use std::collections::BTreeMap;

use hashbrown::HashMap;
use qar_formats::{ErrorKind, ReadError};
use qar_program::{Predicate, PredicateRole, Program};

use crate::script::quoted;

/// Where the facts of some predicates are in a database.
///
/// ```
/// let text = "
/// advisor     = staff.advisors
/// takesCourse = enrolment(student_id, course_id)
/// Student     = SELECT id FROM people
///               WHERE role = 'student'
/// *           = none
/// ";
/// let mut options = qar_export::ExportOptions::default();
/// options.mapping = Some(qar_export::Mapping::parse("campus.map", text)?);
/// # Ok::<(), qar_formats::ReadError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Mapping {
    file: String,
    entries: BTreeMap<String, Vec<Entry>>,
    /// Whether the predicates that it does not name have no facts.
    closed: bool,
}

#[derive(Clone, Debug)]
struct Entry {
    line: usize,
    /// Needed only where a name has several.
    arity: Option<usize>,
    /// Without one, the predicate has no facts.
    source: Option<Source>,
}

/// Rows of a database.
#[derive(Clone, Debug)]
pub(crate) enum Source {
    /// A table with its schema, and the columns to take. Without any, all are taken.
    Table {
        path: Vec<Identifier>,
        columns: Vec<Identifier>,
    },
    Select(String),
}

/// An SQL identifier as the user wrote it.
#[derive(Clone, Debug)]
pub(crate) struct Identifier {
    pub text: String,
    pub quoted: bool,
}

impl Mapping {
    /// Reads the text of a mapping. `file` is its name in messages.
    pub fn parse(file: &str, text: &str) -> Result<Self, ReadError> {
        parse::mapping(text, file)
    }

    fn entries(&self, predicate: &Predicate) -> impl Iterator<Item = &Entry> {
        let entries = self.entries.get(predicate.name()).into_iter().flatten();
        entries.filter(|entry| entry.arity.is_none_or(|arity| arity == predicate.arity()))
    }

    pub(crate) fn sources(&self, predicate: &Predicate) -> Vec<&Source> {
        self.entries(predicate).filter_map(|entry| entry.source.as_ref()).collect()
    }

    /// Whether the predicate has facts, if the mapping says.
    pub(crate) fn has_facts(&self, predicate: &Predicate) -> Option<bool> {
        (self.closed || self.entries(predicate).next().is_some()).then(|| !self.sources(predicate).is_empty())
    }

    /// The tables that it names without a schema.
    pub(crate) fn tables(&self) -> impl Iterator<Item = &Identifier> {
        self.entries.values().flatten().filter_map(|entry| match &entry.source {
            Some(Source::Table { path, .. }) if path.len() == 1 => path.first(),
            _ => None,
        })
    }

    /// Finds the first line that fits no predicate of the program, or several.
    pub(crate) fn check(&self, program: &Program) -> Result<(), ReadError> {
        let mut arities: HashMap<&str, Vec<usize>> = HashMap::new();
        for (_, predicate) in program.predicates().filter(|(_, predicate)| predicate.role() == PredicateRole::Input) {
            arities.entry(predicate.name()).or_default().push(predicate.arity());
        }
        let entries = self.entries.iter().flat_map(|(name, entries)| entries.iter().map(move |entry| (name, entry)));
        let faults = entries.filter_map(|(name, entry)| {
            let cause = match (arities.get(name.as_str()).map(Vec::as_slice), entry.arity) {
                (None, _) => "is not a predicate of the rules or queries".to_owned(),
                (Some(known), Some(arity)) if !known.contains(&arity) => {
                    format!("has {} arguments in the rules and queries, not {arity}", known[0])
                }
                (Some([first, _, ..]), None) => format!("has several arities: write /{first} or another after it"),
                _ => return None,
            };
            Some((entry.line, format!("{} {cause}", quoted(name))))
        });
        faults
            .min()
            .map_or(Ok(()), |(line, cause)| Err(ReadError::new(ErrorKind::Malformed, cause).at(&self.file, line)))
    }
}
