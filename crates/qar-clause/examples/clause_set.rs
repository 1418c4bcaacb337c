//! Keeps a set of clauses free of subsumed ones, and looks up the partners of a goal.

use std::error::Error;

use qar_clause::term::TermBank;
use qar_clause::{Clause, ClauseSet};

fn main() -> Result<(), Box<dyn Error>> {
    let (mut bank, mut set) = (TermBank::new(), ClauseSet::new());
    for text in ["~r(a,b) | p(b) | q(a)", "p(f(X)) | ~s(X)", "~r(X,Y) | p(Y)", "~r(c,c) | p(c)"] {
        let clause = Clause::parse(&mut bank, text)?;
        if let Some(general) = set.find_subsuming(&bank, &clause) {
            println!("{general} subsumes {text}");
            continue;
        }
        for specific in set.subsumed_by(&bank, &clause) {
            println!("{text} subsumes {specific}");
            set.remove(&bank, specific);
        }
        set.insert(&bank, clause);
    }
    print!("{}", set.display(&bank));
    assert_eq!(set.len(), 2);

    let goal = Clause::parse(&mut bank, "~p(b)")?.literals()[0];
    let [partner] = set.unifiable(&bank, goal.complement())[..] else { return Err("there is one partner".into()) };
    println!("~p(b) resolves with {partner}");

    // A clause that leaves and comes back has a new id, and is found once.
    let clause = set.remove(&bank, partner.clause()).ok_or("it is in the set")?;
    let id = set.insert(&bank, clause);
    assert_eq!(set.get(partner.clause()), None);
    assert_eq!(set.subsumed_by(&bank, &set[id]), [id]);
    Ok(())
}
