//! Chains of the input's ground equations.

use hashbrown::HashMap;
use qar_term::Term;

/// A spanning forest of the graph whose edges are the equations.
#[derive(Default)]
pub(crate) struct Equations {
    /// Each constant's parent and depth. A root is its own parent.
    parents: HashMap<Term, (Term, usize)>,
}

impl Equations {
    pub fn new(equations: &[[Term; 2]]) -> Self {
        let mut neighbours: HashMap<Term, Vec<Term>> = HashMap::new();
        for &[left, right] in equations {
            neighbours.entry(left).or_default().push(right);
            neighbours.entry(right).or_default().push(left);
        }
        let mut parents = HashMap::new();
        for &[root, _] in equations {
            let mut todo = std::collections::VecDeque::from([(root, root, 0)]);
            while let Some((term, parent, depth)) = todo.pop_front() {
                if let Some(next) = neighbours.remove(&term) {
                    parents.insert(term, (parent, depth));
                    todo.extend(next.into_iter().map(|child| (child, term, depth + 1)));
                }
            }
        }
        Self { parents }
    }

    /// The equations on the way from one constant to another, if there is a way.
    pub fn chain(&self, mut left: Term, mut right: Term) -> Option<Vec<[Term; 2]>> {
        let mut chain = Vec::new();
        while left != right {
            if self.parents.get(&left)?.1 < self.parents.get(&right)?.1 {
                std::mem::swap(&mut left, &mut right);
            }
            let &(parent, _) = self.parents.get(&left).filter(|(_, depth)| *depth > 0)?;
            chain.push([left, parent]);
            left = parent;
        }
        Some(chain)
    }
}
