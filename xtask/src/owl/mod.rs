//! `cargo xtask fuzz-owl`: `qar` against HermiT and Konclude on random OWL 2 DL ontologies.

mod case;
mod generate;
pub mod hermit;
mod judge;
mod konclude;
mod ours;
mod shrink;
mod syntax;

use std::num::{NonZeroU64, NonZeroUsize};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use self::case::{Case, inconsistency};
use self::generate::{FEATURES, generate};
use self::judge::{Fault, Judge, Judgement, Verdict};
use self::ours::{COMMANDS, Qar, Route};
use crate::Outcome;
use crate::fuzz::Tally;
use crate::measure::on_path;

pub const USAGE: &str =
    "QAR [--seed 1] [--count 1000] [--jobs N] [--seconds 2] [--chase] [--without NAME,...] [--engine NAME]";

/// Later faults get one line each.
const MOST_SHRUNK: u64 = 10;
const AGREED: &str = "agreed";
const DISAGREED: &str = "faults: disagreed";
const FAILED: &str = "faults: qar refused, crashed or gave a stray row";

struct Options {
    qar: Qar,
    seeds: Range<u64>,
    jobs: usize,
    chase: bool,
    /// Features, commands and peers.
    without: Vec<String>,
    hermit: Option<PathBuf>,
    konclude: bool,
}

/// What the jobs share: the seeds that are left, and the totals.
type Progress = Mutex<(Range<u64>, Tally)>;

pub fn run(arguments: &[String]) -> Outcome {
    let (options, start) = (parse(arguments)?, Instant::now());
    let peers = [options.hermit.as_ref().map(|_| "HermiT"), options.konclude.then_some("Konclude")];
    let (count, peers) = (options.seeds.end - options.seeds.start, Vec::from_iter(peers.into_iter().flatten()));
    if peers.is_empty() {
        return Err("no peer: set HERMIT_JAR, or put HermiT.jar or Konclude on PATH".into());
    }
    println!("{count} ontologies from seed {}, against {}", options.seeds.start, peers.join(" and "));
    let folder = std::env::temp_dir().join(format!("qar-fuzz-owl-{}", std::process::id()));
    let progress = Mutex::new((options.seeds.clone(), Tally::default()));
    let ends = std::thread::scope(|scope| {
        let (options, progress) = (&options, &progress);
        let jobs = (0..options.jobs)
            .map(|job| folder.join(job.to_string()))
            .map(|folder| scope.spawn(move || work(options, progress, &folder).map_err(|error| error.to_string())));
        Vec::from_iter(Vec::from_iter(jobs).into_iter().map(|job| job.join().unwrap_or(Err("a job panicked".into()))))
    });
    std::fs::remove_dir_all(&folder).ok();
    let (_, tally) = progress.into_inner()?;
    println!("{tally}in {:.0} s", start.elapsed().as_secs_f64());
    ends.into_iter().collect::<Result<(), _>>()?;
    match tally.get(DISAGREED) + tally.get(FAILED) {
        0 if tally.get(AGREED) * 10 < count * 9 => Err("too few were decided by qar and a peer".into()),
        0 => Ok(()),
        faults => Err(format!("{faults} ontologies show a fault").into()),
    }
}

fn parse(arguments: &[String]) -> Outcome<Options> {
    let usage = || format!("usage: cargo xtask fuzz-owl {USAGE}");
    let mut words = arguments.iter();
    let binary = words.next().ok_or_else(usage)?;
    let binary = std::fs::canonicalize(binary).map_err(|error| format!("{binary}: {error}"))?;
    let mut qar = Qar { binary, engine: None, limit: Duration::from_secs(2) };
    let (mut first, mut count, mut chase, mut without) = (1_u64, 1000, false, Vec::new());
    let mut jobs = std::thread::available_parallelism()?;
    while let Some(word) = words.next() {
        let mut value = || words.next().ok_or(format!("{word} needs a value"));
        match word.as_str() {
            "--seed" => first = value()?.parse()?,
            "--count" => count = value()?.parse()?,
            "--jobs" => jobs = value()?.parse::<NonZeroUsize>()?,
            "--seconds" => qar.limit = Duration::from_secs(value()?.parse::<NonZeroU64>()?.get()),
            "--chase" => chase = true,
            "--without" => without.extend(value()?.split(',').map(str::to_lowercase)),
            "--engine" => qar.engine = Some(value()?.clone()),
            _ => return Err(usage().into()),
        }
    }
    let known = [&FEATURES[..], &COMMANDS, &["hermit", "konclude"]].concat();
    if let Some(name) = without.iter().find(|name| !known.contains(&name.as_str())) {
        return Err(format!("{name} is none of {}", known.join(", ")).into());
    }
    if Route::all(chase, &without).is_empty() {
        return Err("no command is left to check".into());
    }
    let uses = |peer: &str| !without.iter().any(|name| name == peer);
    let hermit = if uses("hermit") { hermit::jar()? } else { None };
    let konclude = uses("konclude") && on_path("Konclude").is_some();
    let jobs = jobs.get().min(count.try_into()?);
    Ok(Options { qar, seeds: first..first.saturating_add(count), jobs, chase, without, hermit, konclude })
}

