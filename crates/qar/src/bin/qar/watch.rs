//! The watchdog: a thread that enforces `--timeout`, `--max-memory` and Ctrl-C, and draws the progress bar.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use qar::{Budget, Monitor, Options, Phase, Stop, Warning};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::args::Limits;
use crate::failure::{Code, Failure, Outcome};
use crate::meter::{self, Meter};
use crate::terminal;

/// How long after a stop the answers so far may still be collected, and then written.
const COLLECT: Duration = Duration::from_millis(150);
const WRITE: Duration = Duration::from_millis(280);
/// How long after a stop the process ends, whatever it is doing.
const LAST_RESORT: Duration = Duration::from_millis(350);
/// How long its last words may take, since nobody may be reading them.
const LAST_WORDS: Duration = Duration::from_millis(50);
/// The shares of `--max-memory` at which work stops, and at which the process ends.
const MEMORY_STOP: f64 = 0.95;
const MEMORY_LAST_RESORT: f64 = 1.12;

/// What to print if a command is stopped before it has printed anything.
type LastWords = Box<dyn Fn(Stop) -> String + Send>;

#[derive(Default)]
struct State {
    meter: Meter,
    last_words: Option<LastWords>,
    temporary: Option<PathBuf>,
    /// Whether a result is on its way to the screen, which the progress bar must then leave alone.
    printing: bool,
}

/// The limits of a run, and how far it has come.
pub struct Watch {
    limits: Limits,
    start: Instant,
    budget: Budget,
    writing: Budget,
    traces: AtomicBool,
    state: Mutex<State>,
}

impl Watch {
    /// Starts the clock and the watchdog.
    pub fn start(limits: Limits) -> Arc<Self> {
        let budget = limits.timeout.map_or_else(Budget::unlimited, |limit| Budget::unlimited().with_timeout(limit));
        let (writing, traces, state) = Default::default();
        let watch = Arc::new(Self { limits, start: Instant::now(), budget, writing, traces, state });
        let interrupted = Arc::new(AtomicBool::new(false));
        let watched = Arc::clone(&watch);
        let start = || {
            let flag = Arc::clone(&interrupted);
            std::thread::Builder::new().name("watchdog".into()).spawn(move || watched.patrol(&flag))?;
            [SIGINT, SIGTERM]
                .into_iter()
                .try_for_each(|signal| signal_hook::flag::register(signal, Arc::clone(&interrupted)).map(drop))
        };
        start().unwrap_or_else(|error| terminal::warn(format_args!("limits are not watched: {error}")));
        watch
    }

    /// Options under which the library obeys and informs this watch.
    pub fn options(self: &Arc<Self>) -> Options {
        Options::new().with_budget(self.budget.clone()).with_grace(COLLECT).with_monitor(self.clone())
    }

    /// Whether to print each derived clause.
    pub fn set_trace(&self, trace: bool) {
        self.traces.store(trace, Ordering::Relaxed);
    }

    /// A budget that ends a moment after the work's: the time to write the answers so far.
    pub fn writing(&self) -> &Budget {
        &self.writing
    }

    /// Says what to print if the command is stopped before it has a result.
    pub fn set_last_words(&self, words: impl Fn(Stop) -> String + Send + 'static) {
        self.state().last_words = Some(Box::new(words));
    }

    /// From now on only the caller prints results.
    pub fn take_standard_output(&self) {
        let mut state = self.state();
        state.last_words = None;
        state.printing = io::stdout().is_terminal();
        state.meter.erase_bar();
    }

    /// Names a half-written file that must not outlive the process.
    pub fn remove_on_exit(&self, temporary: Option<PathBuf>) {
        self.state().temporary = temporary;
    }

    /// Reports the outcome and ends the process. Nothing is freed first: that takes seconds on large data.
    pub fn exit(&self, outcome: Outcome) -> ! {
        // It is held to the end, so that only one thread reports.
        let mut state = self.state();
        state.meter.erase_bar();
        if let (Err(Failure::Stopped(stop)), Some(words)) = (&outcome, &state.last_words) {
            let _ = io::stdout().write_all(words(*stop).as_bytes());
        }
        state.temporary.take().map(std::fs::remove_file);
        let (code, message) = outcome.map_or_else(Failure::report, |()| (Code::Decided, None));
        message.into_iter().for_each(terminal::say);
        if self.limits.stats {
            terminal::say(state.meter.report(self.start.elapsed()));
        }
        std::process::exit(code as i32)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn patrol(&self, interrupted: &AtomicBool) {
        let draws = io::stderr().is_terminal();
        let measures = self.limits.max_memory.is_some() || self.limits.stats || draws;
        // A thread can fill a few megabytes in a millisecond.
        let period = Duration::from_millis(if self.limits.max_memory.is_some() { 1 } else { 10 });
        let mut stopped = None;
        loop {
            std::thread::sleep(period);
            let resident = if measures { meter::resident() } else { 0 };
            let share = self.limits.max_memory.map_or(0.0, |limit| resident as f64 / limit as f64);
            if share >= MEMORY_STOP {
                self.budget.stop(Stop::MemoryOut);
            } else if interrupted.load(Ordering::Relaxed) {
                self.budget.cancel();
            }
            if let Err(stop) = self.budget.check() {
                let late = stopped.get_or_insert_with(Instant::now).elapsed();
                self.wind_down(stop, if share >= MEMORY_LAST_RESORT { LAST_RESORT } else { late });
            }
            let mut state = self.state();
            state.meter.sample(resident);
            if draws && !state.printing {
                state.meter.draw_bar(self.start.elapsed(), resident);
            }
        }
    }

    fn wind_down(&self, stop: Stop, late: Duration) {
        if late >= WRITE {
            self.writing.stop(stop);
        }
        if late >= LAST_RESORT {
            let _ = std::thread::Builder::new().spawn(|| {
                std::thread::sleep(LAST_WORDS);
                std::process::exit(Code::Unknown as i32)
            });
            self.exit(Err(stop.into()));
        }
    }
}

impl Monitor for Watch {
    fn warning(&self, warning: &Warning) {
        terminal::warn(warning);
    }

    fn wants_steps(&self) -> bool {
        self.traces.load(Ordering::Relaxed)
    }

    fn step(&self, step: &dyn Display) {
        terminal::say(step);
    }

    fn time_spent(&self, part: Phase, time: Duration) {
        self.state().meter.split_off(part, time);
    }

    fn phase(&self, phase: Phase) {
        let resident = if self.limits.stats { meter::resident() } else { 0 };
        self.state().meter.enter(phase, resident);
    }

    fn bytes_read(&self, done: u64, total: u64) {
        self.state().meter.advance(done, total);
    }

    fn engine(&self, engine: qar::Engine) {
        self.state().meter.engine = Some(engine);
    }

    fn count(&self, what: &str, count: u64) {
        self.state().meter.count(what, count);
    }
}
