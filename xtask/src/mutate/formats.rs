//! The targets of `qar-formats`.

use std::io::{self, Write};

use flate2::{Compression, Crc, write::GzEncoder};
use qar_budget::Budget;
use qar_formats::{Document, Included, Origin, ReadError, Sink, Warning, chasebench, csv, dlgp, saved, tptp};
use qar_formula::Statement;
use qar_term::{Constant, TermBank};

/// Whether the input was accepted. A refusal must print, and must say where.
pub fn accepted<T>(outcome: Result<T, ReadError>) -> bool {
    outcome.inspect_err(|error| assert!(error.place().is_some() && !error.to_string().is_empty())).is_ok()
}

pub fn tptp(input: &[u8]) -> bool {
    accepted(tptp::read("in.p", input, &mut Includer::default(), &Budget::unlimited()))
}

pub fn dlgp(input: &[u8]) -> bool {
    accepted(dlgp::read("in.dlgp", input, &mut Includer::default(), &Budget::unlimited()))
}

pub fn chasebench(input: &[u8]) -> bool {
    accepted(chasebench::read("in.txt", input, &mut Includer::default(), &Budget::unlimited()))
}

/// One input in eight is packed, and some of those are damaged after that.
pub fn csv(input: &[u8]) -> bool {
    let packed = input.len().is_multiple_of(8).then(|| pack(input).ok()).flatten();
    let widths = [2, 3].into_iter().take(input.len() % 3);
    let options = csv::Options::default().header(input.len().is_multiple_of(5)).widths(widths);
    let read = || {
        let mut reader =
            csv::Reader::new("in.csv", packed.as_deref().unwrap_or(input), &options, &Budget::unlimited())?;
        while let Some(chunk) = reader.next_chunk()? {
            let rows = chunk.parse()?;
            assert_eq!(rows.iter().flatten().count(), rows.width() * rows.lines().len());
        }
        Ok(())
    };
    accepted(read())
}

fn pack(input: &[u8]) -> io::Result<Vec<u8>> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(input)?;
    let (mut packed, sum) = (encoder.finish()?, checksum(input) as usize);
    if let Some(byte) = packed.get_mut(sum % 256) {
        *byte ^= (sum >> 8) as u8;
    }
    Ok(packed)
}

fn checksum(bytes: &[u8]) -> u32 {
    let mut crc = Crc::new();
    crc.update(bytes);
    crc.sum()
}

/// The checksum is mended, or no edit would reach the parser. What opens must be written so that it is read again.
pub fn saved(input: &[u8]) -> bool {
    let budget = &Budget::unlimited();
    let end = input.windows(9).rposition(|word| word == b"checksum ");
    let mended =
        end.map(|end| [&input[..end], format!("checksum {:08x}\n", checksum(&input[..end])).as_bytes()].concat());
    accepted(saved::read("in.qar", mended.as_deref().unwrap_or(input), budget).inspect(|program| {
        let mut texts: [Vec<u8>; 3] = Default::default();
        assert!(saved::write(program, &mut texts[0]).is_ok() && dlgp::write(program, &mut texts[1]).is_ok());
        assert!(tptp::write(program, &mut texts[2]).is_ok());
        assert_eq!(saved::read("out.qar", &texts[0][..], budget).as_ref(), Ok(program));
        assert_eq!(dlgp::read("out.dlgp", &texts[1][..], &mut Document::default(), budget), Ok(()));
        assert_eq!(tptp::read("out.p", &texts[2][..], &mut Document::default(), budget), Ok(()));
    }))
}

/// Keeps only the terms, and gives one sample for every include.
#[derive(Default)]
struct Includer(TermBank);

impl Sink for Includer {
    fn bank(&mut self) -> &mut TermBank {
        &mut self.0
    }

    fn statement(&mut self, statement: Statement) -> Result<(), ReadError> {
        assert!(
            statement.formula().atoms().all(|atom| self.0.head(atom).is_some_and(|head| self.0.is_predicate(head)))
        );
        Ok(())
    }

    fn fact(&mut self, _: &str, _: &[Constant<&str>], _: Origin<'_>) -> Result<(), ReadError> {
        Ok(())
    }

    fn same(&mut self, _: Constant<&str>, _: Constant<&str>, _: Origin<'_>) -> Result<(), ReadError> {
        Ok(())
    }

    fn distinct(&mut self, _: &str, _: Origin<'_>) -> Result<(), ReadError> {
        Ok(())
    }

    fn warning(&mut self, _: Warning) {}

    fn include(&mut self, name: &str, _: &str) -> io::Result<Included> {
        Ok(Included::new(name, &include_bytes!("../../../crates/qar-formats/tests/samples/zoo.p")[..]))
    }
}
