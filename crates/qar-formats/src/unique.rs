//! Unique names hold for free as long as no equation can be derived.

use qar_formula::{Node, Place, Role, Statement};
use qar_term::{Symbol, TermBank};

use crate::{ErrorKind, Origin, ReadError};

const POSITIVE: u8 = 1;
const NEGATIVE: u8 = 2;

/// Refuses inputs that both declare constants distinct and can identify constants.
///
/// A [`Sink`](crate::Sink) keeps one for all the inputs of a run, and passes it what it is told.
///
/// ```
/// use qar_formats::{Origin, UniqueNames};
///
/// let mut names = UniqueNames::default();
/// assert!(names.distinct("@una", Origin::new("a.dlgp", 1, "")).is_ok());
/// assert!(names.same(Origin::new("b.dlgp", 7, "")).is_err());
/// ```
#[derive(Clone, Debug, Default)]
pub struct UniqueNames {
    declared: Option<(String, Place)>,
    equation: Option<String>,
}

impl UniqueNames {
    /// For [`Sink::distinct`](crate::Sink::distinct).
    pub fn distinct(&mut self, what: &str, origin: Origin<'_>) -> Result<(), ReadError> {
        self.declared.get_or_insert_with(|| (what.to_owned(), origin.place()));
        self.check()
    }

    /// For [`Sink::same`](crate::Sink::same).
    pub fn same(&mut self, origin: Origin<'_>) -> Result<(), ReadError> {
        self.equation.get_or_insert_with(|| match origin.label() {
            "" => format!("the statement at {}", origin.place()),
            label => format!("{label} ({})", origin.place()),
        });
        self.check()
    }

    /// For [`Sink::statement`](crate::Sink::statement).
    pub fn statement(&mut self, statement: &Statement, bank: &TermBank) -> Result<(), ReadError> {
        if self.equation.is_none() && derives_equation(statement, bank) {
            self.equation = Some(statement.to_string());
        }
        self.check()
    }

    fn check(&self) -> Result<(), ReadError> {
        let (Some((what, place)), Some(equation)) = (&self.declared, &self.equation) else { return Ok(()) };
        let cause = format!("{what} makes constants distinct, which is not supported with the equality in {equation}");
        Err(ReadError::new(ErrorKind::Unsupported, cause).at(place.file(), place.line()))
    }
}

/// Whether an equation occurs positively, once a conjecture or a query is negated.
fn derives_equation(statement: &Statement, bank: &TermBank) -> bool {
    let formula = statement.formula();
    let is_equation = |atom| bank.head(atom) == Some(Symbol::EQUALITY);
    if !formula.atoms().any(is_equation) {
        return false;
    }
    let mut signs = vec![0; formula.nodes().len()];
    let negated = matches!(statement.role(), Role::Conjecture | Role::Query(_));
    signs[formula.root().index()] = if negated { NEGATIVE } else { POSITIVE };
    for (id, node) in formula.nodes().rev() {
        let sign = signs[id.index()];
        let flipped = (sign & POSITIVE) << 1 | sign >> 1;
        for child in node.children() {
            signs[child.index()] |= match *node {
                Node::Not(_) => flipped,
                Node::Iff(..) => sign | flipped,
                Node::Implies(left, right) if left == right => sign | flipped,
                Node::Implies(left, _) if left == child => flipped,
                _ => sign,
            };
        }
        if matches!(*node, Node::Atom(atom) if sign & POSITIVE != 0 && is_equation(atom)) {
            return true;
        }
    }
    false
}
