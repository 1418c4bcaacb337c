//! The chase of the Horn rules, on columns: rules first, then merges, and only then new values.

mod cases;
mod keys;
mod plan;
mod values;
mod witnesses;

use hashbrown::HashMap;
use qar_budget::{Budget, Stop};
use qar_eval::{Columns, Facts};

use self::keys::Firsts;
pub(crate) use self::plan::Plan;
use self::values::{Clash, Firing};
pub(crate) use self::values::{Identity, Values, constant};
use crate::bounds::Candidate;
use crate::{Row, Violation};

/// Which values a need gets.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Invention {
    /// New ones, as far as the limits allow, and else none for now. All that is derived is then certain.
    Exact {
        /// How many invented values there may be.
        values: usize,
        /// How often a function may occur in the term of a value.
        repeats: u32,
    },
    /// Those that its group has for all needs whose depths are equal modulo this period.
    Shared(u32),
    /// Those of the n-th nearest ancestor that the same group invented, or new ones if there is none. So the chain under
    /// each constant ends in a cycle of its own.
    Folded(u32),
}

impl Invention {
    pub const NONE: Self = Self::Exact { values: 0, repeats: 0 };
}

/// For a group and a depth modulo the period, the first of the values that are [shared](Invention::Shared).
type Shared = HashMap<(u32, u32), u32>;

/// The rows and values so far.
#[derive(Clone, Debug)]
pub(crate) struct Horn<'a> {
    plan: &'a Plan,
    facts: &'a Facts,
    pub columns: Columns<'a>,
    pub values: Values,
    firsts: Vec<Firsts>,
    /// For each group, the position of the first need that has not been looked at.
    seen: Vec<usize>,
    /// The group and the position of each need that got no values.
    deferred: Vec<(usize, usize)>,
    pub violation: Option<Violation>,
}

impl<'a> Horn<'a> {
    /// With `keeps_all`, every predicate can be read afterwards, and not only the queries.
    pub fn new(
        plan: &'a Plan,
        facts: &'a Facts,
        identity: Identity,
        keeps_all: bool,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let all = plan.predicates.iter().map(|&(_, id)| id).chain(plan.witnesses.iter().map(|witness| witness.graph));
        let kept = Vec::from_iter(all.filter(|_| keeps_all));
        let columns = Columns::new(&plan.program, facts, [&plan.watched, &kept], budget)?;
        let (values, clash) = Values::new(facts, identity);
        let violation = clash.map(|clash| violation(facts, None, clash));
        let (firsts, seen) = (vec![Firsts::default(); plan.keys.len()], vec![0; plan.witnesses.len()]);
        Ok(Self { plan, facts, columns, values, firsts, seen, deferred: Vec::new(), violation })
    }

    /// Chases until a rule is violated, or nothing is left to do but for the needs that `invention` defers.
    pub fn chase(&mut self, invention: Invention, budget: &Budget) -> Result<(), Stop> {
        let (mut waiting, mut shared) = (std::mem::take(&mut self.deferred), Shared::new());
        while self.violation.is_none() {
            self.columns.derive_watched(budget)?;
            if let Some(rule) = self.columns.violated() {
                self.violation = Some(Violation { statement: self.plan.statements[rule], values: None });
            } else if !self.merge(budget)? && !self.invent(&mut waiting, (invention, &mut shared), None, budget)? {
                return self.columns.derive_all(budget);
            }
        }
        Ok(())
    }

    /// Applies the keys to their new rows, and says whether that changed anything.
    fn merge(&mut self, budget: &Budget) -> Result<bool, Stop> {
        let (mut gone, mut ticker) = (Vec::new(), budget.ticker());
        for (key, firsts) in self.plan.keys.iter().zip(&mut self.firsts) {
            let from = std::mem::replace(&mut firsts.seen, self.columns.end(key.predicate));
            firsts.reserve(firsts.seen - from);
            for row in self.columns.rows(key.predicate, from) {
                ticker.tick()?;
                for (&earlier, &(column, statement)) in firsts.earlier(key, row).into_iter().flatten().zip(&key.values)
                {
                    match self.values.merge(self.facts, earlier, row[column]) {
                        Ok(root) => gone.extend(root),
                        Err(clash) => {
                            self.violation = Some(violation(self.facts, statement, clash));
                            return Ok(true);
                        }
                    }
                }
            }
        }
        if gone.is_empty() {
            return Ok(false);
        }
        // The later a value gave way, the nearer it is to its root, so this leaves every way short.
        gone.iter().rev().for_each(|&value| _ = self.values.find_and_shorten(value));
        self.columns.replace(&gone, |value| self.values.find(value), budget).map(|()| true)
    }

