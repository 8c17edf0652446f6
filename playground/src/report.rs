//! The parts of answers. Their fields are those of the command's `--json`, and spans for an editor.

use serde_json::{Value as Json, json};
use stackwell::{Diagnostic, Fix, Span, Stop, Value};

/// Describes what refers to one text.
pub struct Report {
    /// For each byte, the UTF-16 units before it, since that is how JavaScript counts.
    units: Vec<usize>,
}

impl Report {
    pub fn new(text: &str) -> Report {
        let (mut units, mut count) = (Vec::with_capacity(text.len() + 1), 0);
        for character in text.chars() {
            units.extend(std::iter::repeat_n(count, character.len_utf8()));
            count += character.len_utf16();
        }
        units.push(count);
        Report { units }
    }

    pub fn span(&self, span: Span) -> Json {
        let unit = |byte: usize| self.units[byte.min(self.units.len() - 1)];
        json!({"from": unit(span.range().start), "to": unit(span.range().end)})
    }

    pub fn diagnostics(&self, all: &[Diagnostic]) -> Json {
        let edit = |fix: &Fix| merge(self.span(fix.span()), json!({"insert": fix.replacement()}));
        let describe = |fault: &Diagnostic| {
            json!({
                "message": fault.message(),
                "help": fault.help(),
                "line": fault.position().line(),
                "column": fault.position().column(),
                "span": self.span(fault.span()),
                "fixes": fault.fixes().iter().map(edit).collect::<Json>(),
            })
        };
        all.iter().map(describe).collect()
    }

    /// How a run ended, and the fields of `rest`.
    pub fn result(&self, result: Result<&Value<'_>, &Stop>, rest: Json) -> Json {
        let ending = match result {
            // As text, since JavaScript would round an `i64`.
            Ok(value) => json!({
                "outcome": "value",
                "text": value.to_string(),
                "json": serde_json::to_string(value).ok(),
            }),
            Err(stop) => json!({
                "outcome": stop.kind().name(),
                "message": stop.message(),
                "line": stop.position().map(|at| at.line()),
                "column": stop.position().map(|at| at.column()),
                "span": stop.span().map(|span| self.span(span)),
            }),
        };
        merge(ending, rest)
    }
}

pub fn merge(mut object: Json, mut rest: Json) -> Json {
    if let (Some(object), Some(rest)) = (object.as_object_mut(), rest.as_object_mut()) {
        object.append(rest);
    }
    object
}
