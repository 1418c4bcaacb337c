//! Which of the admitted clauses can fire, and can matter.

use hashbrown::HashSet;
use qar_budget::Stop;
use qar_class::{Admitted, relevant};
use qar_clause::{ClauseId, Context};
use qar_term::Symbol;

use crate::input::Input;

/// What relevance is judged by.
pub(crate) struct Relevance<'a> {
    pub(crate) input: &'a Input,
    pub(crate) admitted: &'a Admitted,
    /// Whether facts may be about a predicate of the user's.
    pub(crate) stored: &'a dyn Fn(Symbol) -> bool,
}

/// The clauses that pass.
#[derive(Debug, Default)]
pub(crate) struct Relevant {
    pub(crate) clauses: Vec<ClauseId>,
    pub(crate) on_constants: Vec<ClauseId>,
}

impl Relevance<'_> {
    pub(crate) fn of_admitted(&self, context: &Context) -> Result<Relevant, Stop> {
        self.among(context, self.admitted.clauses().iter().chain(self.admitted.on_constants()).copied())
    }

    pub(crate) fn among(&self, context: &Context, all: impl Iterator<Item = ClauseId>) -> Result<Relevant, Stop> {
        let on_constants: HashSet<_> = self.admitted.on_constants().iter().collect();
        let (on_constants, clauses) = self.prune(context, all)?.into_iter().partition(|id| on_constants.contains(id));
        Ok(Relevant { clauses, on_constants })
    }

    pub(crate) fn prune(&self, context: &Context, all: impl Iterator<Item = ClauseId>) -> Result<Vec<ClauseId>, Stop> {
        let answers: HashSet<Symbol> = self.input.answers().collect();
        let is_stored = |symbol| !context.bank.is_fresh(symbol) && (self.stored)(symbol);
        let is_given = |symbol| Some(symbol) == self.admitted.domain() || is_stored(symbol);
        relevant(context, all, is_given, |symbol| answers.contains(&symbol))
    }
}
