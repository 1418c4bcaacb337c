//! Runs a program as a whole process, and measures it.
//!
//! The system reports the peak memory of all children together, and a child starts with its parent's. So each run has
//! a small parent of its own: `xtask measure`.

use std::fs::File;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::signal::{Signal, killpg};
use nix::sys::time::TimeValLike;
use nix::unistd::Pid;

use crate::{Outcome, workspace};

pub const USAGE: &str = "SECONDS OUTPUT PROGRAM [ARGUMENT...]";

#[derive(Clone, Copy, Debug)]
pub struct Measurement {
    pub wall: Duration,
    /// User and system time, with that of the children that it waited for.
    pub cpu: Duration,
    /// The greatest resident size of it or of one such child.
    pub peak_bytes: u64,
    /// The exit code, unless a signal ended it.
    pub code: Option<i32>,
    /// Whether it was killed at the limit.
    pub timed_out: bool,
}

/// Runs `command`, and kills its process group after `limit`. What it prints goes to `output` and [`errors`].
pub fn measure(command: &Command, limit: Duration, output: &Path) -> Outcome<Measurement> {
    let mut parent = Command::new(std::env::current_exe()?);
    parent.arg("measure").arg(limit.as_secs_f64().to_string()).arg(std::path::absolute(output)?);
    // In a group of its own it outlives Ctrl-C, and still ends the program at the limit.
    parent.arg(command.get_program()).args(command.get_args()).stdin(Stdio::null()).process_group(0);
    parent.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
    parent.current_dir(command.get_current_dir().unwrap_or(Path::new(".")));
    let report = workspace::output(&mut parent)?;
    let numbers: Vec<f64> = report.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    let [wall, cpu, peak, code, timed_out] = numbers[..] else { return Err(format!("unreadable: {report}").into()) };
    let [wall, cpu] = [wall, cpu].map(Duration::from_secs_f64);
    let code = (code >= 0.0).then_some(code as i32);
    Ok(Measurement { wall, cpu, peak_bytes: peak as u64, code, timed_out: timed_out > 0.0 })
}

/// Where the standard error goes of a run whose standard output goes to `output`.
pub fn errors(output: &Path) -> PathBuf {
    output.with_added_extension("err")
}

/// The program of this name on `PATH`.
pub fn on_path(name: &str) -> Option<PathBuf> {
    std::env::split_paths(&std::env::var_os("PATH")?).map(|folder| folder.join(name)).find(|path| path.is_file())
}

/// The CPU time so far, and the peak resident size in bytes.
pub fn usage(who: UsageWho) -> Outcome<(Duration, u64)> {
    let usage = getrusage(who)?;
    let cpu = Duration::from_micros((usage.user_time() + usage.system_time()).num_microseconds().try_into()?);
    Ok((cpu, u64::try_from(usage.max_rss())? * if cfg!(target_vendor = "apple") { 1 } else { 1024 }))
}

/// The task `measure`.
pub fn run(words: &[String]) -> Outcome {
    let [limit, output, program, arguments @ ..] = words else { return Err(format!("expected {USAGE}").into()) };
    let limit = Duration::try_from_secs_f64(limit.parse()?)?;
    let mut command = Command::new(program);
    command.args(arguments).stdout(File::create(output)?).stderr(File::create(errors(output.as_ref()))?);
    let start = Instant::now();
    let mut child = command.process_group(0).spawn().map_err(|error| format!("{program}: {error}"))?;
    let group = Pid::from_raw(child.id().try_into()?);
    let (ended, has_ended) = mpsc::channel();
    let waiter = std::thread::spawn(move || {
        let outcome = child.wait().map(|status| (status, start.elapsed()));
        ended.send(()).ok();
        outcome
    });
    let timed_out = has_ended.recv_timeout(limit).is_err();
    // This also ends what the program left running; there may be nothing to end.
    killpg(group, Signal::SIGKILL).ok();
    let (status, wall) = waiter.join().map_err(|_| "waiting failed")??;
    let (cpu, peak) = usage(UsageWho::RUSAGE_CHILDREN)?;
    let (wall, cpu, code) = (wall.as_secs_f64(), cpu.as_secs_f64(), status.code().unwrap_or(-1));
    println!("wall {wall} cpu {cpu} peak-bytes {peak} exit {code} timed-out {}", u8::from(timed_out));
    Ok(())
}
