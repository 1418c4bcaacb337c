//! What the reasoner is given: concepts, and axioms about them.

use std::ops::Not;

use hashbrown::HashMap;
use qar_term::Constant;
use qar_value::ValueSet;

use crate::syntax::{Concept, Predicate, Role, Rule, Shape};

/// Axioms of SROIQ with data ranges and rules.
#[derive(Clone, Debug)]
pub struct Ontology {
    pub(crate) shapes: Vec<Shape>,
    concepts: HashMap<Shape, Concept>,
    pub(crate) classes: HashMap<String, Concept>,
    pub(crate) properties: HashMap<String, Role>,
    /// What messages call each property.
    pub(crate) property_texts: Vec<String>,
    /// Each set of values, and what messages call it.
    pub(crate) ranges: Vec<(ValueSet, String)>,
    complements: HashMap<Concept, Concept>,
    /// In each, every individual is in one of the concepts.
    pub(crate) unions: Vec<Vec<Concept>>,
    /// Classes, each with a concept that has the same individuals.
    pub(crate) definitions: Vec<[Concept; 2]>,
    pub(crate) role_inclusions: Vec<(Vec<Role>, Role)>,
    pub(crate) disjoint_roles: Vec<[Role; 2]>,
    pub(crate) joined: Vec<Role>,
    pub(crate) assertions: Vec<(Constant, Concept)>,
    pub(crate) different: Vec<Vec<Constant>>,
    pub(crate) rules: Vec<Rule>,
    /// The role by which every individual is linked to [`Self::world`], once that is needed.
    to_world: Option<Role>,
}

impl Default for Ontology {
    fn default() -> Self {
        Self {
            shapes: vec![Shape::Top, Shape::Class(1), Shape::Class(2), Shape::Range(0)],
            concepts: HashMap::new(),
            classes: HashMap::new(),
            properties: HashMap::new(),
            property_texts: Vec::new(),
            ranges: vec![(ValueSet::all(), "rdfs:Literal".into())],
            complements: HashMap::new(),
            unions: Vec::new(),
            definitions: Vec::new(),
            role_inclusions: Vec::new(),
            disjoint_roles: Vec::new(),
            joined: Vec::new(),
            assertions: Vec::new(),
            different: Vec::new(),
            rules: Vec::new(),
            to_world: None,
        }
    }
}

impl Ontology {
    /// An individual of which nothing is known, but that it exists.
    pub fn world() -> Constant {
        // No input has a NUL in a label.
        Constant::Unknown("\0".into())
    }

    pub(crate) fn shape(&self, concept: Concept) -> &Shape {
        &self.shapes[concept.index() / 2]
    }

    pub(crate) fn all_classes(&self) -> impl Iterator<Item = Concept> {
        let shapes = (0..).step_by(2).map(Concept).zip(&self.shapes);
        shapes.filter(|(_, shape)| matches!(shape, Shape::Class(_))).map(|(class, _)| class)
    }

    fn intern(&mut self, shape: Shape) -> Concept {
        *self.concepts.entry(shape).or_insert_with_key(|shape| {
            self.shapes.push(shape.clone());
            Concept(2 * (self.shapes.len() as u32 - 1))
        })
    }

    /// The class that the facts of this predicate fill.
    pub fn class(&mut self, name: &str) -> Concept {
        self.classes.get(name).copied().unwrap_or_else(|| {
            let class = self.fresh_class();
            self.classes.insert(name.to_owned(), class);
            class
        })
    }

    /// A class without a name.
    pub fn fresh_class(&mut self) -> Concept {
        self.intern(Shape::Class(self.shapes.len()))
    }

    /// The property that the facts of this predicate fill.
    pub fn property(&mut self, name: &str) -> Role {
        self.properties.get(name).copied().unwrap_or_else(|| {
            let role = self.fresh_property();
            self.property_texts[role.index() / 2] = name.to_owned();
            self.properties.insert(name.to_owned(), role);
            role
        })
    }

    /// The property of this name, if an axiom or a query has it.
    pub fn known_property(&self, name: &str) -> Option<Role> {
        self.properties.get(name).copied()
    }

    /// A property without a name.
    pub fn fresh_property(&mut self) -> Role {
        self.property_texts.push(String::new());
        Role(2 * (self.property_texts.len() as u32 - 1))
    }

    /// The class of just this individual.
    pub fn nominal(&mut self, individual: Constant) -> Concept {
        self.intern(Shape::Nominal(individual))
    }

    /// What is linked to itself.
    pub fn has_self(&mut self, role: Role) -> Concept {
        self.intern(Shape::Loop(Role(role.0 & !1)))
    }

    /// These data values. Its complement has all individuals too.
    pub fn range(&mut self, values: ValueSet, text: String) -> Concept {
        self.ranges.push((values, text));
        self.intern(Shape::Range(self.ranges.len() - 1))
    }

