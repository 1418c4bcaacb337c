//! From each class's superclasses to groups of equivalent classes and their direct parents.

use std::cmp::Reverse;

use crate::engine::Subsumers;

/// The index of `owl:Thing`, and of its group.
pub(super) const TOP: usize = 0;

/// Classes that are equivalent.
#[derive(Clone, Debug, Default)]
pub(super) struct Group {
    pub members: Vec<usize>,
    /// The groups that are directly above it.
    pub parents: Vec<usize>,
}

/// The classes go by their indices, and all lists of them are sorted.
#[derive(Clone, Debug)]
pub(super) struct Hierarchy {
    /// The classes above each class, with itself and `owl:Thing`. An unsatisfiable class has none.
    pub above: Vec<Vec<usize>>,
    pub group_of: Vec<Option<usize>>,
    pub groups: Vec<Group>,
}

impl Hierarchy {
    pub(super) fn new(subsumers: Vec<Subsumers>) -> Self {
        let above = closed(subsumers);
        let (mut group_of, mut groups) = (vec![None; above.len()], Vec::new());
        for (class, own) in above.iter().enumerate() {
            if group_of[class].is_none() && !own.is_empty() {
                // A superclass has a subset of our superclasses, so it is equivalent if it has as many.
                let members = Vec::from_iter(own.iter().copied().filter(|&other| above[other].len() == own.len()));
                members.iter().for_each(|&member| group_of[member] = Some(groups.len()));
                groups.push(Group { members, parents: Vec::new() });
            }
        }
        // For each class, the last group that reaches it through a parent.
        let mut reached_by = vec![usize::MAX; above.len()];
        for (number, group) in groups.iter_mut().enumerate() {
            let mut lowest_first = above[group.members[0]].clone();
            lowest_first.sort_by_key(|&class| Reverse(above[class].len()));
            for class in lowest_first {
                if reached_by[class] != number && group_of[class] != Some(number) {
                    group.parents.extend(group_of[class]);
                    above[class].iter().for_each(|&ancestor| reached_by[ancestor] = number);
                }
            }
        }
        Self { above, group_of, groups }
    }

    /// The classes that are equivalent to this one, with itself.
    pub(super) fn equivalents(&self, class: usize) -> &[usize] {
        self.group_of[class].map_or(&[], |group| &self.groups[group].members)
    }

    /// The classes that are equivalent to this one or directly above it, with itself.
    pub(super) fn directly_above(&self, class: usize) -> Vec<usize> {
        let Some(group) = self.group_of[class] else { return Vec::new() };
        let groups = self.groups[group].parents.iter().chain([&group]);
        let mut classes = Vec::from_iter(groups.flat_map(|&group| &self.groups[group].members).copied());
        classes.sort_unstable();
        classes
    }
}

/// The lists for [`Hierarchy::above`]. One that is incomplete gets what the lists of its members add.
fn closed(subsumers: Vec<Subsumers>) -> Vec<Vec<usize>> {
    let mut is_open = Vec::from_iter(subsumers.iter().map(Subsumers::is_open));
    let list = |(class, subsumers)| match subsumers {
        Subsumers::Unsatisfiable => Vec::new(),
        Subsumers::Above { mut classes, .. } => {
            classes.extend([TOP, class]);
            classes.sort_unstable();
            classes.dedup();
            classes
        }
    };
    let mut above = Vec::from_iter(subsumers.into_iter().enumerate().map(list));
    let mut seen_by = vec![usize::MAX; above.len()];
    for class in 0..above.len() {
        if !is_open[class] {
            continue;
        }
        let (mut found, mut todo) = (Vec::new(), vec![class]);
        while let Some(next) = todo.pop() {
            for &other in &above[next] {
                if std::mem::replace(&mut seen_by[other], class) != class {
                    found.push(other);
                    todo.extend(is_open[next].then_some(other));
                }
            }
        }
        found.sort_unstable();
        let is_unsatisfiable = found.iter().any(|&other| above[other].is_empty());
        (above[class], is_open[class]) = (if is_unsatisfiable { Vec::new() } else { found }, false);
    }
    above
}

#[cfg(test)]
mod tests {
    use super::*;

    fn open(classes: &[usize]) -> Subsumers {
        Subsumers::Above { classes: classes.to_vec(), is_complete: false }
    }

    #[test]
    fn closes_incomplete_lists() {
        let lists =
            vec![open(&[1]), open(&[]), open(&[3]), open(&[4]), open(&[3]), open(&[6]), Subsumers::Unsatisfiable];
        let hierarchy = Hierarchy::new(lists);
        assert_eq!(hierarchy.equivalents(TOP), [TOP, 1]);
        assert_eq!(hierarchy.above[2], [0, 1, 2, 3, 4]);
        assert_eq!(hierarchy.directly_above(2), [2, 3, 4]);
        assert_eq!(hierarchy.group_of[5], None);
    }
}
