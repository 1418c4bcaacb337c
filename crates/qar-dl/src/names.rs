//! Numbers for individuals and literals. The spellings of one value have one number.

use hashbrown::{HashMap, HashSet};
use qar_eval::{Facts, Value};
use qar_term::Constant;
use qar_value::canonical;

/// An individual or a data value that can be written down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(pub(crate) u32);

impl Name {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// The constants of the facts, and after them those that only axioms have or that are computed.
#[derive(Debug)]
pub struct Names<'f> {
    facts: &'f Facts,
    others: Vec<Constant>,
    numbers: HashMap<Constant, Name>,
    /// The individuals that only queries name. Keys and rules pass them over, so that no query changes another's answers.
    pub(crate) only_asked: HashSet<Name>,
}

impl<'f> Names<'f> {
    pub(crate) fn new(facts: &'f Facts) -> Self {
        Self { facts, others: Vec::new(), numbers: HashMap::new(), only_asked: HashSet::new() }
    }

    pub(crate) fn len(&self) -> usize {
        self.facts.values().len() + self.others.len()
    }

    /// The number of a constant.
    pub fn of(&mut self, constant: Constant<&str>) -> Name {
        let plain = canonical(constant);
        let constant = plain.as_ref().map_or(constant, Constant::as_deref);
        if let Some(value) = self.facts.value(constant) {
            return Name(value.index() as u32);
        }
        let next = Name(self.len() as u32);
        *self.numbers.entry(constant.owned()).or_insert_with(|| {
            self.others.push(constant.owned());
            next
        })
    }

    /// The number of a value of the facts.
    pub fn of_value(&mut self, value: Value) -> Name {
        match self.facts.is_literal(value).then(|| canonical(self.facts.constant(value))).flatten() {
            Some(plain) => self.of(plain.as_deref()),
            None => Name(value.index() as u32),
        }
    }

    /// The value of the facts that has this number, if one has.
    pub fn value(&self, name: Name) -> Option<Value> {
        self.facts.value_at(name.0)
    }

    /// Whether it is an individual that no input has, such as [the world](crate::Ontology::world).
    pub(crate) fn is_made_up(&self, name: Name) -> bool {
        self.value(name).is_none() && matches!(self.constant(name), Constant::Unknown(label) if label.starts_with('\0'))
    }

    /// The individual, or the canonical literal.
    pub fn constant(&self, name: Name) -> Constant<&str> {
        match self.value(name) {
            Some(value) => self.facts.constant(value),
            None => self.others[name.index() - self.facts.values().len()].as_deref(),
        }
    }
}
