//! HermiT's verdicts, from a Java process that stays alive between ontologies.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

use super::case::{denial, inconsistency};
use super::syntax::{Tree, apply, class, functional};
use crate::Outcome;
use crate::measure::on_path;

/// The file that `HERMIT_JAR` names, or else a `HermiT.jar` on `PATH`.
pub fn jar() -> Outcome<Option<PathBuf>> {
    let Some(jar) = std::env::var_os("HERMIT_JAR").map(PathBuf::from).or_else(|| on_path("HermiT.jar")) else {
        return Ok(None);
    };
    on_path("java").ok_or("HermiT needs java on PATH")?;
    Ok(Some(jar.canonicalize().map_err(|error| format!("{}: {error}", jar.display()))?))
}

pub struct Hermit {
    command: Command,
    running: Option<(Child, BufReader<ChildStdout>)>,
}

impl Hermit {
    pub fn start(jar: &Path, folder: &Path, limit: Duration) -> Outcome<Self> {
        let driver = folder.join("Driver.java");
        fs::write(&driver, include_str!("Driver.java"))?;
        let mut command = Command::new("java");
        // The optimising compiler would cost more time than it saves.
        command.args(["-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-Xmx1g", "-cp"]).args([jar, &driver]);
        command.arg(limit.as_millis().to_string()).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut hermit = Self { command, running: None };
        if hermit.ask(&[], &[inconsistency()])? != Ok(vec![false]) {
            return Err(format!("{} does not work with Driver.java, which is for HermiT 1.3.8", jar.display()).into());
        }
        Ok(hermit)
    }

    /// Whether each point follows, or why HermiT did not say.
    pub fn ask(&mut self, ontology: &[Tree], points: &[Tree]) -> Outcome<Result<Vec<bool>, String>> {
        if self.running.is_none() {
            let mut child = self.command.spawn()?;
            let output = BufReader::new(child.stdout.take().ok_or("no pipe from java")?);
            self.running = Some((child, output));
        }
        let (child, output) = self.running.as_mut().ok_or("java is not running")?;
        let points = Vec::from_iter(points.iter().enumerate().map(|(number, point)| numbered(number, point)));
        let request =
            [&with_named_keys(ontology), &points].map(|axioms| functional(axioms).replace('\n', " ") + "\n").concat();
        let mut line = String::new();
        if child.stdin.as_mut().ok_or("no pipe to java")?.write_all(request.as_bytes()).is_ok() {
            output.read_line(&mut line)?;
        }
        Ok(match line.trim_end() {
            "" => {
                self.stop();
                Err("it had to be ended".into())
            }
            line if let Some(why) = line.strip_prefix("? ") => Err(why.to_owned()),
            bits => Ok(bits.chars().map(|bit| bit == '1').collect()),
        })
    }

    /// Asks by a test of consistency, which avoids the faults in HermiT's shortcuts for instances and entailments.
    pub fn ask_alone(&mut self, ontology: &[Tree], point: &Tree) -> Outcome<Option<bool>> {
        let answer = self.ask(&[ontology, &denial(point)].concat(), &[inconsistency()])?;
        Ok(answer.ok().and_then(|bits| bits.first().copied()))
    }

    fn stop(&mut self) {
        if let Some((mut child, _)) = self.running.take() {
            child.kill().ok();
            child.wait().ok();
        }
    }
}

impl Drop for Hermit {
    fn drop(&mut self) {
        self.stop();
    }
}

/// HermiT misses members of a key's class unless that has a name. So the key goes on a new class above it.
fn with_named_keys(ontology: &[Tree]) -> Vec<Tree> {
    let mut axioms = Vec::new();
    for (number, axiom) in ontology.iter().enumerate() {
        if let ("HasKey", [keyed @ Tree::Apply(..), objects, data]) = axiom.parts() {
            let name = class(&format!("Keyed{number}"));
            axioms.push(apply("SubClassOf", [keyed.clone(), name.clone()]));
            axioms.push(apply("HasKey", [name, objects.clone(), data.clone()]));
        } else {
            axioms.push(axiom.clone());
        }
    }
    axioms
}

/// An ontology is a set, so a point must carry its place in the list.
fn numbered(number: usize, point: &Tree) -> Tree {
    let Tree::Apply(keyword, arguments) = point else { return point.clone() };
    let label = Tree::Name("AnnotationProperty", format!("rdfs:label \"{number}\""));
    apply(keyword, [&[apply("Annotation", [label])], &arguments[..]].concat())
}
