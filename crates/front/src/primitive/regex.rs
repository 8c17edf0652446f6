//! Regular expressions, compiled when their program is loaded.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RegexOp {
    IsMatch,
    Captures,
    ReplaceAll,
}

#[derive(Debug)]
pub struct Regex {
    text: String,
    #[cfg(feature = "regex")]
    pub compiled: regex::Regex,
}

/// One program's regular expressions.
#[derive(Debug, Default)]
pub struct Regexes {
    compiled: HashMap<String, Arc<Regex>>,
    /// At least the bytes that they take.
    #[cfg(feature = "regex")]
    spent: usize,
}

/// Why a pattern was refused, and which of its bytes are at fault.
type Refusal = (String, Option<Range<usize>>);

impl RegexOp {
    /// With signatures as in [`DataOp::signature`](super::DataOp::signature). The second parameter
    /// is the pattern.
    pub const NAMED: &'static [(RegexOp, &'static str)] = &[
        (RegexOp::IsMatch, "pub is_match: fn(str, str) -> bool"),
        (RegexOp::Captures, "pub captures: fn(str, str) -> Option<Vec<str>>"),
        (RegexOp::ReplaceAll, "pub replace_all: fn(str, str, str) -> str"),
    ];
}

impl Regex {
    pub fn text(&self) -> &str {
        &self.text
    }
}

impl Regexes {
    pub fn compile(&mut self, text: &str) -> Result<Arc<Regex>, Refusal> {
        if let Some(known) = self.compiled.get(text) {
            return Ok(Arc::clone(known));
        }
        let regex = Arc::new(self.build(text)?);
        self.compiled.insert(text.to_owned(), Arc::clone(&regex));
        Ok(regex)
    }

    #[cfg(not(feature = "regex"))]
    fn build(&mut self, _: &str) -> Result<Regex, Refusal> {
        Err(("regular expressions need the feature `regex`".to_owned(), None))
    }

    #[cfg(feature = "regex")]
    fn build(&mut self, text: &str) -> Result<Regex, Refusal> {
        // The crate does not say how large a result is, so each is charged the first limit it fits.
        const SIZES: [usize; 4] = [16 << 10, 256 << 10, 2 << 20, 10 << 20];
        const MAX_TOTAL: usize = 64 << 20;
        // Parsing takes memory before any size limit applies: kilobytes for each `\w`.
        const MAX_TEXT: usize = 16 << 10;

        if text.len() > MAX_TEXT {
            return Err(("this regular expression is over the limit of 16 KiB".to_owned(), None));
        }
        for size in SIZES {
            self.spent += size;
            if self.spent > MAX_TOTAL {
                let message = "the regular expressions compile to over the limit of 64 MiB";
                return Err((message.to_owned(), None));
            }
            match regex::RegexBuilder::new(text).size_limit(size).build() {
                Ok(compiled) => return Ok(Regex { text: text.to_owned(), compiled }),
                Err(regex::Error::CompiledTooBig(_)) => {}
                Err(other) => return Err(explain(text, &other)),
            }
        }
        Err(("this regular expression compiles to over the limit of 10 MiB".to_owned(), None))
    }
}

/// The regex crate's own error has its place only as a drawing.
#[cfg(feature = "regex")]
fn explain(text: &str, error: &regex::Error) -> Refusal {
    let (reason, span) = match regex_syntax::parse(text) {
        Err(regex_syntax::Error::Parse(error)) => (error.kind().to_string(), *error.span()),
        Err(regex_syntax::Error::Translate(error)) => (error.kind().to_string(), *error.span()),
        _ => return (format!("invalid regular expression: {error}"), None),
    };
    (format!("invalid regular expression: {reason}"), Some(span.start.offset..span.end.offset))
}
