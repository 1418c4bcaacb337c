//! The least model of propositional Horn rules, which each analysis of this crate comes down to.

use qar_clause::Positions;
use qar_term::{Symbol, TermBank};

/// Rules over numbered keys: if every key of the body holds, every key of the head does.
///
/// Rules may be added at any time. All calls together take time linear in the rules.
#[derive(Clone, Debug, Default)]
pub struct Implications {
    keys: Vec<Key>,
    /// A rule that waits for a key, and the entry before it for the same key.
    waits: Vec<(u32, Option<u32>)>,
    /// For each rule, how many keys it still waits for.
    missing: Vec<u32>,
    heads: Vec<usize>,
    head_ends: Vec<usize>,
    /// The rules that wait for nothing, and have not fired.
    ready: Vec<usize>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Key {
    holds: bool,
    /// The last entry of `waits` that is about it.
    last_wait: Option<u32>,
}

impl Implications {
    /// Adds a rule. Rules are numbered from 0.
    pub fn add(&mut self, body: impl IntoIterator<Item = usize>, head: impl IntoIterator<Item = usize>) {
        let (rule, before) = (self.missing.len(), self.waits.len());
        for key in body {
            if !self.holds(key) {
                let entry = self.waits.len() as u32;
                let earlier = self.key_mut(key).last_wait.replace(entry);
                self.waits.push((rule as u32, earlier));
            }
        }
        self.missing.push((self.waits.len() - before) as u32);
        self.ready.extend((self.waits.len() == before).then_some(rule));
        self.heads.extend(head);
        self.head_ends.push(self.heads.len());
    }

    /// Makes a key hold, and says whether that is new.
    pub(crate) fn assume(&mut self, key: usize) -> bool {
        let before = std::mem::replace(self.key_mut(key), Key { holds: true, last_wait: None });
        let mut wait = before.last_wait;
        while let Some(entry) = wait {
            let (rule, earlier) = self.waits[entry as usize];
            self.missing[rule as usize] -= 1;
            self.ready.extend((self.missing[rule as usize] == 0).then_some(rule as usize));
            wait = earlier;
        }
        !before.holds
    }

    /// Fires rules until none is ready. Reports each rule that fires, and each key that comes to hold.
    pub fn propagate(&mut self, mut fired: impl FnMut(usize), mut reached: impl FnMut(usize)) {
        while let Some(rule) = self.ready.pop() {
            fired(rule);
            let start = rule.checked_sub(1).map_or(0, |previous| self.head_ends[previous]);
            for at in start..self.head_ends[rule] {
                if self.assume(self.heads[at]) {
                    reached(self.heads[at]);
                }
            }
        }
    }

    /// Whether the key holds so far.
    pub fn holds(&self, key: usize) -> bool {
        self.keys.get(key).is_some_and(|key| key.holds)
    }

    fn key_mut(&mut self, key: usize) -> &mut Key {
        if key >= self.keys.len() {
            self.keys.resize(key + 1, Key::default());
        }
        &mut self.keys[key]
    }
}

/// A key for each argument position of each predicate.
#[derive(Clone, Debug, Default)]
pub struct PositionKeys {
    /// For each symbol, one more than its last key.
    ends: Vec<usize>,
    positions: Vec<(Symbol, usize)>,
}

impl PositionKeys {
    /// Gives keys to the predicates that the bank has gained.
    pub fn update(&mut self, bank: &TermBank) {
        for symbol in bank.symbols_from(self.ends.len()) {
            if bank.is_predicate(symbol) {
                self.positions.extend((0..bank.arity(symbol)).map(|index| (symbol, index)));
            }
            self.ends.push(self.positions.len());
        }
    }

    /// The keys of a predicate's positions, in order.
    pub fn of(&self, predicate: Symbol) -> std::ops::Range<usize> {
        let start = predicate.index().checked_sub(1).map_or(0, |previous| self.ends[previous]);
        start..self.ends[predicate.index()]
    }

    pub(crate) fn position(&self, key: usize) -> (Symbol, usize) {
        self.positions[key]
    }

    pub(crate) fn positions(&self, chosen: impl Fn(usize) -> bool) -> Positions {
        let mut positions = Positions::new();
        for (_, &(predicate, index)) in self.positions.iter().enumerate().filter(|&(key, _)| chosen(key)) {
            positions.insert(predicate, index);
        }
        positions
    }
}
