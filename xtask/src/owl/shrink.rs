//! Making a failing ontology small.

use super::case::Case;
use super::judge::{Fault, Judge, Verdict};
use super::syntax::Tree;
use crate::Outcome;

/// The case with fewer and smaller axioms, and what is left of its fault.
pub fn shrink(judge: &mut Judge, mut case: Case, mut fault: Fault) -> Outcome<(Case, Fault)> {
    let mut keeps = |smaller: &Case| -> Outcome<bool> {
        match judge.judge(smaller, &fault.routes, fault.point.as_ref())?.verdict {
            Verdict::Fault(found) if is_alike(&found, &fault) => fault = found,
            _ => return Ok(false),
        }
        Ok(true)
    };
    // The second round drops the axioms that only the larger expressions needed.
    for _ in 0..2 {
        for index in (0..case.axioms.len()).rev() {
            let mut smaller = case.clone();
            // A defined datatype that lost its definition would mean something else.
            if smaller.axioms.remove(index).parts().0 == "DatatypeDefinition" && uses_definition(&smaller) {
                continue;
            }
            if keeps(&smaller)? {
                case = smaller;
            }
        }
        for index in 0..case.axioms.len() {
            let mut choices = simpler(&case.axioms[index]);
            while let Some(choice) = choices.pop() {
                let mut smaller = case.clone();
                smaller.axioms[index] = choice;
                if keeps(&smaller)? {
                    choices = simpler(&smaller.axioms[index]);
                    case = smaller;
                }
            }
        }
    }
    Ok((case, fault))
}

/// A wrong answer must not shrink into a refusal, or a crash into one.
fn is_alike(one: &Fault, other: &Fault) -> bool {
    one.point == other.point && (one.point.is_some() || one.text.split(':').next() == other.text.split(':').next())
}

fn uses_definition(case: &Case) -> bool {
    case.axioms.iter().chain([&case.claim]).flat_map(Tree::subtrees).any(|tree| tree.parts().0 == super::case::DEFINED)
}

/// The trees that have, in one place, an operand instead of its class expression or data range.
fn simpler(tree: &Tree) -> Vec<Tree> {
    let Tree::Apply(keyword, arguments) = tree else { return Vec::new() };
    let mut trees = Vec::new();
    for (index, argument) in arguments.iter().enumerate() {
        for choice in simpler(argument) {
            let mut arguments = arguments.clone();
            arguments[index] = choice;
            trees.push(Tree::Apply(keyword, arguments));
        }
    }
    trees.extend_from_slice(match *keyword {
        "ObjectIntersectionOf" | "ObjectUnionOf" | "ObjectComplementOf" => arguments,
        "DataIntersectionOf" | "DataUnionOf" | "DataComplementOf" => arguments,
        "ObjectSomeValuesFrom" | "ObjectAllValuesFrom" => &arguments[1..],
        "ObjectMinCardinality" | "ObjectMaxCardinality" | "ObjectExactCardinality" => &arguments[2..],
        "DatatypeRestriction" => &arguments[..1],
        _ => &[],
    });
    trees
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::owl::syntax::{apply, class, property, some};

    #[test]
    fn puts_an_operand_in_the_place_of_its_expression() {
        let union = apply("ObjectUnionOf", [class("B"), class("C")]);
        let choices = simpler(&apply("SubClassOf", [class("A"), some(&property("r"), union)]));
        let expected = ["ObjectSomeValuesFrom(:r :B)", "ObjectSomeValuesFrom(:r :C)", "ObjectUnionOf(:B :C)"];
        assert_eq!(Vec::from_iter(choices.iter().map(|axiom| axiom.parts().1[1].to_string())), expected);
    }
}
