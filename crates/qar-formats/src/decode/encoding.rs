//! Recognises an encoding and converts it to UTF-8.

/// What the bytes 0x80 to 0x9F mean in Windows-1252; 0 where they mean nothing. The others are their code points.
const WINDOWS_1252: [u16; 32] = [
    0x20AC, 0, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160, 0x2039, 0x0152, 0, 0x017D, 0, 0,
    0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0, 0x017E, 0x0178,
];

/// How files start that people take for text.
const NOT_TEXT: [(&[u8], &str); 9] = [
    (b"\xFF\xFE\0\0", "UTF-32 text; save it as UTF-8"),
    (b"\0\0\xFE\xFF", "UTF-32 text; save it as UTF-8"),
    (b"PK\x03\x04", "a zip archive or a workbook; unpack it, or save it as CSV"),
    (b"\xD0\xCF\x11\xE0", "an Office document; save it as text or CSV"),
    (b"\x1F\x8B", "packed twice; unpack it first"),
    (b"\x28\xB5\x2F\xFD", "packed with zstd; unpack it first"),
    (b"\xFD7zXZ", "packed with xz; unpack it first"),
    (b"BZh91AY&SY", "packed with bzip2; unpack it first"),
    (b"PAR1\x15", "a Parquet file; save it as CSV"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    /// ASCII so far: the first other byte decides between UTF-8 and Windows-1252.
    Ascii,
    Utf8,
    Windows1252,
    Utf16 {
        big_endian: bool,
    },
}

impl Encoding {
    /// The encoding of a file that starts with these bytes, and the length of its byte-order mark.
    pub(super) fn recognise(start: &[u8]) -> Result<(Self, usize), String> {
        if let Some((_, what)) = NOT_TEXT.iter().find(|(magic, _)| start.starts_with(magic)) {
            return Err(format!("the file is {what}"));
        }
        // Text has no NUL, and in UTF-16 every separator and line end has one in its high byte.
        let zeros = |parity| start.iter().take(1024).skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
        Ok(match start {
            [0xEF, 0xBB, 0xBF, ..] => (Self::Utf8, 3),
            [0xFF, 0xFE, ..] => (Self::Utf16 { big_endian: false }, 2),
            [0xFE, 0xFF, ..] => (Self::Utf16 { big_endian: true }, 2),
            _ if memchr::memchr(0, start).is_none() => (Self::Ascii, 0),
            _ => {
                let (even, odd) = (zeros(0), zeros(1));
                let many = 16 * even.max(odd) > start.len().min(1024) && even.max(odd) > 1;
                if many { (Self::Utf16 { big_endian: even > odd }, 0) } else { (Self::Ascii, 0) }
            }
        })
    }

    /// Appends the whole characters of `bytes` to `text`, and says how many bytes they were.
    pub(super) fn convert(&mut self, bytes: &[u8], last: bool, text: &mut String) -> Result<usize, String> {
        match *self {
            Self::Ascii | Self::Utf8 => self.convert_utf8(bytes, last, text),
            Self::Windows1252 => convert_windows_1252(bytes, text),
            Self::Utf16 { big_endian } => convert_utf16(bytes, big_endian, last, text),
        }
    }

    fn convert_utf8(&mut self, bytes: &[u8], last: bool, text: &mut String) -> Result<usize, String> {
        let (valid, fault) = match str::from_utf8(bytes) {
            Ok(valid) => (valid, false),
            Err(error) => {
                let valid = str::from_utf8(&bytes[..error.valid_up_to()]).unwrap_or_default();
                (valid, last || error.error_len().is_some())
            }
        };
        if *self == Self::Ascii && !valid.is_ascii() {
            *self = Self::Utf8;
        }
        if fault && *self == Self::Ascii {
            *self = Self::Windows1252;
            return convert_windows_1252(bytes, text);
        }
        text.push_str(valid);
        match bytes.get(valid.len()) {
            Some(byte) if fault => Err(format!(
                "the file starts as UTF-8, but the byte {byte:#04X} here is not UTF-8; save all of it in one encoding"
            )),
            _ => Ok(valid.len()),
        }
    }
}

fn convert_windows_1252(bytes: &[u8], text: &mut String) -> Result<usize, String> {
    for (at, &byte) in bytes.iter().enumerate() {
        // No one writes `Ã©` or `â€`: they are UTF-8's accents and punctuation.
        if matches!(bytes[at..], [0xC3, 0x80..=0xBF, ..] | [0xE2, 0x80, ..]) {
            return Err("the text here is UTF-8, but an earlier byte is not; save all of it in one encoding".into());
        }
        text.push(match WINDOWS_1252.get(usize::from(byte).wrapping_sub(0x80)) {
            Some(0) => return Err(format!("the byte {byte:#04X} is neither UTF-8 nor Windows-1252; save it as UTF-8")),
            Some(&point) => char::from_u32(point.into()).unwrap_or(char::REPLACEMENT_CHARACTER),
            None => char::from(byte),
        });
    }
    Ok(bytes.len())
}

fn convert_utf16(bytes: &[u8], big_endian: bool, last: bool, text: &mut String) -> Result<usize, String> {
    let unit = |&pair: &[u8; 2]| if big_endian { u16::from_be_bytes(pair) } else { u16::from_le_bytes(pair) };
    let (mut pairs, rest) = bytes.as_chunks();
    if let Some((end, others)) = pairs.split_last()
        && !last
        && (0xD800..0xDC00).contains(&unit(end))
    {
        pairs = others;
    }
    for character in char::decode_utf16(pairs.iter().map(unit)) {
        text.push(character.map_err(|_| "the UTF-16 text has half a surrogate pair")?);
    }
    if last && !rest.is_empty() {
        return Err("the UTF-16 text ends in the middle of a character".into());
    }
    Ok(2 * pairs.len())
}
