//! Formulas, the GF and LGF tests, Q-Trans and back-translation.

mod formula;
mod qtrans;
mod statement;

pub use formula::{Formula, FormulaBuilder, Node, NodeId};
pub use qtrans::{AnswerPredicate, Goal, Occurrence, Origin, QTrans, Reason, Source, Subformula, SubformulaId};
pub use statement::{Place, Role, Statement};
