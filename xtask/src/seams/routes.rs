//! The ways in which qar can get from the files of a layout to a result.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use qar::export::{ExportError, ExportOptions, Target};
use qar::{
    Budget, Conclusion, Constant, Doubt, Engine, Error, Facts, Input, Loader, Monitor, Options, Problem, Proof,
    ProofFormat, Purpose, Reasoner, Results, Status, Verdict, Warning,
};
use qar_formats::{dlgp, tptp};

use super::case::Case;
use super::finding::{Finding, Rows, cell, status};
use super::layout::{File, Layout};
use super::statement::{DIFFERENT, SAME, Statement, Term};

/// The work that one call may do. It is counted and not timed, so that a seed gives the same run on any machine.
const CHECKS: usize = 20_000;

pub fn options() -> Options {
    options_for(Engine::Rewrite)
}

fn options_for(engine: Engine) -> Options {
    Options::new().with_engine(engine).with_threads(1).with_budget(Budget::unlimited().with_checks(CHECKS))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Route {
    Answer,
    Saturation,
    Chase,
    /// The answers as a checked proof has them.
    Proof,
    ChaseProof,
    /// Consistency, or one Boolean query.
    Solve(Option<&'static str>),
    Entails,
    ChaseEntails,
    Eval,
    Session,
    ToDlgp,
    ToTptp,
    ToUcq,
    ToFol,
}

impl Route {
    pub fn all(case: &Case) -> Vec<Self> {
        let mut routes = vec![Self::Answer, Self::Saturation, Self::Proof, Self::Solve(None)];
        let booleans = case.queries().filter(|query| query.columns.is_empty());
        routes.extend(booleans.map(|query| Self::Solve(Some(query.name))));
        routes.extend([Self::Entails, Self::Eval, Self::Session]);
        routes.extend([Self::Chase, Self::ChaseProof, Self::ChaseEntails]);
        routes.extend([Self::ToDlgp, Self::ToTptp, Self::ToUcq, Self::ToFol]);
        routes
    }

    pub fn is_export(self) -> bool {
        matches!(self, Self::ToDlgp | Self::ToTptp | Self::ToUcq | Self::ToFol)
    }
}

/// Why a route has no result.
#[derive(Clone, Debug)]
pub enum Miss {
    Refused(String),
    Unfinished,
    /// The input is well formed, so any other error is a fault.
    Fault(String),
}

impl From<Error> for Miss {
    fn from(error: Error) -> Self {
        match error {
            Error::Outside(_) => Self::Refused(error.to_string()),
            Error::Input(error) if error.kind() == qar::ErrorKind::Unsupported => Self::Refused(error.to_string()),
            Error::Stopped(_) => Self::Unfinished,
            error => Self::Fault(error.to_string()),
        }
    }
}

impl From<std::io::Error> for Miss {
    fn from(error: std::io::Error) -> Self {
        Self::Fault(error.to_string())
    }
}

impl From<ExportError> for Miss {
    fn from(error: ExportError) -> Self {
        match error {
            ExportError::Io(error) => error.into(),
            ExportError::Stopped(_) => Self::Unfinished,
            error => Self::Refused(error.to_string()),
        }
    }
}

#[derive(Debug, Default)]
struct Warnings(Mutex<String>);

impl Monitor for Warnings {
    fn warning(&self, warning: &Warning) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push_str(warning.message());
    }
}

/// Runs the routes on one layout. They share what is read and compiled.
pub struct Runner<'a> {
    case: &'a Case,
    layout: &'a Layout,
    whole: Result<Problem, Error>,
    early: Result<Problem, Error>,
    compiled: Result<Reasoner, Error>,
}

fn load(inputs: impl IntoIterator<Item = Input>) -> Result<Problem, Error> {
    load_for(Engine::Rewrite, inputs)
}

fn load_for(engine: Engine, inputs: impl IntoIterator<Item = Input>) -> Result<Problem, Error> {
    inputs.into_iter().fold(Loader::new(), Loader::input).load(&options_for(engine))
}

impl<'a> Runner<'a> {
    pub fn new(case: &'a Case, layout: &'a Layout) -> Self {
        let (whole, early) = (load(layout.files.iter().map(File::input)), load(layout.early().map(File::input)));
        let compiled = early.clone().and_then(|problem| problem.compile(&options()));
        Self { case, layout, whole, early, compiled }
    }

