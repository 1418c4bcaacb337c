//! Proofs of what a run has found. The run records no reasons, so the solver derives its results again, with a log.

use qar_budget::{Budget, Stop, Ticker};
use qar_clause::{ClauseId, Derivation, Literal, Rule};
use qar_eval::{Evaluation, Facts, Status, Value};
use qar_formula::QTrans;
use qar_ground::{Instances, Reading, Record, Recorded};
use qar_term::{Symbol, Term, TermBank};

use crate::chase::{Compiled, Store};
use crate::columns::Values;
use crate::open::{Attempt, Depth, Names, Sharing, Start, look_ahead};

/// What a run leaves for proofs. It must have been [asked to](crate::Chase::with_proofs).
#[derive(Debug)]
pub struct Trail {
    pub(crate) store: Store,
    pub(crate) compiled: Compiled,
    /// The values that the columns invented.
    pub(crate) values: Values,
    /// Whether their chase was left unfinished.
    pub(crate) has_needs: bool,
    /// The levels that the solver had risen to, if it had a turn.
    pub(crate) levels: Option<Vec<usize>>,
    /// How many of the facts' merges were there before the run.
    pub(crate) stated: usize,
}

/// A query's number and one of its answers, or nothing for the inconsistency.
type Goal<'a> = Option<(usize, &'a [Value])>;

impl Trail {
    /// The terms, the steps so far, and what the symbols of the statements' clauses stand for.
    pub fn record(&self) -> (&TermBank, &Derivation, &QTrans) {
        (&self.store.bank, &self.store.derivation, &self.store.q_trans)
    }

    /// Derives the empty clause if the run's evaluation is inconsistent, and else the unit clause of each row it shows.
    ///
    /// A fact, an equation of the facts and the inequality of two constants are each a step of [`Rule::Input`].
    pub fn prove_all(&mut self, evaluation: &Evaluation, budget: &Budget) -> Result<Vec<ClauseId>, Stop> {
        let queries = evaluation.answers().enumerate();
        let rows = queries.flat_map(|(query, it)| it.rows().map(move |row| (query, Vec::from_iter(row.values()))));
        let rows = Vec::from_iter(rows);
        let goals = match evaluation.status() {
            Status::Inconsistent => vec![None],
            _ => rows.iter().map(|(query, row)| Some((*query, &row[..]))).collect(),
        };
        self.prove(evaluation.facts(), &goals, budget)
    }

