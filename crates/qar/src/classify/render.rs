//! The hierarchy as a tree and as a picture.

use std::fmt;

use qar_explain::escape;

use super::Classification;
use super::hierarchy::TOP;
use qar_explain::last_part;

use super::names::short_name;
use crate::Status;

/// Below this depth the tree is not indented further, so that its size stays linear. Each line then gives its depth.
const DEEPEST: usize = 40;

impl Classification {
    /// What each class is called: its label and its name, or only the name if the label adds nothing.
    fn titles(&self) -> Vec<String> {
        let labels = self.names.labels();
        let title = |class: &String| {
            let name = short_name(&self.names, class);
            match labels.get(class.as_str()).filter(|&&label| label != last_part(class)) {
                Some(label) => escape::line(&format!("{label} ({name})")),
                None => escape::line(&name),
            }
        };
        self.classes.iter().map(title).collect()
    }

    /// The children of each group, in the order of their titles.
    fn children(&self, titles: &[String]) -> Vec<Vec<usize>> {
        let groups = &self.hierarchy.groups;
        let mut in_order = Vec::from_iter(0..groups.len());
        in_order.sort_by_cached_key(|&group| titles[groups[group].members[0]].to_lowercase());
        let mut children = vec![Vec::new(); groups.len()];
        for group in in_order {
            groups[group].parents.iter().for_each(|&parent| children[parent].push(group));
        }
        children
    }

    /// A class with several parents stands under each, but its subclasses stand only under the first.
    fn write_tree(&self, f: &mut fmt::Formatter<'_>, titles: &[String]) -> fmt::Result {
        let children = self.children(titles);
        let (mut is_shown, mut margin) = (vec![false; children.len()], Vec::new());
        let mut todo = vec![(TOP, 0_usize, true)];
        while let Some((group, depth, is_last)) = todo.pop() {
            if depth > 0 {
                margin.truncate(depth - 1);
                margin.iter().take(DEEPEST - 1).try_for_each(|piece: &&str| f.write_str(piece))?;
                f.write_str(if is_last { "└─ " } else { "├─ " })?;
                margin.push(if is_last { "   " } else { "│  " });
            }
            if depth > DEEPEST {
                write!(f, "[depth {depth}] ")?;
            }
            let members = &self.hierarchy.groups[group].members;
            // A large group could stand under many parents.
            let was_shown = std::mem::replace(&mut is_shown[group], true);
            for (index, &member) in members.iter().take(if was_shown { 1 } else { usize::MAX }).enumerate() {
                write!(f, "{}{}", if index > 0 { " ≡ " } else { "" }, titles[member])?;
            }
            let is_cut = was_shown && (members.len() > 1 || !children[group].is_empty());
            writeln!(f, "{}", if is_cut { "  [see above]" } else { "" })?;
            if !was_shown {
                let last_first = children[group].iter().rev().enumerate();
                todo.extend(last_first.map(|(index, &child)| (child, depth + 1, index == 0)));
            }
        }
        Ok(())
    }

    /// The hierarchy as a Graphviz digraph, with a box for each group of equivalent classes. Arrows lead to superclasses.
    pub fn dot(&self) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            let titles = self.titles();
            let lines = |classes: &[usize]| {
                Vec::from_iter(classes.iter().map(|&class| escape::label(&titles[class]))).join("<br/>≡ ")
            };
            let caption = match self.status {
                Status::Consistent => String::new(),
                Status::Inconsistent => r#", label="The input is inconsistent.""#.to_owned(),
                Status::Unknown(doubt) => format!(", label=<Incomplete: {}>", escape::label(&doubt.to_string())),
            };
            writeln!(f, "digraph hierarchy {{")?;
            writeln!(f, r#"  graph [rankdir=RL, fontname="Helvetica", labelloc=t{caption}];"#)?;
            writeln!(f, r#"  node [shape=box, style=rounded, fontname="Helvetica", fontsize=12];"#)?;
            writeln!(f, r##"  edge [color="#555555", arrowhead=empty];"##)?;
            for (number, group) in self.hierarchy.groups.iter().enumerate() {
                writeln!(f, "  class{number} [label=<{}>];", lines(&group.members))?;
                group.parents.iter().try_for_each(|parent| writeln!(f, "  class{number} -> class{parent};"))?;
            }
            let unsatisfiable = self.unsatisfiable_indices();
            if !unsatisfiable.is_empty() {
                let style = r##"style="rounded,filled", fillcolor="#f8d9d6""##;
                writeln!(f, "  nothing [{style}, label=<owl:Nothing<br/>≡ {}>];", lines(&unsatisfiable))?;
            }
            writeln!(f, "}}")
        })
    }
}

impl fmt::Display for Classification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.status == Status::Inconsistent {
            return writeln!(f, "The input is inconsistent.");
        }
        let (titles, unsatisfiable) = (self.titles(), self.unsatisfiable_indices());
        self.write_tree(f, &titles)?;
        let count = self.classes.len() - 1;
        let mut summary = format!("{count} {}", if count == 1 { "class" } else { "classes" });
        if !unsatisfiable.is_empty() {
            writeln!(f, "\nUnsatisfiable:")?;
            unsatisfiable.iter().try_for_each(|&class| writeln!(f, "  {}", titles[class]))?;
            summary += &format!(", {} unsatisfiable", unsatisfiable.len());
        }
        writeln!(f, "({summary}{})", if self.status == Status::Consistent { "" } else { ", incomplete" })
    }
}
