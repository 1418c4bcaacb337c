//! One element at a time: what it demands of its children, and the lemma when a child cannot exist.

use hashbrown::{HashMap, HashSet};
use qar_budget::{Stop, Ticker};
use qar_ground::{Demand, Premise, Reading, Record, Recorded, instantiate};
use qar_sat::{Core, Lit, Outcome};
use qar_term::{Term, TermBank};

use crate::edge::child;
use crate::firing::{Element, Fired, TriggerIndex};
use crate::template::{Template, Trigger};

/// The sorted true atoms of an element, or why there is none.
pub(crate) type Found = Result<Vec<u32>, Core>;

/// A function-free clause on one element that follows from the input.
#[derive(Debug)]
pub(crate) struct Lemma {
    pub literals: Vec<Lit>,
    pub premise: Premise,
}

/// The template, under the root's values for the ground atoms.
#[derive(Debug)]
pub(crate) struct Elements {
    pub template: Template,
    index: TriggerIndex,
    ground: Vec<Lit>,
    lemmas: HashMap<Vec<Lit>, Premise>,
}

impl Elements {
    pub fn new(bank: &TermBank, template: Template) -> Self {
        let is_ground = |&atom: &usize| template.theory.atom(atom).is_some_and(|atom| bank.is_ground(atom));
        let ground = (0..template.theory.atom_count()).filter(is_ground).map(|atom| Lit::new(false, atom)).collect();
        Self { index: TriggerIndex::new(bank, &template), template, ground, lemmas: HashMap::new() }
    }

    /// Sets the ground atoms, and tells whether one has changed.
    pub fn set_ground(&mut self, value: impl Fn(Term) -> bool) -> bool {
        let mut changed = false;
        for lit in &mut self.ground {
            let value = self.template.theory.atom(lit.atom()).is_some_and(&value);
            changed |= std::mem::replace(&mut self.index.truth[lit.atom()], value) != value;
            *lit = Lit::new(value, lit.atom());
        }
        changed
    }

    /// The value of a literal, if it is ground.
    pub fn ground_value(&self, lit: Lit) -> Option<bool> {
        let place = self.ground.binary_search_by_key(&lit.atom(), |lit| lit.atom()).ok()?;
        Some(self.ground[place] == lit)
    }

    /// The sorted selectors of the element's demands on one child.
    pub fn demands_on(&mut self, element: Element<'_>, skolem: u32) -> Vec<u32> {
        let mut demands = Vec::new();
        self.index.fired(&self.template, element).demands_on(&self.template, skolem, &mut demands);
        demands
    }

    /// Gives what `make` makes of each child that the element needs: its Skolem term and the selectors of its demands.
    pub fn children<T>(
        &mut self,
        element: Element<'_>,
        ticker: &mut Ticker<'_>,
        mut make: impl FnMut(u32, &[u32]) -> T,
    ) -> Result<Box<[T]>, Stop> {
        let fired = self.index.fired(&self.template, element);
        let mut demands = Vec::new();
        let child = |skolem| {
            fired.demands_on(&self.template, skolem, &mut demands);
            demands.iter().try_for_each(|_| ticker.tick())?;
            Ok(make(skolem, &demands))
        };
        fired.children().map(child).collect()
    }

    /// Whether a child with these true atoms, which are sorted, meets the demands.
    pub fn meets(&self, atoms: &[u32], demands: &[u32]) -> bool {
        let holds = |lit: &Lit| atoms.binary_search(&(lit.atom() as u32)).is_ok() == lit.is_positive();
        demands.iter().rev().flat_map(|&selector| self.template.demand(selector)).all(|clause| clause.iter().any(holds))
    }

    /// A child that meets the demands.
    pub fn find_child(&mut self, demands: &[u32], ticker: &mut Ticker<'_>) -> Result<Found, Stop> {
        self.find(demands.iter().map(|&selector| Lit::new(true, selector as usize)), ticker)
    }

    /// An element of which these literals are true.
    pub fn find(&mut self, literals: impl Iterator<Item = Lit>, ticker: &mut Ticker<'_>) -> Result<Found, Stop> {
        let ground = self.ground.len();
        self.ground.extend(literals);
        let outcome = self.template.theory.solver.solve(&self.ground, ticker);
        self.ground.truncate(ground);
        let is_own = |&atom: &u32| !self.index.truth[atom as usize] && !self.template.is_selector(atom as usize);
        let found = outcome.map(|outcome| {
            if let Outcome::Unsatisfiable(core) = outcome {
                return Err(core);
            }
            let mut atoms: Vec<u32> = self.template.theory.solver.true_atoms().iter().copied().filter(is_own).collect();
            atoms.sort_unstable();
            Ok(atoms)
        });
        self.template.theory.solver.backtrack(0);
        found
    }

    /// Learns that an element must have an excuse for one of the demands in `core`. This element has none.
    pub fn learn(&mut self, record: &mut Record<'_>, element: Element<'_>, skolem: u32, core: &Core) -> Lemma {
        let fired = self.index.fired(&self.template, element);
        let (literals, triggers) = excuses(&self.template, &fired, skolem, core);
        if let Some(&premise) = self.lemmas.get(&literals) {
            return Lemma { literals, premise };
        }
        let instances = triggers.values().flat_map(|trigger| &trigger.instances);
        let blame = instances.map(|(premise, _)| premise.blame).fold(core.origin, Ord::min);
        let anchor = triggers.values().find_map(|trigger| trigger.anchor);
        let term = instantiate(record.bank, self.template.skolems[skolem as usize].term, &[anchor.unwrap_or(child())]);
        let edge = [term, record.bank.args(term)[0]];
        let demands = triggers
            .into_iter()
            .map(|(selector, it)| (selector, Demand { excuses: &it.excuses, instances: &it.instances }));
        let demands = demands.collect();
        let id = record.conclude(&self.template.theory, core, &Reading { edge, demands }, &mut Recorded::new());
        let premise = Premise { id, blame };
        // With an anchor, the lemma holds of that constant alone.
        if anchor.is_none() {
            self.lemmas.insert(literals.clone(), premise);
            self.template.add_local(literals.clone(), premise, &[child()]);
        }
        Lemma { literals, premise }
    }
}

/// The core with each selector replaced by the excuses of a trigger that fired, and those triggers by selector.
fn excuses<'t>(
    template: &'t Template,
    fired: &Fired,
    skolem: u32,
    core: &Core,
) -> (Vec<Lit>, HashMap<usize, &'t Trigger>) {
    let (selectors, mut literals): (Vec<Lit>, Vec<Lit>) =
        core.clause.iter().partition(|lit| template.is_selector(lit.atom()));
    let mut candidates: Vec<&Trigger> = fired.bearing_on(template, skolem).collect();
    candidates.sort_by_key(|trigger| trigger.selector);
    let mut present: HashSet<Lit> = literals.iter().copied().collect();
    let mut triggers = HashMap::new();
    for selector in selectors.iter().map(|lit| lit.atom()) {
        let first = candidates.partition_point(|trigger| (trigger.selector as usize) < selector);
        let same = candidates[first..].iter().copied().take_while(|trigger| trigger.selector as usize == selector);
        let novelty = |trigger: &&Trigger| trigger.excuses.iter().filter(|&lit| !present.contains(lit)).count();
        if let Some(trigger) = same.min_by_key(novelty) {
            literals.extend(trigger.excuses.iter().filter(|&&lit| present.insert(lit)));
            triggers.insert(selector, trigger);
        }
    }
    literals.sort_unstable();
    (literals, triggers)
}
