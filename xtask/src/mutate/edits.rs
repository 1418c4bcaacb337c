//! Random edits that keep much of a sample, so that parsing gets far.

use std::ops::Range;

use crate::random::Random;

/// A repeated piece may make an input this long: enough for deep nesting and to cross a reader's buffers.
const LONGEST: usize = 300_000;

const ODDITIES: [&[u8]; 24] = [
    b"\n",
    b"\r",
    b"\0",
    b"\t",
    b" ",
    b"\"",
    b"'",
    b"\\",
    b"(",
    b")",
    b"[",
    b"]",
    b"<",
    b">",
    b",",
    b".",
    b"\xFF",
    b"\xC3",
    "é".as_bytes(),
    "\u{FEFF}".as_bytes(),
    "𝔸".as_bytes(),
    b"\\uD800",
    b"4294967295",
    b"99999999999999999999",
];

/// A sample with a few edits.
pub fn mutant(samples: &[Vec<u8>], random: &mut Random) -> Vec<u8> {
    let mut input = random.pick(samples).clone();
    for _ in 0..*random.pick(&[1, 1, 1, 2, 2, 3, 5, 12]) {
        let (donor, at) = (random.pick(samples), piece(&input, random));
        let replacement = match random.below(200) {
            0 => input[at.clone()].repeat(random.below(LONGEST.saturating_sub(input.len()) / at.len().max(1))),
            1..4 => return input[..at.start].to_vec(),
            4..20 => input[at.clone()].repeat(2 + random.below(3)),
            20..50 => Vec::new(),
            50..60 => vec![random.below(256) as u8],
            60..90 => [*random.pick(&ODDITIES), &input[at.clone()]].concat(),
            90..100 => random.pick(&ODDITIES).to_vec(),
            100..140 => [&donor[piece(donor, random)], &input[at.clone()]].concat(),
            _ => donor[piece(donor, random)].to_vec(),
        };
        input.splice(at, replacement);
    }
    if random.chance(2) {
        let bytes = if random.chance(50) { u16::to_le_bytes } else { u16::to_be_bytes };
        input = String::from_utf8_lossy(&input).encode_utf16().flat_map(bytes).collect();
        input.truncate(input.len().saturating_sub(random.below(2)));
    }
    input
}

/// A word, a line, or some bytes.
fn piece(text: &[u8], random: &mut Random) -> Range<usize> {
    let at = random.below(text.len() + 1);
    let around = |inside: fn(&&u8) -> bool| {
        at - text[..at].iter().rev().take_while(inside).count()..at + text[at..].iter().take_while(inside).count()
    };
    let range = match random.below(5) {
        0 | 1 => around(|byte| byte.is_ascii_alphanumeric()),
        2 => around(|&&byte| byte != b'\n'),
        3 => at..at + 1,
        _ => at..at + random.below(24),
    };
    range.start..range.end.min(text.len()).min(range.start + 4096)
}
