//! Problems in which a match of a cyclic query is planted among invented values, and then perhaps spoilt.
//!
//! Random rules alone almost never close a cycle, so they would leave TRes and T-Trans untested.

mod unguarded;

pub use self::unguarded::generate_unguarded;
use super::problem::{Argument, Atom, EQUALS, Problem, Query, Rule, variables};
use crate::random::Random;

const PREDICATES: [(&str, usize); 9] =
    [("a", 1), ("b", 1), ("c", 1), ("r", 2), ("s", 2), ("t", 2), ("r", 2), ("u", 3), ("p", 0)];

/// How many constants a problem may use.
pub const CONSTANTS: usize = 3;

/// How many literals a problem may use.
const LITERALS: usize = 2;

/// Variables from this number on are those that a random rule invents.
const INVENTED: usize = 10;

struct Generator {
    random: Random,
    problem: Problem,
    predicates: &'static [(&'static str, usize)],
    features: Features,
}

/// What a problem may have besides plain atoms.
#[derive(Default)]
struct Features {
    nominals: bool,
    negation: bool,
    literals: bool,
    functions: bool,
}

/// A problem with one query.
pub fn generate(seed: u64) -> Problem {
    guarded(seed).problem
}

/// The same problem, with up to two more queries.
pub fn generate_with_queries(seed: u64) -> Problem {
    let mut generator = guarded(seed);
    for _ in 0..generator.random.below(3) {
        generator.small_query();
    }
    generator.problem.prefers_dlgp = generator.random.chance(50);
    generator.problem
}

fn guarded(seed: u64) -> Generator {
    let mut random = Random::new(seed);
    let features = Features { nominals: random.chance(15), negation: random.chance(25), ..Features::default() };
    let mut generator = Generator { random, problem: Problem::default(), predicates: &PREDICATES, features };
    generator.cyclic_query();
    generator.plant();
    for _ in 0..generator.random.below(5) {
        let rule = generator.rule();
        generator.problem.rules.push(rule);
    }
    for _ in 0..generator.random.below(4) {
        let fact = generator.atom(&[]);
        generator.problem.facts.push(fact);
    }
    if generator.random.chance(50) {
        generator.spoil();
    }
    generator
}

impl Generator {
    fn argument(&mut self, variables: &[usize]) -> Argument {
        if self.features.functions && self.random.chance(12) {
            let arity = *self.random.pick(&[1, 1, 1, 2]);
            return Argument::Function((0..arity).map(|_| self.leaf(variables)).collect());
        }
        self.leaf(variables)
    }

    /// A variable or a constant.
    fn leaf(&mut self, variables: &[usize]) -> Argument {
        if variables.is_empty() || self.random.chance(8) {
            if self.features.literals && self.random.chance(35) {
                return Argument::Literal(self.random.below(LITERALS));
            }
            return Argument::Constant(self.random.below(CONSTANTS));
        }
        Argument::Variable(*self.random.pick(variables))
    }

    fn atom(&mut self, variables: &[usize]) -> Atom {
        let (name, arity) = *self.random.pick(self.predicates);
        Atom::new(name, (0..arity).map(|_| self.argument(variables)))
    }

    /// An atom that has each of at most three variables.
    fn covering(&mut self, variables: &[usize]) -> Atom {
        let fitting: Vec<_> = self.predicates.iter().filter(|(_, arity)| *arity == variables.len()).collect();
        let mut atom = Atom::new(self.random.pick(&fitting).0, variables.iter().copied().map(Argument::Variable));
        atom.arguments.rotate_left(self.random.below(variables.len().max(1)));
        atom
    }

    /// A cycle with chords, branches and labels.
    fn cyclic_query(&mut self) {
        let length = 3 + self.random.below(3);
        let mut all: Vec<usize> = (0..length).collect();
        let mut atoms: Vec<Atom> = (0..length).map(|index| self.covering(&[index, (index + 1) % length])).collect();
        if self.random.chance(30) {
            let root = *self.random.pick(&all);
            atoms.push(self.covering(&[root, length]));
            all.push(length);
        }
        atoms.extend((0..self.random.below(3)).map(|_| self.atom(&all)));
        let answer = all[..*self.random.pick(&[0, 0, 0, 1, 1, 2])].to_vec();
        self.problem.queries.push(Query { atoms, answer });
    }

    /// Up to three atoms of any shape.
    fn small_query(&mut self) {
        let length = *self.random.pick(&[1, 1, 2, 2, 3]);
        let scope = Vec::from_iter(0..=length);
        let atoms = Vec::from_iter((0..length).map(|_| self.atom(&scope)));
        let mut answer = variables(&atoms);
        answer.truncate(*self.random.pick(&[0, 1, 1, 2]));
        self.problem.queries.push(Query { atoms, answer });
    }

