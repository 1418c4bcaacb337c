//! `cargo xtask fuzz-seams`: one problem must have one result, whatever its formats, its files and the command.

mod axiom;
mod case;
mod finding;
mod generate;
mod judge;
mod layout;
mod plain;
mod routes;
mod statement;
mod write;

use std::collections::BTreeSet;

use self::case::{Case, LAYOUTS};
use self::judge::{Disagreement, End, Tally, judge};
use self::layout::Layout;
use self::routes::Route;
use crate::Outcome;

pub const USAGE: &str = "[--seed N] [--count N] [--refusals]";

/// The run ends after so many failures.
const MOST_FAILURES: usize = 12;
/// A smaller batch says too little about how often a route is refused.
const LEAST_BATCH: u64 = 100;

pub fn run(arguments: &[String]) -> Outcome {
    let (mut first, mut count, mut refusals) = (1_u64, 1000, false);
    for pair in arguments.chunks(2) {
        match pair {
            [flag, value] if flag == "--seed" => first = value.parse()?,
            [flag, value] if flag == "--count" => count = value.parse()?,
            [flag] if flag == "--refusals" => refusals = true,
            _ => return Err(format!("usage: cargo xtask fuzz-seams {USAGE}").into()),
        }
    }
    println!("{count} problems from seed {first}, each in {LAYOUTS} layouts");
    let (mut tally, mut failures) = (Tally::new(), 0);
    for seed in first..first.saturating_add(count) {
        let case = Case::new(seed);
        let show_refusal = |route: Route, why: &str| {
            if refusals {
                println!("seed {seed}: {route:?} is refused: {why}");
            }
        };
        if let Err(disagreement) = judge(&case, &mut tally, show_refusal) {
            report(seed, case, disagreement);
            failures += 1;
        }
        if failures == MOST_FAILURES {
            break;
        }
    }
    print_tally(&tally);
    if failures > 0 {
        return Err(format!("{failures} problems failed").into());
    }
    if count >= LEAST_BATCH { check_coverage(&tally) } else { Ok(()) }
}

/// Prints the failure with as few statements as show it.
fn report(seed: u64, mut case: Case, mut disagreement: Disagreement) {
    let route = disagreement.route;
    let still_fails = |case: Case| {
        let again = judge(&case, &mut Tally::new(), |_, _| ()).err()?;
        (again.route == route).then_some((case, again))
    };
    loop {
        let Some(smaller) = case.smaller().find_map(still_fails) else { break };
        (case, disagreement) = smaller;
    }
    let Disagreement { layout, why, .. } = disagreement;
    println!("\nseed {seed}: {route:?} of layout {layout} is at fault: {why}");
    for number in (0..LAYOUTS).filter(|&number| number == layout || why.contains(&format!("layout {number}"))) {
        print!("layout {number}:\n{}", Layout::new(&case, number));
    }
    println!("replay: cargo xtask fuzz-seams --seed {seed} --count 1");
}

fn routes(tally: &Tally) -> BTreeSet<Route> {
    tally.keys().map(|&(route, _)| route).collect()
}

fn print_tally(tally: &Tally) {
    let ends = [End::Expected, End::Alike, End::Alone, End::Warned, End::Refused, End::Unfinished];
    println!("{:13}{}", "", ends.map(|end| format!("{:>11}", format!("{end:?}"))).concat());
    for route in routes(tally) {
        let counts = ends.map(|end| format!("{:>11}", tally.get(&(route, end)).unwrap_or(&0)));
        println!("{:13}{}", format!("{route:?}").replace("(None)", ""), counts.concat());
    }
}

/// Fails if a route was seldom compared: one that refuses everything would agree with all.
fn check_coverage(tally: &Tally) -> Outcome {
    for route in routes(tally) {
        let runs: u64 = tally.iter().filter(|((other, _), _)| *other == route).map(|(_, count)| count).sum();
        let compared = tally.get(&(route, End::Expected)).copied().unwrap_or_default();
        // Many rewritings are no union of queries, and qar does not read back sentences that equate two spellings.
        let least_percent = match route {
            Route::ToUcq | Route::ToFol => 40,
            Route::ToDlgp | Route::ToTptp => 60,
            _ => 75,
        };
        if compared * 100 < runs * least_percent {
            return Err(format!("{route:?} met the expected result in only {compared} of {runs} runs").into());
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_route_that_mostly_refuses_fails_the_run() {
        let tally = |refused| Tally::from([((Route::Eval, End::Expected), 90), ((Route::Eval, End::Refused), refused)]);
        assert!(check_coverage(&tally(10)).is_ok());
        assert!(check_coverage(&tally(200)).is_err());
    }
}
