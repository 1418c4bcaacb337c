//! Counts of what a saturation did.

use std::collections::BTreeMap;
use std::fmt;

use qar_clause::{Derivation, Rule};

/// How often each rule was used. Its text form has one count on each line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    uses: BTreeMap<Rule, u64>,
    pub(crate) given: u64,
    pub(crate) deleted: u64,
}

impl Statistics {
    /// How many conclusions the rule gave, deleted ones included.
    pub fn uses(&self, rule: Rule) -> u64 {
        self.uses.get(&rule).copied().unwrap_or(0)
    }

    /// Each rule that was used, with its [uses](Self::uses).
    pub fn rules(&self) -> impl Iterator<Item = (Rule, u64)> {
        self.uses.iter().map(|(&rule, &uses)| (rule, uses))
    }

    /// How many clauses were picked as the given clause.
    pub fn given(&self) -> u64 {
        self.given
    }

    /// How many clauses Delete dropped.
    pub fn deleted(&self) -> u64 {
        self.deleted
    }

    pub(crate) fn count(&mut self, rule: Rule) {
        *self.uses.entry(rule).or_default() += 1;
    }

    /// Adds the conclusions that were recorded to those that were deleted before it came to that.
    pub(crate) fn with_recorded(&self, derivation: &Derivation) -> Self {
        let mut total = self.clone();
        derivation.ids().for_each(|id| total.count(derivation[id].rule()));
        total
    }
}

impl fmt::Display for Statistics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.uses.iter().try_for_each(|(rule, uses)| writeln!(f, "{rule}: {uses}"))?;
        writeln!(f, "Delete: {}", self.deleted)?;
        writeln!(f, "given clauses: {}", self.given)
    }
}
