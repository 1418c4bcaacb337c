//! Turns what a solver has logged into first-order steps.

use hashbrown::HashMap;
use qar_clause::{Clause, ClauseId, Derivation, Literal, Rule, Step};
use qar_sat::{Core, Entry, Lit, Origin};
use qar_term::{Term, TermBank};

use crate::edge::{child, parent};
use crate::problem::{instantiate, is_domain};
use crate::template::Trigger;
use crate::theory::{Source, Theory};

/// A premise with its instance.
type Use = (ClauseId, Box<[Term]>);

/// The step for each entry of a log that is recorded.
pub(crate) type Recorded = HashMap<Origin, Use>;

/// The caller's terms and derivation.
#[derive(Debug)]
pub(crate) struct Record<'a> {
    pub bank: &'a mut TermBank,
    pub derivation: &'a mut Derivation,
    /// The unit clause of each domain predicate.
    domains: HashMap<Term, ClauseId>,
}

/// How to read a refutation of demands: on which edge, and with which instance behind each selector.
#[derive(Debug)]
pub(crate) struct Reading<'a> {
    /// What [`child`] and [`parent`] stand for.
    pub edge: [Term; 2],
    pub triggers: HashMap<usize, &'a Trigger>,
}

impl Reading<'_> {
    pub fn ground() -> Self {
        Self { edge: [child(), parent()], triggers: HashMap::new() }
    }
}

impl<'a> Record<'a> {
    pub fn new(bank: &'a mut TermBank, derivation: &'a mut Derivation) -> Self {
        Self { bank, derivation, domains: HashMap::new() }
    }

    /// Records the clause of a core with all that it rests on. Does nothing without proofs.
    pub fn conclude(
        &mut self,
        theory: &Theory,
        core: &Core,
        reading: &Reading<'_>,
        uses: &mut Recorded,
    ) -> Option<ClauseId> {
        for (origin, entry) in theory.solver.log.support(core.origin, |origin| uses.contains_key(&origin)) {
            let used = match entry {
                Entry::Given(number) => match theory.source(*number) {
                    Source::Instance(id, values) => (*id, self.place(values, reading)),
                    Source::Demand(selector, position) => {
                        let (premise, values) = &reading.triggers.get(selector)?.instances[*position];
                        (premise.id?, self.place(values, reading))
                    }
                },
                Entry::Derived(literals, antecedents) => {
                    let clause = self.decode(theory, literals, reading);
                    let mut seen = hashbrown::HashSet::new();
                    let distinct = antecedents.iter().filter(|&&origin| seen.insert(origin));
                    let premises = distinct.filter_map(|origin| uses.get(origin).cloned()).collect();
                    (self.step(clause, premises), Box::from([child()]))
                }
            };

            uses.insert(origin, used);
        }
        let last = uses.get(&core.origin)?.clone();
        let clause = self.decode(theory, &core.clause, reading);
        Some(if *self.derivation.clause(last.0) == clause { last.0 } else { self.step(clause, vec![last]) })
    }

    fn place(&mut self, terms: &[Term], reading: &Reading<'_>) -> Box<[Term]> {
        terms.iter().map(|&term| term.as_var().map_or(term, |variable| reading.edge[variable.index()])).collect()
    }

    /// A negated selector reads as the excuses of its instance.
    fn decode(&mut self, theory: &Theory, literals: &[Lit], reading: &Reading<'_>) -> Clause {
        let literal = |lit: &Lit| Some(Literal::new(lit.is_positive(), theory.atom(lit.atom())?));
        let mut decoded = Vec::new();
        for lit in literals {
            if let Some(literal) = literal(lit) {
                decoded.push(literal.with_atom(instantiate(self.bank, literal.atom(), &reading.edge)));
            } else if let Some(trigger) = reading.triggers.get(&lit.atom()) {
                let excuses = trigger.excuses.iter().filter_map(literal);
                decoded.extend(
                    excuses.map(|excuse| excuse.with_atom(instantiate(self.bank, excuse.atom(), &reading.edge[1..]))),
                );
            }
        }
        decoded.sort_unstable();
        decoded.dedup();
        Clause::new(decoded)
    }

    fn step(&mut self, clause: Clause, mut premises: Vec<Use>) -> ClauseId {
        // The chain of first premises should end in a negative clause: that is the statement which is violated.
        let is_negative = |id| self.derivation.clause(id).literals().iter().all(|literal| literal.is_negative());
        if let Some(first) = premises.iter().position(|&(id, _)| is_negative(id)) {
            premises[..=first].rotate_right(1);
        }
        let mut facts = Vec::new();
        for (id, values) in &mut premises {
            let premise = self.derivation.clause(*id).clone();
            *values = values.iter().copied().take(premise.variable_bound(self.bank)).collect();
            for &literal in premise.literals() {
                if is_domain(self.bank, self.derivation, literal) {
                    let atom = self.bank.substitute(literal.atom(), |var| values[var.index()]);
                    facts.push((self.domain_fact(literal), self.bank.args(atom).into()));
                }
            }
        }
        facts.sort_unstable();
        facts.dedup();
        let (ids, instances): (Vec<_>, Vec<_>) = premises.into_iter().chain(facts).unzip();
        self.derivation.push(Step::new(clause, Rule::Sat, &ids).with_instances(instances))
    }

    fn domain_fact(&mut self, literal: Literal) -> ClauseId {
        let atom = self.bank.app(literal.predicate(self.bank), &[child()]);
        let step = || Step::new(Clause::new([Literal::positive(atom)]), Rule::Domain, &[]);
        *self.domains.entry(atom).or_insert_with(|| self.derivation.push(step()))
    }

    /// Records the empty clause of the root.
    pub fn refutation(&mut self, root: &Theory, core: &Core, input: &[ClauseId]) -> ClauseId {
        self.conclude(root, core, &Reading::ground(), &mut Recorded::new()).unwrap_or_else(|| {
            let mut premises = input.to_vec();
            if core.origin.index() < premises.len() {
                premises.swap(0, core.origin.index());
            }
            self.derivation.push(Step::new(Clause::default(), Rule::Sat, &premises))
        })
    }
}