    pub fn run(&self, route: Route) -> Result<Finding, Miss> {
        match route {
            Route::Answer => self.finding(&self.whole.clone()?.answer(&options())?),
            Route::Saturation => self.finding(&self.whole.clone()?.answer(&options_for(Engine::Saturation))?),
            Route::Chase => self.finding(&self.for_chase()?.answer(&options_for(Engine::Chase))?),
            Route::Proof => self.proved_answers(self.whole.clone()?, Engine::Rewrite),
            Route::ChaseProof => self.proved_answers(self.for_chase()?, Engine::Chase),
            Route::Solve(query) => solve(self.whole.clone()?, query.as_slice(), Engine::Rewrite),
            Route::Entails => self.entails(Engine::Rewrite),
            Route::ChaseEntails => self.entails(Engine::Chase),
            Route::Eval => {
                let data = load(self.layout.later().map(File::input))?;
                self.finding(&self.reopened()?.evaluate_loaded(data, &options())?)
            }
            Route::Session => self.session(),
            Route::ToDlgp | Route::ToTptp | Route::ToUcq | Route::ToFol => self.exported(route),
        }
    }

    /// Whether the export warns of something that this layout has.
    pub fn has_caveat(&self, route: Route) -> bool {
        let warnings = Arc::new(Warnings::default());
        let listening = options().with_monitor(warnings.clone());
        match (route, &self.early, &self.compiled) {
            (Route::ToFol, Ok(problem), _) => drop(problem.clone().back_translate(&listening)),
            (_, _, Ok(reasoner)) => reasoner.warn_of_caveats(&listening),
            _ => {}
        }
        let text = warnings.0.lock().unwrap_or_else(PoisonError::into_inner);
        let later = Vec::from_iter(self.layout.later().flat_map(|file| &file.statements).flat_map(Statement::terms));
        let has_later_literal = later.iter().any(|term| term.is_value());
        // A value may hold in each case of a disjunction under another spelling.
        let has_cases = self.case.statements().filter_map(Statement::rule).any(|rule| rule.head.len() > 1);
        let may_differ = has_later_literal || has_cases && self.case.has_literal_in_a_head();
        text.contains("literals as they are written") && may_differ && self.layout.is_respelled
            || text.contains("knows an owl:Thing only") && !later.is_empty() && self.layout.has_things
            || text.contains("for an owl:NamedIndividual")
            || text.contains("a constant of one query")
    }

    fn for_chase(&self) -> Result<Problem, Error> {
        load_for(Engine::Chase, self.layout.files.iter().map(File::input))
    }

    fn finding(&self, results: &Results) -> Result<Finding, Miss> {
        check_finished(results)?;
        Ok(Finding::of(results, self.case, self.layout.writer)?)
    }

    fn proved_answers(&self, problem: Problem, engine: Engine) -> Result<Finding, Miss> {
        let (results, proof) = problem.clone().answer_with_proof(&options_for(engine))?;
        check_finished(&results)?;
        let mut all = BTreeMap::from_iter(self.case.queries().map(|query| (query.name, Rows::new())));
        for conclusion in verify(&problem, proof)? {
            let Conclusion::Answer { query, row } = conclusion else { return Ok(Finding::Inconsistent) };
            if let Some(rows) = all.get_mut(query.as_str()) {
                rows.insert(row.iter().map(|constant| cell(constant.as_deref(), self.layout.writer)).collect());
            }
        }
        // A proof also has the rows beyond a limit.
        for query in self.case.queries() {
            let limit = query.limit.unwrap_or(usize::MAX);
            all.entry(query.name).and_modify(|rows| *rows = rows.iter().take(limit).cloned().collect());
        }
        Ok(Finding::Rows(all))
    }

    fn entails(&self, engine: Engine) -> Result<Finding, Miss> {
        let claim = self.layout.claim.input().with_purpose(Purpose::Conjecture);
        let problem = load_for(engine, self.layout.files.iter().map(File::input).chain([claim]))?;
        let others = load_for(engine, self.layout.files.iter().map(File::input))?.queries();
        let claims = Vec::from_iter(problem.queries().into_iter().filter(|query| !others.contains(query)));
        solve(problem, &Vec::from_iter(claims.iter().map(|claim| claim.name())), engine)
    }

