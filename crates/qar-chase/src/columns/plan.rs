//! The flat clauses as a program for the columns, with the predicates that the chase reacts to.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use qar_budget::Stop;
use qar_clause::{Clause, ClauseId, Context};
use qar_formula::AnswerPredicate;
use qar_program::{Argument, Atom, ConstantId, PredicateId, PredicateRole, Program, Rule};
use qar_term::{Symbol, Term, TermBank};

use super::keys::{Key, as_key, split_at_key};
use super::witnesses::{Witness, simplify};
use crate::SymbolTest;
use crate::flatten::Flat;

#[derive(Debug, Default)]
pub(crate) struct Plan {
    pub program: Program,
    /// The statement behind each rule of the program.
    pub statements: Vec<Option<usize>>,
    /// One for each group of functions.
    pub witnesses: Vec<Witness>,
    pub keys: Vec<Key>,
    pub domain: Option<PredicateId>,
    /// The equations of disjunctions. Any other is a key.
    pub same: Option<PredicateId>,
    /// What the chase must see before it goes on.
    pub watched: Vec<PredicateId>,
    /// The predicates that the flat clauses have under the same name: all but equality, needs and graphs of functions.
    pub predicates: Vec<(Symbol, PredicateId)>,
    /// The term of each of the program's constants.
    pub constants: Vec<Term>,
}

/// A rule whose variables may be numbered with gaps.
#[derive(Clone, Debug)]
pub(super) struct Draft {
    pub head: Vec<Atom>,
    pub body: Vec<Atom>,
    pub statement: Option<usize>,
}

struct Planner<'a> {
    bank: &'a TermBank,
    flat: &'a Flat,
    plan: Plan,
    predicates: HashMap<Symbol, PredicateId>,
    constants: HashMap<Symbol, ConstantId>,
    /// The place among the keys of each predicate's key on some columns.
    keys: HashMap<(PredicateId, Vec<usize>), usize>,
}

impl Plan {
    /// `is_stored` tells the predicates that facts may be about, and `is_skolem` the functions that no statement has.
    pub fn new(
        context: &mut Context,
        flat: &Flat,
        queries: &[AnswerPredicate],
        [is_stored, is_skolem]: [SymbolTest<'_>; 2],
    ) -> Result<Self, Stop> {
        let (bank, derivation, mut ticker) = (&mut *context.bank, &*context.derivation, context.budget.ticker());
        let constants = Vec::from_iter(bank.symbols().filter(|&symbol| bank.as_constant(symbol).is_some()));
        let plan = Self { constants: constants.iter().map(|&it| bank.app(it, &[])).collect(), ..Self::default() };
        let (predicates, constants, keys) = Default::default();
        let mut planner = Planner { bank, flat, plan, predicates, constants, keys };
        planner.declare();

        // The evaluation takes predicates in the order of their declaration, and the queries can wait longest.
        let answers: HashSet<Symbol> = queries.iter().map(AnswerPredicate::symbol).collect();
        let is_answer =
            |id: &ClauseId| derivation.clause(*id).positive().any(|it| answers.contains(&it.predicate(bank)));
        let (answering, others): (Vec<_>, Vec<_>) = flat.clauses.iter().copied().partition(is_answer);
        let mut drafts = Vec::new();
        for id in others {
            ticker.tick()?;
            let draft = planner.draft(derivation.clause(id), derivation[id].statement());
            planner.with_keys(draft, &mut drafts);
        }
        for query in queries {
            let id = planner.plan.program.add_query(query.name(), query.variables().to_vec());
            planner.predicates.insert(query.symbol(), id);
            planner.plan.predicates.push((query.symbol(), id));
        }
        for id in answering {
            ticker.tick()?;
            drafts.push(planner.draft(derivation.clause(id), derivation[id].statement()));
        }

        let Planner { mut plan, predicates, .. } = planner;
        let stored =
            plan.predicates.iter().filter(|&&(symbol, _)| is_stored(bank, symbol)).map(|&(_, id)| id).collect();
        let constants = flat.constants.keys().map(|graph| predicates[graph]).collect();
        let are_skolem = Vec::from_iter(flat.groups.iter().map(|group| is_skolem(bank, group.functions[0])));
        simplify(&mut drafts, &plan.witnesses, &are_skolem, [&stored, &constants]);
        plan.watched.extend(plan.keys.iter().map(|key| key.predicate));
        for draft in drafts {
            ticker.tick()?;
            plan.statements.push(draft.statement);
            let added = plan.program.add_rule(draft.finish());
            debug_assert_eq!(added, Ok(()), "flattening puts every variable in a condition");
        }
        Ok(plan)
    }
}

impl Planner<'_> {
    fn declare(&mut self) {
        let (bank, flat) = (self.bank, self.flat);
        for symbol in bank.symbols() {
            if let Some(constant) = bank.as_constant(symbol) {
                self.constants.insert(symbol, self.plan.program.add_constant(constant.owned()));
            } else if flat.constants.contains_key(&symbol) {
                // Its one row must be there before the first merge.
                let graph = self.predicate(symbol);
                self.plan.watched.push(graph);
            } else if bank.is_predicate(symbol) && !bank.is_fresh(symbol) && symbol != Symbol::EQUALITY {
                self.predicate(symbol);
            }
        }
        self.plan.domain = flat.domain.map(|domain| self.predicate(domain));
        let same = self.add_read("same", 2);
        self.predicates.insert(Symbol::EQUALITY, same);
        self.plan.watched.push(same);
        self.plan.same = Some(same);
        for group in &flat.groups {
            let (arity, count) = (bank.arity(group.need), group.functions.len());
            let need = self.add_read("need", arity);
            let served = self.plan.program.add_predicate("served", arity, PredicateRole::Definer);
            let graph = self.plan.program.add_predicate("graph", arity + count, PredicateRole::Definer);
            self.predicates.insert(group.need, need);
            self.plan.watched.extend([need, served]);
            self.plan.witnesses.push(Witness { need, served, graph, arity, count });
        }
    }

