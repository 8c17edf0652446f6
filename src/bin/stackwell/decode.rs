//! Text in the encodings that people save it in, as a stream of UTF-8.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

/// Reads one unit of UTF-16, in one order of bytes.
type Unit = fn([u8; 2]) -> u16;

/// The file, or standard input for `-`, without its byte-order mark.
pub fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    let mut input: Box<dyn Read> =
        if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    // Two bytes of ASCII settle it, and more may be slow to come down a pipe.
    let mut start = Vec::new();
    input.by_ref().take(2).read_to_end(&mut start)?;
    if !matches!(start[..], [1..0x80, 1..0x80]) {
        input.by_ref().take(2).read_to_end(&mut start)?;
    }
    let (mark, unit): (_, Option<Unit>) = match start[..] {
        [0xff, 0xfe, 0, 0] | [0, 0, 0xfe, 0xff] | [_, 0, 0, 0] | [0, 0, 0, _] => {
            return Err(invalid("it looks like UTF-32, or is not text; save it as UTF-8"));
        }
        [0x1f, 0x8b, ..] => return Err(invalid("it is compressed; pipe it through `gunzip`")),
        [0xef, 0xbb, 0xbf, ..] => (3, None),
        [0xff, 0xfe, ..] => (2, Some(u16::from_le_bytes)),
        [0xfe, 0xff, ..] => (2, Some(u16::from_be_bytes)),
        [1..0x80, 0, ..] => (0, Some(u16::from_le_bytes)),
        [0, 1..0x80, ..] => (0, Some(u16::from_be_bytes)),
        _ => (0, None),
    };
    let input = Box::new(Cursor::new(start.split_off(mark)).chain(input));
    Ok(match unit {
        Some(unit) => Box::new(Utf16 { input, unit, raw: Vec::new(), decoded: Cursor::default() }),
        None => input,
    })
}

fn invalid(cause: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause)
}

struct Utf16 {
    input: Box<dyn Read>,
    unit: Unit,
    /// The bytes of a character that has not all come.
    raw: Vec<u8>,
    decoded: Cursor<String>,
}

impl Read for Utf16 {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let broken = || invalid("it starts as UTF-16, but is not valid; save it as UTF-8");
        while self.decoded.position() == self.decoded.get_ref().len() as u64 {
            let mut block = [0; 1 << 14];
            match self.input.read(&mut block)? {
                0 if self.raw.is_empty() => return Ok(0),
                0 => return Err(broken()),
                count => self.raw.extend(&block[..count]),
            }
            let mut units: Vec<_> = self.raw.as_chunks().0.iter().copied().map(self.unit).collect();
            units.pop_if(|last| (0xd800..0xdc00).contains(last));
            self.raw.drain(..2 * units.len());
            self.decoded = Cursor::new(String::from_utf16(&units).map_err(|_| broken())?);
        }
        self.decoded.read(out)
    }
}
