//! Constants as the texts that an engine sees.
//!
//! A cell is text, and is the constant that is spelled that way. So a constant is its own spelling, unless it is an
//! unknown value or a literal that shares its spelling. Those get a *code*, which is undone in the answers.

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};
use qar_budget::{Budget, Stop};
use qar_program::{Constant, Program};

use super::{Atom, Datalog, Rule, Term};
use crate::script::quoted;

/// Distinct texts. The first ones stand for the program's constants.
#[derive(Debug, Default)]
pub(crate) struct Values {
    texts: Vec<String>,
    indexes: HashMap<String, u32>,
    /// For each value that is a code, the text that it has in an answer. An unknown value has none.
    codes: HashMap<u32, Option<String>>,
}

impl Values {
    pub fn new(program: &Program, budget: &Budget) -> Result<Self, Stop> {
        let mut ticker = budget.ticker();
        let mut spellings: HashMap<&str, usize> = HashMap::new();
        for (_, constant) in program.constants().filter(|(_, constant)| !matches!(constant, Constant::Unknown(_))) {
            ticker.tick()?;
            *spellings.entry(constant.text()).or_default() += 1;
        }
        let (mut values, mut serial) = (Self::default(), 0);
        for (id, constant) in program.constants() {
            ticker.tick()?;
            let shown = match constant {
                Constant::Unknown(_) => Some(None),
                Constant::Literal { lexical, .. } if spellings[lexical.as_str()] > 1 => Some(Some(lexical.clone())),
                _ => None,
            };
            let mut text = constant.text().to_owned();
            if let Some(shown) = shown {
                values.codes.insert(id.index() as u32, shown);
                let codes = std::iter::repeat_with(|| {
                    serial += 1;
                    format!("_:qar{serial}")
                });
                text = codes.into_iter().find(|code| !spellings.contains_key(code.as_str())).unwrap_or_default();
            }
            values.indexes.insert(text.clone(), id.index() as u32);
            values.texts.push(text);
        }
        Ok(values)
    }

    pub fn intern(&mut self, text: &str) -> Term {
        Term::Value(*self.indexes.entry_ref(text).or_insert_with(|| {
            self.texts.push(text.to_owned());
            self.texts.len() as u32 - 1
        }))
    }

    pub fn text(&self, value: u32) -> &str {
        &self.texts[value as usize]
    }

    pub fn is_unknown(&self, term: Term) -> bool {
        matches!(term, Term::Value(value) if self.codes.get(&value) == Some(&None))
    }
}

impl Datalog<'_> {
    /// The values in the rules, in order.
    pub fn used_values(&self) -> Vec<u32> {
        let mut used = vec![false; self.values.texts.len()];
        for term in self.rules.iter().flat_map(|rule| rule.heads().chain(&rule.body)).flat_map(|atom| &atom.terms) {
            if let Term::Value(value) = *term {
                used[value as usize] = true;
            }
        }
        (0..used.len() as u32).filter(|&value| used[value as usize]).collect()
    }

    fn used_codes(&self) -> Vec<(u32, Option<String>)> {
        let shown = |value| Some((value, self.values.codes.get(&value)?.clone()));
        self.used_values().into_iter().filter_map(shown).collect()
    }

    /// Gives each query a relation that no rule reads, in which literals have their spelling and unknown values are
    /// left out.
    pub fn decode_answers(&mut self) {
        let codes = self.used_codes();
        let (coded, spelled) = (self.add_relation("coded", 1), self.add_relation("spelled", 2));
        for (value, shown) in &codes {
            self.rules.push(Rule::new(Atom::new(coded, [Term::Value(*value)]), []));
            if let Some(text) = shown {
                self.rules.push(Rule::new(Atom::new(spelled, [Term::Value(*value), self.values.intern(text)]), []));
            }
        }
        for query in 0..self.answers.len() {
            let mut from = self.general(self.answers[query]);
            let (name, arity) = (self.relations[from.relation].name, from.terms.len());
            for column in (0..arity).filter(|_| !codes.is_empty()) {
                let to = Atom::general(self.add_relation(name, arity), arity);
                let (code, text) = (from.terms[column], Term::Variable(arity as u32));
                let decoded = to.substitute(|variable| if variable == column { text } else { to.terms[variable] });
                self.rules.push(Rule::new(decoded, [from.clone(), Atom::new(spelled, [code, text])]));
                self.rules.push(Rule { unless: Some(Atom::new(coded, [code])), ..Rule::new(to.clone(), [from]) });
                from = to;
            }
            self.answers[query] = self.add_relation(name, arity);
            self.rules.push(Rule::new(self.general(self.answers[query]), [from]));
        }
    }

    /// The codes in the rules, and the spellings that a constant of the rules shares with another.
    fn ambiguous_texts(&self) -> BTreeSet<String> {
        let shared: HashSet<&str> = self.values.codes.values().flatten().map(String::as_str).collect();
        let used = self.used_values().into_iter().map(|value| self.values.text(value));
        let codes =
            self.used_codes().into_iter().flat_map(|(code, shown)| [Some(self.values.text(code).to_owned()), shown]);
        used.filter(|text| shared.contains(text)).map(str::to_owned).chain(codes.flatten()).collect()
    }

    /// Makes it a violation for a cell to spell two constants, or a code: there is no right way to read it.
    pub fn forbid_ambiguous_cells(&mut self) {
        let texts = self.ambiguous_texts();
        if texts.is_empty() {
            return;
        }
        let (cell, ambiguous) = (self.add_relation("cell", 1), self.add_relation("ambiguous", 2));
        for (table, _) in self.inputs() {
            let row = self.general(table);
            self.rules.extend(row.terms.iter().map(|&term| Rule::new(Atom::new(cell, [term]), [row.clone()])));
        }
        for text in texts {
            let message = format!("the cell {} may be either of two constants", quoted(&text));
            let terms = [self.values.intern(&text), self.values.intern(&message)];
            self.rules.push(Rule::new(Atom::new(ambiguous, terms), []));
        }
        let violation = Atom::new(self.violations, [Term::Variable(1)]);
        self.rules.push(Rule::new(violation, [self.general(cell), self.general(ambiguous)]));
    }
}
