//! What the readers refuse, beside [`qar_formats::limits`].

/// Brackets, elements or class expressions that are open at once.
pub const NESTING: usize = 10_000;
/// Attributes of one XML element.
pub const ATTRIBUTES: usize = 1000;
/// XML entities may expand to this many bytes, and [`ENTITY_RATIO`] times the bytes that were read so far.
pub const ENTITY_BYTES: usize = 1 << 20;
/// See [`ENTITY_BYTES`].
pub const ENTITY_RATIO: usize = 20;
/// Triple patterns in one SPARQL query, once its unions are multiplied out.
pub const PATTERNS: usize = 100_000;
/// Members of an axiom that is stated pair by pair: disjoint properties, and any disjointness in a conclusion.
pub const PAIRWISE: usize = 500;

/// The error for input past a limit.
pub(crate) fn exceeded(limit: usize, what: &str) -> qar_formats::ReadError {
    qar_formats::ReadError::new(qar_formats::ErrorKind::Limit, format!("more than the limit of {limit} {what}"))
}

/// Checks a depth against [`NESTING`].
pub(crate) fn check_nesting(depth: usize) -> Result<(), qar_formats::ReadError> {
    if depth > NESTING { Err(exceeded(NESTING, "levels of nesting")) } else { Ok(()) }
}
