//! The datatypes of literals that are written without one. They are RDF's, so `"a"` is one literal in every format.

/// Of `"text"`.
pub const STRING: &str = "http://www.w3.org/2001/XMLSchema#string";
/// Of `true` and `false`.
pub const BOOLEAN: &str = "http://www.w3.org/2001/XMLSchema#boolean";
/// Of `42`.
pub const INTEGER: &str = "http://www.w3.org/2001/XMLSchema#integer";
/// Of `4.2`.
pub const DECIMAL: &str = "http://www.w3.org/2001/XMLSchema#decimal";
/// Of `4.2e1`.
pub const DOUBLE: &str = "http://www.w3.org/2001/XMLSchema#double";
