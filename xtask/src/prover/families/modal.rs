//! Formulas of the modal logic K, in the standard translation. Each problem says that a formula holds in no world.

use super::join;

/// The variable for the world at some modal depth.
fn world(depth: usize) -> &'static str {
    ["X", "Y"][depth % 2]
}

/// `□` at a depth, up to its opening bracket.
fn open_box(depth: usize) -> String {
    format!("![{1}]: (~r({0},{1}) | ", world(depth), world(depth + 1))
}

/// `◇` at a depth, up to its opening bracket.
fn open_diamond(depth: usize) -> String {
    format!("?[{1}]: (r({0},{1}) & ", world(depth), world(depth + 1))
}

/// The same operator `count` times before a formula, from depth 0.
fn nest(count: usize, open: impl Fn(usize) -> String, formula: &str) -> String {
    format!("{}{formula}{}", (0..count).map(open).collect::<String>(), ")".repeat(count))
}

/// `φ₀ ∧ □(φ₁ ∧ □(… □last))`, where `at` gives each `φ`.
fn down_to(depth: usize, at: impl Fn(usize) -> String, last: &str) -> String {
    nest(depth, |depth| format!("({} & {}", at(depth), open_box(depth)), last) + &")".repeat(depth)
}

fn nowhere(formulas: impl IntoIterator<Item = String>) -> String {
    format!("fof(nowhere, conjecture, ~?[X]: {}).\n", join("&", formulas))
}

/// Halpern and Moses's formula, whose models are binary trees of depth `size` with a leaf for each valuation.
/// It is unsatisfiable together with the claim that all leaves agree on one letter.
pub fn branching(size: usize, provable: bool) -> String {
    let rules = |depth: usize| {
        let (x, y) = (world(depth), world(depth + 1));
        let (all, some) = (open_box(depth), open_diamond(depth));
        let ordered = (1..=size + 1).map(|i| format!("(q{i}({x}) => q{}({x}))", i - 1));
        let kept = |i, sign| format!("({sign}p{i}({x}) => {all}(q{i}({y}) => {sign}p{i}({y}))))");
        let determined = (0..=size).map(|i| format!("(q{i}({x}) => ({} & {}))", kept(i, ""), kept(i, "~")));
        let child = |i: usize, sign| format!("{some}q{i}({y}) & ~q{}({y}) & {sign}p{i}({y}))", i + 1);
        let forks =
            (1..=size).map(|i| format!("((q{}({x}) & ~q{i}({x})) => ({} & {}))", i - 1, child(i, ""), child(i, "~")));
        join("&", ordered.chain(determined).chain(forks))
    };
    let agree = provable.then(|| nest(size, open_box, &format!("p{}({})", size / 3 + 1, world(size))));
    nowhere(["q0(X) & ~q1(X)".into(), down_to(size, rules, &rules(size))].into_iter().chain(agree))
}

/// In some successor, `size` holes hold a pigeon each, and there is one pigeon too many or none. Half of the places
/// are boxes rather than letters.
pub fn pigeonhole(size: usize, provable: bool) -> String {
    let pigeons = size + usize::from(provable);
    let sits = |pigeon: usize, hole: usize| match pigeon < hole {
        true => format!("{}p{pigeon}_{hole}(X))", open_box(1)),
        false => format!("p{pigeon}_{hole}(Y)"),
    };
    let placed = (0..pigeons).map(|pigeon| join("|", (0..size).map(|hole| sits(pigeon, hole))));
    let pairs = (0..size).flat_map(|hole| (0..pigeons).flat_map(move |i| (0..i).map(move |j| (hole, i, j))));
    let apart = pairs.map(|(hole, i, j)| format!("~({} & {})", sits(i, hole), sits(j, hole)));
    nowhere([nest(1, open_diamond, &join("&", placed)), nest(1, open_box, &join("&", apart))])
}

/// At each of `size` steps, a world in one of three rooms sends all its successors to one of the two other rooms.
/// A path of that length cannot end in no room, but it can end in the first.
pub fn path(size: usize, provable: bool) -> String {
    let step = |depth: usize| {
        let next = |room: usize| format!("{}p{}({}))", open_box(depth), room % 3, world(depth + 1));
        join("&", (0..3).map(|room| format!("(~p{room}({}) | {} | {})", world(depth), next(room + 1), next(room + 2))))
    };
    let end = join("&", (usize::from(!provable)..3).map(|room| format!("~p{room}({})", world(size))));
    // With `$true` for the tautology, E 2.6 reports a model that does not exist even at size 2.
    nowhere(["p0(X)".into(), down_to(size, step, "(t | ~t)"), nest(size, open_diamond, &end)])
}
