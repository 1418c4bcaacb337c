//! A problem, and where each of its statements goes in each of a few layouts.

use super::axiom::Axiom;
use super::generate::generate;
use super::statement::{Query, Statement, Term};
use super::write::{Format, Writer};
use crate::random::Random;

pub const LAYOUTS: usize = 2;

/// Statements with equal homes share a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Home {
    /// Whether the file is data that comes after the rules are compiled.
    pub is_later: bool,
    pub number: usize,
    pub format: Format,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub statement: Statement,
    pub is_unrelated: bool,
    /// Only an unrelated statement is missing from some layouts.
    pub homes: [Option<Home>; LAYOUTS],
}

/// What is chosen for a layout as a whole.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    pub writer: Writer,
    /// The format of the declarations, and whether they are there even if nothing needs them.
    pub declarations: (Format, bool),
    pub claim: Format,
}

#[derive(Clone, Debug)]
pub struct Case {
    pub entries: Vec<Entry>,
    pub claim: Axiom,
    pub styles: [Style; LAYOUTS],
}

impl Case {
    pub fn new(seed: u64) -> Self {
        let random = &mut Random::new(seed);
        let problem = generate(random);
        let styles = [(); LAYOUTS].map(|()| Style {
            // A table is named after its predicate, so the namespace has no slash.
            writer: Writer { namespace: if random.chance(50) { "urn:x:" } else { "" } },
            declarations: (*random.pick(&[Format::Functional, Format::Turtle]), random.chance(30)),
            claim: *random.pick(&[Format::Functional, Format::Turtle, Format::Dlgp, Format::Tptp]),
        });
        let statements = problem.statements.into_iter().map(|statement| (statement, false));
        let mut entries = Vec::new();
        for (statement, is_unrelated) in statements.chain(problem.unrelated.into_iter().map(|other| (other, true))) {
            let homes = styles.map(|style| {
                let is_left_out = is_unrelated && random.chance(50);
                (!is_left_out).then(|| home(&statement, style.writer, random))
            });
            entries.push(Entry { statement, is_unrelated, homes });
        }
        Self { entries, claim: problem.claim, styles }
    }

    /// All but the unrelated ones.
    pub fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.entries.iter().filter(|entry| !entry.is_unrelated).map(|entry| &entry.statement)
    }

    pub fn queries(&self) -> impl Iterator<Item = &Query> {
        self.statements().filter_map(|it| if let Statement::Query(query) = it { Some(query) } else { None })
    }

    pub fn has_literal_in_a_head(&self) -> bool {
        let heads = self.statements().filter_map(Statement::rule).flat_map(|rule| rule.head.concat());
        heads.flat_map(|atom| atom.terms).any(|term| matches!(term, Term::Literal(_)))
    }

    /// Each case that has one statement less.
    pub fn smaller(&self) -> impl Iterator<Item = Self> {
        (0..self.entries.len()).map(|index| {
            let mut copy = self.clone();
            copy.entries.remove(index);
            copy
        })
    }
}

fn home(statement: &Statement, writer: Writer, random: &mut Random) -> Home {
    // Later data with OWL's words is often refused, and a refusal tests little.
    let has_word = statement.atoms().iter().any(|atom| atom.predicate.contains(':'));
    let is_later = matches!(statement, Statement::Facts(_)) && random.chance(if has_word { 25 } else { 70 });
    let format = *random.pick(&writer.formats(statement));
    // In TPTP, facts that share a blank node are a formula, which later data cannot hold.
    let is_formula = format == Format::Tptp && statement.terms().contains(&Term::Blank(0));
    Home { is_later: is_later && !is_formula, number: random.below(2), format }
}
