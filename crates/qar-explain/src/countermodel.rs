//! The part of a model that shows why something does not follow, in words.

use qar_term::{Term, TermBank};

use crate::Countermodel;
use crate::names::{Names, last_part};

/// An unnamed element is called after at most so many characters of a predicate.
const LONGEST_STEM: usize = 24;

/// Some ground atoms that are true in a model.
#[derive(Clone, Debug, Default)]
pub struct Excerpt {
    /// The atoms and equations.
    pub atoms: Vec<Term>,
    /// The constants in them that stand for elements without a name.
    pub unnamed: Vec<Term>,
    /// How many further atoms are true.
    pub omitted: usize,
}

impl Excerpt {
    /// The terms whose symbols will be shown.
    pub(crate) fn terms(&self, bank: &TermBank) -> Vec<Term> {
        let mut terms = Vec::new();
        self.atoms.iter().for_each(|&atom| bank.for_each_subterm(atom, |term| terms.push(term)));
        terms.retain(|term| !self.unnamed.contains(term));
        terms
    }

    pub(crate) fn spell(&self, bank: &TermBank, names: &mut Names) -> Countermodel {
        for &element in &self.unnamed {
            names.invent(element, &self.stem(bank, element));
        }
        let spell = |terms: &[Term]| terms.iter().map(|&term| names.ground(bank, term)).collect();
        Countermodel { atoms: spell(&self.atoms), unnamed: spell(&self.unnamed), omitted: self.omitted }
    }

    /// `Person` for an element of which `person` holds. The capital makes it look like a variable, as it is no constant.
    fn stem(&self, bank: &TermBank, element: Term) -> String {
        let class = self.atoms.iter().find(|&&atom| bank.args(atom) == [element]).and_then(|&atom| bank.head(atom));
        let name = class.map_or("", |class| last_part(bank.name(class)));
        let mut letters = name.chars().filter(|&letter| letter.is_alphanumeric() || letter == '_').take(LONGEST_STEM);
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
    }
}
