//! Damages valid proofs. Whenever a naive second checker finds a step that no longer follows, `verify` must reject.

use std::collections::HashMap;

use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};
use qar::{Engine, Error, Input, Loader, Options, Problem, ProofFormat, Status, Verdict};

/// In each of these, every line is needed for the conjecture.
const INPUTS: [&str; 3] = [
    "fof(g, axiom, ![X,Y]: (g(X,Y) => ?[Z]: (s(Y,Z) & t(Z,X)))).
     fof(either, axiom, ![X,Y]: (e(X,Y) => (g(X,Y) | h(X,Y)))).
     fof(h, axiom, ![X,Y]: (h(X,Y) => ?[Z]: (s(Y,Z) & t(Z,X) & odd(Z)))).
     fof(e, axiom, e(a,b)).
     fof(r, axiom, r(a,c)).
     fof(u, axiom, u(c,b)).
     fof(q, conjecture, ?[W,X,Y,Z]: (r(X,W) & u(W,Y) & s(Y,Z) & t(Z,X))).",
    "fof(step, axiom, ![X]: (p(X) <=> ?[Y]: (r(X,Y) & ![Z]: (r(Y,Z) => (s(Z) | t(Z)))))).
     fof(never, axiom, ![X]: (t(X) => s(X))).
     fof(q, conjecture, ![X]: (p(X) => ?[Y]: (r(X,Y) & ![Z]: (r(Y,Z) => s(Z))))).",
    "fof(reach, axiom, ![X,Y]: ((seen(X) & r(X,Y)) => seen(Y))).
     fof(leaf, axiom, ![X]: (seen(X) => ?[Y]: (s(X,Y) & b(Y)))).
     fof(seen, axiom, seen(a)).
     fof(ab, axiom, r(a,b)).
     fof(bc, axiom, r(b,c)).
     fof(q, conjecture, ?[X,Y]: (r(b,X) & s(X,Y) & b(Y))).",
];

fn load(input: &str) -> Problem {
    Loader::new().input(Input::memory("input.p", input)).load(&Options::new()).unwrap()
}

/// Each input with its proofs from `solve` and `answer`, by both engines.
fn proofs() -> impl Iterator<Item = (&'static str, String)> {
    INPUTS.into_iter().flat_map(|input| [Engine::Rewrite, Engine::Saturation].map(|engine| (input, engine))).flat_map(
        |(input, engine)| {
            let options = Options::new().with_engine(engine);
            [load(input).solve_with_proof(&options).unwrap().1, load(input).answer_with_proof(&options).unwrap().1].map(
                |proof| {
                    let mut text = Vec::new();
                    proof.unwrap().write(ProofFormat::Qar, &mut text).unwrap();
                    assert_eq!(load(input).verify("proof", &text[..], &Options::new()).unwrap().conclusions().len(), 1);
                    let lines = str::from_utf8(&text)
                        .unwrap()
                        .lines()
                        .map(|line| line.split(" %").next().unwrap().to_owned() + "\n");
                    (input, lines.collect())
                },
            )
        },
    )
}

fn is_rejected(problem: &Problem, proof: &str) -> bool {
    matches!(problem.verify("proof", proof.as_bytes(), &Options::new()), Err(Error::Proof(_)))
}

fn negate(literal: &str) -> String {
    literal.strip_prefix('~').map_or_else(|| format!("~{literal}"), str::to_owned)
}

/// The terms of a list in brackets or parentheses.
fn arguments(text: &str) -> Vec<String> {
    let mut depth = 0;
    let is_comma = |character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        depth == 0 && character == ','
    };
    text.find(['(', '['])
        .map_or(Vec::new(), |start| text[start + 1..text.len() - 1].split(is_comma).map(Into::into).collect())
}

fn instance(literal: &str, terms: &[String]) -> String {
    let piece = |piece: &str| {
        let word = piece.trim_end_matches(['(', ',', ')']);
        let term = word.strip_prefix('X').and_then(|number| terms.get(number.parse::<usize>().ok()?));
        term.map_or(word, String::as_str).to_owned() + &piece[word.len()..]
    };
    literal.split_inclusive(['(', ',', ')']).map(piece).collect()
}

fn is_satisfiable(clauses: &[Vec<String>]) -> bool {
    let Some(shortest) = clauses.iter().min_by_key(|clause| clause.len()) else { return true };
    shortest.iter().any(|literal| {
        let open = clauses.iter().filter(|clause| !clause.contains(literal));
        is_satisfiable(&Vec::from_iter(
            open.map(|clause| clause.iter().filter(|&other| *other != negate(literal)).cloned().collect()),
        ))
    })
}

