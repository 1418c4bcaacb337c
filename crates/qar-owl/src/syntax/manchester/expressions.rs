//! Class expressions and data ranges. The two have one grammar, and what is open waits on a stack.

use qar_formats::ReadError;

use super::Parser;
use super::tokens::Kind;
use crate::limits;
use crate::model::Construct::{self, *};
use crate::model::Id;
use crate::vocabulary::{RDF, XSD};

/// A union of intersections, so far. It is the whole expression, or in brackets.
#[derive(Default)]
struct Group {
    is_data: bool,
    disjuncts: Vec<Id>,
    conjuncts: Vec<Id>,
    /// The complements and restrictions that wait for their last argument, the innermost last.
    operators: Vec<Operator>,
}

struct Operator {
    construct: Construct,
    arguments: Vec<Id>,
    wants_data: bool,
}

enum Step {
    Operand(Id),
    Operator(Operator),
    Bracket,
}

impl Parser<'_, '_> {
    pub(super) fn class(&mut self) -> Result<Id, ReadError> {
        self.expression(false)
    }

    /// A data range if `is_data`, and else a class expression.
    pub(super) fn expression(&mut self, is_data: bool) -> Result<Id, ReadError> {
        let (mut group, mut outer) = (Group { is_data, ..Group::default() }, Vec::new());
        loop {
            self.document.budget.check()?;
            limits::check_nesting(outer.len() + group.operators.len())?;
            let is_data = group.operators.last().map_or(group.is_data, |operator| operator.wants_data);
            let mut operand = match self.step(is_data)? {
                Step::Operand(operand) => operand,
                Step::Operator(operator) => {
                    group.operators.push(operator);
                    continue;
                }
                Step::Bracket => {
                    outer.push(std::mem::replace(&mut group, Group { is_data, ..Group::default() }));
                    continue;
                }
            };
            while let Some(whole) = self.add(&mut group, operand)? {
                let Some(enclosing) = outer.pop() else { return Ok(whole) };
                self.expect(")")?;
                (group, operand) = (enclosing, whole);
            }
        }
    }

    /// Gives the group an operand. If none is to follow, it gives what the group stands for.
    fn add(&mut self, group: &mut Group, mut operand: Id) -> Result<Option<Id>, ReadError> {
        while let Some(Operator { construct, mut arguments, .. }) = group.operators.pop() {
            arguments.push(operand);
            operand = self.apply(construct, &arguments)?;
        }
        group.conjuncts.push(operand);
        if self.eat("and") || self.eat("that") {
            return Ok(None);
        }
        let [and, or] =
            if group.is_data { [DataIntersectionOf, DataUnionOf] } else { [ObjectIntersectionOf, ObjectUnionOf] };
        group.disjuncts.push(self.join(and, &std::mem::take(&mut group.conjuncts))?);
        if self.eat("or") { Ok(None) } else { self.join(or, &group.disjuncts).map(Some) }
    }

    fn join(&mut self, construct: Construct, operands: &[Id]) -> Result<Id, ReadError> {
        if let [only] = *operands { Ok(only) } else { self.apply(construct, operands) }
    }

    fn step(&mut self, is_data: bool) -> Result<Step, ReadError> {
        if self.eat("(") {
            return Ok(Step::Bracket);
        }
        if self.eat("not") {
            let construct = if is_data { DataComplementOf } else { ObjectComplementOf };
            return Ok(Step::Operator(Operator { construct, arguments: Vec::new(), wants_data: is_data }));
        }
        if self.eat("{") {
            let members = self.list(if is_data { Self::literal } else { Self::individual })?;
            self.expect("}")?;
            return self.apply(if is_data { DataOneOf } else { ObjectOneOf }, &members).map(Step::Operand);
        }
        let restricts = matches!(self.ahead(1).text, "some" | "only" | "value" | "Self" | "min" | "max" | "exactly");
        if !is_data && (restricts || self.peek().text == "inverse") {
            return self.restriction();
        }
        if !self.peek().is_name() || self.peek().is_literal() {
            return Err(self.expected(if is_data { "a data range" } else { "a class" }));
        }
        let next = self.resolve_type(self.peek());
        if is_data && next.is_ok_and(|name| self.is(name, |entity| entity.class && !entity.datatype)) {
            return Err(self.expected("a data range (a union of classes and datatypes must start with a class)"));
        }
        let name = self.type_name()?;
        Ok(Step::Operand(if is_data && self.eat("[") { self.facets(name)? } else { name }))
    }

