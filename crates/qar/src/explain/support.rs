//! What an engine's own derivation rests on. That is small, though seldom minimal.

use std::collections::BTreeSet;
use std::sync::Arc;

use qar_core::{ClauseId, Derivation, Goal, Outcome, Prover};
use qar_eval::{Evaluation, Instance, Reason, Row, Support};
use qar_formula::Statement;
use qar_load::{Loaded, Rules};
use qar_program::PredicateRole;
use qar_term::{Constant, Term, TermBank};

use super::facts::{equations_about, place_facts};
use super::tuple::resolve;
use crate::engine::Rival;
use crate::{Doubt, Error, Options, Phase, Status, engine};

/// What an engine found, with the axioms and facts that it used.
pub(super) enum Found {
    Inconsistency(Vec<Statement>),
    Answer(Vec<Term>, Vec<Statement>),
    /// There is a model, in which this tuple is no answer.
    Nothing(Vec<Term>),
    /// The chase has left it open.
    Open,
}

/// The row that is spelled `tuple`, if it is an answer, and its terms. One past a query's LIMIT is an answer too.
pub(super) fn find_row<'a>(
    evaluation: &'a Evaluation,
    tuple: Option<&[&str]>,
    bank: &mut TermBank,
    options: &Options,
) -> (Option<Row<'a>>, Vec<Term>) {
    let facts = evaluation.facts();
    let spelled = resolve(tuple.unwrap_or_default(), || facts.values().map(|value| facts.constant(value)), options);
    let mut rows = evaluation.answers().flat_map(|answers| answers.rows());
    let row =
        rows.find(|row| row.iter().map(|value| value.text().to_owned()).eq(spelled.iter().map(|value| value.text())));
    let terms = match row {
        Some(row) => row.iter().map(|value| bank.constant(value)).collect(),
        None => spelled.iter().map(|value| bank.constant(value.as_deref())).collect(),
    };
    (row, terms)
}

pub(super) fn by_rewriting(
    loaded: &mut Loaded,
    tuple: Option<&[&str]>,
    rival: Option<&mut Rival<'_>>,
    options: &Options,
) -> Result<Found, Error> {
    let (written, equations) = (loaded.rules.statements.len(), loaded.data.all_equations());
    let rewriting = engine::rewrite_for_facts(loaded, (Goal::Answer, false), rival, options)?;
    rewriting.stopped().map_or(Ok(()), Err)?;
    let results = engine::evaluate(&mut loaded.data, Arc::new(rewriting.program().clone()), None, options)?;
    let (evaluation, facts) = (results.evaluation(), results.evaluation().facts());
    let (row, tuple) = find_row(evaluation, tuple, &mut loaded.rules.bank, options);
    let goal = match (results.status(), row.zip(rewriting.program().queries().first())) {
        (Status::Inconsistent, _) => qar_eval::Goal::Inconsistency,
        (Status::Unknown(Doubt::Stopped(stop)), _) => return Err(stop.into()),
        (_, Some((row, query))) => {
            qar_eval::Goal::Atom(query.predicate(), row.iter().filter_map(|value| facts.value(value)).collect())
        }
        (_, None) => return Ok(Found::Nothing(tuple)),
    };
    let support = evaluation.support(&[goal], &options.budget)?;
    let used =
        statements_under(rewriting.derivation(), program_rules(&support).map(|rule| rewriting.rule_clauses()[rule]));
    let given = support.facts().iter().map(|fact| (rewriting.program().predicate(fact.predicate()), fact.arguments()));
    let given = given.filter(|(it, _)| it.role() == PredicateRole::Input).map(|(it, row)| (it.name(), row));
    let class = |constant: &Constant<&str>| facts.value(*constant).map(|value| facts.representative(value));
    let mut statements = place_facts(loaded, given, class, options)?;
    // The statements past those written stand for chains of equations, which the user's own replace.
    let merges = used.range(written..).map(|&index| loaded.rules.statements[index].clone()).collect();
    statements.extend(axioms(&loaded.rules, used.range(..written).copied()));
    let equations = equations_about(&mut loaded.rules, equations, facts, [&statements, &merges], &tuple);
    statements.extend(equations);
    Ok(if results.status() == Status::Inconsistent {
        Found::Inconsistency(statements)
    } else {
        Found::Answer(tuple, statements)
    })
}

