//! Narrows the bounds with one attempt. A model rules out the rows that it lacks, and a refutation of one denied row
//! that shares no value makes that row certain.

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};
use qar_budget::{Stop, Ticker};
use qar_eval::Facts;
use qar_sat::{Core, Lit, Origin};
use qar_term::{Term, TermBank};

use super::attempt::{Attempt, Depth};
use super::look_ahead::look_ahead;
use super::sharing::Sharing;
use super::start::Start;
use crate::bounds::{Bounds, Candidate};
use crate::chase::Compiled;
use crate::columns::Horn;
use crate::{Model, Row};

/// After so many clashes of shared values, an attempt gives up all sharing.
const MOST_CLASHES: usize = 16;

/// Why an attempt ends early.
pub(super) enum Halt {
    /// There is no model.
    Refuted(Origin),
    Stopped(Stop),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

pub(super) struct Narrowing<'a, 'b> {
    pub attempt: Attempt<'a>,
    pub compiled: &'a Compiled,
    pub start: &'a Start,
    pub facts: &'a Facts,
    pub certain: &'a Horn<'a>,
    pub bank: &'a mut TermBank,
    pub bounds: &'a mut Bounds,
    pub ticker: &'a mut Ticker<'b>,
    /// The groups whose shared values took part in a clash.
    pub blamed: BTreeSet<usize>,
}

impl Narrowing<'_, '_> {
    /// Afterwards the bounds have met, or some group is blamed.
    pub fn run(&mut self) -> Result<(), Halt> {
        let has_exact_values = matches!(self.attempt.sharing, Some(Sharing::Levels(..)));
        look_ahead(&mut self.attempt, self.bank, self.ticker)?;
        let mut todo = match &self.bounds.open {
            Some(open) => open.clone(),
            None => self.first_candidates(has_exact_values)?,
        };
        if has_exact_values {
            self.probe(&mut todo)?;
        }
        if self.blamed.is_empty() {
            todo = self.sift(todo, true)?;
        }
        // The solver may have met a clash of shared values before a refutation that needs none.
        if has_exact_values {
            self.sift(todo, false)?;
        }
        Ok(())
    }

    /// The core of a refutation of the assumptions. A refutation that needs none ends the attempt.
    fn refute(&mut self, assumed: &[Lit], depth: Depth) -> Result<Option<Core>, Halt> {
        match self.attempt.refute(self.bank, assumed, depth, self.ticker)? {
            Some(core) if core.clause.is_empty() => Err(Halt::Refuted(core.origin)),
            core => Ok(core),
        }
    }

    /// The groups whose assumptions are in a core.
    fn groups_of(&self, core: &Core) -> Vec<usize> {
        core.clause.iter().map(|lit| lit.atom()).filter(|&atom| atom < self.attempt.selectors.len()).collect()
    }

    /// The rows of a first model, or none if shared values clash.
    ///
    /// With `goes_on`, it drops the assumptions that clash. Some needs then have no value, so what it finds is no model.
    /// But it has every row that this attempt can prove, and those rows are given.
    fn first_candidates(&mut self, goes_on: bool) -> Result<Vec<Candidate>, Halt> {
        let (mut shared, mut clashes) = (self.attempt.selectors.clone(), 0);
        while let Some(core) = self.refute(&shared, Depth::Model)? {
            self.blamed.extend(self.groups_of(&core));
            if !goes_on {
                return Ok(Vec::new());
            }
            clashes += 1;
            shared.retain(|selector| clashes < MOST_CLASHES && !self.blamed.contains(&selector.atom()));
        }
        let rows = self.true_rows()?;
        if self.blamed.is_empty() {
            if self.compiled.settings.wants_model() {
                let (instances, certain) = (&self.attempt.grounder.instances, (self.facts, &self.certain.values));
                self.bounds.model = Some(Model::of_solver(self.bank, self.compiled, self.start, certain, instances));
            }
            self.bounds.open = Some(rows.clone());
        }
        Ok(rows)
    }

    /// Proves the rows whose denial propagation refutes. That costs time for their neighbourhoods only.
    fn probe(&mut self, todo: &mut Vec<Candidate>) -> Result<(), Halt> {
        for candidate in std::mem::take(todo) {
            self.ticker.tick()?;
            let denial = self.denial(&candidate);
            match self.refute(&[denial], Depth::Propagation)? {
                Some(_) => _ = self.bounds.proved.insert(candidate),
                None => todo.push(candidate),
            }
        }
        Ok(())
    }

