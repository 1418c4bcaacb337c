//! What the user wrote as one statement. A reader may have made several of it, as of an OWL axiom.

use hashbrown::HashMap;
use qar_formula::Statement;
use qar_term::TermBank;

/// The statements with one place and one text.
#[derive(Debug, Default)]
pub(crate) struct Unit<'a> {
    /// Their indexes.
    pub members: Vec<usize>,
    /// Those that speak of the user's predicates only.
    pub shown: Vec<&'a Statement>,
    /// Those with fresh predicates, which help an engine.
    pub encodings: Vec<&'a Statement>,
}

impl Unit<'_> {
    /// The unit for when its encodings do say something new.
    pub fn all_shown(&self) -> Self {
        Self {
            members: self.members.clone(),
            shown: [&self.shown[..], &self.encodings].concat(),
            encodings: Vec::new(),
        }
    }
}

pub(crate) fn units<'a>(bank: &TermBank, statements: impl IntoIterator<Item = &'a Statement>) -> Vec<Unit<'a>> {
    let mut units: Vec<Unit<'a>> = Vec::new();
    let mut known = HashMap::new();
    for (member, statement) in statements.into_iter().enumerate() {
        let key = statement.place().zip(statement.text()).map(|key| (key, statement.label()));
        let index = key.map_or(units.len(), |key| *known.entry(key).or_insert(units.len()));
        units.resize_with(units.len().max(index + 1), Unit::default);
        let unit = &mut units[index];
        let is_fresh = |atom| bank.head(atom).is_some_and(|predicate| bank.is_fresh(predicate));
        unit.members.push(member);
        if statement.formula().atoms().any(is_fresh) { &mut unit.encodings } else { &mut unit.shown }.push(statement);
    }
    units
}
