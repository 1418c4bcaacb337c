//! The steps of admission, in their order.

use std::collections::BTreeMap;

use hashbrown::HashSet;
use qar_budget::Stop;
use qar_clause::{Class, Clause, ClauseId, Context, Literal, Meaning, Positions, Rule, Step, VarSet};
use qar_decompose::Decomposer;
use qar_term::{Symbol, TermBank};

use crate::affected::harmful_variables;
use crate::extend::Memory;
use crate::vocabulary::Vocabulary;
use crate::{Reason, Treatment};

/// Admits sets of clauses. It keeps its fresh symbols, so admitting a larger set gives clauses that fit the old ones.
#[derive(Clone, Debug, Default)]
pub struct Admission {
    answers: Vec<Symbol>,
    answers_and_aliases: HashSet<Symbol>,
    vocabulary: Vocabulary,
    decomposer: Decomposer,
    /// What is known of the set that was admitted last, if none of it was refused.
    pub(crate) memory: Option<Box<Memory>>,
}

/// Clauses in the class that stand for the given ones, unless some were refused.
#[derive(Clone, Debug, Default)]
pub struct Admitted {
    pub(crate) clauses: Vec<ClauseId>,
    on_constants: Vec<ClauseId>,
    answer_positions: Positions,
    domain: Option<Symbol>,
    treatments: BTreeMap<ClauseId, Treatment>,
    refusals: Vec<(ClauseId, Reason)>,
}

/// A clause on its way into the class.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Item {
    pub(crate) id: ClauseId,
    /// The given clause that it stands for, if any.
    pub(crate) source: Option<ClauseId>,
    pub(crate) on_constants: bool,
}

/// One run of admission.
pub(crate) struct Run<'r, 'c> {
    pub(crate) context: &'r mut Context<'c>,
    pub(crate) vocabulary: &'r mut Vocabulary,
    pub(crate) decomposer: &'r mut Decomposer,
    /// The answer predicates, and their aliases.
    pub(crate) answers: &'r mut HashSet<Symbol>,
    pub(crate) memory: &'r mut Memory,
    pub(crate) items: Vec<Item>,
    pub(crate) result: Admitted,
}

impl Admission {
    /// An admission that has made no symbol.
    pub fn new() -> Self {
        Self::default()
    }

    /// Declares a predicate that occurs only positively, and of which only the atoms on constants matter.
    pub fn declare_answer(&mut self, predicate: Symbol) {
        self.answers.push(predicate);
        self.answers_and_aliases.insert(predicate);
    }

    /// Judges `clauses` together with the flat clauses `on_constants`, which need only be applied to constants.
    ///
    /// # Errors
    ///
    /// If the budget ends.
    pub fn admit(
        &mut self,
        context: &mut Context,
        clauses: &[ClauseId],
        on_constants: &[ClauseId],
    ) -> Result<Admitted, Stop> {
        self.memory = None;
        self.answers_and_aliases = self.answers.iter().copied().collect();
        let mut memory = Box::default();
        let mut run = self.start(context, &mut memory, clauses, on_constants);
        run.refuse_ill_formed()?;
        run.note_congruence();
        run.refuse_congruence()?;
        run.abbreviate()?;
        let nominals = run.encode_equality()?;
        run.shape()?;
        run.extend_domain()?;
        run.separate_harmful()?;
        run.add_nominal_rules(&nominals)?;
        run.note_nominal_rules(&nominals);
        run.update_affected()?;
        let mut admitted = run.finish()?;
        for &answer in &self.answers_and_aliases {
            (0..context.bank.arity(answer)).for_each(|index| _ = admitted.answer_positions.insert(answer, index));
        }
        self.memory = admitted.refusals.is_empty().then_some(memory);
        Ok(admitted)
    }

    pub(crate) fn start<'r, 'c>(
        &'r mut self,
        context: &'r mut Context<'c>,
        memory: &'r mut Memory,
        clauses: &[ClauseId],
        on_constants: &[ClauseId],
    ) -> Run<'r, 'c> {
        let item = |on_constants| move |&id| Item { id, source: Some(id), on_constants };
        Run {
            context,
            vocabulary: &mut self.vocabulary,
            decomposer: &mut self.decomposer,
            answers: &mut self.answers_and_aliases,
            memory,
            items: clauses.iter().map(item(false)).chain(on_constants.iter().map(item(true))).collect(),
            result: Admitted::default(),
        }
    }
}

impl Run<'_, '_> {
    /// Hands each item to `step`, which pushes what replaces it.
    pub(crate) fn each(&mut self, mut step: impl FnMut(&mut Self, Item) -> Result<(), Stop>) -> Result<(), Stop> {
        let mut ticker = self.context.budget.ticker();
        let mut old = std::mem::replace(&mut self.items, std::mem::take(&mut self.memory.spare_items));
        for item in old.drain(..) {
            ticker.tick()?;
            step(self, item)?;
        }
        self.memory.spare_items = old;
        Ok(())
    }

    pub(crate) fn clause(&self, item: Item) -> &Clause {
        self.context.derivation.clause(item.id)
    }

    pub(crate) fn bank(&self) -> &TermBank {
        self.context.bank
    }

