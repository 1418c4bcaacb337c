//! The GF and LGF tests of Definition 1.
//!
//! ```text
//!  ∀x̄ (Δ → F)    ∃x̄ (Δ ∧ F)
//!
//!  GF:   one atom of Δ holds every variable of Δ and F
//!  LGF:  each x of x̄ shares an atom of Δ with every other variable of Δ and F
//! ```
//!
//! Δ is every atom that stands where a guard can, whatever the order and the connectives: `∀x (¬p(x) ∨ F)` and
//! `¬∃x (F ∧ p(x))` both have the guard `p(x)`. Nested quantifiers of one kind count as one block if that guards them.

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};
use qar_budget::{Budget, Stop, Ticker};
use qar_term::{Symbol, Term, TermBank, Var};

use crate::{Formula, FreeVariables, Node, NodeId};

/// The smallest fragment that holds a formula. They are ordered by inclusion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Fragment {
    /// The guarded fragment, GF.
    Guarded,
    /// The loosely guarded fragment, LGF.
    LooselyGuarded,
    /// Neither.
    FirstOrder,
}

/// What guards a block of quantifiers, or why nothing does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Guard {
    /// This atom holds every variable.
    Atom(Term),
    /// These atoms are loose guards.
    Loose(Vec<Term>),
    /// No atom that could be a guard holds both variables. At least one of them is quantified here.
    Unjoined(Var, Var),
    /// There is only this variable, and no atom that could be a guard holds it.
    Missing(Var),
}

/// A block of quantifiers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block {
    universal: bool,
    existential: bool,
    guard: Guard,
}

impl Block {
    /// Whether it is universal in the formula's negation normal form.
    pub fn is_universal(&self) -> bool {
        self.universal
    }

    /// Whether it is existential there. Under an equivalence a block is both.
    pub fn is_existential(&self) -> bool {
        self.existential
    }

    /// What guards it.
    pub fn guard(&self) -> &Guard {
        &self.guard
    }

    /// The fragment that its guard allows.
    pub fn fragment(&self) -> Fragment {
        match self.guard {
            Guard::Atom(_) => Fragment::Guarded,
            Guard::Loose(_) => Fragment::LooselyGuarded,
            Guard::Unjoined(..) | Guard::Missing(_) => Fragment::FirstOrder,
        }
    }
}

/// The outcome of [`Formula::guards`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Guards {
    blocks: Vec<Block>,
    equation: Option<Term>,
    compound: Option<Term>,
}

impl Guards {
    /// The smallest fragment that holds the formula.
    pub fn fragment(&self) -> Fragment {
        if self.equation.or(self.compound).is_some() {
            return Fragment::FirstOrder;
        }
        self.blocks.iter().map(Block::fragment).max().unwrap_or(Fragment::Guarded)
    }

    /// Its blocks of quantifiers, each before those inside it.
    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// An equation in the formula. Neither fragment has equality.
    pub fn equation(&self) -> Option<Term> {
        self.equation
    }

    /// An atom with a compound term in the formula. Neither fragment has function symbols.
    pub fn compound(&self) -> Option<Term> {
        self.compound
    }
}

impl Formula {
    /// Tests whether the formula is guarded or loosely guarded, and finds the guards.
    ///
    /// ```
    /// use qar_budget::Budget;
    /// use qar_formula::{FormulaBuilder, Fragment, Guard, Node};
    /// use qar_term::{Term, TermBank, Var};
    ///
    /// // ∀x (a(x,y) → b(x,y))
    /// let mut bank = TermBank::new();
    /// let [a, b] = ["a", "b"].map(|name| {
    ///     let predicate = bank.predicate(name, 2);
    ///     bank.app(predicate, &[Term::var(0), Term::var(1)])
    /// });
    /// let mut builder = FormulaBuilder::new();
    /// let [body, head] = [a, b].map(|atom| builder.add(Node::Atom(atom)));
    /// let rule = builder.add(Node::Implies(body, head));
    /// let root = builder.add(Node::Forall(vec![Var::new(0)], rule));
    ///
    /// let guards = builder.finish(root).guards(&bank, &Budget::unlimited())?;
    /// assert_eq!(guards.fragment(), Fragment::Guarded);
    /// assert_eq!(guards.blocks()[0].guard(), &Guard::Atom(a));
    /// # Ok::<(), qar_budget::Stop>(())
    /// ```
    pub fn guards(&self, bank: &TermBank, budget: &Budget) -> Result<Guards, Stop> {
        let free = self.free_variables(bank, budget)?;
        let mut test = Test { formula: self, bank, free: &free, merged: HashSet::new(), ticker: budget.ticker() };
        let mut guards = Guards { blocks: Vec::new(), equation: None, compound: None };
        for ((id, node), [positive, negative]) in self.nodes().zip(polarities(self)).rev() {
            match *node {
                _ if !(positive || negative) || test.merged.contains(&id) => {}
                Node::Atom(atom) if bank.head(atom) == Some(Symbol::EQUALITY) => guards.equation = Some(atom),
                Node::Atom(atom) if bank.depth(atom) > 1 => guards.compound = Some(atom),
                Node::Forall(..) | Node::Exists(..) => {
                    let exists = matches!(node, Node::Exists(..));
                    let (universal, existential) = if exists { (negative, positive) } else { (positive, negative) };
                    guards.blocks.extend(test.block(id, exists)?.map(|guard| Block { universal, existential, guard }));
                }
                _ => {}
            }
        }
        Ok(guards)
    }
}

