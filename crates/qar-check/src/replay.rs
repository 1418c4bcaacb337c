//! Reads a proof line by line, and then waits for the facts that it cites.

use std::io::{BufRead, Read};

use hashbrown::HashMap;
use qar_budget::Budget;
use qar_formula::Statement;
use qar_term::{Constant, Symbol, Term, TermBank};

use crate::CheckError;
use crate::error::{Fault, require};
use crate::line::Line;
use crate::logic::{Literal, Logic};
use crate::steps::{Checker, NOT_GIVEN};

/// Bytes in one line. A step may cite many premises, so this is more than the readers of inputs take.
const LINE_BYTES: u64 = 128 << 20;

/// Something that a proof shows about its input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conclusion {
    /// The axioms and facts have no model.
    Inconsistent,
    /// All conjectures and Boolean queries of the input follow. These are their labels.
    Theorem(Vec<String>),
    /// A row is a certain answer.
    Answer {
        /// The query's label.
        query: String,
        /// The row. That of a Boolean query is empty.
        row: Vec<Constant>,
    },
}

/// What an accepted proof shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verified {
    conclusions: Vec<Conclusion>,
    steps: usize,
}

impl Verified {
    /// The conclusions, in the proof's order. A proof of the answers to queries that have none has none.
    pub fn conclusions(&self) -> &[Conclusion] {
        &self.conclusions
    }

    /// How many steps were checked.
    pub fn steps(&self) -> usize {
        self.steps
    }
}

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
        mut proof: impl BufRead,
        bank: TermBank,
        statements: &[Statement],
        budget: &Budget,
    ) -> Result<Self, CheckError> {
        let mut checker = Checker::new(Logic::new(bank, budget.ticker()), statements)?;
        let verified = Verified { conclusions: Vec::new(), steps: 0 };
        let mut replay = Self { verified, cited: HashMap::new(), inequalities: Vec::new() };
        let (mut bytes, mut number, mut started, mut ended) = (Vec::new(), 0, false, false);
        while proof.by_ref().take(LINE_BYTES).read_until(b'\n', &mut bytes)? > 0 {
            number += 1;
            if bytes.len() as u64 == LINE_BYTES {
                return Err(
                    Fault::from(format!("the line is past the limit of {} MiB", LINE_BYTES >> 20)).at(number, None)
                );
            }
            checker.logic.ticker.tick()?;
            let text = str::from_utf8(&bytes).map_err(|_| Fault::from("the line is not UTF-8").at(number, None))?;
            let mut line = Line(text.trim_start_matches('\u{feff}'));
            if !line.is_done() {
                let step = line.at_number().then(|| Line(line.0).number().ok()).flatten();
                let result = match (started, ended) {
                    (false, _) => header(&mut line).map(|()| false),
                    (true, false) => replay.line(&mut checker, &mut line, number),
                    (true, true) => Err("the proof goes on after its `end`".into()),
                };
                let result =
                    result.and_then(|end| if line.is_done() { Ok(end) } else { Err(line.expected("no more")) });
                (started, ended) = (true, result.map_err(|fault| fault.at(number, step))?);
            }
            bytes.clear();
        }
        require(ended, "the proof is cut off: it has no `end`").map_err(|fault| fault.at(number.max(1), None))?;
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

fn header(line: &mut Line) -> Result<(), Fault> {
    line.0 = line
        .0
        .strip_prefix("qar-proof ")
        .ok_or("this is not a proof in qar's format, which starts with `qar-proof`")?;
    match line.number()? {
        1 => Ok(()),
        version => Err(format!("the proof has format {version}, and this version of qar reads only format 1").into()),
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
fn key(predicate: Option<&str>, arguments: &[Constant<&str>]) -> String {
    let predicate = predicate.map_or("=".to_owned(), |name| format!("{name:?}"));
    format!("{predicate}({})", arguments.iter().copied().map(spell).collect::<Vec<_>>().join(", "))
}

/// A constant as text, which no other constant has.
fn spell(constant: Constant<&str>) -> String {
    match constant {
        Constant::Name(name) => format!("{name:?}"),
        Constant::Literal { lexical, datatype } => format!("{lexical:?}^^{datatype:?}"),
        Constant::Unknown(label) => format!("_:{label:?}"),
    }
}
