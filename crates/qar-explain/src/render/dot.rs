//! Graphviz DOT.

use std::fmt;

use super::escape::label;
use crate::{Countermodel, Explanation, Match, Reason, SourceKind, Step};

const FACT: &str = "#dcefdc";
const DERIVED: &str = "#ffffff";
const INVENTED: &str = "#fdf0cf";
const CASE: &str = "#e9e0f5";
const GOAL: &str = "#d6e6f8";
const CLASH: &str = "#f8d9d6";

impl Explanation {
    /// The explanation as a Graphviz digraph. Arrows lead from premises up to their conclusion.
    pub fn dot(&self) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            writeln!(f, "digraph explanation {{")?;
            writeln!(
                f,
                r#"  graph [rankdir=BT, fontname="Helvetica", labelloc=t, label=<{}>];"#,
                label(&self.headline())
            )?;
            writeln!(f, r#"  node [shape=box, style="rounded,filled", fontname="Helvetica", fontsize=12];"#)?;
            writeln!(f, r##"  edge [color="#555555", arrowsize=0.7];"##)?;
            for (index, step) in self.steps.iter().enumerate() {
                node(f, &format!("step{index}"), &step.title(), &self.justification(step), self.colour(step))?;
                // A case does not follow from what stands below it: it encloses that.
                let style = if step.reason == Reason::Case { " [style=dashed, dir=none]" } else { "" };
                step.premises.iter().try_for_each(|premise| writeln!(f, "  step{premise} -> step{index}{style};"))?;
            }
            for (index, source) in self.sources.iter().enumerate().filter(|_| self.steps.is_empty()) {
                let colour = if source.kind == SourceKind::Query { GOAL } else { DERIVED };
                node(f, &format!("source{index}"), &source.text, &source.to_string(), colour)?;
            }
            for (index, probe) in self.probes.iter().enumerate() {
                let colour = if probe.outcome == Match::Found { FACT } else { CLASH };
                node(f, &format!("probe{index}"), &probe.atom, probe.outcome.words(), colour)?;
                writeln!(f, "  probe{index} -> source{} [dir=none];", probe.source)?;
            }
            self.countermodel.iter().try_for_each(|model| countermodel(f, model))?;
            writeln!(f, "}}")
        })
    }

    fn colour(&self, step: &Step) -> &'static str {
        let kind = step.source.and_then(|source| self.sources.get(source)).map(|source| source.kind);
        match step.reason {
            Reason::Violation => CLASH,
            Reason::Match | Reason::Cases => GOAL,
            Reason::Case | Reason::Assumption | Reason::Supposition => CASE,
            _ if !step.invented.is_empty() => INVENTED,
            _ if kind == Some(SourceKind::Fact) => FACT,
            _ => DERIVED,
        }
    }
}

/// One box, with an atom on each line.
fn countermodel(f: &mut fmt::Formatter<'_>, model: &Countermodel) -> fmt::Result {
    let small = |text: &str| format!(r##"<font point-size="9" color="#444444">{}</font>"##, label(text));
    let mut lines = vec![small(&model.caption())];
    lines.extend(model.atoms.iter().map(|atom| label(atom)));
    lines.extend(model.footnote().as_deref().map(small));
    writeln!(f, r#"  countermodel [fillcolor="{INVENTED}", label=<{}>];"#, lines.join("<br/>"))
}

fn node(f: &mut fmt::Formatter<'_>, id: &str, title: &str, note: &str, colour: &str) -> fmt::Result {
    // A place on a line of its own keeps the box narrow.
    let lines = <[_; 2]>::from(note.split_at(note.rfind(" at ").unwrap_or(note.len()))).map(label);
    let small = |line: &String| format!(r##"<br/><font point-size="9" color="#444444">{line}</font>"##);
    let note = String::from_iter(lines.iter().filter(|line| !line.trim().is_empty()).map(small));
    writeln!(f, r#"  {id} [fillcolor="{colour}", label=<{}{note}>];"#, label(title))
}
