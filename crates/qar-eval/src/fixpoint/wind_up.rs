//! After a stop: carries some of the rows so far on to the goals, through the strata that never had their turn.

use qar_budget::Stop;

use super::{Fixpoint, all_rows};
use crate::compile::FALSE;
use crate::context::{Context, FEW_ROWS, grace, last_effort};

/// So many rules get their turn even if the grace is over.
const FEW_RULES: usize = 4;

impl Fixpoint {
    /// Applies each waiting Horn rule once, as far as a moment allows. What it derives is certain.
    pub(crate) fn wind_up(&mut self, context: Context<'_>) {
        let (grace, mut turns, mut is_done) = (grace(), 0, vec![false; self.compiled.rules.len()]);
        while let Some(number) = self.agenda.pop().filter(|_| turns < FEW_RULES || grace.check().is_ok()) {
            let rule = &self.compiled.rules[number];
            let head = rule.head[0].relation;
            if rule.is_horn() && head != FALSE && !std::mem::replace(&mut is_done[number], true) {
                // A rule that is cut short has still added some rows.
                _ = self.derive_a_few(number, Context { budget: &last_effort(), threads: 1, ..context });
                self.wake_readers(head);
                turns += 1;
            }
        }
    }

    /// Joins the largest atom piece by piece until the head has enough rows, since memory may be what ran out.
    fn derive_a_few(&mut self, number: usize, context: Context<'_>) -> Result<(), Stop> {
        let rule = &self.compiled.rules[number];
        let (head, mut ranges) = (rule.head[0].relation, all_rows(rule, &self.relations));
        let Some(largest) = (0..ranges.len()).max_by_key(|&atom| ranges[atom].len()) else {
            return self.derive(number, &ranges, context).map(drop);
        };
        let len = ranges[largest].len();
        for start in (0..len).step_by(FEW_ROWS) {
            ranges[largest] = start..len.min(start + FEW_ROWS);
            if self.relations[head].len() >= FEW_ROWS || ranges.iter().any(|range| range.is_empty()) {
                break;
            }
            self.derive(number, &ranges, context)?;
            context.budget.check()?;
        }
        Ok(())
    }
}
