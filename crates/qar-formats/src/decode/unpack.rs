//! Bytes from a stream that may be packed with gzip.

use std::io::{self, BufRead, BufReader, Chain, Cursor, Read};

use flate2::bufread::MultiGzDecoder;

use crate::limits::{UNPACKED_BYTES, UNPACKED_RATIO};
use crate::{ErrorKind, ReadError};

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// A stream with the bytes put back that were read to recognise it.
type Rewound<R> = Chain<Cursor<Vec<u8>>, R>;

pub(super) enum Unpacked<R> {
    Plain(Rewound<R>),
    Gzip { stream: Box<MultiGzDecoder<Counted<Rewound<R>>>>, unpacked: u64 },
}

impl<R: Read> Unpacked<R> {
    pub(super) fn new(mut input: R) -> io::Result<Self> {
        let mut start = Vec::with_capacity(GZIP_MAGIC.len());
        input.by_ref().take(GZIP_MAGIC.len() as u64).read_to_end(&mut start)?;
        let packed = start == GZIP_MAGIC;
        let input = Cursor::new(start).chain(input);
        if !packed {
            return Ok(Self::Plain(input));
        }
        let stream = Box::new(MultiGzDecoder::new(Counted { input: BufReader::new(input), consumed: 0 }));
        Ok(Self::Gzip { stream, unpacked: 0 })
    }

    /// Fills `buffer` unless the stream ends first, so that no result depends on how a pipe cuts its data.
    pub(super) fn fill(&mut self, buffer: &mut [u8]) -> Result<usize, ReadError> {
        let mut filled = 0;
        while filled < buffer.len() {
            let read = match self {
                Self::Plain(input) => input.read(&mut buffer[filled..]),
                Self::Gzip { stream, .. } => stream.read(&mut buffer[filled..]),
            };
            match read {
                Ok(0) => break,
                Ok(count) => filled += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(self.explain(error)),
            }
        }
        if let Self::Gzip { stream, unpacked } = self {
            *unpacked += filled as u64;
            if *unpacked > UNPACKED_BYTES + UNPACKED_RATIO * stream.get_ref().consumed {
                let cause = format!(
                    "the gzip data unpacks to over {UNPACKED_RATIO} times its size, which is the limit; \
                     if you trust it, unpack it first"
                );
                return Err(ReadError::new(ErrorKind::Limit, cause));
            }
        }
        Ok(filled)
    }

    fn explain(&self, error: io::Error) -> ReadError {
        use io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
        match (self, error.kind()) {
            (Self::Gzip { .. }, InvalidData | InvalidInput | UnexpectedEof) => {
                ReadError::new(ErrorKind::Malformed, format!("the gzip data is cut off or damaged ({error})"))
            }
            _ => error.into(),
        }
    }
}

/// Counts the bytes that were used, not those that were only buffered.
pub(super) struct Counted<R> {
    input: BufReader<R>,
    consumed: u64,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.input.read(buffer).inspect(|&count| self.consumed += count as u64)
    }
}

impl<R: Read> BufRead for Counted<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.input.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.consumed += count as u64;
        self.input.consume(count);
    }
}
