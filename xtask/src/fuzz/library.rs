//! An engine as a user of the library meets it: from the text of a problem to answers, verdicts and proofs.

use std::collections::BTreeSet;
use std::time::Duration;

use qar::{Budget, Conclusion, Engine, Error, Input, Loader, Options, Proof, ProofFormat, Results, Status, Verdict};

use super::panel::{CHASE, Panel, Question};
use super::problem::{Argument, Problem, constants, query_name};
use super::runner::{Fault, Trial};
use super::tally::Tally;

pub const DECIDED: &str = "decided by the chase";

/// What `answer` or a proof says. The default says nothing.
#[derive(Default)]
pub struct Finding {
    is_consistent: Option<bool>,
    is_refused: bool,
    /// The certain rows, each with the name of its query.
    rows: BTreeSet<(String, Vec<String>)>,
    /// The queries that have no other rows.
    complete: BTreeSet<String>,
}

impl Finding {
    fn of(results: &Results) -> Self {
        let is_consistent = match results.status() {
            Status::Consistent => Some(true),
            Status::Inconsistent => return Self { is_consistent: Some(false), ..Self::default() },
            Status::Unknown(_) => None,
        };
        let mut finding = Self { is_consistent, ..Self::default() };
        for answers in results.queries() {
            for row in answers.rows() {
                finding.rows.insert((answers.name().into(), row.iter().map(|cell| cell.text().into()).collect()));
            }
            finding.complete.extend(answers.is_complete().then(|| answers.name().to_owned()));
        }
        finding
    }

    fn proved(conclusions: &[Conclusion]) -> Self {
        let mut finding = Self::default();
        for conclusion in conclusions {
            match conclusion {
                Conclusion::Answer { query, row } => {
                    finding.rows.insert((query.clone(), row.iter().map(|cell| cell.text().into()).collect()));
                }
                Conclusion::Theorem(names) => finding.rows.extend(names.iter().map(|name| (name.clone(), Vec::new()))),
                Conclusion::Inconsistent => finding.is_consistent = Some(false),
                _ => {}
            }
        }
        finding
    }

    pub fn is_decided(&self) -> bool {
        self.is_consistent.is_some()
    }

    pub fn is_inconsistent(&self) -> bool {
        self.is_consistent == Some(false)
    }

    pub fn follows(&self, question: &Question) -> Option<bool> {
        match question {
            _ if self.is_inconsistent() => Some(true),
            Question::Contradiction => self.is_consistent.map(|_| false),
            Question::Row(query, row) if self.rows.contains(&spelled(*query, row)) => Some(true),
            // A consistent result promises that every query is complete.
            Question::Row(query, _) => {
                (self.is_decided() || self.complete.contains(&query_name(*query))).then_some(false)
            }
        }
    }

    /// A row that is no question, such as one with an invented value. No judge would be asked about it.
    fn stray_row(&self, problem: &Problem) -> Option<(String, Vec<String>)> {
        let mut rows = self.rows.clone();
        for question in Question::all(problem) {
            if let Question::Row(query, row) = question {
                rows.remove(&spelled(query, &row));
            }
        }
        rows.pop_first()
    }
}

fn spelled(query: usize, row: &[Argument]) -> (String, Vec<String>) {
    (query_name(query), row.iter().map(Argument::symbol).collect())
}

/// A problem that has been read, and the engine for it.
pub struct Run<'a> {
    problem: &'a Problem,
    loaded: qar::Problem,
    engine: Engine,
    deadline: Option<Duration>,
}

impl<'a> Run<'a> {
    pub fn new(problem: &'a Problem, engine: Engine, deadline: Option<Duration>) -> Result<Self, Fault> {
        let (name, text) = problem.file();
        let loader = Loader::new().input(Input::memory(name, text)).unique_names(problem.unique_names);
        let loaded = loader.load(&Options::new().with_threads(1).with_engine(engine));
        Ok(Self { problem, loaded: loaded.map_err(|error| Fault::new("it is not read", error))?, engine, deadline })
    }

    /// Options whose time starts now.
    fn options(&self) -> Options {
        let budget = self.deadline.map_or(Budget::unlimited(), |limit| Budget::unlimited().with_timeout(limit));
        Options::new().with_threads(1).with_engine(self.engine).with_budget(budget)
    }

    /// The one refusal that is allowed: if names are unique and a rule can equate anything, a name that only one query
    /// has could change the answers of another.
    fn may_refuse(&self, error: &Error) -> bool {
        let has_own_constant = constants(self.problem.atoms()) != constants(self.problem.stated_atoms());
        let says_so = matches!(error, Error::Outside(_)) && error.to_string().contains("can equate anything");
        self.problem.unique_names && has_own_constant && says_so
    }

    /// Gives nothing if the time ran out, or for a refusal that is allowed. Any other error is a fault.
    fn unless_stopped<T>(&self, call: &str, result: Result<T, Error>) -> Result<Option<T>, Fault> {
        match result {
            Ok(value) => Ok(Some(value)),
            Err(Error::Stopped(_)) => Ok(None),
            Err(error) if self.may_refuse(&error) => Ok(None),
            Err(error) => Err(Fault::new(format!("{call} fails with {:?}", self.engine), error)),
        }
    }