    /// As [`Self::prove_all`], for some of what the run has found. It does not end on anything else.
    pub fn prove(&mut self, facts: &Facts, goals: &[Goal<'_>], budget: &Budget) -> Result<Vec<ClauseId>, Stop> {
        let (mut steps, ticker) = (vec![None; goals.len()], &mut budget.ticker());
        let start = Start::of_values(&mut self.store.bank, &self.compiled, (facts, &self.values), |it| it, ticker)?;
        // The values of the columns are enough for what those derived. The rest takes the solver's, or deeper ones.
        let mut levels: Option<Vec<usize>> = None;
        while steps.contains(&None) {
            budget.check()?;
            let Store { bank, derivation, .. } = &mut self.store;
            let sharing = levels.as_deref().map(|levels| Sharing::Levels(levels, Names::new(bank)));
            let mut attempt = Attempt::new(&self.compiled, sharing, true);
            let mut given = Given { bank, instances: &mut attempt.grounder.instances, start: &start, ticker };
            given.add_facts(&self.compiled, facts, self.stated)?;
            if levels.is_none() || !self.has_needs {
                given.add_values(&self.compiled, &self.values)?;
            }
            attempt.add_clauses(bank, derivation, |_| true, ticker)?;

            let mut recorded = Recorded::new();
            for depth in [Depth::Propagation].into_iter().chain(levels.as_ref().map(|_| Depth::Model)) {
                if depth == Depth::Model && steps.contains(&None) {
                    look_ahead(&mut attempt, bank, ticker)?;
                }
                for (goal, step) in goals.iter().zip(&mut steps).filter(|(_, step)| step.is_none()) {
                    ticker.tick()?;
                    let terms = |row: &[Value]| Vec::from_iter(row.iter().map(|value| start.terms[value.index()]));
                    let denial = goal.map(|(query, row)| attempt.denial(bank, query, &terms(row)));
                    if let Some(core) = attempt.refute(bank, denial.as_slice(), depth, ticker)? {
                        let (theory, reading) = (&attempt.grounder.instances.theory, &Reading::ground());
                        *step = Record::new(bank, derivation).conclude(theory, &core, reading, &mut recorded);
                    }
                }
            }
            levels = Some(levels.map_or_else(|| vec![1; self.compiled.flat.groups.len()], |it| self.deeper(it)));
        }
        Ok(steps.into_iter().flatten().collect())
    }

    /// The next levels to try. They rise from the bottom, since a run may go far deeper for a "no" than its answers
    /// need. Until they reach the run's, the groups that it left shallow stay so.
    fn deeper(&self, levels: Vec<usize>) -> Vec<usize> {
        let raised = levels.iter().map(|level| level + 1 + level / 2);
        let reached = self.levels.iter().flatten();
        if levels.iter().zip(reached.clone()).any(|(level, reached)| level < reached) {
            return raised.zip(reached).map(|(level, &reached)| level.min(reached)).collect();
        }
        levels.iter().map(|level| level + 1 + level / 8).collect()
    }
}

/// Gives the solver the unit clauses that need no premise.
struct Given<'a, 'b> {
    bank: &'a mut TermBank,
    instances: &'a mut Instances,
    start: &'a Start,
    ticker: &'a mut Ticker<'b>,
}

impl Given<'_, '_> {
    fn add(&mut self, predicate: Symbol, row: &[Term], rule: Rule) -> Result<(), Stop> {
        let unit = [Literal::positive(self.bank.app(predicate, row))];
        self.instances.add_axiom(self.bank, &unit, rule, None);
        self.ticker.tick()
    }

    /// Adds the first equations of the facts, which are those that were `stated`, and the facts that a clause has.
    fn add_facts(&mut self, compiled: &Compiled, facts: &Facts, stated: usize) -> Result<(), Stop> {
        let terms = &self.start.terms;
        if compiled.flat.equates || stated > 0 {
            self.instances.interpret_equality(self.start.identities.clone());
        }
        for pair in facts.merged_pairs().take(stated) {
            self.add(Symbol::EQUALITY, &pair.map(|side| terms[side.index()]), Rule::Input)?;
        }
        for &(symbol, _) in &compiled.plan.predicates {
            let table = facts.table(self.bank.name(symbol), self.bank.arity(symbol));
            for row in table.filter(|_| !self.bank.is_fresh(symbol)).into_iter().flat_map(|table| table.rows()) {
                self.add(symbol, &Vec::from_iter(row.map(|value| terms[value.index()])), Rule::Input)?;
            }
        }
        let Some(domain) = compiled.flat.domain else { return Ok(()) };
        terms[..facts.values().len()].iter().try_for_each(|&term| self.add(domain, &[term], Rule::Domain))
    }

    /// Adds the row of each invented value to the graph of its function.
    fn add_values(&mut self, compiled: &Compiled, values: &Values) -> Result<(), Stop> {
        for firing in &values.firings {
            let terms = &self.start.terms[firing.first as usize..];
            for (&graph, &value) in compiled.flat.groups[firing.group as usize].graphs.iter().zip(terms) {
                self.add(graph, &[self.bank.args(value), &[value]].concat(), Rule::Equality)?;
                compiled.flat.domain.into_iter().try_for_each(|domain| self.add(domain, &[value], Rule::Domain))?;
            }
        }
        Ok(())
    }
}
