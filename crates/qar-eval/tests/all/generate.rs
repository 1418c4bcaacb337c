//! Random programs and facts, as text.

use std::ops::Range;

use proptest::prelude::{Just, Strategy, any};
use proptest::prop_oneof;

/// Numbers from a seed, by SplitMix64.
pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % bound as u64) as usize
    }

    fn within(&mut self, range: Range<usize>) -> usize {
        range.start + self.below(range.len())
    }

    fn one_of<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    fn constant(&mut self, count: usize) -> String {
        match self.below(count) {
            2 => "\"c1".into(),
            3 => "_u".into(),
            number => format!("c{number}"),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Case {
    pub rules: String,
    pub facts: Vec<String>,
}

const PREDICATES: [(&str, usize); 9] =
    [("n", 0), ("a", 1), ("b", 1), ("c", 1), ("d", 1), ("r", 2), ("s", 2), ("u", 2), ("t", 3)];

fn atom((name, arity): (&str, usize), argument: impl FnMut() -> String) -> String {
    format!("{name}({})", Vec::from_iter(std::iter::repeat_with(argument).take(arity)).join(","))
}

fn rule(dice: &mut Dice, heads: &[(&str, usize)], constants: usize) -> String {
    let (mut body, mut bound) = (Vec::new(), Vec::new());
    for _ in 0..dice.one_of(&[0, 1, 1, 1, 1, 1, 2, 2, 2, 3, 4]) + usize::from(heads.is_empty()) {
        let predicate = if dice.below(12) == 0 { ("dom", 1) } else { dice.one_of(&PREDICATES) };
        body.push(atom(predicate, || {
            if dice.below(8) == 0 {
                return dice.constant(constants);
            }
            bound.push(dice.one_of(&["X", "Y", "Z", "W"]).to_owned());
            bound[bound.len() - 1].clone()
        }));
    }
    let mut argument =
        || if bound.is_empty() || dice.below(10) == 0 { dice.constant(constants) } else { dice.one_of(&bound) };
    let head = Vec::from_iter(heads.iter().map(|&predicate| atom(predicate, &mut argument)));
    format!("{} :- {}.\n", head.join(" | "), body.join(", "))
}

fn small(dice: &mut Dice, head_sizes: &[usize], constants: usize, facts: usize) -> Case {
    let mut rules = String::new();
    for _ in 0..dice.within(2..14) {
        let heads = Vec::from_iter((0..dice.one_of(head_sizes)).map(|_| dice.one_of(&PREDICATES[..8])));
        rules += &rule(dice, &heads, constants);
    }
    for query in [("q", 0), ("q", 1), ("q", 1), ("q", 2), ("q", 5)] {
        if dice.below(3) > 0 {
            rules += &rule(dice, &[query], constants);
        }
    }
    let facts = (0..dice.below(facts)).map(|_| atom(dice.one_of(&PREDICATES), || dice.constant(constants)));
    Case { rules, facts: facts.collect() }
}

/// Any shape of Horn rule, on a few constants.
pub fn horn() -> impl Strategy<Value = Case> {
    let sizes = prop_oneof![Just(&[1][..]), Just(&[1, 1, 1, 1, 1, 1, 1, 0][..])];
    (any::<u64>(), sizes).prop_map(|(seed, sizes)| small(&mut Dice(seed), sizes, 6, 60))
}

/// Any shape of rule, on fewer constants.
pub fn disjunctive() -> impl Strategy<Value = Case> {
    any::<u64>().prop_map(|seed| small(&mut Dice(seed), &[0, 1, 1, 1, 1, 1, 2, 2, 2, 3], 3, 12))
}

/// Random clauses of three literals near the threshold of satisfiability, where propagation is not enough.
pub fn propositional() -> impl Strategy<Value = Case> {
    any::<u64>().prop_map(|seed| {
        let (dice, mut rules) =
            (&mut Dice(seed), "q(X) :- t(X). q(X) :- e(X,Y), f(Y). t(X) | f(X) :- v(X). :- t(X), f(X).".to_owned());
        for _ in 0..dice.within(40..75) {
            let literals = [0; 3].map(|_| format!("{}(v{})", dice.one_of(&["t", "f"]), dice.below(14)));
            rules += &format!(" :- {}.", literals.join(", "));
        }
        Case { rules, facts: (0..14).map(|atom| format!("v(v{atom}) e(not{atom},v{atom})")).collect() }
    })
}

/// Connected bodies, cycles among them, on skewed tables that are large enough for every kind of index and set.
pub fn large() -> impl Strategy<Value = Case> {
    any::<u64>().prop_map(|seed| {
        let (dice, mut rules) = (&mut Dice(seed), String::new());
        for head in ["a(X)", "b(Y)", "u(Y,X)", "u(X,Y)", "q(X,Y)", "q(Y)", "q(X,Y,Z)", "q()"] {
            let mut body = vec![format!("{}(X,Y)", dice.one_of(&["r", "s", "u"]))];
            let mut rest = dice.one_of(&[
                &["(Y,Z)", "(Z,X)"][..],
                &["(X,Z)", "(Y,Z)", "(Z,W)"],
                &["(X,Z)", "(Y,Z)", "(X,W)", "(Y,W)", "(Z,W)"],
                &["(Y,Z,V)", "(X,Z)"],
                &["(Y,Z)", "(Z,c0)"],
                &["(Y,X,Z)"],
                &["(X,Z)", "(Z)"],
            ]);
            if !head.contains('Z') && dice.below(2) == 0 {
                rest = dice.one_of(&[&[][..], &["(X)"], &["(Y)", "(X)"], &["(Y,X)"]]);
            }
            for arguments in rest {
                let names = [["a", "b"], ["r", "s"], ["t", "t"]][arguments.len() / 2 - 1];
                body.push(format!("{}{arguments}", dice.one_of(&names)));
            }
            rules += &format!("{head} :- {}.\n", body.join(", "));
        }
        let (mut facts, nodes) = (Vec::new(), dice.one_of(&[600, 3000]));
        for (predicate, most) in [(("a", 1), 8), (("b", 1), 300), (("r", 2), 2000), (("s", 2), 1500), (("t", 3), 1500)]
        {
            for _ in 0..dice.within(most / 2..most) {
                facts.push(atom(predicate, || {
                    let among = dice.one_of(&[3, 40, nodes, nodes, nodes, nodes, nodes, nodes]);
                    dice.constant(among)
                }));
            }
        }
        (1..facts.len()).for_each(|position| facts.swap(position, dice.below(position + 1)));
        Case { rules, facts }
    })
}
