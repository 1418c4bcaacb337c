//! Makes OWL 2 DL of axioms that have a reserved word or an annotation property where an ordinary name belongs.
//!
//! Such a name gets a *stand-in*: another IRI that prints as the name does. So the translations meet only ordinary
//! names, and no annotation or triple of the ontology becomes a fact about one.

use hashbrown::HashMap;
use qar_budget::Budget;
use qar_formats::ReadError;
use qar_formula::Place;

use super::Construct::{self, *};
use super::{Axiom, Id, Model, Reading};
use crate::vocabulary::{Owl, RDFS, Rdfs, STAND_IN, THING, Word};

/// The namespaces of SQWRL's operators, now and in its first version.
const SQWRL: [&str; 2] = [
    "http://sqwrl.stanford.edu/ontologies/built-ins/3.4/sqwrl.owl#",
    "http://swrl.stanford.edu/ontologies/built-ins/3.3/query.owl#",
];

/// An item, and the sort that its place asks for.
type Placed = (Id, u8);

/// The arguments of an item, each with its sort. Only keys have lists, and those hold properties.
fn placed(construct: Construct, arguments: &[Id]) -> impl Iterator<Item = Placed> {
    arguments.iter().enumerate().map(move |(position, &argument)| match (construct, position) {
        (List, _) | (HasKey, 1..) => (argument, b'o'),
        _ => (argument, construct.sort_at(position)),
    })
}

impl Model {
    /// Gives each axiom its reading.
    pub(crate) fn repair(&mut self, budget: &Budget) -> Result<(), ReadError> {
        let mut repaired = HashMap::new();
        for axiom in std::mem::take(&mut self.axioms) {
            if let Some(operator) = self.query_operator(axiom.id) {
                self.readings.note(Reading::QueryRule, operator, &axiom.place);
                continue;
            }
            let at_its_place = |error: ReadError| error.at(axiom.place.file(), axiom.place.line());
            for part in self.split_range(axiom.id).map_err(at_its_place)? {
                let id = self.rebuild(part, &axiom.place, &mut repaired, budget).map_err(at_its_place)?;
                self.axioms.push(Axiom { id, ..axiom.clone() });
            }
        }
        Ok(())
    }

    /// The first operator of a rule whose head has nothing but SQWRL's operators.
    fn query_operator(&self, axiom: Id) -> Option<Id> {
        let (DLSafeRule, sides) = self.tree.as_apply(axiom)? else { return None };
        let operator = |&atom: &Id| {
            let (BuiltInAtom, arguments) = self.tree.as_apply(atom)? else { return None };
            let iri = self.tree.as_iri(arguments[0])?;
            SQWRL.iter().any(|namespace| iri.starts_with(namespace)).then_some(arguments[0])
        };
        let operators: Option<Vec<_>> = self.tree.as_apply(sides[1])?.1.iter().map(operator).collect();
        operators?.first().copied()
    }

    fn rebuild(
        &mut self,
        axiom: Id,
        place: &Place,
        repaired: &mut HashMap<Placed, Id>,
        budget: &Budget,
    ) -> Result<Id, ReadError> {
        let root = (axiom, b'a');
        let (mut todo, mut ticker) = (vec![(root, false)], budget.ticker());
        budget.check()?;
        while let Some((item, has_parts)) = todo.pop() {
            ticker.tick()?;
            let id = match self.tree.as_apply(item.0) {
                _ if repaired.contains_key(&item) => continue,
                None => self.repair_name(item, place),
                Some((construct, arguments)) if has_parts => {
                    let new = Vec::from_iter(placed(construct, &arguments).map(|part| repaired[&part]));
                    if *new == *arguments { item.0 } else { self.tree.apply(construct, &new)? }
                }
                Some(_) if let Some(split) = self.split_restriction(item.0)? => {
                    let Some(&id) = repaired.get(&(split, item.1)) else {
                        todo.extend([(item, false), ((split, item.1), false)]);
                        continue;
                    };
                    id
                }
                Some((construct, arguments)) => {
                    todo.push((item, true));
                    let first = todo.len();
                    todo.extend(placed(construct, &arguments).map(|part| (part, false)));
                    // Warnings list names in the order in which they are written.
                    todo[first..].reverse();
                    continue;
                }
            };
            repaired.insert(item, id);
        }
        Ok(repaired[&root])
    }