    /// Gives values to the needs that are `waiting` or new, and says whether any got some.
    ///
    /// If the rows are only possible, those that are `certain` tell whether a need is served.
    fn invent(
        &mut self,
        waiting: &mut Vec<(usize, usize)>,
        (invention, shared): (Invention, &mut Shared),
        certain: Option<&Self>,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        for (group, (witness, seen)) in self.plan.witnesses.iter().zip(&mut self.seen).enumerate() {
            let end = self.columns.end(witness.need);
            let new = std::mem::replace(seen, end)..end;
            if !new.is_empty() {
                [witness.served, witness.graph]
                    .into_iter()
                    .try_for_each(|it| self.columns.reserve(it, new.len(), budget))?;
                waiting.extend(new.map(|position| (group, position)));
            }
        }
        let (mut has_served, mut row, mut ticker) = (false, Vec::new(), budget.ticker());
        for (group, position) in waiting.drain(..) {
            ticker.tick()?;
            let Some(arguments) = self.unserved(group, position, certain.unwrap_or(self)) else { continue };
            row.clear();
            row.extend_from_slice(arguments);
            let firing = self.values.next_firing(group, &row);
            match self.first_value(firing, invention, shared) {
                Some(first) => self.serve(firing, first, &mut row, budget).map(|()| has_served = true)?,
                None => self.deferred.push((group, position)),
            }
        }
        Ok(has_served)
    }

    fn unserved(&self, group: usize, position: usize, certain: &Self) -> Option<&[u32]> {
        let witness = &self.plan.witnesses[group];
        self.columns.row(witness.need, position).filter(|row| !certain.columns.contains(witness.served, row))
    }

    /// The first of the values that a need gets. They are new if that is the firing's own.
    fn first_value(&self, firing: Firing, invention: Invention, shared: &mut Shared) -> Option<u32> {
        match invention {
            Invention::Exact { values, repeats } => {
                (self.values.invented() < values && firing.repeats <= repeats).then_some(firing.first)
            }
            Invention::Shared(period) => {
                Some(*shared.entry((firing.group, firing.depth % period)).or_insert(firing.first))
            }
            Invention::Folded(period) => {
                Some(self.values.like_ancestors(firing).nth(period as usize - 1).unwrap_or(firing).first)
            }
        }
    }

    /// Adds the row of the graph that has the arguments in `row`, and the values from `first` on.
    fn serve(&mut self, firing: Firing, first: u32, row: &mut Vec<u32>, budget: &Budget) -> Result<(), Stop> {
        let witness = self.plan.witnesses[firing.group as usize];
        if first == firing.first {
            self.values.fire(firing, row, witness.count)?;
        }
        self.columns.insert(witness.served, row, budget)?;
        row.extend((first..).take(witness.count).map(|value| self.values.find(value)));
        if let Some(domain) = self.plan.domain {
            row[witness.arity..].iter().try_for_each(|&value| self.columns.insert(domain, &[value], budget))?;
        }
        self.columns.insert(witness.graph, row, budget)
    }

    /// The group and the arguments of each need that has no values.
    pub fn needs(&self) -> impl Iterator<Item = (usize, &[u32])> {
        self.deferred.iter().filter_map(|&(group, position)| Some((group, self.unserved(group, position, self)?)))
    }

    /// Whether the query has the row, or one with equal values.
    pub fn answers(&self, (query, row): &Candidate) -> bool {
        let roots = Row::from_iter(row.iter().map(|&value| self.values.find(value)));
        self.columns.contains(self.plan.program.queries()[*query].predicate(), &roots)
    }

    /// The rows of all queries that have names only.
    pub fn candidates(&self) -> impl Iterator<Item = Candidate> {
        let is_named = |row: &&[u32]| row.iter().all(|&value| self.values.is_named(self.facts, value));
        let queries = self.plan.program.queries().iter().enumerate();
        queries.flat_map(move |(number, query)| {
            self.columns.rows(query.predicate(), 0).filter(is_named).map(move |row| (number, row.into()))
        })
    }

    pub fn into_values(self) -> Values {
        self.values
    }
}

fn violation(facts: &Facts, statement: Option<usize>, clash: Clash) -> Violation {
    Violation { statement, values: Some(clash.map(|value| constant(facts, value).owned())) }
}
