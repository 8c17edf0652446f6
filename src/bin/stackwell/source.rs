//! Reading a program as people save them.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::exit::Failure;

/// More than this is over the library's size limit in any encoding, so no more is read.
const MAX_BYTES: usize = (32 << 20) + 4;

/// What messages call the file, and its text.
pub fn named(path: &Path) -> Result<(String, String), Failure> {
    let name = if path == Path::new("-") { "<stdin>".into() } else { path.to_string_lossy() };
    let text =
        read(path).map_err(|cause| Failure::Usage(format!("cannot read {name}: {cause}")))?;
    Ok((name.into_owned(), text))
}

/// The text of the file, or of standard input for `-`.
fn read(path: &Path) -> Result<String, String> {
    let mut bytes = Vec::new();
    let mut fill = |input: &mut dyn Read| input.take(MAX_BYTES as u64).read_to_end(&mut bytes);
    let filled = match path == Path::new("-") {
        true => fill(&mut io::stdin()),
        false => File::open(path).and_then(|mut file| fill(&mut file)),
    };
    filled.map_err(|error| error.to_string())?;
    if bytes.len() == MAX_BYTES {
        return Ok(String::from_utf8_lossy(&bytes).into_owned());
    }
    decode(bytes).map_err(|cause| format!("{cause}; save it as UTF-8"))
}

fn decode(bytes: Vec<u8>) -> Result<String, String> {
    match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] | [_, 0, 0, 0, ..] | [0, 0, 0, _, ..] => {
            Err("it looks like UTF-32, or is not text".to_owned())
        }
        [0xff, 0xfe, ..] => utf16(&bytes[2..], u16::from_le_bytes),
        [0xfe, 0xff, ..] => utf16(&bytes[2..], u16::from_be_bytes),
        // No program in UTF-8 has a zero byte next to its start.
        [1..0x80, 0, ..] => utf16(&bytes, u16::from_le_bytes),
        [0, 1..0x80, ..] => utf16(&bytes, u16::from_be_bytes),
        _ => String::from_utf8(bytes).map_err(|error| {
            let (valid, rest) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
            let line = valid.split(|&byte| byte == b'\n').count();
            format!(
                "line {line} is not UTF-8 (byte 0x{:02X}), so its encoding may be a code page such as Windows-1252",
                rest[0]
            )
        }),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, odd) = bytes.as_chunks::<2>();
    let text: Result<String, _> = char::decode_utf16(pairs.iter().copied().map(unit)).collect();
    text.ok()
        .filter(|_| odd.is_empty())
        .ok_or_else(|| "it starts as UTF-16, but is not valid".to_owned())
}
