//! An ill-typed literal does no harm where nothing asks for its value.

use hashbrown::HashSet;
use qar_budget::{Budget, Stop};
use qar_formula::{Role, Statement};
use qar_term::{Constant, TermBank};

use super::Construct::*;
use super::{Id, Model, Reading};
use crate::literal::ValueType;
use crate::vocabulary::Rdfs;

impl Model {
    /// Gives an opaque datatype to the ill-typed values of each property that no axiom or rule reads.
    pub(crate) fn excuse_ill_typed(
        &mut self,
        others: &[Statement],
        bank: &TermBank,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let has_one = self.entities.iter().filter(|(_, it)| it.literals.contains_key(&None) && !it.is_annotation());
        let properties = Vec::from_iter(has_one.map(|(&property, _)| property));
        if properties.is_empty() {
            return Ok(());
        }
        let mut read = self.read_by_axioms(budget)?;
        for rule in others.iter().filter(|statement| !matches!(statement.role(), Role::Query(_))) {
            budget.check()?;
            read.extend(rule.formula().atoms().filter_map(|atom| self.tree.find(bank.name(bank.head(atom)?))));
        }
        let below = self.inclusions(budget)?.into_iter().map(|(below, above)| (above, below));
        let read: HashSet<Id> = super::kinds::reach(read, below, budget)?.into_iter().collect();
        for property in properties.into_iter().filter(|property| !read.contains(property)) {
            if let Some(sample) = self.entity(property).literals.remove(&None)
                && let Some(Constant::Literal { datatype, .. }) = self.tree.as_leaf(sample.literal).cloned()
            {
                self.readings.note(Reading::IllTyped, sample.literal, &sample.place);
                let opaque = ValueType::Other(self.tree.iri(&datatype));
                self.entity(property).literals.insert(Some(opaque), sample);
            }
        }
        Ok(())
    }

    /// The properties whose values an axiom tests, compares or counts, among other names.
    fn read_by_axioms(&self, budget: &Budget) -> Result<Vec<Id>, Stop> {
        let mut todo = Vec::from_iter(self.axioms.iter().map(|axiom| axiom.id));
        let (mut read, mut seen, mut ticker) = (Vec::new(), HashSet::new(), budget.ticker());
        while let Some(id) = todo.pop() {
            ticker.tick()?;
            let Some((construct, arguments)) = self.tree.as_apply(id) else {
                read.push(id);
                continue;
            };
            match (construct, &*arguments) {
                _ if !seen.insert(id) => {}
                (SubDataPropertyOf | EquivalentDataProperties | EquivalentObjectProperties, _) => {}
                (SubObjectPropertyOf, &[below, above])
                    if [below, above].iter().all(|&it| self.tree.as_iri(it).is_some()) => {}
                (DataPropertyRange | DataSomeValuesFrom | DataAllValuesFrom, &[_, range])
                    if self.word(range) == Some(Rdfs("Literal")) => {}
                (DataPropertyDomain | ObjectPropertyDomain, &[_, class]) => todo.push(class),
                _ => todo.extend(arguments.iter()),
            }
        }
        Ok(read)
    }
}
