//! Whether the peers bear out what qar says. Each has faults of its own, so one that agrees on a point settles it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::case::{Case, inconsistency};
use super::hermit::Hermit;
use super::ours::{Qar, Route};
use super::syntax::Tree;
use super::{Options, konclude};
use crate::Outcome;

/// A failure of qar.
#[derive(Clone, Debug)]
pub struct Fault {
    /// The runs that show it.
    pub routes: Vec<Route>,
    /// The point that is in dispute, unless qar refused or crashed.
    pub point: Option<Tree>,
    pub text: String,
}

pub enum Verdict {
    /// HermiT agrees on each point.
    Hermit,
    /// Konclude agrees on the points where HermiT does not. On the one that is given, HermiT says the opposite.
    Konclude(Option<Tree>),
    /// No peer decided some point, and why HermiT did not.
    Unchecked(String),
    Fault(Fault),
}

pub struct Judgement {
    pub verdict: Verdict,
    /// Whether each point follows, by qar.
    pub ours: BTreeMap<Tree, bool>,
    pub incomplete: Vec<Route>,
}

/// The reasoners of one job, and its files.
pub struct Judge<'a> {
    options: &'a Options,
    hermit: Option<Hermit>,
    folder: PathBuf,
}

impl<'a> Judge<'a> {
    pub fn new(options: &'a Options, folder: PathBuf) -> Outcome<Self> {
        Qar::prepare(&folder)?;
        let hermit = options.hermit.as_ref().map(|jar| Hermit::start(jar, &folder, options.qar.limit)).transpose()?;
        Ok(Self { options, hermit, folder })
    }

    /// Runs qar by these routes, and checks all that it says, or `only` one point.
    pub fn judge(&mut self, case: &Case, routes: &[Route], only: Option<&Tree>) -> Outcome<Judgement> {
        Qar::write(case, &self.folder)?;
        let (mut said, mut incomplete, mut fault) = (BTreeMap::new(), Vec::new(), None);
        for &route in routes {
            let reply = match self.options.qar.ask(case, route, &self.folder)? {
                Ok(reply) => reply,
                Err(text) => {
                    fault.get_or_insert(Fault { routes: vec![route], point: None, text });
                    continue;
                }
            };
            incomplete.extend(reply.incomplete.then_some(route));
            for (point, follows) in reply.statements.into_iter().filter(|said| only.is_none_or(|only| *only == said.0))
            {
                let &mut (before, first) = said.entry(point.clone()).or_insert((follows, route));
                if before != follows {
                    let text = format!("qar says {} and then {}", word(Some(before)), word(Some(follows)));
                    fault.get_or_insert(Fault { routes: vec![first, route], point: Some(point), text });
                }
            }
        }
        let verdict = match fault {
            Some(fault) => Verdict::Fault(fault),
            None => self.consult(&case.ontology(), &said)?,
        };
        Ok(Judgement { verdict, ours: said.into_iter().map(|(point, said)| (point, said.0)).collect(), incomplete })
    }

    /// HermiT is asked first, since Konclude takes far longer to start than HermiT to answer.
    fn consult(&mut self, ontology: &[Tree], said: &BTreeMap<Tree, (bool, Route)>) -> Outcome<Verdict> {
        let mut points = Vec::from_iter(said.keys().cloned());
        // A dispute about consistency is one about nearly every point, and so is the one to report.
        points.sort_by_key(|point| *point != inconsistency());
        let (by_hermit, failure) = self.ask_hermit(ontology, &points, |point| said[point].0)?;
        let (open, by_hermit): (Vec<_>, Vec<_>) =
            points.into_iter().zip(by_hermit).filter(|(point, theirs)| *theirs != Some(said[point].0)).unzip();
        if open.is_empty() {
            return Ok(Verdict::Hermit);
        }
        let by_konclude = match self.options.konclude {
            true => konclude::ask(ontology, &open, &self.folder, self.options.qar.limit)?,
            false => vec![None; open.len()],
        };
        let (mut disputed, mut unchecked) = (None, false);
        for ((point, hermit), konclude) in open.into_iter().zip(by_hermit).zip(by_konclude) {
            let (ours, route) = said[&point];
            if konclude == Some(ours) {
                disputed = disputed.or(hermit.map(|_| point));
            } else if hermit.or(konclude).is_none() {
                unchecked = true;
            } else {
                let [ours, hermit, konclude] = [Some(ours), hermit, konclude].map(word);
                let text = format!("qar says {ours}, HermiT {hermit}, Konclude {konclude}");
                return Ok(Verdict::Fault(Fault { routes: vec![route], point: Some(point), text }));
            }
        }
        Ok(if unchecked { Verdict::Unchecked(failure) } else { Verdict::Konclude(disputed) })
    }

    /// HermiT's answers, and why some are missing. Where it fails or differs, it is asked for that point alone.
    fn ask_hermit(
        &mut self,
        ontology: &[Tree],
        points: &[Tree],
        ours: impl Fn(&Tree) -> bool,
    ) -> Outcome<(Vec<Option<bool>>, String)> {
        let mut answers = vec![None; points.len()];
        let Some(hermit) = &mut self.hermit else { return Ok((answers, "it is not used".into())) };
        let mut failure = String::new();
        match hermit.ask(ontology, points)? {
            Ok(all) => answers = all.into_iter().map(Some).collect(),
            Err(why) => failure = why,
        }
        for (point, answer) in points.iter().zip(&mut answers).filter(|(point, answer)| **answer != Some(ours(point))) {
            // After one failure, the other points would most likely wait for the time limit too.
            let Some(follows) = hermit.ask_alone(ontology, point)? else { break };
            *answer = Some(follows);
        }
        Ok((answers, failure))
    }
}

fn word(follows: Option<bool>) -> &'static str {
    match follows {
        Some(true) => "yes",
        Some(false) => "no",
        None => "nothing",
    }
}
