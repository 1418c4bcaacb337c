//! `cargo xtask fuzz-owl`: `qar` against Konclude on random ALCHOI ontologies with transitive properties.

mod generate;
mod konclude;
mod referee;
mod syntax;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use self::generate::{CLASSES, Case, PROPERTIES, generate};
use self::syntax::NAMESPACE;
use crate::Outcome;

pub const USAGE: &str = "QAR [--seed N] [--count N] [--engine NAME]";

/// Ontologies for one run of Konclude, which is slow to start.
const BATCH: u64 = 10;

/// What a reasoner says of a case.
#[derive(Debug, PartialEq, Eq)]
enum Verdict {
    Inconsistent,
    /// The entailed assertions, such as `A a` and `r a b`, and whether the case's claim follows.
    Consistent(BTreeSet<String>, bool),
}

struct Judges {
    qar: PathBuf,
    engine: String,
    folder: PathBuf,
}

pub fn run(arguments: &[String]) -> Outcome {
    let usage = || format!("usage: cargo xtask fuzz-owl {USAGE}");
    let (qar, flags) = arguments.split_first().ok_or_else(usage)?;
    let (mut first, mut count, mut engine) = (1, 1000, "rewrite");
    for pair in flags.chunks(2) {
        match pair {
            [flag, value] if flag == "--seed" => first = value.parse()?,
            [flag, value] if flag == "--count" => count = value.parse()?,
            [flag, value] if flag == "--engine" => engine = value,
            _ => return Err(usage().into()),
        }
    }
    let folder = std::env::temp_dir().join(format!("qar-fuzz-owl-{}", std::process::id()));
    let judges = Judges { qar: std::path::absolute(qar)?, engine: engine.to_owned(), folder };
    judges.write_queries()?;
    let tally = judges.compare(first..first + count);
    fs::remove_dir_all(&judges.folder)?;
    let tally = tally?;
    tally.iter().for_each(|(what, count)| println!("{count:>8} {what}"));
    match (tally.get("disagree"), tally.get("agree")) {
        (Some(_), _) => Err("qar and Konclude disagree".into()),
        (None, agree) if agree.is_none_or(|agree| agree * 10 < count * 9) => Err("too few were decided by both".into()),
        _ => Ok(()),
    }
}

impl Judges {
    fn compare(&self, seeds: std::ops::Range<u64>) -> Outcome<BTreeMap<&'static str, u64>> {
        let mut tally = BTreeMap::new();
        for start in seeds.clone().step_by(BATCH as usize) {
            let cases: Vec<_> = (start..seeds.end.min(start + BATCH)).map(generate).collect();
            for (case, theirs) in cases.iter().zip(konclude::judge(&cases, &self.folder)?) {
                let mut count = |what| *tally.entry(what).or_default() += 1;
                match (self.ours(case)?, theirs) {
                    (Some(ours), Some(theirs)) if ours == theirs => {
                        count("agree");
                        let Verdict::Consistent(assertions, follows) = ours else { continue };
                        count("agree, and are consistent");
                        follows.then(|| count("agree, and entail their claim"));
                        (!assertions.is_empty()).then(|| count("agree, and entail assertions"));
                    }
                    (Some(ours), Some(theirs)) if referee::confirms(case, &ours, &theirs, &self.folder)? => {
                        println!("seed {}: Vampire sides with qar", case.seed);
                        count("differ, and Vampire sides with qar");
                    }
                    (Some(_), Some(_)) => {
                        count("disagree");
                        self.report(case)?;
                    }
                    (ours, _) => {
                        let what = if ours.is_none() { "not decided by qar" } else { "not decided by Konclude" };
                        println!("seed {}: {what}", case.seed);
                        count(what);
                    }
                }
            }
        }
        Ok(tally)
    }

    /// Prints the case with as few axioms as still show a disagreement.
    fn report(&self, case: &Case) -> Outcome {
        let both = |case: &Case| -> Outcome<_> {
            let theirs = konclude::judge(std::slice::from_ref(case), &self.folder)?.pop().flatten();
            Ok(self.ours(case)?.zip(theirs).filter(|(ours, theirs)| ours != theirs))
        };
        let (mut small, mut verdicts) = (case.clone(), both(case)?);
        for index in (0..case.axioms.len()).rev() {
            let mut smaller = small.clone();
            smaller.axioms.remove(index);
            if let Some(found) = both(&smaller)? {
                (small, verdicts) = (smaller, Some(found));
            }
        }
        let verdicts = verdicts.map(|(ours, theirs)| format!("qar:      {ours:?}\nKonclude: {theirs:?}"));
        println!("seed {}:\n{}claim: {}", case.seed, syntax::functional(&small.axioms), small.claim);
        println!("{}", verdicts.as_deref().unwrap_or("they agree when it is run alone"));
        Ok(())
    }

    fn write_queries(&self) -> Outcome {
        let queries = self.folder.join("queries");
        fs::create_dir_all(&queries)?;
        let classes = CLASSES.map(|class| (class, format!("?x a :{class}")));
        for (name, pattern) in classes.into_iter().chain(PROPERTIES.map(|name| (name, format!("?x :{name} ?y")))) {
            fs::write(queries.join(format!("{name}.rq")), format!("PREFIX : <{NAMESPACE}> SELECT * {{ {pattern} }}"))?;
        }
        Ok(())
    }

    fn ours(&self, case: &Case) -> Outcome<Option<Verdict>> {
        fs::write(
            self.folder.join("case.ofn"),
            syntax::functional(&[generate::declarations(), case.axioms.clone()].concat()),
        )?;
        fs::write(self.folder.join("claim.ofn"), syntax::functional(std::slice::from_ref(&case.claim)))?;
        let (code, rows) = self.qar(case, "answer case.ofn queries --format csv")?;
        if code != 0 {
            return Ok((code == 6).then_some(Verdict::Inconsistent));
        }
        let assertion = |row: &str| row.replace(NAMESPACE, "").trim_end_matches(',').replace(',', " ");
        let (code, status) = self.qar(case, "solve case.ofn --entails claim.ofn")?;
        Ok((code == 0)
            .then(|| Verdict::Consistent(rows.lines().skip(1).map(assertion).collect(), status.contains("Theorem"))))
    }

    /// The exit code and the output. Nothing that we generate may be refused.
    fn qar(&self, case: &Case, words: &str) -> Outcome<(i32, String)> {
        let mut command = in_folder(&self.qar, &self.folder);
        let output = command.args(words.split(' ')).args(["--timeout", "10", "--engine", &self.engine]).output()?;
        match output.status.code() {
            Some(code @ (0 | 5 | 6)) => Ok((code, String::from_utf8(output.stdout)?)),
            _ => {
                let (ontology, message) = (syntax::functional(&case.axioms), String::from_utf8_lossy(&output.stderr));
                Err(format!(
                    "seed {}: qar {words}: {}\n{message}{ontology}claim: {}",
                    case.seed, output.status, case.claim
                )
                .into())
            }
        }
    }
}

fn in_folder(program: impl AsRef<std::ffi::OsStr>, folder: &Path) -> Command {
    let mut command = Command::new(program);
    command.current_dir(folder);
    command
}
