//! One reader for all the OWL and RDF inputs of a run.

use std::io::{BufRead, Read};

use hashbrown::HashMap;
use qar_budget::Budget;
use qar_formats::{Decoder, ReadError, Sink, Warning};
use qar_formula::{FormulaBuilder, Node, Place, Role, Statement};
use qar_term::{Constant, TermBank};

use crate::imports::Import;
use crate::model::{Document, Model};
use crate::rdf::Graph;
use crate::syntax::{self, Syntax};
use crate::translate::{self, Translation};

/// How the ontologies are used.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// There are facts beside those of classes and properties that the reader has read or [noted](Reader::note_fact).
    /// If no input speaks of literals, all their constants count as individuals. Otherwise a constant is an
    /// `owl:Thing` if a statement names it, or if it is in a class or a property that the reader knows.
    pub unseen_facts: bool,
}

/// Reads ontologies and RDF data.
///
/// Facts go to the sink as they are read. Axioms are kept until [`Reader::finish`], since an axiom's meaning and
/// encoding depend on the other inputs.
///
/// ```
/// use qar_budget::Budget;
/// use qar_formats::Document;
/// use qar_owl::{Options, Reader, Syntax};
///
/// let text = "Prefix(:=<http://example.org/>) Ontology(SubClassOf(:Cat :Pet) ClassAssertion(:Cat :tom))";
/// let (mut reader, mut sink) = (Reader::new(&Budget::unlimited()), Document::default());
/// reader.read("pets.ofn", text.as_bytes(), Syntax::Detect, &mut sink)?;
/// assert_eq!(sink.facts[0].predicate, "http://example.org/Cat");
///
/// let translation = reader.finish(&mut sink.bank, &sink.statements, &Options::default())?;
/// assert_eq!(translation.statements[0].text(), Some("SubClassOf(:Cat :Pet)"));
/// assert!(translation.outside.is_empty());
/// # Ok::<(), qar_formats::ReadError>(())
/// ```
#[derive(Debug)]
pub struct Reader {
    budget: Budget,
    model: Model,
    premises: Graph,
    conclusions: Graph,
    /// How many inputs had each name.
    namesakes: HashMap<String, usize>,
    /// The first input that is a conclusion.
    conclusion: Option<Place>,
}

impl Reader {
    /// A reader that has read nothing.
    pub fn new(budget: &Budget) -> Self {
        let (premises, conclusions) = Default::default();
        Self {
            budget: budget.clone(),
            model: Model::default(),
            premises,
            conclusions,
            namesakes: HashMap::new(),
            conclusion: None,
        }
    }

    /// Reads an input that is assumed. Messages call it `file`.
    pub fn read(&mut self, file: &str, input: impl Read, syntax: Syntax, sink: &mut dyn Sink) -> Result<(), ReadError> {
        self.read_as(false, file, input, syntax, sink)
    }

    /// Reads an input that is to be proved. The sink gets only warnings.
    pub fn read_conclusion(
        &mut self,
        file: &str,
        input: impl Read,
        syntax: Syntax,
        sink: &mut dyn Sink,
    ) -> Result<(), ReadError> {
        self.conclusion.get_or_insert_with(|| Place::new(file, 0));
        self.read_as(true, file, input, syntax, sink)
    }

    fn read_as(
        &mut self,
        conclusion: bool,
        file: &str,
        input: impl Read,
        syntax: Syntax,
        sink: &mut dyn Sink,
    ) -> Result<(), ReadError> {
        let mut decoder = Decoder::new(file, input, &self.budget)?.with_line_ends(syntax::line_ends_of(syntax));
        if decoder.fill_buf().map_err(|error| ReadError::from(error).at(file, 0))?.is_empty() {
            sink.warning(Warning::new(Place::new(file, 0), "the file is empty"));
        }
        self.model.has_documents = true;
        let scope = self.scope(file);
        let (model, budget) = (&mut self.model, &self.budget);
        let document = Document { model, sink, budget, file: file.into(), scope, conclusion };
        let graph = if conclusion { &mut self.conclusions } else { &mut self.premises };
        syntax::read(syntax, &mut decoder, document, graph).map_err(|error| error.at(file, 0))?;
        decoder.take_warning().into_iter().for_each(|warning| sink.warning(warning));
        Ok(())
    }

    /// What labels a file's blank nodes. Proofs cite it, so it depends on no folder, packing or order of inputs.
    fn scope(&mut self, file: &str) -> String {
        let name = file.rsplit(std::path::is_separator).next().unwrap_or(file);
        let name =
            name.rsplit_once('.').filter(|(_, end)| end.eq_ignore_ascii_case("gz")).map_or(name, |(stem, _)| stem);
        let count = self.namesakes.entry_ref(name).or_default();
        *count += 1;
        if *count == 1 { name.to_owned() } else { format!("{name}/{count}") }
    }

    /// Takes note of a fact from another format, so that ranges and equal literals take it into account.
    ///
    /// Of the facts of one predicate that have no literal, one is enough.
    pub fn note_fact(&mut self, predicate: &str, arguments: &[Constant<&str>], place: &Place) {
        self.model.note_fact(predicate, arguments, || place.clone());
        for &literal in arguments.iter().filter(|argument| matches!(argument, Constant::Literal { .. })) {
            self.model.spellings.note(literal);
            self.model.has_other_literals |= arguments.len() != 2;
        }
    }

    /// An import that no input has met so far, by its ontology IRI or its version IRI. Each is given once.
    ///
    /// The caller reads the ontology, reports it as missing, or chooses to do without.
    pub fn next_import(&mut self) -> Option<Import> {
        self.model.imports.take()
    }

    /// Translates the axioms. `others` are all other statements of the run, queries included, with terms in `bank`:
    /// the result is complete for those, and may not be for any that come later.
    pub fn finish(
        mut self,
        bank: &mut TermBank,
        others: &[Statement],
        options: &Options,
    ) -> Result<Translation, ReadError> {
        self.premises.map(&mut self.model, false, &self.budget)?;
        let listed = self.model.outside.len();
        self.conclusions.map(&mut self.model, true, &self.budget)?;
        let understood = self.model.outside.len() == listed;
        let mut translation = translate::translate(&mut self.model, bank, others, options, &self.budget)?;
        // A conclusion without axioms is true. One that we understand only in part must not count as proved.
        let is_empty = translation.statements.iter().all(|statement| *statement.role() != Role::Conjecture);
        if let Some(place) = self.conclusion.filter(|_| is_empty || !understood) {
            let mut formula = FormulaBuilder::new();
            let root = formula.add(if understood { Node::And(Vec::new()) } else { Node::Or(Vec::new()) });
            translation.statements.push(Statement::new("", Role::Conjecture, formula.finish(root)).with_place(place));
        }
        Ok(translation)
    }
}
