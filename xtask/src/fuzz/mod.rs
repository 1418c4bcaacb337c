//! The fuzzers that compare engines and provers on generated rules, facts and queries.

pub mod fol;
mod generate;
pub mod guarded;
mod judges;
mod library;
mod models;
mod panel;
mod problem;
mod runner;
mod shrink;
mod tally;
mod text;
pub mod unguarded;

pub use self::generate::generate;
pub use self::problem::variables;
pub use self::runner::USAGE;
pub use self::tally::Tally;
