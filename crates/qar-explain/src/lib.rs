#![doc = include_str!("../README.md")]

mod absence;
mod check;
mod countermodel;
mod explanation;
mod names;
mod narrate;
mod nearest;
mod question;
mod refute;
mod render;
mod rules;
mod shrink;
mod story;
mod unit;
mod why;

pub use absence::explain_absence;
pub use check::{Diagnosis, Piece, QueryAtom, QueryShape, Report, check};
pub use explanation::{
    Abbreviation, Countermodel, Explanation, Finding, Match, Probe, Reason, Source, SourceKind, Step,
};
pub use qar_formula::{Fragment, Place};
pub use question::Question;
pub use shrink::explain;
pub use why::why;
#[doc(hidden)]
pub use {absence::explain_absence_in, countermodel::Excerpt, render::escape};
#[doc(hidden)]
pub use {names::last_part, nearest::nearest};
