//! Shrinks a set of statements until none can be dropped.

use std::collections::BTreeSet;

use qar_budget::{Budget, Stop};
use qar_formula::Statement;
use qar_term::TermBank;

use crate::narrate::narrate;
use crate::question::Denial;
use crate::refute::{self, Effort, Outcome, refute, within};
use crate::story::{Story, arrange};
use crate::unit::{Unit, units};
use crate::{Explanation, Question};

/// The checks of the budget for the proof from the minimal set, and as many for its story. A derivation that takes more
/// is too long to be read.
const THOROUGH: usize = 20_000;

/// A subset can be far harder to decide than the whole. A trial is given up after so many checks of its budget,
/// and some more for each statement.
const TRIAL: usize = 2000;
/// After so many trials that were given up, the chase alone tries the rest.
const MOST_FAILURES: usize = 2;

/// Explains the question by a minimal subset of the axioms in `statements`, or gives `None` if it does not follow.
///
/// The work can grow with the square of the subset that a first derivation uses, so hand over what an engine's own
/// derivation rests on rather than a whole database. Statements with one place and one text are kept or dropped as
/// one. Those with fresh predicates are taken for encodings of the others; if they are needed, there are no steps.
///
/// `is_unsatisfiable` is the decision procedure. It is asked when a short chase finds neither a
/// contradiction nor a model. It must work on one thread, and fail when the budget that it is given
/// ends. [`why`](crate::why) needs no callback.
///
/// ```
/// use qar_core::{Budget, Constant, Outcome, Prover};
/// use qar_explain::{Question, explain};
///
/// let text = "[q] ?(X) :- parent(X, Y).
///             [born] parent(X, Y), person(Y) :- person(X).
///             [known] person(X) :- X = ann.";
/// let (mut input, budget) = (qar_formats::Document::default(), Budget::unlimited());
/// qar_formats::dlgp::read("in.dlgp", text.as_bytes(), &mut input, &budget)?;
/// let (query, axioms) = input.statements.split_at(1);
/// let question = Question::answer(query.to_vec(), vec![input.bank.constant(Constant::Name("ann"))]);
///
/// let explanation = explain(&mut input.bank, axioms, &question, &budget, |bank, statements, budget| {
///     let mut prover = Prover::new();
///     prover.add_statements(bank, statements, budget)?;
///     match prover.run(bank, budget) {
///         Outcome::Stopped(stop) => Err(qar_core::Error::from(stop)),
///         outcome => Ok(matches!(outcome, Outcome::Refutation(_))),
///     }
/// })?;
/// let tree = explanation.map(|explanation| explanation.to_string()).unwrap_or_default();
/// assert!(tree.contains("parent(ann, Y1)  [some Y1 invented by rule born at in.dlgp:2]"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If the budget ends, or `is_unsatisfiable` fails for another reason than the end of a budget.
pub fn explain<E: From<Stop>>(
    bank: &mut TermBank,
    statements: &[Statement],
    question: &Question,
    budget: &Budget,
    is_unsatisfiable: impl FnMut(&mut TermBank, &[Statement], &Budget) -> Result<bool, E>,
) -> Result<Option<Explanation>, E> {
    let denial = question.denial(bank, budget)?;
    let plain = units(bank, statements);
    let encoded = Vec::from_iter(plain.iter().map(Unit::all_shown));
    let mut shrinker =
        Shrinker { bank, denial: &denial, budget, is_unsatisfiable, unsettled: 0, failures: 0, minimal: true };
    let mut kept = Vec::from_iter(&plain);
    let mut story = None;
    if shrinker.follows(&mut kept)? {
        shrinker.minimise(&mut kept)?;
        story = shrinker.story(&kept)?;
    } else {
        kept = Vec::from_iter(&encoded);
        if plain.iter().all(|unit| unit.encodings.is_empty()) || !shrinker.follows(&mut kept)? {
            return Ok(None);
        }
        shrinker.minimise(&mut kept)?;
    }
    let shown = Vec::from_iter(kept.iter().map(|unit| unit.shown.as_slice()));
    let minimal = shrinker.minimal;
    Ok(Some(Explanation { minimal, ..narrate(bank, question, denial.asked, &shown, story.as_ref(), budget)? }))
}

struct Shrinker<'a, F> {
    bank: &'a mut TermBank,
    denial: &'a Denial,
    budget: &'a Budget,
    is_unsatisfiable: F,
    /// How many trials there were since the chase last settled one.
    unsettled: usize,
    /// How many trials were given up.
    failures: usize,
    /// Whether each unit that was kept is known to be needed.
    minimal: bool,
}

