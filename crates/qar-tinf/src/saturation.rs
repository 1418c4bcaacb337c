//! The given-clause loop.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::fmt;

use qar_budget::Stop;
use qar_clause::{ClauseId, Context, Derivation, Redundancy};
use qar_order::Precedence;

use crate::active::{Active, Roles};
use crate::delete::is_needless;
use crate::outside::check_class;
use crate::simplify::Simplifier;
use crate::{Conclusion, Inferences, OutsideClass, Refinement, Statistics, TTrans};

/// Where a saturation stands after a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// There is more to do.
    Going,
    /// This is the empty clause.
    Refuted(ClauseId),
    /// Every inference has been made.
    Saturated,
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Going => f.write_str("going"),
            Self::Refuted(empty) => write!(f, "refuted by {empty}"),
            Self::Saturated => f.write_str("saturated"),
        }
    }
}

/// A set of clauses on its way to being saturated.
///
/// A step that the budget stops is made again by the next one, so a saturation can go on with a new budget.
///
/// It works on a derivation of yours, and leaves query clauses to a [`TTrans`]; the documentation of
/// `qar-decompose` has an example. Without query clauses, a
/// [`GuardedSaturation`](crate::GuardedSaturation) is simpler.
///
/// # Panics
///
/// Its functions may panic unless each call takes the same bank and derivation, and ids of that one.
#[derive(Debug)]
pub struct Saturation {
    pub(crate) refinement: Refinement,
    pub(crate) kept: Simplifier,
    pub(crate) active: Active,
    /// Clauses that were added and are not yet simplified.
    pub(crate) waiting: VecDeque<ClauseId>,
    /// The shortest clause is picked first. That is fair, since there are finitely many clauses.
    passive: BinaryHeap<Reverse<(usize, ClauseId)>>,
    /// Active clauses whose inferences are not all made.
    given: Vec<(ClauseId, Roles)>,
    on_constants: Vec<ClauseId>,
    pub(crate) inferences: Inferences,
    pub(crate) refutation: Option<ClauseId>,
    statistics: Statistics,
}

impl Saturation {
    /// A saturation without clauses.
    pub fn new(refinement: Refinement) -> Self {
        Self {
            refinement,
            kept: Simplifier::default(),
            active: Active::default(),
            waiting: VecDeque::new(),
            passive: BinaryHeap::new(),
            given: Vec::new(),
            on_constants: Vec::new(),
            inferences: Inferences::new(),
            refutation: None,
            statistics: Statistics::default(),
        }
    }

    /// The refinement.
    pub fn refinement(&self) -> &Refinement {
        &self.refinement
    }

    /// Changes the precedence. Every clause is then given again, since other literals of it may be maximal.
    pub fn reorder(&mut self, precedence: Precedence) {
        self.refinement = self.refinement.clone().with_precedence(precedence);
        for id in self.active.clear_ordered() {
            self.given.retain(|&(given, _)| given != id);
            self.passive.push(Reverse((0, id)));
        }
    }

    /// The refinement, to declare predicates before their clauses are added.
    pub fn refinement_mut(&mut self) -> &mut Refinement {
        &mut self.refinement
    }

    /// Queues a clause for the loop, if it is ground, (loosely) guarded or a query clause.
    ///
    /// # Errors
    ///
    /// If it is none of these, or has an equation. Nothing is added.
    pub fn try_add(&mut self, context: &Context, id: ClauseId) -> Result<(), OutsideClass> {
        check_class(context.bank, context.derivation.clause(id), true)?;
        self.add(id);
        Ok(())
    }

    /// Queues a clause for the loop, without the check of [`Self::try_add`].
    ///
    /// The clause must be ground or (loosely) guarded, or else flat, with each variable in a negative
    /// literal and with positive literals that no compound term can reach. With any other clause a
    /// refutation still holds, but the loop may run for ever, or miss one.
    pub fn add(&mut self, id: ClauseId) {
        self.waiting.push_back(id);
    }

    /// Adds a flat clause that is only applied to constants.
    ///
    /// Each of its variables must be in a negative literal. Add each clause only once.
    pub fn add_on_constants(&mut self, context: &Context, id: ClauseId) {
        let clause = context.derivation.clause(id);
        if clause.is_ground(context.bank) {
            return self.add(id);
        }
        self.on_constants.push(id);
        self.active.insert_on_constants(context.bank, self.refinement.facts(), id, clause);
        self.given.push((id, Roles::default()));
    }

    /// The clauses that are neither deleted nor simplified away.
    pub fn clauses(&self) -> impl Iterator<Item = ClauseId> {
        let on_constants = self.on_constants.iter().copied().filter(|&id| !self.kept.store.contains(id));
        self.kept.store.ids().chain(self.waiting.iter().copied()).chain(on_constants)
    }

