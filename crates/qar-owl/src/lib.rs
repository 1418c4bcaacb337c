#![doc = include_str!("../README.md")]
// The model and the translation serve every syntax, whichever are built.
#![cfg_attr(not(all(feature = "functional", feature = "turtle", feature = "xml")), allow(dead_code, unused))]

mod imports;
pub mod limits;
mod literal;
mod model;
mod outside;
mod rdf;
mod reader;
#[cfg(feature = "sparql")]
pub mod sparql;
mod syntax;
mod translate;
mod vocabulary;

pub use imports::Import;
pub use literal::equal_literals;
pub use outside::Outside;
pub use reader::{Options, Reader};
pub use syntax::Syntax;
#[cfg(feature = "xml")]
pub use syntax::catalog::Catalog;
pub use translate::Translation;

/// The IRI of `owl:Thing`. As a predicate it holds of individuals, but not of literals.
pub const THING: &str = vocabulary::THING;
