//! Puts the engines' verdict and the guards of a statement into words.

use qar_budget::{Budget, Stop};
use qar_core::{Refusal, Treatment};
use qar_formula::{Block, Fragment, Guard, Statement};
use qar_term::{Term, TermBank};

use super::{Diagnosis, QueryShape};
use crate::SourceKind;
use crate::names::Names;

/// What Definition 1 says of a statement.
#[derive(Default)]
struct Findings {
    guards: Vec<String>,
    loose: bool,
    unjoined: Option<[String; 2]>,
    unguarded: Option<String>,
    equation: bool,
    function: bool,
}

impl Findings {
    fn add(&mut self, guard: &Guard, statement: &Statement, spell: impl Fn(&Term) -> String) {
        let atoms = match *guard {
            Guard::Atom(ref atom) => std::slice::from_ref(atom),
            Guard::Loose(ref atoms) => atoms,
            Guard::Unjoined(x, y) => {
                self.unjoined.get_or_insert_with(|| [x, y].map(|var| statement.variable_name(var)));
                return;
            }
            Guard::Missing(x) => {
                self.unguarded.get_or_insert_with(|| statement.variable_name(x));
                return;
            }
        };
        self.loose |= atoms.len() > 1;
        self.guards.extend(atoms.iter().map(spell));
    }

    /// Why the statement is not in LGF, unless that is for its existential quantifiers alone.
    fn obstacle(&self) -> Option<String> {
        let unjoined = self.unjoined.as_ref().map(|[x, y]| format!("no atom joins {x} and {y}"));
        let unguarded = || self.unguarded.as_ref().map(|x| format!("no atom guards {x}"));
        let equation = || self.equation.then(|| "it has an equation".to_owned());
        unjoined.or_else(unguarded).or_else(equation).or_else(|| self.function.then(|| "it has a function".to_owned()))
    }

    fn acceptance(&self, treatment: Treatment) -> String {
        /// More guards than these are only counted.
        const LISTED: usize = 8;
        let more = self.guards.len().saturating_sub(LISTED);
        let guards = self.guards[..self.guards.len() - more].join(", ");
        let guards = if more > 0 { format!("{guards} and {more} more") } else { guards };
        match self.obstacle() {
            Some(obstacle) => format!("accepted although {obstacle}: {}", excuse(treatment)),
            None if guards.is_empty() => "needs no guard".to_owned(),
            None if self.loose => format!("loosely guarded by {guards}"),
            None => format!("guarded by {guards}"),
        }
    }

    fn hint(&self, refusal: &Refusal) -> &'static str {
        if refusal.unjoined().is_some() {
            "add an atom with both variables to the body, or keep the rules that invent values away from its predicates"
        } else if self.function {
            "write the function as a relation, with an existential variable for its value"
        } else if self.equation {
            "compare with a constant instead, or drop the statement: the answers without it are still certain"
        } else {
            "give each universal quantifier a guard: an atom that holds all the variables of its body"
        }
    }
}

fn excuse(treatment: Treatment) -> &'static str {
    match treatment {
        Treatment::Ground => "its clauses are ground",
        Treatment::Guarded => "its clauses are guarded",
        Treatment::LooselyGuarded => "its clauses are loosely guarded",
        Treatment::DomainGuarded => "a single variable may range over everything",
        Treatment::Separated => "Split and Sep cut it into guarded clauses",
        Treatment::Query => "a query or a constraint may have any conjunction as its body",
        Treatment::OnConstants => "it need only be applied to constants",
        Treatment::Nominal => "it compares with constants only",
        _ => "its clauses are in the class",
    }
}

/// The diagnosis of what the user wrote as one statement, which has at least one of the `parts`.
pub(super) fn diagnose(
    bank: &TermBank,
    names: &Names,
    parts: &[&Statement],
    verdict: &Result<Treatment, Refusal>,
    budget: &Budget,
) -> Result<Diagnosis, Stop> {
    let source = names.source(bank, parts[0]);
    let (mut fragment, mut findings) = (Fragment::Guarded, Findings::default());
    for part in parts {
        let guards = part.formula().guards(bank, budget)?;
        fragment = fragment.max(guards.fragment());
        findings.equation |= guards.equation().is_some();
        findings.function |= guards.compound().is_some();
        // An existential quantifier needs no guard. A conjecture is negated, so there it is the other way round.
        let needs_guard = if source.kind == SourceKind::Query { Block::is_existential } else { Block::is_universal };
        for block in guards.blocks().iter().filter(|block| needs_guard(block)) {
            findings.add(block.guard(), part, |&atom| names.atom(bank, atom, part));
        }
    }
    let mut seen = hashbrown::HashSet::new();
    findings.guards.retain(|guard| seen.insert(guard.clone()));
    let shape = if source.kind == SourceKind::Query { QueryShape::new(bank, names, parts[0]) } else { None };
    let (reason, hint) = match (verdict, &shape) {
        (Err(refusal), _) => (refusal.reason(), Some(findings.hint(refusal).to_owned())),
        (Ok(_), Some(shape)) => (shape.summary(), None),
        (&Ok(treatment), None) => (findings.acceptance(treatment), None),
    };
    let refused = verdict.as_ref().err().and_then(Refusal::unjoined).map(|pair| pair.map(str::to_owned));
    let unjoined = refused.or(findings.unjoined);
    Ok(Diagnosis {
        source,
        accepted: verdict.is_ok(),
        fragment,
        guards: findings.guards,
        unjoined,
        reason,
        hint,
        shape,
    })
}
