//! Making, copying and growing objects. Only a type says which words of one are other objects.

use super::arena::{FIRST_ITEM, header};
use super::heap::{Entries, Heap, Key};
use super::word::{self, Word};
use crate::check::{TypeId, Types};
use crate::runtime::data::Made;
use crate::runtime::{Limits, StopKind, Type};

/// A heap, with what it takes to put objects in it.
pub(crate) struct Objects<'a> {
    pub(crate) heap: &'a mut Heap,
    pub(crate) types: &'a Types,
    pub(crate) limits: &'a Limits,
}

/// The flag for an object whose parts have these types.
pub(crate) fn leaf_flag(types: &Types, parts: &[TypeId]) -> Word {
    if parts.iter().any(|&part| types.kind(part).is_handle()) { 0 } else { header::LEAF }
}

impl Objects<'_> {
    /// Where a new object of `size` words is.
    #[inline]
    pub(crate) fn allocate(&mut self, size: usize, flags: Word) -> Result<usize, StopKind> {
        if size > (self.limits.max_memory / size_of::<Word>()).min(u32::MAX as usize) {
            return Err(StopKind::Memory);
        }
        self.heap.arena.allocate(header::of(size, flags), self.limits.nursery, &mut self.heap.debt)
    }

    pub(crate) fn record(
        &mut self,
        ty: TypeId,
        tag: u32,
        fields: &[Word],
    ) -> Result<Word, StopKind> {
        if fields.is_empty() {
            return Ok(word::object(tag, 0));
        }
        let at =
            self.allocate(1 + fields.len(), leaf_flag(self.types, self.types.fields(ty, tag)))?;
        self.heap.arena.cells[at + 1..][..fields.len()].copy_from_slice(fields);
        Ok(word::object(tag, at))
    }

    pub(crate) fn list(&mut self, ty: TypeId, items: &[Word]) -> Result<Word, StopKind> {
        if items.is_empty() {
            return Ok(word::object(0, 0));
        }
        let at = self.allocate(
            FIRST_ITEM + items.len(),
            header::LIST | leaf_flag(self.types, self.types.parts(ty)),
        )?;
        self.heap.arena.cells[at + 1] = items.len() as Word;
        self.heap.arena.cells[at + FIRST_ITEM..][..items.len()].copy_from_slice(items);
        Ok(word::object(0, at))
    }

    pub(super) fn repeated(
        &mut self,
        ty: TypeId,
        item: Word,
        count: usize,
    ) -> Result<Word, StopKind> {
        let parts = self.types.parts(ty);
        let at = self.allocate(FIRST_ITEM + count, header::LIST | leaf_flag(self.types, parts))?;
        self.share([item], parts[0]);
        self.heap.arena.cells[at + 1] = count as Word;
        self.heap.arena.cells[at + FIRST_ITEM..][..count].fill(item);
        Ok(word::object(0, at))
    }

    /// The entries must come in order, with no key twice.
    pub(crate) fn map(
        &mut self,
        entries: impl IntoIterator<Item = (Word, Word)>,
    ) -> Result<Word, StopKind> {
        self.keep_map(
            entries.into_iter().map(|(word, value)| (Key { rank: 0, word }, value)).collect(),
        )
    }

    fn keep_map(&mut self, entries: Entries) -> Result<Word, StopKind> {
        let at = self.allocate(2, header::MAP | header::LEAF)?;
        self.heap.arena.cells[at + 1] = self.heap.add_map(entries) as Word;
        Ok(word::object(0, at))
    }

    #[cfg(feature = "decimal")]
    pub(crate) fn decimal(&mut self, value: rust_decimal::Decimal) -> Result<Word, StopKind> {
        let at = self.allocate(3, header::LEAF)?;
        self.heap.arena.cells[at + 1..][..2].copy_from_slice(&word::of_decimal(value));
        Ok(word::object(0, at))
    }

    /// The value of type `ty` that an operation described. What it keeps now has two holders.
    pub(crate) fn make(&mut self, made: Made<Word>, ty: TypeId) -> Result<Word, StopKind> {
        let types = self.types;
        Ok(match made {
            Made::Unit => 0,
            Made::Bool(value) => value.into(),
            Made::Int(value) => value as Word,
            Made::Float(value) => value.to_bits(),
            Made::Str(text) => self.heap.keep_text(text)?,
            #[cfg(feature = "decimal")]
            Made::Decimal(value) => self.decimal(value)?,
            Made::Kept(word) => {
                self.share([word], ty);
                word
            }
            Made::Record(variant, fields) => {
                // Only the table's rows get here, and none makes a record of more.
                let (mut words, count) = ([0; 2], fields.len());
                for ((word, field), &ty) in
                    words.iter_mut().zip(fields).zip(types.fields(ty, variant.tag))
                {
                    *word = self.make(field, ty)?;
                }
                self.record(ty, variant.tag, &words[..count])?
            }
            Made::Bare(variant) => word::object(variant.tag, 0),
            Made::List(items) => {
                self.share(items.iter().copied(), types.parts(ty)[0]);
                self.list(ty, &items)?
            }
            #[cfg(feature = "regex")]
            Made::Texts(texts) => {
                let items = texts
                    .into_iter()
                    .map(|text| self.heap.keep_text(text))
                    .collect::<Result<Vec<_>, _>>()?;
                self.list(ty, &items)?
            }
            Made::Entries(_, entries) => {
                self.share_entries(entries.iter().copied(), ty);
                self.map(entries.into_entries())?
            }
        })
    }

    /// Marks values of the type `ty` as shared.
    #[inline]
    pub(crate) fn share(&mut self, words: impl IntoIterator<Item = Word>, ty: TypeId) {
        if self.types.kind(ty).is_compound() {
            words
                .into_iter()
                .for_each(|word| self.heap.arena.cells[word::place(word)] |= header::SHARED);
        }
    }

    fn share_entries(&mut self, entries: impl Iterator<Item = (Word, Word)>, ty: TypeId) {
        let parts = self.types.parts(ty);
        if !parts.iter().any(|&part| self.types.kind(part).is_compound()) {
            return;
        }
        for entry in entries {
            parts.iter().zip(<[_; 2]>::from(entry)).for_each(|(&ty, word)| self.share([word], ty));
        }
    }

    /// Marks the words of the arena from `start` on, whose types these are.
    pub(crate) fn share_cells(&mut self, start: usize, types: impl Iterator<Item = TypeId>) {
        types.zip(start..).for_each(|(ty, at)| self.share([self.heap.arena.cells[at]], ty));
    }

    /// The same value in an object that nothing else holds, and the bytes that this copied.
    /// A list has room for `more` items.
    #[inline]
    pub(crate) fn own(
        &mut self,
        handle: Word,
        ty: TypeId,
        more: usize,
    ) -> Result<(Word, usize), StopKind> {
        let (at, cells) = (word::place(handle), &self.heap.arena.cells);
        let has_room =
            more == 0 || FIRST_ITEM + cells[at + 1] as usize + more <= header::size(cells[at]);
        if cells[at] & header::SHARED == 0 && has_room {
            Ok((handle, 0))
        } else {
            self.copy(handle, ty, more)
        }
    }

    fn copy(&mut self, handle: Word, ty: TypeId, more: usize) -> Result<(Word, usize), StopKind> {
        let (types, from, tag) = (self.types, word::place(handle), word::tag(handle));
        let (old, first) = (self.heap.arena.cells[from], self.heap.arena.cells[from + 1] as usize);
        let is_shared = old & header::SHARED != 0;
        let (at, used) = match types.kind(ty) {
            Type::Map | Type::Set => {
                let entries = self.heap.maps[first].clone();
                self.share_entries(entries.iter().map(|&(key, value)| (key.word, value)), ty);
                return Ok((
                    self.keep_map(entries)?,
                    self.heap.maps[first].len() * size_of::<(Key, Word)>(),
                ));
            }
            Type::List => {
                let (used, item) = (FIRST_ITEM + first, types.parts(ty)[0]);
                let size = used + self.room(first, more);
                if !is_shared
                    && size <= self.limits.max_memory / size_of::<Word>()
                    && self.heap.arena.extend(from, size, &mut self.heap.debt)?
                {
                    return Ok((handle, 0));
                } else if is_shared && types.kind(item).is_compound() {
                    self.share_cells(from + FIRST_ITEM, std::iter::repeat_n(item, first));
                }
                (self.allocate(size, header::LIST | leaf_flag(types, &[item]))?, used)
            }
            _ => {
                self.share_cells(from + 1, types.fields(ty, tag).iter().copied());
                (self.allocate(header::size(old), old & header::LEAF)?, header::size(old))
            }
        };
        self.heap.arena.cells.copy_within(from + 1..from + used, at + 1);
        Ok((word::object(tag, at), used * size_of::<Word>()))
    }

    /// How much room to give a list of `len` that needs `more`. Growing by a share of its length
    /// keeps pushes amortised constant.
    fn room(&self, len: usize, more: usize) -> usize {
        const DOUBLES_UP_TO: usize = 1 << 16;
        let spare = if len < DOUBLES_UP_TO { len.max(4) } else { len / 2 };
        let allowed = (self.limits.max_memory / size_of::<Word>()).saturating_sub(len);
        if more == 0 { 0 } else { more.max(spare.min((allowed / 2).max(len / 16))) }
    }
}
