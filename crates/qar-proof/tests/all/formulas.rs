//! Random formulas through Q-Trans: the checker's own normal form agrees, and guarded ones stay in the class.

use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};
use qar_core::{Budget, Derivation, Goal, QTrans, classify};
use qar_proof::Evidence;

use crate::{check, read, text};

struct Generator {
    random: TestRng,
    guarded: bool,
}

impl Generator {
    fn new(guarded: bool) -> Self {
        Self { random: TestRng::from_seed(RngAlgorithm::XorShift, &[7; 16]), guarded }
    }

    fn below(&mut self, bound: usize) -> usize {
        self.random.next_u32() as usize % bound
    }

    fn atom(&mut self, arguments: &[String]) -> String {
        let name = format!("p{}_{}", arguments.len(), self.below(2));
        if arguments.is_empty() { name } else { format!("{name}({})", arguments.join(",")) }
    }

    fn formula(&mut self, depth: usize, free: &[String]) -> String {
        match self.below(if depth == 0 { 1 } else { 12 }) {
            0 if self.below(15) == 0 => ["$true", "$false"][self.below(2)].to_owned(),
            0 | 1 => {
                let terms = [free, free, &["c".to_owned()]].concat();
                let arguments = Vec::from_iter((0..self.below(3)).map(|_| terms[self.below(terms.len())].clone()));
                self.atom(&arguments)
            }
            2 => format!("~ {}", self.formula(depth - 1, free)),
            3..=7 => {
                let connective = ["&", "|", "&", "|", "=>", "<=>"][self.below(6)];
                format!("({} {connective} {})", self.formula(depth - 1, free), self.formula(depth - 1, free))
            }
            _ => self.quantified(depth - 1, free),
        }
    }

    /// Bound variables may hide free ones, and may have a quantifier each.
    fn quantified(&mut self, depth: usize, free: &[String]) -> String {
        let first = self.below(4);
        let bound = Vec::from_iter((first..=first + self.below(2)).map(|number| format!("V{number}")));
        let kept = free.iter().filter(|&name| !bound.contains(name) && (!self.guarded || self.below(3) > 0));
        let all = Vec::from_iter(kept.chain(&bound).cloned());
        let mut guards = Vec::new();
        match self.below(4) {
            _ if !self.guarded => {}
            0 if all.len() == 1 => {}
            1 | 2 if all.len() > 2 => {
                for (index, own) in all.iter().enumerate().skip(all.len() - bound.len()) {
                    guards.extend(all[..index].iter().map(|other| self.atom(&[other.clone(), own.clone()])));
                }
            }
            _ => guards.push(self.atom(&all)),
        }
        let (quantifier, connective) = [("!", "=>"), ("?", "&")][self.below(2)];
        let between = [",".to_owned(), format!("]: {quantifier}[")];
        let block = format!("{quantifier}[{}]:", bound.join(&between[self.below(2)]));
        let guard = if guards.is_empty() { "$true".to_owned() } else { guards.join(" & ") };
        format!("({block} (({guard}) {connective} {}))", self.formula(depth, &all))
    }

    fn problem(&mut self) -> String {
        let statement = |index| {
            let role = ["axiom", "axiom", "conjecture"][self.below(3)];
            let depth = 2 + self.below(5);
            format!("fof(s{index}, {role}, {}).\n", self.quantified(depth, &[]))
        };
        (0..3).map(statement).collect()
    }
}

fn cases() -> u32 {
    ProptestConfig::default().cases
}

#[test]
fn every_clause_follows_from_the_checkers_normal_form() {
    let (budget, mut clauses_checked) = (Budget::unlimited(), 0);
    for (guarded, goal) in [(true, Goal::Refute), (false, Goal::Refute), (false, Goal::Answer)] {
        let mut generator = Generator::new(guarded);
        for input in (0..cases()).map(|_| generator.problem()) {
            let (mut document, mut qtrans, mut derivation) = (read(&input), QTrans::new(), Derivation::new(true));
            let clauses =
                qtrans.translate(&mut document.bank, &document.statements, 0, goal, &mut derivation, &budget).unwrap();
            let proof = Evidence::new(&document.bank, &derivation, &qtrans).prove(&clauses, &budget).unwrap();
            // These clauses are no answers, so only the steps are checked.
            let proof = text(&proof, &document);
            check(&input, &Vec::from_iter(proof.lines().filter(|line| !line.starts_with("answer"))).join("\n"));
            clauses_checked += clauses.len();
        }
    }
    assert!(clauses_checked > 10 * cases() as usize);
}

#[test]
fn loosely_guarded_formulas_are_never_refused() {
    let mut generator = Generator::new(true);
    for input in (0..4 * cases()).map(|_| generator.problem()) {
        for goal in [Goal::Refute, Goal::Answer] {
            let mut document = read(&input);
            for verdict in classify(&mut document.bank, &document.statements, goal, &Budget::unlimited()).unwrap() {
                verdict.unwrap_or_else(|refusal| panic!("{goal:?}: {refusal}\n{input}"));
            }
        }
    }
}
