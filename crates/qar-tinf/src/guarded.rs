//! The given-clause loop for clauses that need no T-Trans.

use qar_budget::{Budget, Stop};
use qar_clause::{Clause, ClauseId, Context, Derivation, Rule, Step};
use qar_term::TermBank;

use crate::outside::check_class;
use crate::{OutsideClass, Progress, Refinement, Saturation, SideFacts, Statistics};

/// Decides ground, guarded and loosely guarded clauses: a [`Saturation`] with its own derivation.
///
/// Every call takes the same [`TermBank`]. Clauses may be added at any time.
///
/// ```
/// use qar_tinf::clause::Clause;
/// use qar_tinf::term::TermBank;
/// use qar_tinf::{Budget, GuardedSaturation, OutsideClass, Progress};
///
/// let (mut bank, mut saturation) = (TermBank::new(), GuardedSaturation::default());
/// for text in ["p(a)", "~p(X) | p(f(X))"] {
///     let clause = Clause::parse(&mut bank, text)?;
///     saturation.add(&bank, clause)?;
/// }
/// assert_eq!(saturation.run(&mut bank, &Budget::unlimited())?, Progress::Saturated);
///
/// let transitivity = Clause::parse(&mut bank, "~r(X,Y) | ~r(Y,Z) | r(X,Z)")?;
/// assert!(matches!(saturation.add(&bank, transitivity), Err(OutsideClass::Unguarded(..))));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct GuardedSaturation {
    saturation: Saturation,
    derivation: Derivation,
}

/// The paper's setting: facts are clauses, and the precedence is the default.
impl Default for GuardedSaturation {
    fn default() -> Self {
        Self::new(Refinement::new(SideFacts::Present))
    }
}

impl GuardedSaturation {
    /// A saturation without clauses.
    pub fn new(refinement: Refinement) -> Self {
        Self { saturation: Saturation::new(refinement), derivation: Derivation::default() }
    }

    /// Sets whether the steps from now on record their unifiers, as their [instances](Step::instances).
    #[must_use]
    pub fn with_unifiers(mut self, unifiers: bool) -> Self {
        self.derivation.set_keeps_instances(unifiers);
        self
    }

    /// Adds a clause, and gives its id in the derivation.
    ///
    /// # Errors
    ///
    /// If the clause is neither ground nor (loosely) guarded, or has an equation. Nothing is added.
    pub fn add(&mut self, bank: &TermBank, clause: Clause) -> Result<ClauseId, OutsideClass> {
        check_class(bank, &clause, false)?;
        let id = self.derivation.push(Step::new(clause, Rule::Input, &[]));
        self.saturation.add(id);
        Ok(id)
    }

    /// Picks a given clause, and makes every inference between it and the active clauses.
    ///
    /// # Errors
    ///
    /// If the budget ends. A later call goes on from there.
    pub fn step(&mut self, bank: &mut TermBank, budget: &Budget) -> Result<Progress, Stop> {
        self.saturation.advance(&mut Context { bank, derivation: &mut self.derivation, budget }, None)
    }

    /// Steps until the clauses are refuted or saturated.
    ///
    /// # Errors
    ///
    /// If the budget ends. A later call goes on from there.
    pub fn run(&mut self, bank: &mut TermBank, budget: &Budget) -> Result<Progress, Stop> {
        self.saturation.finish(&mut Context { bank, derivation: &mut self.derivation, budget }, None)
    }

    /// The clauses that are neither deleted nor simplified away: in the end, the saturated set.
    pub fn clauses(&self) -> impl Iterator<Item = (ClauseId, &Clause)> {
        self.saturation.clauses().map(|id| (id, self.derivation.clause(id)))
    }

    /// Every clause so far, with its rule and premises.
    pub fn derivation(&self) -> &Derivation {
        &self.derivation
    }

    /// How often each rule was used.
    pub fn statistics(&self) -> Statistics {
        self.saturation.statistics(&self.derivation)
    }
}
