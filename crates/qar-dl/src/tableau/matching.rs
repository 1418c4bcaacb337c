//! Applies rules to the graph, each time that one of their atoms gets a new match.

use std::sync::Arc;

use qar_term::Constant;
use qar_value::Builtin;

use super::search::Choice;
use super::{Doubt, Edge, Halt, Id, Reasons, Sort, Tableau, Why};
use crate::theory::{Condition, Effect, Lit, Plan, Slot};

/// What a computed value counts for. Rules can compute without end, and the bound on work must come before memory ends.
const STEPS_PER_RESULT: usize = 2000;

/// A match of a body, but for its inequalities.
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    plan: Arc<Plan>,
    slots: Vec<Option<Id>>,
    reasons: Reasons,
}

impl Tableau<'_> {
    pub(super) fn match_lit(&mut self, id: Id, lit: Lit, why: Why) -> Result<(), Halt> {
        let rules = &self.theory.rules.by_atom;
        if rules.is_empty() || self.graph[id].sort == Sort::Tree {
            return Ok(());
        }
        rules.get(&lit).cloned().into_iter().flatten().try_for_each(|plan| self.start(plan, Some([id; 2]), why))
    }

    pub(super) fn match_edge(&mut self, from: Id, edge: Edge) -> Result<(), Halt> {
        let rules = &self.theory.rules.by_role;
        if rules.is_empty() || [from, edge.to].iter().any(|&end| self.graph[end].sort == Sort::Tree) {
            return Ok(());
        }
        let plans = self.theory.roles.above(edge.role).iter().filter_map(|role| rules.get(role)).flatten();
        Vec::from_iter(plans.cloned())
            .into_iter()
            .try_for_each(|plan| self.start(plan, Some([from, edge.to]), edge.why))
    }

    pub fn match_unconditional(&mut self) -> Result<(), Halt> {
        if let Some(text) = self.theory.rules.left_out.clone() {
            self.doubt_rule(&text);
        }
        self.theory.rules.unconditional.clone().into_iter().try_for_each(|plan| self.start(plan, None, Why::CERTAIN))
    }

    fn doubt_rule(&mut self, text: &str) {
        let known = self.doubted_rules.iter().position(|known| known == text);
        self.doubt(Doubt::Rule(known.unwrap_or(self.doubted_rules.len())));
        self.doubted_rules.extend(known.is_none().then(|| text.to_owned()));
    }

    fn start(&mut self, plan: Arc<Plan>, ends: Option<[Id; 2]>, why: Why) -> Result<(), Halt> {
        let (slots, reasons) = (vec![None; plan.slots], Reasons::from_slice(&[why, Why::CERTAIN]));
        let (mut instance, mut found) = (Instance { plan, slots, reasons }, Vec::new());
        for (slot, id) in instance.plan.start.into_iter().zip(ends.into_iter().flatten()) {
            if !self.graph.is_alive(id) || *instance.slots[slot].get_or_insert(id) != id {
                return Ok(());
            }
        }
        self.extend(&mut instance, 0, &mut found)?;
        for instance in found {
            if self.apply_instance(&instance)?.is_some() {
                self.graph.instances.push(instance);
            }
        }
        Ok(())
    }

    /// Matches the body from this atom on.
    fn extend(&mut self, instance: &mut Instance, at: usize, found: &mut Vec<Instance>) -> Result<(), Halt> {
        let plan = Arc::clone(&instance.plan);
        let Some(condition) = plan.body.get(at) else {
            found.push(instance.clone());
            return Ok(());
        };
        let (slot, mut matches) = self.matches(condition, instance)?;
        let before = (instance.slots[slot], instance.reasons.len());
        matches.retain(|(id, _)| before.0.is_none_or(|bound| bound == *id));
        matches.sort_unstable_by_key(|it| it.0);
        matches.dedup_by_key(|it| it.0);
        for (id, why) in matches {
            instance.slots[slot] = Some(id);
            instance.reasons.push(why);
            self.extend(instance, at + 1, found)?;
            instance.reasons.truncate(before.1);
        }
        instance.slots[slot] = before.0;
        Ok(())
    }

    /// A slot of the atom, which is the free one if there is any, and the nodes that it can be.
    fn matches(&mut self, condition: &Condition, instance: &Instance) -> Result<(Slot, Vec<(Id, Why)>), Halt> {
        let bound = |slot: Slot| instance.slots[slot];
        let has = |this: &Self, id: Id, lit| Some((id, this.graph[id].has(lit)?)).filter(|_| this.graph.is_alive(id));
        self.spend(1)?;
        Ok(match *condition {
            Condition::Has(lit, slot) if let Some(id) = bound(slot) => (slot, Vec::from_iter(has(self, id, lit))),
            Condition::Has(lit, slot) => {
                self.spend(self.graph.nodes.len())?;
                let stated = self.graph.ids().filter(|&id| !self.graph[id].is_invented());
                (slot, stated.filter_map(|id| has(self, id, lit)).collect())
            }
            Condition::Edge(role, [from, to]) => {
                let degree = |slot| bound(slot).map_or(usize::MAX, |id| self.graph[id].edges.len());
                let (role, from, to) = if degree(from) <= degree(to) {
                    (role, from, to)
                } else {
                    (self.theory.roles.inverse(role), to, from)
                };
                self.spend(degree(from).min(self.graph.nodes.len()))?;
                let edges = bound(from).into_iter().flat_map(|id| self.graph.edges(id));
                let edges = edges.filter(|edge| self.theory.roles.is_below(edge.role, role));
                (
                    to,
                    edges
                        .filter(|edge| self.graph[edge.to].sort != Sort::Tree)
                        .map(|edge| (edge.to, edge.why))
                        .collect(),
                )
            }
            Condition::Same([left, right]) => {
                let (slot, other) = if bound(left).is_some() { (right, left) } else { (left, right) };
                (slot, Vec::from_iter(bound(other).map(|id| (id, Why::CERTAIN))))
            }
            Condition::Constant(name, slot) => {
                let (named, mut merges) = (self.node(name)?, Reasons::new());
                let id = self.graph.find(named, &mut merges);
                (slot, vec![(id, self.graph.record(None, &merges))])
            }
            Condition::Within(range, slot) => {
                let id = bound(slot)
                    .filter(|&id| self.is_told(id, &instance.plan) && self.is_in_range(id, range) == Some(true));
                (slot, Vec::from_iter(id.map(|id| (id, Why::CERTAIN))))
            }
            Condition::Builtin(builtin, ref slots) => {
                (slots[0], Vec::from_iter(self.evaluate(builtin, slots, instance)?.map(|id| (id, Why::CERTAIN))))
            }
        })
    }

    /// Whether the node is a literal. An invented value might be any, so it casts doubt on the model.
    fn is_told(&mut self, id: Id, plan: &Plan) -> bool {
        if self.graph[id].sort == Sort::Value {
            self.doubt_rule(&plan.text);
        }
        self.graph[id].sort == Sort::Literal
    }

    /// The first argument, if the built-in is known to hold or can compute it.
    fn evaluate(&mut self, builtin: Builtin, slots: &[Slot], instance: &Instance) -> Result<Option<Id>, Halt> {
        let nodes = Vec::from_iter(slots.iter().filter_map(|&slot| instance.slots[slot]));
        if !nodes.iter().all(|&id| self.is_told(id, &instance.plan)) {
            return Ok(None);
        }
        let names = nodes.iter().filter_map(|&id| self.graph[id].name);
        let values: Vec<Constant<&str>> = names.map(|name| self.names.constant(name)).collect();
        let result = match instance.slots[slots[0]] {
            Some(first) => builtin.holds(&values).map(|holds| holds.then_some(first)),
            None => match builtin.result(&values) {
                Ok(Some(value)) => {
                    self.spend(STEPS_PER_RESULT + value.text().len())?;
                    let name = self.names.of(value.as_deref());
                    Some(Some(self.node(name)?))
                }
                Ok(None) => Some(None),
                Err(_) => None,
            },
        };
        if result.is_none() {
            self.doubt_rule(&instance.plan.text);
        }
        Ok(result.flatten())
    }

    /// Applies the first instance that waits, or decides one of its inequalities.
    pub(super) fn apply_waiting(&mut self) -> Result<bool, Halt> {
        let Some(instance) = self.graph.instances.get(self.graph.applied).cloned() else { return Ok(false) };
        match self.apply_instance(&instance)? {
            Some(pair) => self.decide(Choice::Different(pair)),
            None => {
                self.graph.applied += 1;
                Ok(true)
            }
        }
    }

    /// Adds the head, or gives two nodes of which it must first be decided whether they differ.
    fn apply_instance(&mut self, instance: &Instance) -> Result<Option<[Id; 2]>, Halt> {
        let mut reasons = instance.reasons.clone();
        let find = |this: &Self, slots: [Slot; 2], reasons: &mut Reasons| {
            let [left, right] = slots.map(|slot| instance.slots[slot].map(|id| this.graph.find(id, reasons)));
            // What was pruned is invented again, and matched again.
            Some([left?, right?]).filter(|ends| ends.iter().all(|&id| this.graph.is_alive(id)))
        };
        for &pair in &instance.plan.different {
            let Some(ends) = find(self, pair, &mut reasons).filter(|[left, right]| left != right) else {
                return Ok(None);
            };
            let Some(apart) = self.differ(ends[0], ends[1]) else { return Ok(Some(ends)) };
            reasons.extend(apart);
        }
        for effect in &instance.plan.head {
            let pair = match *effect {
                Effect::Has(_, slot) => [slot; 2],
                Effect::Edge(_, pair) | Effect::Same(pair) | Effect::Different(pair) => pair,
                Effect::Builtin(_, ref slots) => [slots[0]; 2],
            };
            let Some([left, right]) = find(self, pair, &mut reasons) else { continue };
            match *effect {
                Effect::Has(lit, _) => self.add(left, lit, &reasons)?,
                // An invented value belongs to one individual.
                Effect::Edge(..) if self.graph[right].is_invented() && self.graph[right].parent != Some(left) => {
                    self.doubt_rule(&instance.plan.text);
                }
                Effect::Edge(role, _) => self.derive_edge(left, role, right, &reasons),
                Effect::Same(_) => self.merge(left, right, &reasons)?,
                Effect::Different(_) if left != right && self.differ(left, right).is_some() => {}
                Effect::Different(_) => {
                    let why = self.graph.record(None, &reasons);
                    self.separate(&[left, right], why)?;
                }
                Effect::Builtin(builtin, ref slots) => {
                    if self.evaluate(builtin, slots, instance)?.is_none() && self.graph.doubt.is_none() {
                        return self.clash(reasons);
                    }
                }
            }
        }
        Ok(None)
    }
}
