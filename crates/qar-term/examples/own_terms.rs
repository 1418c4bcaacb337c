//! Unifies and matches a term type of its own, keeps the names in a bank's term, and checks an arity.

use std::error::Error;

use qar_term::{Renaming, Substitution, TermBank, TermRef, Unifier, VariableNames};

#[derive(Clone, Debug, PartialEq)]
enum Expression {
    Hole(char),
    Call(&'static str, Vec<Expression>),
}

use Expression::{Call, Hole};

impl TermRef for &Expression {
    type Variable = char;
    type Id = *const Expression;

    fn variable(self) -> Option<char> {
        if let Hole(name) = self { Some(*name) } else { None }
    }

    fn same_symbol(self, other: Self) -> bool {
        matches!((self, other), (Call(f, _), Call(g, _)) if f == g)
    }

    fn arguments(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        if let Call(_, arguments) = self { arguments.iter() } else { [].iter() }
    }

    fn id(self) -> *const Expression {
        self
    }
}

fn rebuild(node: &Expression, arguments: Vec<Expression>) -> Expression {
    match node {
        Hole(name) => Hole(*name),
        Call(name, _) => Call(name, arguments),
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    // The rewrite rule x + x → double(x), applied to sin(x) + sin(x).
    let (pattern, result) = (Call("+", vec![Hole('x'), Hole('x')]), Call("double", vec![Hole('x')]));
    let sine = Call("sin", vec![Hole('x')]);
    let sum = Call("+", vec![sine.clone(), sine.clone()]);
    let mut substitution = Substitution::new();
    assert!(!substitution.unify(&pattern, &sum), "x is not sin(x)");
    assert!(substitution.matches(&pattern, &sum));
    println!("{substitution:?}");
    assert_eq!(substitution.apply(&result, rebuild), Call("double", vec![sine]));

    let (mut bank, mut names, mut unifier) = (TermBank::new(), VariableNames::new(), Unifier::new());
    let left = bank.parse_term("owns(Owner, Pet)", &mut names)?.in_scope(0);
    let right = bank.parse_term("owns(ann, kitten(Cat))", &mut names)?.in_scope(0);
    assert!(unifier.unify(&bank, left, right));
    let instance = unifier.apply(&mut bank, left, &mut Renaming::keeping(names.len()));
    assert_eq!(bank.display_with(instance, &names).to_string(), "owns(ann,kitten(Cat))");

    let owns = bank.function("owns", 2);
    println!("{}", bank.try_app(owns, &[instance]).err().ok_or("one argument is too few")?);
    Ok(())
}
