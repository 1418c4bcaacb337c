//! Proofs of many goals from one set of ground clauses.

use qar_budget::{Budget, Stop};
use qar_clause::{Clause, ClauseId, Derivation, Literal};
use qar_sat::{Lit, Origin, Outcome, Tuning};
use qar_term::TermBank;

use crate::justify::{Reading, Record, Recorded};
use crate::theory::{Premise, Theory};

/// Derives consequences of ground clauses as [`Sat`](qar_clause::Rule::Sat) steps. What it learns for one goal serves
/// the next, and is recorded once, so always pass the same bank and derivation.
///
/// ```
/// use qar_budget::Budget;
/// use qar_clause::{Clause, Derivation, Literal, Rule, Step};
/// use qar_ground::GroundProver;
/// use qar_term::TermBank;
///
/// let (mut bank, mut derivation, mut prover) = (TermBank::new(), Derivation::new(true), GroundProver::new());
/// let [p, q] = ["p", "q"].map(|name| {
///     let predicate = bank.predicate(name, 0);
///     Literal::positive(bank.app(predicate, &[]))
/// });
/// for literals in [[p, q], [p.complement(), q]] {
///     let id = derivation.push(Step::new(Clause::new(literals), Rule::Input, &[]));
///     prover.add(&derivation, id);
/// }
/// let budget = Budget::unlimited();
/// assert_eq!(prover.prove(&mut bank, &mut derivation, &Clause::new([p]), &budget)?, None);
/// let step = prover.prove(&mut bank, &mut derivation, &Clause::new([p, q]), &budget)?.unwrap();
/// assert!(derivation.clause(step).literals().contains(&q));
/// # Ok::<(), qar_budget::Stop>(())
/// ```
#[derive(Debug)]
pub struct GroundProver {
    theory: Theory,
    recorded: Recorded,
}

impl Default for GroundProver {
    fn default() -> Self {
        Self::new()
    }
}

impl GroundProver {
    /// A prover without clauses.
    pub fn new() -> Self {
        Self { theory: Theory::new(true, Tuning::DEFAULT), recorded: Recorded::new() }
    }

    /// Adds a ground clause.
    pub fn add(&mut self, derivation: &Derivation, clause: ClauseId) {
        let mut literals = self.encode(derivation.clause(clause));
        self.theory.add_instance(&mut literals, Premise { id: Some(clause), blame: Origin::BLAMELESS }, &[]);
    }

    /// Derives a clause whose literals are all in `goal`. Gives `None` if `goal` does not follow or is a tautology.
    pub fn prove(
        &mut self,
        bank: &mut TermBank,
        derivation: &mut Derivation,
        goal: &Clause,
        budget: &Budget,
    ) -> Result<Option<ClauseId>, Stop> {
        budget.check()?;
        let mut assumptions: Vec<Lit> = self.encode(goal).into_iter().map(|lit| !lit).collect();
        assumptions.sort_unstable();
        if assumptions.windows(2).any(|pair| pair[0] == !pair[1]) {
            return Ok(None);
        }
        let outcome = self.theory.solver.solve(&assumptions, &mut budget.ticker());
        self.theory.solver.backtrack(0);
        let Outcome::Unsatisfiable(core) = outcome? else { return Ok(None) };
        Ok(Record::new(bank, derivation).conclude(&self.theory, &core, &Reading::ground(), &mut self.recorded))
    }

    fn encode(&mut self, clause: &Clause) -> Vec<Lit> {
        let encode = |literal: &Literal| Lit::new(literal.is_positive(), self.theory.intern(literal.atom(), false));
        clause.literals().iter().map(encode).collect()
    }
}