    fn repair_name(&mut self, (name, sort): Placed, place: &Place) -> Id {
        let reading = match (sort, self.word(name)) {
            (b'c', None | Some(Owl("Thing" | "Nothing"))) => return name,
            (b'c', Some(Rdfs("Resource"))) => return self.tree.iri(THING),
            (b'r', Some(Rdfs("Resource") | Owl("Thing"))) => return self.tree.iri(&[RDFS, "Literal"].concat()),
            (b'c', _) => Reading::WordAsClass,
            (b'o' | b's' | b'd', Some(word)) if word.is_top_or_bottom() => return name,
            (b'o' | b's' | b'd', _) if self.is_annotation(name) => Reading::AnnotationInAxiom,
            (b'o' | b's' | b'd', Some(_)) => Reading::WordAsProperty,
            _ => return name,
        };
        self.readings.note(reading, name, place);
        self.tree.iri(&[STAND_IN, &self.tree.text(name)].concat())
    }

    /// The classes and the datatypes of a union that stands as a class but has datatypes, each as a union.
    fn split_union(&mut self, class: Id) -> Result<Option<[Id; 2]>, ReadError> {
        let Some((ObjectUnionOf, members)) = self.tree.as_apply(class) else { return Ok(None) };
        let (datatypes, classes): (Vec<_>, Vec<_>) = members.iter().partition(|&&member| self.is_datatype(member));
        if datatypes.is_empty() {
            return Ok(None);
        }
        let mut union = |construct, members: &[Id]| match *members {
            [only] => Ok(only),
            _ => self.tree.apply(construct, members),
        };
        Ok(Some([union(ObjectUnionOf, &classes)?, union(DataUnionOf, &datatypes)?]))
    }

    /// A range that unites classes and datatypes is two ranges of a mixed property.
    fn split_range(&mut self, axiom: Id) -> Result<Vec<Id>, ReadError> {
        if let Some((ObjectPropertyRange, arguments)) = self.tree.as_apply(axiom)
            && let Some(parts) = self.split(&arguments, [ObjectPropertyRange, DataPropertyRange])?
        {
            return Ok(parts.into());
        }
        Ok(vec![axiom])
    }

    /// Splits a restriction whose filler unites classes and datatypes.
    fn split_restriction(&mut self, class: Id) -> Result<Option<Id>, ReadError> {
        let (arguments, constructs, join) = match self.tree.as_apply(class) {
            Some((some @ ObjectSomeValuesFrom, arguments)) => (arguments, [some, DataSomeValuesFrom], ObjectUnionOf),
            Some((all @ ObjectAllValuesFrom, arguments)) => (arguments, [all, DataAllValuesFrom], ObjectIntersectionOf),
            _ => return Ok(None),
        };
        self.split(&arguments, constructs)?.map(|parts| self.tree.apply(join, &parts)).transpose()
    }

    fn split(&mut self, arguments: &[Id], [object, data]: [Construct; 2]) -> Result<Option<[Id; 2]>, ReadError> {
        let (property, filler) = (arguments[0], arguments[1]);
        let is_named = self.tree.as_iri(property).is_some();
        let Some([class, range]) = self.split_union(filler)?.filter(|_| is_named) else { return Ok(None) };
        Ok(Some([self.tree.apply(object, &[property, class])?, self.tree.apply(data, &[property, range])?]))
    }

    /// Whether the node is a built-in datatype, or a declared one that is no class too.
    pub(crate) fn is_datatype(&self, node: Id) -> bool {
        self.word(node).is_some_and(Word::is_datatype) || self.is(node, |entity| entity.datatype && !entity.class)
    }
}
