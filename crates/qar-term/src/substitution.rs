//! Unification and matching of the user's own terms.

use std::fmt;
use std::hash::{Hash, Hasher};

use hashbrown::{HashMap, HashSet};

use crate::occurs::is_acyclic;
use crate::solve::{Graph, solve};
use crate::{Mark, TermRef};

/// Bindings for the variables of your own term type. It holds handles, and copies no term.
///
/// It runs the algorithm of [`Unifier`](crate::Unifier): near-linear, with an occurs check, and
/// without recursion.
///
/// ```
/// use qar_term::{Substitution, TermRef};
///
/// enum Type {
///     Unknown(&'static str),
///     Named(&'static str, Vec<Type>),
/// }
///
/// impl<'a> TermRef for &'a Type {
///     type Variable = &'a str;
///     type Id = *const Type;
///
///     fn variable(self) -> Option<&'a str> {
///         if let Type::Unknown(name) = self { Some(name) } else { None }
///     }
///
///     fn same_symbol(self, other: Self) -> bool {
///         matches!((self, other), (Type::Named(f, _), Type::Named(g, _)) if f == g)
///     }
///
///     fn arguments(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
///         if let Type::Named(_, arguments) = self { arguments.iter() } else { [].iter() }
///     }
///
///     fn id(self) -> *const Type {
///         self
///     }
/// }
///
/// let list = |item| Type::Named("List", vec![item]);
/// let left = Type::Named("Map", vec![Type::Unknown("K"), list(Type::Unknown("K"))]);
/// let right = Type::Named("Map", vec![list(Type::Unknown("T")), Type::Unknown("V")]);
///
/// let mut substitution = Substitution::new();
/// assert!(substitution.unify(&left, &right));
/// let text = substitution.apply(&right, |node, arguments: Vec<String>| match node {
///     Type::Unknown(name) => name.to_string(),
///     Type::Named(name, _) => format!("{name}<{}>", arguments.join(", ")),
/// });
/// assert_eq!(text, "Map<List<T>, List<List<T>>>");
///
/// // Neither is an instance of the other.
/// assert!(!Substitution::new().matches(&left, &right));
/// ```
#[derive(Clone)]
pub struct Substitution<T: TermRef> {
    bindings: HashMap<Node<T>, Node<T>>,
    /// Each variable that was bound, with its value before that.
    trail: Vec<(Node<T>, Option<Node<T>>)>,
    pairs: Vec<(Node<T>, Node<T>)>,
}

/// A term. In a `rigid` one, which is part of the target of a match, variables count as constants.
#[derive(Clone, Copy)]
pub(crate) struct Node<T> {
    term: T,
    rigid: bool,
}

impl<T: TermRef> Node<T> {
    fn open(term: T) -> Self {
        Self { term, rigid: false }
    }

    fn key(self) -> (Result<T::Variable, T::Id>, bool) {
        (self.term.variable().ok_or_else(|| self.term.id()), self.rigid)
    }
}

impl<T: TermRef> PartialEq for Node<T> {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl<T: TermRef> Eq for Node<T> {}

impl<T: TermRef> Hash for Node<T> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        match self.term.variable() {
            Some(variable) => variable.hash(hasher),
            None => self.term.id().hash(hasher),
        }
    }
}

impl<T: TermRef> Substitution<T> {
    /// The identity.
    pub fn new() -> Self {
        Self { bindings: HashMap::new(), trail: Vec::new(), pairs: Vec::new() }
    }

    /// Extends the substitution, as little as it can, so that it makes the two terms equal.
    /// If no extension does, it is left as it was.
    pub fn unify(&mut self, left: T, right: T) -> bool {
        self.extend(Node::open(left), Node::open(right))
    }

    /// Extends the substitution so that it turns `pattern` into `target`.
    /// If no extension does, it is left as it was.
    ///
    /// The variables of a target count as constants, even where a pattern has the same ones.
    /// They stay so in later calls.
    pub fn matches(&mut self, pattern: T, target: T) -> bool {
        self.extend(Node::open(pattern), Node { term: target, rigid: true })
    }

    /// Follows bindings until the term is not a bound variable. Its arguments are left as they are.
    pub fn resolve(&self, term: T) -> T {
        self.root(Node::open(term)).term
    }

    /// Each bound variable with what it [resolves](Self::resolve) to, in the order of binding.
    pub fn bindings(&self) -> impl Iterator<Item = (T, T)> {
        let first_bound = self.trail.iter().filter(|(_, before)| before.is_none());
        first_bound.map(|&(variable, _)| (variable.term, self.root(variable).term))
    }

