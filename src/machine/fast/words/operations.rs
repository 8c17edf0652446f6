//! The operations on data that both machines leave to the runtime.
//!
//! None collects, so its operands need no roots. The machine collects afterwards, if that is due.

use super::arena::{FIRST_ITEM, header};
use super::heap::Key;
use super::objects::Objects;
use super::runtime::Runtime;
use super::tables::{Action, Operation};
use super::transfer::{export, import};
use super::typed::Memory;
use super::word::{self, Word};
use crate::check::TypeId;
use crate::runtime::data::{self, Made, Work};
use crate::runtime::lend::too_large;
use crate::runtime::primitive::Edit;
use crate::runtime::tagged::Tagged;
use crate::runtime::{Stop, StopKind, Type};

impl Runtime<'_> {
    /// Runs an operation that has no code of its own, or whose operands may be the host's.
    #[inline(never)]
    pub(super) fn act(&mut self, operation: &Operation, words: &mut [Word]) -> Result<Word, Stop> {
        let Operation { action, operands: types, result, .. } = operation;
        let loans = self.loans.filter(|_| operation.takes_data());
        let memory = Memory::of(self.tables, self.inputs, self.heap, self.loans);
        let operands = words.iter().zip(types).map(|(&word, &ty)| memory.typed(word, ty));
        let work = &mut Work::new(&mut self.meter);
        match action {
            Action::Apply(primitive) | Action::Peek(primitive) => {
                let made = match loans {
                    Some(loans) => self.apply_mixed(loans, primitive, (words, types), *result)?,
                    None => data::apply(primitive, operands, work)?,
                };
                match (made, action) {
                    (Made::Int(value), _) => Ok(value as Word),
                    (Made::Kept(part), Action::Peek(_)) => Ok(part),
                    (made, _) => self.make(made, *result),
                }
            }
            Action::Find => self.find_mixed(words, types).map(|place| place as Word),
            Action::Lookup(numbers) => {
                let text = memory.text(words[0]);
                work.spend(text.len())
                    .map(|()| numbers.get(text).map_or(Word::MAX, |&number| number as Word))
            }
            Action::Print => {
                let value = self.export(words[0], types[0])?;
                self.host.print(&value.value()).map(|()| 0).map_err(Stop::new)
            }
            Action::Input(index) => self.input(*index as usize, *result),
            Action::Host(index) => self.call_host_on_data(*index as usize, words, types, *result),
            Action::Reach(_) => self.reach(operation, words),
            Action::OutOfBounds => Err(data::out_of_bounds(words[0] as usize, words[1] as i64)),
            Action::TooLarge => Err(too_large()),
            Action::EnterEntry => self.enter_entry(operation, words),
            Action::Edit(edit) => self.edit(*edit, words, types[0]),
        }
    }

    /// As [`Objects::own`].
    #[inline(always)]
    pub(crate) fn own(&mut self, handle: Word, ty: TypeId, more: usize) -> Result<Word, Stop> {
        if more == 0 && self.heap.arena.cells[word::place(handle)] & header::SHARED == 0 {
            return Ok(handle);
        }
        self.own_with_room(handle, ty, more)
    }

    fn own_with_room(&mut self, handle: Word, ty: TypeId, more: usize) -> Result<Word, Stop> {
        let handle = self.opened(handle, ty)?;
        let (own, copied) = self.objects().own(handle, ty, more).map_err(Stop::new)?;
        self.work(copied).map(|()| own)
    }

    /// Makes room for both machines' own allocation of `size` words.
    pub(crate) fn reserve(&mut self, size: usize) -> Result<(), Stop> {
        self.heap
            .arena
            .reserve(size, self.meter.limits.nursery, &mut self.heap.debt)
            .map_err(Stop::new)
    }

    /// A value for the host, unless it is too large to write out.
    pub(crate) fn export(&mut self, word: Word, ty: TypeId) -> Result<Tagged, Stop> {
        if let Some(loans) = self.loans {
            return self.export_mixed(loans, word, ty);
        }
        let memory = Memory::of(self.tables, self.inputs, self.heap, self.loans);
        data::measure(memory.typed(word, ty), &mut Work::new(&mut self.meter))?;
        Ok(export(memory.typed(word, ty), &|_| None))
    }

    #[inline]
    pub(super) fn objects(&mut self) -> Objects<'_> {
        Objects { heap: self.heap, types: &self.tables.types, limits: self.meter.limits }
    }

    pub(super) fn make(&mut self, made: Made<Word>, ty: TypeId) -> Result<Word, Stop> {
        let debt = self.heap.debt;
        let word = self.objects().make(made, ty).map_err(Stop::new)?;
        self.work(self.heap.debt - debt).map(|()| word)
    }

    fn input(&mut self, index: usize, ty: TypeId) -> Result<Word, Stop> {
        self.heap.inputs.resize(self.inputs.len(), 0);
        if self.heap.inputs[index] == 0 {
            let value = &Tagged::from(self.inputs[index].value(self.tables.types.kind(ty)));
            self.heap.debt += 1;
            let word =
                import(value, ty, &mut self.objects(), &mut |heap, text| heap.copy_text(text))
                    .map_err(Stop::new)?;
            self.heap.inputs[index] = word;
        }
        Ok(self.heap.inputs[index])
    }

    fn call_host_on_data(
        &mut self,
        index: usize,
        words: &[Word],
        types: &[TypeId],
        result: TypeId,
    ) -> Result<Word, Stop> {
        let arguments =
            words.iter().zip(types).map(|(&word, &ty)| Ok(self.export(word, ty)?.into_value()));
        let arguments = arguments.collect::<Result<Vec<_>, Stop>>()?;
        let given = self.tables.host_functions[index].call(&arguments);
        self.meter.poll().map_err(Stop::new)?;
        let (given, debt) = (Tagged::from(given?), self.heap.debt);
        let word =
            import(&given, result, &mut self.objects(), &mut |heap, text| heap.copy_text(text));
        self.work(self.heap.debt - debt)?;
        word.map_err(Stop::new)
    }

    #[inline]
    pub(super) fn enter_entry(
        &mut self,
        operation: &Operation,
        words: &mut [Word],
    ) -> Result<Word, Stop> {
        words[0] = self.own(words[0], operation.operands[0], 0)?;
        let mut value = *self.entry(words[0], words[1])?;
        if matches!(
            self.tables.types.kind(operation.result),
            Type::Tuple | Type::Struct | Type::List | Type::Map | Type::Set
        ) {
            value = self.own(value, operation.result, 0)?;
            *self.entry(words[0], words[1])? = value;
        }
        Ok(value)
    }

    #[inline(always)]
    pub(super) fn entry(&mut self, map: Word, place: Word) -> Result<&mut Word, Stop> {
        let index = self.heap.arena.cells[word::place(map) + 1] as usize;
        self.heap.maps[index]
            .value_mut(place as i64)
            .ok_or_else(|| Stop::with_message(StopKind::Stuck, "the entry is gone"))
    }

    fn edit(&mut self, edit: Edit, words: &mut [Word], ty: TypeId) -> Result<Word, Stop> {
        if edit == Edit::Append {
            words[1] = self.opened(words[1], ty)?;
        }
        let [a, b, c] = [1, 2, 3].map(|at| words.get(at).copied().unwrap_or(0));
        let more = match edit {
            Edit::Push | Edit::Insert => 1,
            Edit::Append => self.heap.arena.cells[word::place(a) + 1] as usize,
            _ => 0,
        };
        words[0] = self.own(words[0], ty, more)?;
        let (at, heap) = (word::place(words[0]), &mut *self.heap);
        let (len, first, index) = (heap.arena.cells[at + 1] as usize, at + FIRST_ITEM, a as usize);
        let (given, new_len, moved) = match edit {
            Edit::Insert => {
                heap.arena.cells.copy_within(first + index..first + len, first + index + 1);
                heap.arena.cells[first + index] = b;
                (0, len + 1, len - index)
            }
            Edit::Remove => {
                let item = heap.arena.cells[first + index];
                heap.arena.cells.copy_within(first + index + 1..first + len, first + index);
                (item, len - 1, len - index)
            }
            Edit::Swap => {
                heap.arena.cells.swap(first + index, first + b as usize);
                return Ok(0);
            }
            Edit::Truncate => (0, index, 0),
            Edit::Append => {
                let (from, item) = (word::place(a) + FIRST_ITEM, self.tables.types.parts(ty)[0]);
                heap.arena.cells.copy_within(from..from + more, first + len);
                if self.tables.types.kind(item).is_compound() {
                    self.objects().share_cells(from, std::iter::repeat_n(item, more));
                }
                (0, len + more, more)
            }
            // For a map, the word after the header is its index.
            Edit::InsertEntry => {
                heap.insert(len, a as i64, (Key { rank: 0, word: b }, c));
                return Ok(0);
            }
            Edit::RemoveEntry => return Ok(heap.maps[len].remove(a as i64).1),
            Edit::Set | Edit::Update(_) | Edit::Push | Edit::ReplaceEntry => {
                unreachable!("these have code of their own")
            }
        };
        self.heap.arena.cells[at + 1] = new_len as Word;
        self.work(moved * size_of::<Word>()).map(|()| given)
    }
}
