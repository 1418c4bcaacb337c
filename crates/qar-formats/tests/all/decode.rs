use std::io::{Read, Write};

use flate2::{Compression, write::GzEncoder};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use qar_budget::{Budget, Stop};
use qar_formats::{Decoder, ErrorKind, ReadError};

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

fn decode(bytes: &[u8]) -> Result<(String, Option<usize>), ReadError> {
    let (mut decoder, mut text) = (Decoder::new("in", bytes, &Budget::unlimited())?, String::new());
    decoder.read_to_string(&mut text)?;
    Ok((text, decoder.take_warning().map(|warning| warning.place().line())))
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

proptest! {
    #![proptest_config(seeded(64))]

    /// The padding moves each character and line end across the border of the first block.
    #[test]
    fn every_encoding_and_line_end_gives_one_text(end in "[aé𝔸\n]{40}", padding in prop_oneof![2020..2050usize, 4060..4100usize]) {
        let text = "x".repeat(padding) + &end;
        for saved in ["\n", "\r\n", "\r"].map(|end| text.replace('\n', end)).into_iter().flat_map(|text| [format!("\u{FEFF}{text}"), text]) {
            let utf16 = [u16::to_le_bytes, u16::to_be_bytes].map(|bytes| Vec::from_iter(saved.encode_utf16().flat_map(bytes)));
            for bytes in [saved.as_bytes(), &utf16[0], &utf16[1], &gzip(&utf16[0])] {
                prop_assert_eq!(decode(bytes), Ok((text.clone(), None)));
            }
        }
    }
}

#[test]
fn windows_1252_may_show_late() {
    let ascii = "line\n".repeat(30_000);
    assert_eq!(decode(&[ascii.as_bytes(), b"\x80 \xE9"].concat()), Ok((ascii + "€ é", Some(30_001))));
}

#[test]
fn names_what_is_no_text() {
    let faults: [(&[u8], &str); 8] = [
        (b"\xE9\n\xC3\xA9\n", "in:2: the text here is UTF-8"),
        (b"\xC3\xA9\n\xE9\n", "in:2: the file starts as UTF-8"),
        (b"a\r\n\x81", "in:2: the byte 0x81"),
        (b"abc\ndef\0", "in:2: the file has a NUL"),
        (b"PK\x03\x04", "workbook"),
        (b"\xFF\xFE\0\0a\0\0\0", "UTF-32"),
        (b"\xFF\xFEa\0b", "middle of a character"),
        (&gzip(b"some text")[..20], "cut off"),
    ];
    for (bytes, message) in faults {
        let error = decode(bytes).unwrap_err();
        assert!(error.kind() == ErrorKind::Malformed && error.to_string().contains(message), "{error}");
    }
}

#[test]
fn unpacks_all_members_but_no_bomb() {
    assert_eq!(decode(&[gzip(b"a"), gzip(b"b")].concat()), Ok(("ab".into(), None)));
    assert_eq!(decode(&gzip(&[b'a'; 1 << 20]).repeat(1000)).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn stops_with_the_budget() {
    let budget = Budget::unlimited();
    let mut decoder = Decoder::new("in", std::io::repeat(b'a'), &budget).unwrap();
    budget.cancel();
    assert_eq!(ReadError::from(decoder.read(&mut [0]).unwrap_err()).kind(), ErrorKind::Stopped(Stop::Cancelled));
}
