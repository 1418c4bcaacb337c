//! Running a saturation.

use std::fmt;

use qar_budget::Stop;
use qar_class::Admitted;
use qar_clause::{ClauseId, Context, Rule};
use qar_decompose::Decomposer;
use qar_tinf::{Progress, Refinement, Saturation};

use crate::Derived;
use crate::input::Input;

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

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Refutation(empty) => write!(f, "unsatisfiable: {empty} is the empty clause"),
            Self::Saturated => f.write_str("satisfiable: the clauses are saturated"),
            Self::Satisfiable => f.write_str("satisfiable: a model was found"),
            Self::Stopped(stop) => write!(f, "unknown: {stop}"),
        }
    }
}

/// A saturation with the T-Trans that it uses.
#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) saturation: Saturation,
    /// Admission's decomposer is not reused. The clauses that define one of its definers may have
    /// been dropped as irrelevant, and a new use of that definer would need them.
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

    #[cfg(not(feature = "search"))]
    pub(crate) fn decide(
        &mut self,
        context: &mut Context,
        _: &crate::relevance::Relevant,
        observer: &mut dyn FnMut(Derived),
    ) -> Outcome {
        self.saturate(context, observer)
    }

    pub(crate) fn show(&mut self, context: &Context, observer: &mut dyn FnMut(Derived)) {
        for id in context.derivation.ids_from(self.shown) {
            let step = &context.derivation[id];
            debug_assert!(
                !matches!(step.rule(), Rule::Res | Rule::Fact | Rule::TRes)
                    || step.clause().is_loosely_guarded(context.bank),
                "a conclusion left the class: {}",
                step.clause().display(context.bank)
            );
            observer(Derived::new(context.bank, context.derivation, self.saturation.refinement(), id));
        }
        self.shown = context.derivation.ids().len();
    }
}
