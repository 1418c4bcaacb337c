//! What `qar answer`, `qar classify` and `qar solve --entails` say of a case, as statements about points.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use serde_json::Value;

use super::case::{CLASSES, Case, DATA_PROPERTIES, INDIVIDUALS, PROPERTIES, inconsistency};
use super::generate::data::value_of;
use super::syntax::{NAMESPACE, Tree, apply, class, data_property, functional, individual, property};
use crate::Outcome;
use crate::measure::{errors, measure};

pub const COMMANDS: [&str; 3] = ["answer", "classify", "solve"];
const INCOMPLETE: i32 = 5;
const INCONSISTENT: i32 = 6;
/// How long qar may run on after its `--timeout`.
const GRACE: Duration = Duration::from_secs(10);

/// One run of qar on a case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Route {
    pub command: &'static str,
    /// Whether a rule in DLGP stands beside the ontology, which sends it to the general chase.
    pub chase: bool,
}

impl Route {
    pub fn all(with_chase: bool, without: &[String]) -> Vec<Self> {
        let ways = [false].into_iter().chain(with_chase.then_some(true));
        let routes = ways.flat_map(|chase| COMMANDS.map(|command| Self { command, chase }));
        routes.filter(|route| !without.iter().any(|name| name == route.command)).collect()
    }

    pub fn words(self) -> String {
        let rest = match self.command {
            "answer" => "queries --format json",
            "classify" => "--indirect --format json",
            _ => "--entails claim.ofn",
        };
        format!("{} case.ofn {}{rest}", self.command, if self.chase { "rule.dlgp " } else { "" })
    }
}

#[derive(Default)]
pub struct Reply {
    /// Points, each with whether it follows. A result that is incomplete denies only what it is sure of.
    pub statements: Vec<(Tree, bool)>,
    pub incomplete: bool,
}

pub struct Qar {
    pub binary: PathBuf,
    pub engine: Option<String>,
    pub limit: Duration,
}

impl Qar {
    /// Writes the files that stay the same for all cases.
    pub fn prepare(folder: &Path) -> Outcome {
        fs::create_dir_all(folder.join("queries"))?;
        for name in CLASSES {
            write_query(folder, name, &format!("?x {{ ?x a :{name} }}"))?;
        }
        for name in PROPERTIES.into_iter().chain(DATA_PROPERTIES) {
            write_query(folder, name, &format!("?x ?y {{ ?x :{name} ?y }}"))?;
        }
        Ok(fs::write(folder.join("rule.dlgp"), "zz_b(X) :- zz_a(X).\n")?)
    }

    pub fn write(case: &Case, folder: &Path) -> Outcome {
        fs::write(folder.join("case.ofn"), functional(&case.ontology()))?;
        fs::write(folder.join("claim.ofn"), functional(std::slice::from_ref(&case.claim)))?;
        let step = |(property, class): &(Tree, Tree)| match property.parts() {
            (_, [inverted]) => format!("^{inverted} [ a {class} ; "),
            _ => format!("{property} [ a {class} ; "),
        };
        let steps: String = case.path.iter().map(step).collect();
        write_query(folder, "path", &format!("?x {{ ?x {steps}{} }}", "]".repeat(case.path.len())))
    }

    /// The reply on the case that was written last, or how qar failed. Nothing that we generate may be refused.
    pub fn ask(&self, case: &Case, route: Route, folder: &Path) -> Outcome<Result<Reply, String>> {
        let (mut command, output) = (Command::new(&self.binary), folder.join("output"));
        command.current_dir(folder).args(route.words().split(' '));
        command.args(["--timeout", &self.limit.as_secs().to_string(), "--max-memory", "2G"]);
        command.args(self.engine.iter().flat_map(|engine| ["--engine", engine]));
        let run = measure(&command, self.limit + GRACE, &output)?;
        let text = fs::read_to_string(&output)?;
        let mut reply = Reply { incomplete: run.code == Some(INCOMPLETE), ..Reply::default() };
        match run.code {
            Some(INCONSISTENT) => reply.statements.push((inconsistency(), true)),
            Some(0 | INCOMPLETE) if route.command == "solve" => match text.split_whitespace().nth(3) {
                Some("ContradictoryAxioms") => reply.statements.push((inconsistency(), true)),
                Some("Theorem") => reply.statements.push((case.claim.clone(), true)),
                Some("CounterSatisfiable") => {
                    reply.statements.extend([(inconsistency(), false), (case.claim.clone(), false)]);
                }
                _ if reply.incomplete => {}
                _ => return Ok(Err(format!("no verdict: {text}"))),
            },
            Some(INCOMPLETE) if text.is_empty() => {}
            Some(0 | INCOMPLETE) => {
                reply.statements.extend((!reply.incomplete).then(|| (inconsistency(), false)));
                if read_rows(case, route, &text, &mut reply).is_none() {
                    return Ok(Err(format!("a result that cannot be right: {text}")));
                }
            }
            _ if run.timed_out => return Ok(Err("it overran its --timeout".into())),
            code => {
                let end = code.map_or("a signal".into(), |code| format!("exit {code}"));
                return Ok(Err(format!("{end}: {}", fs::read_to_string(errors(&output))?)));
            }
        }
        Ok(Ok(reply))
    }
}

fn write_query(folder: &Path, name: &str, query: &str) -> Outcome {
    Ok(fs::write(folder.join(format!("queries/{name}.rq")), format!("PREFIX : <{NAMESPACE}> SELECT {query}\n"))?)
}

