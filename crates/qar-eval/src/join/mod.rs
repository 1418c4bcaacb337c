//! Finds the matches of a rule's body: [`order`] picks the order of its atoms, [`plan`] makes steps of them, and
//! [`machine`] runs the steps.

mod machine;
mod order;
mod plan;

use std::ops::Range;

use qar_budget::Stop;

pub(crate) use order::Start;
pub(crate) use plan::Plan;

use crate::compile::Rule;
use crate::context::Context;
use crate::store::Relation;

/// The estimated cost, in rows scanned, that makes a task worth a thread's while.
const TASK_COST: f64 = 50_000.0;

/// What to join.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Join<'a> {
    pub(crate) rule: &'a Rule,
    /// For each atom of the body, the positions of the rows that must be tried. Others may be tried too.
    pub(crate) ranges: &'a [Range<usize>],
    /// For each variable, whether the sink needs all of its values. Of the others it gets one witness, or a few.
    pub(crate) wanted: &'a [bool],
}

/// Takes the matches of a join, as the values of the rule's variables.
pub(crate) trait Sink: Send {
    /// Whether a match with these values of the wanted variables would be of no use.
    fn knows(&self, values: &[u32]) -> bool;

    fn take(&mut self, values: &[u32]) -> Result<(), Stop>;
}

impl Plan {
    /// Runs the join, in pieces if there are threads for it. One after the other, the sinks see the matches in an
    /// order that does not depend on the number of pieces. After a stop they have seen a part.
    pub(crate) fn run<S: Sink>(
        &self,
        relations: &[Relation],
        context: Context<'_>,
        new_sink: impl Fn() -> S + Sync,
    ) -> (Vec<S>, Result<(), Stop>) {
        let rows = self.scanned_first().unwrap_or(0..1);
        let most = if context.threads > 1 { context.threads.saturating_mul(4).min(rows.len()) } else { 1 };
        let size = rows.len().div_ceil(((self.cost() / TASK_COST) as usize).min(most).max(1)).max(1);
        let run = |start: usize| {
            let mut sink = new_sink();
            let outcome = machine::run(self, start..rows.end.min(start + size), relations, &mut sink, context);
            (sink, outcome)
        };
        let (sinks, outcomes): (_, Vec<_>) = context.map(rows.clone().step_by(size), run).into_iter().unzip();
        (sinks, outcomes.into_iter().collect())
    }
}
