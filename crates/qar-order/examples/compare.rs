//! Compares terms, literals and clauses under two precedences.

use std::cmp::Ordering::{Greater, Less};

use qar_order::term::{ParseError, TermBank, VariableNames};
use qar_order::{Lpo, Precedence};

fn main() -> Result<(), ParseError> {
    let (mut bank, mut names) = (TermBank::new(), VariableNames::new());
    let (small, large) = (bank.parse_atom("p(a)", &mut names)?, bank.parse_atom("p(f(b))", &mut names)?);
    let constant_first = Precedence::exactly([bank.function("a", 0), bank.function("f", 1)]);
    for (precedence, expected) in [(Precedence::new(), Less), (constant_first, Greater)] {
        let lpo = Lpo::new(precedence);
        println!("under {}, p(a) is {expected:?}", lpo.precedence().display(&bank));
        assert_eq!(lpo.compare(&bank, small, large), Some(expected));

        // A literal is whether it is positive, and its atom.
        assert_eq!(lpo.compare_literals(&bank, (false, small), (true, small)), Some(Greater));
        let (left, right) = ([(true, small), (true, small)], [(true, small), (false, large)]);
        assert_eq!(lpo.compare_clauses(&bank, &left, &right), Some(expected));
    }
    Ok(())
}
