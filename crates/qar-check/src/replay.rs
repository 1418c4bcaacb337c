//! Reads a proof line by line, and then waits for the facts that it cites.

use std::io::BufRead;

use hashbrown::HashMap;
use qar_budget::Budget;
use qar_formula::Statement;
use qar_term::{Constant, Symbol, Term, TermBank};

use crate::error::Fault;
use crate::items::read_items;
use crate::line::Line;
use crate::logic::{Literal, Logic};
use crate::steps::{Checker, NOT_GIVEN};
use crate::{CheckError, Verified};

/// A proof whose steps hold if the facts that it cites are in the input. The [crate's page](crate) has an example.
///
/// The input's facts are streamed past it, so that they need not fit in memory.
#[derive(Debug)]
#[must_use = "a proof is accepted only by `finish`"]
pub struct Replay {
    verified: Verified,
    /// Each cited fact that has not come by, with its line and step.
    cited: HashMap<String, (usize, usize)>,
    /// Each cited inequality that nobody has vouched for, with its line and step.
    inequalities: Vec<([Constant; 2], (usize, usize))>,
}

impl Replay {
    /// Checks every step of a proof in UTF-8 against the statements, whose terms are in `bank`.
    ///
    /// # Errors
    ///
    /// At the first line that is wrong, if the proof cannot be read, or if the budget ends.
    pub fn run(
        proof: impl BufRead,
        bank: TermBank,
        statements: &[Statement],
        budget: &Budget,
    ) -> Result<Self, CheckError> {
        let mut checker = Checker::new(Logic::new(bank, budget.ticker()), statements)?;
        let verified = Verified { conclusions: Vec::new(), steps: 0, elements: None };
        let mut replay = Self { verified, cited: HashMap::new(), inequalities: Vec::new() };
        read_items(proof, "proof", budget, |line, number| replay.line(&mut checker, line, number))?;
        replay.verified.steps = checker.step_count();
        Ok(replay)
    }

    /// Checks one line. Whether it is the last.
    fn line(&mut self, checker: &mut Checker, line: &mut Line, number: usize) -> Result<bool, Fault> {
        if line.at_number() {
            let step = line.number()?;
            match checker.step(step, line)? {
                Some(Literal { positive: true, atom }) => {
                    let key = cite(checker, atom).ok_or(NOT_GIVEN)?;
                    self.cited.entry(key).or_insert((number, step));
                }
                Some(Literal { positive: false, atom }) => {
                    let sides = different_sides(checker, atom).ok_or(NOT_GIVEN)?;
                    self.inequalities.push((sides, (number, step)));
                }
                None => {}
            }
            return Ok(false);
        }
        match line.word()? {
            "end" => return Ok(true),
            keyword @ ("theorem" | "inconsistent" | "answer") => {
                self.verified.conclusions.push(checker.conclusion(keyword, line.number()?)?);
            }
            keyword => checker.declaration(keyword, line)?,
        }
        Ok(false)
    }

    /// Whether the proof cites a fact that has not come by yet.
    pub fn needs_facts(&self) -> bool {
        !self.cited.is_empty()
    }

    /// The input has this fact.
    pub fn fact(&mut self, predicate: &str, arguments: &[Constant<&str>]) {
        if self.needs_facts() {
            self.cited.remove(&key(Some(predicate), arguments));
        }
    }

    /// The input says that these constants denote one thing.
    pub fn same(&mut self, left: Constant<&str>, right: Constant<&str>) {
        self.cited.remove(&key(None, &[left, right]));
        self.cited.remove(&key(None, &[right, left]));
    }

    /// The constants of which `differ` holds denote different things.
    #[doc(hidden)]
    pub fn distinct(&mut self, differ: impl Fn(Constant<&str>, Constant<&str>) -> bool) {
        self.inequalities.retain(|([left, right], _)| !differ(left.as_deref(), right.as_deref()));
    }

    /// Accepts the proof.
    ///
    /// # Errors
    ///
    /// If it cites a fact that has not come by, or an inequality that the input does not state.
    pub fn finish(self) -> Result<Verified, CheckError> {
        if let Some((sides, (line, step))) = self.inequalities.first() {
            let [left, right] = sides.each_ref().map(|side| spell(side.as_deref()));
            let reason = format!("the input does not say that {left} and {right} differ");
            return Err(Fault::from(reason).at(*line, Some(*step)));
        }
        match self.cited.iter().min_by_key(|(_, place)| **place) {
            Some((fact, &(line, step))) => {
                Err(Fault::from(format!("the input has no fact {fact}")).at(line, Some(step)))
            }
            None => Ok(self.verified),
        }
    }
}

fn cite(checker: &Checker, atom: Term) -> Option<String> {
    let bank = &checker.logic.bank;
    let predicate = bank.head(atom).filter(|&symbol| !bank.is_fresh(symbol))?;
    Some(key((predicate != Symbol::EQUALITY).then(|| bank.name(predicate)), &checker.constants(atom)?))
}

/// The sides of an equation between two constants that are not written alike.
fn different_sides(checker: &Checker, atom: Term) -> Option<[Constant; 2]> {
    match (checker.logic.bank.head(atom)?, &checker.constants(atom)?[..]) {
        (Symbol::EQUALITY, [left, right]) if left != right => Some([left.owned(), right.owned()]),
        _ => None,
    }
}

/// A fact as text, which no other fact has. An equation has no predicate.
pub(crate) fn key(predicate: Option<&str>, arguments: &[Constant<&str>]) -> String {
    let predicate = predicate.map_or("=".to_owned(), |name| format!("{name:?}"));
    format!("{predicate}({})", arguments.iter().copied().map(spell).collect::<Vec<_>>().join(", "))
}

/// A constant as text, which no other constant has.
pub(crate) fn spell(constant: Constant<&str>) -> String {
    match constant {
        Constant::Name(name) => format!("{name:?}"),
        Constant::Literal { lexical, datatype } => format!("{lexical:?}^^{datatype:?}"),
        Constant::Unknown(label) => format!("_:{label:?}"),
    }
}
