//! A tool that embeds qar: it compiles rules once, evaluates them on several threads, adds facts, and cancels a run.

use std::error::Error;
use std::thread;

use qar::{Budget, Constant, Facts, Input, Loader, Options, Results, Status};

const RULES: &str = "
    [reach]   exposed(Y) :- exposed(X), calls(X, Y).
    [owner]   owns(T, S), on_call(T) :- exposed(S).
    [entry]   exposed(gateway).
    [watched] ?(S) :- owns(T, S), on_call(T).";

fn calls<'a>(pairs: impl IntoIterator<Item = [&'a str; 2]>) -> Result<Facts, qar::Error> {
    let mut facts = Facts::new();
    facts.insert_all("calls", pairs.into_iter().map(|pair| pair.map(Constant::Name)))?;
    Ok(facts)
}

fn watched(results: &Results) -> Vec<String> {
    let rows = results.query("watched").into_iter().flat_map(|answers| answers.rows());
    rows.filter_map(|row| if let Constant::Name(service) = row.get(0)? { Some(service.to_owned()) } else { None })
        .collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    let options = &Options::new();
    let reasoner = &Loader::new().input(Input::memory("rules.dlgp", RULES)).load(options)?.compile(options)?;

    let sites = [[["gateway", "shop"], ["shop", "orders"]], [["gateway", "wiki"], ["backup", "orders"]]];
    let evaluations = thread::scope(|scope| {
        sites.map(|site| scope.spawn(move || reasoner.evaluate(calls(site)?, options))).map(|worker| worker.join())
    });
    for evaluation in evaluations {
        println!("one site: {:?}", watched(&evaluation.map_err(|_| "a worker failed")??));
    }

    let mut session = reasoner.session(calls(sites[1])?, options)?;
    println!("with one more call: {:?}", watched(session.add_facts(&calls([["wiki", "backup"]])?, options)?));

    let services = Vec::from_iter((0..200_000).map(|number| format!("service{number}")));
    let chain = calls(services.windows(2).map(|pair| [&*pair[0], &*pair[1]]).chain([["gateway", "service0"]]))?;
    let budget = Budget::unlimited();
    let cancellable = Options::new().with_budget(budget.clone());
    thread::spawn(move || budget.cancel());
    match reasoner.evaluate(chain, &cancellable)?.status() {
        Status::Unknown(doubt) => println!("a long chain: {doubt}"),
        status => println!("a long chain: {status} before the cancellation came"),
    }
    Ok(())
}
