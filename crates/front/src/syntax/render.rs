//! Messages in rustc's layout.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Patch, Renderer, Snippet};

use super::advice::Fix;
use crate::{Source, Span};

/// Bytes of a long line that are shown on each side of the fault.
const CONTEXT: usize = 50;

/// Lines up to this many bytes are shown whole.
const LONG_LINE: usize = 130;

#[derive(Clone, Copy)]
pub enum Style {
    Plain,
    Colored,
}

pub struct Report<'a> {
    pub(super) title: &'a str,
    pub(super) is_warning: bool,
    pub(super) place: Option<(&'a Source, Span)>,
    pub(super) related: Option<(Span, &'a str)>,
    pub(super) help: Option<&'a str>,
    pub(super) fixes: &'a [Fix],
}

impl<'a> Report<'a> {
    pub fn new(title: &'a str, place: Option<(&'a Source, Span)>, help: Option<&'a str>) -> Self {
        Report { title, place, help, is_warning: false, related: None, fixes: &[] }
    }

    pub fn render(&self, style: Style) -> String {
        let level = if self.is_warning { Level::WARNING } else { Level::ERROR };
        let mut group = Group::with_title(level.primary_title(self.title));
        let mut true_column = None;
        if let Some((source, span)) = self.place {
            let excerpt = Excerpt::new(source, span, self.related.map(|(span, _)| span));
            let (line, column) = (source.position(span).line(), source.position(span).column());
            let shown = excerpt.column(span);
            true_column = Some((format!(":{line}:{shown}\n"), format!(":{line}:{column}\n")));
            let primary = excerpt.range(span).map(|range| AnnotationKind::Primary.span(range));
            let related = self.related.and_then(|(span, label)| {
                Some(AnnotationKind::Context.span(excerpt.range(span)?).label(label))
            });
            let snippet =
                Snippet::source(excerpt.text).path(name(source)).line_start(excerpt.first_line);
            group = group.element(snippet.annotations(primary.into_iter().chain(related)));
        }
        let groups = match self.help.zip(self.fixed_lines()) {
            Some((help, lines)) => vec![group, Level::HELP.secondary_title(help).element(lines)],
            None => vec![group.elements(self.help.map(|help| Level::HELP.message(help)))],
        };
        let renderer = match style {
            Style::Plain => Renderer::plain(),
            Style::Colored => Renderer::styled(),
        };
        let text = renderer.term_width(4 * LONG_LINE).render(&groups);
        // The renderer counts columns in the excerpt, which may start in the middle of a line.
        match true_column {
            Some((shown, real)) if shown != real => text.replacen(&shown, &real, 1),
            _ => text,
        }
    }

    /// The lines that the fixes change, if they are few and short.
    fn fixed_lines(&self) -> Option<Snippet<'a, Patch<'a>>> {
        const MAX_LINES: usize = 12;
        let (source, _) = self.place?;
        let (first, last) = (self.fixes.first()?.span(), self.fixes.last()?.span());
        let start = source.line_around(first.range().start).start;
        let bytes = start..source.line_around(last.range().end).end;
        let numbered_alike = (bytes.start < source.origin) == (bytes.end < source.origin);
        if bytes.len() > MAX_LINES * LONG_LINE || !numbered_alike {
            return None;
        }
        let text = with_line_feeds(&source.text[bytes]);
        if text.lines().count() > MAX_LINES || text.lines().any(|line| line.len() > LONG_LINE) {
            return None;
        }
        let patches = self.fixes.iter().map(|fix| {
            let replaced = fix.span().range();
            Patch::new(replaced.start - start..replaced.end - start, fix.replacement())
        });
        let lines = Snippet::source(text).path(name(source));
        Some(lines.line_start(source.line_at(start).0).patches(patches))
    }
}

fn name(source: &Source) -> &str {
    source.name.as_deref().unwrap_or("<program>")
}

/// `text` with an LF for each lone CR, which the renderer does not take for the end of a line.
fn with_line_feeds(text: &str) -> String {
    let is_lone = |at: usize| !text[at..].starts_with("\r\n");
    text.char_indices().map(|(at, c)| if c == '\r' && is_lone(at) { '\n' } else { c }).collect()
}

/// The part of the source that a report shows. It is short, however long the lines are.
struct Excerpt {
    text: String,
    first_line: usize,
    /// The bytes of the source that `text` holds, after `margin` bytes of its own.
    bytes: Range<usize>,
    margin: usize,
}

impl Excerpt {
    fn new(source: &Source, span: Span, related: Option<Span>) -> Excerpt {
        let (text, fault) = (&*source.text, span.range());
        let line = source.line_around(fault.start);
        let mut bytes = line.clone();
        if line.len() > LONG_LINE {
            bytes.start = text.ceil_char_boundary(fault.start.saturating_sub(CONTEXT));
            bytes.end = text.floor_char_boundary(fault.start + 2 * CONTEXT);
            bytes = bytes.start.max(line.start)..bytes.end.min(line.end);
        } else if let Some(related) = related {
            let other = source.line_around(related.range().start);
            let both = line.start.min(other.start)..line.end.max(other.end);
            let numbered_alike = (both.start < source.origin) == (both.end < source.origin);
            if other.len() <= LONG_LINE && both.len() < 1 << 16 && numbered_alike {
                bytes = both;
            }
        }
        let before = if bytes.start > line.start { "..." } else { "" };
        let after = if bytes.end < line.end { "..." } else { "" };
        Excerpt {
            text: [before, &with_line_feeds(&text[bytes.clone()]), after].concat(),
            first_line: source.line_at(bytes.start).0,
            margin: before.len(),
            bytes,
        }
    }

    /// Where the first line of `span` is in the excerpt, if it starts there.
    fn range(&self, span: Span) -> Option<Range<usize>> {
        let Range { start, end } = span.range();
        let start = start.checked_sub(self.bytes.start).filter(|_| start <= self.bytes.end)?;
        let end = end.min(self.bytes.end) - self.bytes.start;
        let marked = &self.text[self.margin..][start..end];
        let length = marked.find(['\r', '\n']).unwrap_or(marked.len());
        Some(self.margin + start..self.margin + start + length)
    }

    fn column(&self, span: Span) -> usize {
        let before = &self.text[..self.range(span).map_or(0, |range| range.start)];
        before.chars().rev().take_while(|&c| c != '\n').count() + 1
    }
}
