//! Keeps what can reach a goal, and pushes constants down into the rules.
//!
//! If `p` is only ever asked as `p(X, c)`, a rule for `p` is replaced by its instance with that head, whose body asks
//! for less in turn. A model of what is kept becomes a model of the program when every atom that nobody asks for is
//! made true. So a disjunction with one such atom goes too.

use qar_budget::{Budget, Stop};
use smallvec::SmallVec;

use super::{Atom, Compiled, Rule, Term};

/// A relation that is asked in more ways is derived whole.
const MOST_PATTERNS: usize = 8;

type Pattern = SmallVec<[Option<u32>; 2]>;

/// The rows of a relation that have the given values.
#[derive(Clone, Debug)]
pub(crate) struct Demand {
    pub(super) relation: usize,
    pattern: Pattern,
}

impl Demand {
    pub(crate) fn whole(relation: usize) -> Self {
        Self { relation, pattern: Pattern::new() }
    }

    pub(crate) fn row(relation: usize, row: &[u32]) -> Self {
        Self { relation, pattern: row.iter().copied().map(Some).collect() }
    }

    fn of(atom: &Atom) -> Self {
        let value = |term: &Term| if let Term::Value(value) = *term { Some(value) } else { None };
        Self { relation: atom.relation, pattern: atom.terms.iter().map(value).collect() }
    }
}

#[derive(Clone, Debug, Default)]
struct Asked {
    whole: bool,
    patterns: Vec<Pattern>,
}

impl Asked {
    fn is_asked(&self) -> bool {
        self.whole || !self.patterns.is_empty()
    }

    /// Whether the pattern asks for something new.
    fn add(&mut self, pattern: &Pattern) -> bool {
        if self.whole || self.patterns.contains(pattern) {
            return false;
        }
        self.whole = pattern.iter().all(Option::is_none) || self.patterns.len() == MOST_PATTERNS;
        self.patterns.push(pattern.clone());
        true
    }
}

pub(super) fn keep_demanded(compiled: &mut Compiled, demands: &[Demand], budget: &Budget) -> Result<(), Stop> {
    let asked = spread(compiled, demands, budget)?;
    let mut ticker = budget.ticker();
    for rule in std::mem::take(&mut compiled.rules) {
        let first = &asked[rule.head[0].relation];
        if rule.is_horn() && !first.whole {
            compiled.rules.extend(first.patterns.iter().filter_map(|pattern| instance(&rule, pattern)));
        } else if rule.head.iter().all(|atom| asked[atom.relation].is_asked()) {
            compiled.rules.push(rule);
        }
        ticker.tick()?;
    }
    compiled.sources.retain(|&(relation, _)| asked[relation].is_asked());
    Ok(())
}

fn spread(compiled: &Compiled, demands: &[Demand], budget: &Budget) -> Result<Vec<Asked>, Stop> {
    let (writers, mut ticker) = (compiled.writers(budget)?, budget.ticker());
    let mut asked = vec![Asked::default(); compiled.arities.len()];
    let mut agenda = demands.to_vec();
    while let Some(Demand { relation, pattern }) = agenda.pop() {
        if !asked[relation].add(&pattern) {
            continue;
        }
        for rule in writers.get(relation).iter().map(|&rule| &compiled.rules[rule as usize]) {
            if rule.is_horn() && !asked[relation].whole {
                agenda.extend(instance(rule, &pattern).iter().flat_map(|rule| &rule.body).map(Demand::of));
            } else if rule.head.iter().all(|atom| asked[atom.relation].is_asked()) {
                agenda.extend(rule.body.iter().filter(|atom| !asked[atom.relation].whole).map(Demand::of));
            }
            ticker.tick()?;
        }
    }
    Ok(asked)
}

/// The most general instance of a Horn rule whose head fits the pattern.
fn instance(rule: &Rule, pattern: &Pattern) -> Option<Rule> {
    let mut rule = rule.clone();
    for (column, value) in pattern.iter().enumerate().filter_map(|(column, value)| Some((column, (*value)?))) {
        match rule.head[0].terms[column] {
            Term::Value(other) if other == value => {}
            Term::Value(_) => return None,
            variable @ Term::Variable(number) => {
                rule.values[number as usize] = value;
                let terms = rule.atoms_mut().flat_map(|atom| &mut atom.terms);
                terms.filter(|term| **term == variable).for_each(|term| *term = Term::Value(value));
            }
        }
    }
    Some(rule)
}
