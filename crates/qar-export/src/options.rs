//! What to export, and for which data.

use std::borrow::Cow;
use std::collections::BTreeSet;

use qar_program::{PredicateId, PredicateRole, Program};

use crate::Mapping;

/// A language that a rewriting can be exported to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// The minimal union of conjunctive queries, in DLGP, for data that is consistent with the rules.
    Ucq,
    /// One SQL script that defines a view for each query, and one for violated constraints.
    Sql(Dialect),
    /// A script for `spark-submit`.
    PySpark,
    /// A program for clingo, whose cautious consequences are the answers. It keeps disjunction.
    Asp,
    /// Rules for Nemo.
    Nemo,
}

/// The database that runs an SQL script.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// DuckDB 1.5 or later.
    DuckDb,
    /// PostgreSQL.
    Postgres,
}

/// How to export. By default every input predicate may have facts, and nothing is approximated.
///
/// ```
/// let mut options = qar_export::ExportOptions::default();
/// options.approximate = true;
/// options.stored = Some([("advisor".to_owned(), 2)].into());
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ExportOptions {
    /// Leave out disjunctive rules where the target has none, rather than refuse. Answers may then be missing.
    pub approximate: bool,
    /// Whether the program itself is an approximation, which the script should then say.
    #[doc(hidden)]
    pub weakened: bool,
    /// The names and arities of the only predicates that have facts.
    pub stored: Option<BTreeSet<(String, usize)>>,
    /// The tables, columns or `SELECT`s that hold the facts. Only for [`Target::Sql`].
    pub mapping: Option<Mapping>,
}

impl ExportOptions {
    /// The domain holds the constants of all facts, even those about a predicate that no rule has.
    pub(crate) fn declare_stored<'a>(&self, program: &'a Program) -> Cow<'a, Program> {
        let mut declared = Cow::Borrowed(program);
        let with_role = |role| program.predicates().map(|(_, predicate)| predicate).filter(move |of| of.role() == role);
        if with_role(PredicateRole::Domain).next().is_some() {
            let known = BTreeSet::from_iter(with_role(PredicateRole::Input).map(|of| (of.name(), of.arity())));
            for (name, arity) in self.stored.iter().flatten().filter(|(name, arity)| !known.contains(&(name, *arity))) {
                declared.to_mut().add_predicate(name, *arity, PredicateRole::Input);
            }
        }
        declared
    }

    /// Whether the user's data may have facts of this predicate.
    pub(crate) fn stores(&self, program: &Program, id: PredicateId) -> bool {
        let predicate = program.predicate(id);
        let mapped = || self.mapping.as_ref()?.has_facts(predicate);
        let listed = |stored: &BTreeSet<_>| stored.contains(&(predicate.name().to_owned(), predicate.arity()));
        predicate.role() == PredicateRole::Input && mapped().unwrap_or_else(|| self.stored.as_ref().is_none_or(listed))
    }
}
