//! The cells of tables as values of data properties.
//!
//! A cell is a name, so a functional data property would make its values `41` and `42` one thing. Each cell is
//! therefore tied to a literal of its own, each literal to itself, and no value of the property has two such ties.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use qar_budget::Stop;
use qar_formula::{Role, Statement};
use qar_term::{Symbol, Term};
use qar_value::{ValueSet, is_literal};

use super::flow::Node;
use crate::data::CellValues;
use crate::model::Construct::DataPropertyRange;
use crate::model::Id;
use crate::translate::Translator;
use crate::translate::hierarchy::Property;

impl Translator<'_> {
    /// States that no value has two ties. `others` are the statements in other formats.
    pub(in crate::translate) fn keep_cells_apart(&mut self, others: &[Statement]) -> Result<(), Stop> {
        let mut merged = std::mem::take(&mut self.datatypes.merged);
        merged.retain(|&property, _| self.model.is_only_for_data(property));
        if merged.is_empty() || !self.run.is_some_and(|run| run.has_tables) {
            return Ok(());
        }
        if !self.datatypes.in_full {
            self.follow_values(others)?;
        }
        let mut values = CellValues::default();
        for (property, source) in merged {
            let nodes = self.datatypes.flow.upstream(vec![self.column(Property::named(property))], self.budget)?;
            if !nodes.iter().any(|node| self.has_cells(node)) {
                continue;
            }
            for node in &nodes {
                if let Node::Column { predicate, arity, index } = node {
                    values.columns.entry(predicate.clone()).or_default().insert([*arity, *index]);
                }
            }
            self.each_value(&nodes, |value| values.literals.extend(is_literal(&value).then(|| value.owned())))?;
            let [subject, value, first, second] = [0, 1, 2, 3].map(Term::var);
            let tie = self.value_predicate(CellValues::PREDICATE, 2);
            // As with an annotation, a constant that only a tie has is in no answer.
            self.conditions.of_mut(CellValues::PREDICATE).annotation = true;
            let edge = self.edge(Property::named(property), subject, value);
            let body = [edge, self.atom(tie, &[value, first]), self.atom(tie, &[value, second])];
            let head = self.atom(Symbol::EQUALITY, &[first, second]);
            let rule = self.draft.rule(&[subject, value, first, second], &body, head);
            let text = format!("different cells are different values of {}", self.model.show(property));
            self.emit_as(rule, Role::Axiom, Some(self.model.axioms[source].place.clone()), text);
        }
        self.datatypes.typing.cell_values = values;
        Ok(())
    }

    /// The values that a cell may stand for under each data property: those in its ranges. A property without any
    /// takes them from the properties below it, whose cells it gets.
    pub(in crate::translate) fn cell_types(&self) -> Result<BTreeMap<Arc<str>, ValueSet>, Stop> {
        let (mut ranges, mut types) = (BTreeMap::<Id, Vec<ValueSet>>::new(), BTreeMap::new());
        if !self.run.is_some_and(|run| run.has_tables) {
            return Ok(types);
        }
        for axiom in self.model.axioms.iter().filter(|axiom| !axiom.conclusion) {
            if let Some((DataPropertyRange, arguments)) = self.model.tree.as_apply(axiom.id)
                && let [property, range] = *arguments
            {
                ranges.entry(property).or_default().extend(self.model.value_set(range));
            }
        }
        let ranges_of =
            |all: BTreeSet<Property>| all.into_iter().filter_map(|it| ranges.get(&it.name)).flatten().cloned();
        for &name in self.model.entities.keys().filter(|&&name| self.model.is_only_for_data(name)) {
            self.budget.check()?;
            let property = [Property::named(name)];
            let own = ranges_of(self.hierarchy.above(property)).reduce(|all, range| all.and(&range));
            let values = own.or_else(|| ranges_of(self.hierarchy.below(property)).reduce(|any, range| any.or(&range)));
            types.insert(self.model.tree.text(name), values.unwrap_or_else(ValueSet::all));
        }
        Ok(types)
    }
}
