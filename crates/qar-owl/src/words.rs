//! OWL's words in DLGP, TPTP and ChaseBench. Beside OWL, RDF or SPARQL they mean there what they mean in Turtle.

use qar_formats::Origin;
use qar_formula::{FormulaBuilder, Node, NodeId, Place, Role, Statement};
use qar_term::{Constant, Symbol, Term, TermBank, Var};

use crate::model::Prefixes;
use crate::vocabulary::{self, NAMED, NOTHING, Owl, THING, TYPE, Word};

/// The facts of other formats whose predicates are OWL's words, such as `rdfs:subClassOf(:A, :B)`.
#[derive(Clone, Debug, Default)]
pub struct Words {
    pub(crate) facts: Vec<(String, Vec<Constant>, Place)>,
}

/// The word that the predicate is, if a fact about it says more than a row of a table would.
pub(crate) fn meaningful(predicate: &str) -> Option<Word<'_>> {
    let is_plain = |word: &Word| *word == Owl("Thing") || word.is_datatype();
    let says_more = |word: &Word| !is_plain(word) && !word.is_annotation_property();
    vocabulary::word(predicate).filter(says_more)
}

/// Whether the word is about individuals and not about the ontology, so that rules and queries may have it.
fn is_logical(word: Word<'_>, arity: usize) -> bool {
    matches!((word, arity), (Owl("sameAs" | "differentFrom"), 2) | (Owl("Nothing" | "NamedIndividual"), 1))
}

impl Words {
    /// Whether the predicate is such a word.
    pub fn is_word(predicate: &str) -> bool {
        meaningful(predicate).is_some()
    }

    /// Keeps the fact if its predicate is such a word.
    pub fn note(&mut self, predicate: &str, arguments: &[Constant<&str>], origin: Origin<'_>) {
        if Self::is_word(predicate) {
            self.facts.push((predicate.to_owned(), arguments.iter().map(Constant::owned).collect(), origin.place()));
        }
    }

    /// The predicate and the place of the first such fact.
    pub fn first(&self) -> Option<(String, Place)> {
        self.facts.first().map(|(predicate, _, place)| (predicate.clone(), place.clone()))
    }

    /// The short name of a predicate that a rule or a query reads in another way beside an ontology.
    pub fn changes_meaning(predicate: &str) -> Option<String> {
        (predicate == THING || Self::is_word(predicate)).then(|| Prefixes::default().shorten(predicate))
    }
}

/// Whether the predicate is a word about the ontology, such as `rdfs:subClassOf`.
pub fn is_about_schema(predicate: &str, arity: usize) -> bool {
    meaningful(predicate).is_some_and(|word| !is_logical(word, arity))
}

fn has_words(bank: &TermBank) -> bool {
    bank.symbols().any(|symbol| bank.is_predicate(symbol) && vocabulary::word(bank.name(symbol)).is_some())
}

/// Gives `owl:sameAs`, `owl:differentFrom`, `owl:NamedIndividual` and `owl:Nothing` their meaning in the statements, and
/// `rdf:type` with a given class too.
pub fn interpret_words(statements: &mut Vec<Statement>, bank: &mut TermBank) {
    if !has_words(bank) {
        return;
    }
    let is_word = |bank: &TermBank, atom| word_of(bank, atom).is_some_and(|word| word != Owl("Nothing"));
    for statement in statements.iter_mut() {
        if statement.formula().atoms().any(|atom| typing(bank, atom).is_some()) {
            let formula = statement.formula().map_atoms(|builder, atom| {
                let class_atom = typing(bank, atom).map(|(member, class)| (member, bank.predicate(&class, 1)));
                builder.add(Node::Atom(class_atom.map_or(atom, |(member, class)| bank.app(class, &[member]))))
            });
            *statement = statement.clone().with_formula(formula);
        }
        if statement.formula().atoms().any(|atom| is_word(bank, atom)) {
            let formula = statement.formula().map_atoms(|builder, atom| interpret(builder, atom, bank));
            *statement = statement.clone().with_formula(formula);
        }
    }
    let states_nothing = |statement: &&Statement| {
        statement.signed_atoms().any(|(atom, stated)| stated && word_of(bank, atom) == Some(Owl("Nothing")))
    };
    if let Some(place) = statements.iter().find(states_nothing).map(|statement| statement.place().cloned()) {
        let (mut formula, nothing) = (FormulaBuilder::new(), bank.predicate(NOTHING, 1));
        let member = formula.add(Node::Atom(bank.app(nothing, &[Term::var(0)])));
        let never = formula.add(Node::Not(member));
        let root = formula.add(Node::Forall(vec![Var::new(0)], never));
        let axiom = Statement::new("owl:Nothing is empty", Role::Axiom, formula.finish(root));
        statements.push(place.into_iter().fold(axiom, Statement::with_place));
    }
}

/// Reads `owl:NamedIndividual` as `owl:Thing`, as the first release did in SPARQL.
pub fn named_as_thing(statement: Statement, bank: &mut TermBank) -> Statement {
    let formula = statement.formula().map_atoms(|builder, atom| {
        let (thing, arguments) = (bank.predicate(THING, 1), bank.args(atom).to_vec());
        let is_named = bank.head(atom).is_some_and(|symbol| bank.name(symbol) == NAMED);
        builder.add(Node::Atom(if is_named { bank.app(thing, &arguments) } else { atom }))
    });
    statement.with_formula(formula)
}

/// The member and the class of an atom `rdf:type(member, class)`, if the class is a name.
fn typing(bank: &TermBank, atom: Term) -> Option<(Term, String)> {
    let (TYPE, &[member, class]) = (bank.name(bank.head(atom)?), bank.args(atom)) else { return None };
    if let Constant::Name(class) = bank.as_constant(bank.head(class)?)? {
        Some((member, class.to_owned()))
    } else {
        None
    }
}

fn word_of(bank: &TermBank, atom: Term) -> Option<Word<'_>> {
    let predicate = bank.head(atom)?;
    vocabulary::word(bank.name(predicate)).filter(|&word| is_logical(word, bank.arity(predicate)))
}

fn interpret(builder: &mut FormulaBuilder, atom: Term, bank: &mut TermBank) -> NodeId {
    let arguments = bank.args(atom).to_vec();
    let is_name = |&term: &Term| matches!(bank.head(term).and_then(|it| bank.as_constant(it)), Some(Constant::Name(_)));
    // These words hold of individuals only, and a name is one.
    let needs_thing = !arguments.iter().any(is_name);
    let node = match word_of(bank, atom) {
        Some(Owl("sameAs")) => Node::Atom(bank.app(Symbol::EQUALITY, &arguments)),
        Some(Owl("NamedIndividual")) => Node::Atom(atom),
        Some(Owl("differentFrom")) => {
            let equation = builder.add(Node::Atom(bank.app(Symbol::EQUALITY, &arguments)));
            return builder.add(Node::Not(equation));
        }
        _ => return builder.add(Node::Atom(atom)),
    };
    let mut parts = vec![builder.add(node)];
    if needs_thing || word_of(bank, atom) == Some(Owl("NamedIndividual")) {
        let thing = bank.predicate(THING, 1);
        parts.push(builder.add(Node::Atom(bank.app(thing, &arguments[..1]))));
    }
    builder.add(Node::And(parts))
}
