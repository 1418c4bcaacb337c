//! Problems with rules of any shape, and with equality anywhere.

use super::{Features, Generator, INVENTED};
use crate::fuzz::problem::{Argument, Atom, EQUALS, Problem, Query, Rule, variables};
use crate::random::Random;

/// So few that most rules fire, and feed each other.
const PREDICATES: [(&str, usize); 9] =
    [("a", 1), ("a", 1), ("b", 1), ("r", 2), ("r", 2), ("r", 2), ("s", 2), ("u", 3), ("p", 0)];

/// Fewer still: nearly every atom is about one class or one relation.
const FEWEST_PREDICATES: [(&str, usize); 9] =
    [("a", 1), ("a", 1), ("a", 1), ("r", 2), ("r", 2), ("r", 2), ("r", 2), ("r", 2), ("u", 3)];

type Shape = fn(&mut Generator) -> Rule;

/// The shapes of rules, each with how often it is picked.
const SHAPES: [(Shape, usize); 9] = [
    (Generator::chain, 2),
    (Generator::key, 3),
    (Generator::near_key, 2),
    (Generator::at_most_two, 1),
    (Generator::merge_by_cases, 3),
    (Generator::successor, 5),
    (Generator::no_short_cycle, 1),
    (Generator::rule, 2),
    (Generator::free_rule, 6),
];

pub fn generate_unguarded(seed: u64) -> Problem {
    let mut random = Random::new(seed);
    let problem = Problem { unique_names: random.chance(30), prefers_dlgp: random.chance(55), ..Problem::default() };
    let features = Features {
        nominals: random.chance(15),
        negation: !problem.prefers_dlgp && random.chance(50),
        literals: random.chance(20),
        functions: !problem.prefers_dlgp && random.chance(40),
    };
    let predicates = if random.chance(35) { &FEWEST_PREDICATES } else { &PREDICATES };
    let mut generator = Generator { random, problem, predicates, features };
    if generator.random.chance(10) {
        generator.cyclic_query();
        generator.plant();
        generator.spoil();
    }
    let mut shapes = Vec::from_iter(SHAPES.iter().flat_map(|&(shape, weight)| vec![shape; weight]));
    // Some faults need several rules of one shape, which an even mix seldom has.
    if generator.random.chance(50) {
        shapes = (0..3).map(|_| *generator.random.pick(&shapes)).collect();
    }
    for _ in 0..2 + generator.random.below(5) {
        let rule = generator.random.pick(&shapes)(&mut generator);
        generator.problem.rules.push(rule);
    }
    for _ in 0..generator.random.below(3) {
        generator.match_a_body();
    }
    for _ in 0..generator.random.below(5) {
        generator.any_fact();
    }
    for _ in 0..1 + generator.random.below(3) {
        generator.any_query();
    }
    generator.problem
}

fn atom_on(predicate: &str, variables: &[usize]) -> Atom {
    Atom::new(predicate, variables.iter().copied().map(Argument::Variable))
}

/// The rule whose universal variables are those of its body.
fn safe_rule(body: Vec<Atom>, head: Vec<Vec<Atom>>) -> Rule {
    Rule { universal: variables(&body), body, head }
}

impl Generator {
    /// Transitivity, or a chain of any two relations.
    fn chain(&mut self) -> Rule {
        let mut atoms = [[0, 1], [1, 2], [0, 2]].map(|pair| self.covering(&pair));
        if self.random.chance(40) {
            atoms = [[0, 1], [1, 2], [0, 2]].map(|pair| atom_on(&atoms[0].predicate, &pair));
        }
        let [first, second, shortcut] = atoms;
        safe_rule(vec![first, second], vec![vec![shortcut]])
    }

    /// Two rows that agree on the key agree on another column.
    fn key(&mut self) -> Rule {
        let first = if self.random.chance(25) { self.covering(&[0, 1, 3]) } else { self.covering(&[0, 1]) };
        let third_column = *self.random.pick(&[3, 4]);
        let second = first.map(|variable| Argument::Variable([0, 2, 2, third_column][variable]));
        let mut rule = safe_rule(vec![first, second], vec![vec![atom_on(EQUALS, &[1, 2])]]);
        if self.random.chance(25) {
            rule.body.push(self.atom(&rule.universal));
        }
        if self.random.chance(20) {
            rule.head.push(self.disjunct(&rule.universal));
        }
        rule
    }

    /// A rule that only looks like a key, and must not be taken for one.
    fn near_key(&mut self) -> Rule {
        let Rule { mut body, head, .. } = self.key();
        let column = self.random.below(body[1].arguments.len());
        match self.random.below(4) {
            0 => body[1] = self.covering(&[0, 2]),
            1 => body[1].arguments.reverse(),
            _ if body[1].arguments[column] != Argument::Variable(2) => body[1].arguments[column] = self.leaf(&[1, 2]),
            _ => body.push(self.covering(&[1])),
        }
        safe_rule(body, head)
    }

