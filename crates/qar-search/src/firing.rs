//! Finds the triggers that fire in an element, in time that depends on its true atoms.

use hashbrown::HashMap;
use qar_term::{Term, TermBank};
use smallvec::SmallVec;

use crate::template::{Scope, Template, Trigger};

/// An element, by the template's atoms that are true of it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Element<'a> {
    Invented(&'a [u32]),
    /// A constant that is no nominal.
    Trunk(Term, &'a [u32]),
    /// All nominals at once: their atoms are ground.
    Nominals,
}

#[derive(Debug, Default)]
pub(crate) struct TriggerIndex {
    /// Holds the true ground atoms, and for a moment those of one element.
    pub truth: Vec<bool>,
    /// For each atom, the triggers that cannot fire unless it is true.
    waiting: Vec<SmallVec<[u32; 4]>>,
    /// The triggers that wait for no atom.
    eager: Vec<u32>,
    anchored: HashMap<Term, Vec<u32>>,
    /// The triggers for the children of nominals.
    nominal: Vec<u32>,
}

/// The numbers of the triggers that fire in one element, sorted by scope.
#[derive(Debug)]
pub(crate) struct Fired(Vec<(Scope, u32)>);

impl TriggerIndex {
    pub fn new(bank: &TermBank, template: &Template) -> Self {
        let atoms = template.theory.atom_count();
        let mut index = Self { truth: vec![false; atoms], waiting: vec![SmallVec::new(); atoms], ..Self::default() };
        let is_ground = |atom| template.theory.atom(atom).is_some_and(|atom| bank.is_ground(atom));
        for (number, trigger) in (0..).zip(&template.triggers) {
            let conditions = trigger.excuses.iter().filter(|lit| lit.is_negative() && !is_ground(lit.atom()));
            match (trigger.scope, trigger.anchor, conditions.min_by_key(|lit| index.waiting[lit.atom()].len())) {
                (Scope::Skolem(skolem), ..) if bank.is_ground(template.skolems[skolem as usize].term) => {
                    index.nominal.push(number);
                }
                (_, Some(anchor), _) => index.anchored.entry(anchor).or_default().push(number),
                (_, None, Some(condition)) => index.waiting[condition.atom()].push(number),
                (_, None, None) => index.eager.push(number),
            }
        }
        index
    }

    pub fn fired(&mut self, template: &Template, element: Element<'_>) -> Fired {
        let (atoms, always, anchored) = match element {
            Element::Invented(atoms) => (atoms, &self.eager, None),
            Element::Trunk(constant, atoms) => (atoms, &self.eager, self.anchored.get(&constant)),
            Element::Nominals => (&[][..], &self.nominal, None),
        };
        atoms.iter().for_each(|&atom| self.truth[atom as usize] = true);
        let waiting = atoms.iter().flat_map(|&atom| &self.waiting[atom as usize]);
        let fire = |&number: &u32| {
            let trigger = &template.triggers[number as usize];
            let fires = trigger.excuses.iter().all(|lit| self.truth[lit.atom()] != lit.is_positive());
            fires.then_some((trigger.scope, number))
        };
        let mut fired: Vec<_> = waiting.chain(always).chain(anchored.into_iter().flatten()).filter_map(fire).collect();
        atoms.iter().for_each(|&atom| self.truth[atom as usize] = false);
        fired.sort_unstable();
        Fired(fired)
    }
}

impl Fired {
    /// The Skolem terms of the children that the element needs.
    pub fn children(&self) -> impl Iterator<Item = u32> {
        self.0.chunk_by(|left, right| left.0 == right.0).filter_map(|group| match group[0].0 {
            Scope::Skolem(skolem) => Some(skolem),
            Scope::Guard(_) => None,
        })
    }

    /// Puts the sorted selectors of the demands on one child into `demands`.
    pub fn demands_on(&self, template: &Template, skolem: u32, demands: &mut Vec<u32>) {
        demands.clear();
        demands.extend(self.bearing_on(template, skolem).map(|trigger| trigger.selector));
        // This sort merges runs, and each scope's selectors are nearly one.
        demands.sort();
        demands.dedup();
    }

    /// The triggers that bear on one child.
    pub fn bearing_on<'t>(&self, template: &'t Template, skolem: u32) -> impl Iterator<Item = &'t Trigger> {
        let guards = template.skolems[skolem as usize].guards.iter().map(|&atom| Scope::Guard(atom));
        let within = |scope| {
            let first = self.0.partition_point(|&(other, _)| other < scope);
            self.0[first..].iter().take_while(move |&&(other, _)| other == scope)
        };
        let fired = [Scope::Skolem(skolem)].into_iter().chain(guards).flat_map(within);
        fired.map(|&(_, number)| &template.triggers[number as usize])
    }
}
