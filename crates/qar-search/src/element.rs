//! One element at a time: what it demands of its children, and the lemma when a child cannot exist.

use hashbrown::{HashMap, HashSet};
use qar_budget::{Stop, Ticker};

use crate::edge::child;
use crate::justify::{Reading, Record, Recorded};
use crate::sat::{Core, Lit, Outcome};
use crate::template::{Scope, Template, Trigger};
use crate::theory::Premise;

/// An element, by the template's atoms that are true of it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Element<'a> {
    Plain(&'a [u32]),
    /// All nominals at once: their atoms are ground.
    Nominals,
}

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
    /// Holds the true ground atoms, and for a moment those of one element.
    truth: Vec<bool>,
    ground: Vec<Lit>,
    lemmas: HashMap<Vec<Lit>, Premise>,
}

impl Elements {
    pub fn new(template: Template) -> Self {
        let ground = template.ground.iter().map(|&atom| Lit::new(false, atom)).collect();
        Self { truth: vec![false; template.theory.len()], template, ground, lemmas: HashMap::new() }
    }

    /// Sets the ground atoms, and tells whether one has changed.
    pub fn set_ground(&mut self, value: impl Fn(qar_term::Term) -> bool) -> bool {
        let mut changed = false;
        for lit in &mut self.ground {
            let value = self.template.theory.atom(lit.atom()).is_some_and(&value);
            changed |= std::mem::replace(&mut self.truth[lit.atom()], value) != value;
            *lit = Lit::new(value, lit.atom());
        }
        changed
    }

    /// The triggers that fire, by scope.
    fn fired(&mut self, element: Element<'_>) -> Vec<(Scope, u32)> {
        let Template { triggers, waiting, eager, nominal, .. } = &self.template;
        let (atoms, always) = match element {
            Element::Plain(atoms) => (atoms, eager),
            Element::Nominals => (&[][..], nominal),
        };
        atoms.iter().for_each(|&atom| self.truth[atom as usize] = true);
        let fires = |trigger: &Trigger| trigger.excuses.iter().all(|lit| self.truth[lit.atom()] != lit.is_positive());
        let candidates = atoms.iter().flat_map(|&atom| &waiting[atom as usize]).chain(always);
        let fired = candidates.filter(|&&index| fires(&triggers[index as usize]));
        let mut fired: Vec<_> = fired.map(|&index| (triggers[index as usize].scope, index)).collect();
        atoms.iter().for_each(|&atom| self.truth[atom as usize] = false);
        fired.sort_unstable();
        fired
    }

    /// Those of the fired triggers that bear on one child.
    fn bearing_on(&self, skolem: u32, fired: &[(Scope, u32)]) -> impl Iterator<Item = &Trigger> {
        let guards = self.template.skolems[skolem as usize].guards.iter().map(|&atom| Scope::Guard(atom));
        let within = |scope| {
            fired[fired.partition_point(|&(other, _)| other < scope)..].iter().take_while(move |f| f.0 == scope)
        };
        [Scope::Skolem(skolem)]
            .into_iter()
            .chain(guards)
            .flat_map(within)
            .map(|f| &self.template.triggers[f.1 as usize])
    }

    /// Calls `visit` with the Skolem term of each child that the element needs, and the sorted selectors of its demands.
    pub fn for_each_child(&mut self, element: Element<'_>, mut visit: impl FnMut(u32, &[u32])) {
        let fired = self.fired(element);
        let mut demands = Vec::new();
        for group in fired.chunk_by(|left, right| left.0 == right.0) {
            if let Scope::Skolem(skolem) = group[0].0 {
                demands.clear();
                demands.extend(self.bearing_on(skolem, &fired).map(|trigger| trigger.selector));
                demands.sort_unstable();
                demands.dedup();
                visit(skolem, &demands);
            }
        }
    }

    /// Whether a child with these true atoms, which are sorted, meets the demands.
    pub fn meets(&self, atoms: &[u32], demands: &[u32]) -> bool {
        let holds = |lit: &Lit| atoms.binary_search(&(lit.atom() as u32)).is_ok() == lit.is_positive();
        demands.iter().all(|&selector| self.template.demands[selector as usize].iter().any(holds))
    }

    /// The sorted true atoms of a child that meets the demands, or why there is none.
    pub fn find(&mut self, demands: &[u32], ticker: &mut Ticker<'_>) -> Result<Result<Vec<u32>, Core>, Stop> {
        let ground = self.ground.len();
        self.ground.extend(demands.iter().map(|&selector| Lit::new(true, selector as usize)));
        let solver = &mut self.template.theory.solver;
        let outcome = solver.solve(&self.ground, ticker);
        self.ground.truncate(ground);
        let found = if let Outcome::Unsatisfiable(core) = outcome? {
            Err(core)
        } else {
            let theory = &self.template.theory;
            let is_own = |&atom: &u32| !self.truth[atom as usize] && theory.atom(atom as usize).is_some();
            let mut atoms: Vec<u32> = theory.solver.true_atoms().iter().copied().filter(is_own).collect();
            atoms.sort_unstable();
            Ok(atoms)
        };
        self.template.theory.solver.backtrack(0);
        Ok(found)
    }

    /// Learns that an element must have an excuse for one of the demands in `core`. This element has none.
    pub fn learn(&mut self, record: &mut Record<'_>, element: Element<'_>, skolem: u32, core: &Core) -> Lemma {
        let fired = self.fired(element);
        let (selectors, mut literals): (Vec<Lit>, Vec<Lit>) =
            core.clause.iter().partition(|lit| self.template.theory.atom(lit.atom()).is_none());
        let mut candidates: Vec<&Trigger> = self.bearing_on(skolem, &fired).collect();
        candidates.sort_by_key(|trigger| trigger.selector);
        let mut present: HashSet<Lit> = literals.iter().copied().collect();
        let mut triggers = HashMap::new();
        for selector in selectors.iter().map(|lit| lit.atom()) {
            let first = candidates.partition_point(|trigger| (trigger.selector as usize) < selector);
            let same = candidates[first..].iter().take_while(|trigger| trigger.selector as usize == selector);
            let novelty = |trigger: &&&Trigger| trigger.excuses.iter().filter(|&lit| !present.contains(lit)).count();
            if let Some(&trigger) = same.min_by_key(novelty) {
                literals.extend(trigger.excuses.iter().filter(|&&lit| present.insert(lit)));
                triggers.insert(selector, trigger);
            }
        }
        literals.sort_unstable();
        if let Some(&premise) = self.lemmas.get(&literals) {
            return Lemma { literals, premise };
        }
        let blame = triggers.values().map(|trigger| trigger.premise.blame).fold(core.origin, Ord::min);
        let term = self.template.skolems[skolem as usize].term;
        let reading = Reading { edge: [term, record.bank.args(term)[0]], triggers };
        let premise =
            Premise { id: record.conclude(&self.template.theory, core, &reading, &mut Recorded::new()), blame };
        drop(reading);
        self.lemmas.insert(literals.clone(), premise);
        self.template.theory.add_instance(&mut literals.clone(), premise, &[child()]);
        Lemma { literals, premise }
    }
}