    /// The item with these literals in place of its own.
    pub(crate) fn replace(&mut self, item: Item, rule: Rule, literals: Vec<Literal>) -> Item {
        if self.clause(item).literals() == literals {
            return item;
        }
        Item { id: self.context.derivation.push(Step::new(Clause::new(literals), rule, &[item.id])), ..item }
    }

    /// Adds a clause that holds by the meanings of its symbols.
    pub(crate) fn add_valid(&mut self, rule: Rule, literals: impl IntoIterator<Item = Literal>, on_constants: bool) {
        let id = self.context.derivation.push(Step::new(Clause::new(literals), rule, &[]));
        self.items.push(Item { id, source: None, on_constants });
    }

    pub(crate) fn note(&mut self, item: Item, treatment: Treatment) {
        if let Some(source) = item.source {
            let noted = self.result.treatments.entry(source).or_insert(treatment);
            *noted = treatment.max(*noted);
        }
    }

    pub(crate) fn refuse(&mut self, item: Item, reason: Reason) {
        self.result.refusals.push((item.source.unwrap_or(item.id), reason));
    }

    /// The variables of the item's positive literals that are answer literals, or that are not.
    pub(crate) fn head_variables(&self, item: Item, answers: bool) -> VarSet {
        let chosen = |literal: &Literal| self.answers.contains(&literal.predicate(self.bank())) == answers;
        VarSet::of_literals(self.bank(), self.clause(item).positive().filter(chosen))
    }

    /// The last resort, since it makes Horn clauses disjunctive: Sep may cut off positive literals too.
    pub(crate) fn separate_harmful(&mut self) -> Result<(), Stop> {
        self.memory.affected_before_sep.add(&self.items);
        if !self.memory.unguarded {
            return Ok(());
        }
        self.memory.affected_before_sep.update(self.context)?;
        self.each(|run, item| {
            if !item.on_constants && !run.clause(item).is_loosely_guarded(run.bank()) {
                let head = run.head_variables(item, false);
                run.memory.has_unguarded_head |= !head.is_empty();
                let affected = run.memory.affected_before_sep.positions();
                if harmful_variables(run.bank(), run.clause(item), affected).intersects(&head) {
                    return run.decompose(item, &run.head_variables(item, true));
                }
            }
            run.items.push(item);
            Ok(())
        })
    }

    /// Finds where invented values get with the items, and gives the predicates that they newly reach.
    pub(crate) fn update_affected(&mut self) -> Result<Vec<Symbol>, Stop> {
        self.memory.affected.add(&self.items);
        if self.memory.unguarded { self.memory.affected.update(self.context) } else { Ok(Vec::new()) }
    }

    pub(crate) fn finish(mut self) -> Result<Admitted, Stop> {
        self.each(|run, item| {
            run.judge(item);
            Ok(())
        })?;
        self.result.domain = self.vocabulary.find(&Meaning::Domain);
        self.result.refusals.sort_by_key(|&(source, _)| source);
        self.result.refusals.dedup_by_key(|&mut (source, _)| source);
        Ok(self.result)
    }

    fn judge(&mut self, item: Item) {
        let (bank, clause) = (self.bank(), self.clause(item));
        let (treatment, on_constants) = match clause.class(bank) {
            Some(Class::Ground) => (Treatment::Ground, false),
            _ if item.on_constants => (Treatment::OnConstants, true),
            Some(Class::Guarded) => (Treatment::Guarded, false),
            Some(Class::LooselyGuarded) => (Treatment::LooselyGuarded, false),
            _ => {
                let harmful = harmful_variables(bank, clause, self.memory.affected.positions());
                let head = self.head_variables(item, false);
                if let Some((left, right)) = clause.unjoined(bank).filter(|_| harmful.intersects(&head)) {
                    return self.refuse(item, Reason::Unguarded(left, right));
                }
                self.watch(item, harmful.is_empty());
                (if head.is_empty() { Treatment::Query } else { Treatment::OnConstants }, harmful.is_empty())
            }
        };
        self.note(item, treatment);
        if on_constants { self.result.on_constants.push(item.id) } else { self.result.clauses.push(item.id) }
    }
}

impl Admitted {
    /// The ground and (loosely) guarded clauses, and the flat ones whose positive literals only meet constants.
    pub fn clauses(&self) -> &[ClauseId] {
        &self.clauses
    }

    /// The flat clauses that need only be applied to constants.
    pub fn on_constants(&self) -> &[ClauseId] {
        &self.on_constants
    }

    /// The positions of the answer predicates, and of those that stand in for them.
    #[doc(hidden)]
    pub fn answer_positions(&self) -> &Positions {
        &self.answer_positions
    }

    /// The domain predicate, if a clause needs it. The clauses do not say that it holds of each constant.
    pub fn domain(&self) -> Option<Symbol> {
        self.domain
    }

    /// What made a given clause acceptable, unless it was refused or is trivially true.
    pub fn treatment(&self, clause: ClauseId) -> Option<Treatment> {
        let refused = self.refusals.binary_search_by_key(&clause, |&(source, _)| source).is_ok();
        self.treatments.get(&clause).copied().filter(|_| !refused)
    }

    /// The given clauses that are outside the class, in order.
    pub fn refusals(&self) -> &[(ClauseId, Reason)] {
        &self.refusals
    }
}
