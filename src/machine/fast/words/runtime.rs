//! One run's state, and the operations too large to spell out in bytecode or native code.
//!
//! A stop of kind `Exception` from any of them is a throw. The machine adds the span.

use std::ops::Range;

use super::heap::Heap;
use super::input::Input;
use super::tables::Tables;
use super::typed::Memory;
use super::word::{self, Reference, Word};
use crate::runtime::lend::Loans;
use crate::runtime::primitive::{Apply, BinaryOp, Fault, UnaryOp};
use crate::runtime::{Host, Meter, Stop, StopKind, Type, Value};

pub(crate) struct Runtime<'a> {
    pub(crate) meter: Meter<'a>,
    pub(crate) tables: &'a Tables,
    pub(crate) inputs: &'a [Input<'a>],
    pub(crate) loans: Option<&'a Loans<'a>>,
    pub(crate) heap: &'a mut Heap,
    pub(crate) host: &'a mut dyn Host,
    pub(crate) unblocked: bool,
}

impl Runtime<'_> {
    #[inline]
    pub(crate) fn text(&self, word: Word) -> &str {
        self.memory().text(word)
    }

    #[inline]
    pub(crate) fn memory(&self) -> Memory<'_> {
        Memory::of(self.tables, self.inputs, self.heap, self.loans)
    }

    /// Some bytes of a string, or none if they are not whole characters.
    pub(super) fn substring(&mut self, word: Word, bytes: Range<usize>) -> Result<Word, Stop> {
        let len = match (
            self.text(word).get(bytes.clone()).unwrap_or_default().as_bytes(),
            Reference::of(word),
        ) {
            (&[only], _) => return Ok(Reference::Ascii(only).word()),
            (part, Some(Reference::Text { buffer, .. })) if bytes.start == 0 => {
                return Ok(Reference::Text { buffer, len: part.len() }.word());
            }
            (part, _) => part.len(),
        };
        let buffer = self.heap.new_buffer().map_err(Stop::new)?;
        let part = self.heap.lend(buffer) + self.text(word).get(bytes).unwrap_or_default();
        let part = self.heap.fill(buffer, part, len).map_err(Stop::new)?;
        self.work(len).map(|()| part)
    }

    #[inline(always)]
    pub(crate) fn value(&self, ty: Type, word: Word) -> Value<'_> {
        if ty == Type::Str { self.text(word).into() } else { word::scalar(ty, word) }
    }

    pub(crate) fn unary(&mut self, op: UnaryOp, ty: Type, a: Word) -> Result<Word, Stop> {
        // Separate calls let each fold to the overloads of one type.
        let result = match ty {
            Type::Float => op.apply(&word::scalar(Type::Float, a)),
            Type::Str => {
                self.work(self.text(a).len())?;
                op.apply(&self.text(a).into())
            }
            _ => op.apply(&word::scalar(ty, a)),
        };
        self.keep(checked(result)?)
    }

    pub(crate) fn binary(
        &mut self,
        op: BinaryOp,
        ty: Type,
        a: Word,
        b: Word,
    ) -> Result<Word, Stop> {
        let result = match ty {
            Type::Float => op.apply((&word::scalar(Type::Float, a), &word::scalar(Type::Float, b))),
            Type::Str if op == BinaryOp::Add => return self.concat(a, b),
            Type::Str => {
                self.work(self.text(a).len() + self.text(b).len())?;
                op.apply((&self.text(a).into(), &self.text(b).into()))
            }
            _ => op.apply((&word::scalar(ty, a), &word::scalar(ty, b))),
        };
        self.keep(checked(result)?)
    }

    pub(crate) fn texts_equal(&mut self, a: Word, b: Word) -> Result<bool, Stop> {
        let (a, b) = (self.text(a), self.text(b));
        let (equal, read) = (a == b, a.len().min(b.len()));
        self.work(read).map(|()| equal)
    }

    /// `a + b` on strings, in time proportional to `b` alone when `a` can grow in place.
    #[inline]
    pub(crate) fn concat(&mut self, a: Word, b: Word) -> Result<Word, Stop> {
        let (more, most) = (Reference::of(b), self.meter.limits.max_memory);
        let more = match more {
            Some(Reference::Literal(index)) => &self.tables.literals[index],
            Some(Reference::Ascii(byte)) => word::ascii(byte),
            _ => return self.join(a, b),
        };
        match self.heap.append(a, more, most) {
            Some(joined) => self.work(more.len()).map(|()| joined),
            None => self.join(a, b),
        }
    }

    #[inline(never)]
    fn join(&mut self, a: Word, b: Word) -> Result<Word, Stop> {
        let total = self.text(a).len() + self.text(b).len();
        if total > self.meter.limits.max_memory {
            return Err(Stop::new(StopKind::Memory));
        }
        let (buffer, in_place) = match Reference::of(a) {
            Some(Reference::Text { buffer, len }) if self.heap.is_whole(buffer, len) => {
                (buffer, true)
            }
            _ => (self.heap.new_buffer().map_err(Stop::new)?, false),
        };
        let mut text = self.heap.lend(buffer);
        let added = total - text.len();
        text.reserve(added);
        if !in_place {
            text.push_str(self.text(a));
        }
        match Reference::of(b) {
            Some(Reference::Text { buffer: same, len }) if same == buffer => {
                text.extend_from_within(..len);
            }
            _ => text.push_str(self.text(b)),
        }
        let joined = self.heap.fill(buffer, text, added).map_err(Stop::new)?;
        self.work(added).map(|()| joined)
    }

    pub(crate) fn print(&mut self, ty: Type, word: Word) -> Result<(), Stop> {
        let Runtime { tables, inputs, heap, host, meter, loans, .. } = self;
        let value = match ty {
            Type::Str => Memory::of(tables, inputs, heap, *loans).text(word).into(),
            _ => word::scalar(ty, word),
        };
        host.print(&value).map_err(Stop::new)?;
        let bytes = if let Value::Str(text) = value { text.len() } else { 0 };
        meter.work(bytes).map_err(Stop::new)
    }

    pub(crate) fn call_host(&mut self, index: usize, arguments: &[Word]) -> Result<Word, Stop> {
        const ON_STACK: usize = 8;
        let function = &self.tables.host_functions[index];
        let values = function.parameters.iter().zip(arguments).map(|(&ty, &x)| self.value(ty, x));
        let result = if function.parameters.len() <= ON_STACK {
            let mut few = [const { Value::Unit }; ON_STACK];
            few.iter_mut().zip(values).for_each(|(place, value)| *place = value);
            function.call(&few[..function.parameters.len()])
        } else {
            function.call(&values.collect::<Vec<_>>())
        };
        self.meter.poll().map_err(Stop::new)?;
        self.keep(result?)
    }

    /// Whether an interrupt arrives now.
    #[inline]
    pub(crate) fn is_interrupted(&mut self) -> bool {
        self.unblocked && self.meter.take_interrupt()
    }

    #[inline]
    pub(crate) fn is_collection_due(&self) -> bool {
        self.heap.is_due(self.meter.limits)
    }

    /// Machines call this after an operation that allocates, if it is due.
    pub(crate) fn collect(
        &mut self,
        roots: impl Iterator<Item = Word>,
        stack_bytes: usize,
    ) -> Result<(), Stop> {
        let collected = self.heap.collect(roots, stack_bytes, self.meter.limits);
        collected.and_then(|()| self.meter.poll()).map_err(Stop::new)
    }

    #[inline]
    pub(super) fn work(&mut self, bytes: usize) -> Result<(), Stop> {
        self.meter.work(bytes).map_err(Stop::new)
    }

    #[inline(always)]
    fn keep(&mut self, value: Value<'static>) -> Result<Word, Stop> {
        match value {
            Value::Str(text) => self.heap.keep_text(text.into_owned()).map_err(Stop::new),
            scalar => Ok(word::of_scalar(&scalar)),
        }
    }
}

#[inline(always)]
fn checked(result: Option<Result<Value<'static>, Fault>>) -> Result<Value<'static>, Stop> {
    result.expect("the checker found an overload").map_err(Fault::into_stop)
}
