//! Ground compound terms become constants, so that they may be deep, and stand in any clause.
//!
//! If `k` is short for `f(a)`, each clause with a term `f(x)` gets its instance for `x = a`, with `k` in it. In a model
//! of the result, `f(a)` can be redefined as `k`: only those instances speak of it, and they hold.

use hashbrown::HashMap;
use qar_budget::Stop;
use qar_clause::{Clause, Meaning, Rule, Step};
use qar_term::{Matcher, Symbol, Term, TermBank};

use crate::admission::{Item, Run};

#[derive(Default)]
struct Abbreviations {
    /// The constant for each ground compound term, both as written and with its arguments abbreviated.
    constants: HashMap<Term, Term>,
    /// The terms with abbreviated arguments, by their function.
    by_function: HashMap<Symbol, Vec<Term>>,
}

impl Abbreviations {
    fn apply(&self, bank: &mut TermBank, clause: &Clause) -> Clause {
        let shorten = |_: &mut TermBank, term| self.constants.get(&term).copied();
        Clause::new(clause.literals().iter().map(|literal| literal.with_atom(bank.replace(literal.atom(), shorten))))
    }
}

impl Run<'_, '_> {
    pub(crate) fn abbreviate(&mut self) -> Result<(), Stop> {
        let abbreviations = self.collect_abbreviations()?;
        if abbreviations.constants.is_empty() {
            return Ok(());
        }
        self.each(|run, item| {
            let short = abbreviations.apply(run.context.bank, run.context.derivation.clause(item.id));
            let mut todo = vec![run.replace(item, Rule::Equality, short.literals().to_vec())];
            while let Some(item) = todo.pop() {
                run.context.budget.check()?;
                run.items.push(item);
                todo.extend(run.instances(item, &abbreviations));
            }
            Ok(())
        })
    }

    fn collect_abbreviations(&mut self) -> Result<Abbreviations, Stop> {
        let bank = self.bank();
        let mut terms = Vec::new();
        for argument in self.items.iter().flat_map(|&item| self.clause(item).compound_terms(bank)) {
            bank.for_each_subterm(argument, |term| {
                terms.extend((bank.depth(term) > 0 && bank.is_ground(term)).then_some(term))
            });
        }
        terms.sort_unstable_by_key(|&term| (bank.depth(term), term));
        terms.dedup();

        let mut abbreviations = Abbreviations::default();
        let mut ticker = self.context.budget.ticker();
        for term in terms {
            ticker.tick()?;
            let short = self.context.bank.replace(term, |_, inner| abbreviations.constants.get(&inner).copied());
            let symbol = self.vocabulary.symbol(self.context, Meaning::Abbreviation(short));
            let constant = self.context.bank.app(symbol, &[]);
            abbreviations.constants.extend([(term, constant), (short, constant)]);
            abbreviations.by_function.entry(self.bank().head(term).unwrap_or(symbol)).or_default().push(short);
        }
        Ok(abbreviations)
    }

    /// The instances of a simple clause in which one of its compound terms is an abbreviated one.
    fn instances(&mut self, item: Item, abbreviations: &Abbreviations) -> Vec<Item> {
        let clause = self.clause(item).clone();
        let mut patterns: Vec<Term> =
            clause.compound_terms(self.bank()).filter(|_| clause.is_simple(self.bank())).collect();
        patterns.sort_unstable();
        patterns.dedup();
        let (mut matcher, mut instances) = (Matcher::new(), Vec::new());
        for pattern in patterns {
            let bank = &mut *self.context.bank;
            for &target in
                bank.head(pattern).and_then(|function| abbreviations.by_function.get(&function)).into_iter().flatten()
            {
                matcher.clear();
                if matcher.matches(bank, pattern, target) {
                    let images: Box<[Term]> =
                        (0..clause.variable_bound(bank)).map(|var| matcher.apply(bank, Term::var(var))).collect();
                    let instance = clause.substitute(bank, |var| images[var.index()]);
                    let step = Step::new(abbreviations.apply(bank, &instance), Rule::Equality, &[item.id]);
                    instances
                        .push(Item { id: self.context.derivation.push(step.with_instances(vec![images])), ..item });
                }
            }
        }
        instances
    }
}
