//! One propositional formula that serves for every invented value.
//!
//! An instance on an edge is cut in two: its literals on the child, and its *excuses*. Instances with the same excuses
//! form a *trigger*, which *fires* in a parent where all excuses are false. It then makes a *demand*: the child must
//! satisfy the other halves. A selector atom switches each demand on.

use hashbrown::HashMap;
use qar_budget::{Stop, Ticker};
use qar_clause::Literal;
use qar_ground::{Premise, Source, Theory};
use qar_sat::{Lit, Origin};
use qar_term::{Term, TermBank};
use smallvec::SmallVec;

use crate::edge::{Instance, parent};
use crate::tuning::TUNING;

pub(crate) type Literals = SmallVec<[Lit; 4]>;

/// A conjunction of clauses on a child.
pub(crate) type Demand = SmallVec<[Literals; 2]>;

#[derive(Debug)]
pub(crate) struct Trigger {
    pub excuses: Literals,
    pub scope: Scope,
    /// The constant that the parent must be.
    pub anchor: Option<Term>,
    pub selector: u32,
    /// The instance behind each clause of the demand.
    pub instances: SmallVec<[(Premise, SmallVec<[Term; 4]>); 2]>,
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
    /// The atoms on parent and child that can hold for this child.
    pub guards: Vec<u32>,
}

#[derive(Debug)]
pub(crate) struct Template {
    pub theory: Theory,
    /// The clauses on the child alone, lemmas included.
    pub local: Vec<Literals>,
    pub triggers: Vec<Trigger>,
    pub skolems: Vec<Skolem>,
    /// The selectors are the last atoms, from this one on, in the order of the demands.
    first_selector: usize,
    demands: Vec<Demand>,
}

impl Template {
    pub fn new(
        bank: &TermBank,
        instances: Vec<Instance<'_>>,
        proofs: bool,
        ticker: &mut Ticker<'_>,
    ) -> Result<Self, Stop> {
        let (local, triggers, skolems, demands) = Default::default();
        let mut template =
            Self { theory: Theory::new(proofs, TUNING.solver), local, triggers, skolems, first_selector: 0, demands };
        let demands = template.group(bank, instances, ticker)?;
        template.first_selector = template.theory.atom_count();
        let mut selectors = HashMap::new();
        for (trigger, demand) in demands.into_iter().enumerate() {
            ticker.tick()?;
            let selector = *selectors.entry(demand).or_insert_with_key(|demand| template.add_demand(demand));
            template.triggers[trigger].selector = selector;
        }
        template.find_guards(bank, ticker)?;
        Ok(template)
    }

    pub fn demand(&self, selector: u32) -> &Demand {
        &self.demands[selector as usize - self.first_selector]
    }

    pub fn is_selector(&self, atom: usize) -> bool {
        atom >= self.first_selector
    }

    pub fn add_local(&mut self, mut clause: Vec<Lit>, premise: Premise, values: &[Term]) {
        self.local.push(clause[..].into());
        self.theory.add_instance(&mut clause, premise, values);
    }

    /// Gives the local instances to the solver, and makes triggers of the others. Returns the demand of each.
    fn group(
        &mut self,
        bank: &TermBank,
        instances: Vec<Instance<'_>>,
        ticker: &mut Ticker<'_>,
    ) -> Result<Vec<Demand>, Stop> {
        let (mut triggers, mut skolems, mut demands) = (HashMap::new(), HashMap::new(), Vec::new());
        for instance in instances {
            ticker.tick()?;
            let [clause, excuses] = [&instance.demand, &instance.excuses].map(|part| self.encode(part));
            let premise = instance.source.premise();
            if instance.is_local() {
                self.add_local([clause, excuses].concat(), premise, &instance.values);
                continue;
            }
            let scope = match instance.skolem {
                Some(term) => Some(Scope::Skolem(*skolems.entry(term).or_insert_with(|| self.add_skolem(term)))),
                None => self.on_edge(bank, &clause, false).next().map(Scope::Guard),
            };
            debug_assert!(scope.is_some(), "parent and child meet in a negative literal of a loosely guarded clause");
            let Some(scope) = scope else { continue };
            let key = (excuses, scope, instance.anchor);
            let trigger = *triggers.entry(key).or_insert_with_key(|&(ref excuses, scope, anchor)| {
                let (excuses, instances) = (excuses.clone(), SmallVec::new());
                self.triggers.push(Trigger { excuses, scope, anchor, selector: 0, instances });
                demands.push(Demand::new());
                demands.len() - 1
            });
            self.triggers[trigger].instances.push((premise, instance.values));
            demands[trigger].push(clause);
        }
        Ok(demands)
    }

    fn encode(&mut self, literals: &[Literal]) -> Literals {
        let encode = |literal: &Literal| Lit::new(literal.is_positive(), self.theory.intern(literal.atom(), false));
        let mut encoded: Literals = literals.iter().map(encode).collect();
        encoded.sort_unstable();
        encoded.dedup();
        encoded
    }

    fn add_skolem(&mut self, term: Term) -> u32 {
        self.skolems.push(Skolem { term, guards: Vec::new() });
        self.skolems.len() as u32 - 1
    }

    fn add_demand(&mut self, demand: &Demand) -> u32 {
        let selector = self.theory.add_selector();
        for (position, clause) in demand.iter().enumerate() {
            let origin = self.theory.record(Origin::BLAMELESS, || Source::Demand(selector, position));
            self.theory.solver.add(&mut [&clause[..], &[Lit::new(false, selector)]].concat(), origin);
        }
        self.demands.push(demand.clone());
        selector as u32
    }

    /// The atoms on both parent and child that have this sign in a clause.
    fn on_edge(&self, bank: &TermBank, clause: &[Lit], positive: bool) -> impl Iterator<Item = u32> {
        let holds_parent = |atom| bank.args(atom).contains(&parent());
        let atoms = clause.iter().filter(move |lit| lit.is_positive() == positive).map(|lit| lit.atom());
        atoms.filter(move |&atom| self.theory.atom(atom).is_some_and(holds_parent)).map(|atom| atom as u32)
    }

    /// Finds which guards can hold on the edge to each child, so that it is spared the demands of other roles.
    fn find_guards(&mut self, bank: &TermBank, ticker: &mut Ticker<'_>) -> Result<(), Stop> {
        let mut gives = HashMap::<Scope, Vec<u32>>::new();
        for trigger in &self.triggers {
            let atoms = self.demand(trigger.selector).iter().flat_map(|clause| self.on_edge(bank, clause, true));
            atoms.for_each(|atom| gives.entry(trigger.scope).or_default().push(atom));
        }
        let mut seen_for = vec![u32::MAX; self.theory.atom_count()];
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
        }
        Ok(())
    }
}
