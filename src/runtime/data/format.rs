//! Writing values as Rust's `format!` and `derive(Debug)` do, to any depth.

use std::fmt::Write;

use stackwell_front::primitive::format::{Count, Format, MAX_COUNT, Piece, Style};
use stackwell_front::variant::{Fields, Variant};

use super::convert::Operand;
use super::reader::{Parts, Reader, View};
use super::work::{Work, stuck};
use crate::runtime::{Stop, StopKind, Type};

/// How to write the scalars in one value.
#[derive(Clone, Copy)]
struct Layout {
    style: Style,
    width: usize,
    precision: Option<usize>,
}

pub(super) fn format<'a, R: Reader<'a>>(
    format: &Format,
    operands: &[R],
    work: &mut Work<'_, '_>,
) -> Result<String, Stop> {
    let count = |count: Option<Count<u32>>| match count {
        None => Ok(None),
        Some(Count::Fixed(count)) => Ok(Some(count)),
        Some(Count::Argument(at)) => match usize::read(operands[at as usize])? {
            count @ ..=MAX_COUNT => Ok(Some(count)),
            _ => Err(Stop::with_message(
                StopKind::Overflow,
                format!("a width or a precision may be at most {MAX_COUNT}"),
            )),
        },
    };
    let (mut text, mut counted) = (String::new(), 0);
    for piece in &format.pieces {
        match *piece {
            Piece::Text(ref plain) => text += plain,
            Piece::Value { value, style, width, precision } => {
                let layout = Layout {
                    style,
                    width: count(width)?.unwrap_or(0),
                    precision: count(precision)?,
                };
                write(operands[value as usize], layout, &mut text, &mut |text| {
                    work.fit(text.len())?;
                    work.spend(text.len() - std::mem::replace(&mut counted, text.len()))
                })?;
            }
        }
    }
    Ok(text)
}

/// `{:?}` of `value`, cut short with `…` after about `bytes`.
pub(crate) fn abridged<'a, R: Reader<'a>>(value: R, bytes: usize) -> String {
    let (layout, mut text) =
        (Layout { style: Style::DEBUG, width: 0, precision: None }, String::new());
    let mut check = |text: &String| if text.len() > bytes { Err(stuck("")) } else { Ok(()) };
    if write(value, layout, &mut text, &mut check).is_err() {
        text.truncate(text.floor_char_boundary(bytes));
        // A cut inside a string must not leave it open.
        let (mut is_open, mut is_escaped) = (false, false);
        for byte in text.bytes() {
            is_open ^= byte == b'"' && !is_escaped;
            is_escaped = byte == b'\\' && !is_escaped;
        }
        text.truncate(text.len() - usize::from(is_escaped));
        text.push_str(if is_open { "…\"" } else { "…" });
    }
    text
}

/// A value whose parts are being written.
struct Open<'a, R> {
    parts: Parts<R>,
    view: View<'a>,
    written: usize,
}

