//! What is certain, as terms and atoms for the solver to start from.

use hashbrown::{HashMap, HashSet};
use qar_budget::{Stop, Ticker};
use qar_eval::Facts;
use qar_term::{Symbol, Term, TermBank};
use smallvec::SmallVec;

use crate::chase::Compiled;
use crate::columns::{Horn, Values, constant};

#[derive(Debug, Default)]
pub(crate) struct Start {
    /// The term of each value: a constant, or a Skolem term.
    pub terms: Vec<Term>,
    /// The value of each term that can be in an answer.
    pub named: Vec<u32>,
    /// For the constants that differ from others, a number that only those of one value share.
    pub identities: HashMap<Term, u32>,
    /// The atoms that are true for good.
    pub atoms: Vec<Term>,
    /// The atoms of the needs that have no values yet.
    pub needs: Vec<Term>,
}

impl Start {
    /// The terms alone. A value of the facts reads as the constant `spelling` gives for it.
    pub fn of_values(
        bank: &mut TermBank,
        compiled: &Compiled,
        (facts, values): (&Facts, &Values),
        spelling: impl Fn(u32) -> u32,
        ticker: &mut Ticker<'_>,
    ) -> Result<Self, Stop> {
        // The facts know a fresh constant only as an unknown value of its name.
        let constants = compiled.plan.program.constants().zip(&compiled.plan.constants);
        let value = |constant: &qar_term::Constant| facts.value(constant.as_deref()).map(|it| it.index() as u32);
        let known: HashMap<u32, Term> = constants.filter_map(|((_, it), &term)| Some((value(it)?, term))).collect();
        let (mut start, mut numbers) = (Self::default(), HashMap::new());
        let can_merge = compiled.flat.equates || facts.merged_pairs().len() > 0;
        for value in (0..facts.values().len() as u32).map(spelling) {
            ticker.tick()?;
            let term = known.get(&value).copied().unwrap_or_else(|| bank.constant(constant(facts, value)));
            start.terms.push(term);
            if let Some(identity) = can_merge.then(|| compiled.identity.of(constant(facts, value))).flatten() {
                let next = numbers.len() as u32;
                start.identities.insert(term, *numbers.entry(identity).or_insert(next));
            }
        }
        let mut arguments = &values.arguments[..];
        for firing in &values.firings {
            ticker.tick()?;
            let group = &compiled.flat.groups[firing.group as usize];
            let row = start.row(arguments.split_off(..bank.arity(group.need)).unwrap_or_default());
            start.terms.extend(group.functions.iter().map(|&function| bank.app(function, &row)));
        }
        Ok(start)
    }

    /// All that the columns hold. They must have been chased to the end, and keep all predicates.
    pub fn of_columns(
        bank: &mut TermBank,
        compiled: &Compiled,
        (facts, horn): (&Facts, &Horn),
        ticker: &mut Ticker<'_>,
    ) -> Result<Self, Stop> {
        let (values, plan) = (&horn.values, &compiled.plan);
        let mut start = Self::of_values(bank, compiled, (facts, values), |value| values.member(value), ticker)?;
        let given = 0..facts.values().len() as u32;
        start.named = given.filter(|&value| values.find(value) == value && values.is_named(facts, value)).collect();
        // Without a merge, no further answer follows from those that are certain.
        let skips_answers = !compiled.flat.equates && !compiled.settings.wants_model();
        let skipped: HashSet<Symbol> = compiled.queries.iter().filter(|_| skips_answers).map(|it| it.answer).collect();
        for &(symbol, predicate) in plan.predicates.iter().filter(|(symbol, _)| !skipped.contains(symbol)) {
            for row in horn.columns.rows(predicate, 0) {
                ticker.tick()?;
                start.atoms.push(bank.app(symbol, &start.row(row)));
            }
        }
        for (witness, group) in plan.witnesses.iter().zip(&compiled.flat.groups) {
            for row in horn.columns.rows(witness.graph, 0) {
                ticker.tick()?;
                let (arguments, values) = row.split_at(witness.arity);
                for (&graph, value) in group.graphs.iter().zip(values) {
                    start.atoms.push(bank.app(graph, &start.row(&[arguments, &[*value]].concat())));
                }
            }
        }
        for (group, arguments) in horn.needs() {
            ticker.tick()?;
            start.needs.push(bank.app(compiled.flat.groups[group].need, &start.row(arguments)));
        }
        Ok(start)
    }

    pub fn row(&self, values: &[u32]) -> SmallVec<[Term; 8]> {
        values.iter().map(|&value| self.terms[value as usize]).collect()
    }
}
