//! Formulas as text.

use std::fmt::{self, Write};

use hashbrown::HashMap;
use qar_term::{Symbol, Term, TermBank, Var};

use crate::{Formula, Node, NodeId};

/// How connectives and quantifiers are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// TPTP's `fof`, as in `![X0]: (p(X0) => ~q(X0))`.
    Tptp,
    /// For people, as in `for all X0: (p(X0) implies not q(X0))`.
    Words,
}

impl Notation {
    fn pick(self, tptp: &'static str, words: &'static str) -> &'static str {
        if self == Self::Tptp { tptp } else { words }
    }
}

/// How the leaves of a formula are written.
pub trait Spelling {
    /// A variable where its quantifier binds it.
    fn variable(&self, var: Var) -> String;

    /// An atom, or one side of an equation. `is_bound` tells which variables the printed text quantifies there.
    fn term(&self, term: Term, is_bound: &dyn Fn(Var) -> bool) -> String;
}

/// The bank's own spelling, which is TPTP's.
impl Spelling for TermBank {
    fn variable(&self, var: Var) -> String {
        var.to_string()
    }

    fn term(&self, term: Term, _: &dyn Fn(Var) -> bool) -> String {
        self.display(term).to_string()
    }
}

impl Formula {
    /// The formula as TPTP text.
    ///
    /// ```
    /// use qar_formula::{FormulaBuilder, Node};
    /// use qar_term::{Term, TermBank, Var};
    ///
    /// let mut bank = TermBank::new();
    /// let p = bank.predicate("p", 1);
    /// let mut builder = FormulaBuilder::new();
    /// let atom = builder.add(Node::Atom(bank.app(p, &[Term::var(0)])));
    /// let root = builder.add(Node::Exists(vec![Var::new(0)], atom));
    /// assert_eq!(builder.finish(root).display(&bank).to_string(), "?[X0]: p(X0)");
    /// ```
    pub fn display<'a>(&'a self, bank: &'a TermBank) -> impl fmt::Display {
        self.display_node(self.root(), bank, Notation::Tptp, bank)
    }

    /// A subformula as text, in a notation and a spelling of the caller's choice.
    #[doc(hidden)]
    pub fn display_node<'a>(
        &'a self,
        node: NodeId,
        bank: &'a TermBank,
        notation: Notation,
        spelling: &'a dyn Spelling,
    ) -> impl fmt::Display {
        fmt::from_fn(move |out| {
            let todo = vec![Piece::Formula { node, nested: false }];
            Printer { formula: self, bank, notation, spelling, bindings: HashMap::new(), todo }.write(out)
        })
    }
}

enum Piece<'a> {
    Text(&'static str),
    Formula { node: NodeId, nested: bool },
    EndOfScope(&'a [Var]),
}

struct Printer<'a> {
    formula: &'a Formula,
    bank: &'a TermBank,
    notation: Notation,
    spelling: &'a dyn Spelling,
    /// How many open quantifiers bind each variable.
    bindings: HashMap<Var, usize>,
    todo: Vec<Piece<'a>>,
}

impl<'a> Printer<'a> {
    fn write(mut self, out: &mut dyn Write) -> fmt::Result {
        while let Some(piece) = self.todo.pop() {
            match piece {
                Piece::Text(text) => out.write_str(text)?,
                Piece::Formula { node, nested } => self.open(out, node, nested)?,
                Piece::EndOfScope(bound) => bound.iter().for_each(|&var| *self.bindings.entry(var).or_insert(1) -= 1),
            }
        }
        Ok(())
    }

    fn open(&mut self, out: &mut dyn Write, node: NodeId, nested: bool) -> fmt::Result {
        let word = |tptp, words| self.notation.pick(tptp, words);
        match &self.formula[node] {
            &Node::Atom(atom) => out.write_str(&self.atom(atom, nested)),
            &Node::Not(body) => {
                self.todo.push(Piece::Formula { node: body, nested: true });
                out.write_str(self.notation.pick("~", "not "))
            }
            Node::And(parts) if parts.is_empty() => out.write_str(word("$true", "true")),
            Node::Or(parts) if parts.is_empty() => out.write_str(word("$false", "false")),
            Node::And(parts) => self.join(out, parts, word(" & ", " and "), nested),
            Node::Or(parts) => self.join(out, parts, word(" | ", " or "), nested),
            &Node::Implies(body, head) => self.join(out, &[body, head], word(" => ", " implies "), nested),
            &Node::Iff(left, right) => self.join(out, &[left, right], word(" <=> ", " iff "), nested),
            Node::Forall(bound, body) | Node::Exists(bound, body) if bound.is_empty() => {
                self.join(out, &[*body], "", nested)
            }
            Node::Forall(bound, body) => self.quantify(out, word("![", "for all "), bound, *body),
            Node::Exists(bound, body) => self.quantify(out, word("?[", "for some "), bound, *body),
        }
    }

    fn atom(&self, atom: Term, nested: bool) -> String {
        let is_bound = |var| self.bindings.get(&var).is_some_and(|&count| count > 0);
        let spell = |term| self.spelling.term(term, &is_bound);
        match (self.bank.head(atom), self.bank.args(atom)) {
            (Some(Symbol::EQUALITY), &[left, right]) if nested => format!("({} = {})", spell(left), spell(right)),
            (Some(Symbol::EQUALITY), &[left, right]) => format!("{} = {}", spell(left), spell(right)),
            _ => spell(atom),
        }
    }

    fn join(&mut self, out: &mut dyn Write, parts: &[NodeId], between: &'static str, nested: bool) -> fmt::Result {
        let several = parts.len() > 1;
        if nested && several {
            out.write_char('(')?;
            self.todo.push(Piece::Text(")"));
        }
        for (index, &node) in parts.iter().enumerate().rev() {
            self.todo.push(Piece::Formula { node, nested: nested || several });
            self.todo.extend((index > 0).then_some(Piece::Text(between)));
        }
        Ok(())
    }

    fn quantify(&mut self, out: &mut dyn Write, quantifier: &str, bound: &'a [Var], body: NodeId) -> fmt::Result {
        bound.iter().for_each(|&var| *self.bindings.entry(var).or_default() += 1);
        self.todo.extend([Piece::EndOfScope(bound), Piece::Formula { node: body, nested: true }]);
        let names = Vec::from_iter(bound.iter().map(|&var| self.spelling.variable(var)));
        write!(out, "{quantifier}{}{}", names.join(self.notation.pick(",", ", ")), self.notation.pick("]: ", ": "))
    }
}
