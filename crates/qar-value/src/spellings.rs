//! Finds the literals that spell one value in different ways, such as `1`, `01` and `1.0`.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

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

/// Watches for literals whose values we cannot compare: XML that differs only in its markup, and very long fractions.
#[derive(Clone, Debug, Default)]
pub struct Incomparable {
    first_xml: Option<Constant>,
    /// Whether that one has no [`character_data`].
    is_first_unclear: bool,
    /// The hash of each XML literal's character data, and that of the first literal that had it.
    xml: HashMap<u64, u64>,
    /// One that may have the value of another literal.
    doubtful: Option<Constant>,
}

/// The text between the tags, without the characters that can be escaped. All spellings of one XML value have the same.
///
/// It is `None` where that takes a parser.
fn character_data(xml: &str) -> Option<String> {
    if ["&#", "<!", "<?", "\r"].iter().any(|sign| xml.contains(sign)) {
        return None;
    }
    // What ends the tag or reference that we are in, and what ends the attribute's value.
    let (mut text, mut end, mut quote) = (String::new(), None, None);
    for character in xml.chars() {
        match (character, end, quote) {
            (_, _, Some(closing)) => quote = Some(closing).filter(|_| character != closing),
            ('"' | '\'', Some('>'), _) => quote = Some(character),
            (_, Some(closing), _) => end = Some(closing).filter(|_| character != closing),
            ('<', ..) => end = Some('>'),
            ('&', ..) => end = Some(';'),
            ('>' | '"' | '\'', ..) => {}
            _ => text.push(character),
        }
    }
    Some(text)
}

impl Incomparable {
    /// Notes a literal of the run.
    pub fn note(&mut self, literal: Constant<&str>) {
        let is_doubtful = Self::space(literal).is_some_and(|space| space != Space::Xml || self.may_repeat(literal));
        if is_doubtful {
            self.doubtful.get_or_insert_with(|| literal.owned());
        }
    }

    /// Notes an XML literal, and says whether it may be another spelling of one that came before.
    fn may_repeat(&mut self, literal: Constant<&str>) -> bool {
        let hash = |text: &str| BuildHasherDefault::<DefaultHasher>::new().hash_one(text);
        let (text, spelling) = (character_data(literal.text()), hash(literal.text()));
        let is_first = self.first_xml.get_or_insert_with(|| literal.owned()).as_deref() == literal;
        self.is_first_unclear |= is_first && text.is_none();
        match text {
            Some(text) if !self.is_first_unclear => *self.xml.entry(hash(&text)).or_insert(spelling) != spelling,
            _ => !is_first,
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