    /// A disjunction of equations, so that which names are one thing differs from model to model.
    fn merge_by_cases(&mut self) -> Rule {
        let scope: &[usize] = if self.random.chance(50) { &[0] } else { &[0, 1] };
        let body = vec![self.covering(scope)];
        let other = if self.random.chance(50) { self.equation(scope) } else { self.atom(scope) };
        safe_rule(body, vec![vec![self.equation(scope)], vec![other]])
    }

    fn at_most_two(&mut self) -> Rule {
        let edge = self.covering(&[0, 1]);
        let body = [1, 2, 3].map(|target| edge.map(|variable| Argument::Variable([0, target][variable])));
        safe_rule(body.into(), [[1, 2], [1, 3], [2, 3]].map(|pair| vec![atom_on(EQUALS, &pair)]).into())
    }

    /// A rule that invents a neighbour, and often one that needs a neighbour in turn.
    fn successor(&mut self) -> Rule {
        let body = if self.random.chance(60) { self.covering(&[0]) } else { self.covering(&[0, 1]) };
        let mut head = vec![self.covering(&[0, INVENTED])];
        if self.random.chance(60) {
            head.push(self.covering(&[INVENTED]));
        }
        safe_rule(vec![body], vec![head])
    }

    /// Irreflexivity, asymmetry or disjointness, which keep invented values from being shared.
    fn no_short_cycle(&mut self) -> Rule {
        let body = match self.random.chance(40) {
            true => vec![self.covering(&[0, 0])],
            false => vec![self.covering(&[0, 1]), self.covering(&[1, 0])],
        };
        safe_rule(body, Vec::new())
    }

    /// Any body, even none, and equations on both sides.
    fn free_rule(&mut self) -> Rule {
        let scope = Vec::from_iter(0..1 + self.random.below(4));
        let length = *self.random.pick(&[0, 1, 1, 1, 2, 2, 2, 3]);
        let mut body = Vec::from_iter((0..length).map(|_| self.atom(&scope)));
        if self.random.chance(15) {
            body.push(self.equation(&scope));
        }
        let mut rule = safe_rule(body, Vec::new());
        // A variable that the body lacks stands for everything.
        if self.random.chance(if length == 0 { 50 } else { 5 }) {
            rule.universal.push(scope.len());
        }
        let cases = *self.random.pick(&[0, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3]);
        rule.head = (0..cases.max(usize::from(length == 0))).map(|_| self.free_disjunct(&rule.universal)).collect();
        rule
    }

    fn free_disjunct(&mut self, universal: &[usize]) -> Vec<Atom> {
        let mut atoms = if self.random.chance(15) { Vec::new() } else { self.disjunct(universal) };
        if atoms.is_empty() || self.random.chance(20) {
            let mut equation = self.equation(&[universal, &variables(&atoms)].concat());
            equation.negated = self.features.negation && self.random.chance(40);
            atoms.push(equation);
        }
        atoms
    }

    /// An equation whose sides seldom are the same.
    fn equation(&mut self, scope: &[usize]) -> Atom {
        let left = self.argument(scope);
        let others = Vec::from_iter(scope.iter().copied().filter(|&other| Argument::Variable(other) != left));
        Atom::new(EQUALS, [left, self.argument(&others)])
    }

    /// Facts that make some rule fire.
    fn match_a_body(&mut self) {
        let body = self.random.pick(&self.problem.rules).body.clone();
        let constants = Vec::from_iter((0..INVENTED).map(|_| self.leaf(&[])));
        self.problem.facts.extend(body.iter().map(|atom| atom.map(|variable| constants[variable].clone())));
    }

    fn any_fact(&mut self) {
        let mut fact = if self.random.chance(12) { self.equation(&[]) } else { self.atom(&[]) };
        fact.negated = self.random.chance(if fact.predicate == EQUALS { 60 } else { 4 });
        if fact.negated && self.problem.prefers_dlgp {
            self.problem.rules.push(safe_rule(vec![Atom { negated: false, ..fact }], Vec::new()));
        } else {
            self.problem.facts.push(fact);
        }
    }

    /// A query that joins atoms which the rules derive or the facts state, since random atoms seldom have a match.
    fn query_of_heads(&mut self) {
        let heads = self.problem.rules.iter().flat_map(|rule| rule.head.iter().flatten());
        let mut stated = Vec::from_iter(heads.chain(&self.problem.facts).filter(|atom| !atom.negated).cloned());
        stated.push(self.atom(&[0]));
        let length = 1 + self.random.below(3);
        let mut atoms = Vec::new();
        for step in 0..length {
            let mut atom = self.random.pick(&stated).clone();
            let scope = [step, step + 1, step + 1, self.random.below(step + 1)];
            atom.arguments.iter_mut().for_each(|argument| *argument = self.argument(&scope));
            atoms.push(atom);
        }
        let mut answer = variables(&atoms);
        answer.truncate(*self.random.pick(&[0, 1, 1, 2]));
        self.problem.queries.push(Query { atoms, answer });
    }

    fn any_query(&mut self) {
        let number = self.problem.queries.len();
        if self.random.chance(50) {
            self.small_query()
        } else {
            self.query_of_heads()
        }
        if self.random.chance(15) {
            let equation = self.equation(&variables(&self.problem.queries[number].atoms));
            self.problem.queries[number].atoms.push(equation);
        }
    }
}
