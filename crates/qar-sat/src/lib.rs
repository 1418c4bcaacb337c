#![doc = include_str!("../README.md")]

mod activity;
mod analyze;
mod choices;
mod clauses;
mod counting;
mod crowd;
mod literal;
mod log;
mod pace;
mod probe;
mod search;
mod solver;
mod trail;

#[doc(hidden)]
pub use {
    literal::Lit,
    log::{Entry, Log, Origin},
    pace::Tuning,
    solver::{Core, Outcome, Solver},
};
