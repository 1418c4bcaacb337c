//! A case of `cases.jsonl`, with its rules as the user wrote them.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use qar_budget::Budget;
use qar_formats::{Document, chasebench, csv, dlgp};
use qar_formula::{Formula, Node, NodeId, Role};
use qar_term::{Symbol, Term, TermBank, Var};
use serde_json::Value;

use crate::Outcome;

pub struct Task {
    pub name: String,
    pub folder: PathBuf,
    /// qar's arguments.
    pub arguments: Vec<String>,
    /// The expected number of rows of each query.
    pub counts: BTreeMap<String, usize>,
}

/// The cases of a folder that answer queries.
pub fn tasks(folder: &Path) -> Outcome<Vec<Task>> {
    let path = folder.join("cases.jsonl");
    let mut tasks = Vec::new();
    for line in fs::read_to_string(&path).map_err(|error| format!("{}: {error}", path.display()))?.lines() {
        let case: Value = serde_json::from_str(line)?;
        let arguments: Vec<String> = serde_json::from_value(case["args"].clone())?;
        if let (Some(name), Some(queries)) = (case["name"].as_str(), case["queries"].as_object()) {
            let counts =
                queries.iter().filter_map(|(name, rows)| Some((name.clone(), rows["count"].as_u64()? as usize)));
            tasks.push(Task { name: name.into(), folder: folder.canonicalize()?, arguments, counts: counts.collect() });
        }
    }
    Ok(tasks)
}

/// `body → ⋁ ∃ variables ⋀ atoms`
pub struct Rule {
    pub body: Vec<Term>,
    pub head: Vec<(Vec<Var>, Vec<Term>)>,
}

pub struct Query {
    pub answer: Vec<Term>,
    pub body: Vec<Term>,
}

pub struct Table {
    pub predicate: Symbol,
    pub path: PathBuf,
}

#[derive(Default)]
pub struct Theory {
    pub bank: TermBank,
    pub rules: Vec<Rule>,
    /// The unions, by name. Peers call them by their positions.
    pub queries: BTreeMap<String, Vec<Query>>,
    pub tables: Vec<Table>,
    /// Whether the task came with tables, and not only with facts among its statements.
    pub has_csv: bool,
}

impl Theory {
    /// Facts among the statements become tables in `scratch`, since peers read those faster.
    pub fn read(task: &Task, scratch: &Path) -> Outcome<Self> {
        let (mut document, mut tables, budget) = (Document::default(), Vec::new(), Budget::unlimited());
        for path in files(task)? {
            let name = path.to_string_lossy();
            match path.extension().and_then(|extension| extension.to_str()) {
                Some("dlgp" | "dlp") => dlgp::read(&name, File::open(&path)?, &mut document, &budget)?,
                Some("txt") => chasebench::read(&name, File::open(&path)?, &mut document, &budget)?,
                Some("csv") => tables.extend(table(&path, &mut document.bank)?),
                _ => return Err(format!("{name}: only DLGP, ChaseBench and CSV can be given to the peers").into()),
            }
        }
        let has_csv = !tables.is_empty();
        tables.extend(tables_of_facts(&mut document, scratch)?);
        let mut theory = Self { bank: document.bank, tables, has_csv, ..Self::default() };
        for statement in &document.statements {
            let (formula, unfit) = (statement.formula(), || format!("{statement} cannot be given to the peers"));
            if formula.atoms().any(|atom| theory.bank.head(atom) == Some(Symbol::EQUALITY)) || !document.same.is_empty()
            {
                return Err(unfit().into());
            }
            match statement.role() {
                Role::Query(answer) => {
                    let query = Query { answer: answer.clone(), body: formula.atoms().collect() };
                    theory.queries.entry(statement.label().to_owned()).or_default().push(query);
                }
                _ => theory.rules.push(rule(formula).ok_or_else(unfit)?),
            }
        }
        Ok(theory)
    }

