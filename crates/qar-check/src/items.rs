//! What the files of proofs and models have in common: a header, one item on each line, and `end`.

use std::io::{BufRead, Read};

use qar_budget::Budget;

use crate::CheckError;
use crate::error::{Fault, require};
use crate::line::Line;

/// Bytes in one line. A step may cite many premises, so this is more than the readers of inputs take.
const LINE_BYTES: u64 = 128 << 20;

/// Hands each line after the header to `item`, with its number. `item` says whether the line is the `end`.
///
/// The `kind` is `proof` or `model`.
pub(crate) fn read_items(
    mut input: impl BufRead,
    kind: &str,
    budget: &Budget,
    mut item: impl FnMut(&mut Line, usize) -> Result<bool, Fault>,
) -> Result<(), CheckError> {
    let (mut bytes, mut number, mut started, mut ended) = (Vec::new(), 0, false, false);
    let mut ticker = budget.ticker();
    while input.by_ref().take(LINE_BYTES).read_until(b'\n', &mut bytes)? > 0 {
        number += 1;
        ticker.tick()?;
        let mut line = as_line(&bytes).map_err(|fault| fault.at(number, None))?;
        if !line.is_done() {
            let step = line.at_number().then(|| Line(line.0).number().ok()).flatten();
            let result = match (started, ended) {
                (false, _) => header(&mut line, kind).map(|()| false),
                (true, false) => item(&mut line, number),
                (true, true) => Err(format!("the {kind} goes on after its `end`").into()),
            };
            let result = result.and_then(|end| if line.is_done() { Ok(end) } else { Err(line.expected("no more")) });
            (started, ended) = (true, result.map_err(|fault| fault.at(number, step))?);
        }
        bytes.clear();
    }
    require(ended, &format!("the {kind} is cut off: it has no `end`")).map_err(|fault| fault.at(number.max(1), None))
}

/// Whether the first line that is no comment claims to be the header of this `kind`. It reads no further.
pub(crate) fn has_header(mut input: impl BufRead, kind: &str) -> bool {
    let mut bytes = Vec::new();
    while input.by_ref().take(LINE_BYTES).read_until(b'\n', &mut bytes).is_ok_and(|count| count > 0) {
        let Ok(mut line) = as_line(&bytes) else { break };
        if !line.is_done() {
            return line.0.starts_with(&format!("qar-{kind}"));
        }
        bytes.clear();
    }
    false
}

fn as_line(bytes: &[u8]) -> Result<Line<'_>, Fault> {
    if bytes.len() as u64 == LINE_BYTES {
        return Err(format!("the line is past the limit of {} MiB", LINE_BYTES >> 20).into());
    }
    let text = str::from_utf8(bytes).map_err(|_| "the line is not UTF-8")?;
    Ok(Line(text.trim_start_matches('\u{feff}')))
}

fn header(line: &mut Line, kind: &str) -> Result<(), Fault> {
    let foreign = || format!("this is not a {kind} in qar's format, which starts with `qar-{kind}`");
    line.0 = line.0.strip_prefix(&format!("qar-{kind} ")).ok_or_else(foreign)?;
    match line.number()? {
        1 => Ok(()),
        version => Err(format!("the {kind} has format {version}, and this version of qar reads only format 1").into()),
    }
}
