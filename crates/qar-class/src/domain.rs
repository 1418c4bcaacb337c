//! The domain predicate, which holds of everything and guards the variables that nothing else does.

use hashbrown::HashSet;
use qar_budget::Stop;
use qar_clause::{Literal, Meaning, Rule, VarSet};
use qar_term::Term;

use crate::Treatment;
use crate::admission::{Item, Run};

impl Run<'_, '_> {
    /// The clause with `¬dom(x)` for each x that is in no negative flat literal.
    pub(crate) fn guard_by_domain(&mut self, item: Item) -> Item {
        let (bank, clause) = (self.bank(), self.clause(item));
        let guarded = VarSet::of_literals(bank, clause.negative().filter(|literal| literal.is_flat(bank)));
        let mut literals = clause.literals().to_vec();
        for var in clause.variables(bank).iter().filter(|&var| !guarded.contains(var)) {
            literals.push(self.vocabulary.literal(self.context, false, Meaning::Domain, &[var.into()]));
            self.note(item, Treatment::DomainGuarded);
        }
        self.replace(item, Rule::Domain, literals)
    }

    /// Puts each compound term in the domain whenever the guards of its clause hold, and sees that it is not empty.
    pub(crate) fn extend_domain(&mut self) -> Result<(), Stop> {
        if self.vocabulary.find(&Meaning::Domain).is_none() {
            return Ok(());
        }
        let is_first_use = !std::mem::replace(&mut self.memory.has_domain, true);
        if is_first_use && self.bank().symbols().all(|symbol| self.bank().as_constant(symbol).is_none()) {
            self.context.bank.fresh_function("some", 0);
        }
        let mut seen = HashSet::new();
        self.each(|run, item| {
            run.items.push(item);
            let (bank, clause) = (run.bank(), run.clause(item));
            let terms: Vec<Term> = clause.compound_terms(bank).collect();
            let guards: Vec<Literal> = clause.negative().filter(|literal| literal.is_flat(bank)).collect();
            for term in terms.into_iter().filter(|&term| seen.insert((term, guards.clone()))) {
                let member = run.vocabulary.literal(run.context, true, Meaning::Domain, &[term]);
                run.add_valid(Rule::Domain, guards.iter().copied().chain([member]), false);
            }
            Ok(())
        })
    }
}