    /// How often each rule was used, in this saturation and before it in `derivation`.
    pub fn statistics(&self, derivation: &Derivation) -> Statistics {
        self.statistics.with_recorded(derivation)
    }

    /// Picks a given clause, and makes every inference between it and the active clauses.
    ///
    /// # Errors
    ///
    /// If the budget ends. A later call goes on from there.
    pub fn step(&mut self, context: &mut Context, t_trans: &mut impl TTrans) -> Result<Progress, Stop> {
        self.advance(context, Some(t_trans))
    }

    /// Steps until the clauses are refuted or saturated.
    ///
    /// # Errors
    ///
    /// If the budget ends. A later call goes on from there.
    pub fn run(&mut self, context: &mut Context, t_trans: &mut impl TTrans) -> Result<Progress, Stop> {
        self.finish(context, Some(t_trans))
    }

    pub(crate) fn finish(
        &mut self,
        context: &mut Context,
        mut t_trans: Option<&mut (dyn TTrans + '_)>,
    ) -> Result<Progress, Stop> {
        loop {
            match self.advance(context, t_trans.as_deref_mut())? {
                Progress::Going => {}
                end => return Ok(end),
            }
        }
    }

    /// One step. Without a T-Trans, a query clause is resolved like any other.
    pub(crate) fn advance(
        &mut self,
        context: &mut Context,
        t_trans: Option<&mut (dyn TTrans + '_)>,
    ) -> Result<Progress, Stop> {
        while let Some(&id) = self.waiting.front().filter(|_| self.refutation.is_none()) {
            context.budget.check()?;
            self.waiting.pop_front();
            self.consider_recorded(context, id);
        }
        if self.refutation.is_none() {
            context.budget.check()?;
            if self.given.is_empty() && !self.activate(context) {
                return Ok(Progress::Saturated);
            }
            if let Some((id, roles)) = self.given.last().cloned() {
                self.deduct(context, t_trans, id, &roles)?;
                self.given.pop();
            }
        }
        Ok(self.refutation.map_or(Progress::Going, Progress::Refuted))
    }

    /// Makes the next passive clause active, or simplifies it by a younger one. Says whether there was any.
    fn activate(&mut self, context: &mut Context) -> bool {
        let mut passive = std::iter::from_fn(|| self.passive.pop());
        let Some(Reverse((_, id))) = passive.find(|Reverse((_, id))| self.kept.store.contains(*id)) else {
            return false;
        };
        let clause = context.derivation.clause(id);
        if let Some(redundancy) = self.kept.redundancy(context, clause, Some(id)) {
            self.kept.store.remove(context.bank, context.derivation, id);
            self.keep(context, id, Some(redundancy));
        } else {
            self.statistics.given += 1;
            self.given.push((id, self.active.insert(context.bank, &self.refinement, id, clause)));
        }
        true
    }

    /// Keeps a conclusion, unless Delete applies.
    pub(crate) fn consider(&mut self, context: &mut Context, conclusion: Conclusion, premises: &[ClauseId]) {
        let needless = is_needless(context.bank, &self.refinement, &conclusion.clause);
        let redundancy = if needless { None } else { self.kept.redundancy(context, &conclusion.clause, None) };
        if needless || matches!(redundancy, Some(Redundancy::Subsumed(_))) {
            self.statistics.count(conclusion.rule);
            self.statistics.deleted += 1;
        } else {
            let id = context.derivation.push(conclusion.into_step(premises));
            self.keep(context, id, redundancy);
        }
    }

    fn consider_recorded(&mut self, context: &mut Context, id: ClauseId) {
        let clause = context.derivation.clause(id);
        if is_needless(context.bank, &self.refinement, clause) {
            self.statistics.deleted += 1;
        } else {
            let redundancy = self.kept.redundancy(context, clause, None);
            self.keep(context, id, redundancy);
        }
    }

    /// Simplifies a clause, deletes those that it subsumes, and makes it passive.
    fn keep(&mut self, context: &mut Context, id: ClauseId, redundancy: Option<Redundancy>) {
        let Some(id) = self.kept.simplify(context, &self.refinement, id, redundancy) else {
            self.statistics.deleted += 1;
            return;
        };
        let clause = context.derivation.clause(id);
        if clause.is_empty() {
            self.refutation = Some(id);
        }
        for subsumed in self.kept.store.subsumed_by(context.bank, context.derivation, clause.literals()) {
            self.kept.store.remove(context.bank, context.derivation, subsumed);
            self.active.remove(context.bank, subsumed);
            self.statistics.deleted += 1;
        }
        self.kept.store.insert(context.bank, context.derivation, id);
        self.passive.push(Reverse((clause.len(), id)));
    }
}
