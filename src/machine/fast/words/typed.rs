//! A word with its type, as the operations on data read it.

use std::cmp::Ordering;

use super::arena::FIRST_ITEM;
use super::heap::{Entries, Heap, Key};
use super::input::Input;
use super::tables::Tables;
use super::word::{self, Reference, Word};
use crate::check::TypeId;
use crate::runtime::Type;
use crate::runtime::data::{Places, Reader, View};
use crate::runtime::lend::{Loans, Texts};

/// Everything that a word may refer to.
#[derive(Clone, Copy)]
pub(crate) struct Memory<'a> {
    pub(crate) tables: &'a Tables,
    pub(crate) inputs: &'a [Input<'a>],
    pub(crate) heap: &'a Heap,
    lent: Option<&'a dyn Texts>,
}

#[derive(Clone, Copy)]
pub(crate) struct Typed<'a> {
    pub(crate) word: Word,
    pub(crate) ty: TypeId,
    pub(crate) kind: Type,
    pub(crate) memory: &'a Memory<'a>,
}

impl<'a> Memory<'a> {
    #[inline(always)]
    pub(crate) fn of(
        tables: &'a Tables,
        inputs: &'a [Input<'a>],
        heap: &'a Heap,
        loans: Option<&'a Loans<'_>>,
    ) -> Memory<'a> {
        Memory { tables, inputs, heap, lent: loans.map(|loans| loans as &dyn Texts) }
    }

    #[inline(always)]
    pub(crate) fn text(self, word: Word) -> &'a str {
        match word::buffer(word) {
            Some(buffer) => self.heap.text(buffer, word::payload(word)),
            None => fixed_text(word, self.tables, self.inputs, self.lent),
        }
    }

    #[inline]
    pub(crate) fn typed(&'a self, word: Word, ty: TypeId) -> Typed<'a> {
        Typed { word, ty, kind: self.tables.types.kind(ty), memory: self }
    }
}

/// A string that is not on the heap.
#[inline(always)]
pub(super) fn fixed_text<'a>(
    word: Word,
    tables: &'a Tables,
    inputs: &'a [Input<'a>],
    lent: Option<&'a dyn Texts>,
) -> &'a str {
    match word::literal(word) {
        Some(index) => &tables.literals[index],
        None => other_text(word, inputs, lent),
    }
}

fn other_text<'a>(word: Word, inputs: &'a [Input<'a>], lent: Option<&'a dyn Texts>) -> &'a str {
    match Reference::of(word) {
        Some(Reference::Ascii(byte)) => word::ascii(byte),
        Some(Reference::Input(index)) => inputs[index].as_text(),
        Some(Reference::Lent(number)) if let Some(lent) = lent => lent.text(number),
        _ => unreachable!("the checker lets only strings be read as text"),
    }
}

impl<'a> Typed<'a> {
    #[inline]
    fn cell(self, offset: usize) -> Word {
        self.memory.heap.arena.cells[word::place(self.word) + offset]
    }
}

impl<'a> Reader<'a> for Typed<'a> {
    /// Whoever stores it marks it as shared.
    type Owned = Word;

    #[inline(always)]
    fn view(self) -> View<'a> {
        match self.kind {
            Type::Int => View::Int(self.word as i64),
            Type::Str => View::Str(self.memory.text(self.word)),
            Type::Float => View::Float(f64::from_bits(self.word)),
            Type::List => View::List(self.cell(1) as usize),
            Type::Map | Type::Set => View::Entries(self.kind, self.entries().len()),
            _ => self.other_view(),
        }
    }

    #[inline(always)]
    fn view_as(self, kind: Type) -> View<'a> {
        Typed { kind, ..self }.view()
    }

    #[inline]
    fn part(self, index: usize) -> Self {
        let types = &self.memory.tables.types;
        match self.kind {
            Type::List => self.memory.typed(self.cell(FIRST_ITEM + index), types.parts(self.ty)[0]),
            _ => self
                .memory
                .typed(self.cell(1 + index), types.fields(self.ty, word::tag(self.word))[index]),
        }
    }

    #[inline]
    fn entry_at(self, place: i64) -> Option<(Self, Self)> {
        self.entries().get(place).map(|entry| self.entry(entry))
    }

    #[inline]
    fn with_places<T>(self, ask: impl FnOnce(&dyn Places) -> T) -> T {
        ask(self.entries())
    }

    #[inline]
    fn seek<E>(self, mut order: impl FnMut(Self) -> Result<Ordering, E>) -> Result<i64, E> {
        let key = self.memory.typed(0, self.memory.tables.types.parts(self.ty)[0]);
        self.entries().seek(
            #[inline(always)]
            |&(Key { word, .. }, _)| order(Typed { word, ..key }),
        )
    }

    #[inline]
    fn keep(self) -> Word {
        self.word
    }

    fn unit() -> Word {
        0
    }
}

impl<'a> Typed<'a> {
    #[inline]
    pub(super) fn entries(self) -> &'a Entries {
        &self.memory.heap.maps[self.cell(1) as usize]
    }

    #[inline]
    pub(super) fn entry(self, &(key, value): &'a (Key, Word)) -> (Self, Self) {
        let parts = self.memory.tables.types.parts(self.ty);
        (
            self.memory.typed(key.word, parts[0]),
            self.memory.typed(value, parts.get(1).copied().unwrap_or_default()),
        )
    }

    fn other_view(self) -> View<'a> {
        let types = &self.memory.tables.types;
        match self.kind {
            Type::Unit => View::Unit,
            Type::Bool => View::Bool(self.word != 0),
            Type::Function => View::Function,
            #[cfg(feature = "decimal")]
            Type::Decimal => View::Decimal(word::decimal([self.cell(1), self.cell(2)])),
            _ => {
                let tag = word::tag(self.word);
                View::Record(types.variant(self.ty, tag), types.fields(self.ty, tag).len())
            }
        }
    }
}
