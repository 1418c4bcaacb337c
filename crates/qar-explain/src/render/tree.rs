//! The indented tree.

use std::collections::VecDeque;
use std::fmt;

use super::escape::{line, statement};
use crate::{Countermodel, Explanation, Finding, SourceKind};

/// A subtree below this depth is printed on its own, further down.
const DEEPEST: usize = 24;

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", line(&self.headline()))?;
        match self.finding {
            Finding::Consistent | Finding::Unknown => Ok(()),
            Finding::DoesNotFollow => {
                self.write_probes(f)?;
                self.countermodel.iter().try_for_each(|model| model.write(f))
            }
            Finding::Follows | Finding::Inconsistent => {
                self.write_steps(f)?;
                self.write_sources(f)
            }
        }
    }
}

impl Explanation {
    fn write_steps(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(root) = self.steps.len().checked_sub(1) else {
            return writeln!(f, "\nNo step-by-step derivation can be shown.");
        };
        let mut opened = vec![false; self.steps.len()];
        let mut roots = VecDeque::from([root]);
        while let Some(root) = roots.pop_front() {
            if opened[root] {
                continue;
            }
            writeln!(f)?;
            // Each step with its depth, the start of its own line, and that of its premises' lines.
            let mut todo = vec![(root, 0, String::new(), String::new())];
            while let Some((index, depth, start, indent)) = todo.pop() {
                let step = &self.steps[index];
                let note = match step.premises[..] {
                    [] => self.justification(step),
                    _ if opened[index] => "see above".to_owned(),
                    _ if depth == DEEPEST => {
                        roots.push_back(index);
                        "see below".to_owned()
                    }
                    _ => {
                        opened[index] = true;
                        for (place, &premise) in step.premises.iter().rev().enumerate() {
                            let (branch, trunk) = if place == 0 { ("└─ ", "   ") } else { ("├─ ", "│  ") };
                            todo.push((premise, depth + 1, format!("{indent}{branch}"), format!("{indent}{trunk}")));
                        }
                        self.justification(step)
                    }
                };
                let note = if note.is_empty() { note } else { format!("  [{}]", line(&note)) };
                writeln!(f, "{start}{}{note}", line(&step.title()))?;
            }
        }
        Ok(())
    }

    fn write_sources(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let needed = Vec::from_iter(self.sources.iter().filter(|source| source.kind != SourceKind::Query));
        if needed.is_empty() {
            return writeln!(f, "\nIt needs no fact and no rule.");
        }
        let more = if self.minimal { "and none of them can be dropped" } else { "but perhaps not all are needed" };
        writeln!(f, "\nThese statements are enough, {more}:")?;
        needed.iter().try_for_each(|source| writeln!(f, "  {}: {}", line(&source.to_string()), statement(&source.text)))
    }

    fn write_probes(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for probes in self.probes.chunk_by(|one, next| one.source == next.source) {
            let Some(source) = self.sources.get(probes[0].source) else { continue };
            writeln!(f, "\n{}: {}", line(&source.to_string()), statement(&source.text))?;
            for (place, probe) in probes.iter().enumerate() {
                let branch = if place + 1 == probes.len() { "└─" } else { "├─" };
                writeln!(f, "{branch} {}  [{}]", line(&probe.atom), probe.outcome.words())?;
            }
        }
        Ok(())
    }
}

impl Countermodel {
    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "\n{}{}", self.caption(), if self.atoms.is_empty() { "." } else { ":" })?;
        self.atoms.iter().try_for_each(|atom| writeln!(f, "  {}", line(atom)))?;
        self.footnote().iter().try_for_each(|footnote| writeln!(f, "{}", line(footnote)))
    }
}
