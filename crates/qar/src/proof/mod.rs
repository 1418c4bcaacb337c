//! Runs that also give a proof.

mod verify;

use std::io::{self, Write};
use std::sync::Arc;

use qar_core::{Goal, Outcome, Prover};
use qar_formula::Statement;
use qar_program::Constant;
use qar_proof::{Evidence, ProofError};

use crate::tables::Keep;
use crate::{Doubt, Engine, Error, Options, Phase, Problem, Results, Status, Verdict};

/// How a [`Proof`] is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ProofFormat {
    /// Our own versioned text, which [`Problem::verify`] reads.
    #[default]
    Qar,
    /// A derivation for TPTP tools.
    Tstp,
}

/// A proof that reaches from the statements and facts of a [`Problem`] to a contradiction, or to its answers.
#[derive(Clone, Debug)]
pub struct Proof {
    steps: qar_proof::Proof,
    statements: Vec<Statement>,
}

impl Proof {
    /// Writes it, in many small pieces.
    pub fn write(&self, format: ProofFormat, out: impl Write) -> io::Result<()> {
        match format {
            ProofFormat::Qar => self.steps.write(&self.statements, out),
            ProofFormat::Tstp => self.steps.write_tstp(&self.statements, out),
        }
    }
}

/// The results of a run, and the attempt to prove them if they are whole.
type Proved = (Results, Option<Result<qar_proof::Proof, ProofError>>);

impl Problem {
    /// As [`Self::solve`], with a proof of [`Verdict::Theorem`] and of [`Verdict::Unsatisfiable`].
    ///
    /// [`Self::verify`] has an example.
    pub fn solve_with_proof(mut self, options: &Options) -> Result<(Verdict, Option<Proof>), Error> {
        let conjectures = self.keep_conjectures(options);
        let equations = self.equation_sides();
        self.state_few_facts(options)?;
        let (results, proof) = self.prove(Goal::Refute, &equations, options)?;
        match (results.status(), proof) {
            (Status::Unknown(Doubt::Stopped(stop)), _) => Err(stop.into()),
            (Status::Inconsistent, Some(steps)) => {
                Ok((self.verdict(conjectures, true), Some(Proof { steps: steps?, statements: self.statements })))
            }
            (status, _) => Ok((self.verdict(conjectures, status == Status::Inconsistent), None)),
        }
    }

    /// As [`Self::answer`], with one proof of all the answers, or of the inconsistency.
    ///
    /// There is no proof if the budget ends, and the [status](Results::status) then says so.
    ///
    /// ```
    /// use qar::{Conclusion, Constant::Name, Input, Loader, Options, ProofFormat};
    ///
    /// let text = "[cat(X), dog(X)] :- pet(X). mammal(X) :- cat(X). mammal(X) :- dog(X).
    ///             pet(rex). [q] ?(X) :- mammal(X).";
    /// let options = Options::new();
    /// let problem = Loader::new().input(Input::memory("pets.dlgp", text)).load(&options)?;
    /// let (_, proof) = problem.clone().answer_with_proof(&options)?;
    /// let mut saved = Vec::new();
    /// proof.unwrap().write(ProofFormat::Qar, &mut saved)?;
    /// let rex = Conclusion::Answer { query: "q".into(), row: vec![Name("rex".into())] };
    /// assert_eq!(problem.verify("pets.proof", &saved[..], &options)?.conclusions(), [rex]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn answer_with_proof(mut self, options: &Options) -> Result<(Results, Option<Proof>), Error> {
        match self.prove(Goal::Answer, &self.equation_sides(), options) {
            Ok((results, Some(Err(ProofError::Stopped(stop))))) => {
                Ok((Results { doubt: Some(Doubt::Stopped(stop)), limits: self.limits, ..results }, None))
            }
            Ok((results, steps)) => {
                let results = Results { limits: self.limits, ..results };
                Ok((results, steps.transpose()?.map(|steps| Proof { steps, statements: self.statements })))
            }
            Err(Error::Stopped(stop)) => Ok((self.without_answers(stop, options), None)),
            Err(error) => Err(error),
        }
    }

    fn equation_sides(&self) -> Vec<[Constant; 2]> {
        self.equations.iter().map(|equation| equation.sides.map(|side| self.facts.constant(side).owned())).collect()
    }

    fn prove(&mut self, goal: Goal, equations: &[[Constant; 2]], options: &Options) -> Result<Proved, Error> {
        if options.engine == Engine::Saturation {
            let mut prover = Prover::new().with_goal(goal).with_proofs(true);
            let outcome = self.saturate(&mut prover, options)?;
            let results = self.results_of(&prover, outcome, options)?;
            let answers = prover.queries().iter().flat_map(|query| prover.answers(&self.bank, query));
            let clauses = match outcome {
                Outcome::Refutation(empty) => vec![empty],
                _ => answers.map(|answer| answer.clause()).collect(),
            };
            let evidence = Evidence::new(&self.bank, prover.derivation(), prover.q_trans()).with_equations(equations);
            let proof = begin(&results, options).then(|| evidence.prove(&clauses, &options.budget));
            return Ok((results, proof));
        }
        self.merge_equations();
        let rewriting = self.rewrite(self.rewriter(goal).with_proofs(true), options)?;
        // Evaluation alone would skip the columns that no rule reads, but a proof cites whole facts.
        if rewriting.stopped().is_none() {
            self.read_tables(rewriting.program(), Keep::Everything, options)?;
            self.tables.clear();
        }
        let results = self.evaluate(Arc::new(rewriting.program().clone()), rewriting.stopped(), options)?;
        let evidence = Evidence::new(&self.bank, rewriting.derivation(), rewriting.q_trans()).with_equations(equations);
        let prove = || evidence.prove_evaluation(rewriting.rule_clauses(), &results.evaluation, &options.budget);
        let proof = begin(&results, options).then(prove);
        Ok((results, proof))
    }
}

/// Starts to prove, unless the run has used up the budget.
fn begin(results: &Results, options: &Options) -> bool {
    options.monitor.phase(Phase::Proving);
    !matches!(results.status(), Status::Unknown(Doubt::Stopped(_)))
}

#[doc(hidden)]
impl From<ProofError> for Error {
    fn from(error: ProofError) -> Self {
        if let ProofError::Stopped(stop) = error { Self::Stopped(stop) } else { Self::Proof(error.to_string()) }
    }
}
