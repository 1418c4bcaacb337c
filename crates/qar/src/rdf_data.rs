//! What the OWL translation would have done for RDF data that comes only after the rules were compiled.

use hashbrown::HashMap;
use qar_program::{Argument, Constant, PredicateRole, Program, Rule};

use crate::{Error, Options, Problem};

impl Problem {
    /// Makes each individual an `owl:Thing`, and merges the spellings of one value where the program can tell.
    pub(crate) fn adapt_rdf_to(&mut self, program: &Program, options: &Options) -> Result<(), Error> {
        if !self.sources.iter().any(|source| source.format.is_semantic_web()) {
            return Ok(());
        }
        let is_literal = |constant: &Constant<&str>| matches!(constant, Constant::Literal { .. });
        if program.predicates().any(|(_, predicate)| predicate.name() == qar_owl::THING) {
            let mut ticker = options.budget.ticker();
            for value in self.facts.values() {
                ticker.tick()?;
                if !is_literal(&self.facts.constant(value)) {
                    self.facts.insert_values(qar_owl::THING, &[value]);
                }
            }
        }
        let literals = self.facts.values().map(|value| self.facts.constant(value)).filter(is_literal);
        let named: Vec<_> = program.constants().map(|(_, constant)| constant.clone()).collect();
        let joins = program.rules().iter().any(|rule| may_join_literals(rule, program));
        for (left, right) in qar_owl::equal_literals(literals, &named, joins, &options.budget)? {
            let [left, right] = [self.facts.intern(left.as_deref())?, self.facts.intern(right.as_deref())?];
            self.facts.merge(left, right);
        }
        Ok(())
    }
}

/// Whether the body has a variable twice, and never as the subject of a triple.
fn may_join_literals(rule: &Rule, program: &Program) -> bool {
    let mut uses = HashMap::<u32, (usize, bool)>::new();
    for atom in rule.body() {
        let is_triple = program.predicate(atom.predicate()).role() == PredicateRole::Input;
        for (position, argument) in atom.arguments().iter().enumerate() {
            if let Argument::Variable(variable) = *argument {
                let (count, is_subject) = uses.entry(variable).or_default();
                (*count, *is_subject) = (*count + 1, *is_subject || is_triple && position == 0);
            }
        }
    }
    uses.values().any(|&(count, is_subject)| count > 1 && !is_subject)
}
