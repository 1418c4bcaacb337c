//! The unifier beside a textbook one and `polytype`'s: `cargo bench -p qar-benches --bench unifiers`.
//!
//! Each gets the terms ready in its own type, makes the occurs check, and is asked for no instance.

mod timing;

use std::hint::black_box;
use std::time::{Duration, Instant};

use polytype::Type;
use qar_term::{Substitution, Term, TermBank, TermRef, Unifier, VariableNames, View};

/// A term as a textbook has it.
enum Tree {
    Variable(usize),
    Node(usize, Vec<Tree>),
}

impl TermRef for &Tree {
    type Variable = usize;
    type Id = *const Tree;

    fn variable(self) -> Option<usize> {
        if let Tree::Variable(index) = self { Some(*index) } else { None }
    }

    fn same_symbol(self, other: Self) -> bool {
        matches!((self, other), (Tree::Node(f, _), Tree::Node(g, _)) if f == g)
    }

    fn arguments(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        if let Tree::Node(_, arguments) = self { arguments.iter() } else { [].iter() }
    }

    fn id(self) -> *const Tree {
        self
    }
}

/// Robinson's algorithm, by recursion, with a table of bindings that refer to each other.
struct Robinson<'a>(Vec<Option<&'a Tree>>);

impl<'a> Robinson<'a> {
    fn resolve(&self, term: &'a Tree) -> &'a Tree {
        term.variable().and_then(|index| self.0[index]).map_or(term, |value| self.resolve(value))
    }

    fn occurs(&self, variable: usize, term: &'a Tree) -> bool {
        match self.resolve(term) {
            Tree::Variable(index) => *index == variable,
            Tree::Node(_, arguments) => arguments.iter().any(|argument| self.occurs(variable, argument)),
        }
    }

    fn unify(&mut self, left: &'a Tree, right: &'a Tree) -> bool {
        match (self.resolve(left), self.resolve(right)) {
            (Tree::Variable(x), Tree::Variable(y)) if x == y => true,
            (Tree::Variable(x), term) | (term, Tree::Variable(x)) => {
                let fits = !self.occurs(*x, term);
                self.0[*x] = fits.then_some(term);
                fits
            }
            (Tree::Node(f, ss), Tree::Node(g, ts)) => f == g && ss.iter().zip(ts).all(|(s, t)| self.unify(s, t)),
        }
    }
}

/// The symbols are numbers for `polytype` too, so that it compares no strings.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Name(usize);

impl polytype::Name for Name {
    fn arrow() -> Self {
        Self(usize::MAX)
    }
}

fn convert<T>(bank: &TermBank, term: Term, variable: fn(usize) -> T, node: fn(usize, Vec<T>) -> T) -> T {
    match bank.view(term) {
        View::Var(var) => variable(var.index()),
        View::App(symbol, arguments) => {
            node(symbol.index(), arguments.iter().map(|&argument| convert(bank, argument, variable, node)).collect())
        }
    }
}

fn time(repeats: u32, expected: bool, mut unify: impl FnMut() -> bool) -> Duration {
    let start = Instant::now();
    (0..repeats).for_each(|_| assert_eq!(unify(), expected));
    start.elapsed() / repeats
}

fn compare(name: &str, texts: [&str; 2], expected: bool, repeats: u32) {
    let (mut bank, mut names) = (TermBank::new(), VariableNames::new());
    let terms = texts.map(|text| bank.parse_term(text, &mut names).expect("a term"));
    let trees = terms.map(|term| convert(&bank, term, Tree::Variable, Tree::Node));
    let types = terms.map(|term| convert(&bank, term, Type::Variable, |f, all| Type::Constructed(Name(f), all)));

    let (mut unifier, mut substitution) = (Unifier::new(), Substitution::new());
    let (mut robinson, mut context) = (Robinson(vec![None; names.len()]), polytype::Context::default());
    let mut in_bank = || {
        unifier.clear();
        unifier.unify(&bank, black_box(terms[0]).in_scope(0), terms[1].in_scope(0))
    };
    let mut by_trait = || {
        substitution.clear();
        substitution.unify(black_box(&trees[0]), &trees[1])
    };
    let mut textbook = || {
        robinson.0.fill(None);
        robinson.unify(black_box(&trees[0]), &trees[1])
    };
    let mut other = || {
        context.clean();
        context.unify(black_box(&types[0]), &types[1]).is_ok()
    };
    let times = timing::best([
        &mut || time(repeats, expected, &mut in_bank),
        &mut || time(repeats, expected, &mut by_trait),
        &mut || time(repeats, expected, &mut textbook),
        &mut || time(repeats, expected, &mut other),
    ]);
    println!("| {name} | {} |", times.map(|time| format!("{time:.1?}")).join(" | "));
}

fn wide(count: usize, argument: impl Fn(usize) -> String) -> String {
    format!("f({})", Vec::from_iter((0..count).map(argument)).join(","))
}

fn main() {
    println!("| terms | `Unifier` | `Substitution` | textbook | `polytype` |\n|---|--:|--:|--:|--:|");
    compare("two guarded atoms", ["r(X,Y,a)", "r(U,f(U,V),V)"], true, 10_000);
    compare("a clash", ["r(X,g(X),a)", "r(U,f(U,V),V)"], false, 10_000);
    compare("a failing occurs check", ["r(X,X)", "r(U,f(U,V))"], false, 10_000);
    let (variables, values) = (wide(1000, |i| format!("X{i}")), wide(1000, |i| format!("g(Y{i},a)")));
    compare("1,000 separate variables", [&variables, &values], true, 3);
    let (variables, pairs) = (wide(16, |i| format!("X{}", i + 1)), wide(16, |i| format!("g(X{i},X{i})")));
    compare("16 variables that double", [&variables, &pairs], true, 3);
}