    /// Has rules invent some of the first query's variables, a few at a time, and makes facts of what is left.
    fn plant(&mut self) {
        let Query { atoms: mut left, answer } = self.problem.queries[0].clone();
        for round in 0..self.random.below(4) {
            let open: Vec<usize> = variables(&left).into_iter().filter(|variable| !answer.contains(variable)).collect();
            if open.is_empty() {
                break;
            }
            let top = [*self.random.pick(&open), *self.random.pick(&open)];
            let is_piece =
                |atom: &Atom| top.iter().any(|&variable| atom.arguments.contains(&Argument::Variable(variable)));
            let (piece, rest): (Vec<Atom>, Vec<Atom>) = left.into_iter().partition(is_piece);
            let low: Vec<usize> = variables(&piece).into_iter().filter(|variable| !top.contains(variable)).collect();
            let guard = Atom::new(format!("g{round}"), low.iter().copied().map(Argument::Variable));
            let mut head = vec![piece];
            if self.random.chance(25) {
                head.push(self.other_case(&head[0], &low));
            }
            self.problem.rules.push(Rule { universal: low, body: vec![guard.clone()], head });
            left = rest;
            left.push(guard);
        }
        let constants: Vec<usize> = (0..INVENTED).map(|_| self.random.below(CONSTANTS)).collect();
        self.problem.facts.extend(left.iter().map(|atom| atom.map(|variable| Argument::Constant(constants[variable]))));
    }

    /// A second disjunct, which may or may not lead to a match as well.
    fn other_case(&mut self, piece: &[Atom], low: &[usize]) -> Vec<Atom> {
        let case = self.atom(low);
        if self.random.chance(60) && variables(std::slice::from_ref(&case)) == low {
            self.problem.rules.push(Rule {
                universal: low.to_vec(),
                body: vec![case.clone()],
                head: vec![piece.to_vec()],
            });
        } else if self.random.chance(50) {
            let universal = variables(std::slice::from_ref(&case));
            self.problem.rules.push(Rule { universal, body: vec![case.clone()], head: Vec::new() });
        }
        vec![case]
    }

    fn rule(&mut self) -> Rule {
        let mut universal: Vec<usize> = (0..1 + self.random.below(3)).collect();
        let mut body = match self.random.below(10) {
            0 | 1 if universal.len() == 3 => [[0, 1], [1, 2], [2, 0]].iter().map(|pair| self.covering(pair)).collect(),
            // Guarded only if no invented value gets there; else both engines must refuse it.
            2 if universal.len() == 3 => vec![self.covering(&[0, 1]), self.covering(&[1, 2])],
            0 | 1 if universal.len() == 1 => Vec::new(),
            _ => vec![self.covering(&universal)],
        };
        body.extend((0..self.random.below(2)).map(|_| self.atom(&universal)));
        let disjuncts = *self.random.pick(&[0, 1, 1, 1, 1, 1, 1, 2, 2]);
        let head = (0..disjuncts).map(|_| self.disjunct(&universal)).collect();
        universal.extend(variables(&body));
        universal.sort_unstable();
        universal.dedup();
        Rule { universal, body, head }
    }

    fn disjunct(&mut self, universal: &[usize]) -> Vec<Atom> {
        let mut scope = universal.to_vec();
        let invented = *self.random.pick(&[0, 0, 1, 1, 2]);
        scope.extend((INVENTED..INVENTED + invented).flat_map(|variable| [variable; 2]));
        let mut atoms: Vec<Atom> = (0..1 + self.random.below(1 + invented)).map(|_| self.atom(&scope)).collect();
        if self.features.nominals && self.random.chance(50) {
            atoms.push(Atom::new(EQUALS, [self.argument(&scope), self.argument(&[])]));
        }
        atoms.iter_mut().for_each(|atom| atom.negated = self.features.negation && self.random.chance(25));
        atoms
    }

    /// Changes one atom of a head or of the facts.
    fn spoil(&mut self) {
        let heads = self.problem.rules.iter_mut().flat_map(|rule| rule.head.iter_mut().flatten());
        let mut atoms: Vec<&mut Atom> =
            heads.chain(&mut self.problem.facts).filter(|atom| atom.predicate != EQUALS).collect();
        if !atoms.is_empty() {
            let atom = atoms.swap_remove(self.random.below(atoms.len()));
            if self.random.chance(50) { atom.arguments.reverse() } else { atom.predicate.push('x') }
        }
    }
}
