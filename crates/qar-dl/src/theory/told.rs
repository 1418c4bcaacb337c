//! Which concepts can be recognised by rules without disjunction.

use crate::syntax::Shape;
use crate::{Concept, Ontology};

/// How much of a concept its lower atom tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Told {
    Nothing,
    Part,
    All,
}

/// For each concept, by its index. Parts come before the concepts that have them, so one pass does.
pub(super) fn told(ontology: &Ontology) -> Vec<Told> {
    let mut told = Vec::new();
    for shape in &ontology.shapes {
        let of = |concept: Concept| told[concept.index()];
        let signs = match shape {
            Shape::Top => [Told::All; 2],
            Shape::Class(_) | Shape::Nominal(_) | Shape::Loop(_) | Shape::Range(0) => [Told::All, Told::Nothing],
            Shape::Range(_) => [Told::Nothing; 2],
            Shape::And(parts) => {
                let all = |wanted| parts.iter().all(|&part| of(part) == wanted);
                let (is_exact, is_blind) = (all(Told::All), all(Told::Nothing));
                let cases = || parts.iter().map(|&part| of(!part));
                let of_union = [Told::Nothing, Told::Part].into_iter().find(|&least| cases().any(|case| case == least));
                let own = if is_exact {
                    Told::All
                } else if is_blind {
                    Told::Nothing
                } else {
                    Told::Part
                };
                [own, of_union.unwrap_or(Told::All)]
            }
            &Shape::AtLeast(count, _, filler) => {
                let is_exact = count == 1 && (of(filler) == Told::All || is_range(ontology, filler));
                [if is_exact { Told::All } else { Told::Part }, Told::Nothing]
            }
        };
        told.extend(signs);
    }
    told
}

pub(super) fn is_range(ontology: &Ontology, concept: Concept) -> bool {
    !concept.is_negated() && matches!(ontology.shape(concept), Shape::Range(_))
}
