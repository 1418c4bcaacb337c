//! What the readers refuse, with [`ErrorKind::Limit`](crate::ErrorKind::Limit).

/// Brackets, quantifiers and negations that are open at once.
pub const NESTING: usize = 250_000;
/// Arguments of an atom or a term, and columns of a table.
pub const ARITY: usize = 4096;
/// Occurrences of names, variables and connectives in one formula, clause, rule or query.
pub const STATEMENT_SIZE: usize = 1_000_000;
/// Bytes in one line, statement or row.
pub const LINE_BYTES: usize = 32 << 20;
/// Bytes in the IRI of a `@base` or a `@prefix`, which each use repeats.
pub const NAMESPACE_BYTES: usize = 4096;
/// Files that include each other in a chain.
pub const INCLUDE_DEPTH: usize = 64;
/// Includes that one input leads to.
pub const INCLUDES: usize = 10_000;
/// A gzip stream may unpack to [`UNPACKED_BYTES`] and this many times the packed bytes that were read so far.
pub const UNPACKED_RATIO: u64 = 250;
/// What a gzip stream may unpack to at any ratio.
pub const UNPACKED_BYTES: u64 = 1 << 20;
