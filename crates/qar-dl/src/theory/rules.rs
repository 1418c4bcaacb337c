//! Rules of any shape, with an order in which to match the body from each of its atoms.

use std::sync::Arc;

use hashbrown::HashMap;
use qar_value::Builtin;

use super::normalize::Normalizer;
use super::{Kind, Lit};
use crate::names::Name;
use crate::syntax::Shape;
use crate::{Argument, Predicate, Role, Rule};

/// The most atoms in a body. Matching goes this deep into the call stack, and planning takes the cube.
const MOST_ATOMS: usize = 200;

/// A variable of a rule. Each constant has one too.
pub(crate) type Slot = usize;

#[derive(Clone, Debug)]
pub(crate) enum Condition {
    Has(Lit, Slot),
    Edge(Role, [Slot; 2]),
    Same([Slot; 2]),
    Constant(Name, Slot),
    /// A data range, of which only a literal can be told.
    Within(usize, Slot),
    Builtin(Builtin, Vec<Slot>),
}

#[derive(Clone, Debug)]
pub(crate) enum Effect {
    Has(Lit, Slot),
    Edge(Role, [Slot; 2]),
    Same([Slot; 2]),
    Different([Slot; 2]),
    Builtin(Builtin, Vec<Slot>),
}

/// A rule, as it is matched once one of its atoms is.
#[derive(Debug)]
pub(crate) struct Plan {
    pub slots: usize,
    /// The slots of that atom.
    pub start: [Slot; 2],
    pub body: Vec<Condition>,
    /// The pairs that must differ. That is decided later, if it is not known.
    pub different: Vec<[Slot; 2]>,
    pub head: Vec<Effect>,
    pub text: Arc<str>,
}

#[derive(Debug, Default)]
pub(crate) struct Rules {
    pub by_atom: HashMap<Lit, Vec<Arc<Plan>>>,
    pub by_role: HashMap<Role, Vec<Arc<Plan>>>,
    /// Those that have no atom to start from.
    pub unconditional: Vec<Arc<Plan>>,
    pub constants: Vec<Name>,
    /// A rule that cannot be applied.
    pub left_out: Option<Arc<str>>,
    /// The roles that bodies have.
    pub read: Vec<Role>,
}

impl Condition {
    fn slots(&self) -> &[Slot] {
        match self {
            Self::Has(_, slot) | Self::Constant(_, slot) | Self::Within(_, slot) => std::slice::from_ref(slot),
            Self::Edge(_, slots) | Self::Same(slots) => slots,
            Self::Builtin(_, slots) => slots,
        }
    }

    /// How many matches to expect, as a rank, unless it cannot be matched yet.
    fn cost(&self, bound: &[bool], body: &[Self]) -> Option<u8> {
        let free = self.slots().iter().filter(|&&slot| !bound[slot]).count();
        // A stored value may equal a computed one and be of another type, so it is looked up and then compared.
        let is_stored = |slot| body.iter().any(|atom| matches!(atom, Self::Edge(_, ends) if ends.contains(&slot)));
        match (self, free) {
            (_, 0) => Some(0),
            (Self::Constant(..), _) | (Self::Same(_), 1) => Some(1),
            (Self::Builtin(builtin, slots), 1) if builtin.computes() && !bound[slots[0]] && !is_stored(slots[0]) => {
                Some(1)
            }
            (Self::Edge(..), 1) => Some(2),
            (Self::Has(lit, _), _) => Some(if *lit == Lit::NAMED { 4 } else { 3 }),
            _ => None,
        }
    }
}

