//! Disjunctions on columns. Once every need that some case could have has its values, and no case can merge two values,
//! what is left is disjunctive Datalog. The evaluation decides that in independent parts, at the speed of plain data.

use qar_budget::{Budget, Stop};

use super::{Horn, Invention, Shared};
use crate::bounds::Candidate;

/// What keeps the cases of the disjunctions from being models.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gaps {
    /// Some case has a need without values.
    pub needs: bool,
    /// Some case may have to merge two values.
    pub merges: bool,
}

impl Gaps {
    pub fn any(self) -> bool {
        self.needs || self.merges
    }
}

impl Horn<'_> {
    /// The rows that hold in every case and are not `certain` yet, or `None` if no case is left.
    pub fn split_cases(self, certain: &Horn, budget: &Budget) -> Result<Option<Vec<Candidate>>, Stop> {
        if self.violation.is_some() {
            return Ok(None);
        }
        let mut rows = Vec::from_iter(self.candidates().filter(|candidate| !certain.answers(candidate)));
        let Some(found) = self.columns.decide(budget)? else { return Ok(None) };
        let is_named = |row: &&[u32]| row.iter().all(|&value| self.values.is_named(self.facts, value));
        for (query, more) in found.iter().enumerate() {
            rows.extend(more.iter().filter(is_named).map(|row| (query, row.into())));
        }
        Ok(Some(rows))
    }

    /// Gives values to the needs of all cases. It comes before [`Self::split_cases`].
    ///
    /// A row of a graph only names a value, and claims nothing. So it is certain even if its need is not.
    pub fn serve_possible(&mut self, invention: Invention, budget: &Budget) -> Result<Gaps, Stop> {
        if !self.columns.is_watched_open() {
            return Ok(Gaps { needs: self.needs().next().is_some(), merges: false });
        }
        let mut possible = self.clone();
        let (mut waiting, mut shared) = (std::mem::take(&mut possible.deferred), Shared::new());
        possible.columns.derive_possible(budget)?;
        while possible.invent(&mut waiting, (invention, &mut shared), Some(self), budget)? {
            possible.columns.derive_possible(budget)?;
        }
        let gaps = Gaps { needs: !possible.deferred.is_empty(), merges: possible.can_merge(budget)? };

        let (mut ticker, invented) = (budget.ticker(), self.values.len()..possible.values.len());
        for witness in &self.plan.witnesses {
            for row in possible.columns.rows(witness.graph, self.columns.end(witness.graph)) {
                ticker.tick()?;
                self.columns.insert(witness.served, &row[..witness.arity], budget)?;
                self.columns.insert(witness.graph, row, budget)?;
            }
        }
        if let Some(domain) = self.plan.domain {
            invented.into_iter().try_for_each(|value| self.columns.insert(domain, &[value], budget))?;
        }
        self.values = possible.values;
        self.chase(Invention::NONE, budget).map(|()| gaps)
    }

    /// Whether an equation of a disjunction, or a key on the rows that it has not seen, has two different sides.
    fn can_merge(&mut self, budget: &Budget) -> Result<bool, Stop> {
        let mut ticker = budget.ticker();
        for (key, firsts) in self.plan.keys.iter().zip(&mut self.firsts) {
            for row in self.columns.rows(key.predicate, firsts.seen) {
                ticker.tick()?;
                let mut values = firsts.earlier(key, row).into_iter().flatten().zip(&key.values);
                if values.any(|(&earlier, &(column, _))| earlier != row[column]) {
                    return Ok(true);
                }
            }
        }
        Ok(self.plan.same.is_some_and(|same| self.columns.rows(same, 0).next().is_some()))
    }
}
