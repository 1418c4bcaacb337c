//! The instances of the clauses on one invented value, its parent and the constants.

use hashbrown::HashSet;
use qar_budget::{Stop, Ticker};
use qar_clause::Literal;
use qar_ground::{for_each_assignment, instantiate, map_arguments};
use qar_term::{Term, TermBank};
use smallvec::SmallVec;

use crate::problem::{Problem, Source};

/// With more instances than this, resolution is the better method.
const MOST_INSTANCES: usize = 2_000_000;

/// The variable that stands for the invented value. It also stands for the one element that a lemma speaks of.
pub(crate) fn child() -> Term {
    Term::var(0)
}

/// The variable that stands for its parent.
pub(crate) fn parent() -> Term {
    Term::var(1)
}

#[derive(Debug)]
pub(crate) struct Instance<'a> {
    pub source: &'a Source,
    pub values: SmallVec<[Term; 4]>,
    /// The term that the child is, on [`child`] or on a constant, if the instance holds for that one only.
    pub skolem: Option<Term>,
    /// The constant that the parent must be.
    pub anchor: Option<Term>,
    /// The literals that hold the child.
    pub demand: SmallVec<[Literal; 4]>,
    /// The other literals, with [`child`] for the parent: the parent is an element like any other.
    pub excuses: SmallVec<[Literal; 4]>,
}

impl Instance<'_> {
    /// Whether it holds of every element, whatever its parent.
    pub fn is_local(&self) -> bool {
        self.skolem.is_none()
            && self.anchor.is_none()
            && !self.source.variables.iter().any(|&variable| self.values[variable] == parent())
    }
}

/// The constants that any invented value may share an atom with, and not only their own children.
pub(crate) fn nominals(bank: &TermBank, problem: &Problem) -> Vec<Term> {
    let unanchored = problem.general().filter(|source| source.anchor(bank).is_none());
    let mut nominals: Vec<Term> = unanchored.flat_map(|source| source.mixed_constants(bank)).collect();
    nominals.sort_unstable();
    nominals.dedup();
    nominals
}

/// The instances that hold the child and can be false. Gives `None` if there are too many.
pub(crate) fn instances<'a>(
    bank: &mut TermBank,
    problem: &'a Problem,
    nominals: &[Term],
    ticker: &mut Ticker<'_>,
) -> Result<Option<Vec<Instance<'a>>>, Stop> {
    let universe: Vec<Term> = [child(), parent()].into_iter().chain(nominals.iter().copied()).collect();

    let count = |source: &Source| universe.len().saturating_pow(source.variables.len().min(64) as u32);
    if problem.general().fold(0, |sum: usize, source| sum.saturating_add(count(source) - 2)) > MOST_INSTANCES {
        return Ok(None);
    }
    let mut instances = Vec::new();
    for source in problem.general() {
        let mut values = vec![problem.constants[0]; source.width];
        let anchor = source.anchor(bank).filter(|anchor| nominals.binary_search(anchor).is_err());
        // A Skolem clause speaks of the child by its term, so its variable is the parent.
        let range = &universe[usize::from(source.skolem.is_some())..];
        for_each_assignment(&mut values, &source.variables, range, |values| {
            if source.skolem.is_some() || values.contains(&child()) {
                instances.push(split(bank, source, values, anchor));
            }
            ticker.tick()
        })?;
    }
    keep_falsifiable(&mut instances, ticker)?;
    Ok(Some(instances))
}

fn split<'a>(bank: &mut TermBank, source: &'a Source, values: &[Term], anchor: Option<Term>) -> Instance<'a> {
    let as_element = |term| if term == parent() { child() } else { term };
    let value = |term: Term| match term.as_var() {
        Some(variable) => values[variable.index()],
        None if Some(term) == source.skolem => child(),
        None if Some(term) == anchor => parent(),
        None => term,
    };
    let skolem = source.skolem.map(|term| {
        let term = instantiate(bank, term, values);
        map_arguments(bank, term, as_element)
    });
    let (mut demand, mut excuses) = (SmallVec::new(), SmallVec::new());
    for &literal in &source.literals {
        if bank.is_ground(literal.atom()) {
            excuses.push(literal);
        } else if bank.args(literal.atom()).iter().any(|&argument| value(argument) == child()) {
            demand.push(literal.with_atom(map_arguments(bank, literal.atom(), value)));
        } else {
            excuses.push(literal.with_atom(map_arguments(bank, literal.atom(), |term| as_element(value(term)))));
        }
    }
    Instance { source, values: values.into(), skolem, anchor, demand, excuses }
}

/// Drops the instances with a condition on the child that no kept instance can make true. An excuse counts as a way
/// to make its atom true, since it may become part of a lemma.
fn keep_falsifiable(instances: &mut Vec<Instance<'_>>, ticker: &mut Ticker<'_>) -> Result<(), Stop> {
    let mut possible = HashSet::new();
    let mut waiting = hashbrown::HashMap::<Term, SmallVec<[u32; 4]>>::new();
    let mut kept = vec![false; instances.len()];
    let mut todo: Vec<u32> = (0..instances.len() as u32).rev().collect();
    while let Some(index) = todo.pop() {
        ticker.tick()?;
        let Instance { demand, excuses, .. } = &instances[index as usize];
        if let Some(unmet) = demand.iter().find(|literal| literal.is_negative() && !possible.contains(&literal.atom()))
        {
            waiting.entry(unmet.atom()).or_default().push(index);
            continue;
        }
        kept[index as usize] = true;
        for literal in demand.iter().chain(excuses).filter(|literal| literal.is_positive()) {
            if possible.insert(literal.atom()) {
                todo.extend(waiting.remove(&literal.atom()).unwrap_or_default());
            }
        }
    }
    let mut kept = kept.into_iter();
    instances.retain(|_| kept.next() == Some(true));
    Ok(())
}