/// `check` sees the text as it grows, and may end the work.
fn write<'a, R: Reader<'a>>(
    value: R,
    layout: Layout,
    text: &mut String,
    check: &mut dyn FnMut(&String) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let (mut next, mut open, is_pretty) =
        (Some(value), Vec::<Open<'a, R>>::new(), layout.style.alternate);
    let new_line = |text: &mut String, depth: usize| {
        text.push('\n');
        text.extend(std::iter::repeat_n("    ", depth));
    };
    loop {
        if let Some((value, view)) = next.take().map(|value| (value, value.view())) {
            match view {
                View::Record(variant, 0) => *text += &variant.name,
                View::Record(..) | View::List(_) | View::Entries(..) => {
                    text.extend(if let View::Record(variant, _) = view {
                        Some(&*variant.name)
                    } else {
                        None
                    });
                    *text += brackets(view).0;
                    open.push(Open { parts: Parts::of(value, view), view, written: 0 });
                }
                scalar => layout.scalar(scalar, text)?,
            }
        }
        check(text)?;
        let depth = open.len();
        let Some(Open { parts, view, written }) = open.last_mut() else { return Ok(()) };
        let names = if let View::Record(variant, _) = view { variant.fields.names() } else { &[] };
        let gap = if names.is_empty() { "" } else { " " };
        next = parts.next();
        match (next.is_some(), *written) {
            (true, count) if view.kind() == Type::Map && count % 2 == 1 => *text += ": ",
            (true, count) => {
                *text += if count == 0 { "" } else { "," };
                if is_pretty {
                    new_line(text, depth)
                } else {
                    *text += if count == 0 { gap } else { " " }
                }
                text.extend(names.get(count).into_iter().flat_map(|name| [name, ": "]));
            }
            (false, count) => {
                if is_pretty && count > 0 {
                    text.push(',');
                    new_line(text, depth - 1);
                } else {
                    *text += if view.kind() == Type::Tuple && count == 1 { "," } else { gap };
                }
                *text += brackets(*view).1;
                open.pop();
                continue;
            }
        }
        *written += 1;
    }
}

fn brackets(view: View<'_>) -> (&'static str, &'static str) {
    match view {
        View::Record(variant, _)
            if matches!(**variant, Variant { fields: Fields::Named(_), .. }) =>
        {
            (" {", "}")
        }
        View::Record(..) => ("(", ")"),
        View::List(_) => ("[", "]"),
        _ => ("{", "}"),
    }
}

impl Layout {
    /// The standard library writes the digits. It cannot take a fill or flags at run time.
    fn scalar(self, view: View<'_>, text: &mut String) -> Result<(), Stop> {
        let Layout { style, precision, .. } = self;
        let digits = match (view, style.letter, precision) {
            (View::Int(n), None | Some('?'), _) if self.width == 0 && !style.plus => {
                return write!(text, "{n}").or(Ok(()));
            }
            (View::Str(string), Some('?'), _) => return write!(text, "{string:?}").or(Ok(())),
            (View::Str(string), None, _) => return self.word(string, text),
            (View::Bool(value), None | Some('?'), _) => {
                return self.word(if value { "true" } else { "false" }, text);
            }
            (View::Unit, None | Some('?'), _) => return self.word("()", text),
            (View::Function, None | Some('?'), _) => return self.word("<function>", text),
            (View::Int(n), None | Some('?'), _) => n.to_string(),
            (View::Int(n), Some('x'), _) => format!("{n:x}"),
            (View::Int(n), Some('X'), _) => format!("{n:X}"),
            (View::Int(n), Some('o'), _) => format!("{n:o}"),
            (View::Int(n), Some('b'), _) => format!("{n:b}"),
            (View::Float(x), None | Some('?'), Some(places)) => format!("{x:.places$}"),
            (View::Float(x), None, None) => x.to_string(),
            (View::Float(x), Some('?'), None) => format!("{x:?}"),
            (View::Float(x), Some(letter @ ('e' | 'E')), _) => {
                let written = precision.map_or_else(
                    || format!("{x:e}"),
                    |places| format!("{x:.*e}", places.min(MAX_COUNT - 1)),
                );
                written.replace('e', letter.encode_utf8(&mut [0; 4]))
            }
            #[cfg(feature = "decimal")]
            (View::Decimal(value), None | Some('?'), _) => truncated(value.to_string(), precision),
            (other, letter, _) => {
                return Err(stuck(format!(
                    "`{{:{}}}` cannot take {}",
                    letter.unwrap_or(' '),
                    other.describe()
                )));
            }
        };
        let (sign, digits) = match digits.strip_prefix('-') {
            Some(magnitude) => ("-", magnitude),
            None => (if style.plus && digits != "NaN" { "+" } else { "" }, &*digits),
        };
        let prefix = match style.letter.filter(|_| style.alternate) {
            Some('x' | 'X') => "0x",
            Some('o') => "0o",
            Some('b') => "0b",
            _ => "",
        };
        let zeros = if style.zero {
            self.width.saturating_sub(sign.len() + prefix.len() + digits.len())
        } else {
            0
        };
        self.pad(&[sign, prefix, &"0".repeat(zeros), digits].concat(), '>', text);
        Ok(())
    }

    fn word(self, word: &str, text: &mut String) -> Result<(), Stop> {
        let end = self.precision.and_then(|count| word.char_indices().nth(count));
        self.pad(&word[..end.map_or(word.len(), |(end, _)| end)], '<', text);
        Ok(())
    }

    fn pad(self, content: &str, usual: char, text: &mut String) {
        let spare = self.width - content.chars().take(self.width).count();
        let before = match self.style.align.unwrap_or(usual) {
            '<' => 0,
            '^' => spare / 2,
            _ => spare,
        };
        text.extend(std::iter::repeat_n(self.style.fill, before));
        *text += content;
        text.extend(std::iter::repeat_n(self.style.fill, spare - before));
    }
}

/// A decimal with `places` after its point, as rust_decimal writes it, which panics on many.
#[cfg(feature = "decimal")]
fn truncated(digits: String, places: Option<usize>) -> String {
    let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
    match places {
        None => digits,
        Some(0) => whole.to_owned(),
        Some(places) => format!("{whole}.{fraction:0<places$.places$}"),
    }
}
