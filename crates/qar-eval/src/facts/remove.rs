//! Removing facts, in two steps: a search that a budget can stop, and a quick change that it cannot.

use std::collections::BTreeMap;

use hashbrown::HashSet;
use qar_budget::{Budget, Stop};

use super::{Facts, Merges, Table, Value};
use crate::context::Context;
use crate::rows::Tuple;
use crate::store::{Bits, RowSet};

/// What is to be removed from one [`Facts`], all of which is there.
#[derive(Debug, Default)]
pub(crate) struct Removal {
    /// By the table's position, the rows and all their places in the table.
    tables: BTreeMap<usize, (RowSet, Vec<usize>)>,
    /// The equations that stay, if some go.
    merges: Option<Merges>,
}

impl Removal {
    pub(crate) fn is_empty(&self) -> bool {
        self.tables.is_empty() && !self.has_equations()
    }

    pub(crate) fn has_equations(&self) -> bool {
        self.merges.is_some()
    }

    /// The rows that the table at this position loses.
    pub(crate) fn rows(&self, table: usize) -> Option<&RowSet> {
        self.tables.get(&table).map(|(rows, _)| rows)
    }
}

impl Facts {
    /// Removes every copy of the facts and equations of `gone`. After a stop, nothing has changed.
    #[doc(hidden)]
    pub fn remove(&mut self, gone: &Self, budget: &Budget) -> Result<(), Stop> {
        let removal = self.look_up(gone, budget)?;
        self.carry_out(&removal);
        Ok(())
    }

    /// Removes all facts of a predicate.
    #[doc(hidden)]
    pub fn clear_table(&mut self, predicate: &str, arity: usize) {
        if let Some(position) = self.position(predicate, arity) {
            self.tables[position] = Table::new(predicate, arity);
            self.has_lost_facts = true;
        }
    }

    /// A copy with each fact and equation once, and with no constant that none of them has.
    #[doc(hidden)]
    pub fn tidied(&self, budget: &Budget) -> Result<Self, Stop> {
        let (mut tidy, mut ticker) = (Self::new(), budget.ticker());
        let mut numbers = vec![0; self.dictionary.len()];
        for value in self.used_values(budget)?.iter() {
            numbers[value as usize] = tidy.dictionary.intern(self.constant(Value(value)))?;
            ticker.tick()?;
        }
        for table in self.tables.iter().filter(|table| !table.is_empty()) {
            let rows = (0..table.len()).map(|position| table.view().row(position));
            let distinct = RowSet::of(table.arity(), rows, Context { facts: self, budget, threads: 1 })?.into_rows();
            let cells = distinct.view().cells.iter().map(|&value| numbers[value as usize]);
            tidy.table_mut(table.name(), table.arity()).extend(distinct.len(), cells);
        }
        let mut seen = HashSet::new();
        for &(left, right) in self.merges.stated().iter().filter(|&&sides| seen.insert(unordered(sides))) {
            tidy.merges.merge(numbers[left as usize], numbers[right as usize]);
            ticker.tick()?;
        }
        Ok(tidy)
    }

    /// The values that a fact or an equation has.
    pub(crate) fn used_values(&self, budget: &Budget) -> Result<Bits, Stop> {
        let (mut used, mut ticker) = (Bits::new(self.dictionary.len()), budget.ticker());
        let sides = self.merges.stated().iter().flat_map(|(left, right)| [left, right]);
        self.tables.iter().flat_map(|table| table.view().cells).chain(sides).try_for_each(|&value| {
            used.insert(value);
            ticker.tick()
        })?;
        Ok(used)
    }

    /// Finds the facts and equations of `gone`.
    pub(crate) fn look_up(&self, gone: &Self, budget: &Budget) -> Result<Removal, Stop> {
        let (context, mut ticker) = (Context { facts: self, budget, threads: 1 }, budget.ticker());
        let ours = self.dictionary.find_all(&gone.dictionary, budget)?;
        let mut removal = Removal { merges: self.merges_without(gone, &ours, budget)?, ..Removal::default() };
        for theirs in gone.tables() {
            let Some(position) = self.position(theirs.name(), theirs.arity()) else { continue };
            let (mut asked, table) = (RowSet::new(theirs.arity()), self.tables[position].view());
            asked.reserve(theirs.len(), context)?;
            for row in theirs.rows() {
                if let Some(row) = row.map(|value| ours[value.index()]).collect::<Option<Tuple>>() {
                    asked.insert(&row, context)?;
                }
                ticker.tick()?;
            }
            let places = asked.find_among(table, budget)?;
            if !places.is_empty() {
                let found = RowSet::of(table.arity, places.iter().map(|&place| table.row(place)), context)?;
                removal.tables.insert(position, (found, places));
            }
        }
        Ok(removal)
    }

    /// The merges without the equations of `gone`, if it has any of them. `ours` translates its values.
    fn merges_without(&self, gone: &Self, ours: &[Option<u32>], budget: &Budget) -> Result<Option<Merges>, Stop> {
        let translate = |&(left, right): &(u32, u32)| ours[left as usize].zip(ours[right as usize]).map(unordered);
        let equations: HashSet<_> = gone.merges.stated().iter().filter_map(translate).collect();
        let goes = |sides: &(u32, u32)| equations.contains(&unordered(*sides));
        if equations.is_empty() || !self.merges.stated().iter().any(goes) {
            return Ok(None);
        }
        let (mut merges, mut ticker) = (Merges::default(), budget.ticker());
        for &(left, right) in self.merges.stated().iter().filter(|sides| !goes(sides)) {
            merges.merge(left, right);
            ticker.tick()?;
        }
        Ok(Some(merges))
    }

    /// Removes what [`Self::look_up`] has just found.
    pub(crate) fn carry_out(&mut self, removal: &Removal) {
        self.has_lost_facts |= !removal.is_empty();
        for (&position, (_, places)) in &removal.tables {
            self.tables[position].cut_out(places);
        }
        if let Some(merges) = &removal.merges {
            self.merges.clone_from(merges);
        }
    }
}

fn unordered((left, right): (u32, u32)) -> (u32, u32) {
    (left.min(right), left.max(right))
}