    /// Denies as many rows at once as will go together, until each is proved or false in a structure. Only if it
    /// `shares` values is that structure a model. Gives the rows whose denial clashes with the sharing.
    fn sift(&mut self, todo: Vec<Candidate>, shares: bool) -> Result<Vec<Candidate>, Halt> {
        let selectors = if shares { self.attempt.selectors.clone() } else { Vec::new() };
        let mut todo = Vec::from_iter(todo.into_iter().map(|candidate| (self.denial(&candidate), candidate)));
        let (mut stuck, mut postponed) = (Vec::new(), Vec::new());
        while !todo.is_empty() {
            let assumed = Vec::from_iter(selectors.iter().copied().chain(todo.iter().map(|(denial, _)| *denial)));
            assumed.iter().try_for_each(|_| self.ticker.tick())?;
            match self.refute(&assumed, Depth::Model)? {
                None => {
                    todo.clear();
                    postponed.retain(|(_, candidate)| self.holds(candidate));
                    self.rule_out(shares);
                }
                Some(core) => {
                    let (groups, used) = (self.groups_of(&core), HashSet::<Lit>::from_iter(core.clause));
                    let mut denied = Vec::from_iter(todo.extract_if(.., |(denial, _)| used.contains(&!*denial)));
                    match denied.pop() {
                        Some(last) if !denied.is_empty() => {
                            todo.push(last);
                            postponed.append(&mut denied);
                        }
                        Some((_, only)) if groups.is_empty() => _ = self.bounds.proved.insert(only),
                        Some((_, only)) => {
                            self.blamed.extend(groups);
                            stuck.push(only);
                        }
                        None => {
                            self.blamed.extend(groups);
                            stuck.extend(todo.drain(..).chain(postponed.drain(..)).map(|(_, candidate)| candidate));
                        }
                    }
                }
            }
            if todo.is_empty() {
                todo.append(&mut postponed);
            }
        }
        Ok(stuck)
    }

    /// Drops the open rows that the solver's assignment lacks, if that `is_model`.
    fn rule_out(&mut self, is_model: bool) {
        if let Some(mut open) = self.bounds.open.take_if(|_| is_model) {
            open.retain(|candidate| !self.bounds.proved.contains(candidate) && self.holds(candidate));
            self.bounds.open = Some(open);
        }
    }

    fn denial(&mut self, (query, row): &Candidate) -> Lit {
        self.attempt.denial(self.bank, *query, &self.start.row(row))
    }

    /// Whether the row is true in the solver's assignment.
    fn holds(&mut self, (query, row): &Candidate) -> bool {
        let (instances, mut row) = (&self.attempt.grounder.instances, self.start.row(row));
        row.iter_mut().for_each(|term| *term = instances.representative(self.bank, *term));
        instances.is_true(self.bank.app(self.compiled.queries[*query].answer, &row))
    }

    /// The rows that are true in the solver's assignment under some names, and not known to be certain.
    fn true_rows(&mut self) -> Result<Vec<Candidate>, Stop> {
        let (bank, instances) = (&*self.bank, &self.attempt.grounder.instances);
        let queries: HashMap<_, usize> = self.compiled.queries.iter().map(|query| query.answer).zip(0..).collect();
        let mut names = HashMap::<Term, Row>::new();
        for &value in self.start.named.iter().filter(|_| !queries.is_empty()) {
            self.ticker.tick()?;
            names.entry(instances.representative(bank, self.start.terms[value as usize])).or_default().push(value);
        }
        let mut found = Vec::new();
        for atom in self.start.atoms.iter().copied().chain(instances.theory.true_atoms()) {
            self.ticker.tick()?;
            let Some(&query) = bank.head(atom).and_then(|predicate| queries.get(&predicate)) else { continue };
            let mut rows = vec![Row::new()];
            for argument in bank.args(atom) {
                for row in std::mem::take(&mut rows) {
                    for &name in names.get(argument).into_iter().flatten() {
                        self.ticker.tick()?;
                        rows.push(row.iter().copied().chain([name]).collect());
                    }
                }
            }
            found.extend(
                rows.into_iter().map(|row| (query, row)).filter(|it| !self.bounds.is_certain(it, self.certain)),
            );
        }
        Ok(found)
    }
}
