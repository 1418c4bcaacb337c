//! The hypergraphs of a report's queries, for Graphviz.

use std::collections::BTreeSet;
use std::fmt;

use hashbrown::{HashMap, HashSet};

use super::{Diagnosis, QueryAtom, QueryShape, Report};
use crate::render::escape::label;

const LEGEND: &str = "filled: chained variable    hollow: isolated variable    double ring: answer variable";

impl Report {
    /// The hypergraph of each conjunctive query, as one Graphviz graph. Frames hold the pieces that Sep cuts off.
    pub fn dot(&self) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            writeln!(f, "graph queries {{")?;
            writeln!(f, r#"  graph [fontname="Helvetica", fontsize=10, style=rounded, label="{LEGEND}"];"#)?;
            writeln!(f, r#"  node [fontname="Helvetica", fontsize=12, style=filled, fillcolor=white, height=0.3];"#)?;
            writeln!(f, r##"  edge [color="#555555"];"##)?;
            for (query, diagnosis) in self.diagnoses.iter().enumerate() {
                diagnosis.shape.iter().try_for_each(|shape| hypergraph(f, query, diagnosis, shape))?;
            }
            writeln!(f, "}}")
        })
    }
}

fn hypergraph(f: &mut fmt::Formatter<'_>, query: usize, diagnosis: &Diagnosis, shape: &QueryShape) -> fmt::Result {
    let title = format!("{}: {}", diagnosis.source, if shape.acyclic { "acyclic" } else { "cyclic" });
    writeln!(f, "  subgraph cluster{query} {{")?;
    writeln!(f, r##"    graph [label=<{}>, fontsize=13, color="#999999"];"##, label(&title))?;
    let variables = Vec::from_iter(shape.chained.iter().chain(&shape.isolated));
    let answers: HashSet<&String> = shape.answers.iter().collect();
    for (index, variable) in variables.iter().enumerate() {
        let ring = if answers.contains(*variable) { "doublecircle" } else { "circle" };
        let fill = if index < shape.chained.len() { "#9cc3ee" } else { "white" };
        writeln!(
            f,
            r#"    q{query}v{index} [shape={ring}, fillcolor="{fill}", margin=0.03, label=<{}>];"#,
            label(variable)
        )?;
    }
    let pieces = shape.pieces.iter().enumerate().map(|(index, piece)| {
        let shared = if piece.shared.is_empty() { "nothing".to_owned() } else { piece.shared.join(", ") };
        (format!("piece {}, shares {shared}", index + 1), "#fdf0cf", piece.atoms.clone())
    });
    let rest = ("what Sep leaves".to_owned(), if shape.acyclic { "#dcefdc" } else { "#f8d9d6" }, shape.rest());
    for (frame, (title, fill, atoms)) in pieces.chain([rest]).enumerate() {
        writeln!(f, "    subgraph cluster{query}_{frame} {{")?;
        writeln!(
            f,
            r#"      graph [label=<{}>, fontsize=10, labeljust=l, labelloc=b, style="rounded,filled", color="{fill}"];"#,
            label(&title)
        )?;
        for atom in atoms {
            writeln!(f, "      q{query}a{atom} [shape=box, label=<{}>];", label(&shape.atoms[atom].text))?;
        }
        writeln!(f, "    }}")?;
    }
    let indexes: HashMap<&String, usize> = variables.into_iter().zip(0..).collect();
    for (atom, QueryAtom { variables: held, .. }) in shape.atoms.iter().enumerate() {
        for &index in BTreeSet::from_iter(held.iter().filter_map(|variable| indexes.get(variable))) {
            // Chained variables stand above the atoms, and isolated ones below.
            let mut ends = [format!("q{query}v{index}"), format!("q{query}a{atom}")];
            ends.rotate_left(usize::from(index >= shape.chained.len()));
            writeln!(f, "    {};", ends.join(" -- "))?;
        }
    }
    writeln!(f, "  }}")
}
