//! Class expressions, data ranges and inverse properties from their triples (tables 11 to 15 of the mapping).

use qar_formats::ReadError;

use super::{Fault, Mapping, Triple};
use crate::limits;
use crate::model::{Construct, Id};
use crate::vocabulary::{self, OWL, Owl, Rdf, Word};

/// What a node must be where it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Sort {
    Class,
    Range,
    Property,
    /// An individual, a literal or a number: it stands for itself.
    Leaf,
}

/// The top of an expression, and the nodes of its arguments.
type Shape = (Construct, Vec<(Id, Sort)>);

/// Whether a triple with this predicate makes its subject a class expression or a data range.
pub(super) fn is_definition(predicate: Word<'_>) -> bool {
    let Owl(local) = predicate else { return false };
    matches!(local, "intersectionOf" | "unionOf" | "complementOf" | "oneOf" | "datatypeComplementOf" | "onDatatype")
        || matches!(local, "someValuesFrom" | "allValuesFrom" | "hasValue" | "hasSelf")
        || cardinality(local).is_some()
}

/// The constructs of a cardinality, for an object and a data property.
fn cardinality(local: &str) -> Option<[Construct; 2]> {
    use Construct::*;
    match local {
        "minCardinality" | "minQualifiedCardinality" => Some([ObjectMinCardinality, DataMinCardinality]),
        "maxCardinality" | "maxQualifiedCardinality" => Some([ObjectMaxCardinality, DataMaxCardinality]),
        "cardinality" | "qualifiedCardinality" => Some([ObjectExactCardinality, DataExactCardinality]),
        _ => None,
    }
}

