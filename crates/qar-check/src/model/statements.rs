//! Whether the statements have the truth values that they must have, and if not, for which values.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use qar_budget::{Budget, Stop};
use qar_formula::{Role, Statement};
use qar_term::{TermBank, Var};

use super::Model;
use super::atoms::Meanings;
use super::parts::{Part, Parts, Shape};
use super::rows::{Element, Table};
use super::search::Search;
use crate::input::answer_terms;
use crate::replay::spell;
use crate::{CheckError, Conclusion};

/// A message follows a statement down through at most so many connectives and variables. Each costs a search.
const MOST_SHOWN: usize = 24;

struct Judge<'a> {
    model: &'a Model,
    meanings: Meanings<'a>,
    budget: &'a Budget,
}

/// A conjecture, or a union of Boolean queries.
type Goal<'a> = Vec<&'a Statement>;

pub(super) fn check(
    model: &Model,
    bank: &TermBank,
    statements: &[Statement],
    budget: &Budget,
) -> Result<Conclusion, CheckError> {
    let mut judge = Judge { model, meanings: Meanings::new(model, bank, &mut budget.ticker())?, budget };
    for axiom in statements.iter().filter(|statement| statement.is_axiom()) {
        if !judge.holds(axiom)? {
            return Err(CheckError::NoModel(format!("{axiom} is false{}", judge.values(axiom, false)?)));
        }
    }
    let (mut failing, mut first_true) = (Vec::new(), None);
    for goal in goals(statements) {
        match judge.true_member(&goal)? {
            Some(member) => first_true = first_true.or(Some(member)),
            None => failing.push(goal[0].label().to_owned()),
        }
    }
    match first_true {
        _ if !failing.is_empty() => Ok(Conclusion::CounterSatisfiable(failing)),
        None => Ok(Conclusion::Satisfiable),
        Some(goal) => {
            let values = judge.values(goal, true)?;
            Err(CheckError::NoModel(format!("it makes no conjecture or query false: {goal} is true{values}")))
        }
    }
}

fn goals(statements: &[Statement]) -> Vec<Goal<'_>> {
    let (mut goals, mut unions) = (Vec::<Goal>::new(), HashMap::new());
    for statement in statements.iter().filter(|statement| answer_terms(statement).is_some_and(<[_]>::is_empty)) {
        let place = match statement.role() {
            Role::Query(_) => *unions.entry(statement.label()).or_insert(goals.len()),
            _ => goals.len(),
        };
        match goals.get_mut(place) {
            Some(union) => union.push(statement),
            None => goals.push(vec![statement]),
        }
    }
    goals
}

impl Judge<'_> {
    fn true_member<'s>(&mut self, goal: &Goal<'s>) -> Result<Option<&'s Statement>, CheckError> {
        for &member in goal {
            if self.holds(member)? {
                return Ok(Some(member));
            }
        }
        Ok(None)
    }

    /// Whether the statement is true for some values of its free variables.
    fn holds(&mut self, statement: &Statement) -> Result<bool, CheckError> {
        self.budget.check()?;
        let bank = self.meanings.bank;
        if let Some(symbol) = statement.formula().atoms().find_map(|atom| self.meanings.missing_symbol(atom)) {
            return Err(CheckError::NoModel(match bank.as_constant(symbol) {
                Some(constant) => format!("the constant {} of {statement} has no element", spell(constant)),
                None => format!("the function {:?} of {statement} is not declared", bank.name(symbol)),
            }));
        }
        let parts = Parts::new(statement.formula(), bank, self.budget)?;
        let search = Search { parts: &parts, meanings: &mut self.meanings, ticker: self.budget.ticker() };
        Ok(Witness::new(search).is_possible(parts.whole())?)
    }

    /// The values that give the statement this truth value, as in ` for X = ann, Y = e1`.
    fn values(&mut self, statement: &Statement, truth: bool) -> Result<String, Stop> {
        let parts = Parts::new(statement.formula(), self.meanings.bank, self.budget)?;
        let search = Search { parts: &parts, meanings: &mut self.meanings, ticker: self.budget.ticker() };
        let (mut witness, whole) = (Witness::new(search), parts.whole());
        // A statement with free variables is false only if it is so for all their values, and then none stand out.
        if truth || parts.free(whole).is_empty() {
            witness.descend(if truth { whole } else { !whole })?;
        }
        let show = |&(variable, element): &(Var, Element)| {
            format!("{} = {}", statement.variable_name(variable), self.model.elements[element as usize])
        };
        let shown = Vec::from_iter(witness.shown.iter().map(show));
        Ok(if shown.is_empty() { String::new() } else { format!(" for {}", shown.join(", ")) })
    }
}

/// Values for the outer variables of a part that holds.
struct Witness<'a, 'm> {
    search: Search<'a, 'm>,
    /// The values of the variables that are in scope.
    values: BTreeMap<Var, Element>,
    shown: Vec<(Var, Element)>,
}

impl<'a, 'm> Witness<'a, 'm> {
    fn new(search: Search<'a, 'm>) -> Self {
        Self { search, values: BTreeMap::new(), shown: Vec::new() }
    }

    /// Whether the part holds for the values so far and some values of its other variables.
    fn is_possible(&mut self, part: Part) -> Result<bool, Stop> {
        Ok(!self.search.solutions(Table::single(self.values.clone()), part, Vec::new())?.rows.is_empty())
    }

    /// Chooses values on the way down through existential quantifiers and true disjuncts.
    fn descend(&mut self, mut part: Part) -> Result<(), Stop> {
        let parts = self.search.parts;
        for _ in 0..MOST_SHOWN {
            // One variable at a time: all together might have very many values.
            if let Some(&variable) = parts.free(part).iter().find(|variable| !self.values.contains_key(variable)) {
                let found = self.search.solutions(Table::single(self.values.clone()), part, vec![variable])?;
                let Some(&[element]) = found.rows.iter().next() else { break };
                self.values.insert(variable, element);
                self.shown.push((variable, element));
                continue;
            }
            let next = match parts.shape(part) {
                Shape::Exists(bound, body) => {
                    bound.iter().for_each(|variable| _ = self.values.remove(variable));
                    Some(body)
                }
                Shape::Any(cases) => self.first_possible(&cases)?,
                Shape::All(conjuncts) => conjuncts.last().copied(),
                _ => None,
            };
            let Some(next) = next else { break };
            part = next;
        }
        Ok(())
    }

    fn first_possible(&mut self, cases: &[Part]) -> Result<Option<Part>, Stop> {
        for &case in cases {
            if self.is_possible(case)? {
                return Ok(Some(case));
            }
        }
        Ok(None)
    }
}
