//! JSON. Steps are a flat list, so a long derivation is no deep document.

use std::fmt;

use super::escape::{json, json_array, json_lines, json_optional, json_strings};
use crate::{Abbreviation, Countermodel, Explanation, Finding, Probe, Source, Step};

impl Explanation {
    /// The explanation as one JSON object, with the members that this type has.
    pub fn json(&self) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            let finding = match self.finding {
                Finding::Follows => "follows",
                Finding::DoesNotFollow => "does not follow",
                Finding::Inconsistent => "inconsistent",
                Finding::Consistent => "consistent",
                Finding::Unknown => "unknown",
            };
            writeln!(f, r#"{{"finding": "{finding}", "subject": {},"#, json(&self.subject))?;
            writeln!(f, r#" "sources": {},"#, json_lines(self.sources.iter().map(source)))?;
            writeln!(f, r#" "minimal": {},"#, self.minimal)?;
            writeln!(f, r#" "steps": {},"#, json_lines(self.steps.iter().map(step)))?;
            writeln!(f, r#" "probes": {},"#, json_lines(self.probes.iter().map(probe)))?;
            if let Some(model) = &self.countermodel {
                writeln!(f, r#" "countermodel": {},"#, countermodel(model))?;
            }
            let pairs =
                self.abbreviations.iter().map(|Abbreviation { short, iri }| format!("{}: {}", json(short), json(iri)));
            writeln!(f, r#" "abbreviations": {{{}}}}}"#, Vec::from_iter(pairs).join(", "))
        })
    }
}

pub(crate) fn source(Source { kind, label, place, text }: &Source) -> String {
    let file = json_optional(place.as_ref().map(|place| json(place.file())));
    let line = json_optional(place.as_ref().map(|place| place.line()).filter(|&line| line > 0));
    format!(r#"{{"kind": "{kind}", "label": {}, "file": {file}, "line": {line}, "text": {}}}"#, json(label), json(text))
}

fn step(step: &Step) -> String {
    format!(
        r#"{{"claim": {}, "reason": "{}", "source": {}, "invented": {}, "premises": {}}}"#,
        json(&step.claim),
        format!("{:?}", step.reason).to_lowercase(),
        json_optional(step.source),
        json_strings(&step.invented),
        json_array(&step.premises),
    )
}

fn probe(Probe { source, atom, outcome }: &Probe) -> String {
    let outcome = format!("{outcome:?}").to_lowercase();
    format!(r#"{{"source": {source}, "atom": {}, "outcome": "{outcome}"}}"#, json(atom))
}

fn countermodel(Countermodel { atoms, unnamed, omitted }: &Countermodel) -> String {
    format!(r#"{{"atoms": {}, "unnamed": {}, "omitted": {omitted}}}"#, json_strings(atoms), json_strings(unnamed))
}
