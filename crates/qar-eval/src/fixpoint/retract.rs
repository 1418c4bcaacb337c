//! Takes back what followed only from removed facts, by deleting and rederiving (DRed: Gupta, Mumick and Subrahmanian).
//!
//! A row is a *suspect* if it was derived from one that goes. Plain DRed deletes every suspect, which in a recursive
//! relation can be nearly all rows. Here a suspect stays if it still has a *founded* derivation: one whose rows are of
//! lower strata, or older than itself. Every row has one when it is derived, and they cannot form a cycle. Rows that
//! have only other derivations are deleted, and then derived again as the youngest.

use std::collections::BTreeMap;

use qar_budget::Stop;
use qar_program::Program;

use super::ages::Age;
use super::{Fixpoint, all_rows, variables_of};
use crate::compile::{Atom, Rule, Source};
use crate::context::Context;
use crate::facts::Removal;
use crate::join::{Join, Plan, Sink, Start};
use crate::lists::Lists;
use crate::rows::is_live;
use crate::store::{Relation, RowSet, domain};

/// So few gaps are never worth a fresh run.
const FEW_GAPS: usize = 1024;

/// Some rows of each of some relations.
type RowsByRelation = BTreeMap<usize, RowSet>;

/// The suspects, by stratum and relation.
type Suspects = BTreeMap<(u32, usize), RowSet>;

/// Which derivations count.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Derivations {
    Founded,
    All,
}

impl Fixpoint {
    /// Builds the indexes that it takes to look for the derivations of a row.
    pub(super) fn prepare_removals(&mut self, context: Context<'_>) -> Result<(), Stop> {
        self.copy_tables(context);
        self.relations.iter_mut().try_for_each(|relation| relation.prepare_quick_positions(context))?;
        let writers = self.compiled.writers(context.budget)?;
        for number in 0..self.compiled.rules.len() {
            let relation = self.compiled.rules[number].head[0].relation;
            if self.other_ways_to(relation, &writers).is_empty() {
                continue;
            }
            let head = self.relations[relation].set().rows();
            let mut sample = RowSet::of(head.arity(), head.iter().take(1), context)?;
            self.with_rows(&mut sample, |this, rows| {
                let (rule, start) = this.backward(number, rows);
                this.plan(&rule, start, &[], context).map(drop)
            })?;
        }
        Ok(())
    }

    pub(crate) fn copy_tables(&mut self, context: Context<'_>) {
        self.relations.iter_mut().for_each(|relation| relation.copy_table(context));
    }

    /// Whether removed rows take more room than the others, so that a fresh run would pay.
    pub(crate) fn is_mostly_gaps(&self) -> bool {
        let gaps: usize = self.relations.iter().map(Relation::gaps).sum();
        let positions: usize = self.relations.iter().map(Relation::len).sum();
        gaps > FEW_GAPS + positions / 2
    }

    /// Restores the fixpoint after the facts have lost some rows, and returns the rows that the goals have lost.
    pub(crate) fn retract(
        &mut self,
        program: &Program,
        removal: &Removal,
        context: Context<'_>,
    ) -> Result<RowsByRelation, Stop> {
        let writers = self.compiled.writers(context.budget)?;
        let suspects = self.lost_given_rows(program, removal, context)?;
        let mut deleted = self.delete(suspects, &writers, context)?;
        self.rederive(&mut deleted, &writers, context)?;
        deleted.retain(|&relation, _| self.compiled.is_goal[relation]);
        // Only new rows can have brought any back.
        for (&relation, rows) in deleted.iter_mut().filter(|_| self.derived > 0) {
            *rows = difference(rows, self.relations[relation].set(), context)?;
        }
        Ok(deleted)
    }

    /// The rows that the sources no longer give.
    fn lost_given_rows(
        &mut self,
        program: &Program,
        removal: &Removal,
        context: Context<'_>,
    ) -> Result<Suspects, Stop> {
        let mut lost = Suspects::new();
        for (&(relation, source), loaded) in self.compiled.sources.iter().zip(&mut self.loaded) {
            let rows = match source {
                Source::Domain => {
                    let (left, known) = (domain(program, context)?, self.relations[relation].set().rows());
                    RowSet::of(1, known.iter().filter(|row| is_live(row) && !left.contains(row[0])), context)?
                }
                Source::Table(id) => {
                    let predicate = program.predicate(id);
                    let Some(table) = context.facts.position(predicate.name(), predicate.arity()) else { continue };
                    let Some(rows) = removal.rows(table) else { continue };
                    *loaded = context.facts.tables()[table].len();
                    lost_under_every_name(rows, table, context)?
                }
            };
            lost.insert((self.strata[relation], relation), rows);
        }
        Ok(lost)
    }

