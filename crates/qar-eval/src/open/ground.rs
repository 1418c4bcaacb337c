//! Grounds what stays open: the rule instances whose bodies are possible and whose heads are not certain.

use std::ops::Range;

use qar_budget::Stop;

use super::literal::{negative, positive};
use crate::compile::{Atom, FALSE, Rule};
use crate::context::Context;
use crate::fixpoint::{Fixpoint, all_rows, variables_of};
use crate::join::{Join, Plan, Sink, Start};
use crate::lists::Lists;
use crate::rows::Tuple;
use crate::store::RowSet;

/// Propositional clauses over the rows that are possible but not certain.
#[derive(Debug, Default)]
pub(crate) struct Grounding {
    /// For each relation, the number of its first open atom; then the number of atoms.
    firsts: Vec<u32>,
    pub(crate) clauses: Lists,
    /// If the fixpoint is traced, each clause's rule and the values of its variables.
    pub(crate) instances: Lists,
}

impl Grounding {
    pub(crate) fn new(fixpoint: &mut Fixpoint, context: Context<'_>) -> Result<Self, Stop> {
        fixpoint.derive_possible(context)?;
        let (mut grounding, mut atoms) = (Self { firsts: vec![0], ..Self::default() }, 0);
        for relation in 0..fixpoint.relations.len() {
            if fixpoint.is_open[relation] {
                fixpoint.relations[relation].prepare_positions(context)?;
                atoms += fixpoint.relations[relation].len() - fixpoint.certain(relation);
            }
            grounding.firsts.push(i32::try_from(atoms).map_err(|_| Stop::MemoryOut)? as u32);
        }
        for rule in 0..fixpoint.compiled.rules.len() {
            context.budget.check()?;
            grounding.add_rule(rule, fixpoint, context)?;
        }
        Ok(grounding)
    }

    pub(crate) fn atom_count(&self) -> usize {
        self.firsts.last().map_or(0, |&count| count as usize)
    }

    /// The atoms of the relation's rows after the certain ones, in order.
    pub(crate) fn atoms(&self, relation: usize) -> Range<u32> {
        self.firsts[relation]..self.firsts[relation + 1]
    }

    fn add_rule(&mut self, number: usize, fixpoint: &mut Fixpoint, context: Context<'_>) -> Result<(), Stop> {
        let rule = &fixpoint.compiled.rules[number];
        let is_open = |atom: &&Atom| !self.atoms(atom.relation).is_empty();
        let (head, body) =
            (Vec::from_iter(rule.head.iter().filter(is_open)), Vec::from_iter(rule.body.iter().filter(is_open)));
        let ranges = all_rows(rule, &fixpoint.relations);
        // A relation without open rows has every head of a possible instance among its certain ones. In a
        // disjunction that need not be so, but then another head is certain.
        let is_settled = head.len() < rule.head.len() && rule.head[0].relation != FALSE;
        if is_settled || (rule.is_horn() && body.is_empty()) || ranges.iter().any(Range::is_empty) {
            return Ok(());
        }
        let wanted = variables_of(rule, head.iter().chain(&body).copied());
        let repeats = rule.body.iter().flat_map(Atom::variables).any(|variable| !wanted[variable]);
        let join = Join { rule, ranges: &ranges, wanted: &wanted };
        let plan = Plan::new(join, Start::Cheapest { spent: 0.0 }, &mut fixpoint.relations, context)?;
        let shape = Shape { number, rule, head, body, firsts: &self.firsts, fixpoint, context };
        let wanted = Tuple::from_iter((0..).zip(wanted).filter_map(|(variable, wanted)| wanted.then_some(variable)));
        let new_sink = || Clauses {
            shape: &shape,
            seen: repeats.then(|| (wanted.clone(), RowSet::new(wanted.len()))),
            literals: Vec::new(),
            clauses: Lists::default(),
            instances: Lists::default(),
        };
        let (sinks, outcome) = plan.run(&fixpoint.relations, context, new_sink);
        outcome?;
        for sink in sinks {
            self.clauses.append(&sink.clauses)?;
            self.instances.append(&sink.instances)?;
        }
        Ok(())
    }
}

/// A rule's atoms that can be open.
struct Shape<'a> {
    number: usize,
    rule: &'a Rule,
    head: Vec<&'a Atom>,
    body: Vec<&'a Atom>,
    firsts: &'a [u32],
    fixpoint: &'a Fixpoint,
    context: Context<'a>,
}

impl Shape<'_> {
    /// The ground atom's number, if it is open.
    #[inline]
    fn number_of(&self, atom: &Atom, values: &[u32]) -> Option<u32> {
        let position = atom.with_row(values, |row| self.fixpoint.relations[atom.relation].position(row))?;
        Some(self.firsts[atom.relation] + position.checked_sub(self.fixpoint.certain(atom.relation))? as u32)
    }
}

struct Clauses<'a> {
    shape: &'a Shape<'a>,
    /// The wanted variables and their values so far, if they can repeat.
    seen: Option<(Tuple, RowSet)>,
    literals: Vec<u32>,
    clauses: Lists,
    instances: Lists,
}

impl Sink for Clauses<'_> {
    fn knows(&self, values: &[u32]) -> bool {
        self.shape.head.iter().any(|atom| self.shape.number_of(atom, values).is_none())
    }

    fn take(&mut self, values: &[u32]) -> Result<(), Stop> {
        let (shape, literals) = (self.shape, &mut self.literals);
        literals.clear();
        for atom in &shape.head {
            // A head that is not open is certain, or else another head is.
            let Some(number) = shape.number_of(atom, values) else { return Ok(()) };
            literals.push(positive(number));
        }
        if let Some((wanted, seen)) = &mut self.seen
            && !seen.insert(&Tuple::from_iter(crate::rows::pick(values, wanted)), shape.context)?
        {
            return Ok(());
        }
        literals.extend(shape.body.iter().filter_map(|atom| shape.number_of(atom, values)).map(negative));
        literals.sort_unstable();
        literals.dedup();
        if literals.windows(2).any(|pair| pair[0] / 2 == pair[1] / 2) {
            return Ok(());
        }
        if shape.fixpoint.trace.is_some() {
            let values = values[..shape.rule.values.len()].iter().copied();
            self.instances.push([shape.number as u32].into_iter().chain(values))?;
        }
        self.clauses.push(literals.iter().copied())
    }
}
