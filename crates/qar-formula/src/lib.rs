//! Formulas, the GF and LGF tests, Q-Trans and back-translation.

mod formula;
mod statement;

pub use formula::{Formula, FormulaBuilder, Node, NodeId};
pub use statement::{Place, Role, Statement};