    /// Deletes every row that has no founded derivation left, lower strata first. Returns those that are of further use.
    fn delete(
        &mut self,
        mut suspects: Suspects,
        writers: &Lists,
        context: Context<'_>,
    ) -> Result<RowsByRelation, Stop> {
        let mut deleted = RowsByRelation::new();
        while let Some(((_, relation), mut rows)) = suspects.pop_first() {
            let is_recursive = self.is_recursive(relation, writers);
            if is_recursive {
                let known = self.relations[relation].set();
                rows = RowSet::of(rows.rows().arity(), rows.rows().iter().filter(|row| known.contains(row)), context)?;
            }
            for &rule in self.other_ways_to(relation, writers) {
                let founded = self.derivable(rule as usize, &mut rows, Derivations::Founded, context)?;
                if founded.rows().len() > 0 {
                    rows = difference(&rows, &founded, context)?;
                }
            }
            if rows.rows().len() == 0 {
                continue;
            }
            // The rows must still be there for this, since a rule may join two of them.
            self.suspect_consequences(relation, &mut rows, &mut suspects, context)?;
            self.relations[relation].remove(&rows, context)?;
            if is_recursive || self.compiled.is_goal[relation] {
                add(&mut deleted, relation, rows, context)?;
            }
        }
        Ok(deleted)
    }

    /// Puts back the deleted rows that follow from the remaining ones, and all that follows from those.
    fn rederive(&mut self, deleted: &mut RowsByRelation, writers: &Lists, context: Context<'_>) -> Result<(), Stop> {
        for (rule, progress) in self.compiled.rules.iter().zip(&mut self.progress) {
            progress.seen = rule.body.iter().map(|atom| self.relations[atom.relation].len()).collect();
        }
        for (&relation, rows) in deleted {
            for rule in writers.get(relation).iter().map(|&rule| rule as usize) {
                // Every derivation by another rule is founded, and was looked for before.
                if !self.recursive_atoms(rule).is_empty() {
                    let found = self.derivable(rule, rows, Derivations::All, context)?;
                    let before = self.relations[relation].len();
                    self.relations[relation].set_mut().insert_all(found.rows().iter(), context)?;
                    self.note_growth(relation, before);
                }
            }
        }
        self.derive_horn(context)
    }

    /// Adds to the suspects what may have a founded derivation from one of these rows of the relation.
    fn suspect_consequences(
        &mut self,
        relation: usize,
        rows: &mut RowSet,
        suspects: &mut Suspects,
        context: Context<'_>,
    ) -> Result<(), Stop> {
        let mut readers = self.readers.get(relation).to_vec();
        readers.dedup();
        self.with_rows(rows, |this, rows| {
            for number in readers.into_iter().map(|rule| rule as usize) {
                let original = this.compiled.rules[number].clone();
                let head = original.head[0].relation;
                for (start, atom) in original.body.iter().enumerate().filter(|(_, atom)| atom.relation == relation) {
                    let mut rule = original.clone();
                    rule.body[start].relation = rows;
                    let is_recursive = this.strata[relation] == this.strata[head];
                    let older = if is_recursive { std::slice::from_ref(atom) } else { &[] };
                    let found = this.heads(&rule, start, older, context)?;
                    add(suspects, (this.strata[head], head), found, context)?;
                }
            }
            Ok(())
        })
    }

    /// Those of the rows that the rule derives.
    fn derivable(
        &mut self,
        number: usize,
        rows: &mut RowSet,
        which: Derivations,
        context: Context<'_>,
    ) -> Result<RowSet, Stop> {
        let older = if which == Derivations::Founded { self.recursive_atoms(number) } else { Vec::new() };
        self.with_rows(rows, |this, rows| {
            let (rule, start) = this.backward(number, rows);
            this.heads(&rule, start, &older, context)
        })
    }

    /// The rule with one more atom, which takes its head from the relation `rows`, and that atom's position.
    fn backward(&self, number: usize, rows: usize) -> (Rule, usize) {
        let mut rule = self.compiled.rules[number].clone();
        let start = rule.body.len();
        rule.body.push(Atom { relation: rows, terms: rule.head[0].terms.clone() });
        (rule, start)
    }

    /// Does some work while the rows are a relation, whose number it is given.
    fn with_rows<T>(&mut self, rows: &mut RowSet, work: impl FnOnce(&mut Self, usize) -> T) -> T {
        self.relations.push(Relation::of(std::mem::replace(rows, RowSet::new(0))));
        let result = work(self, self.relations.len() - 1);
        if let Some(relation) = self.relations.pop() {
            *rows = relation.into_set();
        }
        result
    }

    /// The heads of the rule's matches in which the atoms `older` are older than the head.
    fn heads(&mut self, rule: &Rule, start: usize, older: &[Atom], context: Context<'_>) -> Result<RowSet, Stop> {
        let (head, arity) = (&rule.head[0], rule.head[0].terms.len());
        let Some(plan) = self.plan(rule, start, older, context)? else { return Ok(RowSet::new(arity)) };
        for atom in older.iter().flat_map(|atom| [atom, head]) {
            self.relations[atom.relation].prepare_quick_positions(context)?;
        }
        let new_sink = || Heads { head, older, fixpoint: self, context, found: RowSet::new(arity) };
        let (sinks, joined) = plan.run(&self.relations, context, new_sink);
        joined?;
        let mut pieces = sinks.into_iter().map(|sink| sink.found);
        let mut found = pieces.next().unwrap_or_else(|| RowSet::new(arity));
        pieces.try_for_each(|piece| found.insert_all(piece.rows().iter(), context))?;
        Ok(found)
    }

