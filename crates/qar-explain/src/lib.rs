#![doc = include_str!("../README.md")]

mod absence;
mod check;
mod explanation;
mod names;
mod narrate;
mod nearest;
mod question;
mod render;
mod shrink;
mod tableau;
mod unit;

pub use absence::explain_absence;
pub use check::{Diagnosis, Piece, QueryShape, Report, check};
pub use explanation::{Explanation, Finding, Match, Probe, Reason, Source, SourceKind, Step};
pub use nearest::nearest;
pub use question::Question;
pub use shrink::explain;
