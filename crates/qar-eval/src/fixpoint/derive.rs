//! Applies one rule to given ranges of rows.

use std::ops::Range;

use qar_budget::Stop;
use smallvec::SmallVec;

use super::{Fixpoint, shortcuts};
use crate::compile::{Atom, Rule};
use crate::context::{Context, FEW_ROWS, last_effort};
use crate::join::{Join, Plan, Sink, Start};
use crate::rows::Rows;
use crate::store::RowSet;

impl Fixpoint {
    /// Adds the heads of the rule's matches to their relations, and returns the estimated cost.
    pub(super) fn derive(&mut self, number: usize, ranges: &[Range<usize>], context: Context<'_>) -> Result<f64, Stop> {
        let rule = &self.compiled.rules[number];
        if self.trace.is_none() && shortcuts::apply(rule, ranges, &mut self.relations, context)? {
            return Ok(0.0);
        }
        if !rule.is_horn() {
            rule.head.iter().try_for_each(|atom| self.relations[atom.relation].prepare_positions(context))?;
        }
        let wanted = variables_of(rule, rule.head.iter());
        let start = Start::Cheapest { spent: self.progress[number].spent };
        let plan = Plan::new(Join { rule, ranges, wanted: &wanted }, start, &mut self.relations, context)?;
        let repeats = !rule.is_horn() || rule.body.iter().flat_map(Atom::variables).any(|variable| !wanted[variable]);
        let new_sink = || Heads {
            rule,
            fixpoint: self,
            context,
            found: rule.head.iter().map(|atom| Found::new(atom, repeats, rule.values.len())).collect(),
        };
        let (sinks, joined) = plan.run(&self.relations, context, new_sink);
        let (found, mut heads) = (Vec::from_iter(sinks.into_iter().map(|sink| sink.found)), 0..rule.head.len());
        let pieces = |head: usize| found.iter().map(move |found| &found[head]);
        let outcome = joined.and_then(|()| heads.try_for_each(|head| self.insert(number, head, pieces(head), context)));
        if outcome.is_err() && self.certain.is_empty() {
            self.salvage(self.compiled.rules[number].head[0].relation, pieces(0), context);
        }
        outcome.map(|()| plan.cost())
    }

    /// Keeps a few of the certain rows of a join that was stopped, which may be all the answers so far.
    fn salvage<'a>(&mut self, relation: usize, pieces: impl Iterator<Item = &'a Found>, context: Context<'_>) {
        let (budget, set) = (&last_effort(), self.relations[relation].set_mut());
        let mut rows = pieces.flat_map(|found| found.rows().iter()).take(FEW_ROWS);
        _ = rows.try_for_each(|row| set.insert(row, Context { budget, ..context }).map(drop));
    }

    fn insert<'a>(
        &mut self,
        rule: usize,
        head: usize,
        pieces: impl Iterator<Item = &'a Found> + Clone,
        context: Context<'_>,
    ) -> Result<(), Stop> {
        let relation = self.compiled.rules[rule].head[head].relation;
        let (set, mut ticker) = (self.relations[relation].set_mut(), context.budget.ticker());
        set.reserve(pieces.clone().map(|found| found.rows().len()).sum(), context)?;
        for found in pieces {
            for (position, row) in found.rows().iter().enumerate() {
                if set.insert(row, context)?
                    && let Some(trace) = self.trace.as_mut().filter(|_| self.certain.is_empty())
                {
                    trace.record(relation, rule, found.witnesses.row(position))?;
                }
                ticker.tick()?;
            }
        }
        Ok(())
    }
}

/// For each of the rule's variables, whether one of the atoms has it.
pub(crate) fn variables_of<'a>(rule: &Rule, atoms: impl Iterator<Item = &'a Atom>) -> SmallVec<[bool; 16]> {
    let mut occurs = SmallVec::from_elem(false, rule.values.len());
    atoms.flat_map(Atom::variables).for_each(|variable| occurs[variable] = true);
    occurs
}

/// The new rows of one head atom, from one piece of a join.
struct Found {
    /// Used if the same row can be found again and again.
    distinct: Option<RowSet>,
    listed: Rows,
    witnesses: Rows,
}

impl Found {
    fn new(atom: &Atom, repeats: bool, variables: usize) -> Self {
        let arity = atom.terms.len();
        Self {
            distinct: repeats.then(|| RowSet::new(arity)),
            listed: Rows::new(arity),
            witnesses: Rows::new(variables),
        }
    }

    fn rows(&self) -> &Rows {
        self.distinct.as_ref().map_or(&self.listed, RowSet::rows)
    }

    #[inline]
    fn add(&mut self, row: &[u32], context: Context<'_>) -> Result<bool, Stop> {
        let Some(distinct) = &mut self.distinct else {
            self.listed.push(row);
            return Ok(true);
        };
        distinct.insert(row, context)
    }
}

struct Heads<'a> {
    rule: &'a Rule,
    fixpoint: &'a Fixpoint,
    context: Context<'a>,
    found: SmallVec<[Found; 1]>,
}

impl Heads<'_> {
    #[inline(always)]
    fn add(&mut self, head: usize, values: &[u32]) -> Result<(), Stop> {
        let (atom, found) = (&self.rule.head[head], &mut self.found[head]);
        let known = self.fixpoint.relations[atom.relation].set();
        let is_new = atom.with_row(values, |row| Ok(!known.contains(row) && found.add(row, self.context)?))?;
        if is_new && self.fixpoint.trace.is_some() {
            found.witnesses.push(&values[..self.rule.values.len()]);
        }
        Ok(())
    }
}

impl Sink for Heads<'_> {
    #[inline]
    fn knows(&self, values: &[u32]) -> bool {
        let [atom] = self.rule.head.as_slice() else {
            return self.rule.head.iter().any(|atom| self.fixpoint.is_certain(atom, values));
        };
        let known = self.fixpoint.relations[atom.relation].set();
        let found = self.found[0].distinct.as_ref();
        atom.with_row(values, |row| known.contains(row) || found.is_some_and(|found| found.contains(row)))
    }

    #[inline(always)]
    fn take(&mut self, values: &[u32]) -> Result<(), Stop> {
        if self.rule.is_horn() || !self.knows(values) {
            for head in 0..self.rule.head.len() {
                self.add(head, values)?;
            }
        }
        Ok(())
    }
}