/// Adds what the queries of a result say, unless one is missing or has a row that it cannot have.
fn read_rows(case: &Case, route: Route, text: &str, reply: &mut Reply) -> Option<()> {
    let result: Value = serde_json::from_str(text).ok()?;
    let names = match route.command {
        "classify" => vec!["unsatisfiable", "subclass_of"],
        _ => [&CLASSES[..], &PROPERTIES, &DATA_PROPERTIES, &["path"]].concat(),
    };
    // `subclass_of` has only classes that are satisfiable, so it denies nothing about a class that may be empty.
    let mut satisfiable = Vec::new();
    for name in names {
        let query = result["queries"].as_array()?.iter().find(|query| query["name"] == name)?;
        let rows: Vec<Vec<String>> = serde_json::from_value(query["answers"].clone()).ok()?;
        // The predicates of the unrelated rule are classes too.
        let rows = rows.iter().filter(|row| !(route.chase && row.iter().any(|cell| cell.starts_with("zz_"))));
        let found = rows.map(|row| {
            point(case, name, &Vec::from_iter(row.iter().map(|cell| cell.strip_prefix(NAMESPACE).unwrap_or(cell))))
        });
        let found: BTreeSet<Tree> = found.collect::<Option<_>>()?;
        if query["complete"].as_bool()? {
            for row in candidates(case, name, &satisfiable) {
                let point = point(case, name, &row).filter(|point| !found.contains(point));
                satisfiable.extend(point.iter().filter(|_| name == "unsatisfiable").map(|_| row[0]));
                reply.statements.extend(point.map(|point| (point, false)));
            }
        } else if !reply.incomplete {
            return None;
        }
        reply.statements.extend(found.into_iter().map(|point| (point, true)));
    }
    Some(())
}

/// The rows that a complete query must have if they follow.
fn candidates(case: &Case, query: &str, satisfiable: &[&'static str]) -> Vec<Vec<&'static str>> {
    let pairs = |firsts: &[&'static str], seconds: &[&'static str]| {
        firsts.iter().flat_map(|&first| seconds.iter().map(move |&second| vec![first, second])).collect()
    };
    let text = |literal: &Tree| if let Tree::Literal(text, _) = literal { Some(*text) } else { None };
    match query {
        "unsatisfiable" => CLASSES.map(|name| vec![name]).into(),
        "subclass_of" => pairs(satisfiable, satisfiable),
        _ if PROPERTIES.contains(&query) => pairs(&INDIVIDUALS, &INDIVIDUALS),
        _ if DATA_PROPERTIES.contains(&query) => {
            pairs(&INDIVIDUALS, &Vec::from_iter(case.literals().into_iter().filter_map(text)))
        }
        _ => INDIVIDUALS.map(|name| vec![name]).into(),
    }
}

/// The axiom that a row of a query stands for.
fn point(case: &Case, query: &str, row: &[&str]) -> Option<Tree> {
    let a = |name: &str| INDIVIDUALS.contains(&name).then(|| individual(name));
    let c = |name: &str| CLASSES.contains(&name).then(|| class(name));
    Some(match (query, row) {
        ("unsatisfiable", [name]) => apply("SubClassOf", [c(name)?, class("owl:Nothing")]),
        ("subclass_of", [below, above]) if below != above => apply("SubClassOf", [c(below)?, c(above)?]),
        ("path", [x]) => apply("ClassAssertion", [case.path_class(), a(x)?]),
        (_, [x]) => apply("ClassAssertion", [c(query)?, a(x)?]),
        (_, [x, y]) if PROPERTIES.contains(&query) => apply("ObjectPropertyAssertion", [property(query), a(x)?, a(y)?]),
        (_, [x, y]) if DATA_PROPERTIES.contains(&query) => {
            apply("DataPropertyAssertion", [data_property(query), a(x)?, value_of(y)?])
        }
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::owl::generate::generate;

    fn classified(unsatisfiable: &str, subclass_of: &str, complete: bool) -> Option<Vec<String>> {
        let query = |name, rows| format!(r#"{{"name": "{name}", "complete": {complete}, "answers": [{rows}]}}"#);
        let queries = [query("subclass_of", subclass_of), query("unsatisfiable", unsatisfiable)].join(",");
        let (text, route) = (format!(r#"{{"queries": [{queries}]}}"#), Route { command: "classify", chase: false });
        let mut reply = Reply { incomplete: !complete, ..Reply::default() };
        read_rows(&generate(1, &[]), route, &text, &mut reply)?;
        Some(reply.statements.iter().map(|(point, follows)| format!("{point} {follows}")).collect())
    }

    #[test]
    fn a_complete_hierarchy_denies_the_other_pairs_of_satisfiable_classes() {
        let said = classified(r#"["C"], ["D"]"#, r#"["A", "B"]"#, true).unwrap();
        assert_eq!(said[4..], ["SubClassOf(:B :A) false", "SubClassOf(:A :B) true"]);
    }

    #[test]
    fn an_incomplete_one_denies_nothing() {
        assert_eq!(classified("", r#"["A", "B"]"#, false).unwrap(), ["SubClassOf(:A :B) true"]);
    }

    #[test]
    fn a_name_that_the_ontology_lacks_is_a_fault() {
        assert_eq!(classified(r#"["E"]"#, "", true), None);
    }
}
