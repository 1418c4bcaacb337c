//! One propositional formula that serves for every invented value.
//!
//! An instance on an edge is cut in two. Its literals on the child are a *demand*, which a selector atom switches on.
//! Its other literals are *excuses*: in a parent where all of them are false, the instance *fires*.

use hashbrown::HashMap;
use qar_budget::{Stop, Ticker};
use qar_clause::Literal;
use qar_term::{Term, TermBank};
use smallvec::SmallVec;

use crate::edge::{Instance, parent};
use crate::sat::{Entry, Lit, Origin};
use crate::theory::{Premise, Theory};

/// An instance that holds the parent.
#[derive(Debug)]
pub(crate) struct Trigger {
    pub excuses: SmallVec<[Lit; 4]>,
    pub selector: u32,
    pub scope: Scope,
    pub premise: Premise,
    pub values: SmallVec<[Term; 4]>,
}

/// The children that a demand is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Scope {
    /// Those of which this atom on parent and child can hold.
    Guard(u32),
    /// The one of this Skolem term.
    Skolem(u32),
}

#[derive(Debug)]
pub(crate) struct Skolem {
    pub term: Term,
    /// The atoms on parent and child that can hold for this child, in order.
    pub guards: Vec<u32>,
}

#[derive(Debug)]
pub(crate) struct Template {
    pub theory: Theory,
    pub triggers: Vec<Trigger>,
    pub skolems: Vec<Skolem>,
    /// The literals of each demand, by its selector.
    pub demands: Vec<SmallVec<[Lit; 4]>>,
    /// The ground atoms, which take their values from the root.
    pub ground: Vec<usize>,
    /// For each atom, the triggers that cannot fire unless it is true.
    pub waiting: Vec<SmallVec<[u32; 4]>>,
    /// The triggers that wait for no atom.
    pub eager: Vec<u32>,
    /// The triggers for the children of nominals. All their excuses are ground.
    pub nominal: Vec<u32>,
}

impl Template {
    pub fn new(
        bank: &TermBank,
        instances: Vec<Instance<'_>>,
        proofs: bool,
        ticker: &mut Ticker<'_>,
    ) -> Result<Self, Stop> {
        let mut template = Self {
            theory: Theory::new(proofs),
            triggers: Vec::new(),
            skolems: Vec::new(),
            demands: Vec::new(),
            ground: Vec::new(),
            waiting: Vec::new(),
            eager: Vec::new(),
            nominal: Vec::new(),
        };
        let (mut selectors, mut skolems) = (HashMap::new(), HashMap::new());
        for instance in instances {
            ticker.tick()?;
            let [mut demand, excuses] = [&instance.demand, &instance.excuses].map(|part| template.encode(part));
            let premise = instance.source.into();
            if instance.is_local() {
                demand.extend(excuses);
                template.theory.add_instance(&mut demand.into_vec(), premise, &instance.values);
                continue;
            }
            let scope = match instance.skolem {
                Some(term) => Some(Scope::Skolem(*skolems.entry(term).or_insert_with(|| template.add_skolem(term)))),
                None => template.on_edge(bank, &demand, false).next().map(Scope::Guard),
            };
            // Parent and child meet in a negative literal of a loosely guarded clause.
            debug_assert!(scope.is_some());
            let Some(scope) = scope else { continue };
            let selector = *selectors.entry(demand).or_insert_with_key(|demand| template.add_demand(demand));
            template.triggers.push(Trigger { excuses, selector, scope, premise, values: instance.values });
        }
        template.index(bank);
        template.find_guards(bank, ticker)?;
        Ok(template)
    }

    fn encode(&mut self, literals: &[Literal]) -> SmallVec<[Lit; 4]> {
        let encode = |literal: &Literal| Lit::new(literal.is_positive(), self.theory.intern(literal.atom(), false));
        let mut encoded: SmallVec<[Lit; 4]> = literals.iter().map(encode).collect();
        encoded.sort_unstable();
        encoded.dedup();
        encoded
    }

    fn add_skolem(&mut self, term: Term) -> u32 {
        self.skolems.push(Skolem { term, guards: Vec::new() });
        self.skolems.len() as u32 - 1
    }

    fn add_demand(&mut self, demand: &[Lit]) -> u32 {
        let selector = self.theory.add_selector();
        self.demands.resize(selector, SmallVec::new());
        self.demands.push(demand.into());
        let origin = self.theory.solver.log.record(Origin::BLAMELESS, || Entry::Demand(selector));
        self.theory.solver.add(&mut [demand, &[Lit::new(false, selector)]].concat(), origin);
        selector as u32
    }

    /// The atoms on both parent and child that have this sign in a demand.
    fn on_edge(&self, bank: &TermBank, demand: &[Lit], positive: bool) -> impl Iterator<Item = u32> {
        let holds_parent = |atom| bank.args(atom).contains(&parent());
        let atoms = demand.iter().filter(move |lit| lit.is_positive() == positive).map(|lit| lit.atom());
        atoms.filter(move |&atom| self.theory.atom(atom).is_some_and(holds_parent)).map(|atom| atom as u32)
    }

    fn index(&mut self, bank: &TermBank) {
        let is_ground = |atom| self.theory.atom(atom).is_some_and(|atom| bank.is_ground(atom));
        self.ground = (0..self.theory.len()).filter(|&atom| is_ground(atom)).collect();
        self.waiting = vec![SmallVec::new(); self.theory.len()];
        for (index, trigger) in (0..).zip(&self.triggers) {
            let conditions = trigger.excuses.iter().filter(|lit| lit.is_negative() && !is_ground(lit.atom()));
            match (trigger.scope, conditions.min_by_key(|lit| self.waiting[lit.atom()].len())) {
                (Scope::Skolem(skolem), _) if bank.is_ground(self.skolems[skolem as usize].term) => {
                    self.nominal.push(index);
                }
                (_, Some(condition)) => self.waiting[condition.atom()].push(index),
                (_, None) => self.eager.push(index),
            }
        }
    }

    /// Finds which guards can hold on the edge to each child, so that it is spared the demands of other roles.
    fn find_guards(&mut self, bank: &TermBank, ticker: &mut Ticker<'_>) -> Result<(), Stop> {
        let mut gives = HashMap::<Scope, Vec<u32>>::new();
        for trigger in &self.triggers {
            let atoms = self.on_edge(bank, &self.demands[trigger.selector as usize], true);
            atoms.for_each(|atom| gives.entry(trigger.scope).or_default().push(atom));
        }
        let mut seen_for = vec![u32::MAX; self.theory.len()];
        for (index, skolem) in (0..).zip(&mut self.skolems) {
            let mut todo = vec![Scope::Skolem(index)];
            while let Some(scope) = todo.pop() {
                for &atom in gives.get(&scope).into_iter().flatten() {
                    ticker.tick()?;
                    if std::mem::replace(&mut seen_for[atom as usize], index) != index {
                        skolem.guards.push(atom);
                        todo.push(Scope::Guard(atom));
                    }
                }
            }
            skolem.guards.sort_unstable();
        }
        Ok(())
    }
}
