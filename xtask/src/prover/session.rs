//! What both benchmarks share: their options, and the log from which a run resumes.

use std::collections::HashMap;
use std::fs::{File, OpenOptions};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use super::limited;
use super::system::{Answer, System};
use crate::{Outcome, workspace};

#[derive(Clone, Debug)]
pub struct Attempt {
    pub system: &'static str,
    pub answer: Answer,
    pub seconds: f64,
}

pub struct Session {
    pub systems: Vec<System>,
    /// The limit on CPU time for each attempt.
    pub seconds: f64,
    log: Option<File>,
    /// The logged answer and time, by the first three columns: system, problem and limit.
    logged: HashMap<String, (Answer, f64)>,
}

impl Session {
    /// Reads the common options, and hands back the other arguments.
    pub fn new(arguments: &[String], seconds: f64) -> Outcome<(Self, Vec<&str>)> {
        let systems = System::all().filter(|system| system.is_ours() || system.is_on_path()).collect();
        let mut session = Self { systems, seconds, log: None, logged: HashMap::new() };
        let (mut words, mut rest, mut qar) = (arguments.iter().map(String::as_str), Vec::new(), None);
        while let Some(word) = words.next() {
            let mut value = || words.next().ok_or(format!("{word} needs a value"));
            match word {
                "--seconds" => session.seconds = value()?.parse().ok().filter(|&s| s > 0.0).ok_or("bad --seconds")?,
                "--systems" => session.select(value()?)?,
                "--qar" => qar = Some(PathBuf::from(value()?)),
                "--log" => session.resume(value()?)?,
                _ => rest.push(word),
            }
        }
        if let Some(ours) = session.systems.iter_mut().find(|system| system.is_ours()) {
            ours.program = qar.map_or_else(workspace::build_qar, Ok)?;
        }
        Ok((session, rest))
    }

    fn select(&mut self, names: &str) -> Outcome {
        let known: Vec<&str> = System::all().map(|system| system.name).collect();
        if let Some(name) = names.split(',').find(|name| !known.contains(name)) {
            return Err(format!("no system is called {name}; there are {}", known.join(", ")).into());
        }
        self.systems = System::all().filter(|system| names.split(',').any(|name| name == system.name)).collect();
        Ok(())
    }

    fn resume(&mut self, path: &str) -> Outcome {
        let opened = OpenOptions::new().read(true).append(true).create(true).open(path);
        let mut text = String::new();
        self.log.insert(opened.map_err(|error| format!("{path}: {error}"))?).read_to_string(&mut text)?;
        for (number, line) in (1..).zip(text.lines()) {
            let bad = || format!("{path}:{number}: expected system, problem, limit, status and seconds");
            let [seconds, status, key] = line.rsplitn(3, '\t').collect::<Vec<_>>()[..] else {
                return Err(bad().into());
            };
            self.logged.insert(key.to_owned(), (Answer::from_status(status), seconds.parse().map_err(|_| bad())?));
        }
        Ok(())
    }

    /// Runs a system on a problem, unless it is a peer and the log has the result.
    pub fn attempt(&mut self, system: &System, name: &str, file: &Path) -> Outcome<Attempt> {
        let key = format!("{}\t{name}\t{}", system.name, self.seconds);
        if let Some(&(answer, seconds)) = self.logged.get(&key) {
            return Ok(Attempt { system: system.name, answer, seconds });
        }
        let ended = limited::run(&mut system.command(file, self.seconds), self.seconds)?;
        let (answer, seconds) =
            ended.map_or((Answer::Unknown, self.seconds), |(output, seconds)| (Answer::from_output(&output), seconds));
        let line = format!("{key}\t{}\t{seconds:.4}\n", answer.status());
        eprint!("{line}");
        if let Some(log) = self.log.as_mut().filter(|_| !system.is_ours()) {
            log.write_all(line.as_bytes())?;
        }
        Ok(Attempt { system: system.name, answer, seconds })
    }

    /// Prints each verdict that is not the expected one, and fails if one is qar's.
    pub fn finish<'a>(self, attempts: impl IntoIterator<Item = (&'a str, Answer, &'a Attempt)>) -> Outcome {
        let mut outcome = Ok(());
        for (name, expected, attempt) in attempts {
            if attempt.answer.is_verdict() && attempt.answer != expected {
                println!("{} is wrong on {name}", attempt.system);
                if self.systems.iter().any(|system| system.is_ours() && system.name == attempt.system) {
                    outcome = Err("qar gave a wrong verdict".into());
                }
            }
        }
        outcome
    }
}
