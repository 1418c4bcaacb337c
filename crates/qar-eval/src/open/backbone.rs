//! Finds which candidates are true in every model of a formula. Cheap reasoning comes first, the SAT solver last.

use qar_budget::{Budget, Stop};

use super::literal::{is_positive, negation, negative, positive};
use super::parts::Formula;
use super::propagator::Propagator;
use super::solver::Solver;

/// How often case splits may visit each literal of the formula, on average.
const SPLIT_EFFORT: usize = 16;
/// Probing a candidate that can be false is wasted, and may walk the whole formula.
const MODELS_BEFORE_PROBING: usize = 8;

/// Says whether the formula has a model. The candidates in `certain` are true in all, even after a stop.
pub(super) fn backbone(
    formula: &Formula,
    candidates: Vec<u32>,
    certain: &mut Vec<u32>,
    budget: &Budget,
) -> Result<bool, Stop> {
    let mut propagator = Propagator::new(formula, budget)?;
    let mut search = Search { candidates, certain, has_model: false };
    if !propagator.start()? || !search.cheaply(&mut propagator, budget)? {
        return Ok(false);
    }
    if search.has_model && search.candidates.is_empty() {
        return Ok(true);
    }
    search.with_solver(&propagator, budget)
}

struct Search<'a> {
    /// The atoms that are still undecided.
    candidates: Vec<u32>,
    certain: &'a mut Vec<u32>,
    has_model: bool,
}

impl Search<'_> {
    /// Decides what propagation can. Returns false if it shows that there is no model.
    fn cheaply(&mut self, propagator: &mut Propagator<'_>, budget: &Budget) -> Result<bool, Stop> {
        if !self.candidates.is_empty() && !split_cases(propagator)? {
            return Ok(false);
        }
        self.settle(propagator);
        for _ in 0..MODELS_BEFORE_PROBING {
            if !self.rule_out(propagator)? || self.candidates.is_empty() {
                break;
            }
        }
        for &atom in &self.candidates {
            if propagator.is_free(positive(atom)) && !probe(propagator, atom)? {
                return Ok(false);
            }
        }
        self.settle(propagator);
        while !self.candidates.is_empty() && self.rule_out(propagator)? {
            budget.check()?;
        }
        Ok(true)
    }

    /// Drops the candidates that have a value in every model.
    fn settle(&mut self, propagator: &Propagator<'_>) {
        self.certain.extend(self.candidates.iter().filter(|&&atom| propagator.holds(positive(atom))));
        self.candidates.retain(|&atom| propagator.is_free(positive(atom)));
    }

    /// Tries for one model with as many false candidates as may be. Says whether that ruled any out.
    fn rule_out(&mut self, propagator: &mut Propagator<'_>) -> Result<bool, Stop> {
        let (mark, before) = (propagator.trail().len(), self.candidates.len());
        if guess_model(propagator, &self.candidates)? {
            self.has_model = true;
            self.candidates.retain(|&atom| propagator.holds(positive(atom)));
        }
        propagator.undo(mark);
        Ok(self.candidates.len() < before)
    }

    /// Asks for models in which a batch of candidates is false. The batch grows while there are such models.
    fn with_solver(&mut self, propagator: &Propagator<'_>, budget: &Budget) -> Result<bool, Stop> {
        let (mut solver, mut ticker) = (Solver::new(propagator.formula.atoms, budget)?, budget.ticker());
        propagator.trail().iter().for_each(|&literal| solver.add([literal]));
        for clause in propagator.formula.clauses.iter() {
            solver.add(clause.iter().copied());
            ticker.tick()?;
        }
        if !solver.solve([])? {
            return Ok(false);
        }
        self.candidates.retain(|&atom| solver.is_true(atom));
        let mut batch = 1_usize;
        while let Some(&last) = self.candidates.last() {
            batch = batch.min(self.candidates.len());
            if solver.solve(self.candidates.iter().rev().take(batch).map(|&atom| negative(atom)))? {
                self.candidates.retain(|&atom| solver.is_true(atom));
                batch *= 2;
            } else if batch > 1 {
                batch /= 2;
            } else {
                solver.add([positive(last)]);
                self.certain.extend(self.candidates.pop());
            }
        }
        Ok(true)
    }
}

/// Makes the atom true if its falsity propagates to a conflict. Returns false if there is no model.
fn probe(propagator: &mut Propagator<'_>, atom: u32) -> Result<bool, Stop> {
    let mark = propagator.trail().len();
    let can_be_false = propagator.assume(negative(atom))?;
    propagator.undo(mark);
    Ok(can_be_false || propagator.assume(positive(atom))?)
}

/// Makes true what follows from each case of a disjunction. Returns false if there is no model.
///
/// One split on a course settles all its students, where probing each student would walk the course again.
fn split_cases(propagator: &mut Propagator<'_>) -> Result<bool, Stop> {
    let formula = propagator.formula;
    let (limit, mut common) = (propagator.work + SPLIT_EFFORT * formula.clauses.total(), Vec::new());
    for clause in formula.clauses.iter() {
        if propagator.work > limit {
            break;
        }
        propagator.ticker.tick()?;
        if !needs_choice(propagator, clause) {
            continue;
        }
        let (mark, mut has_case) = (propagator.trail().len(), false);
        for &case in clause {
            if (!has_case || !common.is_empty()) && propagator.is_free(case) && propagator.assume(case)? {
                if !std::mem::replace(&mut has_case, true) {
                    common.extend_from_slice(&propagator.trail()[mark..]);
                }
                common.retain(|&literal| propagator.holds(literal));
            }
            propagator.undo(mark);
        }
        if !has_case {
            return Ok(false);
        }
        for literal in common.drain(..) {
            if !propagator.holds(literal) && (!propagator.is_free(literal) || !propagator.assume(literal)?) {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// Whether the clause would be false if all free atoms were.
fn needs_choice(propagator: &Propagator<'_>, clause: &[u32]) -> bool {
    clause.iter().all(|&it| if is_positive(it) { !propagator.holds(it) } else { propagator.holds(negation(it)) })
}

/// Tries, without backtracking, to extend the assignment so that it is a model when all free atoms are false.
fn guess_model(propagator: &mut Propagator<'_>, candidates: &[u32]) -> Result<bool, Stop> {
    for &atom in candidates {
        if propagator.is_free(negative(atom)) && !propagator.prefer(negative(atom))? {
            return Ok(false);
        }
    }
    let (clauses, mut next) = (&propagator.formula.clauses, propagator.trail().len());
    for clause in clauses.iter() {
        if !satisfy(propagator, clause)? {
            return Ok(false);
        }
    }
    // An atom that a choice made true may complete the body of a clause that was passed.
    while let Some(falsified) = propagator.trail().get(next).copied().map(negation) {
        for position in 0..propagator.occurrences(falsified).len() {
            if !satisfy(propagator, clauses.get(propagator.occurrences(falsified)[position] as usize))? {
                return Ok(false);
            }
        }
        next += 1;
    }
    Ok(true)
}

fn satisfy(propagator: &mut Propagator<'_>, clause: &[u32]) -> Result<bool, Stop> {
    propagator.ticker.tick()?;
    while needs_choice(propagator, clause) {
        match clause.iter().find(|&&literal| propagator.is_free(literal)) {
            Some(&choice) if propagator.prefer(choice)? => {}
            _ => return Ok(false),
        }
    }
    Ok(true)
}
