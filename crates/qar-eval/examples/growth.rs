//! Measures how a triangle query grows with a skewed graph, and what an update costs beside a fresh run.
//!
//! `cargo run --release -p qar-eval --example growth`

use std::error::Error;
use std::time::Instant;

use qar_budget::Budget;
use qar_eval::{Evaluation, Facts, Options};
use qar_program::{Argument, Atom, Constant, PredicateId, PredicateRole, Program, Rule};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    println!("triangles    edges  answers  seconds  exponent");
    triangles("hub", |edge, _| if edge % 2 == 0 { [0, edge / 2 + 1] } else { [edge / 2 + 1, 0] })?;
    triangles("zipf", |edge, edges| [2 * edge, 2 * edge + 1].map(|seed| zipf(seed, edges / 4)))?;
    update()
}

fn triangles(name: &str, edge: fn(u64, u64) -> [u64; 2]) -> Result<()> {
    let mut program = Program::new();
    let (e, query) = (program.add_predicate("e", 2, PredicateRole::Input), query(&mut program, 3));
    add_rule(&mut program, (query, &[0, 1, 2]), &[(e, &[0, 1]), (e, &[1, 2]), (e, &[2, 0])])?;
    let mut first = None;
    for edges in [125_000, 250_000, 500_000, 1_000_000] {
        let facts = facts((0..edges).map(|number| ("e", edge(number, edges).to_vec())))?;
        let (seconds, evaluation) = best_of(|| Ok(timed(&program, facts.clone(), Options::default())))?;
        let (fewest, least) = *first.get_or_insert((edges, seconds));
        let exponent = (edges > fewest).then(|| (seconds / least).log(edges as f64 / fewest as f64));
        let exponent = exponent.map_or(String::new(), |exponent| format!("{exponent:.2}"));
        println!("{name:9}{edges:9}{:9}{seconds:9.3}{exponent:>10}", count(&evaluation));
    }
    Ok(())
}

/// Students take courses of departments that are parts of one another. A random hundredth of the facts comes late.
fn update() -> Result<()> {
    let mut program = Program::new();
    let [takes, offers, part, attends, graduate] =
        [("takes", 2), ("offers", 2), ("part", 2), ("attends", 2), ("graduate", 1)]
            .map(|(name, arity)| program.add_predicate(name, arity, PredicateRole::Input));
    let query = query(&mut program, 2);
    add_rule(&mut program, (attends, &[0, 2]), &[(takes, &[0, 1]), (offers, &[2, 1])])?;
    add_rule(&mut program, (attends, &[0, 2]), &[(attends, &[0, 1]), (part, &[1, 2])])?;
    add_rule(&mut program, (query, &[0, 1]), &[(attends, &[0, 1]), (graduate, &[0])])?;

    let (course, department) = (|number| (1 << 32) + number, |number| (2 << 32) + number);
    let takes = (0..1_000_000).map(|number| ("takes", vec![number / 4, course(mix(number) % 50_000)]));
    let offers = (0..50_000).map(|number| ("offers", vec![department(number / 10), course(number)]));
    let parts = (100..5000).map(|number| ("part", vec![department(number), department(number % 100)]));
    let graduates = (0..250_000).step_by(3).map(|number| ("graduate", vec![number]));
    let all = takes.chain(offers).chain(parts).chain(graduates).zip(0..);
    let those = |late: bool| all.clone().filter(move |&(_, at)| mix(!at).is_multiple_of(100) == late).map(|it| it.0);
    let (early, late, both) = (facts(those(false))?, facts(those(true))?, facts(those(false).chain(those(true)))?);

    let (anew, fresh) = best_of(|| Ok(timed(&program, both.clone(), Options::default())))?;
    let mut options = Options::default();
    options.incremental = true;
    let (seconds, updated) = best_of(|| {
        let (_, mut evaluation) = timed(&program, early.clone(), options);
        let start = Instant::now();
        evaluation.add_facts(&late, &Budget::unlimited());
        Ok((start.elapsed().as_secs_f64(), evaluation))
    })?;
    assert_eq!(count(&updated), count(&fresh));
    println!("\n{} facts anew: {anew:.3} s, {} answers", both.len(), count(&fresh));
    println!("{} of them as an update: {seconds:.3} s, {:.3} of that", late.len(), seconds / anew);
    Ok(())
}

fn query(program: &mut Program, arity: usize) -> PredicateId {
    program.add_query("q", (0..arity).map(|column| format!("X{column}")).collect())
}

fn add_rule(program: &mut Program, head: (PredicateId, &[u32]), body: &[(PredicateId, &[u32])]) -> Result<()> {
    let atom =
        |&(predicate, row): &(PredicateId, &[u32])| Atom::new(predicate, row.iter().copied().map(Argument::Variable));
    Ok(program.add_rule(Rule::new(vec![atom(&head)], body.iter().map(atom).collect(), "rule"))?)
}

fn facts<'a>(rows: impl Iterator<Item = (&'a str, Vec<u64>)>) -> Result<Facts> {
    let mut facts = Facts::new();
    for (predicate, row) in rows {
        let names = Vec::from_iter(row.iter().map(|number| format!("n{number}")));
        facts.insert(predicate, names.iter().map(|name| Constant::Name(name.as_str())))?;
    }
    Ok(facts)
}

fn timed(program: &Program, facts: Facts, options: Options) -> (f64, Evaluation) {
    let start = Instant::now();
    let evaluation = Evaluation::run(program.clone(), facts, options, &Budget::unlimited());
    (start.elapsed().as_secs_f64(), evaluation)
}

fn best_of(run: impl Fn() -> Result<(f64, Evaluation)>) -> Result<(f64, Evaluation)> {
    (1..3).try_fold(run()?, |best, _| run().map(|next| if next.0 < best.0 { next } else { best }))
}

fn count(evaluation: &Evaluation) -> usize {
    evaluation.answers().map(|answers| answers.len()).sum()
}

/// A node whose chance falls with the power ¾ of its number.
fn zipf(seed: u64, nodes: u64) -> u64 {
    ((mix(seed) as f64 / u64::MAX as f64).powi(4) * nodes as f64) as u64
}

fn mix(seed: u64) -> u64 {
    let state = (0..3).fold(seed, |state, _| (state ^ state >> 31).wrapping_add(1).wrapping_mul(0xbf58_476d_1ce4_e5b9));
    state ^ state >> 31
}
