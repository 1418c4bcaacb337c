//! Why there is no export.

use std::io;

use qar_budget::Stop;
use qar_formats::ReadError;

use crate::script::quoted;

/// Why [`export`](crate::export) did not finish. A `rule` is an input statement, as `label (file:line)`.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// The answers depend on a disjunction, and the target has none.
    #[error("the rewriting needs the disjunction of {rule}, which only the asp export can express")]
    #[non_exhaustive]
    Disjunction {
        /// The disjunctive statement.
        rule: String,
    },
    /// It is proved that no finite union of conjunctive queries is equivalent to the rewriting.
    #[error(
        "the query {query} has no finite union of conjunctive queries: {rule} is a recursive rule that unfolds for ever"
    )]
    #[non_exhaustive]
    Unbounded {
        /// The query's name.
        query: String,
        /// A statement on the cycle.
        rule: String,
    },
    /// Unfolding a recursion neither ended nor was shown to be endless.
    #[error(
        "cannot tell whether the query {query} has a finite union of conjunctive queries: \
         {rule} is a recursive rule that was still unfolding when {}",
        .stop.map_or("the limit on unfolding was reached".to_owned(), |stop| stop.to_string())
    )]
    #[non_exhaustive]
    Undecided {
        /// The query's name.
        query: String,
        /// The recursive statement that was unfolded last.
        rule: String,
        /// Why the budget ended, if it did.
        stop: Option<Stop>,
    },
    /// The union has more members than anyone could run.
    #[error("the query {query} unfolds to more than {limit} conjunctive queries; the sql export does not unfold")]
    #[non_exhaustive]
    TooLarge {
        /// The query's name.
        query: String,
        /// How many are allowed.
        limit: usize,
    },
    /// The target has no way to hold a value or a relation. The text says which.
    #[error("{0}")]
    Inexpressible(String),
    /// A line of the mapping does not fit the program.
    #[error(transparent)]
    Mapping(#[from] ReadError),
    /// There is a mapping, and the target is not SQL.
    #[error("a mapping applies to the sql export only")]
    MappingNeedsSql,
    /// The budget ended.
    #[error(transparent)]
    Stopped(#[from] Stop),
    /// The output could not be written.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Refuses a text with the character U+0000, which `engine` cannot hold. `kind` says what the texts are.
pub(crate) fn refuse_nul<'a>(
    engine: &str,
    kind: &str,
    mut texts: impl Iterator<Item = &'a str>,
) -> Result<(), ExportError> {
    let message = |text| format!("{engine} cannot hold the character U+0000 of the {kind} {}", quoted(text));
    texts.find(|text| text.contains('\0')).map_or(Ok(()), |text| Err(ExportError::Inexpressible(message(text))))
}