/// Whether each `derive` line follows from its instances, by text substitution and backtracking. It trusts the leaves.
fn follows_naively(proof: &str) -> Option<()> {
    let mut clauses: HashMap<String, Vec<String>> = HashMap::new();
    let mut definitions: HashMap<String, Vec<String>> = HashMap::new();
    let head = |atom: &str| atom.split(['(', '[']).next().unwrap().to_owned();
    for line in proof.lines().filter(|line| line.starts_with(|c: char| c.is_ascii_digit())) {
        let (left, right) = line.split_once(" :").unwrap_or((line, ""));
        let [left, right] = [left, right].map(|side| Vec::from_iter(side.split_whitespace().map(String::from)));
        let (number, own) = (&left[0], left[2..].to_vec());
        let mut fold = |name: &String, parts: &[String]| {
            clauses.extend(
                (1..).zip(parts).map(|(index, part)| (format!("{number}.{index}"), vec![name.clone(), negate(part)])),
            );
        };
        match left[1].as_str() {
            "define" => {
                fold(&own[0], &right);
                clauses.insert(number.clone(), [vec![negate(&own[0])], right.clone()].concat());
                definitions.insert(head(&own[0]), right);
            }
            "witness" => {
                let variables =
                    Vec::from_iter((0..9).map(|index| format!("X{index}")).filter(|name| right[0].contains(name)));
                let applied = |symbol| format!("{symbol}({})", variables.join(",")).replace("()", "");
                let terms = [arguments(&right[0]), own.iter().map(applied).collect()].concat();
                fold(
                    &right[0],
                    &Vec::from_iter(definitions.get(&head(&right[0]))?.iter().map(|part| instance(part, &terms))),
                );
            }
            rule => {
                let mut all = Vec::from_iter(own.iter().map(|literal| vec![negate(literal)]));
                for premise in &right {
                    all.push(
                        clauses
                            .get(&head(premise))?
                            .iter()
                            .map(|literal| instance(literal, &arguments(premise)))
                            .collect(),
                    );
                }
                (rule != "derive" || !is_satisfiable(&all)).then(|| clauses.insert(number.clone(), own))?;
            }
        }
    }
    Some(())
}

/// Changes one premise, literal or substitution of a `derive` or `define` line, and says which.
fn damage(proof: &str, random: &mut TestRng) -> (&'static str, String) {
    let mut below = |bound: usize| random.next_u32() as usize % bound;
    let mut lines = Vec::from_iter(proof.lines().map(|line| Vec::from_iter(line.split(' ').map(String::from))));
    loop {
        let line = below(lines.len());
        let words = &mut lines[line];
        let index = below(words.len());
        let first = match words.get(1).map(String::as_str) {
            Some("derive") => 2,
            Some("define") => 3,
            _ => continue,
        };
        let word = &mut words[index];
        if index < first || word == ":" {
            continue;
        }
        let kind;
        (kind, *word) = match (word.starts_with(|c: char| c.is_ascii_digit()), word.split_once('['), below(3)) {
            (true, Some((number, _)), 0 | 1) => {
                let mut terms = arguments(word);
                let place = below(terms.len());
                terms[place] = format!("X{}", below(3));
                ("substitution", format!("{number}[{}]", terms.join(",")))
            }
            (true, _, 0) => ("premise", (1 + below(line)).to_string()),
            (true, ..) => ("premise", String::new()),
            (false, _, 0) => ("literal", String::new()),
            (false, _, 1) => ("literal", word.replacen("X0", "X1", 1)),
            (false, ..) => ("literal", negate(word)),
        };
        return (kind, lines.iter().map(|words| words.join(" ") + "\n").collect());
    }
}

#[test]
fn a_damaged_premise_literal_or_substitution_is_rejected() {
    let mut random = TestRng::from_seed(RngAlgorithm::XorShift, &[6; 16]);
    let mut fatal: HashMap<&str, usize> = HashMap::new();
    for (input, proof) in proofs() {
        assert!(follows_naively(&proof).is_some(), "{proof}");
        let problem = load(input);
        for (kind, damaged) in (0..100).map(|_| damage(&proof, &mut random)) {
            if follows_naively(&damaged).is_none() {
                assert!(is_rejected(&problem, &damaged), "{kind}:\n{damaged}");
                *fatal.entry(kind).or_default() += 1;
            }
        }
    }
    assert!(["premise", "literal", "substitution"].iter().all(|kind| fatal[kind] > 40), "{fatal:?}");
}

#[test]
fn a_reused_definer_or_skolem_symbol_is_rejected() {
    let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    for (input, proof) in proofs() {
        for rule in [" define ", " witness "] {
            let introduced = proof.lines().filter_map(|line| line.split_once(rule)?.1.split(|c| !is_word(c)).next());
            for pair in Vec::from_iter(introduced).windows(2) {
                let rename = |piece: &str| match piece.trim_end_matches(|c| !is_word(c)) == pair[1] {
                    true => piece.replace(pair[1], pair[0]),
                    false => piece.to_owned(),
                };
                assert!(is_rejected(
                    &load(input),
                    &String::from_iter(proof.split_inclusive(|c| !is_word(c)).map(rename))
                ));
            }
        }
    }
}

#[test]
fn a_changed_input_is_rejected() {
    for (input, proof) in proofs() {
        for line in input.lines() {
            let changed = load(&input.replace(line, ""));
            let options = Options::new();
            assert_ne!(changed.clone().solve(&options).unwrap(), Verdict::Theorem);
            assert_eq!(changed.clone().answer(&options).unwrap().status(), Status::Consistent);
            assert!(is_rejected(&changed, &proof), "without {line}");
        }
        assert!(is_rejected(&load(&input.replace("conjecture, ", "conjecture, more & ")), &proof));
    }
}

#[test]
fn a_cut_off_proof_is_rejected() {
    for (input, proof) in proofs() {
        let problem = load(input);
        (0..proof.trim_end().len()).step_by(23).for_each(|length| assert!(is_rejected(&problem, &proof[..length])));
    }
}
