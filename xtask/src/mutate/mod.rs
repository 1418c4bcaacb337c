//! `cargo xtask mutate`: gives each parser edited copies of our samples, and looks for panics, hangs and runaway memory.
//!
//! An input depends on its seed alone, so `--only NAME --seed N --count 1` replays it.

mod edits;
mod export;
mod formats;
mod model;
mod owl;
mod proof;
mod targets;

use std::fs::{self, File};
use std::os::unix::fs::FileExt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use nix::sys::resource::UsageWho;

use self::targets::{TARGETS, Target};
use crate::random::Random;
use crate::{Outcome, measure, workspace};

pub const USAGE: &str = "[--only NAME] [--seed N] [--count N | --cpu-seconds N]";

/// Processor time, since a busy machine must not look like a hang.
const HANG: Duration = Duration::from_secs(5);
const RUNAWAY_BYTES: u64 = 500 << 20;

struct Plan {
    seed: u64,
    count: u64,
    time: Duration,
}

pub fn run(arguments: &[String]) -> Outcome {
    let (mut only, mut plan) = (None, Plan { seed: 1, count: 20_000, time: Duration::MAX });
    for pair in arguments.chunks(2) {
        match pair {
            [flag, value] if flag == "--only" && TARGETS.iter().any(|target| target.name == value) => {
                only = Some(value)
            }
            [flag, value] if flag == "--seed" => plan.seed = value.parse()?,
            [flag, value] if flag == "--count" => plan.count = value.parse()?,
            [flag, value] if flag == "--cpu-seconds" => {
                (plan.count, plan.time) = (u64::MAX, Duration::from_secs(value.parse()?));
            }
            _ => {
                let names = Vec::from_iter(TARGETS.iter().map(|target| target.name)).join(", ");
                return Err(format!("usage: cargo xtask mutate {USAGE}\nthe names are: {names}").into());
            }
        }
    }
    fs::create_dir_all(workspace::root().join("target/mutate"))?;
    for target in TARGETS.iter().filter(|target| only.is_none_or(|only| only == target.name)) {
        let campaign = &Campaign { target, samples: samples(target)?, seed: AtomicU64::new(plan.seed) };
        std::thread::scope(|scope| {
            let (_running, ended) = mpsc::channel();
            scope.spawn(move || campaign.watch(&ended));
            campaign.run(&plan)
        })?;
    }
    Ok(())
}

fn samples(target: &Target) -> Outcome<Vec<Vec<u8>>> {
    let entries = fs::read_dir(workspace::root().join(target.folder))?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Outcome<Vec<_>>>()?;
    paths.retain(|path| target.extensions.iter().any(|&extension| path.extension() == Some(extension.as_ref())));
    paths.sort();
    if paths.is_empty() {
        return Err(format!("{} has no samples for {}", target.folder, target.name).into());
    }
    Ok(paths.iter().map(fs::read).collect::<Result<_, _>>()?)
}

struct Campaign {
    target: &'static Target,
    samples: Vec<Vec<u8>>,
    /// That of the input that is being parsed.
    seed: AtomicU64,
}

impl Campaign {
    fn input(&self, seed: u64) -> Vec<u8> {
        edits::mutant(&self.samples, &mut Random::new(seed))
    }

    fn run(&self, plan: &Plan) -> Outcome {
        let (name, (start, _)) = (self.target.name, measure::usage(UsageWho::RUSAGE_SELF)?);
        // A stack overflow ends the process at once, and leaves only this file to tell the seed.
        let last_seed = File::create(workspace::root().join(format!("target/mutate/{name}.seed")))?;
        let (mut count, mut accepted, mut spent) = (0, 0, Duration::ZERO);
        while count < plan.count && spent < plan.time {
            let seed = plan.seed.wrapping_add(count);
            self.seed.store(seed, Ordering::Relaxed);
            last_seed.write_all_at(format!("{seed:20}\n").as_bytes(), 0)?;
            let input = self.input(seed);
            let outcome = std::panic::catch_unwind(|| (self.target.run)(&input));
            accepted += u64::from(outcome.map_err(|_| self.report("panicked"))?);
            count += 1;
            if count.is_multiple_of(256) || count == plan.count {
                spent = measure::usage(UsageWho::RUSAGE_SELF)?.0 - start;
            }
        }
        println!("{name:12} {count:>10} inputs, {accepted:>9} accepted, {:.1} s of CPU time", spent.as_secs_f64());
        if count >= 1000 && (accepted == 0 || accepted == count) {
            return Err(format!("{name} treats all its inputs alike, so the edits test little").into());
        }
        Ok(())
    }

    /// Ends the process if one input takes too long or memory runs away.
    fn watch(&self, ended: &Receiver<()>) {
        let mut since = None;
        while ended.recv_timeout(Duration::from_millis(50)) == Err(RecvTimeoutError::Timeout) {
            let Ok((now, peak)) = measure::usage(UsageWho::RUSAGE_SELF) else { continue };
            let seed = self.seed.load(Ordering::Relaxed);
            let (_, start) = *since.insert(since.filter(|&(last, _)| last == seed).unwrap_or((seed, now)));
            if now - start > HANG || peak > RUNAWAY_BYTES {
                eprintln!("{}", self.report(if peak > RUNAWAY_BYTES { "took too much memory" } else { "hangs" }));
                std::process::exit(1);
            }
        }
    }

    /// Saves the current input, and says how to replay it.
    fn report(&self, fault: &str) -> String {
        let (name, seed) = (self.target.name, self.seed.load(Ordering::Relaxed));
        let file = format!("target/mutate/{name}-{seed}");
        let saved = fs::write(workspace::root().join(&file), self.input(seed));
        let input = saved.map_or_else(|error| format!("an input that was not saved ({error})"), |()| file);
        format!("{name} {fault} on {input}\nreplay: cargo xtask mutate --only {name} --seed {seed} --count 1")
    }
}
