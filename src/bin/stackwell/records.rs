//! Splitting a stream into records: JSON Lines, values one after another, or the items of one array.
//!
//! Only the ends of a record are found here. What is between them is checked as it is read.

use std::io::{self, Read};
use std::ops::Range;

/// How much is read at once.
const BLOCK: usize = 1 << 18;

/// How far a first line is followed to see whether an array ends on it.
const LOOKAHEAD: usize = 1 << 20;

/// A longer record is most likely one that never ends.
const MAX_RECORD: usize = 1 << 30;

pub struct Record<'a> {
    /// Where it starts, from 1.
    pub line: usize,
    pub bytes: &'a [u8],
}

/// Why no more records can be found.
pub enum Broken {
    Unreadable(io::Error),
    At(usize, &'static str),
}

pub struct Records<'w> {
    input: Box<dyn Read>,
    buffer: Vec<u8>,
    /// What has been read and not yet used.
    unused: Range<usize>,
    line: usize,
    layout: Option<Layout>,
    /// Runs before each read, which may have to wait.
    before_read: Box<dyn FnMut() + 'w>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Layout {
    /// A faulty line does not hide the next.
    Lines,
    Values,
    Array {
        is_started: bool,
    },
    Ended,
}

impl<'w> Records<'w> {
    pub fn new(input: Box<dyn Read>, before_read: impl FnMut() + 'w) -> Records<'w> {
        let before_read = Box::new(before_read);
        Records { input, buffer: Vec::new(), unused: 0..0, line: 1, layout: None, before_read }
    }

    pub fn next(&mut self) -> Result<Option<Record<'_>>, Broken> {
        let first = self.skip_space()?;
        let layout = match self.layout {
            Some(layout) => layout,
            None => self.find_layout(first)?,
        };
        // An error ends the records.
        self.layout = Some(Layout::Ended);
        let (length, layout) = match (layout, first) {
            (Layout::Ended, _) | (Layout::Lines | Layout::Values, None) => return Ok(None),
            (Layout::Lines, _) => (self.line_length(MAX_RECORD)?, layout),
            (Layout::Values, _) => (self.value_length(MAX_RECORD)?.0.max(1), layout),
            (Layout::Array { is_started }, _) => match self.item(is_started)? {
                Some(length) => (length, Layout::Array { is_started: true }),
                None => return Ok(None),
            },
        };
        if length >= MAX_RECORD {
            return Err(Broken::At(self.line, "this record is longer than 1 GiB"));
        }
        let (line, bytes) = (self.line, &self.buffer[self.unused.start..][..length]);
        if layout != Layout::Lines {
            self.line += memchr::memchr_iter(b'\n', bytes).count();
        }
        (self.layout, self.unused.start) = (Some(layout), self.unused.start + length);
        Ok(Some(Record { line, bytes }))
    }