    /// A plan that starts at the given atom, unless there can be no match.
    fn plan(&mut self, rule: &Rule, start: usize, older: &[Atom], context: Context<'_>) -> Result<Option<Plan>, Stop> {
        context.budget.check()?;
        let ranges = all_rows(rule, &self.relations);
        if ranges.iter().any(|range| range.is_empty()) {
            return Ok(None);
        }
        let wanted = variables_of(rule, rule.head.iter().chain(older));
        Plan::new(Join { rule, ranges: &ranges, wanted: &wanted }, Start::At(start), &mut self.relations, context)
            .map(Some)
    }

    /// The atoms of the rule's body that are in the stratum of its head.
    fn recursive_atoms(&self, number: usize) -> Vec<Atom> {
        let rule = &self.compiled.rules[number];
        let stratum = self.strata[rule.head[0].relation];
        rule.body.iter().filter(|atom| self.strata[atom.relation] == stratum).cloned().collect()
    }

    /// The rules that may still derive a suspect. A lone rule whose head has all its variables derives a row only once.
    fn other_ways_to<'a>(&self, relation: usize, writers: &'a Lists) -> &'a [u32] {
        let &[only] = writers.get(relation) else { return writers.get(relation) };
        let rule = &self.compiled.rules[only as usize];
        let in_head = variables_of(rule, rule.head.iter());
        if rule.body.iter().flat_map(Atom::variables).all(|it| in_head[it]) { &[] } else { writers.get(relation) }
    }

    fn is_recursive(&self, relation: usize, writers: &Lists) -> bool {
        writers.get(relation).iter().any(|&rule| !self.recursive_atoms(rule as usize).is_empty())
    }

    /// The age of the atom's row under these values, if the row is there.
    fn age(&self, atom: &Atom, values: &[u32]) -> Option<Age> {
        let position = atom.with_row(values, |row| self.relations[atom.relation].position(row))?;
        Some(self.ages.as_ref()?.of(atom.relation, position))
    }
}

/// The representatives of rows that a table has lost, but for those that it still has under other names.
fn lost_under_every_name(rows: &RowSet, table: usize, context: Context<'_>) -> Result<RowSet, Stop> {
    let (merges, table) = (context.facts.merges(), context.facts.tables()[table].view());
    if merges.is_empty() {
        return Ok(rows.clone());
    }
    let (mut lost, mut kept, mut ticker) =
        (RowSet::new(table.arity), RowSet::new(table.arity), context.budget.ticker());
    for row in rows.rows().iter() {
        lost.insert(&merges.representatives(row), context)?;
        ticker.tick()?;
    }
    for position in lost.find_merged_among(table, context)? {
        kept.insert(&merges.representatives(table.row(position)), context)?;
        ticker.tick()?;
    }
    difference(&lost, &kept, context)
}

fn difference(rows: &RowSet, others: &RowSet, context: Context<'_>) -> Result<RowSet, Stop> {
    RowSet::of(rows.rows().arity(), rows.rows().iter().filter(|row| !others.contains(row)), context)
}

fn add<K: Ord>(sets: &mut BTreeMap<K, RowSet>, key: K, rows: RowSet, context: Context<'_>) -> Result<(), Stop> {
    match sets.get_mut(&key) {
        Some(set) => set.insert_all(rows.rows().iter(), context)?,
        None if rows.rows().len() > 0 => drop(sets.insert(key, rows)),
        None => {}
    }
    Ok(())
}

/// Collects the heads of the matches in which some atoms are older than the head.
struct Heads<'a> {
    head: &'a Atom,
    older: &'a [Atom],
    fixpoint: &'a Fixpoint,
    context: Context<'a>,
    found: RowSet,
}

impl Heads<'_> {
    fn is_founded(&self, values: &[u32]) -> bool {
        let is_older = |atom| {
            let ages = self.fixpoint.age(atom, values).zip(self.fixpoint.age(self.head, values));
            ages.is_some_and(|(atom, head)| atom < head)
        };
        self.older.iter().all(is_older)
    }
}

impl Sink for Heads<'_> {
    fn knows(&self, values: &[u32]) -> bool {
        self.head.with_row(values, |row| self.found.contains(row))
    }

    fn take(&mut self, values: &[u32]) -> Result<(), Stop> {
        if self.older.is_empty() || !self.knows(values) && self.is_founded(values) {
            self.head.with_row(values, |row| self.found.insert(row, self.context))?;
        }
        Ok(())
    }
}
