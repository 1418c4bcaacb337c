//! Tells the facts that a user gave from those that admission added to them.
//!
//! Admission adds only members of `owl:Thing` and `owl:NamedIndividual`, and equations. So it is enough to note which
//! of those the user gave.

use std::borrow::Cow;

use hashbrown::HashSet;
use qar_budget::{Budget, Stop};
use qar_eval::{Facts, Value};
use qar_owl::{NAMED, SAME_AS, THING};
use qar_program::Program;
use qar_value::is_literal;

use crate::{Fault, Later};

const IMPLIED: [&str; 2] = [THING, NAMED];

/// Those of a user's facts and equations that look like what admission adds.
#[derive(Clone, Debug, Default)]
pub struct Given(Facts);

/// How admitted facts must change when the user takes some back.
#[derive(Debug)]
pub enum Retraction {
    /// Just those go.
    Plain,
    /// These go, which include what they implied. The [`Later`] has seen only the rest.
    WithImplied(Box<(Facts, Later)>),
    /// Other constants may be equal now. These are the user's facts that are left, to be admitted anew.
    Anew(Box<Facts>),
}

impl Given {
    /// Of facts that have not been admitted yet.
    pub fn of(facts: &Facts) -> Result<Self, Stop> {
        let mut own = Facts::new();
        for class in IMPLIED {
            members(facts, class).try_for_each(|member| own.insert(class, [facts.constant(member)]))?;
        }
        facts.equations().try_for_each(|[left, right]| own.equate(left, right))?;
        Ok(Self(own))
    }

    /// Notes more. The facts have been added by now, so no budget may stop this.
    pub fn add(&mut self, more: &Self) -> Result<(), Stop> {
        self.0.extend(&more.0, &Budget::unlimited())
    }

    /// Forgets what has been removed. No budget may stop this either.
    pub fn remove(&mut self, gone: &Facts) -> Result<(), Stop> {
        self.0.remove(&Self::of(gone)?.0, &Budget::unlimited())
    }

    /// The user's facts among the `admitted` and the `pending` ones. Constants keep the values of `admitted`.
    pub fn restore(&self, admitted: &Facts, pending: &[Facts], budget: &Budget) -> Result<Facts, Stop> {
        let mut facts = admitted.clone();
        pending.iter().try_for_each(|more| facts.extend(more, budget))?;
        IMPLIED.into_iter().for_each(|class| facts.clear_table(class, 1));
        facts.unmerge();
        facts.extend(&self.0, budget).map(|()| facts)
    }

    /// Works out what it means to take `gone` back. `unused` is the rewriting's [`Later`], which has seen no data.
    pub fn retraction(
        &self,
        gone: &Facts,
        admitted: &Facts,
        unused: &Later,
        program: &Program,
        budget: &Budget,
    ) -> Result<Retraction, Fault> {
        if may_unmerge(gone, admitted) {
            return self.anew(gone, admitted, budget);
        }
        let has_classes = IMPLIED.into_iter().any(|class| gone.table(class, 1).is_some());
        if !has_classes && !unused.implies_individuals() {
            return Ok(Retraction::Plain);
        }
        let mut rest = self.restore(admitted, &[], budget)?;
        rest.remove(gone, budget)?;
        let (mut later, mut rest) = (unused.clone(), Cow::Owned(rest));
        later.admit(program, &mut rest, &[], budget)?;
        let (mut lost, mut ticker) = (gone.clone(), budget.ticker());
        for class in IMPLIED {
            lost.clear_table(class, 1);
            let [before, after] = [admitted, &rest].map(|facts| membership(facts, class, rest.values().len()));
            for value in rest.values() {
                ticker.tick()?;
                match (before[value.index()], after[value.index()]) {
                    (true, false) => lost.insert(class, [rest.constant(value)])?,
                    // Facts that came in parts can show more individuals when they are seen together.
                    (false, true) => return self.anew(gone, admitted, budget),
                    _ => {}
                }
            }
        }
        Ok(Retraction::WithImplied(Box::new((lost, later))))
    }

    fn anew(&self, gone: &Facts, admitted: &Facts, budget: &Budget) -> Result<Retraction, Fault> {
        let mut rest = self.restore(admitted, &[], budget)?;
        rest.remove(gone, budget)?;
        Ok(Retraction::Anew(Box::new(rest.tidied(budget)?)))
    }
}

/// Whether `gone` has an equation, or a literal that is merged with another spelling of its value.
fn may_unmerge(gone: &Facts, admitted: &Facts) -> bool {
    if admitted.equations().next().is_none() {
        return false;
    }
    if gone.equations().next().is_some() || gone.table(SAME_AS, 2).is_some() {
        return true;
    }
    let merged: HashSet<_> = admitted.equations().flatten().filter(is_literal).collect();
    !merged.is_empty() && gone.values().any(|value| merged.contains(&gone.constant(value)))
}

fn members<'a>(facts: &'a Facts, class: &str) -> impl Iterator<Item = Value> + use<'a> {
    facts.table(class, 1).into_iter().flat_map(|table| table.rows().flatten())
}

/// For each of so many values, whether it is a member of the class.
fn membership(facts: &Facts, class: &str, values: usize) -> Vec<bool> {
    let mut is_member = vec![false; values];
    members(facts, class).for_each(|member| is_member[member.index()] = true);
    is_member
}

/// The members that admission has added to a copy of `given`, with their classes.
pub(crate) fn implied_members(given: &Facts, admitted: &Facts) -> Vec<(&'static str, Value)> {
    let mut implied = Vec::new();
    for class in IMPLIED {
        let known = given.table(class, 1).map_or(0, |table| table.len());
        implied.extend(members(admitted, class).skip(known).map(|member| (class, member)));
    }
    implied
}
