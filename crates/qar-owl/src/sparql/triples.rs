//! Triple patterns, with their abbreviations and paths.

use qar_formats::limits::NAMESPACE_BYTES;
use qar_formats::{ReadError, datatype};
use qar_term::{Constant, Symbol, Term};

use super::lexer::Token;
use super::parser::Parser;
use super::unsupported;
use crate::model::Prefixes;
use crate::vocabulary::{self, Owl, Rdf, THING, TYPE};
use crate::{limits, literal};

/// The properties along a path, each with whether it is inverted.
type Path = Vec<(String, bool)>;

impl Parser<'_> {
    /// A subject with all its predicates and objects.
    pub(super) fn triples(&mut self) -> Result<Vec<Term>, ReadError> {
        let mut atoms = Vec::new();
        // The subject and the path outside each open `[`. The outermost subject has none before it.
        let mut outer: Vec<Option<(Term, Path)>> = Vec::new();
        let (mut subject, described) = self.node()?;
        outer.extend(described.then_some(None));
        let mut path = self.path()?;
        loop {
            let (object, described) = self.node()?;
            self.walk(subject, &path, object, &mut atoms)?;
            if described {
                outer.push(Some((std::mem::replace(&mut subject, object), std::mem::replace(&mut path, self.path()?))));
                limits::check_nesting(outer.len())?;
                continue;
            }
            while !self.eat(",")? {
                let mut goes_on = false;
                while self.eat(";")? {
                    goes_on = true;
                }
                if !(goes_on && self.at_path()) {
                    let Some(parent) = outer.pop() else { return Ok(atoms) };
                    self.expect("]")?;
                    if let Some(parent) = parent {
                        (subject, path) = parent;
                        continue;
                    } else if !self.at_path() {
                        return Ok(atoms);
                    }
                }
                path = self.path()?;
                break;
            }
        }
    }

    /// A subject or an object, and whether it is a `[` that is still open.
    fn node(&mut self) -> Result<(Term, bool), ReadError> {
        if self.eat("[")? {
            return Ok((self.anonymous()?, !self.eat("]")?));
        }
        if let Some(iri) = self.iri()? {
            return Ok((self.bank.constant(Constant::Name(&iri)), false));
        }
        let term = match self.token.clone() {
            Token::Variable(name) => self.variable(name)?,
            Token::Prefixed(_, label) => self.variable(&format!("_:{label}"))?,
            Token::Number(lexical, datatype) => self.bank.constant(Constant::Literal { lexical, datatype }),
            Token::Keyword(word) if let lexical @ ("true" | "false") = word.to_ascii_lowercase().as_str() => {
                self.bank.constant(Constant::Literal { lexical, datatype: datatype::BOOLEAN })
            }
            Token::Text(text) => return Ok((self.literal(&text)?, false)),
            Token::Sign("(") => return Err(unsupported("a collection in `(` and `)` is not supported")),
            _ => return Err(self.unexpected("a variable, an IRI, a literal or a blank node")),
        };
        self.advance()?;
        Ok((term, false))
    }

    fn literal(&mut self, lexical: &str) -> Result<Term, ReadError> {
        let mut tag = String::new();
        self.advance()?;
        if let Token::Language(language) = self.token {
            self.advance()?;
            return Ok(self.bank.constant(literal::tagged(lexical, language, &mut tag)));
        }
        let datatype = match self.eat("^^")? {
            true => self.iri()?.ok_or_else(|| self.unexpected("a datatype"))?,
            false => datatype::STRING.to_owned(),
        };
        Ok(self.bank.constant(literal::constant(lexical, &datatype, &mut tag)))
    }

    fn at_path(&self) -> bool {
        matches!(
            self.token,
            Token::Iri(_)
                | Token::Prefixed(..)
                | Token::Variable(_)
                | Token::Keyword("a")
                | Token::Sign("^" | "(" | "!")
        )
    }

    fn path(&mut self) -> Result<Path, ReadError> {
        let mut path = Path::new();
        // Where each open `(` starts, and whether a `^` stands before it.
        let mut open = Vec::new();
        loop {
            let inverse = self.eat("^")?;
            if self.eat("(")? {
                open.push((path.len(), inverse));
                limits::check_nesting(open.len())?;
                continue;
            }
            let property = self.property()?;
            // Each object of a list repeats it.
            limits::check(property.len(), 2 * NAMESPACE_BYTES, "bytes in the IRI of a property")?;
            path.push((property, inverse));
            self.count(1)?;
            while let Some((start, inverse)) = open.pop_if(|_| self.token == Token::Sign(")")) {
                self.advance()?;
                if inverse {
                    self.count(path.len() - start)?;
                    path[start..].reverse();
                    path[start..].iter_mut().for_each(|step| step.1 ^= true);
                }
            }
            if let Token::Sign(operator @ ("*" | "+" | "?" | "|")) = self.token {
                return Err(unsupported(format!("a property path with `{operator}` is not supported")));
            }
            if !self.eat("/")? {
                return if open.is_empty() { Ok(path) } else { Err(self.unexpected("`)`")) };
            }
        }
    }

    fn property(&mut self) -> Result<String, ReadError> {
        match self.token {
            Token::Keyword("a") => self.advance().map(|()| TYPE.to_owned()),
            Token::Variable(name) => {
                Err(unsupported(format!("a variable as a predicate (?{name:.60}) is not supported")))
            }
            Token::Sign("!") => Err(unsupported("a property path with `!` is not supported")),
            _ => self.iri()?.ok_or_else(|| self.unexpected("a property")),
        }
    }

    fn walk(&mut self, start: Term, path: &Path, end: Term, atoms: &mut Vec<Term>) -> Result<(), ReadError> {
        self.count(path.len())?;
        let mut from = start;
        for (number, (property, inverse)) in path.iter().enumerate() {
            let to = if number + 1 == path.len() { end } else { self.anonymous()? };
            let (subject, object) = if *inverse { (to, from) } else { (from, to) };
            self.triple(subject, property, object, atoms)?;
            from = to;
        }
        Ok(())
    }

    fn as_name(&self, term: Term) -> Option<&str> {
        if let Constant::Name(name) = self.bank.as_constant(self.bank.head(term)?)? { Some(name) } else { None }
    }

    fn triple(&mut self, subject: Term, property: &str, object: Term, atoms: &mut Vec<Term>) -> Result<(), ReadError> {
        let about_schema = |iri: &str| {
            let name = Prefixes::default().shorten(iri);
            Err(unsupported(format!("{name} is not supported in a query: ask about individuals, not about the schema")))
        };
        let (predicate, arguments): (_, &[Term]) = match vocabulary::word(property) {
            Some(Rdf("type")) => {
                let class = self.as_name(object);
                let class =
                    class.ok_or_else(|| unsupported("rdf:type with a variable as its class is not supported"))?;
                let class = match vocabulary::word(class) {
                    None | Some(Owl("Thing" | "Nothing" | "NamedIndividual")) => class.to_owned(),
                    Some(_) => return about_schema(class),
                };
                (self.bank.predicate(&class, 1), &[subject])
            }
            Some(Owl("sameAs")) => {
                let (other, name) = match (self.as_name(subject), self.as_name(object)) {
                    (Some(_), _) => (object, subject),
                    (_, Some(_)) => (subject, object),
                    _ => return Err(unsupported("owl:sameAs is supported only with an IRI on one side")),
                };
                let thing = self.bank.predicate(THING, 1);
                atoms.push(self.bank.app(thing, &[other]));
                (Symbol::EQUALITY, &[other, name])
            }
            Some(word) if !word.is_annotation_property() => return about_schema(property),
            _ => (self.bank.predicate(property, 2), &[subject, object]),
        };
        atoms.push(self.bank.app(predicate, arguments));
        Ok(())
    }
}
