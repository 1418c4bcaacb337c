//! Runs a command under a limit on the CPU time of all its processes. It reads `/proc`, so it needs Linux.

use std::io::Read;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use nix::sys::resource::UsageWho;
use nix::sys::signal::{Signal, kill};

use nix::unistd::Pid;

use crate::{Outcome, measure};

/// The unit of the times in `/proc/PID/stat`.
const TICKS_PER_SECOND: f64 = 100.0;

/// The command's output and its CPU seconds, unless it needs more than `limit` of them.
pub fn run(command: &mut Command, limit: f64) -> Outcome<Option<(String, f64)>> {
    let (before, start) = (children_seconds()?, Instant::now());
    let spawned = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
    let mut child = spawned.map_err(|error| format!("{command:?}: {error}"))?;
    let mut pipe = child.stdout.take().ok_or("the output is not piped")?;
    let reader = std::thread::spawn(move || {
        let mut bytes = Vec::new();
        pipe.read_to_end(&mut bytes).map(|_| String::from_utf8_lossy(&bytes).into_owned())
    });
    while child.try_wait()?.is_none() {
        std::thread::sleep((start.elapsed() / 4).clamp(Duration::from_millis(2), Duration::from_millis(100)));
        let processes = tree(child.id() as i32);
        if processes.iter().filter_map(|&process| seconds(process)).sum::<f64>() > limit {
            // A process that has ended meanwhile cannot be signalled, and need not be.
            processes.into_iter().for_each(|process| _ = kill(Pid::from_raw(process), Signal::SIGKILL));
            child.wait()?;
            return Ok(None);
        }
    }
    let spent = children_seconds()? - before;
    let output = reader.join().map_err(|_| "the output could not be read")??;
    Ok((spent <= limit).then_some((output, spent)))
}

fn children_seconds() -> Outcome<f64> {
    Ok(measure::usage(UsageWho::RUSAGE_CHILDREN)?.0.as_secs_f64())
}

/// A process and its living descendants, parents first.
fn tree(root: i32) -> Vec<i32> {
    let (mut processes, mut next) = (vec![root], 0);
    while let Some(&process) = processes.get(next) {
        let children = std::fs::read_to_string(format!("/proc/{process}/task/{process}/children")).unwrap_or_default();
        processes.extend(children.split_whitespace().filter_map(|child| child.parse::<i32>().ok()));
        next += 1;
    }
    processes
}

/// The CPU time of a process and of the children that it has waited for: fields 14 to 17 of proc_pid_stat(5).
fn seconds(process: i32) -> Option<f64> {
    let stat = std::fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
    let times = stat.rsplit_once(") ")?.1.split(' ').skip(11).take(4);
    Some(times.filter_map(|ticks| ticks.parse::<f64>().ok()).sum::<f64>() / TICKS_PER_SECOND)
}