impl Mapping<'_> {
    /// `construct` of the expressions that the nodes stand for.
    pub(super) fn build(&mut self, construct: Construct, nodes: &[(Id, Sort)]) -> Result<Id, Fault> {
        let mut open = Vec::new();
        let built = self.build_within((construct, nodes.to_vec()), &mut open);
        if let Err(Fault::Outside(reason)) = &built {
            self.expressions.extend(open.into_iter().map(|(node, ..)| (node, Err(reason.clone()))));
        }
        built
    }

    /// `open` holds each blank node that is being built, with its parent's shape and arguments so far.
    fn build_within(&mut self, mut shape: Shape, open: &mut Vec<((Id, Sort), Shape, Vec<Id>)>) -> Result<Id, Fault> {
        let mut arguments = Vec::new();
        loop {
            self.budget.check().map_err(ReadError::from)?;
            match shape.1.get(arguments.len()).copied() {
                Some((node, sort)) if sort == Sort::Leaf || !self.model.tree.is_blank(node) => {
                    self.reads_lists |=
                        sort == Sort::Property && matches!(self.model.word(node), Some(Rdf("first" | "rest")));
                    arguments.push(node);
                }
                Some(node) if let Some(known) = self.expressions.get(&node) => {
                    arguments.push(known.clone().map_err(Fault::Outside)?);
                }
                Some(node) => {
                    let inner = self.shape(node.0, node.1)?;
                    self.expressions.insert(node, Err("an expression in it contains itself".into()));
                    open.push((node, std::mem::replace(&mut shape, inner), std::mem::take(&mut arguments)));
                    limits::check_nesting(open.len())?;
                }
                None => {
                    let id = self.model.tree.apply(shape.0, &arguments)?;
                    let Some((node, outer, before)) = open.pop() else { return Ok(id) };
                    self.expressions.insert(node, Ok(id));
                    (shape, arguments) = (outer, before);
                }
            }
        }
    }

    fn shape(&mut self, blank: Id, sort: Sort) -> Result<Shape, Fault> {
        if sort == Sort::Property {
            // Vocabularies write `:p owl:inverseOf [ rdfs:label "…" ]` to label the inverse.
            let turned = self.graph.inverses.get(&blank).copied().filter(|_| !self.model.first_edition);
            let property = self.take(blank, OWL, "inverseOf")?.or(turned).ok_or("a blank node in it is no property")?;
            return Ok((Construct::ObjectInverseOf, vec![(property, Sort::Property)]));
        }
        let Some(first) = self.graph.definition(blank) else {
            return Err(self
                .missing_part(blank)
                .unwrap_or("a blank node in it is no class expression or data range")
                .into());
        };
        self.definition(first, sort)
    }

    /// Whether the node is a datatype or a data range, as far as one can see without its context.
    pub(super) fn is_range(&self, node: Id) -> bool {
        let says_so = |number: usize| {
            matches!(
                self.model.word(self.graph.triples[number].predicate),
                Some(Owl("onDatatype" | "datatypeComplementOf"))
            )
        };
        self.model.is_datatype(node) || self.graph.definition(node).is_some_and(says_so)
    }

    /// The expression that one triple starts.
    pub(super) fn definition(&mut self, number: usize, sort: Sort) -> Result<Shape, Fault> {
        use Construct::*;
        let Triple { subject, predicate, object, .. } = self.graph.triples[number];
        self.used[number] = true;
        let predicate = self.model.tree.text(predicate);
        let Some(Owl(local)) = vocabulary::word(&predicate) else { return Err("it is no expression".into()) };
        let of = |constructs: [Construct; 2]| constructs[usize::from(sort == Sort::Range)];
        Ok(match local {
            "intersectionOf" => (of([ObjectIntersectionOf, DataIntersectionOf]), self.members(object, sort)?),
            "unionOf" => (of([ObjectUnionOf, DataUnionOf]), self.members(object, sort)?),
            "complementOf" | "datatypeComplementOf" => {
                (of([ObjectComplementOf, DataComplementOf]), vec![(object, sort)])
            }
            "oneOf" => (of([ObjectOneOf, DataOneOf]), self.members(object, Sort::Leaf)?),
            "onDatatype" => (DatatypeRestriction, self.facets(subject, object)?),
            _ => self.restriction(subject, local, object)?,
        })
    }

    pub(super) fn members(&mut self, list: Id, sort: Sort) -> Result<Vec<(Id, Sort)>, Fault> {
        Ok(self.list(list)?.into_iter().map(|member| (member, sort)).collect())
    }

    fn facets(&mut self, subject: Id, datatype: Id) -> Result<Vec<(Id, Sort)>, Fault> {
        let list = self.take(subject, OWL, "withRestrictions")?.ok_or("it has no owl:withRestrictions")?;
        let mut arguments = vec![(datatype, Sort::Range)];
        for node in self.list(list)? {
            let facets = self.graph.facets.get(&node).ok_or("a member of its owl:withRestrictions has no facet")?;
            self.unfold(facets.len())?;
            for &number in facets {
                let Triple { predicate, object, .. } = self.graph.triples[number];
                self.used[number] = true;
                arguments.extend([(predicate, Sort::Leaf), (object, Sort::Leaf)]);
            }
        }
        Ok(arguments)
    }

    fn restriction(&mut self, subject: Id, local: &str, object: Id) -> Result<Shape, Fault> {
        use Construct::*;
        if self.graph.definitions.get(&subject).is_some_and(|matches| matches.several) {
            return Err("one node stands for several restrictions: give each its own".into());
        }
        let Some(property) = self.take(subject, OWL, "onProperty")? else {
            return Err(Fault::Outside(format!("a restriction has owl:{local}, but no owl:onProperty")));
        };
        let on = (property, Sort::Property);
        let pick = |data: bool, constructs: [Construct; 2]| constructs[usize::from(data)];
        let filler = |data: bool, node: Id| (node, if data { Sort::Range } else { Sort::Class });
        let text = self.model.tree.text(object);
        if let Some(constructs) = cardinality(local) {
            let number = self.model.tree.number(&text).ok_or("a cardinality is not a number")?;
            let mut arguments = vec![(number, Sort::Leaf), on];
            if !local.contains("ualified") {
                return Ok((pick(self.is_data(property), constructs), arguments));
            }
            let (class, range) = (self.take(subject, OWL, "onClass")?, self.take(subject, OWL, "onDataRange")?);
            let lack =
                || Fault::Outside(format!("a restriction with owl:{local} needs owl:onClass or owl:onDataRange"));
            let node = class.xor(range).ok_or_else(lack)?;
            let data =
                if range.is_some() { !self.is_class(node) } else { self.is_range(node) && !self.model.first_edition };
            arguments.push(filler(data, node));
            return Ok((pick(data, constructs), arguments));
        }
        let data = self.has_data_range(property, object);
        Ok(match local {
            "someValuesFrom" => {
                (pick(data, [ObjectSomeValuesFrom, DataSomeValuesFrom]), vec![on, filler(data, object)])
            }
            "allValuesFrom" => (pick(data, [ObjectAllValuesFrom, DataAllValuesFrom]), vec![on, filler(data, object)]),
            "hasValue" => {
                let construct = pick(self.model.tree.is_literal(object), [ObjectHasValue, DataHasValue]);
                (construct, vec![on, (object, Sort::Leaf)])
            }
            _ if matches!(text.trim(), "true" | "1") => (ObjectHasSelf, vec![on]),
            _ => return Err("owl:hasSelf must be true".into()),
        })
    }
}
