//! The least model of propositional Horn rules, which each analysis of this crate comes down to.

use qar_clause::Positions;
use qar_term::{Symbol, TermBank};

/// Rules over numbered keys: if every key of the body holds, every key of the head does.
#[derive(Debug)]
pub(crate) struct Implications {
    /// For each key, the last entry of `waits` that is about it.
    last_wait: Vec<Option<u32>>,
    /// A rule that waits for a key, and the entry before it for the same key.
    waits: Vec<(u32, Option<u32>)>,
    missing: Vec<u32>,
    heads: Vec<usize>,
    head_starts: Vec<usize>,
}

/// Which keys hold, and which rules fire.
pub(crate) struct Model {
    pub(crate) holds: Vec<bool>,
    pub(crate) fires: Vec<bool>,
}

impl Implications {
    pub(crate) fn new(keys: usize) -> Self {
        Self {
            last_wait: vec![None; keys],
            waits: Vec::new(),
            missing: Vec::new(),
            heads: Vec::new(),
            head_starts: vec![0],
        }
    }

    pub(crate) fn add(&mut self, body: impl IntoIterator<Item = usize>, head: impl IntoIterator<Item = usize>) {
        let (rule, before) = (self.missing.len() as u32, self.waits.len());
        for key in body {
            let earlier = self.last_wait[key].replace(self.waits.len() as u32);
            self.waits.push((rule, earlier));
        }
        self.missing.push((self.waits.len() - before) as u32);
        self.heads.extend(head);
        self.head_starts.push(self.heads.len());
    }

    pub(crate) fn solve(mut self) -> Model {
        let mut holds = vec![false; self.last_wait.len()];
        let mut ready: Vec<usize> = (0..self.missing.len()).filter(|&rule| self.missing[rule] == 0).collect();
        while let Some(rule) = ready.pop() {
            for &key in &self.heads[self.head_starts[rule]..self.head_starts[rule + 1]] {
                holds[key] = true;
                while let Some(entry) = self.last_wait[key] {
                    let (waiting, earlier) = self.waits[entry as usize];
                    self.last_wait[key] = earlier;
                    self.missing[waiting as usize] -= 1;
                    ready.extend((self.missing[waiting as usize] == 0).then_some(waiting as usize));
                }
            }
        }
        Model { holds, fires: self.missing.iter().map(|&missing| missing == 0).collect() }
    }
}

/// A key for each argument position of each predicate.
pub(crate) struct PositionKeys {
    starts: Vec<usize>,
}

impl PositionKeys {
    pub(crate) fn new(bank: &TermBank) -> Self {
        let mut starts = vec![0];
        for symbol in bank.symbols() {
            starts.push(starts[symbol.index()] + if bank.is_predicate(symbol) { bank.arity(symbol) } else { 0 });
        }
        Self { starts }
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.last().copied().unwrap_or(0)
    }

    /// The keys of a predicate's positions, in order.
    pub(crate) fn of(&self, predicate: Symbol) -> std::ops::Range<usize> {
        self.starts[predicate.index()]..self.starts[predicate.index() + 1]
    }

    pub(crate) fn positions(&self, bank: &TermBank, chosen: impl Fn(usize) -> bool) -> Positions {
        let mut positions = Positions::default();
        for symbol in bank.symbols() {
            for (index, _) in self.of(symbol).enumerate().filter(|&(_, key)| chosen(key)) {
                positions.insert(symbol, index);
            }
        }
        positions
    }
}
