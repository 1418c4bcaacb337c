//! Picks the order of a body's atoms: greedily from each of a few starts, by estimated cost.

use qar_budget::Stop;
use smallvec::SmallVec;

use super::Join;
use crate::compile::Atom;
use crate::context::Context;
use crate::rows::Tuple;
use crate::store::Relation;

// Costs, in rows scanned.
const PROBE: f64 = 8.0;
const INDEX_ROW: f64 = 8.0;
/// A plan this cheap is taken without a look at others.
const NEGLIGIBLE: f64 = 500.0;
const MOST_STARTS: usize = 6;
/// So few atoms are planned without a look at the budget.
pub(super) const FEW_ATOMS: usize = 8;

/// How to choose the first atom.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Start {
    /// By cost. What the rule has `spent` so far counts towards a missing index, so that a rule which runs again and
    /// again stops scanning once that has cost as much as the index.
    Cheapest { spent: f64 },
    /// With this atom, whatever the indexes cost.
    At(usize),
}

#[derive(Debug, Default)]
pub(super) struct Order {
    pub(super) atoms: SmallVec<[usize; 8]>,
    pub(super) cost: f64,
}

pub(super) fn order(
    join: Join<'_>,
    start: Start,
    relations: &mut [Relation],
    context: Context<'_>,
) -> Result<Order, Stop> {
    let (mut starts, spent): (SmallVec<[usize; 8]>, _) = match start {
        Start::Cheapest { spent } => ((0..join.ranges.len()).collect(), spent),
        Start::At(atom) => ([atom].into_iter().collect(), f64::INFINITY),
    };
    if let [only] = join.ranges {
        return Ok(Order { atoms: starts, cost: only.len() as f64 });
    }
    starts.sort_by_key(|&atom| join.ranges[atom].len());
    let mut best: Option<Order> = None;
    for &first in starts.iter().take(MOST_STARTS) {
        if best.as_ref().is_some_and(|best| best.cost <= NEGLIGIBLE.max(join.ranges[first].len() as f64)) {
            break;
        }
        let distinct = SmallVec::from_elem(None, join.wanted.len());
        let order = Estimator { join, relations, context, spent, rows: 1.0, distinct }.greedy(first)?;
        best = best.filter(|best| best.cost <= order.cost).or(Some(order));
    }
    Ok(best.unwrap_or_default())
}

/// The columns whose values are known.
pub(super) fn key_columns(atom: &Atom, is_bound: impl Fn(usize) -> bool) -> Tuple {
    let columns = atom.terms.iter().zip(0..);
    columns.filter(|(term, _)| term.variable().is_none_or(&is_bound)).map(|(_, column)| column).collect()
}

struct Estimator<'a> {
    join: Join<'a>,
    relations: &'a mut [Relation],
    context: Context<'a>,
    spent: f64,
    /// How many partial matches there are.
    rows: f64,
    /// How many values each bound variable has among them.
    distinct: SmallVec<[Option<f64>; 8]>,
}

#[derive(Clone, Copy)]
struct Estimate {
    /// How many matches one partial match grows into.
    growth: f64,
    cost: f64,
}

impl Estimator<'_> {
    fn greedy(mut self, first: usize) -> Result<Order, Stop> {
        let mut order = Order { atoms: SmallVec::new(), cost: self.join.ranges[first].len() as f64 };
        let mut rest: SmallVec<[usize; 8]> = (0..self.join.ranges.len()).filter(|&atom| atom != first).collect();
        let mut next = Some((first, Estimate { cost: 0.0, ..self.estimate(first) }));
        while let Some((atom, estimate)) = next {
            order.atoms.push(atom);
            order.cost += estimate.cost;
            rest.retain(|other| *other != atom);
            self.advance(atom, estimate.growth);
            next = self.best_of(&rest);
            if rest.len() > FEW_ATOMS {
                self.context.budget.check()?;
            }
        }
        Ok(order)
    }

    /// A mere test comes at once. An atom that shares no variable with the others comes last, unless it is one row.
    fn best_of(&mut self, atoms: &[usize]) -> Option<(usize, Estimate)> {
        let body = &self.join.rule.body;
        if let Some(&test) = atoms.iter().find(|&&atom| body[atom].variables().all(|it| self.distinct[it].is_some())) {
            return Some((test, self.estimate(test)));
        }
        let is_near = |atom: &usize| {
            self.join.ranges[*atom].len() <= 1 || body[*atom].variables().any(|it| self.distinct[it].is_some())
        };
        let near: SmallVec<[usize; 8]> = atoms.iter().copied().filter(is_near).collect();
        let estimates = if near.is_empty() { atoms } else { &near }.iter().map(|&atom| (atom, self.estimate(atom)));
        estimates.min_by(|(_, left), (_, right)| left.growth.total_cmp(&right.growth))
    }

    fn estimate(&mut self, position: usize) -> Estimate {
        let atom = &self.join.rule.body[position];
        let key = key_columns(atom, |variable| self.distinct[variable].is_some());
        let relation = &mut self.relations[atom.relation];
        let (len, is_test) = (relation.len().max(1) as f64, key.len() == atom.terms.len());
        let is_bit_test = is_test && relation.bits().is_some();
        let share = if is_bit_test { 1.0 } else { self.join.ranges[position].len() as f64 / len };
        let group = relation.group_size(&key, self.context);
        let asked = atom.variables().filter_map(|variable| self.distinct[variable]).product::<f64>().min(self.rows);
        let growth = (len / group / asked.max(1.0)).min(1.0) * group * share;
        let is_ready =
            key.is_empty() || (is_test && !relation.is_borrowed()) || relation.existing_index(&key).is_some();
        let building = if is_ready { 0.0 } else { (INDEX_ROW * len - self.spent).max(0.0) };
        let each = if is_bit_test { 0.5 } else { PROBE + growth };
        Estimate { growth, cost: self.rows * each + building }
    }

    fn advance(&mut self, position: usize, growth: f64) {
        let atom = &self.join.rule.body[position];
        let relation = &mut self.relations[atom.relation];
        self.rows = (self.rows * growth).clamp(1.0, 1e30);
        for (term, column) in atom.terms.iter().zip(0..) {
            if let Some(variable) = term.variable() {
                let values = relation.len() as f64 / relation.group_size(&[column], self.context);
                self.distinct[variable] = Some(self.distinct[variable].unwrap_or(self.rows).min(values).max(1.0));
            }
        }
    }
}
