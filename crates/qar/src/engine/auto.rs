//! The `auto` engine: `rewrite` in its class, the chase outside it, and turns of both where the saturation grows.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use qar_formats::Warning;
use qar_formula::Statement;
use qar_load::{Data, Loaded};

use super::chase::blame;
use super::has_few_facts;
use crate::{Engine, Error, Monitor, Options};

/// The saturation's first turn is this long, plus [`PER_STATEMENT`] for each statement. Most saturations end within it.
const FIRST_TURN: Duration = Duration::from_millis(100);
const PER_STATEMENT: Duration = Duration::from_micros(150);
/// The chase's turn is the saturation's last turn divided by this. Both double in each round.
const SHARE: u32 = 4;

/// The chase, as the `rewrite` engine sees it.
pub(crate) struct Rival<'a> {
    /// Gives the chase a turn if one is due, and says whether it has decided everything.
    pub turn: &'a mut dyn FnMut(&[Statement], &Data) -> bool,
    /// If statements were refused, whether the chase may take them. The tables have then not been read.
    pub is_needed: Option<bool>,
}

/// Runs the engine of the options, which is not `saturation`. Afterwards `loaded` is as the deciding one left it.
///
/// `by_rewriting` may add statements, but must leave those that there are. `by_chase` also says whether its result is whole.
pub(crate) fn by_either<T>(
    loaded: &mut Loaded,
    options: &Options,
    by_rewriting: impl FnOnce(&mut Loaded, Option<&mut Rival<'_>>) -> Result<T, Error>,
    by_chase: impl Fn(&mut Loaded, &Options) -> Result<(T, bool), Error>,
) -> Result<T, Error> {
    match options.engine {
        Engine::Auto if loaded.needs_chase.is_none() && loaded.weakened.is_empty() => {}
        Engine::Auto | Engine::Chase => return Ok(by_chase(loaded, options)?.0),
        _ => return by_rewriting(loaded, None),
    }
    // Rewriting adds to the bank, and few facts may become statements.
    let statements = std::mem::take(&mut loaded.rules.statements);
    let (rules, conditions, count) = (loaded.rules.clone(), loaded.conditions.clone(), statements.len());
    loaded.rules.statements = statements;
    let restored = |statements: Vec<Statement>, data: Data| {
        let mut rules = rules.clone();
        rules.statements = statements;
        Loaded { rules, data, conditions: conditions.clone(), ..Loaded::default() }
    };
    let few_facts = has_few_facts(loaded).then(|| loaded.data.clone());
    let mut length = FIRST_TURN + PER_STATEMENT.saturating_mul(count as u32);
    let (mut since, mut won) = (Instant::now(), None);
    let mut turn = |statements: &[Statement], data: &Data| {
        if since.elapsed() < length || options.monitor.wants_steps() {
            return false;
        }
        let (budget, log) = (options.budget.with_timeout(since.elapsed() / SHARE), Arc::new(Log::default()));
        let mut copy = restored(statements[..count].to_vec(), few_facts.as_ref().unwrap_or(data).clone());
        match by_chase(&mut copy, &options.clone().with_budget(budget).with_monitor(log.clone())) {
            Ok((result, true)) => won = Some((Ok(result), copy, log)),
            // A malformed table would end the run after the saturation anyway.
            Err(error @ Error::Input(_)) => won = Some((Err(error), copy, log)),
            _ => {}
        }
        (since, length) = (Instant::now(), length.saturating_mul(2));
        won.is_some()
    };
    let mut rival = Rival { turn: &mut turn, is_needed: None };
    let (rewritten, is_needed) = (by_rewriting(loaded, Some(&mut rival)), rival.is_needed);
    match (won, rewritten) {
        (Some((result, copy, log)), _) => {
            log.replay(options);
            *loaded = copy;
            result
        }
        (None, Err(Error::Outside(refusals))) if is_needed.unwrap_or(few_facts.is_some()) => {
            let data = few_facts.unwrap_or_else(|| std::mem::take(&mut loaded.data));
            loaded.rules.statements.truncate(count);
            *loaded = restored(std::mem::take(&mut loaded.rules.statements), data);
            let (result, is_whole) = by_chase(loaded, options)?;
            if !is_whole {
                blame(
                    &refusals,
                    ["it is outside the class that is always decided: ", "are outside that class"],
                    options,
                );
            }
            Ok(result)
        }
        (None, rewritten) => rewritten,
    }
}

/// Keeps what a turn has to say, which counts only if that turn decides.
#[derive(Default)]
struct Log {
    warnings: Mutex<Vec<Warning>>,
    counts: Mutex<Vec<(String, u64)>>,
}

impl Monitor for Log {
    fn warning(&self, warning: &Warning) {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).push(warning.clone());
    }

    fn count(&self, what: &str, count: u64) {
        self.counts.lock().unwrap_or_else(PoisonError::into_inner).push((what.to_owned(), count));
    }
}

impl Log {
    fn replay(&self, options: &Options) {
        options.monitor.engine(Engine::Chase);
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).iter().for_each(|it| options.monitor.warning(it));
        for (what, count) in self.counts.lock().unwrap_or_else(PoisonError::into_inner).iter() {
            options.monitor.count(what, *count);
        }
    }
}
