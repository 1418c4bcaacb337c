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
    pub(crate) equal: Vec<(Constant, Constant)>,
    /// A literal that may have the value of another.
    pub(crate) doubtful: Option<Constant>,
}

/// The pairs that spell one value, among the `literals` of some data and those that are `named` by rules.
///
/// Unless the rules have `joins` on literals, only the values of those that are named matter.
/// [`Reader::finish`](crate::Reader::finish) does this for the data that it has seen.
///
/// ```
/// use qar_budget::Budget;
/// use qar_formats::datatype::{DECIMAL, INTEGER};
/// use qar_term::Constant::Literal;
///
/// let data = [("01", INTEGER), ("1.0", DECIMAL), ("2", INTEGER)].map(|(lexical, datatype)| Literal { lexical, datatype });
/// let equal = qar_owl::equal_literals(data, &[], true, &Budget::unlimited())?;
/// assert_eq!(equal, [(data[0].owned(), data[1].owned())]);
/// # Ok::<(), qar_formats::ReadError>(())
/// ```
pub fn equal_literals<'a>(
    literals: impl IntoIterator<Item = Constant<&'a str>>,
    named: &[Constant],
    joins: bool,
    budget: &Budget,
) -> Result<Vec<(Constant, Constant)>, ReadError> {
    let (mut spellings, mut ticker) = (Spellings::default(), budget.ticker());
    for literal in literals {
        ticker.tick()?;
        if let Constant::Literal { lexical, datatype } = literal {
            Datatype::named(datatype).into_iter().for_each(|datatype| spellings.insert(datatype, lexical));
        }
    }
    match spellings.find(named, joins, budget)? {
        Respelled { equal, doubtful: None } => Ok(equal),
        Respelled { doubtful: Some(literal), .. } => {
            let cause = format!("it takes datatype reasoning to compare {:?} with other literals", literal.text());
            Err(ReadError::new(ErrorKind::Unsupported, cause))
        }
    }
}

impl Spellings {
    pub(crate) fn insert(&mut self, datatype: Datatype, lexical: &str) {
        if datatype != Datatype(0) {
            self.0.entry(datatype).or_default().get_or_insert_with(lexical, |lexical| lexical.into());
        }
    }

    /// The spellings of the values of `compared`, and of all values if `all` is set.
    pub(crate) fn find(&mut self, compared: &[Constant], all: bool, budget: &Budget) -> Result<Respelled, Stop> {
        let mut wanted = BTreeSet::new();
        for literal in compared {
            let Constant::Literal { lexical, datatype } = literal else { continue };
            let Some(datatype) = Datatype::named(datatype) else { continue };
            self.insert(datatype, lexical);
            wanted.extend(Value::parse(datatype.space(), lexical).map(Value::key));
        }
        if wanted.is_empty() && !all {
            return Ok(Respelled::default());
        }
        let mut ticker = budget.ticker();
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
            let first = match text {
                Some(lexical) if family == "text" => Some(Constant::Literal { lexical, datatype: STRING.to_owned() }),
                Some(_) => literals.next(),
                None => {
                    let is_compared = all || wanted.iter().any(|key| key.0 == family);
                    if is_compared && counts.get(family) > Some(&1) {
                        found.doubtful = literals.next();
                    }
                    None
                }
            };
            found.equal.extend(literals.filter_map(|other| Some((first.clone()?, other))));
        }
        Ok(found)
    }
}
