//! A sink that notes what it gets as lines of text.

use std::io;

use qar_budget::Budget;
use qar_formats::{ErrorKind, Included, Origin, ReadError, Sink, Warning};
use qar_formula::{Node, Role, Statement};
use qar_term::{Constant, Term, TermBank, View};

pub type Reader = fn(&str, &[u8], &mut dyn Sink, &Budget) -> Result<(), ReadError>;

pub const TPTP: Reader = |file, text, sink, budget| qar_formats::tptp::read(file, text, sink, budget);
pub const DLGP: Reader = |file, text, sink, budget| qar_formats::dlgp::read(file, text, sink, budget);
pub const CHASEBENCH: Reader = |file, text, sink, budget| qar_formats::chasebench::read(file, text, sink, budget);

#[derive(Default)]
pub struct Recorder {
    pub lines: Vec<String>,
    /// The files that can be included, with their texts.
    pub files: Vec<(String, String)>,
    bank: TermBank,
}

#[track_caller]
pub fn assert_reads(read: Reader, text: &str, expected: &[&str]) {
    let mut recorder = Recorder::default();
    assert_eq!(read("in", text.as_bytes(), &mut recorder, &Budget::unlimited()), Ok(()));
    assert_eq!(recorder.lines, expected);
}

/// The error's first line has `message` in it.
#[track_caller]
pub fn assert_refuses(read: Reader, text: &str, kind: ErrorKind, message: &str) {
    let error = read("in", text.as_bytes(), &mut qar_formats::Document::default(), &Budget::unlimited()).unwrap_err();
    assert!(error.kind() == kind && error.to_string().lines().next().unwrap().contains(message), "{error:?}");
}

fn constant(constant: Constant<&str>) -> String {
    match constant {
        Constant::Literal { lexical, datatype } => format!("{lexical}^{}", datatype.rsplit('#').next().unwrap()),
        Constant::Name(name) => name.into(),
        Constant::Unknown(label) => format!("?{label}"),
    }
}

impl Recorder {
    fn term(&self, term: Term, statement: &Statement) -> String {
        match self.bank.view(term) {
            View::Var(var) => statement.variable_name(var),
            View::App(symbol, []) => self.bank.as_constant(symbol).map_or(self.bank.name(symbol).into(), constant),
            View::App(symbol, arguments) => format!("{}({})", self.bank.name(symbol), self.terms(arguments, statement)),
        }
    }

    fn terms(&self, terms: &[Term], statement: &Statement) -> String {
        Vec::from_iter(terms.iter().map(|&term| self.term(term, statement))).join(",")
    }

    /// Quantifiers without variables and brackets around one formula are left out.
    fn formula(&self, statement: &Statement) -> String {
        let mut texts = Vec::<String>::new();
        for (_, node) in statement.formula().nodes() {
            let parts = Vec::from_iter(node.children().map(|child| texts[child.index()].clone()));
            let names = |variables: &[_]| Vec::from_iter(variables.iter().map(|&var| statement.variable_name(var)));
            texts.push(match node {
                Node::Atom(atom) => self.term(*atom, statement),
                Node::Not(_) => format!("¬{}", parts[0]),
                Node::Forall(variables, _) if !variables.is_empty() => {
                    format!("∀{} {}", names(variables).join(","), parts[0])
                }
                Node::Exists(variables, _) if !variables.is_empty() => {
                    format!("∃{} {}", names(variables).join(","), parts[0])
                }
                _ if parts.len() == 1 => parts[0].clone(),
                Node::And(_) => format!("({})", if parts.is_empty() { "⊤".into() } else { parts.join(" ∧ ") }),
                Node::Or(_) => format!("({})", if parts.is_empty() { "⊥".into() } else { parts.join(" ∨ ") }),
                Node::Implies(..) => format!("({})", parts.join(" → ")),
                _ => format!("({})", parts.join(" ↔ ")),
            });
        }
        texts.swap_remove(statement.formula().root().index())
    }
}

impl Sink for Recorder {
    fn bank(&mut self) -> &mut TermBank {
        &mut self.bank
    }

    fn statement(&mut self, statement: Statement) -> Result<(), ReadError> {
        let role = match statement.role() {
            Role::Query(answer) => format!("?({}) ", self.terms(answer, &statement)),
            Role::Conjecture => "⊢ ".into(),
            _ => String::new(),
        };
        self.lines.push(format!("[{}] {role}{}", statement.label(), self.formula(&statement)));
        Ok(())
    }

    fn fact(&mut self, predicate: &str, arguments: &[Constant<&str>], _: Origin<'_>) -> Result<(), ReadError> {
        self.lines.push(format!("{predicate}({})", Vec::from_iter(arguments.iter().copied().map(constant)).join(",")));
        Ok(())
    }

    fn same(&mut self, left: Constant<&str>, right: Constant<&str>, _: Origin<'_>) -> Result<(), ReadError> {
        self.lines.push(format!("{} = {}", constant(left), constant(right)));
        Ok(())
    }

    fn distinct(&mut self, _: &str, _: Origin<'_>) -> Result<(), ReadError> {
        Ok(())
    }

    fn warning(&mut self, warning: Warning) {
        self.lines.push(format!("warning at {}", warning.place()));
    }

    fn include(&mut self, name: &str, _: &str) -> io::Result<Included> {
        let (_, text) = self.files.iter().find(|(file, _)| file == name).ok_or(io::ErrorKind::NotFound)?;
        Ok(Included::new(name, io::Cursor::new(text.clone())))
    }
}