impl Rules {
    pub(super) fn add(
        &mut self,
        slots: usize,
        body: &[Condition],
        (different, head): (Vec<[Slot; 2]>, Vec<Effect>),
        text: &str,
    ) {
        let text = Arc::<str>::from(text);
        let plan = |first: Option<usize>| {
            let (mut rest, mut bound, mut order) = (body.to_vec(), vec![false; slots], Vec::new());
            let first = first.map(|first| rest.remove(first));
            let start = first.as_ref().map_or(&[][..], Condition::slots);
            start.iter().for_each(|&slot| bound[slot] = true);
            while !rest.is_empty() {
                let costs = rest.iter().enumerate().filter_map(|(index, atom)| Some((atom.cost(&bound, body)?, index)));
                let next = rest.remove(costs.min()?.1);
                next.slots().iter().for_each(|&slot| bound[slot] = true);
                order.push(next);
            }
            let start = [start.first(), start.last()].map(|slot| slot.copied().unwrap_or_default());
            let (different, head, text) = (different.clone(), head.clone(), Arc::clone(&text));
            bound.iter().all(|&it| it).then(|| Arc::new(Plan { slots, start, body: order, different, head, text }))
        };
        let Some(whole) = (body.len() <= MOST_ATOMS).then(|| plan(None)).flatten() else {
            self.left_out = Some(text);
            return;
        };
        let mut has_start = false;
        for (index, atom) in body.iter().enumerate() {
            let plans = match *atom {
                Condition::Has(lit, _) => self.by_atom.entry(lit).or_default(),
                Condition::Edge(role, _) => self.by_role.entry(role).or_default(),
                _ => continue,
            };
            plans.extend(plan(Some(index)));
            has_start = true;
        }
        self.unconditional.extend((!has_start).then_some(whole));
    }
}

impl Normalizer<'_, '_> {
    pub(super) fn add_rule(&mut self, rule: &Rule) {
        let arguments = || rule.body.iter().chain(&rule.head).flat_map(|(_, arguments)| arguments);
        let variables = arguments().filter_map(|it| if let Argument::Variable(at) = it { Some(at + 1) } else { None });
        let mut count = variables.max().unwrap_or(0);
        let (mut body, mut different, mut head) = (Vec::new(), Vec::new(), Vec::new());
        for (index, (predicate, arguments)) in rule.body.iter().chain(&rule.head).enumerate() {
            let mut slots = Vec::new();
            for argument in arguments {
                slots.push(match argument {
                    Argument::Variable(slot) => *slot,
                    Argument::Constant(constant) => {
                        let name = self.names.of(constant.as_deref());
                        self.theory.rules.constants.push(name);
                        body.push(Condition::Constant(name, count));
                        // A merge gives a node this atom, and so starts the rule again.
                        if !qar_value::is_literal(constant) {
                            let nominal = self.theory.fresh(Kind::Nominal(name));
                            body.push(Condition::Has(nominal, count));
                        }
                        count += 1;
                        count - 1
                    }
                });
            }
            let pair = [slots.first(), slots.last()].map(|slot| slot.copied().unwrap_or_default());
            match (*predicate, index < rule.body.len()) {
                (Predicate::Is(range), true) if let Shape::Range(number @ 1..) = *self.ontology.shape(range) => {
                    body.push(Condition::Within(number, pair[0]));
                }
                (Predicate::Is(concept), true) => body.push(Condition::Has(self.test(concept), pair[0])),
                (Predicate::Edge(role), true) => {
                    let role = self.theory.roles.canonical(role);
                    self.theory.rules.read.push(role);
                    body.push(Condition::Edge(role, pair));
                }
                (Predicate::Same, true) => body.push(Condition::Same(pair)),
                (Predicate::Different, true) => different.push(pair),
                (Predicate::Builtin(builtin), true) => body.push(Condition::Builtin(builtin, slots)),
                (Predicate::Is(concept), false) => head.push(Effect::Has(self.upper(concept), pair[0])),
                (Predicate::Edge(role), false) => head.push(Effect::Edge(self.theory.roles.canonical(role), pair)),
                (Predicate::Same, false) => head.push(Effect::Same(pair)),
                (Predicate::Different, false) => head.push(Effect::Different(pair)),
                (Predicate::Builtin(builtin), false) => head.push(Effect::Builtin(builtin, slots)),
            }
        }
        self.theory.rules.add(count, &body, (different, head), &rule.text);
    }
}
