//! One run's state, and the operations too large to spell out in bytecode or native code.
//!
//! A stop of kind `Exception` from any of them is a throw. The machine adds the span.

use std::mem::ManuallyDrop;

use super::heap::Heap;
use super::input::Input;
use super::tables::{Operation, Tables};
use super::typed::Memory;
use super::word::{self, Word};
use crate::runtime::lend::Loans;
use crate::runtime::lend::layout::{Address, address_of};
use crate::runtime::{Host, Meter, Stop, Type, Value};

/// The code for an operation. One that changes its first operand writes that back.
pub(crate) type Run = fn(&mut Runtime<'_>, &Operation, &mut [Word]) -> Result<Word, Stop>;

pub(crate) struct Runtime<'a> {
    pub(crate) meter: Meter<'a>,
    pub(crate) tables: &'a Tables,
    /// For each of the operations in `tables`.
    pub(crate) runs: &'a [Run],
    pub(crate) inputs: &'a [Input<'a>],
    pub(crate) loans: Option<&'a Loans<'a>>,
    pub(crate) heap: &'a mut Heap,
    pub(crate) host: &'a mut dyn Host,
    pub(crate) unblocked: bool,
}

impl Runtime<'_> {
    #[inline(always)]
    pub(crate) fn text(&self, word: Word) -> &str {
        self.memory().text(word)
    }

    #[inline(always)]
    pub(crate) fn memory(&self) -> Memory<'_> {
        Memory::of(self.tables, self.inputs, self.heap, self.loans)
    }

    #[inline(always)]
    pub(crate) fn operate(&mut self, index: usize, words: &mut [Word]) -> Result<Word, Stop> {
        self.runs[index](self, &self.tables.operations[index], words)
    }

    /// The address of the host's struct, if the run reads that in place.
    #[inline(always)]
    pub(crate) fn root(&self) -> Address {
        self.loans.map_or(0, |loans| address_of(loans.root))
    }

    #[inline(always)]
    pub(crate) fn value(&self, ty: Type, word: Word) -> ManuallyDrop<Value<'_>> {
        if ty == Type::Str {
            ManuallyDrop::new(self.text(word).into())
        } else {
            word::scalar(ty, word)
        }
    }

    pub(crate) fn print(&mut self, ty: Type, word: Word) -> Result<(), Stop> {
        let Runtime { tables, inputs, heap, host, meter, loans, .. } = self;
        let value = match ty {
            Type::Str => {
                ManuallyDrop::new(Memory::of(tables, inputs, heap, *loans).text(word).into())
            }
            _ => word::scalar(ty, word),
        };
        host.print(&value).map_err(Stop::new)?;
        let bytes = if let Value::Str(text) = &*value { text.len() } else { 0 };
        meter.work(bytes).map_err(Stop::new)
    }

    pub(crate) fn call_host(&mut self, index: usize, arguments: &[Word]) -> Result<Word, Stop> {
        const ON_STACK: usize = 8;
        let function = &self.tables.host_functions[index];
        let values = function
            .parameters
            .iter()
            .zip(arguments)
            .map(|(&ty, &x)| ManuallyDrop::into_inner(self.value(ty, x)));
        let result = if function.parameters.len() <= ON_STACK {
            let mut few = ManuallyDrop::new([const { Value::Unit }; ON_STACK]);
            few.iter_mut()
                .zip(values)
                .for_each(|(place, value)| std::mem::forget(std::mem::replace(place, value)));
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
    pub(super) fn keep(&mut self, value: Value<'static>) -> Result<Word, Stop> {
        match value {
            Value::Str(text) => self.heap.keep_text(text.into_owned()).map_err(Stop::new),
            scalar => Ok(word::of_scalar(&ManuallyDrop::new(scalar))),
        }
    }
}
