//! A report as text and as JSON.

use std::fmt;

use qar_formula::Fragment;

use super::{Diagnosis, QueryShape, Report};
use crate::render::escape::{json, json_array, json_lines, json_optional, json_strings, line, statement};
use crate::render::json::source;

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Diagnosis { source, accepted, reason, hint, .. } in &self.diagnoses {
            writeln!(f, "{}: {}", line(&source.to_string()), statement(&source.text))?;
            writeln!(f, "  {}{}", if *accepted { "" } else { "OUTSIDE: " }, line(reason))?;
            hint.iter().try_for_each(|hint| writeln!(f, "  hint: {hint}"))?;
        }
        let outside = self.outside().count();
        let gap = if self.diagnoses.is_empty() { "" } else { "\n" };
        writeln!(f, "{gap}{} accepted, {outside} outside", self.diagnoses.len() - outside)
    }
}

impl Report {
    /// The report as one JSON object.
    pub fn json(&self) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            let (accepted, statements) =
                (self.outside().next().is_none(), json_lines(self.diagnoses.iter().map(diagnosis)));
            writeln!(f, r#"{{"accepted": {accepted}, "statements": {statements}}}"#)
        })
    }
}

fn diagnosis(diagnosis: &Diagnosis) -> String {
    let fragment = match diagnosis.fragment {
        Fragment::Guarded => "GF",
        Fragment::LooselyGuarded => "LGF",
        Fragment::FirstOrder => "FO",
    };
    let members = [
        ("source", source(&diagnosis.source)),
        ("accepted", diagnosis.accepted.to_string()),
        ("fragment", json(fragment).to_string()),
        ("guards", json_strings(&diagnosis.guards)),
        ("unjoined", json_optional(diagnosis.unjoined.as_ref().map(|pair| json_strings(pair)))),
        ("reason", json(&diagnosis.reason).to_string()),
        ("hint", json_optional(diagnosis.hint.as_deref().map(json))),
        ("shape", json_optional(diagnosis.shape.as_ref().map(shape))),
    ];
    object(members)
}

fn shape(shape: &QueryShape) -> String {
    let pieces = shape
        .pieces
        .iter()
        .map(|piece| object([("atoms", json_array(&piece.atoms)), ("shared", json_strings(&piece.shared))]));
    object([
        ("acyclic", shape.acyclic.to_string()),
        ("atoms", json_array(shape.atoms.iter().map(|atom| json(&atom.text)))),
        ("answers", json_strings(&shape.answers)),
        ("chained", json_strings(&shape.chained)),
        ("isolated", json_strings(&shape.isolated)),
        ("pieces", json_array(pieces)),
    ])
}

fn object<const N: usize>(members: [(&str, String); N]) -> String {
    format!("{{{}}}", members.map(|(name, value)| format!(r#""{name}": {value}"#)).join(", "))
}
