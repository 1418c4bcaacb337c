//! A program takes only rules that its evaluators can run.

use qar_program::{Argument, Atom, MalformedRule, PredicateRole, Program, Rule};

fn add(head: &[u32], body: &[u32]) -> Result<(), MalformedRule> {
    let mut program = Program::new();
    let p = program.add_predicate("p", 2, PredicateRole::Input);
    let atom = |numbers: &[u32]| vec![Atom::new(p, numbers.iter().copied().map(Argument::Variable))];
    let added = program.add_rule(Rule::new(atom(head), atom(body), "rule"));
    assert_eq!(program.rules().len(), usize::from(added.is_ok()));
    added
}

#[test]
fn takes_a_safe_rule() {
    assert_eq!(add(&[1, 0], &[0, 1]), Ok(()));
}

#[test]
fn refuses_a_wrong_arity_an_unbound_head_and_a_huge_number() {
    assert_eq!(add(&[0], &[0, 1]), Err(MalformedRule::Atom));
    assert_eq!(add(&[0, 1], &[0, 0]), Err(MalformedRule::Unsafe));
    assert_eq!(add(&[0, 0], &[0, 4_000_000_000]), Err(MalformedRule::Numbering));
}
