//! Protégé's `Rule:` frames, such as `Person(?x), age(?x, ?n), swrlb:greaterThan(?n, 17) -> Adult(?x)`.

use hashbrown::HashSet;
use qar_formats::ReadError;

use super::Parser;
use super::tokens::Kind;
use crate::model::Construct::{self, *};
use crate::model::Id;

const SWRLB: &str = "http://www.w3.org/2003/11/swrlb#";

/// The built-ins that Protégé writes without a prefix.
const BUILT_INS: &str = "equal notEqual lessThan lessThanOrEqual greaterThan greaterThanOrEqual add subtract multiply \
    divide integerDivide mod pow unaryPlus unaryMinus abs ceiling floor round roundHalfToEven sin cos tan booleanNot \
    stringEqualIgnoreCase stringConcat substring stringLength normalizeSpace upperCase lowerCase translate contains \
    containsIgnoreCase startsWith endsWith substringBefore substringAfter matches replace tokenize";

/// An atom, whose arguments start with its predicate if it has one. `side` decides which property atoms are about data.
type Atom = (Construct, Vec<Id>);

impl Parser<'_, '_> {
    pub(super) fn rule(&mut self) -> Result<(), ReadError> {
        self.annotations(None)?;
        let (line, body) = (self.peek().line, self.atoms()?);
        self.expect("->")?;
        let head = self.atoms()?;
        // An undeclared property is a data property if its value is used as data.
        let mut data = HashSet::new();
        for (construct, arguments) in body.iter().chain(&head) {
            match (construct, arguments.as_slice()) {
                (BuiltInAtom | DataRangeAtom, [_, values @ ..]) => data.extend(values.iter().copied()),
                (ObjectPropertyAtom, &[property, _, value]) if self.is_data_property(property) => {
                    _ = data.insert(value)
                }
                _ => {}
            }
        }
        let sides = [self.side(Body, &body, &data)?, self.side(Head, &head, &data)?];
        self.state(DLSafeRule, &sides, line)
    }

    fn side(&mut self, side: Construct, atoms: &[Atom], data: &HashSet<Id>) -> Result<Id, ReadError> {
        let mut built = Vec::new();
        for (construct, arguments) in atoms {
            let tree = &self.document.model.tree;
            let is_data =
                |value: &Id| tree.is_literal(*value) || data.contains(value) && tree.as_leaf(*value).is_none();
            let is_valued = *construct == ObjectPropertyAtom && arguments.last().is_some_and(is_data);
            built.push(self.apply(if is_valued { DataPropertyAtom } else { *construct }, arguments)?);
        }
        self.apply(side, &built)
    }

    fn atoms(&mut self) -> Result<Vec<Atom>, ReadError> {
        let mut atoms = Vec::new();
        let mut has_more = self.peek().is_name() || matches!(self.peek().text, "(" | "{" | "not" | "inverse");
        while has_more {
            self.document.budget.check()?;
            atoms.push(self.atom()?);
            has_more = self.eat(",") || self.eat("^");
        }
        Ok(atoms)
    }

    fn atom(&mut self) -> Result<Atom, ReadError> {
        let token = self.peek();
        let is_own = self.resolve(token).is_ok_and(|name| self.document.model.is_declared(name));
        let (construct, predicate) = match token.text {
            "SameAs" | "sameAs" if !is_own => (SameIndividualAtom, self.name().map(|_| None)?),
            "DifferentFrom" | "differentFrom" if !is_own => (DifferentIndividualsAtom, self.name().map(|_| None)?),
            "inverse" => (ObjectPropertyAtom, Some(self.property()?)),
            _ if !is_own && let Some(built_in) = self.built_in() => (BuiltInAtom, Some(built_in)),
            _ if self.at_data_range() == Some(true) => (DataRangeAtom, Some(self.expression(true)?)),
            _ => (ClassAtom, Some(self.class()?)),
        };
        self.expect("(")?;
        let arguments = self.list(Self::argument)?;
        self.expect(")")?;
        let construct = match (construct, arguments.len()) {
            (ClassAtom, 2) => ObjectPropertyAtom,
            (ClassAtom, 3..) => BuiltInAtom,
            _ => construct,
        };
        Ok((construct, predicate.into_iter().chain(arguments).collect()))
    }

    /// Takes the next name if it is that of a built-in: SWRL's, or one of Protégé's libraries.
    fn built_in(&mut self) -> Option<Id> {
        let token = self.peek();
        let is_bare = BUILT_INS.split(' ').any(|name| name == token.text);
        let name = match token.text.strip_prefix("swrlb:").or(is_bare.then_some(token.text)) {
            Some(local) => self.document.model.tree.iri(&[SWRLB, local].concat()),
            None => self.resolve(token).ok()?,
        };
        let iri = self.document.model.tree.text(name);
        let is_built_in = iri.starts_with(SWRLB) || iri.contains("stanford.edu/ontologies/built-ins/");
        self.next += usize::from(is_built_in);
        is_built_in.then_some(name)
    }

    fn argument(&mut self) -> Result<Id, ReadError> {
        if !self.eat("?") {
            return self.value();
        }
        // A variable may be called as an operator is.
        let token = self.peek();
        let name = if token.kind == Kind::Word && !token.is_name() && !token.text.contains(':') {
            self.next += 1;
            self.document.model.tree.iri(token.text)
        } else {
            self.name()?
        };
        self.apply(Variable, &[name])
    }
}