    fn restriction(&mut self) -> Result<Step, ReadError> {
        let mut arguments = vec![self.property()?];
        let property = arguments[0];
        // Older versions of Protégé write `some Self`.
        self.next += usize::from(self.peek().text == "some" && self.ahead(1).text == "Self");
        if self.eat("Self") {
            return self.apply(ObjectHasSelf, &arguments).map(Step::Operand);
        }
        if self.eat("value") {
            let construct = if self.peek().is_literal() { DataHasValue } else { ObjectHasValue };
            arguments.push(self.value()?);
            return self.apply(construct, &arguments).map(Step::Operand);
        }
        let (constructs, counts) = match self.peek().text {
            "some" => ([ObjectSomeValuesFrom, DataSomeValuesFrom], false),
            "only" => ([ObjectAllValuesFrom, DataAllValuesFrom], false),
            "min" => ([ObjectMinCardinality, DataMinCardinality], true),
            "max" => ([ObjectMaxCardinality, DataMaxCardinality], true),
            "exactly" => ([ObjectExactCardinality, DataExactCardinality], true),
            _ => return Err(self.expected("`some`, `only`, `value`, `Self`, `min`, `max` or `exactly`")),
        };
        self.next += 1;
        if counts {
            let text = self.peek().text;
            arguments.insert(0, self.document.model.tree.number(text).ok_or_else(|| self.expected("a number"))?);
            self.next += 1;
            if !self.peek().is_name() && !matches!(self.peek().text, "(" | "{" | "not" | "inverse") {
                let construct = constructs[usize::from(self.is_data_property(property))];
                return self.apply(construct, &arguments).map(Step::Operand);
            }
        }
        let wants_data = self.at_data_range().unwrap_or_else(|| self.is_data_property(property));
        Ok(Step::Operator(Operator { construct: constructs[usize::from(wants_data)], arguments, wants_data }))
    }

    /// Whether a data range comes next and not a class, if its first name or literal tells.
    pub(super) fn at_data_range(&mut self) -> Option<bool> {
        let skipped = self.tokens[self.next..].iter().take_while(|token| matches!(token.text, "(" | "not")).count();
        let (first, second) = (self.ahead(skipped), self.ahead(skipped + 1));
        if first.text == "{" {
            return Some(second.is_literal());
        }
        let name = self.resolve_type(first).ok()?;
        if second.text == "[" || self.document.model.is_datatype(name) {
            return Some(true);
        }
        self.is(name, |entity| entity.class).then_some(false)
    }

    /// Reads on from the `[`.
    fn facets(&mut self, datatype: Id) -> Result<Id, ReadError> {
        let pairs = self.list(|parser| Ok([parser.facet()?, parser.literal()?]))?;
        self.expect("]")?;
        self.apply(DatatypeRestriction, &[&[datatype], pairs.as_flattened()].concat())
    }

    fn facet(&mut self) -> Result<Id, ReadError> {
        let token = self.peek();
        let (namespace, local) = match token.text {
            "<=" => (XSD, "maxInclusive"),
            "<" => (XSD, "maxExclusive"),
            ">=" => (XSD, "minInclusive"),
            ">" => (XSD, "minExclusive"),
            "langRange" | "langPattern" => (RDF, "langRange"),
            "length" | "minLength" | "maxLength" | "pattern" | "totalDigits" | "fractionDigits" => (XSD, token.text),
            text if token.kind == Kind::Iri || token.is_name() && text.contains(':') => return self.name(),
            _ => return Err(self.expected("a facet")),
        };
        self.next += 1;
        Ok(self.document.model.tree.iri(&[namespace, local].concat()))
    }
}