    /// The next records, as far as they are whole lines that have been read already.
    pub fn waiting_lines(&mut self) -> Vec<Record<'_>> {
        let mut records = Vec::new();
        let mut rest = &self.buffer[self.unused.clone()];
        while self.layout == Some(Layout::Lines)
            && let Some(line) = rest.strip_prefix(b"\n").or(rest.strip_prefix(b"\r\n"))
            && let Some(b'{' | b'[') = line.first()
            && let Some(length) = memchr::memchr2(b'\n', b'\r', line)
        {
            self.line += 1;
            records.push(Record { line: self.line, bytes: &line[..length] });
            rest = &line[length..];
        }
        self.unused.start = self.unused.end - rest.len();
        records
    }

    /// Whether the records are the items of an array.
    pub fn is_array(&self) -> bool {
        matches!(self.layout, Some(Layout::Array { .. }))
    }

    fn find_layout(&mut self, first: Option<u8>) -> Result<Layout, Broken> {
        if !matches!(first, Some(b'[' | b'{')) {
            return Ok(Layout::Lines);
        }
        let line = self.line_length(LOOKAHEAD)?;
        let (length, is_whole) = self.value_length(line)?;
        let mut after = if is_whole { length } else { line };
        while after < LOOKAHEAD
            && (first == Some(b'[') || after < line || !is_whole)
            && self.peek(after)?.is_some_and(|byte| byte.is_ascii_whitespace())
        {
            after += 1;
        }
        Ok(match first {
            Some(b'[') if is_whole && self.peek(after)? == first => Layout::Lines,
            Some(b'[') => Layout::Array { is_started: false },
            // A first record that was cut short is followed by another, not by more of itself.
            Some(b'{') if !is_whole && self.peek(after)? != first => Layout::Values,
            Some(b'{') if is_whole && after < line && self.peek(after)? == first => Layout::Values,
            _ => Layout::Lines,
        })
    }

    /// Passes the punctuation before an array's next item, and gives the item's length.
    fn item(&mut self, is_started: bool) -> Result<Option<usize>, Broken> {
        let mut next = self.peek(0)?;
        let is_parted = !is_started || next == Some(b',');
        if is_parted {
            self.unused.start += 1;
            next = self.skip_space()?;
        }
        let fault = match next {
            None => "the array never ends, so the file may be cut short",
            Some(b']') if is_started && is_parted => "JSON allows no comma after the last item",
            Some(b']') => {
                self.unused.start += 1;
                match self.skip_space()? {
                    Some(_) => "there is more after the array's end",
                    None => return Ok(None),
                }
            }
            Some(_) if !is_parted => "expected `,` or `]` after an item",
            Some(_) => return Ok(Some(self.value_length(MAX_RECORD)?.0)),
        };
        Err(Broken::At(self.line, fault))
    }

    fn skip_space(&mut self) -> Result<Option<u8>, Broken> {
        loop {
            match self.peek(0)? {
                Some(b'\n') => self.line += 1,
                Some(b'\r') => self.line += usize::from(self.peek(1)? != Some(b'\n')),
                Some(b' ' | b'\t') => {}
                // Files that were joined keep their byte-order marks.
                Some(0xef) if (self.peek(1)?, self.peek(2)?) == (Some(0xbb), Some(0xbf)) => {
                    self.unused.start += 2;
                }
                other => return Ok(other),
            }
            self.unused.start += 1;
        }
    }

    fn line_length(&mut self, most: usize) -> Result<usize, Broken> {
        let mut length = 0;
        while length < most && self.peek(length)?.is_some() {
            match memchr::memchr2(b'\n', b'\r', &self.buffer[self.unused.clone()][length..]) {
                Some(more) => return Ok(length + more),
                None => length = self.unused.len(),
            }
        }
        Ok(length)
    }

    /// The length of the value that starts here, and whether it ends within the `most` bytes.
    fn value_length(&mut self, most: usize) -> Result<(usize, bool), Broken> {
        let (mut length, mut depth, mut is_quoted, mut is_escaped) = (0, 0_usize, false, false);
        while length < most && self.peek(length)?.is_some() {
            for &byte in &self.buffer[self.unused.clone()][length..self.unused.len().min(most)] {
                length += 1;
                match byte {
                    _ if is_escaped => is_escaped = false,
                    b'\\' if is_quoted => is_escaped = true,
                    b'"' if is_quoted && depth == 0 => return Ok((length, true)),
                    b'"' => is_quoted = !is_quoted,
                    _ if is_quoted => {}
                    b'{' | b'[' => depth += 1,
                    b'}' | b']' if depth == 1 => return Ok((length, true)),
                    b'}' | b']' | b',' | b' ' | b'\t' | b'\r' | b'\n' if depth == 0 => {
                        return Ok((length - 1, true));
                    }
                    b'}' | b']' => depth -= 1,
                    _ => {}
                }
            }
        }
        Ok((length, false))
    }

    #[inline]
    fn peek(&mut self, offset: usize) -> Result<Option<u8>, Broken> {
        while offset >= self.unused.len() {
            if !self.read().map_err(Broken::Unreadable)? {
                return Ok(None);
            }
        }
        Ok(Some(self.buffer[self.unused.start + offset]))
    }

    #[cold]
    fn read(&mut self) -> io::Result<bool> {
        (self.before_read)();
        if self.unused.start > 0 {
            self.buffer.copy_within(self.unused.clone(), 0);
            self.unused = 0..self.unused.len();
        }
        self.buffer.resize(self.buffer.len().max(self.unused.end + BLOCK), 0);
        let count = self.input.read(&mut self.buffer[self.unused.end..])?;
        if count == 0 {
            // A terminal would wait again.
            self.input = Box::new(io::empty());
        }
        self.unused.end += count;
        Ok(count > 0)
    }
}