fn work(options: &Options, progress: &Progress, folder: &Path) -> Outcome {
    let lock = || progress.lock().map_err(|_| "a job panicked");
    let (mut judge, routes) = (Judge::new(options, folder.to_owned())?, Route::all(options.chase, &options.without));
    loop {
        let Some(seed) = lock()?.0.next() else { return Ok(()) };
        let case = generate(seed, &options.without);
        let judgement = judge.judge(&case, &routes, None)?;
        let faults = {
            let tally = &mut lock()?.1;
            count(tally, &case, &judgement, options.chase);
            tally.get(DISAGREED) + tally.get(FAILED)
        };
        for route in judgement.incomplete.iter().filter(|route| !route.chase) {
            println!("seed {seed}: `qar {}` is incomplete or slow", route.command);
        }
        match judgement.verdict {
            Verdict::Hermit | Verdict::Konclude(None) => {}
            Verdict::Konclude(Some(point)) => println!("seed {seed}: Konclude sides with qar, not HermiT, on {point}"),
            Verdict::Unchecked(why) => println!("seed {seed}: no peer decided it; HermiT: {why}"),
            Verdict::Fault(fault) if faults > MOST_SHRUNK => println!("{}", headline(&case, &fault)),
            Verdict::Fault(fault) => {
                let (case, fault) = shrink::shrink(&mut judge, case, fault)?;
                let axioms = syntax::functional(&case.axioms);
                let is_claimed = fault.routes.iter().any(|route| route.command == "solve");
                let claim = if is_claimed { format!("claim: {}\n", case.claim) } else { String::new() };
                let rest = fault.text.split_once('\n').map_or("", |(_, rest)| rest);
                println!("{}\n{rest}{axioms}{claim}", headline(&case, &fault));
            }
        }
    }
}

fn headline(case: &Case, fault: &Fault) -> String {
    let routes = Vec::from_iter(fault.routes.iter().map(|route| format!("`qar {}`", route.words()))).join(" and ");
    let question = match &fault.point {
        Some(point) if *point == inconsistency() => "is it inconsistent? ".into(),
        Some(point) => format!("does {point} follow? "),
        None => String::new(),
    };
    format!("seed {}: FAULT in {routes}: {question}{}", case.seed, fault.text.lines().next().unwrap_or_default())
}

/// Each ontology is agreed, has a fault, or is open. The other lines say how much the agreement is worth.
fn count(tally: &mut Tally, case: &Case, judgement: &Judgement, chase: bool) {
    let Judgement { verdict, ours, incomplete } = judgement;
    let is_complete = incomplete.iter().all(|route| route.chase);
    let is_borne_out = matches!(verdict, Verdict::Hermit | Verdict::Konclude(_));
    tally.count(DISAGREED, matches!(verdict, Verdict::Fault(Fault { point: Some(_), .. })));
    tally.count(FAILED, matches!(verdict, Verdict::Fault(Fault { point: None, .. })));
    tally.count("open: the peers failed", matches!(verdict, Verdict::Unchecked(_)));
    tally.count("open: qar was incomplete or slow", is_borne_out && !is_complete);
    if chase {
        tally.count("the general chase was incomplete or slow", incomplete.iter().any(|route| route.chase));
    }
    if !(is_borne_out && is_complete) {
        return;
    }
    tally.count(AGREED, true);
    tally.count("agreed by HermiT", matches!(verdict, Verdict::Hermit));
    tally.count("agreed by Konclude, where HermiT gave no answer", matches!(verdict, Verdict::Konclude(None)));
    tally.count("agreed by Konclude, where HermiT differed", matches!(verdict, Verdict::Konclude(Some(_))));
    if ours.get(&inconsistency()) != Some(&false) {
        return;
    }
    let infers = |keyword: &str| {
        let mut new = ours.iter().filter(|&(point, &follows)| follows && !case.axioms.contains(point));
        new.any(|(point, _)| *point != case.claim && point.parts().0.ends_with(keyword))
    };
    let properties = [
        ("", true),
        (", entail their claim", ours.get(&case.claim) == Some(&true)),
        (", entail new assertions", infers("Assertion")),
        (", entail new subclasses", infers("SubClassOf")),
        (", with a chain", case.has("Chain")),
        (", with a key", case.has("HasKey")),
        (", with counting", case.has("Cardinality") || case.has("Functional")),
        (", with data", case.has("Data")),
        (", with nominals", case.has("ObjectOneOf") || case.has("ObjectHasValue")),
    ];
    for (what, holds) in properties {
        tally.count(&format!("agreed, consistent{what}"), holds);
    }
}