    fn reopened(&self) -> Result<Reasoner, Miss> {
        let mut saved = Vec::new();
        self.compiled.clone()?.save(&mut saved)?;
        Ok(Reasoner::read("saved.qar", saved.as_slice(), &options())?)
    }

    /// Only `eval` learns from the files of its data that literals go by value.
    fn check_compiled_by_value(&self) -> Result<(), Miss> {
        if self.layout.is_respelled && !self.layout.early().any(|file| file.home.format.is_semantic_web()) {
            return Err(Miss::Refused("nothing that was compiled is OWL, RDF or SPARQL".into()));
        }
        Ok(())
    }

    /// Feeds the later facts one statement at a time.
    fn session(&self) -> Result<Finding, Miss> {
        self.check_compiled_by_value()?;
        let (mut session, writer) = (self.compiled.clone()?.session(Facts::new(), &options())?, self.layout.writer);
        for (number, statement) in self.layout.later().flat_map(|file| &file.statements).enumerate() {
            let constant = |term: &Term| match *term {
                Term::Name(name) => Constant::Name(writer.iri(name)),
                Term::Literal(literal) => writer.literal(literal),
                Term::Blank(_) | Term::Variable(_) => Constant::Unknown(format!("later{number}")),
            };
            let mut facts = Facts::new();
            for atom in statement.atoms() {
                let row = Vec::from_iter(atom.terms.iter().map(constant));
                facts.insert(&writer.iri(atom.predicate), row.iter().map(Constant::as_deref)).map_err(Error::from)?;
            }
            status(session.add_facts(&facts, &options())?)?;
        }
        self.finding(session.results())
    }

    /// Answers with the export in place of the compiled files.
    fn exported(&self, route: Route) -> Result<Finding, Miss> {
        let mut later = self.layout.later().flat_map(|file| &file.statements).flat_map(Statement::atoms);
        if later.any(|atom| [SAME, DIFFERENT].contains(&atom.predicate)) {
            return Err(Miss::Refused("an export is for data that fits in tables, and equality does not".into()));
        }
        self.check_compiled_by_value()?;
        let mut text = Vec::new();
        match route {
            Route::ToDlgp => dlgp::write(self.compiled.clone()?.program(), &mut text)?,
            Route::ToTptp => tptp::write(self.compiled.clone()?.program(), &mut text)?,
            Route::ToFol => text = self.early.clone()?.back_translate(&options())?.to_string().into_bytes(),
            _ => drop(self.compiled.clone()?.export(Target::Ucq, ExportOptions::default(), &mut text, &options())?),
        }
        let name = if matches!(route, Route::ToTptp | Route::ToFol) { "export.p" } else { "export.dlgp" };
        let inputs = [Input::memory(name, text)].into_iter().chain(self.layout.later().map(File::input));
        self.finding(&load(inputs)?.answer(&options())?)
    }
}

fn check_finished(results: &Results) -> Result<(), Miss> {
    if status(results)? == Status::Unknown(Doubt::Open) { Err(Miss::Unfinished) } else { Ok(()) }
}

/// Solves for these queries alone, without a proof and with one.
fn solve(mut problem: Problem, queries: &[&str], engine: Engine) -> Result<Finding, Miss> {
    problem.select_queries(queries)?;
    let verdict = problem.clone().solve(&options_for(engine))?;
    let (proved, proof) = problem.clone().solve_with_proof(&options_for(engine))?;
    if engine == Engine::Chase && [verdict, proved].contains(&Verdict::GaveUp) {
        return Err(Miss::Unfinished);
    }
    if proved != verdict {
        return Err(Miss::Fault(format!("it says {verdict}, but {proved} with a proof")));
    }
    let is_refuted = matches!(verdict, Verdict::Theorem | Verdict::Unsatisfiable);
    if is_refuted {
        verify(&problem, proof)?;
    }
    Ok(Finding::Refuted(is_refuted))
}

fn verify(problem: &Problem, proof: Option<Proof>) -> Result<Vec<Conclusion>, Miss> {
    let mut saved = Vec::new();
    proof.ok_or_else(|| Miss::Fault("there is no proof".into()))?.write(ProofFormat::Qar, &mut saved)?;
    Ok(problem.verify("saved.proof", saved.as_slice(), &options())?.conclusions().to_vec())
}
