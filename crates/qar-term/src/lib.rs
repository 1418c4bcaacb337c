//! First-order symbols, terms, matching and unification.
//!
//! The crate knows nothing of guards or clauses. No operation recurses, so a term may be nested as deep as memory
//! allows, and no operation unfolds a shared term into a tree, except printing.
//!
//! # Tutorial
//!
//! A [`TermBank`] owns symbols and terms. Build a term from its parts, or parse it:
//!
//! ```
//! use qar_term::{Term, TermBank, VariableNames};
//!
//! let mut bank = TermBank::new();
//! let f = bank.function("f", 2);
//! let built = bank.app(f, &[Term::var(0), Term::var(0)]);
//! assert_eq!(bank.parse_term("f(X,X)", &mut VariableNames::new())?, built);
//! assert_eq!(bank.display(built).to_string(), "f(X0,X0)");
//! # Ok::<(), qar_term::ParseError>(())
//! ```
//!
//! A [`Unifier`] works on terms in *scopes*. One variable in two scopes is two variables, so the premises of an
//! inference are kept apart without a copy. Bindings add up until they are undone, and a [`Renaming`] numbers the
//! variables of the result:
//!
//! ```
//! use qar_term::{Renaming, TermBank, Unifier, VariableNames};
//!
//! let mut bank = TermBank::new();
//! let mut names = VariableNames::new();
//! let (left, right) = (bank.parse_term("f(X,a)", &mut names)?, bank.parse_term("f(g(X),Y)", &mut names)?);
//! let mut unifier = Unifier::new();
//!
//! // In one scope, X would have to equal g(X).
//! assert!(!unifier.unify(&bank, left.in_scope(0), right.in_scope(0)));
//!
//! let before = unifier.mark();
//! assert!(unifier.unify(&bank, left.in_scope(0), right.in_scope(1)));
//! let unified = unifier.apply(&mut bank, left.in_scope(0), &mut Renaming::new());
//! assert_eq!(bank.display(unified).to_string(), "f(g(X0),a)");
//!
//! unifier.undo(before);
//! assert_eq!(unifier.apply(&mut bank, left.in_scope(0), &mut Renaming::new()), left);
//! # Ok::<(), qar_term::ParseError>(())
//! ```
//!
//! A [`Matcher`] binds the variables of a pattern only:
//!
//! ```
//! use qar_term::{Matcher, TermBank, VariableNames};
//!
//! let mut bank = TermBank::new();
//! let mut names = VariableNames::new();
//! let (pattern, target) = (bank.parse_term("f(X,X)", &mut names)?, bank.parse_term("f(a,a)", &mut names)?);
//! let mut matcher = Matcher::new();
//! assert!(!matcher.matches(&bank, target, pattern));
//! assert!(matcher.matches(&bank, pattern, target));
//! assert_eq!(matcher.apply(&mut bank, pattern), target);
//! # Ok::<(), qar_term::ParseError>(())
//! ```
//!
//! | you want to | use |
//! |---|---|
//! | unify or match a term type of your own, without copying | [`TermRef`], [`Substitution`] |
//! | keep the variables' names in an instance | [`Renaming::keeping`], [`Renaming::names`], [`TermBank::display_with`] |
//! | have the number of arguments checked | [`TermBank::try_app`] |

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

mod apply;
mod bank;
mod constant;
mod matcher;
mod names;
mod occurs;
mod parse;
mod print;
mod solve;
mod substitution;
mod symbol;
mod term;
mod term_ref;
mod unifier;

pub use apply::Renaming;
pub use bank::{ArityError, TermBank};
pub use constant::Constant;
pub use matcher::Matcher;
pub use names::VariableNames;
pub use parse::ParseError;
pub use substitution::Substitution;
pub use symbol::Symbol;
pub use term::{Term, Var, View};
pub use term_ref::TermRef;
pub use unifier::{Mark, Scoped, Unifier};
