//! Hands a proof and the input, as the readers give it, to the checker.

use std::io::Read;

use qar_check::{CheckError, Replay, Verified};
use qar_formats::{Decoder, ErrorKind, ReadError};
use qar_formula::{Role, Statement};

use crate::{Error, Options, Phase, Problem};

impl Problem {
    /// Checks a proof against this problem, and says what it shows. Messages call the proof `name`.
    ///
    /// A proof that is not accepted gives [`Error::Proof`], with the step and the reason.
    ///
    /// ```
    /// use qar::{Conclusion, Error, Input, Loader, Options, ProofFormat};
    ///
    /// let options = Options::new();
    /// let load = |fact: &str| {
    ///     let text = format!("fof(a, axiom, ![X]: (p(X) => q(X))). fof(b, axiom, {fact}). fof(c, conjecture, q(a)).");
    ///     Loader::new().input(Input::memory("small.p", text)).load(&options)
    /// };
    /// let (_, proof) = load("p(a)")?.solve_with_proof(&options)?;
    /// let mut saved = Vec::new();
    /// proof.unwrap().write(ProofFormat::Qar, &mut saved)?;
    ///
    /// let verified = load("p(a)")?.verify("small.proof", &saved[..], &options)?;
    /// assert_eq!(verified.conclusions(), [Conclusion::Theorem(vec!["c".into()])]);
    /// assert!(matches!(load("p(b)")?.verify("small.proof", &saved[..], &options), Err(Error::Proof(_))));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn verify(&self, name: &str, proof: impl Read, options: &Options) -> Result<Verified, Error> {
        options.monitor.phase(Phase::Proving);
        let rejected = |reason: &dyn std::fmt::Display| Error::Proof(format!("{name} is rejected: {reason}"));
        let unreadable = |error: ReadError| match error.kind() {
            ErrorKind::Io | ErrorKind::Stopped(_) => error.into(),
            _ => rejected(&error),
        };
        let failed = |error| match error {
            CheckError::Stopped(stop) => Error::Stopped(stop),
            CheckError::Io(error) => unreadable(ReadError::from(error).at(name, 0)),
            error => rejected(&error),
        };
        let text = Decoder::new(name, proof, &options.budget).map_err(unreadable)?;
        let statements = self.with_questions_as_conjectures();
        let mut replay = Replay::run(text, self.bank.clone(), &statements, &options.budget).map_err(failed)?;
        for [left, right] in self.equation_sides() {
            replay.same(left.as_deref(), right.as_deref());
        }
        if replay.needs_facts() {
            self.for_each_fact(options, |predicate, arguments, _| replay.fact(predicate, arguments))?;
        }
        replay.finish().map_err(failed)
    }

    /// A TPTP question is a query to `answer` and a conjecture to `solve`, and the proof may be of either.
    fn with_questions_as_conjectures(&self) -> Vec<Statement> {
        let both = |statement: &Statement| match statement.role() {
            Role::Query(columns) if self.questions.contains(statement.label()) => {
                [(!columns.is_empty()).then(|| statement.clone()), Some(statement.clone().with_role(Role::Conjecture))]
            }
            _ => [Some(statement.clone()), None],
        };
        self.statements.iter().flat_map(both).flatten().collect()
    }
}
