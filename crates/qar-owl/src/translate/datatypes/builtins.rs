//! SWRL's atoms about data values.
//!
//! A comparison of a variable with a number is a data range. Any other built-in is a predicate, with a fact for each
//! true instance over the literals that can reach it. What a rule computes can reach other rules, and itself.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use qar_term::{Constant, Term};
use qar_value::{Builtin, ValueSet, is_ill_typed, is_literal};

use super::Use;
use super::flow::{Comparison, Node};
use crate::literal::ILL_TYPED;
use crate::model::Construct::*;
use crate::model::Id;
use crate::translate::data::DATATYPES;
use crate::translate::hierarchy::Property;
use crate::translate::{Part, Source, Translator};

const UNBOUND: &str = "a built-in or a data range has a variable that no data property gives a value";

/// A built-in with its arguments, which are literals and variables.
#[derive(Clone, Debug)]
pub(super) struct Call {
    pub(super) builtin: Builtin,
    /// Its predicate, unless it is a data range.
    pub(super) predicate: Option<Arc<str>>,
    pub(super) arguments: Vec<Id>,
}

/// The built-ins of a rule that shared variables connect, in an order in which each can be evaluated.
#[derive(Clone, Debug)]
pub(super) struct Calculation {
    pub(super) source: Source,
    /// The variables that properties bind.
    pub(super) inputs: Vec<Id>,
    pub(super) calls: Vec<Call>,
}

