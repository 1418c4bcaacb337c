//! Explanations as a tree, as JSON and as a picture.

mod dot;
pub(crate) mod escape;
pub(crate) mod json;
mod tree;

use crate::{Explanation, Finding, Match, Reason, Step};

impl Explanation {
    /// The finding, as a sentence.
    fn headline(&self) -> String {
        match self.finding {
            Finding::Follows => format!("{} holds.", self.subject),
            Finding::DoesNotFollow => format!("{} does not follow from the input.", self.subject),
            Finding::Inconsistent => "The input is inconsistent.".to_owned(),
            Finding::Consistent => "The input is consistent.".to_owned(),
            Finding::Unknown => "Nothing to explain was found, but the search was not complete.".to_owned(),
        }
    }

    /// Why a step holds, in a few words. A case that invents nothing needs none.
    fn justification(&self, step: &Step) -> String {
        let source = step.source.and_then(|source| self.sources.get(source));
        let source = source.map(ToString::to_string).unwrap_or_default();
        let invented = step.invented.join(", ");
        match step.reason {
            Reason::Statement | Reason::Case if !invented.is_empty() => format!("some {invented} invented by {source}"),
            Reason::Supposition if !invented.is_empty() => format!("some {invented}, supposing that {source} fails"),
            Reason::Supposition => format!("supposing that {source} fails"),
            Reason::Statement | Reason::Match => source,
            Reason::Violation => format!("violates {source}"),
            Reason::Cases => "in every case".to_owned(),
            Reason::Case => String::new(),
            Reason::Assumption => "this case".to_owned(),
            Reason::Equality => "equality".to_owned(),
        }
    }
}

impl Step {
    fn title(&self) -> String {
        if self.reason == Reason::Case { format!("case {}", self.claim) } else { self.claim.clone() }
    }
}

impl Match {
    fn words(self) -> &'static str {
        match self {
            Self::Found => "has a match",
            Self::Apart => "has a match, but not together with the atoms before it",
            Self::Missing => "no certain match",
        }
    }
}
