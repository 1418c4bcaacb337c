//! What the OWL translation would have done for data that comes only after the rules were compiled.

pub(crate) mod cells;
pub(crate) mod individuals;
mod spellings;

use std::borrow::Cow;

use qar_budget::Budget;
use qar_eval::Facts;
use qar_owl::{Conditions, THING};
use qar_program::{Constant, PredicateRole, Program};

use self::spellings::Spellings;
use crate::{Error, Options, Problem, ReadError, Refusal, Warning};

pub(crate) fn is_literal(constant: &Constant<&str>) -> bool {
    matches!(constant, Constant::Literal { .. })
}

fn literals(facts: &Facts) -> impl Iterator<Item = Constant<&str>> {
    facts.values().map(|value| facts.constant(value)).filter(is_literal)
}

/// Holds facts to the conditions of a rewriting, and adds what the rewriting cannot derive for itself.
#[derive(Debug)]
pub(crate) struct DataCheck {
    /// There are none without OWL, RDF or SPARQL.
    conditions: Option<Conditions>,
    spellings: Spellings,
}

impl DataCheck {
    pub fn of(program: &Program) -> Result<Self, ReadError> {
        let mut conditions = Conditions::default();
        conditions.add_words(program.conditions())?;
        let spellings = Spellings::compiled(&conditions);
        Ok(Self { conditions: (!program.conditions().is_empty()).then_some(conditions), spellings })
    }

    /// The facts as they are to be evaluated, beside the `earlier` ones.
    pub fn admit<'a>(
        &mut self,
        program: &Program,
        mut facts: Cow<'a, Facts>,
        earlier: &[&Facts],
        budget: &Budget,
    ) -> Result<Cow<'a, Facts>, Error> {
        let Some(conditions) = &self.conditions else { return Ok(facts) };
        let literal = literals(&facts).next();
        if let Some(literal) = literal.filter(|_| conditions.only_individuals) {
            return Err(Error::outside(
                None,
                format!(
                    "the data has the literal {:?}, but the rewriting takes every constant for an owl:Thing: \
                 declare a data property in the ontology",
                    literal.text()
                ),
            ));
        }
        self.spellings.joined |= check_values(conditions, &facts, literal.is_some(), budget)?;
        if literal.is_some() {
            for [left, right] in self.spellings.merges(program, &facts, earlier, budget)? {
                let facts = facts.to_mut();
                let (left, right) = (facts.intern(left.as_deref())?, facts.intern(right.as_deref())?);
                facts.merge(left, right);
            }
        }
        if conditions.individuals {
            for value in individuals::find(&facts, conditions, |_, _| true, budget)? {
                facts.to_mut().insert_values(THING, &[value]);
            }
        }
        Ok(facts)
    }
}

/// Refuses the first value of each property that breaks a condition. Says whether a join meets a literal.
fn check_values(conditions: &Conditions, facts: &Facts, has_literals: bool, budget: &Budget) -> Result<bool, Error> {
    let (mut refusals, mut joined, mut ticker) = (Vec::new(), false, budget.ticker());
    for table in facts.tables().iter().filter(|table| table.arity() == 2) {
        let property = conditions.of(table.name());
        if property.annotation || !has_literals && !property.has_range() {
            continue;
        }
        for value in table.rows().filter_map(Iterator::last).map(|value| facts.constant(value)) {
            ticker.tick()?;
            joined |= property.joined && is_literal(&value);
            if let Some(refusal) = property.refusal(table.name(), value) {
                refusals.push(Refusal::new(None, refusal));
                break;
            }
        }
    }
    if refusals.is_empty() { Ok(joined) } else { Err(Error::Outside(refusals)) }
}

/// Refuses each predicate that a rule reads, but of which RDF data gives no facts.
fn check_bodies(conditions: &Conditions, program: &Program, budget: &Budget) -> Result<(), Error> {
    let (mut refusals, mut is_seen, mut ticker) =
        (Vec::new(), vec![false; program.predicates().len()], budget.ticker());
    for (rule, atom) in program.rules().iter().flat_map(|rule| rule.body().iter().map(move |atom| (rule, atom))) {
        ticker.tick()?;
        let predicate = program.predicate(atom.predicate());
        if predicate.role() == PredicateRole::Input && !std::mem::replace(&mut is_seen[atom.predicate().index()], true)
        {
            let refusal = conditions.read_refusal(predicate.name(), predicate.arity());
            refusals.extend(refusal.map(|why| Refusal::new(None, format!("{}: {why}", rule.origin()))));
        }
    }
    if refusals.is_empty() { Ok(()) } else { Err(Error::Outside(refusals)) }
}

impl Problem {
    /// Readies this data, with its tables, for a rewriting that was compiled without it.
    pub(crate) fn admit_to(&mut self, program: &Program, options: &Options) -> Result<(), Error> {
        let mut check = DataCheck::of(program)?;
        if check.conditions.is_none() && !self.conditions.is_empty() {
            // The data is RDF, and the rules were compiled with no thought of that.
            let conditions = check.conditions.insert(Conditions::default());
            conditions.individuals = program.predicates().any(|(_, predicate)| predicate.name() == THING);
            check.spellings = Spellings::guessed(program);
        }
        let Some(conditions) = &mut check.conditions else { return Ok(()) };
        conditions.add_words(&self.conditions)?;
        if !self.conditions.is_empty() {
            check_bodies(conditions, program, &options.budget)?;
        }
        let refusals = cells::refusals(self, conditions, program, options)?;
        if !refusals.is_empty() {
            let refusal = |misfit: &Warning| Refusal::new(Some(misfit.place().clone()), misfit.to_string());
            return Err(Error::Outside(refusals.iter().map(refusal).collect()));
        }
        if conditions.individuals && !self.tables.is_empty() {
            cells::add_things(self, conditions, program, options)?;
        }
        let facts = Cow::Owned(std::mem::take(&mut self.facts));
        self.facts = check.admit(program, facts, &[], &options.budget)?.into_owned();
        Ok(())
    }
}
