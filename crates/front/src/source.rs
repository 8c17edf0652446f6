//! Program text, and places in it.

use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

/// A range of bytes in a program's text.
///
/// ```
/// let text = "1 + nope";
/// let error = stackwell::Script::compile(text).unwrap_err();
/// assert_eq!(&text[error.span().range()], "nope");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    #[doc(hidden)]
    pub start: u32,
    #[doc(hidden)]
    pub end: u32,
}

/// A line and a column, both counted from 1, in characters. `Display` gives `line:column`.
///
/// ```
/// let stop = stackwell::Script::compile("1;\n  throw()")?.run(&[]).unwrap_err();
/// assert_eq!(stop.position().unwrap().to_string(), "2:3");
/// # Ok::<(), stackwell::LoadError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Position {
    line: usize,
    column: usize,
}

impl Span {
    /// The bytes, for slicing the text.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The limit on source size keeps offsets within `u32`.
    #[doc(hidden)]
    pub fn new(bytes: Range<usize>) -> Span {
        Span { start: bytes.start as u32, end: bytes.end as u32 }
    }

    /// From the start of this span to the end of `last`.
    #[doc(hidden)]
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    /// The empty span just before this one.
    #[doc(hidden)]
    pub fn before(self) -> Span {
        Span { start: self.start, end: self.start }
    }

    /// The empty span just after this one.
    #[doc(hidden)]
    pub fn after(self) -> Span {
        Span { start: self.end, end: self.end }
    }
}

impl Position {
    #[doc(hidden)]
    pub const START: Position = Position { line: 1, column: 1 };

    /// The line, from 1.
    pub fn line(self) -> usize {
        self.line
    }

    /// The column, from 1, in characters.
    pub fn column(self) -> usize {
        self.column
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// A program's text, and the name that messages call it by.
pub struct Source {
    pub name: Option<String>,
    pub text: Box<str>,
    /// Where line numbers start again from 1, after text that the user did not type.
    pub origin: usize,
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    pub fn new(name: Option<String>, text: &str) -> Source {
        Source { name, text: text.into(), origin: 0, line_starts: OnceLock::new() }
    }

    pub fn position(&self, span: Span) -> Position {
        let offset = span.start as usize;
        let (line, start) = self.line_at(offset);
        Position { line, column: self.text[start..offset].chars().count() + 1 }
    }

    /// The bytes of the line that holds `offset`, without its ending.
    pub fn line_around(&self, offset: usize) -> Range<usize> {
        let rest = &self.text[offset..];
        self.line_at(offset).1..offset + rest.find(['\r', '\n']).unwrap_or(rest.len())
    }

    /// The number of the line that holds `offset`, and where that line starts.
    pub fn line_at(&self, offset: usize) -> (usize, usize) {
        let starts = self.line_starts.get_or_init(|| {
            // An editor does not show a byte-order mark, so it takes no column.
            let first = self.text.len() - self.text.trim_start_matches('\u{feff}').len();
            let endings = self.text.match_indices(['\r', '\n']).map(|(ending, _)| ending);
            let later = endings.filter(|&ending| !self.text[ending..].starts_with("\r\n"));
            std::iter::once(first).chain(later.map(|ending| ending + 1)).collect()
        });
        let line = starts.partition_point(|&start| start <= offset).max(1);
        let skipped = if offset < self.origin {
            0
        } else {
            starts.partition_point(|&start| start < self.origin)
        };
        (line - skipped, starts[line - 1].min(offset))
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source").field("name", &self.name).finish_non_exhaustive()
    }
}