    /// The data values outside a [range](Self::range).
    pub fn other_values(&mut self, range: Concept) -> Concept {
        let Shape::Range(number @ 1..) = *self.shape(range) else { return Concept::BOTTOM };
        self.complements.get(&range).copied().unwrap_or_else(|| {
            let (values, text) = &self.ranges[number];
            let others = self.range(values.not(), text.clone());
            self.complements.insert(range, others);
            others
        })
    }

    /// An intersection.
    pub fn and(&mut self, parts: impl IntoIterator<Item = Concept>) -> Concept {
        let mut parts = Vec::from_iter(parts.into_iter().filter(|&part| part != Concept::TOP));
        parts.sort_unstable();
        parts.dedup();
        match *parts {
            [] => Concept::TOP,
            [only] | [only @ Concept::BOTTOM, ..] => only,
            _ => self.intern(Shape::And(parts.into())),
        }
    }

    /// A union.
    pub fn or(&mut self, parts: impl IntoIterator<Item = Concept>) -> Concept {
        !self.and(parts.into_iter().map(Not::not))
    }

    /// What has at least so many values in `filler`.
    ///
    /// Where it invents them, they are data values if the filler is a [range](Self::range), and else individuals, even for
    /// [`Concept::TOP`]. Where it is only recognised, values of either sort count.
    pub fn at_least(&mut self, count: u32, role: Role, filler: Concept) -> Concept {
        match (count, filler) {
            (0, _) => Concept::TOP,
            (_, Concept::BOTTOM) => Concept::BOTTOM,
            _ => self.intern(Shape::AtLeast(count, role, filler)),
        }
    }

    /// What has a value in `filler`.
    pub fn some(&mut self, role: Role, filler: Concept) -> Concept {
        self.at_least(1, role, filler)
    }

    /// All individuals if any is in `filler`, and else none.
    pub fn anywhere(&mut self, filler: Concept) -> Concept {
        let role = self.to_world.unwrap_or_else(|| {
            let (role, world) = (self.fresh_property(), self.nominal(Self::world()));
            let link = self.some(role, world);
            self.include(Concept::TOP, link);
            *self.to_world.insert(role)
        });
        let from_world = self.some(role.inverse(), filler);
        self.some(role, from_world)
    }

    /// A concept that [the world](Self::world) is in if anything is in `concept`, even a data value. It serves queries.
    pub fn witnessed(&mut self, concept: Concept) -> Concept {
        let (role, world) = (self.fresh_property(), self.nominal(Self::world()));
        let link = self.some(role, world);
        self.include(concept, link);
        self.some(role.inverse(), Concept::TOP)
    }

    /// States that each individual in `below` is in `above`.
    pub fn include(&mut self, below: Concept, above: Concept) {
        self.unions.push(vec![!below, above]);
    }

    /// States that the two have the same individuals.
    pub fn equate(&mut self, left: Concept, right: Concept) {
        let is_class =
            |it: Concept| it > Concept::LITERAL && !it.is_negated() && matches!(self.shape(it), Shape::Class(_));
        match [[left, right], [right, left]].into_iter().find(|pair| is_class(pair[0])) {
            Some(definition) => self.definitions.push(definition),
            None => self.unions.extend([vec![!left, right], vec![!right, left]]),
        }
    }

    /// States that a path along `links` is an edge of `above`.
    pub fn include_roles(&mut self, links: Vec<Role>, above: Role) {
        self.role_inclusions.push((links, above));
    }

    /// States that no pair is in both roles.
    pub fn separate_roles(&mut self, roles: [Role; 2]) {
        self.disjoint_roles.push(roles);
    }

    /// Says that concepts or chains may compare the role's data values with those of other individuals. OWL's own never do.
    pub fn join_values(&mut self, role: Role) {
        self.joined.push(role);
    }

    /// States that the individual is in the concept.
    pub fn assert(&mut self, individual: Constant, concept: Concept) {
        self.assertions.push((individual, concept));
    }

    /// States that no two of these are one.
    pub fn separate(&mut self, individuals: Vec<Constant>) {
        self.different.push(individuals);
    }

    /// States a rule.
    pub fn add_rule(&mut self, rule: Rule) {
        self.rules.push(rule);
    }

    /// Whether the search is sure to end: there is no nominal, and no rule's body computes a value.
    pub fn is_sure_to_end(&self) -> bool {
        let computes = |(predicate, _): &(Predicate, _)| matches!(predicate, Predicate::Builtin(it) if it.computes());
        !self.shapes.iter().any(|shape| matches!(shape, Shape::Nominal(_)))
            && !self.rules.iter().any(|rule| rule.body.iter().any(computes))
    }
}
