//! What the rules share: a unifier, and the building of a conclusion under it.

use std::cmp::Reverse;

use qar_clause::{Clause, Literal, Rule};
use qar_term::{Renaming, Term, TermBank, Unifier};

use crate::Conclusion;

/// The rules, with buffers that last between calls. Each function of a rule's name makes a new one.
///
/// ```
/// use qar_tinf::Inferences;
/// use qar_tinf::clause::Clause;
/// use qar_tinf::term::TermBank;
///
/// let (mut bank, mut inferences) = (TermBank::new(), Inferences::new());
/// let rule = Clause::parse(&mut bank, "~p(X) | p(f(X))")?;
/// let mut last = Clause::parse(&mut bank, "p(a)")?;
/// for _ in 0..3 {
///     last = inferences.res(&mut bank, &rule, 0, &last, 0).unwrap().into_clause();
/// }
/// assert_eq!(last.display(&bank).to_string(), "p(f(f(f(a))))");
/// # Ok::<(), qar_tinf::term::ParseError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Inferences {
    /// The variables of premise number i have scope i.
    pub(crate) unifier: Unifier,
    pub(crate) renaming: Renaming,
    literals: Vec<Literal>,
    keeps_unifiers: bool,
}

impl Default for Inferences {
    fn default() -> Self {
        Self::new()
    }
}

impl Inferences {
    /// Rules whose conclusions come with their unifiers.
    pub fn new() -> Self {
        Self { unifier: Unifier::new(), renaming: Renaming::new(), literals: Vec::new(), keeps_unifiers: true }
    }

    /// Sets whether conclusions come with their [unifiers](Conclusion::unifier), which take time to build.
    pub fn set_keeps_unifiers(&mut self, keeps_unifiers: bool) {
        self.keeps_unifiers = keeps_unifiers;
    }

    /// The instances of the premises' literals, but for those where `gone(premise, literal)` holds.
    pub(crate) fn conclude(
        &mut self,
        bank: &mut TermBank,
        rule: Rule,
        premises: &[&Clause],
        gone: impl Fn(usize, usize) -> bool,
    ) -> Conclusion {
        self.renaming.clear();
        self.literals.clear();
        for (scope, premise) in premises.iter().enumerate() {
            for (index, literal) in premise.literals().iter().enumerate() {
                if !gone(scope, index) {
                    let atom = self.unifier.apply(bank, literal.atom().in_scope(scope), &mut self.renaming);
                    self.literals.push(literal.with_atom(atom));
                }
            }
        }
        // Literals that bind many variables come first, so that subsumption has little to guess.
        self.literals.sort_unstable_by_key(|literal| {
            (Reverse((bank.depth(literal.atom()), bank.args(literal.atom()).len())), *literal)
        });
        self.literals.dedup();

        let mut unifier = Vec::new();
        if self.keeps_unifiers {
            for (scope, premise) in premises.iter().enumerate() {
                let variables = (0..premise.variable_bound(bank)).map(|var| Term::var(var).in_scope(scope));
                unifier.push(variables.map(|var| self.unifier.apply(bank, var, &mut self.renaming)).collect());
            }
        }
        let clause = Clause::new(self.literals.iter().copied());
        Conclusion { clause, rule, unifier, sides: (0..premises.len() - 1).collect() }
    }
}
