//! Keeps what a stream gives, since it gives it only once and an input may be read again.
//!
//! It is filled as it is read, so a fault early in an endless stream is still found early.

use std::fmt;
use std::io::{self, Read};
use std::sync::{Arc, Mutex, PoisonError};

struct Tape {
    kept: Vec<u8>,
    rest: Option<Box<dyn Read + Send>>,
}

/// A stream and a place in it. Each clone reads on from that place by itself.
#[derive(Clone)]
pub(crate) struct Recording {
    tape: Arc<Mutex<Tape>>,
    position: usize,
}

impl Recording {
    /// The bytes `kept`, followed by the `rest`.
    pub fn new(kept: Vec<u8>, rest: Option<Box<dyn Read + Send>>) -> Self {
        Self { tape: Arc::new(Mutex::new(Tape { kept, rest })), position: 0 }
    }

    /// How many bytes are known so far.
    pub fn size(&self) -> u64 {
        self.tape.lock().unwrap_or_else(PoisonError::into_inner).kept.len() as u64
    }
}

impl Read for Recording {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let tape = &mut *self.tape.lock().unwrap_or_else(PoisonError::into_inner);
        let count = match &mut tape.rest {
            Some(rest) if self.position == tape.kept.len() && !buffer.is_empty() => {
                let count = rest.read(buffer)?;
                tape.kept.extend_from_slice(&buffer[..count]);
                // A terminal gives more after its end of file.
                tape.rest.take_if(|_| count == 0);
                count
            }
            _ => (&tape.kept[self.position..]).read(buffer)?,
        };
        self.position += count;
        Ok(count)
    }
}

impl fmt::Debug for Recording {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recording").field("position", &self.position).finish_non_exhaustive()
    }
}

#[test]
fn each_clone_reads_the_whole_stream() {
    let recording = Recording::new(b"ab".to_vec(), Some(Box::new(&b"cdef"[..])));
    recording.clone().read_exact(&mut [0; 3]).unwrap();
    assert_eq!(recording.size(), 3);
    for _ in 0..2 {
        assert_eq!(io::read_to_string(recording.clone()).unwrap(), "abcdef");
    }
}
