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

pub use check::{Diagnosis, Piece, QueryAtom, QueryShape, Report};
pub use explanation::{Abbreviation, Explanation, Finding, Match, Probe, Reason, Source, SourceKind, Step};
pub use qar_formula::{Fragment, Place};

#[doc(hidden)]
pub use {absence::explain_absence, check::check, nearest::nearest, question::Question, shrink::explain};
