//! Choosing the code for each operation, once, when its program is compiled.
//!
//! Each row of the table of primitives is compiled on its own for words. That leaves a short row,
//! such as finding a map's next place, little more than its meaning.

use super::arena::FIRST_ITEM;
use super::maps;
use super::runtime::{Run, Runtime};
use super::tables::{Action, Operation};
use super::typed::{Memory, Typed};
use super::word::{self, Word};
use crate::runtime::data::{self, Made, Row, RowUser, Work, with_row};
use crate::runtime::primitive::{DataOp, Edit, Primitive};
use crate::runtime::{Stop, Type};

/// The standard sort cannot be stopped, so it gets only what it finishes in a few milliseconds.
const SORTED_AT_ONCE: usize = 1 << 17;

/// `borrows` says whether the program's data may have loans in it.
pub(crate) fn code_for(operation: &Operation, borrows: bool) -> Run {
    let row = match operation.action {
        Action::Apply(Primitive::Table(row)) | Action::Peek(Primitive::Table(row)) => Some(row),
        _ => None,
    };
    match (&operation.action, row) {
        (_, Some(DataOp::Bytes)) => {
            |runtime, _, words| runtime.substring(words[0], words[1] as usize..words[2] as usize)
        }
        (_, Some(DataOp::Cmp)) if operation.kinds[0] == Type::Str => compare_texts,
        (_, Some(DataOp::ListOf)) => repeat,
        (Action::Reach(_), _) => |runtime, operation, words| runtime.reach(operation, words),
        (Action::EnterEntry, _) => {
            |runtime, operation, words| runtime.enter_entry(operation, words)
        }
        (Action::Edit(Edit::ReplaceEntry), _) => |runtime, operation, words| {
            words[0] = runtime.own(words[0], operation.operands[0], 0)?;
            Ok(std::mem::replace(runtime.entry(words[0], words[1])?, words[2]))
        },
        _ if borrows && operation.takes_data() => act,
        (_, Some(DataOp::Seek | DataOp::LookUp)) => maps::seek,
        (_, Some(DataOp::SetContains)) => maps::contains,
        (Action::Peek(_), Some(DataOp::MapIndex)) => maps::index,
        (Action::Find, _) => maps::find,
        (Action::Edit(Edit::InsertEntry), _) => maps::insert,
        (_, Some(DataOp::Sorted)) => sort,
        (_, row) => row.and_then(|row| with_row(row, ForWords)).unwrap_or(act),
    }
}

fn act(runtime: &mut Runtime<'_>, operation: &Operation, words: &mut [Word]) -> Result<Word, Stop> {
    runtime.act(operation, words)
}

struct ForWords;

impl RowUser for ForWords {
    type Output = Run;

    fn with<Chosen: Row>(self) -> Run {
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
    let made = Chosen::apply(operands, &mut Work::new(&mut runtime.meter))?;
    let word = match made {
        Made::Bool(value) => value.into(),
        Made::Int(value) => value as Word,
        Made::Float(value) => value.to_bits(),
        Made::Bare(variant) => word::object(variant.tag, 0),
        Made::Kept(part) if matches!(operation.action, Action::Peek(_)) => part,
        made => return runtime.make(made, operation.result),
    };
    // It owns nothing, and dropping it would be a call.
    std::mem::forget(made);
    Ok(word)
}

fn compare_texts(
    runtime: &mut Runtime<'_>,
    _: &Operation,
    words: &mut [Word],
) -> Result<Word, Stop> {
    let (a, b) = (runtime.text(words[0]), runtime.text(words[1]));
    let (tag, read) = (data::order_texts(a, b) as i8 + 1, a.len().min(b.len()));
    runtime.work(read).map(|()| word::object(tag as u32, 0))
}

/// `vec![item; count]`, written straight into the arena.
fn repeat(runtime: &mut Runtime<'_>, list: &Operation, words: &mut [Word]) -> Result<Word, Stop> {
    let count = data::count(words[1] as i64)?;
    Work::new(&mut runtime.meter).room_for(count, size_of::<Word>())?;
    runtime.objects().repeated(list.result, words[0], count).map_err(Stop::new)
}

/// Equal integers cannot be told apart, so a list of them needs no stable sort.
fn sort(runtime: &mut Runtime<'_>, list: &Operation, words: &mut [Word]) -> Result<Word, Stop> {
    let (types, cells) =
        (&runtime.tables.types, &runtime.heap.arena.cells[word::place(words[0])..]);
    let len = cells[1] as usize;
    if types.kind(types.parts(list.result)[0]) != Type::Int || len > SORTED_AT_ONCE {
        return runtime.act(list, words);
    }
    let mut items = cells[FIRST_ITEM..][..len].to_vec();
    items.sort_unstable_by_key(|&item| item as i64);
    runtime.make(Made::List(items), list.result)
}
