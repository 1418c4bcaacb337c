//! Class hierarchies, and cyclic queries over rules that invent values without end.

use super::join;

fn problem(axioms: impl IntoIterator<Item = String>, conjecture: &str) -> String {
    let axioms = axioms.into_iter().enumerate().map(|(number, axiom)| format!("fof(a{number}, axiom, {axiom}).\n"));
    axioms.chain([format!("fof(goal, conjecture, {conjecture}).\n")]).collect()
}

/// Each of `size` classes has two subclasses that cover it, and both have a part in the next class. A mark on the last
/// class passes back up through the inverse role; without the proof, it passes only one of the first subclasses.
pub fn hierarchy(size: usize, provable: bool) -> String {
    let level = |i: usize| {
        let sides = ["left", "right"].into_iter().flat_map(move |side| {
            let passes = provable || i > 0 || side == "left";
            let mark = format!("![X,Y]: ((part_of(Y,X) & marked{}(Y) & {side}{i}(X)) => marked{i}(X))", i + 1);
            let part = format!("![X]: ({side}{i}(X) => (class{i}(X) & ?[Y]: (has_part(X,Y) & class{}(Y))))", i + 1);
            passes.then_some(mark).into_iter().chain([part])
        });
        sides.chain([format!("![X]: (class{i}(X) => (left{i}(X) | right{i}(X)))")])
    };
    let ends =
        ["![X,Y]: (has_part(X,Y) <=> part_of(Y,X))".into(), format!("![X]: (class{size}(X) => marked{size}(X))")];
    problem((0..size).flat_map(level).chain(ends), "![X]: (class0(X) => marked0(X))")
}

fn variables(range: std::ops::Range<usize>) -> String {
    range.map(|number| format!("X{number}")).collect::<Vec<_>>().join(",")
}

/// A predicate on two numbered variables.
type Edge = (&'static str, usize, usize);

fn conjunction(edges: impl IntoIterator<Item = Edge>) -> String {
    join("&", edges.into_iter().map(|(predicate, from, to)| format!("{predicate}(X{from},X{to})")))
}

/// An endless strip of cells of `width` values. Each cell has the `pattern`, and drops `shift` values to make the next.
fn strip(width: usize, shift: usize, pattern: Vec<Edge>, size: usize, query: Vec<Edge>) -> String {
    let (cell, new, next) = (variables(0..width), variables(width..width + shift), variables(shift..width + shift));
    let axioms = [
        "start(a)".into(),
        format!("![X0]: (start(X0) => ?[{}]: cell({cell}))", variables(1..width)),
        format!("![{cell}]: (cell({cell}) => ?[{new}]: cell({next}))"),
        format!("![{cell}]: (cell({cell}) => {})", conjunction(pattern)),
    ];
    problem(axioms, &format!("?[{}]: {}", variables(0..size), conjunction(query)))
}

/// A cycle of `size` variables over a strip of directed triangles. It matches just when its forward edges outnumber
/// its backward ones by a multiple of three, and turning an edge round changes that difference by two.
pub fn cycle(size: usize, provable: bool) -> String {
    let turned = (0..3).find(|turned| (size + turned).is_multiple_of(3) == provable).unwrap_or(0);
    let query = (0..size).map(|i| if i < turned { ("e", (i + 1) % size, i) } else { ("e", i, (i + 1) % size) });
    strip(3, 1, vec![("e", 0, 1), ("e", 1, 2), ("e", 2, 0)], size, query.collect())
}

/// A grid of `size` variables, filled column by column, over a ladder. Two rows match, and three do not.
pub fn grid(size: usize, provable: bool) -> String {
    let grid = |size: usize, rows: usize| {
        let down = (1..size).filter(move |i| i % rows != 0).map(|i| ("down", i - 1, i));
        down.chain((rows..size).map(move |i| ("right", i - rows, i))).collect()
    };
    strip(4, 2, grid(4, 2), size, grid(size, if provable { 2 } else { 3 }))
}

/// A clique of `size` variables over a strip of cliques that are as large, or smaller by one.
pub fn clique(size: usize, provable: bool) -> String {
    let clique = |size: usize| (0..size).flat_map(|to| (0..to).map(move |from| ("e", from, to))).collect();
    let width = size - usize::from(!provable);
    strip(width, 1, clique(width), size, clique(size))
}