/// For a question of yes or no, the SAT-guided search goes first, as in `solve`.
pub(super) fn by_search(loaded: &mut Loaded, options: &Options) -> Result<Found, Error> {
    engine::check_needs_no_chase(loaded)?;
    loaded.data.state_in_place(&mut loaded.rules, options.context())?;
    options.monitor.phase(Phase::Saturating);
    loaded.rules.statements.sort_by_key(|statement| !statement.is_axiom());
    let count = loaded.rules.statements.partition_point(|statement| statement.is_axiom());
    // Without proofs, a refutation by search would be said to rest on every statement.
    let mut prover = Prover::new().with_proofs(true);
    for part in [0..count, count..loaded.rules.statements.len()].into_iter().filter(|part| !part.is_empty()) {
        let added =
            prover.add_statements(&mut loaded.rules.bank, &loaded.rules.statements[part.clone()], &options.budget);
        added.map_err(|error| engine::refused(loaded, error))?;
        match prover.decide(&mut loaded.rules.bank, &options.budget) {
            Outcome::Refutation(empty) => {
                let support = axioms(&loaded.rules, statements_under(prover.derivation(), [empty])).collect();
                let is_denial = part.end > count;
                return Ok(if is_denial { Found::Answer(vec![], support) } else { Found::Inconsistency(support) });
            }
            Outcome::Stopped(stop) => return Err(stop.into()),
            _ => {}
        }
    }
    Ok(Found::Nothing(Vec::new()))
}

pub(super) fn by_saturation(loaded: &mut Loaded, tuple: Option<&[&str]>, options: &Options) -> Result<Found, Error> {
    loaded.data.state_in_place(&mut loaded.rules, options.context())?;
    let mut prover = Prover::new().with_goal(Goal::Answer);
    let outcome = engine::saturate(loaded, &mut prover, options)?;
    let support =
        |rules: &Rules, clause| Vec::from_iter(axioms(rules, statements_under(prover.derivation(), [clause])));
    match outcome {
        Outcome::Refutation(empty) => return Ok(Found::Inconsistency(support(&loaded.rules, empty))),
        Outcome::Stopped(stop) => return Err(stop.into()),
        _ => {}
    }
    let bank = &loaded.rules.bank;
    let spelled =
        resolve(tuple.unwrap_or_default(), || bank.symbols().filter_map(|symbol| bank.as_constant(symbol)), options);
    let text = |&value: &Term| bank.head(value).map(|symbol| bank.name(symbol));
    let mut answers = prover.queries().iter().flat_map(|query| prover.answers(bank, query));
    Ok(
        match answers.find(|answer| answer.values().iter().map(text).eq(spelled.iter().map(|value| Some(value.text()))))
        {
            Some(answer) => Found::Answer(answer.values().to_vec(), support(&loaded.rules, answer.clause())),
            None => Found::Nothing(spelled.iter().map(|value| loaded.rules.bank.constant(value.as_deref())).collect()),
        },
    )
}

/// The statements with these indexes that are no queries.
pub(super) fn axioms(rules: &Rules, indexes: impl IntoIterator<Item = usize>) -> impl Iterator<Item = Statement> {
    indexes.into_iter().map(|index| &rules.statements[index]).filter(|statement| statement.is_axiom()).cloned()
}

/// The indexes of the program's rules that a support uses.
fn program_rules<'a>(support: &'a Support<'_>) -> impl Iterator<Item = usize> + 'a {
    let cases =
        support.reasons().iter().flat_map(|reason| if let Reason::Cases(core) = reason { &core[..] } else { &[] });
    support.steps().iter().chain(cases).map(Instance::rule)
}

pub(super) fn statements_under(derivation: &Derivation, roots: impl IntoIterator<Item = ClauseId>) -> BTreeSet<usize> {
    derivation.ancestors(roots).into_iter().filter_map(|id| derivation[id].statement()).collect()
}
