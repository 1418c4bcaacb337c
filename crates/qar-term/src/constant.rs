//! The kinds of constant.

use std::fmt;

/// A constant, as owned (`Constant`) or borrowed (`Constant<&str>`) text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Constant<S = String> {
    /// An identifier or an IRI.
    Name(S),
    /// A value, which is never the name of the same spelling.
    Literal {
        /// Its text.
        lexical: S,
        /// Its datatype's IRI, or `@` and a language tag in lower case.
        datatype: S,
    },
    /// A value that exists but has no name: a blank node or a Skolem constant. The text only tells them apart.
    Unknown(S),
}

impl<S: AsRef<str>> Constant<S> {
    /// The bare text: a name, a lexical form or the label of an unknown value.
    pub fn text(&self) -> &str {
        let (Self::Name(text) | Self::Literal { lexical: text, .. } | Self::Unknown(text)) = self;
        text.as_ref()
    }

    /// The same constant, borrowed.
    pub fn as_deref(&self) -> Constant<&str> {
        self.convert(AsRef::as_ref)
    }

    /// The same constant, owned.
    pub fn owned(&self) -> Constant {
        self.convert(|text| text.as_ref().to_owned())
    }

    fn convert<'a, T>(&'a self, convert: impl Fn(&'a S) -> T) -> Constant<T> {
        match self {
            Self::Name(name) => Constant::Name(convert(name)),
            Self::Literal { lexical, datatype } => {
                Constant::Literal { lexical: convert(lexical), datatype: convert(datatype) }
            }
            Self::Unknown(label) => Constant::Unknown(convert(label)),
        }
    }
}

impl<S: AsRef<str>> fmt::Display for Constant<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text())
    }
}