impl Translator<'_> {
    fn literal(&self, id: Id) -> Option<Constant<&str>> {
        self.model.tree.as_leaf(id).map(Constant::as_deref).filter(is_literal)
    }

    /// The variable and the values that it may have, if the built-in compares it with a number.
    fn as_range(&self, builtin: Builtin, arguments: &[Id]) -> Option<(Id, ValueSet)> {
        let &[left, right] = arguments else { return None };
        match [left, right].map(|side| self.literal(side)) {
            [None, Some(bound)] => Some((left, builtin.solutions(bound, true)?)),
            [Some(bound), None] => Some((right, builtin.solutions(bound, false)?)),
            _ => None,
        }
    }

    /// The call of an atom `BuiltInAtom(arguments)`, or why it is refused.
    fn call(&self, arguments: &[Id]) -> Result<Call, String> {
        let (&name, arguments) = arguments.split_first().ok_or("a built-in has no name")?;
        let text = self.model.show(name);
        let builtin = Builtin::named(&self.model.tree.text(name));
        let builtin = builtin.ok_or_else(|| format!("the built-in {text} is not supported"))?;
        if !builtin.takes(arguments.len()) {
            return Err(format!("the built-in {text} does not take {} arguments", arguments.len()));
        }
        for &argument in arguments {
            match self.literal(argument) {
                Some(Constant::Literal { lexical, datatype }) if is_ill_typed(lexical, datatype) => {
                    return Err(ILL_TYPED.into());
                }
                None if !self.is_variable(argument) => return Err(format!("the built-in {text} takes only literals")),
                _ => {}
            }
        }
        // A sum equals a number of each type, but only one is computed.
        let computes = builtin.computes() && self.is_variable(arguments[0]) && self.is_computed(arguments[0]);
        let predicate = format!("{} {text}", if computes { "result of" } else { "built-in" });
        Ok(Call { builtin, predicate: Some(predicate.into()), arguments: arguments.to_vec() })
    }

    /// `DataRangeAtom(range argument)`, where `term` is that of the argument.
    pub(in crate::translate) fn range_of(&mut self, range: Id, argument: Id, positive: bool, term: Term) -> Part {
        if !self.datatypes.in_full {
            return self.refuse(DATATYPES, positive);
        }
        let node = Node::Variable(self.source, argument);
        if let Some(literal) = self.literal(argument).map(|literal| literal.owned()) {
            self.datatypes.flow.state(node.clone(), literal);
        }
        self.in_range_at(node, range, (positive, !positive), term)
    }

    /// `BuiltInAtom(arguments)`. `terms` are those of all arguments but the name.
    pub(in crate::translate) fn builtin(&mut self, arguments: &[Id], positive: bool, terms: &[Term]) -> Part {
        let call = match self.call(arguments) {
            Ok(_) if !self.datatypes.in_full => return self.refuse(DATATYPES, positive),
            Ok(call) => call,
            Err(reason) => return self.refuse(reason, positive),
        };
        if let Some((variable, values)) = self.as_range(call.builtin, &call.arguments)
            && !self.is_computed(variable)
        {
            let side = |&id: &Id| if id == variable { "?".to_owned() } else { self.model.show(id) };
            let sides = Vec::from_iter(call.arguments.iter().map(side)).join(" ");
            let text = format!("{}({sides})", self.model.show(arguments[0]));
            let (node, term) =
                (Node::Variable(self.source, variable), terms[usize::from(call.arguments[0] != variable)]);
            return match self.range_number((text, arguments), |_| Ok(values)) {
                Ok(range) => self.range_atom(Use { node, range, positive, is_guarded: !positive }, term),
                Err(reason) => self.refuse(reason, positive),
            };
        }
        if positive || self.is_conclusion() {
            return self
                .weaken("first-order statements evaluate this built-in only in the body of a premise", positive);
        }
        let predicate = self.value_predicate(&call.predicate.unwrap_or_default(), terms.len());
        self.atom(predicate, terms)
    }

    /// Whether no property binds this variable of the rule in hand, so that only a built-in can.
    fn is_computed(&self, variable: Id) -> bool {
        !self.datatypes.bound.contains(&variable)
    }

    /// Notes where the rule in hand takes its data values from, and where it puts them.
    pub(in crate::translate) fn note_rule(&mut self, body: &[Id], head: &[Id]) {
        let (mut sources, mut calls, mut tested) = (BTreeMap::<Id, Vec<Node>>::new(), Vec::new(), Vec::new());
        for (&atom, in_body) in body.iter().map(|atom| (atom, true)).chain(head.iter().map(|atom| (atom, false))) {
            let Some((construct, arguments)) = self.model.tree.as_apply(atom) else { continue };
            match (construct, &*arguments) {
                (DataPropertyAtom, &[property, _, value]) if self.is_variable(value) => {
                    let (column, node) = (self.column(Property::named(property)), Node::Variable(self.source, value));
                    if self.is_conclusion() {
                        self.datatypes.flow.compare(column.clone(), Comparison::Named);
                    }
                    if in_body {
                        sources.entry(value).or_default().push(column.clone());
                        self.datatypes.flow.link(column, node);
                    } else {
                        self.datatypes.flow.link(node, column);
                    }
                }
                (BuiltInAtom, _) if in_body => calls.push(Arc::clone(&arguments)),
                (DataRangeAtom, &[_, value]) if self.is_variable(value) => tested.push(value),
                _ => {}
            }
        }
        self.datatypes.bound = sources.keys().copied().collect();
        for (variable, columns) in sources.into_iter().filter(|(_, columns)| columns.len() > 1) {
            self.datatypes.flow.compare(Node::Variable(self.source, variable), Comparison::Named);
            self.is_conclusion().then(|| self.datatypes.flow.merge(columns));
        }
        if self.datatypes.in_full && self.encode {
            let calls = calls.iter().filter_map(|arguments| self.call(arguments).ok()).collect();
            self.plan_calculations(calls, &tested);
        }
    }

    fn variables_of(&self, arguments: &[Id]) -> BTreeSet<Id> {
        arguments.iter().copied().filter(|&argument| self.is_variable(argument)).collect()
    }

    /// Orders the calls, and groups those that share variables. `tested` are the variables of data ranges.
    fn plan_calculations(&mut self, mut calls: Vec<Call>, tested: &[Id]) {
        let (mut known, mut groups) = (self.datatypes.bound.clone(), Vec::<(BTreeSet<Id>, Vec<Call>)>::new());
        let is_ready = |this: &Self, call: &Call, known: &BTreeSet<Id>| {
            this.variables_of(&call.arguments[usize::from(call.builtin.computes())..]).is_subset(known)
        };
        while !calls.is_empty() && self.budget.check().is_ok() {
            let Some(next) = calls.iter().position(|call| is_ready(self, call, &known)) else { break };
            let mut call = calls.remove(next);
            if self.as_range(call.builtin, &call.arguments).is_some_and(|(variable, _)| !self.is_computed(variable)) {
                call.predicate = None;
            }
            let mut variables = self.variables_of(&call.arguments);
            known.extend(&variables);
            let (joined, mut rest): (Vec<_>, Vec<_>) = groups.into_iter().partition(|it| !it.0.is_disjoint(&variables));
            variables.extend(joined.iter().flat_map(|group| &group.0));
            rest.push((variables, joined.into_iter().flat_map(|group| group.1).chain([call]).collect()));
            groups = rest;
        }
        if !calls.is_empty() || tested.iter().any(|variable| !known.contains(variable)) {
            self.weaken(UNBOUND, true);
        }
        for (variables, calls) in groups {
            if !self.is_conclusion() && calls.iter().any(|call| call.predicate.is_some()) {
                let inputs = variables.intersection(&self.datatypes.bound).copied().collect();
                self.datatypes.calculations.push(Calculation { source: self.source, inputs, calls });
            }
        }
    }
}
