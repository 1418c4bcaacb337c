//! The search against its naive twin, which eliminates types by brute force.
//!
//! The signature is `z`, `p/1`, `q/1`, `r/2`, `f/1`, `g/1`, a nominal `a`, and a constant `b` of ground clauses.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use super::text::decide;

/// A literal: its sign, its predicate and two arguments, of which the predicate may use fewer.
type Lit = (bool, char, char, char);

/// A structure on three elements, a bit for each atom: 0 is the nominal, 1 a parent and 2 its child.
type Structure = u32;

fn bit(predicate: char, left: u32, right: u32) -> Structure {
    1 << match predicate {
        'z' => 0,
        'p' => 1 + left,
        'q' => 4 + left,
        _ => 7 + 3 * left + right,
    }
}

fn atoms_on(elements: &[u32]) -> Structure {
    let pairs = elements.iter().flat_map(|&left| elements.iter().map(move |&right| (left, right)));
    pairs
        .flat_map(|(left, right)| ['z', 'p', 'q', 'r'].map(|predicate| bit(predicate, left, right)))
        .fold(0, |a, b| a | b)
}

fn subsets(mask: Structure) -> impl Iterator<Item = Structure> {
    std::iter::successors(Some(mask), move |&subset| subset.checked_sub(1).map(|less| less & mask))
}

/// What a structure says of the nominal and the child, with the child as the parent.
fn as_parent(structure: Structure) -> Structure {
    let moves = [('p', 2, 2), ('q', 2, 2), ('r', 2, 2), ('r', 0, 2), ('r', 2, 0)];
    let moved = moves.into_iter().filter(|&(predicate, left, right)| structure & bit(predicate, left, right) != 0);
    moved.fold(structure & atoms_on(&[0]), |all, (predicate, left, right)| all | bit(predicate, left / 2, right / 2))
}

/// An instance as the masks of its positive and its negative atoms.
fn instance(clause: &[Lit], x: u32, y: u32) -> [Structure; 2] {
    let element = |argument| match argument {
        'a' => 0,
        'b' => 1,
        'X' => x,
        'Y' => y,
        _ => 2,
    };
    let mut masks = [0, 0];
    for &(positive, predicate, left, right) in clause {
        masks[usize::from(!positive)] |= bit(predicate, element(left), element(right));
    }
    masks
}

fn mentions(clause: &[Lit], argument: char) -> bool {
    clause.iter().any(|&(_, predicate, left, right)| {
        predicate != 'z' && left == argument || predicate == 'r' && right == argument
    })
}

/// The instances on `elements` of the flat clauses, and those of one function's clauses for a parent.
fn instances(clauses: &[Vec<Lit>], elements: &[u32], edge: Option<(char, u32)>) -> Vec<[Structure; 2]> {
    let mut all = Vec::new();
    for clause in clauses.iter().filter(|clause| edge.is_none() || !mentions(clause, 'b')) {
        if !mentions(clause, 'f') && !mentions(clause, 'g') {
            all.extend(elements.iter().flat_map(|&x| elements.iter().map(move |&y| instance(clause, x, y))));
        } else if let Some((_, parent)) = edge.filter(|&(function, _)| mentions(clause, function)) {
            all.push(instance(clause, parent, parent));
        }
    }
    all
}

fn satisfiable(clauses: &[Vec<Lit>]) -> bool {
    let holds = |structure: Structure, instances: &[[Structure; 2]]| {
        instances.iter().all(|&[positive, negative]| structure & positive != 0 || !structure & negative != 0)
    };
    let mut good: Vec<Structure> = subsets(atoms_on(&[0, 1])).collect();
    let has_children = |good: &[Structure], structure: Structure, parent: u32, edges: &[Vec<[Structure; 2]>; 2]| {
        let new = atoms_on(&[0, parent, 2]) & !atoms_on(&[0, 1]);
        let fits = |whole, edge: &[_]| holds(whole, edge) && good.contains(&as_parent(whole));
        edges.iter().all(|edge| subsets(new).any(|child| fits(structure | child, edge)))
    };
    let edges = [0, 1].map(|parent| ['f', 'g'].map(|f| instances(clauses, &[0, parent, 2], Some((f, parent)))));
    loop {
        let before = good.clone();
        good.retain(|&structure| has_children(&before, structure, 1, &edges[1]));
        if good.len() == before.len() {
            let root = instances(clauses, &[0, 1], None);
            return good
                .iter()
                .any(|&structure| holds(structure, &root) && has_children(&good, structure, 0, &edges[0]));
        }
    }
}

fn show(clause: &[Lit]) -> String {
    let term = |argument| if matches!(argument, 'f' | 'g') { format!("{argument}(X)") } else { format!("{argument}") };
    let literal = |&(positive, predicate, left, right): &Lit| {
        let sign = if positive { "" } else { "~" };
        match predicate {
            'z' => format!("{sign}z"),
            'r' => format!("{sign}r({},{})", term(left), term(right)),
            _ => format!("{sign}{predicate}({})", term(left)),
        }
    };
    clause.iter().map(literal).collect::<Vec<_>>().join(" | ")
}

fn clause(with_nominal: bool) -> impl Strategy<Value = Vec<Lit>> {
    let over = |arguments: &str, lengths| {
        let arguments: Vec<char> = arguments.chars().filter(|&argument| with_nominal || argument != 'a').collect();
        let predicates = select(&['z', 'p', 'p', 'p', 'q', 'q', 'q', 'r', 'r', 'r'][..]);
        prop::collection::vec((any::<bool>(), predicates, select(arguments.clone()), select(arguments)), lengths)
    };
    let guarded = over("XXYYa", 1..4).prop_map(|rest| [vec![(false, 'r', 'X', 'Y')], rest].concat());
    prop_oneof![1 => over("ab", 1..3), 1 => over("XXa", 2..4), 3 => over("XXfffa", 1..4), 2 => over("XXggga", 2..4), 2 => guarded]
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

    #[test]
    fn agrees_with_type_elimination(clauses in any::<bool>().prop_flat_map(|a| prop::collection::vec(clause(a), 6..20))) {
        let texts: Vec<String> = clauses.iter().map(|clause| show(clause)).collect();
        prop_assert_eq!(decide(&texts), Some(satisfiable(&clauses)), "{:#?}", texts);
    }
}
