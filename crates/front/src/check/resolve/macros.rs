//! `format!` and the macros that are built on it.

use std::collections::HashMap;
use std::sync::Arc;

use super::Resolver;
use crate::Span;
use crate::annotation::Annotation;
use crate::check::draft::{Arm, Condition, Form, NodeId, Statement};
use crate::check::expr::Literal;
use crate::primitive::format::{Argument, Count, Format, Piece, Style};
use crate::syntax::ast::{Macro, MacroKind};
use crate::syntax::{Diagnostic, span_within};

/// A string being put together.
#[derive(Default)]
struct Message {
    text: String,
    pieces: Vec<Piece<u32>>,
    operands: Vec<NodeId>,
}

impl Message {
    fn push(&mut self, text: &str) {
        self.text += text;
        self.pieces.extend((!text.is_empty()).then(|| Piece::Text(text.to_owned())));
    }

    fn push_debug(&mut self, operand: NodeId) {
        let value = self.operands.len() as u32;
        self.text += "{:?}";
        self.pieces.push(Piece::Value { value, style: Style::DEBUG, width: None, precision: None });
        self.operands.push(operand);
    }

    /// The whole string, if it has no placeholder.
    fn plain(&self) -> Option<Arc<String>> {
        let parts = self
            .pieces
            .iter()
            .map(|piece| if let Piece::Text(text) = piece { Some(&**text) } else { None });
        parts.collect::<Option<String>>().map(Arc::new)
    }

    fn form(self) -> Form {
        match self.plain() {
            Some(text) => Form::Literal(Literal::Str(text)),
            None => Form::Format(
                Arc::new(Format { text: self.text, pieces: self.pieces }),
                self.operands,
            ),
        }
    }
}

impl<'a> Resolver<'a> {
    pub(super) fn macro_call(&mut self, call: &'a Macro<'a>, span: Span) -> Form {
        match call.kind {
            MacroKind::Format => self.message(call, "", "").form(),
            MacroKind::Println if self.is_in_const => self.not_constant(span),
            MacroKind::Println => {
                let line = self.message(call, "", "").form();
                let line = self.add(line, span);
                Form::Block(vec![Statement::dropping(self.add(Form::Print(line), span))], None)
            }
            MacroKind::Panic { prefix, default } => {
                let message = self.message(call, prefix, default);
                self.panic(message, span)
            }
            MacroKind::Assert(condition) => {
                let written = &self.ast.text[self.ast[condition].1.range()];
                let written = &written[..written.floor_char_boundary(200)];
                let condition = self.expr(condition);
                let message = self.message(call, "", &format!("assertion failed: {written}"));
                self.unless(condition, message, span)
            }
            MacroKind::AssertCompare(op, left, right) => {
                let mut statements = Vec::new();
                let [left, right] = [left, right].map(|side| {
                    let value = self.expr(side);
                    self.let_temporary(&mut statements, value, Annotation::Absent)
                });
                let failed = format!("assertion `left {} right` failed", op.signature().spelling);
                let mut message = self.message(call, &failed, &failed);
                for (label, side) in [("\n  left: ", left), ("\n right: ", right)] {
                    message.push(label);
                    message.push_debug(self.read(side, span));
                }
                let [a, b] = [left, right].map(|side| self.read(side, self.draft[side].span));
                let holds = self.operation(a, super::Operation::Binary(op, b), span);
                let check = self.unless(holds, message, span);
                Form::Block(statements, Some(self.add(check, span)))
            }
        }
    }

    fn unless(&mut self, condition: NodeId, message: Message, span: Span) -> Form {
        let (then, panic) = (self.unit(span), self.panic(message, span));
        let conditions = vec![Condition { value: condition, pattern: None }];
        Form::If(vec![Arm { conditions, then }], Some(self.add(panic, span)))
    }

    fn panic(&mut self, message: Message, span: Span) -> Form {
        match message.plain() {
            Some(text) => Form::Throw(text),
            None => Form::Panic(self.add(message.form(), span)),
        }
    }

    /// `prefix` and what the call formats, or `default` if it formats nothing.
    fn message(&mut self, call: &'a Macro<'a>, prefix: &str, default: &str) -> Message {
        let mut message = Message::default();
        let Some((template, literal)) = &call.template else {
            message.push(default);
            return message;
        };
        message.push(prefix);
        message.push(if prefix.is_empty() { "" } else { ": " });
        message.text += template;
        message.operands = call.arguments.iter().map(|(_, value)| self.expr(*value)).collect();
        let (text, mut used) = (self.ast.text, vec![false; call.arguments.len()]);
        // Finding a place reads the literal, so a long one gives all its names the same place.
        let locate = |bytes| {
            if template.len() > 4096 { *literal } else { span_within(text, *literal, bytes) }
        };
        let pieces = match Format::parse(template) {
            Ok(format) => format.pieces,
            Err((reason, bytes)) => {
                self.faults.report(|| {
                    Diagnostic::new(locate(bytes), format!("invalid format string: {reason}"))
                        .with_help("placeholders look like `{}`, `{name}` or `{:>8.2}`, and hold no field or call; for a brace itself, write it twice")
                });
                return message;
            }
        };
        let labelled = call
            .arguments
            .iter()
            .zip(0..)
            .filter_map(|((label, _), index)| Some((label.as_ref()?.text, index)));
        let mut named: HashMap<&str, usize> = labelled.collect();
        let faults_before = self.faults.count();
        let mut operand = |argument| {
            let index = match argument {
                Argument::Position(index, _) if index < used.len() => index,
                Argument::Position(_, bytes) => {
                    self.faults.report(|| {
                        Diagnostic::new(locate(bytes), "this placeholder has no argument")
                    });
                    message.operands.push(self.add(Form::Reported, *literal));
                    message.operands.len() - 1
                }
                Argument::Named(bytes) => {
                    *named.entry(&template[bytes.clone()]).or_insert_with(|| {
                        message.operands.push(self.name(&template[bytes.clone()], locate(bytes)));
                        message.operands.len() - 1
                    })
                }
            };
            used.get_mut(index).into_iter().for_each(|used| *used = true);
            index as u32
        };
        for piece in pieces {
            message.pieces.push(match piece {
                Piece::Text(text) => Piece::Text(text),
                Piece::Value { value, style, width, precision } => {
                    let [width, precision] = [width, precision].map(|count| match count? {
                        Count::Fixed(count) => Some(Count::Fixed(count)),
                        Count::Argument(argument) => Some(Count::Argument(operand(argument))),
                    });
                    Piece::Value { value: operand(value), style, width, precision }
                }
            });
        }
        if let Some(unused) = used.iter().position(|used| !used)
            && self.faults.count() == faults_before
        {
            self.faults.report(|| {
                Diagnostic::new(
                    self.ast[call.arguments[unused].1].1,
                    "the format string never uses this argument",
                )
                .with_help("add a `{}` for it")
            });
        }
        message
    }
}
