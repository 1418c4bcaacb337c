//! What an engine's own derivation rests on. That is small, though seldom minimal.

use std::collections::BTreeSet;
use std::sync::Arc;

use qar_core::{ClauseId, Derivation, Goal, Outcome, Prover};
use qar_eval::{Instance, Reason, Support};
use qar_formula::Statement;
use qar_term::Term;

use super::tuple::resolve;
use crate::load::queries::width;
use crate::{Doubt, Error, Options, Phase, Problem, Status};

/// What an engine found, with the axioms and facts that it used.
pub(super) enum Found {
    Inconsistency(Vec<Statement>),
    Answer(Vec<Term>, Vec<Statement>),
    /// There is a model, in which this tuple is no answer.
    Nothing(Vec<Term>),
}

impl Problem {
    pub(super) fn support_by_rewriting(&mut self, tuple: Option<&[&str]>, options: &Options) -> Result<Found, Error> {
        let (written, equations) = (self.statements.len(), self.equations.clone());
        self.merge_equations();
        let rewriting = self.rewrite(self.rewriter(Goal::Answer), options)?;
        rewriting.stopped().map_or(Ok(()), Err)?;
        let results = self.evaluate(Arc::new(rewriting.program().clone()), None, options)?;
        let (evaluation, facts) = (&results.evaluation, results.evaluation.facts());
        let spelled = resolve(tuple.unwrap_or_default(), || facts.values().map(|value| facts.constant(value)), options);
        // An answer past a query's LIMIT is an answer all the same.
        let mut rows = evaluation.answers().flat_map(|answers| answers.rows());
        let row = rows
            .find(|row| row.iter().map(|value| value.text().to_owned()).eq(spelled.iter().map(|value| value.text())));
        let tuple = match row {
            Some(row) => Vec::from_iter(row.iter().map(|value| self.bank.constant(value))),
            None => Vec::from_iter(spelled.iter().map(|value| self.bank.constant(value.as_deref()))),
        };
        let goal = match (results.status(), row.zip(rewriting.program().queries().first())) {
            (Status::Inconsistent, _) => qar_eval::Goal::Inconsistency,
            (Status::Unknown(Doubt::Stopped(stop)), _) => return Err(stop.into()),
            (_, Some((row, query))) => {
                qar_eval::Goal::Atom(query.predicate(), row.iter().filter_map(|value| facts.value(value)).collect())
            }
            (_, None) => return Ok(Found::Nothing(tuple)),
        };
        let support = evaluation.support(&[goal], &options.budget)?;
        let used = statements_under(rewriting.derivation(), rules(&support).map(|rule| rewriting.rule_clauses()[rule]));
        let mut statements = self.place_facts(&support, evaluation, options)?;
        // The statements past those written stand for chains of equations, which the user's own replace.
        let merges = used.range(written..).map(|&index| self.statements[index].clone()).collect();
        statements.extend(self.axioms(used.range(..written).copied()));
        let equations = self.equations_about(equations, facts, [&statements, &merges], &tuple);
        statements.extend(equations);
        Ok(if results.status() == Status::Inconsistent {
            Found::Inconsistency(statements)
        } else {
            Found::Answer(tuple, statements)
        })
    }

    /// For a question of yes or no, the SAT-guided search goes first, as in `solve`.
    pub(super) fn support_by_search(&mut self, options: &Options) -> Result<Found, Error> {
        self.state_facts_in_place(options)?;
        options.monitor.phase(Phase::Saturating);
        self.statements.sort_by_key(|statement| width(statement).is_some());
        let axioms = self.statements.partition_point(|statement| width(statement).is_none());
        // Without proofs, a refutation by search would be said to rest on every statement.
        let mut prover = Prover::new().with_proofs(true);
        for part in [0..axioms, axioms..self.statements.len()].into_iter().filter(|part| !part.is_empty()) {
            let added = prover.add_statements(&mut self.bank, &self.statements[part.clone()], &options.budget);
            added.map_err(|error| self.explain_refusals(error))?;
            match prover.decide(&mut self.bank, &options.budget) {
                Outcome::Refutation(empty) => {
                    let support = self.axioms(statements_under(prover.derivation(), [empty])).collect();
                    let is_denial = part.end > axioms;
                    return Ok(if is_denial { Found::Answer(vec![], support) } else { Found::Inconsistency(support) });
                }
                Outcome::Stopped(stop) => return Err(stop.into()),
                _ => {}
            }
        }
        Ok(Found::Nothing(Vec::new()))
    }

    pub(super) fn support_by_saturation(&mut self, tuple: Option<&[&str]>, options: &Options) -> Result<Found, Error> {
        self.state_facts_in_place(options)?;
        let mut prover = Prover::new().with_goal(Goal::Answer);
        let outcome = self.saturate(&mut prover, options)?;
        let support =
            |problem: &Self, clause| Vec::from_iter(problem.axioms(statements_under(prover.derivation(), [clause])));
        match outcome {
            Outcome::Refutation(empty) => return Ok(Found::Inconsistency(support(self, empty))),
            Outcome::Stopped(stop) => return Err(stop.into()),
            _ => {}
        }
        let bank = &self.bank;
        let spelled = resolve(
            tuple.unwrap_or_default(),
            || bank.symbols().filter_map(|symbol| bank.as_constant(symbol)),
            options,
        );
        let text = |&value: &Term| bank.head(value).map(|symbol| bank.name(symbol));
        let mut answers = prover.queries().iter().flat_map(|query| prover.answers(bank, query));
        Ok(
            match answers
                .find(|answer| answer.values().iter().map(text).eq(spelled.iter().map(|value| Some(value.text()))))
            {
                Some(answer) => Found::Answer(answer.values().to_vec(), support(self, answer.clause())),
                None => Found::Nothing(spelled.iter().map(|value| self.bank.constant(value.as_deref())).collect()),
            },
        )
    }

    /// The statements with these indexes that are no queries.
    fn axioms(&self, indexes: impl IntoIterator<Item = usize>) -> impl Iterator<Item = Statement> {
        indexes.into_iter().map(|index| &self.statements[index]).filter(|statement| width(statement).is_none()).cloned()
    }
}

/// The indexes of the program's rules that a support uses.
fn rules<'a>(support: &'a Support<'_>) -> impl Iterator<Item = usize> + 'a {
    let cases =
        support.reasons().iter().flat_map(|reason| if let Reason::Cases(core) = reason { &core[..] } else { &[] });
    support.steps().iter().chain(cases).map(Instance::rule)
}

fn statements_under(derivation: &Derivation, roots: impl IntoIterator<Item = ClauseId>) -> BTreeSet<usize> {
    derivation.ancestors(roots).into_iter().filter_map(|id| derivation[id].statement()).collect()
}
