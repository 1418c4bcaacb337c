//! Turns a file's line ends into LF.

/// What ends the lines of a file. Any other carriage return is text, and stays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineEnds {
    /// LF alone.
    Lf,
    /// CRLF or LF.
    CrLf,
    /// CR, CRLF or LF.
    Any,
}

#[derive(Debug)]
pub(super) struct Mender {
    pub(super) ends: LineEnds,
    /// Whether the last block ended in a CR, which may be half of a CRLF.
    pub(super) after_carriage_return: bool,
}

impl Mender {
    /// Mends the block that is in `text` from `start` on.
    pub(super) fn mend(&mut self, text: &mut String, start: usize, is_last: bool) {
        match self.ends {
            LineEnds::Lf => {}
            LineEnds::CrLf => self.mend_pairs(text, start, is_last),
            LineEnds::Any => self.mend_all(text, start),
        }
    }

    /// A CR at the end of a block is held back until the next shows what it is.
    fn mend_pairs(&mut self, text: &mut String, start: usize, is_last: bool) {
        let block = text.split_off(start);
        if self.after_carriage_return && !block.starts_with('\n') {
            text.push('\r');
        }
        self.after_carriage_return = !is_last && block.ends_with('\r');
        let end = block.len() - usize::from(self.after_carriage_return);
        let mut from = 0;
        for at in memchr::memchr_iter(b'\r', block.as_bytes()).filter(|&at| block[at + 1..].starts_with('\n')) {
            text.push_str(&block[from..at]);
            from = at + 1;
        }
        text.push_str(&block[from..end]);
    }

    fn mend_all(&mut self, text: &mut String, start: usize) {
        let block = text.split_off(start);
        let mut from = usize::from(self.after_carriage_return && block.starts_with('\n'));
        for at in memchr::memchr_iter(b'\r', block.as_bytes()) {
            text.push_str(&block[from..at]);
            text.push('\n');
            from = at + 1 + usize::from(block[at + 1..].starts_with('\n'));
        }
        text.push_str(&block[from..]);
        self.after_carriage_return = block.ends_with('\r');
    }
}
