//! Formulas from text, in a part of TPTP's syntax. A variable is one capital letter.

use qar_formula::{Formula, FormulaBuilder, Node, NodeId};
use qar_term::{Symbol, Term, TermBank, Var};

pub fn variable(letter: char) -> Var {
    Var::new(letter as usize - 'A' as usize)
}

pub fn formula(bank: &mut TermBank, text: &str) -> Formula {
    let text = text.replace(char::is_whitespace, "");
    let mut parser = Parser { bank, builder: FormulaBuilder::new(), rest: &text };
    let root = parser.formula();
    assert_eq!(parser.rest, "");
    parser.builder.finish(root)
}

struct Parser<'a> {
    bank: &'a mut TermBank,
    builder: FormulaBuilder,
    rest: &'a str,
}

impl Parser<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn list<T>(&mut self, separator: &str, end: &str, item: fn(&mut Self) -> T) -> Vec<T> {
        let mut items = vec![item(self)];
        while self.eat(separator) {
            items.push(item(self));
        }
        assert!(self.eat(end), "expected {end} at {}", self.rest);
        items
    }

    fn formula(&mut self) -> NodeId {
        let first = self.unit();
        let node = match ["&", "|", "=>", "<=>"].into_iter().find(|token| self.eat(token)) {
            Some("&") => Node::And([vec![first], self.list("&", "", Self::unit)].concat()),
            Some("|") => Node::Or([vec![first], self.list("|", "", Self::unit)].concat()),
            Some("=>") => Node::Implies(first, self.unit()),
            Some(_) => Node::Iff(first, self.unit()),
            None => return first,
        };
        self.builder.add(node)
    }

    fn unit(&mut self) -> NodeId {
        let variable = |parser: &mut Self| parser.term().as_var().unwrap();
        let node = match ["(", "~", "![", "?[", "$true", "$false"].into_iter().find(|token| self.eat(token)) {
            Some("(") => return self.list(",", ")", Self::formula)[0],
            Some("~") => Node::Not(self.unit()),
            Some("![") => Node::Forall(self.list(",", "]:", variable), self.unit()),
            Some("?[") => Node::Exists(self.list(",", "]:", variable), self.unit()),
            Some("$true") => Node::And(Vec::new()),
            Some(_) => Node::Or(Vec::new()),
            None if self.rest.starts_with(char::is_uppercase) => {
                let sides = self.list("=", "", Self::term);
                Node::Atom(self.bank.app(Symbol::EQUALITY, &sides))
            }
            None => Node::Atom(self.application(TermBank::predicate)),
        };
        self.builder.add(node)
    }

    fn term(&mut self) -> Term {
        let Some(letter) = self.rest.chars().next().filter(char::is_ascii_uppercase) else {
            return self.application(TermBank::function);
        };
        self.rest = &self.rest[1..];
        variable(letter).into()
    }

    fn application(&mut self, symbol: fn(&mut TermBank, &str, usize) -> Symbol) -> Term {
        let end = self.rest.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(self.rest.len());
        let name;
        (name, self.rest) = self.rest.split_at(end);
        let arguments = if self.eat("(") { self.list(",", ")", Self::term) } else { Vec::new() };
        let symbol = symbol(self.bank, name, arguments.len());
        self.bank.app(symbol, &arguments)
    }
}