    /// Builds the instance of `term`, from its leaves up. Free variables stay what they are.
    ///
    /// `build` gets a node of yours that is not a bound variable, and the instances of its
    /// arguments. A node that occurs twice is built once and cloned, so an `Rc` keeps the sharing.
    pub fn apply<U: Clone>(&self, term: T, mut build: impl FnMut(T, Vec<U>) -> U) -> U {
        let root = self.root(Node::open(term));
        let repeated = self.repeated(root);
        let mut built: HashMap<Node<T>, U> = HashMap::new();
        let mut done = Vec::new();
        let mut todo: Vec<_> = self.children(root).rev().map(|child| (child, false)).collect();
        while let Some((node, opened)) = todo.pop() {
            if opened {
                let arguments = done.split_off(done.len() - self.arguments(node).len());
                let instance = build(node.term, arguments);
                if repeated.contains(&node) {
                    built.insert(node, instance.clone());
                }
                done.push(instance);
            } else if let Some(instance) = built.get(&node) {
                done.push(instance.clone());
            } else {
                todo.push((node, true));
                todo.extend(self.children(node).rev().map(|child| (child, false)));
            }
        }
        build(root.term, done)
    }

    /// The present state, for [`Self::undo`].
    pub fn mark(&self) -> Mark {
        Mark(self.trail.len())
    }

    /// Takes back all that was bound since `mark`.
    pub fn undo(&mut self, mark: Mark) {
        for (variable, before) in self.trail.drain(mark.0.min(self.trail.len())..).rev() {
            match before {
                Some(value) => self.bindings.insert(variable, value),
                None => self.bindings.remove(&variable),
            };
        }
    }

    /// Takes back everything.
    pub fn clear(&mut self) {
        self.undo(Mark::default());
    }

    fn extend(&mut self, left: Node<T>, right: Node<T>) -> bool {
        let start = self.mark();
        let mut pairs = std::mem::take(&mut self.pairs);
        pairs.clear();
        pairs.push((left, right));
        let solved = solve(self, &mut pairs);
        self.pairs = pairs;
        let bound = self.trail[start.0..].iter().map(|&(variable, _)| variable);
        let unified = solved && is_acyclic(self, bound);
        if !unified {
            self.undo(start);
        }
        unified
    }

    fn root(&self, mut node: Node<T>) -> Node<T> {
        while let Some(value) = self.binding(node) {
            node = value;
        }
        node
    }

    fn children(&self, node: Node<T>) -> impl DoubleEndedIterator<Item = Node<T>> {
        self.arguments(node).map(|argument| self.root(argument))
    }

    /// The nodes that occur more than once in the instance of `root`.
    fn repeated(&self, root: Node<T>) -> HashSet<Node<T>> {
        let (mut seen, mut repeated) = (HashSet::new(), HashSet::new());
        let mut todo = vec![root];
        while let Some(node) = todo.pop() {
            if seen.insert(node) {
                todo.extend(self.children(node));
            } else {
                repeated.insert(node);
            }
        }
        repeated
    }
}

impl<T: TermRef> Graph for Substitution<T> {
    type Node = Node<T>;

    fn is_variable(&self, node: Node<T>) -> bool {
        !node.rigid && node.term.variable().is_some()
    }

    fn is_known_ground(&self, node: Node<T>) -> bool {
        node.rigid
    }

    fn compare_ground(&self, _: Node<T>, _: Node<T>) -> Option<bool> {
        None
    }

    fn same_top(&self, left: Node<T>, right: Node<T>) -> bool {
        let (left, right) = (left.term, right.term);
        // Equal variables of a target are one node, so they never get here.
        left.variable().is_none()
            && right.variable().is_none()
            && left.same_symbol(right)
            && left.arguments().len() == right.arguments().len()
    }

    fn arguments(&self, node: Node<T>) -> impl DoubleEndedIterator<Item = Node<T>> + ExactSizeIterator {
        node.term.arguments().map(move |term| Node { term, rigid: node.rigid })
    }

    fn binding(&self, node: Node<T>) -> Option<Node<T>> {
        if self.is_variable(node) { self.bindings.get(&node).copied() } else { None }
    }

    fn bind(&mut self, variable: Node<T>, value: Node<T>) {
        let before = self.bindings.insert(variable, value);
        self.trail.push((variable, before));
    }
}

impl<T: TermRef> Default for Substitution<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: TermRef + fmt::Debug> fmt::Debug for Substitution<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.bindings()).finish()
    }
}

/// The [bindings](Self::bindings), as `{X ↦ f(Y), Y ↦ a}`.
impl<T: TermRef + fmt::Display> fmt::Display for Substitution<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("{")?;
        for (index, (variable, value)) in self.bindings().enumerate() {
            write!(f, "{}{variable} ↦ {value}", if index == 0 { "" } else { ", " })?;
        }
        f.write_str("}")
    }
}
