//! Walks over the graph of relations and the graph of a body's atoms.

use hashbrown::HashMap;

use super::{Atom, Term};

/// The number of each node's strongly connected component. No edge leads to a higher number.
///
/// This is the path-based search (Gabow, 2000), with its own stack.
pub(crate) fn components(edges: &[Vec<usize>]) -> Vec<usize> {
    const OPEN: usize = usize::MAX;
    let mut component = vec![OPEN; edges.len()];
    let mut position = vec![None; edges.len()];
    let (mut path, mut boundaries, mut count) = (Vec::new(), Vec::new(), 0);
    let mut roots = 0..edges.len();
    let mut calls: Vec<(usize, std::slice::Iter<'_, usize>)> = Vec::new();
    loop {
        let next = match calls.last_mut() {
            Some((_, targets)) => targets.next().copied(),
            None => roots.next(),
        };
        match next.map(|node| (node, position[node])) {
            Some((node, None)) => {
                position[node] = Some(path.len());
                boundaries.push(path.len());
                path.push(node);
                calls.push((node, edges[node].iter()));
            }
            Some((node, Some(seen))) => {
                while component[node] == OPEN && boundaries.pop_if(|last| *last > seen).is_some() {}
            }
            None => {
                let Some((node, _)) = calls.pop() else { return component };
                if let Some(start) = boundaries.pop_if(|last| Some(*last) == position[node]) {
                    path.drain(start..).for_each(|member| component[member] = count);
                    count += 1;
                }
            }
        }
    }
}

/// The atoms' indexes, depth first along shared variables, beginning at those of `start`.
pub(crate) fn connected_order(atoms: &[Atom], start: &[Term]) -> Vec<usize> {
    if atoms.len() == 1 {
        return vec![0];
    }
    let mut holders: HashMap<usize, Vec<usize>> = HashMap::new();
    for (index, atom) in atoms.iter().enumerate().rev() {
        atom.variables().for_each(|variable| holders.entry(variable).or_default().push(index));
    }
    let mut todo: Vec<usize> = (0..atoms.len()).rev().collect();
    let mut follow = |terms: &[Term], todo: &mut Vec<usize>| {
        todo.extend(terms.iter().filter_map(|term| holders.remove(&term.variable()?)).flatten());
    };
    follow(start, &mut todo);
    let (mut order, mut placed) = (Vec::with_capacity(atoms.len()), vec![false; atoms.len()]);
    while let Some(index) = todo.pop() {
        if !std::mem::replace(&mut placed[index], true) {
            order.push(index);
            follow(&atoms[index].terms, &mut todo);
        }
    }
    order
}
