//! The order in which relations are computed, and which of them are stored.

use super::{Plan, recursion};
use crate::datalog::Rule;

/// An engine copies a view's definition into each query that reads it. A relation is stored rather than let that grow
/// past this many scans, or [`DEEPEST_VIEW`] levels, so the work stays linear in the program.
const LARGEST_VIEW: usize = 200;
const DEEPEST_VIEW: usize = 24;

/// What to do with a relation that several rules read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sharing {
    /// Compute it for each of them, while that is cheap.
    Views,
    /// Compute it once.
    Stored,
}

/// How one relation is computed from those of earlier steps. A stored relation has no rules.
#[derive(Debug, Default)]
pub(crate) struct Step<'p> {
    pub relation: usize,
    /// The rules without a body.
    pub facts: Vec<&'p Rule<'p>>,
    /// The rules that read earlier steps only.
    pub rules: Vec<&'p Rule<'p>>,
    /// The rules that read the relation itself.
    pub recursive: Vec<&'p Rule<'p>>,
    /// Whether to store the result.
    pub materialised: bool,
}

impl Step<'_> {
    /// Whether no rule reads the relation twice.
    pub fn is_linear(&self) -> bool {
        self.recursive.iter().all(|rule| rule.body.iter().filter(|atom| atom.relation == self.relation).count() == 1)
    }
}

impl Plan<'_> {
    /// Leaves no mutual recursion.
    pub fn without_mutual_recursion(mut self) -> Self {
        recursion::merge_strata(&mut self.datalog);
        self
    }

    /// A step for each relation that is read, in an order in which they can run. There must be no mutual recursion.
    pub fn steps(&self, sharing: Sharing) -> Vec<Step<'_>> {
        let datalog = &self.datalog;
        let mut uses = datalog.uses();
        datalog.outputs().into_iter().for_each(|output| uses[output] += 1);
        let mut steps = Vec::from_iter((0..uses.len()).map(|relation| Step { relation, ..Step::default() }));
        let mut in_loop = vec![false; uses.len()];
        for rule in &datalog.rules {
            let step = &mut steps[rule.head.relation];
            if rule.body.iter().any(|atom| atom.relation == step.relation) {
                rule.body.iter().for_each(|atom| in_loop[atom.relation] = true);
                step.recursive.push(rule);
            } else if rule.body.is_empty() {
                step.facts.push(rule);
            } else {
                step.rules.push(rule);
            }
        }
        steps.retain(|step| uses[step.relation] > 0);
        let strata = datalog.strata();
        steps.sort_by_key(|step| (datalog.relations[step.relation].stores.is_none(), strata[step.relation]));

        // The scans and levels that a reader of each relation takes on.
        let mut costs = vec![(1, 0); uses.len()];
        for step in &mut steps {
            let read = || step.rules.iter().flat_map(|rule| rule.premises()).map(|atom| costs[atom.relation]);
            let scans = read().map(|(scans, _)| scans).sum::<usize>() + step.facts.len();
            let depth = 1 + read().map(|(_, depth)| depth).max().unwrap_or(0);
            let readers = uses[step.relation];
            let is_table = datalog.relations[step.relation].stores.is_some();
            step.materialised = match sharing {
                Sharing::Views => in_loop[step.relation] && !is_table,
                Sharing::Stored => in_loop[step.relation] || readers > 1,
            } || scans.saturating_mul(readers) > LARGEST_VIEW
                || depth > DEEPEST_VIEW;
            if !step.materialised {
                costs[step.relation] = (scans.max(1), depth);
            }
        }
        steps
    }
}
