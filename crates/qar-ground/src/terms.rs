//! Small operations on flat atoms.

use qar_clause::{Derivation, Literal, Meaning};
use qar_term::{Term, TermBank};

/// Whether the literal is of a predicate that holds of everything.
pub fn is_domain(bank: &TermBank, derivation: &Derivation, literal: Literal) -> bool {
    matches!(derivation.meaning(literal.predicate(bank)), Some(Meaning::Domain))
}

/// The atom with each argument replaced by its `image`.
pub fn map_arguments(bank: &mut TermBank, atom: Term, image: impl FnMut(Term) -> Term) -> Term {
    let arguments: smallvec::SmallVec<[Term; 8]> = bank.args(atom).iter().copied().map(image).collect();
    match bank.head(atom) {
        Some(predicate) if arguments[..] != *bank.args(atom) => bank.app(predicate, &arguments),
        _ => atom,
    }
}

/// The instance of a flat atom.
pub fn instantiate(bank: &mut TermBank, atom: Term, values: &[Term]) -> Term {
    map_arguments(bank, atom, |argument| argument.as_var().map_or(argument, |variable| values[variable.index()]))
}

/// Calls `visit` with every way to give `variables` values from `universe`, which is not empty if there are any.
pub fn for_each_assignment<E>(
    values: &mut [Term],
    variables: &[usize],
    universe: &[Term],
    mut visit: impl FnMut(&[Term]) -> Result<(), E>,
) -> Result<(), E> {
    let mut digits: smallvec::SmallVec<[usize; 4]> = smallvec::smallvec![0; variables.len()];
    loop {
        variables.iter().zip(&digits).for_each(|(&variable, &digit)| values[variable] = universe[digit]);
        visit(values)?;
        let Some(place) = digits.iter().position(|&digit| digit + 1 < universe.len()) else { return Ok(()) };
        digits[..place].fill(0);
        digits[place] += 1;
    }
}