impl<E: From<Stop>, F: FnMut(&mut TermBank, &[Statement], &Budget) -> Result<bool, E>> Shrinker<'_, F> {
    /// Tries to drop runs of units from the end. A run doubles while that works, and halves while it does not.
    fn minimise(&mut self, kept: &mut Vec<&Unit<'_>>) -> Result<(), E> {
        // Every subset that still entails the answer holds the needed units, so they stay at the end of `kept`.
        let statements = statements(kept, self.denial);
        let known = refute::needed(self.bank, &statements, one_pass(kept), self.budget)?;
        let (known, others) = partition(kept, &known);
        let (mut needed, mut run) = (known.len(), 1);
        *kept = [others, known].concat();
        while needed < kept.len() {
            let open = kept.len() - needed;
            run = run.min(open);
            let mut fewer = [&kept[..open - run], &kept[open..]].concat();
            let follows = self.trial(&mut fewer)?;
            if follows == Some(true) {
                (*kept, run) = (fewer, run * 2);
            } else if run > 1 {
                run /= 2;
            } else {
                needed += 1;
                self.minimal &= follows.is_some();
            }
        }
        kept.sort_by_key(|unit| unit.members.first());
        Ok(())
    }

    /// Whether the answer follows from the units. If so, drops those that the chase did without.
    fn follows(&mut self, units: &mut Vec<&Unit<'_>>) -> Result<bool, E> {
        self.by_chase(units)?.map_or_else(|| self.decide(units, self.budget), Ok)
    }

    /// Like [`Self::follows`], but it may give up.
    fn trial(&mut self, units: &mut Vec<&Unit<'_>>) -> Result<Option<bool>, E> {
        // The longer the chase has settled nothing, the more seldom it is asked.
        self.unsettled += 1;
        if self.unsettled.is_power_of_two() || self.failures == MOST_FAILURES {
            let follows = self.by_chase(units)?;
            if follows.is_some() || self.failures == MOST_FAILURES {
                self.unsettled = 0;
                return Ok(follows);
            }
        }
        let budget = self.budget.with_checks(TRIAL + 20 * units.len());
        match self.decide(units, &budget) {
            Err(_) if budget.check().is_err() => {
                self.budget.check()?;
                self.failures += 1;
                Ok(self.by_chase(units)?)
            }
            decided => decided.map(Some),
        }
    }

    fn by_chase(&mut self, units: &mut Vec<&Unit<'_>>) -> Result<Option<bool>, Stop> {
        let checks = glance(units);
        Ok(match self.chase(units, Effort { run: checks, proof: checks, insists: false })? {
            Outcome::Refuted(refutation) => {
                *units = partition(units, &refutation.statements()).0;
                Some(true)
            }
            Outcome::Model => Some(false),
            Outcome::Unknown => None,
        })
    }

    fn decide(&mut self, units: &[&Unit<'_>], budget: &Budget) -> Result<bool, E> {
        let statements = units.iter().flat_map(|unit| unit.shown.iter().chain(&unit.encodings)).copied();
        (self.is_unsatisfiable)(self.bank, &Vec::from_iter(statements.chain(&self.denial.axioms).cloned()), budget)
    }

    fn chase(&mut self, units: &[&Unit<'_>], effort: Effort) -> Result<Outcome, Stop> {
        self.budget.check()?;
        refute(self.bank, &statements(units, self.denial), effort, self.budget)
    }

    /// How the answer follows from the units, unless that is too long to tell.
    fn story(&mut self, units: &[&Unit<'_>]) -> Result<Option<Story>, Stop> {
        let checks = THOROUGH + one_pass(units);
        let effort = Effort { run: one_pass(units), proof: checks, insists: true };
        let Outcome::Refuted(refutation) = self.chase(units, effort)? else { return Ok(None) };
        let ground = refutation.ground(self.bank, self.budget)?;
        within(checks, self.budget, |budget| arrange(self.bank, ground, budget))
    }
}

/// The checks of the budget for a chase of these units, before the decision procedure is asked.
fn glance(units: &[&Unit<'_>]) -> usize {
    200 + 5 * units.len()
}

/// The checks for a chase that is done only once, and not for each unit.
fn one_pass(units: &[&Unit<'_>]) -> usize {
    300 + 30 * units.len()
}

/// What the chase is given.
fn statements<'a>(units: &[&Unit<'a>], denial: &'a Denial) -> Vec<&'a Statement> {
    units.iter().flat_map(|unit| &unit.shown).copied().chain(&denial.axioms).collect()
}

/// The units that have one of the `chosen` [`statements`], and the others.
fn partition<'u, 'a>(units: &[&'u Unit<'a>], chosen: &BTreeSet<usize>) -> (Vec<&'u Unit<'a>>, Vec<&'u Unit<'a>>) {
    let mut end = 0;
    units.iter().partition(|unit| {
        let start = end;
        end += unit.shown.len();
        chosen.range(start..end).next().is_some()
    })
}