    pub fn is_horn(&self) -> bool {
        self.rules.iter().all(|rule| rule.head.len() <= 1)
    }

    /// An atom for a peer: its predicate is numbered, and its constants are strings.
    pub fn atom(&self, atom: Term, variable: impl Fn(Var) -> String) -> String {
        let predicate = self.bank.head(atom).map_or(0, Symbol::index);
        format!("p{predicate}({})", self.terms(self.bank.args(atom), variable))
    }

    /// Nemo has no atoms without arguments, so an empty list gets one.
    pub fn terms(&self, terms: &[Term], variable: impl Fn(Var) -> String) -> String {
        let constant = |term| self.bank.head(term).map_or("", |symbol| self.bank.name(symbol));
        let texts = terms.iter().map(|&term| term.as_var().map_or_else(|| string(constant(term)), &variable));
        if terms.is_empty() { string("true") } else { Vec::from_iter(texts).join(",") }
    }
}

pub fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
}

fn files(task: &Task) -> Outcome<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in task.arguments.iter().skip(1).filter(|word| *word != "--data").map(|word| task.folder.join(word)) {
        if path.is_dir() {
            let first = files.len();
            fs::read_dir(path)?.try_for_each(|entry| entry.map(|entry| files.push(entry.path())))?;
            files[first..].sort();
        } else {
            files.push(path);
        }
    }
    Ok(files)
}

/// Calls `visit` with the cells of each row, until it says to stop.
pub fn for_each_row(path: &Path, mut visit: impl FnMut(&[&str]) -> Outcome<bool>) -> Outcome {
    let (name, budget) = (path.to_string_lossy(), Budget::unlimited());
    let mut reader = csv::Reader::new(&name, File::open(path)?, &csv::Options::default(), &budget)?;
    while let Some(chunk) = reader.next_chunk()? {
        for row in chunk.parse()?.iter() {
            if !visit(&Vec::from_iter(row))? {
                return Ok(());
            }
        }
    }
    Ok(())
}

fn table(path: &Path, bank: &mut TermBank) -> Outcome<Option<Table>> {
    let (name, mut table) = (path.file_stem().unwrap_or_default().to_string_lossy(), None);
    for_each_row(path, |cells| {
        table = Some(Table { predicate: bank.predicate(&name, cells.len()), path: path.to_owned() });
        Ok(false)
    })?;
    Ok(table)
}

fn tables_of_facts(document: &mut Document, scratch: &Path) -> Outcome<Vec<Table>> {
    let mut texts = BTreeMap::<Symbol, String>::new();
    for fact in &document.facts {
        let cells = fact.arguments.iter().map(|cell| format!("\"{}\"", cell.text().replace('"', "\"\"")));
        let row = if fact.arguments.is_empty() { "true".into() } else { Vec::from_iter(cells).join(",") };
        *texts.entry(document.bank.predicate(&fact.predicate, fact.arguments.len())).or_default() += &(row + "\n");
    }
    let write = |(predicate, text): (Symbol, String)| {
        let path = scratch.join(format!("facts{}.csv", predicate.index()));
        Ok(fs::write(&path, text).map(|()| Table { predicate, path })?)
    };
    texts.into_iter().map(write).collect()
}

/// Takes apart the one shape that the readers give to rules.
fn rule(formula: &Formula) -> Option<Rule> {
    let atoms = |conjunction: NodeId| {
        let atom = |part| if let Node::Atom(atom) = formula[part] { Some(atom) } else { None };
        formula[conjunction].children().map(atom).collect::<Option<Vec<_>>>()
    };
    let Node::Forall(_, implication) = formula[formula.root()] else { return None };
    let Node::Implies(body, head) = formula[implication] else { return None };
    let disjunct = |part| match &formula[part] {
        Node::Exists(variables, conjunction) => Some((variables.clone(), atoms(*conjunction)?)),
        _ => None,
    };
    Some(Rule { body: atoms(body)?, head: formula[head].children().map(disjunct).collect::<Option<_>>()? })
}
