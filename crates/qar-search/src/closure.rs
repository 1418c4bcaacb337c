//! Completes the lemmas, so that no world need be explored.
//!
//! Some clauses have only exponentially large models, though few lemmas follow from them. Eliminating the child's atoms
//! from the template leaves the exact condition for a parent to have its children. Once the lemmas imply that
//! condition they are *closed*: whatever satisfies them has children that satisfy them, and so on for ever.

use qar_budget::{Stop, Ticker};
use qar_ground::Record;
use qar_sat::Lit;

use crate::element::Elements;
use crate::firing::Element;
use crate::projection::{Halt, Projection, Work};
use crate::template::Scope;

/// What a call of the solver is charged for each atom of its model.
pub(crate) const WORK_PER_ATOM: usize = 32;

/// Learns lemmas until they are closed under the present ground atoms, and tells whether that took at most `limit`.
pub(crate) fn close(
    elements: &mut Elements,
    record: &mut Record<'_>,
    limit: usize,
    ticker: &mut Ticker<'_>,
) -> Result<bool, Stop> {
    let mut work = Work { left: limit, ticker };
    loop {
        match round(elements, record, &mut work) {
            Ok(true) => {}
            Ok(false) => return Ok(true),
            Err(Halt::TooMuchWork) => return Ok(false),
            Err(Halt::Stop(stop)) => return Err(stop),
        }
    }
}

/// Tells whether a lemma was missing.
fn round(elements: &mut Elements, record: &mut Record<'_>, work: &mut Work<'_, '_>) -> Result<bool, Halt> {
    let atoms = elements.template.theory.atom_count();
    let mut conditions = project(elements, record, work)?;
    conditions.sort_by_key(|clause| clause.len());
    let mut learned = false;
    for clause in conditions {
        // Without a label, the clause says that there is no element at all; then nothing violates it.
        let Some((label, excuses)) = clause.split_last().filter(|(label, _)| label.atom() >= 2 * atoms) else {
            continue;
        };
        let skolem = (label.atom() - 2 * atoms) as u32;
        let denial: Vec<Lit> = excuses.iter().map(|lit| Lit::new(lit.is_negative(), lit.atom() - atoms)).collect();
        // The solver derives each lemma from a parent that violates the clause, so projection needs no proof.
        while let Ok(parent) = elements.find(denial.iter().copied(), work.ticker)? {
            work.spend(WORK_PER_ATOM * (parent.len() + denial.len()))?;
            let demands = elements.demands_on(Element::Invented(&parent), skolem);
            let Err(core) = elements.find_child(&demands, work.ticker)? else {
                debug_assert!(false, "resolution is sound, so this child is impossible");
                return Err(Halt::TooMuchWork);
            };
            elements.learn(record, Element::Invented(&parent), skolem, &core);
            learned = true;
        }
        work.spend(WORK_PER_ATOM * denial.len())?;
    }
    Ok(learned)
}

/// Clauses on the parent's atoms, which follow the child's, and each with the label of a Skolem term after those.
fn project(elements: &Elements, record: &Record<'_>, work: &mut Work<'_, '_>) -> Result<Vec<Box<[Lit]>>, Halt> {
    let template = &elements.template;
    let atoms = template.theory.atom_count();
    work.spend(8 * atoms)?;
    let mut projection = Projection::new(atoms, 2 * atoms, 2 * atoms + template.skolems.len());
    let mut add = |on_child: &[Lit], on_parent: &[Lit], label: Option<Lit>| {
        let mut literals = Vec::from_iter(label);
        for (&lit, offset) in on_child.iter().map(|lit| (lit, 0)).chain(on_parent.iter().map(|lit| (lit, atoms))) {
            match elements.ground_value(lit) {
                Some(true) => return Ok(()),
                Some(false) => {}
                None => literals.push(Lit::new(lit.is_positive(), lit.atom() + offset)),
            }
        }
        projection.add(&mut literals, work)
    };
    template.local.iter().try_for_each(|clause| add(clause, &[], None))?;
    for trigger in template.triggers.iter().filter(|trigger| trigger.anchor.is_none()) {
        let label = match trigger.scope {
            Scope::Skolem(skolem) if record.bank.is_ground(template.skolems[skolem as usize].term) => continue,
            Scope::Skolem(skolem) => Some(Lit::new(false, 2 * atoms + skolem as usize)),
            Scope::Guard(_) => None,
        };
        template.demand(trigger.selector).iter().try_for_each(|clause| add(clause, &trigger.excuses, label))?;
    }
    projection.run(work)
}
