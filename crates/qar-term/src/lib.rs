//! First-order symbols, terms, matching and unification.

mod bank;
mod constant;
mod print;
mod symbol;
mod term;

pub use bank::TermBank;
pub use constant::Constant;
pub use symbol::Symbol;
pub use term::{Term, Var, View};
