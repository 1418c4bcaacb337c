//! Finds the instances of a clause whose conditions have all been true at some time.

use std::ops::ControlFlow;

use hashbrown::HashMap;
use qar_budget::{Stop, Ticker};
use qar_term::{Symbol, Term, TermBank};

/// Ground atoms, by predicate and by each argument.
#[derive(Debug, Default)]
pub(crate) struct Index {
    by_predicate: HashMap<Symbol, Vec<Term>>,
    by_argument: HashMap<(Symbol, usize, Term), smallvec::SmallVec<[Term; 4]>>,
}

/// One condition, with the atoms still to try for it.
struct Step<'a> {
    candidates: &'a [Term],
    /// How many variables were bound before it.
    bound: usize,
}

impl Index {
    pub fn insert(&mut self, bank: &TermBank, predicate: Symbol, atom: Term) {
        self.by_predicate.entry(predicate).or_default().push(atom);
        for (position, &argument) in bank.args(atom).iter().enumerate() {
            self.by_argument.entry((predicate, position, argument)).or_default().push(atom);
        }
    }

    /// The atoms with the predicate of `pattern`.
    pub fn like(&self, bank: &TermBank, pattern: Term) -> &[Term] {
        bank.head(pattern).and_then(|predicate| self.by_predicate.get(&predicate)).map_or(&[], |all| all)
    }

    /// The shortest list that holds all matches of `pattern`.
    fn candidates(&self, bank: &TermBank, pattern: Term, values: &[Option<Term>]) -> &[Term] {
        let Some(predicate) = bank.head(pattern) else { return &[] };
        let lists = bank.args(pattern).iter().enumerate().filter_map(|(position, &argument)| {
            let value = argument.as_var().map_or(Some(argument), |variable| values[variable.index()])?;
            Some(self.by_argument.get(&(predicate, position, value)).map_or(&[][..], |atoms| atoms))
        });
        lists.min_by_key(|atoms| atoms.len()).unwrap_or_else(|| self.like(bank, pattern))
    }

    /// Calls `found` with each way to match `conditions[0]` to a seed and the others to indexed atoms. The next
    /// condition is always the one with the fewest candidates, so `conditions` is reordered.
    pub fn join(
        &self,
        bank: &mut TermBank,
        (conditions, width): (&mut [Term], usize),
        seeds: &[Term],
        ticker: &mut Ticker<'_>,
        mut found: impl FnMut(&mut TermBank, &[Option<Term>], &mut Ticker<'_>) -> Result<ControlFlow<()>, Stop>,
    ) -> Result<(), Stop> {
        let (mut values, mut bound) = (vec![None; width], Vec::new());
        let mut steps = vec![Step { candidates: seeds, bound: 0 }];
        while let Some(step) = steps.last_mut() {
            ticker.tick()?;
            bound.drain(step.bound..).for_each(|variable: usize| values[variable] = None);
            let Some(&atom) = step.candidates.split_off_first() else {
                steps.pop();
                continue;
            };
            let done = steps.len();
            if !matches(bank, conditions[done - 1], atom, &mut values, &mut bound) {
                continue;
            }
            let mut best: Option<(usize, &[Term])> = None;
            for (next, &condition) in conditions.iter().enumerate().skip(done) {
                ticker.tick()?;
                let candidates = self.candidates(bank, condition, &values);
                if best.is_none_or(|(_, best)| candidates.len() < best.len()) {
                    best = Some((next, candidates));
                }
                if candidates.len() <= 1 {
                    break;
                }
            }
            if let Some((next, candidates)) = best {
                conditions.swap(done, next);
                steps.push(Step { candidates, bound: bound.len() });
            } else if found(bank, &values, ticker)?.is_break() {
                break;
            }
        }
        Ok(())
    }
}

fn matches(bank: &TermBank, pattern: Term, atom: Term, values: &mut [Option<Term>], bound: &mut Vec<usize>) -> bool {
    bank.args(pattern).iter().zip(bank.args(atom)).all(|(&argument, &constant)| match argument.as_var() {
        None => argument == constant,
        Some(variable) => {
            let value = values[variable.index()].get_or_insert_with(|| {
                bound.push(variable.index());
                constant
            });
            *value == constant
        }
    })
}
