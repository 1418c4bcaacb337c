//! A derivation as a graph of inferences.

use std::ops::Index;

use qar_term::Term;

/// An inference of one [`Proof`]. Premises have smaller ids than their conclusion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct InferenceId(usize);

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    /// The premises match the body of a rule, whose variables take these values. Without cases this is a closure.
    Fired { rule: usize, values: Box<[Term]> },
    /// One case of the rule that the premise fired, with values for its existential variables too.
    Case { index: usize, values: Box<[Term]> },
    /// The atom is part of the case that is the premise.
    Atom(Term),
    /// The atom follows from the premises when equals are put for equals.
    Rewritten(Term),
    /// A closure. The premises are a fired rule, and then for each of its cases that case and the closure under it.
    Split,
}

#[derive(Clone, Debug)]
pub(crate) struct Inference {
    pub kind: Kind,
    pub premises: Vec<InferenceId>,
    /// The depths of the open splits that it rests on, in ascending order.
    pub assumptions: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Proof {
    inferences: Vec<Inference>,
}

impl Proof {
    /// Adds an inference that rests on the assumptions of its premises.
    pub fn push(&mut self, kind: Kind, premises: Vec<InferenceId>) -> InferenceId {
        let mut assumptions = Vec::from_iter(premises.iter().flat_map(|&premise| &self[premise].assumptions).copied());
        assumptions.sort_unstable();
        assumptions.dedup();
        self.inferences.push(Inference { kind, premises, assumptions });
        InferenceId(self.inferences.len() - 1)
    }

    /// Makes the inference an assumption of the innermost split.
    pub fn assume(&mut self, id: InferenceId, depth: usize) {
        self.inferences[id.0].assumptions.push(depth);
    }

    /// Frees the inference from the assumption of the innermost split.
    pub fn discharge(&mut self, id: InferenceId, depth: usize) {
        self.inferences[id.0].assumptions.pop_if(|last| *last == depth);
    }

    /// The inferences that `root` rests on, itself included, in order.
    pub fn ancestors(&self, root: InferenceId) -> Vec<InferenceId> {
        let mut needed = vec![false; root.0 + 1];
        needed[root.0] = true;
        for index in (0..=root.0).rev() {
            if needed[index] {
                self.inferences[index].premises.iter().for_each(|premise| needed[premise.0] = true);
            }
        }
        (0..=root.0).filter(|&index| needed[index]).map(InferenceId).collect()
    }
}

impl Index<InferenceId> for Proof {
    type Output = Inference;

    fn index(&self, id: InferenceId) -> &Inference {
        &self.inferences[id.0]
    }
}
