//! Turns what a solver has logged into first-order steps.

use hashbrown::HashMap;
use qar_clause::{Clause, ClauseId, Derivation, Literal, Rule, Step};
use qar_sat::{Core, Entry, Lit, Origin};
use qar_term::{Symbol, Term, TermBank};
use smallvec::SmallVec;

use crate::{Premise, Source, Theory, instantiate, is_domain};

/// A premise with its instance.
type Use = (ClauseId, Box<[Term]>);

/// The step for each entry of a log that is recorded.
pub type Recorded = HashMap<Origin, Use>;

/// The caller's terms and derivation.
#[derive(Debug)]
pub struct Record<'a> {
    /// The terms.
    pub bank: &'a mut TermBank,
    /// The steps so far.
    pub derivation: &'a mut Derivation,
    /// The unit clause of each domain predicate.
    domains: HashMap<Term, ClauseId>,
}

/// How to read a refutation of demands: on which edge, and with which instance behind each selector.
#[derive(Debug)]
pub struct Reading<'a> {
    /// What the first two variables stand for: a child and its parent.
    pub edge: [Term; 2],
    /// What each selector stands for.
    pub demands: HashMap<usize, Demand<'a>>,
}

/// The clauses that a selector switches on, which are parts of instances.
#[derive(Debug)]
pub struct Demand<'a> {
    /// The literals that were cut from each instance. They speak of the parent.
    pub excuses: &'a [Lit],
    /// The instance behind each clause.
    pub instances: &'a [(Premise, SmallVec<[Term; 4]>)],
}

impl Reading<'_> {
    /// The reading of clauses that are ground, and need no selector.
    pub fn ground() -> Self {
        Self { edge: [0, 1].map(Term::var), demands: HashMap::new() }
    }
}

impl<'a> Record<'a> {
    /// A record that adds to this derivation.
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
                    Source::Axiom(rule, clause) => {
                        (self.derivation.push(Step::new(clause.clone(), *rule, &[])), Box::default())
                    }
                    Source::Demand(selector, position) => {
                        let (premise, values) = &reading.demands.get(selector)?.instances[*position];
                        (premise.id?, self.place(values, reading))
                    }
                },
                Entry::Derived(literals, antecedents) => {
                    let clause = self.decode(theory, literals, reading);
                    let mut seen = hashbrown::HashSet::new();
                    let distinct = antecedents.iter().filter(|&&origin| seen.insert(origin));
                    let premises = distinct.filter_map(|origin| uses.get(origin).cloned()).collect();
                    (self.step(theory, clause, premises), Box::from([Term::var(0)]))
                }
            };

            uses.insert(origin, used);
        }
        let last = uses.get(&core.origin)?.clone();
        let clause = self.decode(theory, &core.clause, reading);
        Some(if *self.derivation.clause(last.0) == clause { last.0 } else { self.step(theory, clause, vec![last]) })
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
            } else if let Some(demand) = reading.demands.get(&lit.atom()) {
                let excuses = demand.excuses.iter().filter_map(literal);
                decoded.extend(
                    excuses.map(|excuse| excuse.with_atom(instantiate(self.bank, excuse.atom(), &reading.edge[1..]))),
                );
            }
        }
        decoded.sort_unstable();
        decoded.dedup();
        Clause::new(decoded)
    }

    fn step(&mut self, theory: &Theory, clause: Clause, mut premises: Vec<Use>) -> ClauseId {
        // The chain of first premises should end in a negative clause: that is the statement which is violated.
        let is_negative = |id| self.derivation.clause(id).literals().iter().all(|literal| literal.is_negative());
        if let Some(first) = premises.iter().position(|&(id, _)| is_negative(id)) {
            premises[..=first].rotate_right(1);
        }
        let (mut facts, mut rule) = (Vec::new(), Rule::Sat);
        for (id, values) in &mut premises {
            let premise = self.derivation.clause(*id).clone();
            *values = values.iter().copied().take(premise.variable_bound(self.bank)).collect();
            for &literal in premise.literals() {
                if theory.orients_equations && literal.predicate(self.bank) == Symbol::EQUALITY {
                    rule = Rule::Equality;
                }
                if is_domain(self.bank, self.derivation, literal) {
                    let atom = self.bank.substitute(literal.atom(), |var| values[var.index()]);
                    // Unless the solver has the atom, it was left out of the instance as true.
                    if theory.number(atom).is_none() {
                        facts.push((self.domain_fact(literal), self.bank.args(atom).into()));
                    }
                }
            }
        }
        facts.sort_unstable();
        facts.dedup();
        let (ids, instances): (Vec<_>, Vec<_>) = premises.into_iter().chain(facts).unzip();
        self.derivation.push(Step::new(clause, rule, &ids).with_instances(instances))
    }

    fn domain_fact(&mut self, literal: Literal) -> ClauseId {
        let atom = self.bank.app(literal.predicate(self.bank), &[Term::var(0)]);
        let step = || Step::new(Clause::new([Literal::positive(atom)]), Rule::Domain, &[]);
        *self.domains.entry(atom).or_insert_with(|| self.derivation.push(step()))
    }

    /// Records the empty clause. Without proofs it is one step from all the `input`, with the one to blame in front.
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
