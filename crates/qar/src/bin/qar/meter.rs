//! Where time and memory go: the table of `--stats`, and the progress bar.

use std::time::{Duration, Instant};

use qar::{Engine, Phase};

use crate::terminal::{self, ERASE_LINE};

/// A shorter run shows no bar.
const BAR_DELAY: Duration = Duration::from_millis(500);
const BAR_PERIOD: Duration = Duration::from_millis(100);
const BAR_WIDTH: usize = 24;

/// The resident size of this process in bytes, or 0 where the system does not tell.
pub fn resident() -> usize {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem)
}

#[derive(Debug)]
struct Spent {
    phase: Phase,
    time: Duration,
    peak: usize,
}

/// The phases so far, and what was counted in them.
#[derive(Debug, Default)]
pub struct Meter {
    phases: Vec<Spent>,
    /// The index of the running phase, and when it began.
    running: Option<(usize, Instant)>,
    /// How much of the running phase is done, if that is known.
    done: Option<f64>,
    counts: Vec<(String, u64)>,
    /// The engine that gave the result.
    pub engine: Option<Engine>,
    drawn: Option<Duration>,
}

impl Meter {
    /// Ends the running phase and begins another.
    pub fn enter(&mut self, phase: Phase, resident: usize) {
        self.leave(resident);
        self.running = Some((self.index(phase), Instant::now()));
        self.sample(resident);
    }

    /// Books some of the running phase's time to another.
    pub fn split_off(&mut self, part: Phase, time: Duration) {
        if let Some((running, since)) = self.running {
            let index = self.index(part);
            self.phases[index].time += time;
            self.phases[index].peak = self.phases[running].peak;
            self.running = Some((running, since + time));
        }
    }

    fn index(&mut self, phase: Phase) -> usize {
        self.phases.iter().position(|spent| spent.phase == phase).unwrap_or_else(|| {
            self.phases.push(Spent { phase, time: Duration::ZERO, peak: 0 });
            self.phases.len() - 1
        })
    }

    fn leave(&mut self, resident: usize) {
        self.sample(resident);
        self.done = None;
        if let Some((index, since)) = self.running.take() {
            self.phases[index].time += since.elapsed();
        }
    }

    /// Notes the resident size.
    pub fn sample(&mut self, resident: usize) {
        if let Some((index, _)) = self.running {
            self.phases[index].peak = self.phases[index].peak.max(resident);
        }
    }

    /// Notes how much of the running phase is done.
    pub fn advance(&mut self, done: u64, total: u64) {
        self.done = (total > 0).then(|| (done as f64 / total as f64).min(1.0));
    }

    /// Adds to a counter.
    pub fn count(&mut self, what: &str, count: u64) {
        match self.counts.iter_mut().find(|(known, _)| known == what) {
            Some((_, sum)) => *sum += count,
            None => self.counts.push((what.to_owned(), count)),
        }
    }

    /// The table of `--stats`.
    pub fn report(&mut self, total: Duration) -> String {
        self.leave(resident());
        let row = |name: &str, time: Duration, peak| {
            format!("{name:<24}{:>10.3} s{:>8} MiB", time.as_secs_f64(), mebibytes(peak))
        };
        let mut lines = vec![format!("{:<24}{:>12}{:>12}", "phase", "time", "peak")];
        lines.extend(self.phases.iter().map(|spent| row(&spent.phase.to_string(), spent.time, spent.peak)));
        lines.push(row("total", total, self.phases.iter().map(|spent| spent.peak).max().unwrap_or(0)));
        lines.extend(self.engine.map(|engine| format!("{:<24}{engine:>12}", "engine")));
        lines.extend(self.counts.iter().map(|(what, count)| format!("{what:<24}{count:>12}")));
        lines.join("\n")
    }

    /// Draws the bar anew, if it is time to. Where the end is unknown, a mark travels along it.
    pub fn draw_bar(&mut self, elapsed: Duration, resident: usize) {
        let Some((index, _)) = self.running else { return };
        if elapsed < self.drawn.map_or(BAR_DELAY, |drawn| drawn + BAR_PERIOD) {
            return;
        }
        let mark = (elapsed.as_millis() / BAR_PERIOD.as_millis()) as usize % (BAR_WIDTH - 2);
        let bar = match self.done {
            Some(done) => "=".repeat((done * BAR_WIDTH as f64) as usize),
            None => " ".repeat(mark) + "<=>",
        };
        let (phase, seconds, memory) = (self.phases[index].phase, elapsed.as_secs_f64(), mebibytes(resident));
        terminal::raw(&format!("{ERASE_LINE}[{bar:<BAR_WIDTH$}] {phase}, {seconds:.1} s, {memory} MiB"));
        self.drawn = Some(elapsed);
    }

    /// Takes the bar off the screen.
    pub fn erase_bar(&mut self) {
        if self.drawn.take().is_some() {
            terminal::raw(ERASE_LINE);
        }
    }
}

fn mebibytes(bytes: usize) -> usize {
    bytes.div_ceil(1 << 20)
}