/// Whether each node occurs positively, and whether negatively.
fn polarities(formula: &Formula) -> Vec<[bool; 2]> {
    let mut table = vec![[false; 2]; formula.nodes().len()];
    table[formula.root().index()][0] = true;
    for (id, node) in formula.nodes().rev() {
        let [positive, negative] = table[id.index()];
        for (position, child) in node.children().enumerate() {
            let passed = match (node, position) {
                (Node::Iff(..), _) => [positive || negative; 2],
                (Node::Not(_) | Node::Implies(..), 0) => [negative, positive],
                _ => [positive, negative],
            };
            let known = &mut table[child.index()];
            *known = [known[0] || passed[0], known[1] || passed[1]];
        }
    }
    table
}

/// A block read as `∃ bound (atoms ∧ nested ∧ …)`. A universal one is read negated.
#[derive(Default)]
struct Conjunction {
    bound: BTreeSet<Var>,
    /// The bound variables and the free ones.
    variables: BTreeSet<Var>,
    atoms: Vec<Term>,
    /// Existential conjuncts, each with its sign.
    nested: Vec<(NodeId, bool)>,
    /// How many conjuncts are neither atoms nor existential.
    others: usize,
    seen: HashSet<(NodeId, bool)>,
}

struct Test<'a> {
    formula: &'a Formula,
    bank: &'a TermBank,
    free: &'a FreeVariables,
    /// Quantifiers that became part of an outer block.
    merged: HashSet<NodeId>,
    ticker: Ticker<'a>,
}

impl Test<'_> {
    /// The guard of the block that starts at `id`, unless it binds nothing.
    fn block(&mut self, id: NodeId, sign: bool) -> Result<Option<Guard>, Stop> {
        let mut block = Conjunction { variables: self.free[id].iter().copied().collect(), ..Default::default() };
        self.open(&mut block, id, sign)?;
        while let ([], &[(inner, sign)], 0) = (&block.atoms[..], &block.nested[..], block.others) {
            block.nested.clear();
            self.merged.insert(inner);
            self.open(&mut block, inner, sign)?;
        }
        if block.bound.is_empty() {
            return Ok(None);
        }
        let as_written = self.guard(&block)?;
        if let (Guard::Unjoined(..) | Guard::Missing(_), &[(inner, sign)]) = (&as_written, &block.nested[..]) {
            // As in ∀x (∃y (r(x,y) ∧ p(y)) → q(x)).
            if self.open(&mut block, inner, sign)?
                && let guard @ (Guard::Atom(_) | Guard::Loose(_)) = self.guard(&block)?
            {
                self.merged.insert(inner);
                return Ok(Some(guard));
            }
        }
        Ok(Some(as_written))
    }

    /// Adds a quantifier and its conjuncts to the block. Says whether its variables were new to the block.
    fn open(&mut self, block: &mut Conjunction, id: NodeId, sign: bool) -> Result<bool, Stop> {
        let (Node::Forall(bound, body) | Node::Exists(bound, body)) = &self.formula[id] else { return Ok(false) };
        let used = Vec::from_iter(bound.iter().filter(|var| self.free[*body].binary_search(var).is_ok()));
        let new = !used.iter().any(|var| block.variables.contains(*var));
        block.bound.extend(used.iter().copied());
        block.variables.extend(used);
        let mut todo = vec![(*body, sign)];
        while let Some((id, sign)) = todo.pop() {
            self.ticker.tick()?;
            match (&self.formula[id], sign) {
                _ if !block.seen.insert((id, sign)) => {}
                (&Node::Atom(atom), true) if self.bank.head(atom) != Some(Symbol::EQUALITY) => block.atoms.push(atom),
                (&Node::Not(body), _) => todo.push((body, !sign)),
                (Node::And(parts) | Node::Or(parts), _) if parts.len() == 1 => todo.push((parts[0], sign)),
                (Node::And(parts), true) | (Node::Or(parts), false) => {
                    todo.extend(parts.iter().rev().map(|&part| (part, sign)));
                }
                (&Node::Implies(body, head), false) => todo.extend([(head, false), (body, true)]),
                (Node::Exists(..), true) | (Node::Forall(..), false) => block.nested.push((id, sign)),
                _ => block.others += 1,
            }
        }
        Ok(new)
    }

    fn guard(&mut self, block: &Conjunction) -> Result<Guard, Stop> {
        let mut holders: HashMap<Var, Vec<usize>> = HashMap::new();
        for (index, &atom) in block.atoms.iter().enumerate() {
            let mut held = HashSet::new();
            self.bank.for_each_var(atom, |var| _ = held.insert(var));
            if held.len() == block.variables.len() {
                return Ok(Guard::Atom(atom));
            }
            held.into_iter().for_each(|var| holders.entry(var).or_default().push(index));
        }
        let holders = |var| holders.get(&var).map_or(&[][..], Vec::as_slice);
        let mut loose = BTreeSet::new();
        for &x in &block.bound {
            if block.variables.len() == 1 {
                return Ok(Guard::Missing(x));
            }
            for &y in block.variables.iter().filter(|&&y| y != x) {
                self.ticker.tick()?;
                let joining = || holders(x).iter().filter(|atom| holders(y).binary_search(atom).is_ok());
                match joining().find(|atom| loose.contains(*atom)).or_else(|| joining().next()) {
                    Some(&atom) => _ = loose.insert(atom),
                    None => return Ok(Guard::Unjoined(x.min(y), x.max(y))),
                }
            }
        }
        Ok(Guard::Loose(loose.into_iter().map(|index| block.atoms[index]).collect()))
    }
}
