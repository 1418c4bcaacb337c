//! Running a saturation, alone or in turns with the SAT-guided search.

use std::time::Duration;

use qar_budget::Stop;
use qar_class::Admitted;
use qar_clause::{ClauseId, Context};
use qar_decompose::Decomposer;
use qar_search::{Verdict, search};
use qar_tinf::{Progress, Refinement, Saturation};

use crate::Derived;
use crate::input::Input;
use crate::relevance::Relevant;

/// The search's first turn. The saturation then gets a quarter as long, and each round is [`GROWTH`] times longer.
const FIRST_TURN: Duration = Duration::from_secs(2);
const GROWTH: u32 = 8;

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The clauses are unsatisfiable, and this is the empty clause.
    Refutation(ClauseId),
    /// The clauses are satisfiable: every inference has been made.
    Saturated,
    /// The clauses are satisfiable: the search has found a model.
    Satisfiable,
    /// Nothing is known yet.
    Stopped(Stop),
}

/// A saturation with the T-Trans that it uses.
#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) saturation: Saturation,
    /// Not the one of admission: a definer of that one may have lost the clauses that a new use would need.
    decomposer: Decomposer,
    /// How many clauses the observer has been shown.
    shown: usize,
}

impl Run {
    pub(crate) fn new(refinement: Refinement) -> Self {
        Self { saturation: Saturation::new(refinement), decomposer: Decomposer::new(), shown: 0 }
    }

    /// Tells the refinement about the special predicates.
    pub(crate) fn declare(&mut self, input: &Input, admitted: &Admitted) -> &mut Refinement {
        let refinement = self.saturation.refinement_mut();
        input.answers().for_each(|answer| refinement.declare_answer(answer));
        admitted.domain().into_iter().for_each(|domain| refinement.declare_domain(domain));
        refinement.declare_on_constants(admitted.answer_positions().clone());
        refinement
    }

    pub(crate) fn step(&mut self, context: &mut Context, observer: &mut dyn FnMut(Derived)) -> Option<Outcome> {
        let progress = self.saturation.step(context, &mut self.decomposer);
        self.show(context, observer);
        match progress {
            Ok(Progress::Going) => None,
            Ok(Progress::Refuted(empty)) => Some(Outcome::Refutation(empty)),
            Ok(Progress::Saturated) => Some(Outcome::Saturated),
            Err(stop) => Some(Outcome::Stopped(stop)),
        }
    }

    pub(crate) fn saturate(&mut self, context: &mut Context, observer: &mut dyn FnMut(Derived)) -> Outcome {
        loop {
            if let Some(outcome) = self.step(context, observer) {
                return outcome;
            }
        }
    }

    /// Both procedures end, but each is exponential on some input that is easy for the other, so they take turns.
    pub(crate) fn decide(
        &mut self,
        context: &mut Context,
        all: &Relevant,
        observer: &mut dyn FnMut(Derived),
    ) -> Outcome {
        let mut turn = FIRST_TURN;
        loop {
            let budget = context.budget.with_timeout(turn);
            let verdict = search(context.bank, context.derivation, &all.clauses, &all.on_constants, &budget);
            self.show(context, observer);
            match verdict {
                Ok(Verdict::Refutation(empty)) => return Outcome::Refutation(empty),
                Ok(Verdict::Satisfiable) => return Outcome::Satisfiable,
                Ok(Verdict::Inapplicable) => return self.saturate(context, observer),
                Err(_) => {}
            }
            let budget = &context.budget.with_timeout(turn / 4);
            match self.saturate(&mut Context { bank: context.bank, derivation: context.derivation, budget }, observer) {
                Outcome::Stopped(Stop::Timeout) if context.budget.check().is_ok() => turn = turn.saturating_mul(GROWTH),
                outcome => return outcome,
            }
        }
    }

    fn show(&mut self, context: &Context, observer: &mut dyn FnMut(Derived)) {
        for id in context.derivation.ids_from(self.shown) {
            observer(Derived::new(context.bank, context.derivation, self.saturation.refinement(), id));
        }
        self.shown = context.derivation.ids().len();
    }
}