    pub fn answer(&self) -> Result<Finding, Fault> {
        let result = self.loaded.clone().answer(&self.options());
        if result.as_ref().is_err_and(|error| self.may_refuse(error)) {
            return Ok(Finding { is_refused: true, ..Finding::default() });
        }
        let results = self.unless_stopped("answer", result)?;
        let finding = results.as_ref().map(Finding::of).unwrap_or_default();
        match finding.stray_row(self.problem) {
            Some(row) => Err(Fault::new(format!("{:?} gives a stray row", self.engine), format!("{row:?}"))),
            None => Ok(finding),
        }
    }

    /// The problem with only the query that `solve` needs for the question. It has none for a row with values.
    fn for_solving(&self, question: &Question) -> Result<Option<qar::Problem>, Fault> {
        let names = match question {
            Question::Contradiction => Vec::new(),
            Question::Row(query, row) if row.is_empty() => vec![query_name(*query)],
            Question::Row(..) => return Ok(None),
        };
        let mut loaded = self.loaded.clone();
        loaded.select_queries(&names).map_err(|error| Fault::new("a query is lost", error))?;
        Ok(Some(loaded))
    }

    /// Whether the question follows, by `solve`. If `with_proof`, a yes must have a proof that is accepted.
    fn solve(&self, question: &Question, with_proof: bool) -> Result<Option<bool>, Fault> {
        let Some(loaded) = self.for_solving(question)? else { return Ok(None) };
        let result = match with_proof {
            true => loaded.clone().solve_with_proof(&self.options()),
            false => loaded.clone().solve(&self.options()).map(|verdict| (verdict, None)),
        };
        let Some((verdict, proof)) = self.unless_stopped("solve", result)? else { return Ok(None) };
        let follows = match verdict {
            Verdict::Theorem | Verdict::Unsatisfiable => true,
            Verdict::CounterSatisfiable | Verdict::Satisfiable => false,
            _ => return Ok(None),
        };
        if follows && with_proof && verify(&loaded, proof)?.follows(question) != Some(true) {
            return Err(Fault::new("the proof of solve shows something else", format!("than {question}")));
        }
        Ok(Some(follows))
    }

    /// The result of `answer` with a proof, which must be accepted and show just those rows.
    fn proved_answer(&self) -> Result<Finding, Fault> {
        let options = self.options();
        let result = self.loaded.clone().answer_with_proof(&options);
        let Some((results, proof)) = self.unless_stopped("answer with a proof", result)? else {
            return Ok(Finding::default());
        };
        let finding = Finding::of(&results);
        // An inconsistency stands even if the time runs out while it is proved.
        if proof.is_none() && (!finding.is_decided() || options.budget().check().is_err()) {
            return Ok(Finding::default());
        }
        let shown = verify(&self.loaded, proof)?;
        if shown.rows != finding.rows || shown.is_inconsistent() != finding.is_inconsistent() {
            return Err(Fault::new(
                "the proof shows other answers",
                format!("{:?}, not {:?}", shown.rows, finding.rows),
            ));
        }
        Ok(finding)
    }
}

fn verify(loaded: &qar::Problem, proof: Option<Proof>) -> Result<Finding, Fault> {
    let proof = proof.ok_or_else(|| Fault::new("there is no proof", "the result needs one"))?;
    let mut saved = Vec::new();
    proof.write(ProofFormat::Qar, &mut saved).map_err(|error| Fault::new("the proof is not written", error))?;
    let verified = loaded.verify("saved.proof", saved.as_slice(), &Options::new().with_threads(1));
    Ok(Finding::proved(verified.map_err(|error| Fault::new("the proof is rejected", error))?.conclusions()))
}

/// Opens a panel with the chase's answers, and holds its verdicts and proofs to them.
pub fn hear_chase(problem: &Problem, trial: &Trial, tally: &mut Tally) -> Result<(Panel, Finding), Fault> {
    let (mut panel, run) = (Panel::new(problem), Run::new(problem, Engine::Chase, trial.deadline)?);
    let finding = run.answer()?;
    panel.hear(CHASE, tally, |question| finding.follows(question))?;
    tally.count(DECIDED, finding.is_decided());
    tally.count("refused by the chase", finding.is_refused);
    tally.count("undecided by the chase", !finding.is_decided() && !finding.is_refused);
    if !finding.is_decided() {
        // Each further run would take the whole time again.
        return Ok((panel, finding));
    }
    let mut verdicts = Vec::new();
    for question in Question::all(problem) {
        verdicts.extend(run.solve(&question, trial.with_proofs)?.map(|follows| (question, follows)));
    }
    panel.hear("solve", tally, |question| opinion(&verdicts, question))?;
    if trial.with_proofs {
        let proved = run.proved_answer()?;
        panel.hear("the run with a checked proof", tally, |question| proved.follows(question))?;
    }
    Ok((panel, finding))
}

/// What a list of opinions has on a question.
pub fn opinion(opinions: &[(Question, bool)], question: &Question) -> Option<bool> {
    opinions.iter().find(|(asked, _)| asked == question).map(|(_, follows)| *follows)
}
