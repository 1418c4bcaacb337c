//! Equations become atoms of the nominal predicates `is_c`.
//!
//! Only an inequality between two constants keeps the equality predicate, which from here on is an ordinary one that
//! the [nominal rules](crate::nominal_rules) derive on constants.

use std::collections::BTreeSet;

use qar_budget::Stop;
use qar_clause::{Clause, Literal, Meaning, Rule, Step};
use qar_term::{Symbol, Term, TermBank};

use crate::admission::{Item, Run};
use crate::{Reason, Treatment};

/// The constants that something is compared with.
#[derive(Debug, Default)]
pub(crate) struct Nominals {
    pub(crate) constants: BTreeSet<Term>,
    /// Whether an equation is asserted. If none is, different terms are different things.
    pub(crate) asserted: bool,
}

/// Whether it has a positive equation between two different terms.
pub(crate) fn asserts_equation(bank: &TermBank, clause: &Clause) -> bool {
    clause.positive().any(|literal| bank.sides(literal.atom()).is_some_and(|[left, right]| left != right))
}

pub(crate) fn applies_function_to_constant(bank: &TermBank, clause: &Clause) -> bool {
    clause.compound_terms(bank).flat_map(|term| bank.args(term)).any(|&inner| bank.is_ground(inner))
}

impl Run<'_, '_> {
    /// `a = b` implies `f(a) = f(b)`, which the encoding does not say.
    pub(crate) fn refuse_congruence(&mut self) -> Result<(), Stop> {
        if !self.items.iter().any(|&item| asserts_equation(self.bank(), self.clause(item))) {
            return Ok(());
        }
        self.each(|run, item| {
            if applies_function_to_constant(run.bank(), run.clause(item)) {
                run.refuse(item, Reason::Congruence);
            } else {
                run.items.push(item);
            }
            Ok(())
        })
    }

    pub(crate) fn encode_equality(&mut self) -> Result<Nominals, Stop> {
        let mut nominals = Nominals::default();
        self.each(|run, item| {
            if run.clause(item).literals().iter().all(|literal| literal.predicate(run.bank()) != Symbol::EQUALITY) {
                run.items.push(item);
            } else if let Some(item) = run.resolve_inequalities(item)? {
                match run.encode(item, &mut nominals) {
                    Some(item) => run.items.push(item),
                    None => run.refuse(item, Reason::Equality),
                }
            }
            Ok(())
        })?;
        Ok(nominals)
    }

    /// `x ≠ t ∨ C` is C with t for x. Returns nothing for a clause with `t = t`.
    fn resolve_inequalities(&mut self, mut item: Item) -> Result<Option<Item>, Stop> {
        loop {
            self.context.budget.check()?;
            let (bank, clause) = (&mut *self.context.bank, self.context.derivation.clause(item.id));
            let is_trivial = |bank: &TermBank, literal: Literal| {
                bank.sides(literal.atom()).is_some_and(|[left, right]| left == right)
            };
            if clause.positive().any(|literal| is_trivial(bank, literal)) {
                return Ok(None);
            }
            // A constant must not get inside a compound term, where the nominal rules cannot replace it.
            let fits = |value: Term| value.as_var().is_some() || (bank.depth(value) == 0 && clause.is_flat(bank));
            let pairs = clause.negative().filter_map(|literal| bank.sides(literal.atom()));
            let solved = |&(var, value): &(Term, Term)| var == value || (var.as_var().is_some() && fits(value));
            let Some((var, value)) = pairs.flat_map(|[s, t]| [(s, t), (t, s)]).find(solved) else {
                return Ok(Some(item));
            };
            let images: Box<[Term]> = (0..clause.variable_bound(bank))
                .map(Term::var)
                .map(|term| if term == var { value } else { term })
                .collect();
            let instance = clause.substitute(bank, |var| images[var.index()]);
            let rest = instance
                .literals()
                .iter()
                .copied()
                .filter(|&literal| literal.is_positive() || !is_trivial(bank, literal));
            let step = Step::new(Clause::new(rest), Rule::Equality, &[item.id]).with_instances(vec![images]);
            item.id = self.context.derivation.push(step);
        }
    }

    fn encode(&mut self, item: Item, nominals: &mut Nominals) -> Option<Item> {
        let mut literals = self.clause(item).literals().to_vec();
        for literal in &mut literals {
            let Some([left, right]) = self.bank().sides(literal.atom()) else { continue };
            self.note(item, Treatment::Nominal);
            let (term, constant) =
                match [left, right].map(|side| self.bank().depth(side) == 0 && self.bank().is_ground(side)) {
                    [true, true] if literal.is_negative() => continue,
                    [_, true] => (left, right),
                    [true, false] => (right, left),
                    [false, false] => return None,
                };
            nominals.constants.insert(constant);
            nominals.asserted |= literal.is_positive();
            *literal =
                self.vocabulary.literal(self.context, literal.is_positive(), Meaning::Nominal(constant), &[term]);
        }
        Some(self.replace(item, Rule::Equality, literals))
    }
}
