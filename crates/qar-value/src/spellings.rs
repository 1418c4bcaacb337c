//! Finds the literals that spell one value in different ways, such as `1`, `01` and `1.0`.

use hashbrown::HashMap;
use qar_term::Constant;

use crate::datatype::{Datatype, STRING, Space};
use crate::value::Value;

/// The one literal that stands for this literal's value, unless that is the literal itself.
///
/// It is `None` too for what has no other spelling that we know of: a name, an ill-typed literal, an XML literal, and
/// one whose datatype OWL 2 does not define. The [crate's page](crate) has an example.
pub fn canonical(constant: Constant<&str>) -> Option<Constant> {
    parse(constant)?.into_literal().filter(|canonical| canonical.as_deref() != constant)
}

/// What two literals have in common just if they spell one value.
pub fn value_of(literal: Constant<&str>) -> Constant {
    canonical(literal).unwrap_or_else(|| literal.owned())
}

/// Strings are passed over: they are many, and each is canonical.
fn parse(constant: Constant<&str>) -> Option<Value> {
    let Constant::Literal { lexical, datatype } = constant else { return None };
    if datatype == STRING { None } else { Value::parse(Datatype::named(datatype)?.space(), lexical) }
}

/// The spellings that were seen so far. It keeps only those that are not [`canonical`], which are few in most data.
#[derive(Clone, Debug, Default)]
pub struct Spellings {
    /// For a canonical literal, the first other spelling of its value.
    first: HashMap<Constant, Constant>,
}

impl Spellings {
    /// Notes a literal, and gives another spelling of its value that it must be merged with.
    ///
    /// `exists` says whether a literal is in the data, noted or not. Once all of those are noted, and each is merged
    /// with what this gave, the spellings of each value are one class.
    pub fn note(&mut self, literal: Constant<&str>, exists: impl Fn(Constant<&str>) -> bool) -> Option<Constant> {
        let Some(canonical) = canonical(literal) else {
            let is_wanted = crate::is_literal(&literal) && !self.first.is_empty();
            let first = is_wanted.then(|| self.first.get(&literal.owned())).flatten();
            return first.filter(|first| exists(first.as_deref())).cloned();
        };
        let known = exists(canonical.as_deref()).then(|| canonical.clone());
        let first = self.first.entry(canonical).or_insert_with(|| literal.owned());
        if first.as_deref() == literal {
            return known;
        }
        if exists(first.as_deref()) {
            return Some(first.clone());
        }
        *first = literal.owned();
        known
    }
}

/// Watches for literals whose values we cannot compare: XML literals, and fractions of hundreds of digits.
#[derive(Clone, Debug, Default)]
pub struct Incomparable {
    first_xml: Option<Constant>,
    /// One that may have the value of another literal.
    doubtful: Option<Constant>,
}

impl Incomparable {
    /// Notes a literal of the run.
    pub fn note(&mut self, literal: Constant<&str>) {
        let is_other_xml = |first: &Constant| first.as_deref() != literal;
        match Self::space(literal) {
            Some(Space::Xml) if !self.first_xml.as_ref().is_some_and(is_other_xml) => {
                self.first_xml.get_or_insert_with(|| literal.owned());
            }
            Some(_) => drop(self.doubtful.get_or_insert_with(|| literal.owned())),
            None => {}
        }
    }

    /// A literal that may be compared with another of the same value, if statements ask for the `compared` literals
    /// and perhaps have `joins` on literals.
    pub fn at_risk<'a>(&self, mut compared: impl Iterator<Item = &'a Constant>, joins: bool) -> Option<&Constant> {
        let doubtful = self.doubtful.as_ref()?;
        let is_number = Self::space(doubtful.as_deref()) == Some(Space::Real);
        let may_equal = |other: &Constant| is_number || Self::space(other.as_deref()).is_some();
        (joins || compared.any(may_equal)).then_some(doubtful)
    }

    fn space(literal: Constant<&str>) -> Option<Space> {
        let Constant::Literal { datatype, .. } = literal else { return None };
        // Spares all other literals the parsing.
        if !["#XMLLiteral", "#rational", "#real"].iter().any(|end| datatype.ends_with(end)) {
            return None;
        }
        if let Value::Other(space, None) = parse(literal)? { Some(space) } else { None }
    }
}
