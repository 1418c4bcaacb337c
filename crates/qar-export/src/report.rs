//! What an export reads and defines.

/// What a predicate or a query is called in the target.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binding {
    pub(crate) name: String,
    pub(crate) arity: usize,
    pub(crate) location: String,
}

impl Binding {
    /// The name of the predicate or query.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How many columns it has.
    pub fn arity(&self) -> usize {
        self.arity
    }

    /// Its table, view, ASP predicate, or file without the extension. This is its name wherever the target allows it.
    pub fn location(&self) -> &str {
        &self.location
    }
}

/// What [`export`](crate::export) wrote.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    pub(crate) inputs: Vec<Binding>,
    pub(crate) queries: Vec<Binding>,
    pub(crate) violations: Option<String>,
    pub(crate) omitted: Vec<String>,
}

impl Report {
    /// Where the script expects the facts of each predicate that matters and that no mapping binds.
    pub fn inputs(&self) -> &[Binding] {
        &self.inputs
    }

    /// Where the script leaves the answers of each query. A union of queries and an ASP program need no such place.
    pub fn queries(&self) -> &[Binding] {
        &self.queries
    }

    /// Where the script lists the violated constraints.
    pub fn violations(&self) -> Option<&str> {
        self.violations.as_deref()
    }

    /// The disjunctive statements that an approximation left out. If there are any, answers may be missing.
    pub fn omitted(&self) -> &[String] {
        &self.omitted
    }
}
