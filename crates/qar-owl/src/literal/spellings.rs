//! Finds the literals that spell one value in different ways, such as `1`, `01` and `1.0`.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashSet;
use qar_budget::{Budget, Stop};
use qar_formats::datatype::STRING;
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
