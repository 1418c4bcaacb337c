//! Konclude has faults of its own. Vampire settles a disagreement, on the textbook translation with true equality
//! and transitivity: with a proof where `qar` says yes, and with a finite model where it says no.

use std::fs;
use std::path::Path;

use super::generate::{CLASSES, Case};
use super::syntax::{Tree, apply, class, individual, property};
use super::{Verdict, in_folder};
use crate::Outcome;

/// Whether Vampire is on `PATH` and confirms ours in each point in which the verdicts differ.
pub fn confirms(case: &Case, ours: &Verdict, theirs: &Verdict, folder: &Path) -> Outcome<bool> {
    let points = match (ours, theirs) {
        (Verdict::Consistent(ours, follows), Verdict::Consistent(theirs, other)) => {
            let assertions =
                ours.symmetric_difference(theirs).map(|text| (axiom(&assertion(text)), ours.contains(text)));
            assertions.chain((follows != other).then(|| (axiom(&case.claim), *follows))).collect()
        }
        _ => vec![("$false".to_owned(), *ours == Verdict::Inconsistent)],
    };
    let axioms: String = case.axioms.iter().map(|tree| format!("fof(a, axiom, {}).\n", axiom(tree))).collect();
    for (conjecture, follows) in points {
        fs::write(folder.join("case.p"), format!("{axioms}fof(c, axiom, ~({conjecture})).\n"))?;
        let (algorithm, status) = if follows { ("otter", "Unsatisfiable") } else { ("fmb", "Satisfiable") };
        let output = in_folder("vampire", folder).args(["-sa", algorithm, "-t", "20", "case.p"]).output();
        if !output.is_ok_and(|output| String::from_utf8_lossy(&output.stdout).contains(&format!("SZS status {status}")))
        {
            return Ok(false);
        }
    }
    Ok(true)
}

fn assertion(text: &str) -> Tree {
    let mut words = text.split(' ');
    let name = words.next().unwrap_or_default();
    let (keyword, first) = if CLASSES.contains(&name) {
        ("ClassAssertion", class(name))
    } else {
        ("ObjectPropertyAssertion", property(name))
    };
    apply(keyword, Vec::from_iter([first].into_iter().chain(words.map(individual))))
}

fn parts(tree: &Tree) -> (&str, &[Tree]) {
    match tree {
        Tree::Name(_, name) => (name, &[]),
        Tree::Apply(keyword, arguments) => (keyword, arguments),
    }
}

fn name(tree: &Tree) -> &str {
    parts(tree).0
}

fn edge(property: &Tree, from: &str, to: &str) -> String {
    match parts(property) {
        (_, [inverted]) => edge(inverted, to, from),
        (name, _) => format!("{name}({from},{to})"),
    }
}

fn member(class: &Tree, x: &str) -> String {
    let y = if x == "Y" { "X" } else { "Y" };
    match parts(class) {
        ("Thing", _) => "$true".to_owned(),
        ("Nothing", _) => "$false".to_owned(),
        ("ObjectOneOf", all) => {
            format!("({})", Vec::from_iter(all.iter().map(|a| format!("{x} = {}", name(a)))).join(" | "))
        }
        ("ObjectSomeValuesFrom", [r, c]) => format!("(?[{y}]: ({} & {}))", edge(r, x, y), member(c, y)),
        ("ObjectAllValuesFrom", [r, c]) => format!("(![{y}]: ({} => {}))", edge(r, x, y), member(c, y)),
        ("ObjectIntersectionOf", [c, d]) => format!("({} & {})", member(c, x), member(d, x)),
        ("ObjectUnionOf", [c, d]) => format!("({} | {})", member(c, x), member(d, x)),
        ("ObjectComplementOf", [c]) => format!("(~{})", member(c, x)),
        ("ObjectHasSelf", [r]) => edge(r, x, x),
        ("ObjectHasValue", [r, a]) => edge(r, x, name(a)),
        (name, _) => format!("is{name}({x})"),
    }
}

fn axiom(tree: &Tree) -> String {
    let (forth, back) = (|r| edge(r, "X", "Y"), |r| edge(r, "Y", "X"));
    let body = match parts(tree) {
        ("SubClassOf", [c, d]) => format!("{} => {}", member(c, "X"), member(d, "X")),
        ("EquivalentClasses", [c, d]) => format!("{} <=> {}", member(c, "X"), member(d, "X")),
        ("DisjointClasses", [c, d]) => format!("{} ~& {}", member(c, "X"), member(d, "X")),
        ("SubObjectPropertyOf", [r, s]) => format!("{} => {}", forth(r), forth(s)),
        ("InverseObjectProperties", [r, s]) => format!("{} <=> {}", forth(r), back(s)),
        ("DisjointObjectProperties", [r, s]) => format!("{} ~& {}", forth(r), forth(s)),
        ("ObjectPropertyDomain", [r, c]) => format!("{} => {}", forth(r), member(c, "X")),
        ("ObjectPropertyRange", [r, c]) => format!("{} => {}", forth(r), member(c, "Y")),
        ("SymmetricObjectProperty", [r]) => format!("{} => {}", forth(r), back(r)),
        ("AsymmetricObjectProperty", [r]) => format!("{} ~& {}", forth(r), back(r)),
        ("ReflexiveObjectProperty", [r]) => edge(r, "X", "X"),
        ("IrreflexiveObjectProperty", [r]) => format!("~{}", edge(r, "X", "X")),
        ("TransitiveObjectProperty", [r]) => format!("({} & {}) => {}", forth(r), edge(r, "Y", "Z"), edge(r, "X", "Z")),
        ("ClassAssertion", [c, a]) => member(c, name(a)),
        ("ObjectPropertyAssertion", [r, a, b]) => edge(r, name(a), name(b)),
        ("NegativeObjectPropertyAssertion", [r, a, b]) => format!("~{}", edge(r, name(a), name(b))),
        ("SameIndividual", [a, b]) => format!("{} = {}", name(a), name(b)),
        ("DifferentIndividuals", [a, b]) => format!("{} != {}", name(a), name(b)),
        _ => unreachable!("{tree} is not generated"),
    };
    format!("(![X,Y,Z]: ({body}))")
}