    /// Declares a predicate that the chase reads. Its role tells whoever loads tables that all its columns count.
    fn add_read(&mut self, name: &str, arity: usize) -> PredicateId {
        self.plan.program.add_predicate(name, arity, PredicateRole::Answer)
    }

    fn predicate(&mut self, symbol: Symbol) -> PredicateId {
        *self.predicates.entry(symbol).or_insert_with(|| {
            let role = match self.bank.is_fresh(symbol) {
                _ if self.flat.domain == Some(symbol) => PredicateRole::Domain,
                true => PredicateRole::Definer,
                false => PredicateRole::Input,
            };
            let id = self.plan.program.add_predicate(self.bank.name(symbol), self.bank.arity(symbol), role);
            self.plan.predicates.push((symbol, id));
            id
        })
    }

    /// The clause as a rule, in which the graphs of one group on the same arguments are one atom.
    fn draft(&mut self, clause: &Clause, statement: Option<usize>) -> Draft {
        let bank = self.bank;
        let mut draft = Draft { head: Vec::new(), body: Vec::new(), statement };
        let mut graphs: Vec<(usize, Vec<Argument>, Vec<Option<Argument>>)> = Vec::new();
        for literal in clause.literals() {
            let argument = |&term: &Term| match term.as_var() {
                Some(var) => Some(Argument::Variable(var.index() as u32)),
                None => self.constants.get(&bank.head(term)?).copied().map(Argument::Constant),
            };
            let mut row = Vec::from_iter(bank.args(literal.atom()).iter().filter_map(argument));
            let Some(&(group, place)) = self.flat.graphs.get(&literal.predicate(bank)) else {
                let side = if literal.is_positive() { &mut draft.head } else { &mut draft.body };
                side.push(Atom::new(self.predicate(literal.predicate(bank)), row));
                continue;
            };
            let value = row.pop();
            let known = graphs.iter().position(|it| it.0 == group && it.1 == row && it.2[place].is_none());
            let at = known.unwrap_or_else(|| {
                graphs.push((group, row, vec![None; self.plan.witnesses[group].count]));
                graphs.len() - 1
            });
            graphs[at].2[place] = value;
        }
        let mut unused = (clause.variable_bound(bank) as u32..).map(Argument::Variable);
        for (group, row, values) in graphs {
            let values = values.into_iter().filter_map(|value| value.or_else(|| unused.next()));
            draft.body.push(Atom::new(self.plan.witnesses[group].graph, row.into_iter().chain(values)));
        }
        draft
    }

    /// Adds the draft, or the key that stands for it if its head is one equation.
    fn with_keys(&mut self, draft: Draft, drafts: &mut Vec<Draft>) {
        let same = self.predicates[&Symbol::EQUALITY];
        let sides = match &draft.head[..] {
            [head] if head.predicate() == same => Vec::from_iter(head.variables()),
            _ => Vec::new(),
        };
        let [left, right] = sides[..] else { return drafts.push(draft) };
        let (predicate, columns, value) = if let Some((columns, value)) = as_key(&draft.body, [left, right]) {
            // Nothing asks for this rule's rows. It only tells which columns of the tables count.
            let unread = self.add_read("key", 2);
            let (predicate, head) =
                (draft.body[0].predicate(), Atom::new(unread, [left, right].map(Argument::Variable)));
            drafts.push(Draft { head: vec![head], ..draft.clone() });
            (predicate, columns, value)
        } else {
            let shared = split_at_key(&draft.body, [left, right]);
            let predicate = self.add_read("key", shared.len() + 1);
            for side in [left, right] {
                let row = shared.iter().copied().chain([side]).map(Argument::Variable);
                drafts.push(Draft { head: vec![Atom::new(predicate, row)], ..draft.clone() });
            }
            (predicate, Vec::from_iter(0..shared.len()), shared.len())
        };
        let number = *self.keys.entry((predicate, columns.clone())).or_insert_with(|| {
            self.plan.keys.push(Key { predicate, columns, values: Vec::new() });
            self.plan.keys.len() - 1
        });
        self.plan.keys[number].values.push((value, draft.statement));
    }
}

impl Draft {
    pub(super) fn finish(self) -> Rule {
        let mut numbers = HashMap::new();
        let mut renumbered = |atom: &Atom| {
            let renumber = |&argument: &Argument| {
                let (Argument::Variable(old), next) = (argument, numbers.len() as u32) else { return argument };
                Argument::Variable(*numbers.entry(old).or_insert(next))
            };
            Atom::new(atom.predicate(), atom.arguments().iter().map(renumber))
        };
        let body = self.body.iter().map(&mut renumbered).collect();
        Rule::new(self.head.iter().map(renumbered).collect(), body, Arc::<str>::default())
    }
}
