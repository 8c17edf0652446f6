//! Each row of the table of primitives, compiled on its own for words.
//!
//! That leaves a short row, such as finding a map's next place, little more than its meaning.

use super::runtime::Runtime;
use super::tables::{Action, Operation};
use super::typed::{Memory, Typed};
use super::word::{self, Word};
use crate::runtime::Stop;
use crate::runtime::data::{self, Made, Row, RowUser, Work, with_row};
use crate::runtime::primitive::{DataOp, Primitive};

impl Runtime<'_> {
    /// Runs one of the program's operations. One that changes its first operand writes that back.
    #[inline]
    pub(crate) fn operate(&mut self, index: usize, words: &mut [Word]) -> Result<Word, Stop> {
        let operation = &self.tables.operations[index];
        match operation.action {
            Action::Apply(Primitive::Table(DataOp::Bytes)) => {
                self.substring(words[0], words[1] as usize..words[2] as usize)
            }
            Action::Apply(Primitive::Table(DataOp::ListOf)) => repeat(self, operation, words),
            Action::Reach(ref reach) => self.reach(reach, words, operation.result),
            _ if self.loans.is_some() && operation.takes_data() => self.act(operation, words),
            Action::Apply(Primitive::Table(op)) | Action::Peek(Primitive::Table(op))
                if let Some(run) = with_row(op, ForWords) =>
            {
                run(self, operation, words)
            }
            _ => self.act(operation, words),
        }
    }
}

struct ForWords;

impl RowUser for ForWords {
    type Output = fn(&mut Runtime<'_>, &Operation, &mut [Word]) -> Result<Word, Stop>;

    fn with<Chosen: Row>(self) -> Self::Output {
        run::<Chosen>
    }
}

fn run<Chosen: Row>(
    runtime: &mut Runtime<'_>,
    operation: &Operation,
    words: &mut [Word],
) -> Result<Word, Stop> {
    let memory = &Memory::of(runtime.tables, runtime.inputs, runtime.heap, runtime.loans);
    let types = operation.operands.iter().zip(&operation.kinds);
    let operands =
        &mut words.iter().zip(types).map(|(&word, (&ty, &kind))| Typed { word, ty, kind, memory });
    match Chosen::apply(operands, &mut Work::new(&mut runtime.meter))? {
        Made::Bool(value) => Ok(value.into()),
        Made::Int(value) => Ok(value as Word),
        Made::Float(value) => Ok(value.to_bits()),
        Made::Bare(variant) => Ok(word::object(variant.tag, 0)),
        Made::Kept(part) if matches!(operation.action, Action::Peek(_)) => Ok(part),
        made => runtime.make(made, operation.result),
    }
}

/// `vec![item; count]`, written straight into the arena.
#[inline(never)]
fn repeat(runtime: &mut Runtime<'_>, list: &Operation, words: &mut [Word]) -> Result<Word, Stop> {
    let count = data::count(words[1] as i64)?;
    Work::new(&mut runtime.meter).room_for(count, size_of::<Word>())?;
    runtime.objects().repeated(list.result, words[0], count).map_err(Stop::new)
}
