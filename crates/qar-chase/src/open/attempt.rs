//! One solver on the flat clauses, with one way to give values to needs.

use hashbrown::HashMap;
use qar_budget::{Stop, Ticker};
use qar_clause::{ClauseId, Derivation, Literal, Rule};
use qar_ground::{Grounder, Premise, Progress};
use qar_sat::{Core, Lit, Origin, Solver, Tuning};
use qar_term::{Symbol, Term, TermBank};

use super::sharing::{Offer, Sharing};
use crate::chase::Compiled;

/// How far a search goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Depth {
    /// It makes no decision, and so stays near its assumptions.
    Propagation,
    Model,
}

#[derive(Debug)]
pub(crate) struct Attempt<'a> {
    compiled: &'a Compiled,
    pub grounder: Grounder,
    /// Without any, no need gets a value.
    pub sharing: Option<Sharing<'a>>,
    /// For each group, the assumption that its needs take the values that are shared. These are the first atoms.
    pub selectors: Vec<Lit>,
    groups: HashMap<Symbol, usize>,
}

impl<'a> Attempt<'a> {
    /// An attempt without clauses.
    pub fn new(compiled: &'a Compiled, sharing: Option<Sharing<'a>>, proofs: bool) -> Self {
        let mut grounder = Grounder::new(proofs, Tuning::DEFAULT.in_parts(), Vec::new());
        let needs = compiled.flat.groups.iter().map(|group| group.need);
        needs.clone().for_each(|need| grounder.watch(need));
        let selectors = needs.clone().map(|_| Lit::new(true, grounder.instances.theory.add_selector())).collect();
        Self { compiled, grounder, sharing, selectors, groups: needs.zip(0..).collect() }
    }

    pub fn solver(&mut self) -> &mut Solver {
        &mut self.grounder.instances.theory.solver
    }

    /// Adds the flat clauses that are `wanted`, and the constraints of the queries.
    pub fn add_clauses(
        &mut self,
        bank: &mut TermBank,
        derivation: &Derivation,
        wanted: impl Fn(&[Literal]) -> bool,
        ticker: &mut Ticker<'_>,
    ) -> Result<(), Stop> {
        let constraints = self.compiled.queries.iter().map(|query| query.constraint);
        for id in self.compiled.flat.clauses.iter().copied().chain(constraints) {
            ticker.tick()?;
            let clause = derivation.clause(id);
            if wanted(clause.literals()) {
                let premise = Premise { id: Some(id), blame: blame(bank, derivation, id) };
                self.grounder.add_clause(bank, clause.literals(), clause.variable_bound(bank), premise, ticker)?;
            }
        }
        Ok(())
    }

    /// Looks for a model with these assumptions. If there is none, gives the negations of some that are to blame.
    pub fn refute(
        &mut self,
        bank: &mut TermBank,
        assumed: &[Lit],
        depth: Depth,
        ticker: &mut Ticker<'_>,
    ) -> Result<Option<Core>, Stop> {
        self.solver().backtrack(0);
        loop {
            let progress = match depth {
                Depth::Propagation => self.grounder.propagate_under(bank, assumed, ticker)?,
                Depth::Model => self.grounder.solve(bank, assumed, ticker)?,
            };
            match progress {
                Progress::Model => return Ok(None),
                Progress::Unsatisfiable(core) => return Ok(Some(core)),
                Progress::Reached(needs) => needs.into_iter().try_for_each(|need| self.serve(bank, need, ticker))?,
            }
        }
    }

    /// Adds the clauses that give values to the atom of a need.
    pub fn serve(&mut self, bank: &mut TermBank, need: Term, ticker: &mut Ticker<'_>) -> Result<(), Stop> {
        let number = bank.head(need).and_then(|predicate| self.groups.get(&predicate));
        let (Some(&number), Some(sharing)) = (number, &mut self.sharing) else { return Ok(()) };
        let (group, arguments) = (&self.compiled.flat.groups[number], bank.args(need).to_vec());
        for (&function, &graph) in group.functions.iter().zip(&group.graphs) {
            let offer = sharing.offer(bank, (number, function), &arguments, ticker)?;
            let row = |bank: &mut TermBank, value: Term| bank.app(graph, &[&arguments[..], &[value]].concat());
            // Each value is in the domain once it is needed, or picked.
            let mut causes = Vec::new();
            match offer {
                Offer::Exact(value) => {
                    // The row holds whatever is needed, so propagation gets from a false head back to its conditions.
                    let row = row(bank, value);
                    self.grounder.add_truth(bank, row, Rule::Equality, ticker)?;
                    causes.push((need, value));
                }
                Offer::Assumed(values) => {
                    causes.extend(values.into_iter().map(|value| (row(bank, value), value)));
                    let rows = causes.iter().map(|&(row, _)| Literal::positive(row));
                    let clause = Vec::from_iter([Literal::negative(need)].into_iter().chain(rows));
                    self.grounder.instances.add_axiom(bank, &clause, Rule::Equality, Some(self.selectors[number]));
                }
            }
            for (cause, value) in causes {
                ticker.tick()?;
                if let Some(domain) = self.compiled.flat.domain {
                    let clause = [Literal::negative(cause), Literal::positive(bank.app(domain, &[value]))];
                    self.grounder.instances.add_axiom(bank, &clause, Rule::Domain, None);
                }
            }
        }
        Ok(())
    }

    /// The assumption that a row does not answer the query with this number.
    pub fn denial(&mut self, bank: &mut TermBank, query: usize, row: &[Term]) -> Lit {
        let atom = bank.app(self.compiled.queries[query].denial, row);
        Lit::new(true, self.grounder.instances.theory.intern(atom, true))
    }
}

/// The statement to name if a refutation uses the clause: a constraint, or a rule that equates.
fn blame(bank: &TermBank, derivation: &Derivation, id: ClauseId) -> Origin {
    let mut heads = derivation.clause(id).positive().peekable();
    let can_clash = heads.peek().is_none() || heads.any(|literal| bank.sides(literal.atom()).is_some());
    derivation[id].statement().filter(|_| can_clash).map_or(Origin::BLAMELESS, Origin::new)
}
