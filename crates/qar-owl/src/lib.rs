#![doc = include_str!("../README.md")]
// The model and the translation serve every syntax, whichever are built.
#![cfg_attr(not(all(feature = "functional", feature = "turtle", feature = "xml")), allow(dead_code, unused))]

mod conditions;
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
pub use outside::Outside;
pub use reader::{Options, Reader};
pub use syntax::Syntax;
#[cfg(feature = "xml")]
pub use syntax::catalog::Catalog;
pub use translate::Translation;

// What the crate `qar` needs to check data that comes after the translation.
#[doc(hidden)]
pub use {
    conditions::{Conditions, ValueConditions},
    literal::equal_literals,
    vocabulary::THING,
};
