//! Which fragment each statement is in, and why it is accepted or not.

mod dot;
mod shape;
mod verdict;
mod write;

use qar_budget::{Budget, Stop};
use qar_formula::{Fragment, Goal, Role, Statement};
use qar_term::TermBank;

pub use shape::{Piece, QueryAtom, QueryShape};

use crate::Source;
use crate::names::Names;
use crate::unit::units;

/// The verdicts on the statements of an input. It displays as text for people.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// One for each statement as the user wrote it, in order.
    pub diagnoses: Vec<Diagnosis>,
}

impl Report {
    /// The statements that are outside what can be decided.
    pub fn outside(&self) -> impl Iterator<Item = &Diagnosis> {
        self.diagnoses.iter().filter(|diagnosis| !diagnosis.accepted)
    }
}

/// The verdict on one statement.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnosis {
    /// The statement.
    pub source: Source,
    /// Whether the engines take it, beside the other statements.
    pub accepted: bool,
    /// Its fragment by Definition 1 of the paper. The engines take more than GF and LGF.
    pub fragment: Fragment,
    /// The guards of its universal quantifiers.
    pub guards: Vec<String>,
    /// Two variables that no atom joins.
    pub unjoined: Option<[String; 2]>,
    /// Why it is accepted, or why not.
    pub reason: String,
    /// How to mend it, if it is not accepted.
    pub hint: Option<String>,
    /// Its hypergraph, if it is a conjunctive query.
    pub shape: Option<QueryShape>,
}

/// Judges each statement as the engines do, and says why.
///
/// Where a reader has encoded a statement with fresh predicates, `plain_forms` may hold it as it was written, with the
/// same label, place and text. Those are described in its stead, but not judged. Otherwise it is empty.
///
/// ```
/// use qar_budget::Budget;
///
/// let text = "r(X, Z) :- r(X, Y), r(Y, Z).   r(Y, Z) :- r(X, Y).";
/// let (mut input, budget) = (qar_formats::Document::default(), Budget::unlimited());
/// qar_formats::dlgp::read("in.dlgp", text.as_bytes(), &mut input, &budget)?;
/// let report = qar_explain::check(&mut input.bank, &input.statements, &[], &budget)?;
/// assert_eq!(report.diagnoses[0].unjoined, Some(["X".into(), "Z".into()]));
/// assert_eq!(report.diagnoses[1].reason, "guarded by r(X, Y)");
/// assert_eq!(report.outside().count(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If the budget ends.
pub fn check(
    bank: &mut TermBank,
    statements: &[Statement],
    plain_forms: &[Statement],
    budget: &Budget,
) -> Result<Report, Stop> {
    let has_queries = statements.iter().any(|statement| matches!(statement.role(), Role::Query(_)));
    let verdicts = qar_core::classify(bank, statements, if has_queries { Goal::Answer } else { Goal::Refute }, budget)?;
    let mut diagnoses = Vec::new();
    for unit in units(bank, statements.iter().chain(plain_forms)) {
        budget.check()?;
        let parts = if unit.shown.is_empty() { &unit.encodings } else { &unit.shown };
        let names = Names::new(bank, parts.iter().copied(), &[]);
        let verdicts = unit.members.iter().filter_map(|&member| verdicts.get(member));
        let worst = verdicts.max_by_key(|verdict| (verdict.is_err(), verdict.as_ref().ok().copied()));
        if let Some(verdict) = worst {
            diagnoses.push(verdict::diagnose(bank, &names, parts, verdict, budget)?);
        }
    }
    Ok(Report { diagnoses })
}
