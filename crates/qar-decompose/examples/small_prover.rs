//! Q-AR from the public rules and the clause set alone, on two examples of the paper.

use qar_decompose::clause::{Clause, ClauseId, ClauseSet, Occurrence, VarSet};
use qar_decompose::term::{ParseError, TermBank};
use qar_decompose::tinf::{Conclusion, Eligible, Refinement, SideFacts, SidePremise};
use qar_decompose::tinf::{compute_top, condense, delete, fact, hyper_res, res, tres};
use qar_decompose::{Decomposition, Definers, sep, split, t_trans};

#[derive(Default)]
struct Prover {
    bank: TermBank,
    definers: Definers,
    active: ClauseSet,
    passive: Vec<Clause>,
}

impl Prover {
    fn is_satisfiable(&mut self) -> bool {
        while let Some(shortest) = (0..self.passive.len()).min_by_key(|&at| self.passive[at].len()) {
            let given = condense(&self.bank, self.passive.swap_remove(shortest));
            if given.is_empty() {
                return false;
            } else if let Some(parts) = self.decompose(&given) {
                self.passive.extend(parts.into_clauses());
            } else if delete(&self.bank, &given, &self.active).is_none() {
                for subsumed in self.active.subsumed_by(&self.bank, &given) {
                    self.active.remove(&self.bank, subsumed);
                }
                let id = self.active.insert(&self.bank, given);
                self.resolve_and_factor(id);
                self.resolve_top_variables(id);
            }
        }
        true
    }

    fn decompose(&mut self, clause: &Clause) -> Option<Decomposition> {
        if clause.is_loosely_guarded(&self.bank) {
            return None;
        }
        let (bank, definers) = (&mut self.bank, &mut self.definers);
        split(bank, clause, definers).or_else(|| sep(bank, clause, &VarSet::default(), definers))
    }

    fn eligible(&self, id: ClauseId) -> Eligible {
        Refinement::new(SideFacts::Present).t_refine(&self.bank, &self.active[id])
    }

    /// The eligible literals that a literal of an active clause can be resolved with.
    fn partners(&self, id: ClauseId, index: usize) -> Vec<Occurrence> {
        let mut found = self.active.unifiable(&self.bank, self.active[id].literals()[index].complement());
        found.retain(|other| self.eligible(other.clause()).indexes().contains(&other.index()));
        found
    }

    fn resolve_and_factor(&mut self, id: ClauseId) {
        let given = &self.active[id];
        for &i in self.eligible(id).indexes() {
            for other in self.partners(id, i) {
                let resolvent = res(&mut self.bank, given, i, &self.active[other.clause()], other.index());
                self.passive.extend(resolvent.map(Conclusion::into_clause));
            }
            let factors = (0..given.len()).filter_map(|j| fact(&mut self.bank, given, i, j));
            self.passive.extend(factors.map(Conclusion::into_clause));
        }
    }

    /// Every way to give each negative literal of a clause a side premise.
    fn choices(&self, main: ClauseId) -> Vec<Vec<(usize, Occurrence)>> {
        let mut choices = vec![Vec::new()];
        let literals = self.active[main].literals();
        for index in (0..literals.len()).filter(|&index| literals[index].is_negative()) {
            let mut longer = Vec::new();
            for side in self.partners(main, index) {
                longer.extend(choices.iter().map(|choice| [choice, &[(index, side)][..]].concat()));
            }
            choices = longer;
        }
        choices
    }

    fn resolve_top_variables(&mut self, given: ClauseId) {
        let ids = self.active.iter().map(|(id, _)| id);
        for id in ids.filter(|&id| self.eligible(id) == Eligible::SelectT).collect::<Vec<_>>() {
            for choice in self.choices(id) {
                if id != given && choice.iter().all(|(_, side)| side.clause() != given) {
                    continue;
                }
                let (bank, main) = (&mut self.bank, &self.active[id]);
                let premise =
                    |(at, side): (_, Occurrence)| SidePremise::new(at, &self.active[side.clause()], side.index());
                let sides: Vec<SidePremise> = choice.into_iter().map(premise).collect();
                let Some(top) = compute_top(bank, main, &sides) else { continue };
                if top.is_flat() || main.is_loosely_guarded(bank) {
                    self.passive.extend(tres(bank, main, &sides).map(Conclusion::into_clause));
                } else if let Some(renamed) = t_trans(bank, main, top.variables(), &mut self.definers) {
                    for piece in renamed.definitions() {
                        let resolvent = hyper_res(bank, piece.clause(), &piece.sides(&sides));
                        self.passive.extend(resolvent.map(Conclusion::into_clause));
                    }
                    self.passive.push(renamed.rest().clone());
                }
            }
        }
    }
}

const LOOSELY_GUARDED: &str = "~a1(X,Y) | ~a2(Y,Z) | ~a3(Z,X) | b(X,Y,b); a3(X,f(X)) | ~g3(X);
    a2(f(X),f(X)) | ~g2(X); a1(f(X),X) | d(g(X)) | ~g1(X); ~b(X,Y,b); ~d(X); g1(f(a)); g3(f(a)); g2(a)";

const CHAINED_ONLY: &str = "~d1(X1,X3) | ~d5(X3,X5) | ~d3(X5,X7) | ~d2(X1,X7); d1(X,g(X,Y)) | ~g1(X,Y);
    d5(g(X,Y),X) | p(h(X,Y)) | ~g2(X,Y); d3(f(X),X) | ~g3(X); d2(f(X),X) | ~g4(X)";

const FACTS: &str = "g1(f(a),b); g2(f(a),b); g3(a); g4(a)";

fn main() -> Result<(), ParseError> {
    for (name, parts, expected) in [
        ("the loosely guarded example", &[LOOSELY_GUARDED][..], false),
        ("the chained-only query", &[CHAINED_ONLY], true),
        ("the same, with facts", &[CHAINED_ONLY, FACTS], true),
        ("the same, with facts and no p", &[CHAINED_ONLY, FACTS, "~p(X)"], false),
    ] {
        let mut prover = Prover::default();
        for text in parts.iter().flat_map(|part| part.split(';')) {
            prover.passive.push(Clause::parse(&mut prover.bank, text)?);
        }
        let satisfiable = prover.is_satisfiable();
        println!("{name}: {}", if satisfiable { "satisfiable" } else { "refuted" });
        assert_eq!(satisfiable, expected);
    }
    Ok(())
}
