//! Ground compound terms become constants, so that they may be deep, and stand in any clause.
//!
//! If `k` is short for `f(a)`, each clause with a term `f(x)` gets its instance for `x = a`, with `k` in it. In a model
//! of the result, `f(a)` can be redefined as `k`: only those instances speak of it, and they hold.

use hashbrown::HashMap;
use qar_budget::Stop;
use qar_clause::{Clause, Meaning, Rule, Step};
use qar_term::{Matcher, Symbol, Term, TermBank};

use crate::admission::{Item, Run};

/// Ground compound terms with abbreviated arguments, by their function.
type Terms = HashMap<Symbol, Vec<Term>>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Abbreviations {
    /// The constant for each ground compound term, both as written and with its arguments abbreviated.
    constants: HashMap<Term, Term>,
    terms: Terms,
    /// The clauses so far that have each function. A later abbreviation gives them new instances.
    users: HashMap<Symbol, Vec<Item>>,
    /// The clauses with compound terms that are not yet in `users`.
    unindexed: Vec<Item>,
}

impl Abbreviations {
    fn apply(&self, bank: &mut TermBank, clause: &Clause) -> Clause {
        let shorten = |_: &mut TermBank, term| self.constants.get(&term).copied();
        Clause::new(clause.literals().iter().map(|literal| literal.with_atom(bank.replace(literal.atom(), shorten))))
    }
}

impl Run<'_, '_> {
    pub(crate) fn abbreviate(&mut self) -> Result<(), Stop> {
        let mut abbreviations = std::mem::take(&mut self.memory.abbreviations);
        let new_terms = self.collect_abbreviations(&mut abbreviations)?;
        if !abbreviations.constants.is_empty() {
            self.each(|run, item| {
                let short = abbreviations.apply(run.context.bank, run.context.derivation.clause(item.id));
                let short = run.replace(item, Rule::Equality, short.literals().to_vec());
                run.push_with_instances(vec![short], &abbreviations)
            })?;
        }
        for earlier in self.earlier_users(&new_terms, &mut abbreviations) {
            let instances = self.instances(earlier, &new_terms, &abbreviations);
            self.push_with_instances(instances, &abbreviations)?;
        }
        let compound = self.items.iter().filter(|&&item| !self.clause(item).is_flat(self.bank()));
        abbreviations.unindexed.extend(compound);
        self.memory.abbreviations = abbreviations;
        Ok(())
    }

    fn push_with_instances(&mut self, mut todo: Vec<Item>, abbreviations: &Abbreviations) -> Result<(), Stop> {
        while let Some(item) = todo.pop() {
            self.context.budget.check()?;
            self.items.push(item);
            todo.extend(self.instances(item, &abbreviations.terms, abbreviations));
        }
        Ok(())
    }

    /// The clauses of earlier runs that have the function of one of these terms, oldest first.
    fn earlier_users(&self, terms: &Terms, abbreviations: &mut Abbreviations) -> Vec<Item> {
        if terms.is_empty() {
            return Vec::new();
        }
        for item in abbreviations.unindexed.drain(..) {
            let compound = self.clause(item).compound_terms(self.bank());
            for function in compound.filter_map(|term| self.bank().head(term)) {
                abbreviations.users.entry(function).or_default().push(item);
            }
        }
        let users = terms.keys().filter_map(|function| abbreviations.users.get(function));
        let mut users: Vec<Item> = users.flatten().copied().collect();
        users.sort_unstable_by_key(|item| item.id);
        users.dedup_by_key(|item| item.id);
        users
    }

    /// Abbreviates the items' ground compound terms, and gives those that are new.
    fn collect_abbreviations(&mut self, abbreviations: &mut Abbreviations) -> Result<Terms, Stop> {
        let bank = self.bank();
        let mut terms = Vec::new();
        for argument in self.items.iter().flat_map(|&item| self.clause(item).compound_terms(bank)) {
            bank.for_each_subterm(argument, |term| {
                terms.extend((bank.depth(term) > 0 && bank.is_ground(term)).then_some(term))
            });
        }
        terms.sort_unstable_by_key(|&term| (bank.depth(term), term));
        terms.dedup();
        terms.retain(|term| !abbreviations.constants.contains_key(term));

        let mut new_terms = Terms::new();
        let mut ticker = self.context.budget.ticker();
        for term in terms {
            ticker.tick()?;
            let short = self.context.bank.replace(term, |_, inner| abbreviations.constants.get(&inner).copied());
            let symbol = self.vocabulary.symbol(self.context, Meaning::Abbreviation(short));
            let constant = self.context.bank.app(symbol, &[]);
            abbreviations.constants.extend([(term, constant), (short, constant)]);
            let function = self.bank().head(term).unwrap_or(symbol);
            abbreviations.terms.entry(function).or_default().push(short);
            new_terms.entry(function).or_default().push(short);
        }
        Ok(new_terms)
    }

    /// The instances of a simple clause in which one of its compound terms is one of `terms`.
    fn instances(&mut self, item: Item, terms: &Terms, abbreviations: &Abbreviations) -> Vec<Item> {
        let clause = self.clause(item).clone();
        let mut patterns: Vec<Term> =
            clause.compound_terms(self.bank()).filter(|_| clause.is_simple(self.bank())).collect();
        patterns.sort_unstable();
        patterns.dedup();
        let (mut matcher, mut instances) = (Matcher::new(), Vec::new());
        for pattern in patterns {
            let bank = &mut *self.context.bank;
            for &target in bank.head(pattern).and_then(|function| terms.get(&function)).into_iter().flatten() {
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
