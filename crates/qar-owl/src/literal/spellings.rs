//! Finds the literals that spell one value in different ways, such as `1`, `01` and `1.0`.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashSet;
use qar_budget::{Budget, Stop};
use qar_formats::datatype::STRING;
use qar_formats::{ErrorKind, ReadError};
use qar_term::Constant;

use super::Datatype;
use super::value::Value;

/// The literals of the inputs, but for strings, which most are.
#[derive(Debug, Default)]
pub(crate) struct Spellings(BTreeMap<Datatype, HashSet<Box<str>>>);

/// What comparing literals as written would miss.
#[derive(Debug, Default)]
pub(crate) struct Respelled {
    /// The spellings of each value that has several.
    pub(crate) equal: Vec<Vec<Constant>>,
    /// A literal that may have the value of another.
    pub(crate) doubtful: Option<Constant>,
}

/// The groups that spell one value, among the `literals` of some data and those that statements ask for.
///
/// Unless the statements have `joins` on literals, only the values of those that are `compared` matter.
///
/// ```
/// use qar_budget::Budget;
/// use qar_formats::datatype::{DECIMAL, INTEGER};
/// use qar_term::Constant::Literal;
///
/// let data = [("01", INTEGER), ("1.0", DECIMAL), ("2", INTEGER)].map(|(lexical, datatype)| Literal { lexical, datatype });
/// let equal = qar_owl::equal_literals(data, &[].into(), true, &Budget::unlimited())?;
/// assert_eq!(equal, [[data[0].owned(), data[1].owned()]]);
/// # Ok::<(), qar_formats::ReadError>(())
/// ```
pub fn equal_literals<'a>(
    literals: impl IntoIterator<Item = Constant<&'a str>>,
    compared: &BTreeSet<Constant>,
    joins: bool,
    budget: &Budget,
) -> Result<Vec<Vec<Constant>>, ReadError> {
    let (mut spellings, mut ticker) = (Spellings::default(), budget.ticker());
    for literal in literals {
        ticker.tick()?;
        spellings.note(literal);
    }
    match spellings.find(compared, joins, budget)? {
        Respelled { equal, doubtful: None } => Ok(equal),
        Respelled { doubtful: Some(literal), .. } => {
            let cause = format!("it takes datatype reasoning to compare {:?} with other literals", literal.text());
            Err(ReadError::new(ErrorKind::Unsupported, cause))
        }
    }
}

impl Spellings {
    pub(crate) fn note(&mut self, constant: Constant<&str>) {
        if let Constant::Literal { lexical, datatype } = constant
            && let Some(datatype) = Datatype::named(datatype)
        {
            self.insert(datatype, lexical);
        }
    }

    pub(crate) fn insert(&mut self, datatype: Datatype, lexical: &str) {
        if datatype != Datatype(0) {
            self.0.entry(datatype).or_default().get_or_insert_with(lexical, |lexical| lexical.into());
        }
    }

    /// The spellings of the values of `compared`, and of all values if `all` is set.
    pub(crate) fn find(
        &mut self,
        compared: &BTreeSet<Constant>,
        all: bool,
        budget: &Budget,
    ) -> Result<Respelled, Stop> {
        let (mut wanted, mut ticker) = (BTreeSet::new(), budget.ticker());
        for literal in compared {
            ticker.tick()?;
            let Constant::Literal { lexical, datatype } = literal else { continue };
            let Some(datatype) = Datatype::named(datatype) else { continue };
            self.insert(datatype, lexical);
            wanted.extend(Value::parse(datatype.space(), lexical).map(Value::key));
        }
        if wanted.is_empty() && !all {
            return Ok(Respelled::default());
        }
        let mut values: BTreeMap<_, BTreeSet<(Datatype, &str)>> = BTreeMap::new();
        let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
        for (&datatype, lexicals) in &self.0 {
            for lexical in lexicals {
                ticker.tick()?;
                let Some(key) = Value::parse(datatype.space(), lexical).map(Value::key) else { continue };
                *counts.entry(key.0).or_default() += 1;
                if all || wanted.contains(&key) || key.1.is_none() {
                    values.entry(key).or_default().insert((datatype, lexical));
                }
            }
        }
        let mut found = Respelled::default();
        for ((family, text), spellings) in values {
            ticker.tick()?;
            let literal = |(datatype, lexical): (Datatype, &str)| Constant::Literal {
                lexical: lexical.to_owned(),
                datatype: datatype.iri(),
            };
            let mut literals = spellings.into_iter().map(literal);
            if let Some(lexical) = text {
                let string = (family == "text").then(|| Constant::Literal { lexical, datatype: STRING.to_owned() });
                let group = Vec::from_iter(string.into_iter().chain(literals));
                found.equal.extend((group.len() > 1).then_some(group));
            } else if (all || wanted.iter().any(|key| key.0 == family)) && counts.get(family) > Some(&1) {
                found.doubtful = literals.next();
            }
        }
        Ok(found)
    }
}
