//! The keywords of OWL 2's functional syntax, which are OWL/XML's elements too.

/// Each keyword has its arguments and its result, as one letter for each sort: `c`lass, `o`bject property, `d`ata
/// property, data `r`ange, `i`ndividual, `l`iteral, `n`umber, `a`xiom, `s`ub-property or chain, `u` for an IRI, and
/// `_` for anything. Rules have a `B`ody and a `H`ead of `A`toms, in which an `I`ndividual or a `L`iteral may be a
/// `V`ariable. The last argument may be optional (`?`) or repeated (`*`).
macro_rules! constructs {
    ($($($name:ident)|+ : $arguments:literal -> $result:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Construct {
            $($($name,)+)*
            /// Brackets without a keyword.
            List,
        }

        impl Construct {
            pub(crate) fn named(name: &str) -> Option<Self> {
                match name {
                    $($(stringify!($name) => Some(Self::$name),)+)*
                    _ => None,
                }
            }

            pub(crate) fn name(self) -> &'static str {
                match self {
                    $($(Self::$name => stringify!($name),)+)*
                    Self::List => "",
                }
            }

            pub(super) fn signature(self) -> (&'static [u8], u8) {
                match self {
                    $($(Self::$name)|+ => ($arguments, $result),)*
                    Self::List => (b"_*", b'_'),
                }
            }
        }
    };
}

constructs! {
    Ontology | Annotation: b"_*" -> b'_',
    Import | Class | Datatype | ObjectProperty | DataProperty | AnnotationProperty | NamedIndividual: b"u" -> b'_',
    Declaration: b"u" -> b'a',
    AnnotationAssertion: b"u__" -> b'a',
    SubAnnotationPropertyOf | AnnotationPropertyDomain | AnnotationPropertyRange: b"uu" -> b'a',

    ObjectInverseOf: b"o" -> b'o',
    ObjectPropertyChain: b"oo*" -> b's',

    ObjectIntersectionOf | ObjectUnionOf: b"c*" -> b'c',
    ObjectComplementOf: b"c" -> b'c',
    ObjectOneOf: b"i*" -> b'c',
    ObjectSomeValuesFrom | ObjectAllValuesFrom: b"oc" -> b'c',
    ObjectHasValue: b"oi" -> b'c',
    ObjectHasSelf: b"o" -> b'c',
    ObjectMinCardinality | ObjectMaxCardinality | ObjectExactCardinality: b"noc?" -> b'c',
    DataSomeValuesFrom | DataAllValuesFrom: b"drr*" -> b'c',
    DataHasValue: b"dl" -> b'c',
    DataMinCardinality | DataMaxCardinality | DataExactCardinality: b"ndr?" -> b'c',

    DataIntersectionOf | DataUnionOf: b"r*" -> b'r',
    DataComplementOf: b"r" -> b'r',
    DataOneOf: b"l*" -> b'r',
    DatatypeRestriction: b"r_*" -> b'r',
    FacetRestriction: b"ul" -> b'_',

    SubClassOf: b"cc" -> b'a',
    EquivalentClasses | DisjointClasses | DisjointUnion: b"cc*" -> b'a',
    SubObjectPropertyOf: b"so" -> b'a',
    EquivalentObjectProperties | DisjointObjectProperties: b"oo*" -> b'a',
    InverseObjectProperties: b"oo" -> b'a',
    ObjectPropertyDomain | ObjectPropertyRange: b"oc" -> b'a',
    FunctionalObjectProperty | InverseFunctionalObjectProperty | ReflexiveObjectProperty | IrreflexiveObjectProperty
        | SymmetricObjectProperty | AsymmetricObjectProperty | TransitiveObjectProperty: b"o" -> b'a',
    SubDataPropertyOf: b"dd" -> b'a',
    EquivalentDataProperties | DisjointDataProperties: b"dd*" -> b'a',
    DataPropertyDomain: b"dc" -> b'a',
    DataPropertyRange: b"dr" -> b'a',
    FunctionalDataProperty: b"d" -> b'a',
    DatatypeDefinition: b"ur" -> b'a',
    HasKey: b"c_*" -> b'a',
    SameIndividual | DifferentIndividuals: b"ii*" -> b'a',
    ClassAssertion: b"ci" -> b'a',
    ObjectPropertyAssertion | NegativeObjectPropertyAssertion: b"oii" -> b'a',
    DataPropertyAssertion | NegativeDataPropertyAssertion: b"dil" -> b'a',

    DLSafeRule: b"BH" -> b'a',
    Body: b"A*" -> b'B',
    Head: b"A*" -> b'H',
    Variable: b"u" -> b'V',
    ClassAtom: b"cI" -> b'A',
    DataRangeAtom: b"rL" -> b'A',
    ObjectPropertyAtom: b"oII" -> b'A',
    DataPropertyAtom: b"dIL" -> b'A',
    BuiltInAtom: b"uL*" -> b'A',
    SameIndividualAtom | DifferentIndividualsAtom: b"II" -> b'A',
}

impl Construct {
    /// The sort of the argument at this position.
    pub(crate) fn sort_at(self, position: usize) -> u8 {
        match *self.signature().0 {
            [ref needed @ .., rest, b'?' | b'*'] => needed.get(position).copied().unwrap_or(rest),
            ref needed => needed.get(position).copied().unwrap_or(b'_'),
        }
    }
}

/// A sort's name in messages.
pub(super) fn describe(sort: u8) -> &'static str {
    match sort {
        b'c' => "a class",
        b'o' | b's' => "an object property",
        b'd' => "a data property",
        b'r' => "a data range",
        b'i' => "an individual",
        b'l' => "a literal",
        b'n' => "a number",
        b'B' => "a Body",
        b'H' => "a Head",
        b'A' => "an atom",
        b'I' => "an individual or a variable",
        b'L' => "a literal or a variable",
        _ => "an IRI",
    }
}
