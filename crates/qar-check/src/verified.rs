//! What an accepted proof or model shows.

use qar_term::Constant;

/// Something that a proof or a model shows about its input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conclusion {
    /// The axioms and facts have no model.
    Inconsistent,
    /// All conjectures and Boolean queries of the input follow. These are their labels.
    Theorem(Vec<String>),
    /// A row is a certain answer.
    Answer {
        /// The query's label.
        query: String,
        /// The row. That of a Boolean query is empty.
        row: Vec<Constant>,
    },
    /// The axioms and facts have a model, and the input has no conjecture or Boolean query.
    Satisfiable,
    /// The axioms and facts have a model in which the conjectures and Boolean queries with these labels are false.
    CounterSatisfiable(Vec<String>),
}

/// What an accepted proof or model shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verified {
    pub(crate) conclusions: Vec<Conclusion>,
    pub(crate) steps: usize,
    pub(crate) elements: Option<usize>,
}

impl Verified {
    pub(crate) fn of_model(conclusion: Conclusion, elements: usize) -> Self {
        Self { conclusions: vec![conclusion], steps: 0, elements: Some(elements) }
    }

    /// The conclusions, in the proof's order. A proof of the answers to queries that have none has none.
    /// A model has one.
    pub fn conclusions(&self) -> &[Conclusion] {
        &self.conclusions
    }

    /// How many steps were checked. A model has none.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// How many elements the model has, or `None` for a proof.
    pub fn elements(&self) -> Option<usize> {
        self.elements
    }
}
