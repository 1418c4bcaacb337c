//! Carries terms between the statements' bank and a small one that the chase gets.
//!
//! In the small bank every constant is a plain name. The chase would know by itself that two literals differ, but an
//! explanation must cite the statement that says so.

use hashbrown::HashMap;
use qar_term::{Constant, Symbol, Term, TermBank, Var, View};

/// A ground term that is deeper gets a name. The chase's work on a clause grows quickly with the depth of its terms.
const DEEPEST: usize = 3;

/// An existential variable of one case of one rule.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Invention {
    pub rule: usize,
    pub case: usize,
    pub variable: Var,
}

#[derive(Debug, Default)]
pub(super) struct Symbols {
    /// The chase's term for each of the statements' terms.
    exported: HashMap<Term, Term>,
    /// The statements' term for each of the chase's terms.
    imported: HashMap<Term, Term>,
    /// The statements' symbol for each of the chase's symbols.
    originals: HashMap<Symbol, Symbol>,
    /// The Skolem functions in the chase's bank.
    skolems: HashMap<Symbol, Invention>,
    /// Those that were imported, in the statements' bank.
    imported_skolems: HashMap<Symbol, Invention>,
    /// The equations that say what the names of deep terms stand for, until they are taken.
    pub definitions: Vec<Term>,
}

impl Symbols {
    /// A Skolem function in the chase's bank.
    pub fn skolem(&mut self, own: &mut TermBank, invention: Invention, arity: usize) -> Symbol {
        let function = own.fresh_function("witness", arity);
        self.skolems.insert(function, invention);
        function
    }

    /// What a function in the statements' bank was invented for, if it is a Skolem function.
    pub fn invention(&self, function: Symbol) -> Option<Invention> {
        self.imported_skolems.get(&function).copied()
    }

    /// A term or an atom of the statements in the chase's `own` bank.
    pub fn export(&mut self, bank: &TermBank, own: &mut TermBank, term: Term) -> Term {
        carry(bank, term, &mut self.exported, |original, symbol, arguments| {
            let name = format!("s{}", symbol.index());
            let copy = match symbol {
                Symbol::EQUALITY => symbol,
                _ if bank.is_predicate(symbol) => own.predicate(&name, arguments.len()),
                _ => own.function(&name, arguments.len()),
            };
            self.originals.insert(copy, symbol);
            let image = own.app(copy, arguments);
            if bank.is_predicate(symbol) || !own.is_ground(image) || own.depth(image) <= DEEPEST {
                return image;
            }
            let short = own.constant(Constant::Name(&format!("t{}", self.imported.len())));
            self.imported.insert(short, original);
            self.definitions.push(own.app(Symbol::EQUALITY, &[short, image]));
            short
        })
    }

    /// A value of the chase in the statements' bank. An element that the chase has made up becomes `anything`.
    pub fn import(&mut self, own: &TermBank, bank: &mut TermBank, value: Term, anything: Term) -> Term {
        carry(own, value, &mut self.imported, |_, symbol, arguments| {
            if let Some(invention) = self.skolems.remove(&symbol) {
                let copy = bank.fresh_function("witness", arguments.len());
                self.originals.insert(symbol, copy);
                self.imported_skolems.insert(copy, invention);
            }
            self.originals.get(&symbol).map_or(anything, |&original| bank.app(original, arguments))
        })
    }
}

/// Builds the image of a term from the inside out. Variables stay, and `images` keeps what is built.
fn carry(
    bank: &TermBank,
    whole: Term,
    images: &mut HashMap<Term, Term>,
    mut build: impl FnMut(Term, Symbol, &[Term]) -> Term,
) -> Term {
    let mut todo = vec![(whole, false)];
    while let Some((term, has_arguments)) = todo.pop() {
        match bank.view(term) {
            _ if images.contains_key(&term) => {}
            View::Var(_) => _ = images.insert(term, term),
            View::App(symbol, arguments) if has_arguments => {
                let image = build(term, symbol, &Vec::from_iter(arguments.iter().map(|argument| images[argument])));
                images.insert(term, image);
            }
            View::App(_, arguments) => {
                todo.push((term, true));
                todo.extend(arguments.iter().rev().map(|&argument| (argument, false)));
            }
        }
    }
    images[&whole]
}
