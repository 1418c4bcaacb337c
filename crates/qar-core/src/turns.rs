//! The saturation in turns with the SAT-guided search.

use std::time::Duration;

use qar_budget::Stop;
use qar_clause::Context;
use qar_search::{Verdict, search};

use crate::relevance::Relevant;
use crate::run::Run;
use crate::{Derived, Outcome};

/// The search's first turn. The saturation then gets a quarter as long, and each round is [`GROWTH`] times longer.
const FIRST_TURN: Duration = Duration::from_secs(2);
const GROWTH: u32 = 8;

impl Run {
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
}
