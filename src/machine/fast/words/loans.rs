//! The host's data on `vm` and `jit`.
//!
//! ```text
//! loan     │ header │ length │ its number in the run's table │
//! ```
//!
//! A loan's handle has the tag of its variant, a list's length is where any list's is, and it is
//! marked as shared. So only reading a part has to ask whether a handle is a loan, and a write
//! copies one as it would any shared object.

use super::arena::header;
use super::objects::Objects;
use super::runtime::Runtime;
use super::tables::{Action, Operation, Reach};
use super::typed::{Memory, Typed};
use super::word::{self, Reference, Word};
use crate::check::TypeId;
use crate::runtime::data::{self, Map, Operand, Reader, View, Work};
use crate::runtime::lend::{Held, Lent, Loan, Loans, MayBeLent, Mixed, Slot};
use crate::runtime::primitive::Primitive;
use crate::runtime::tagged::Tagged;
use crate::runtime::{Stop, StopKind, Type};

/// The most fields of a record that are gathered without allocating.
const ON_STACK: usize = 16;

impl<'a> MayBeLent<'a> for Typed<'a> {
    #[inline]
    fn loan<'h>(self, loans: &Loans<'h>) -> Option<Loan<'h>> {
        let is_loan = self.word & word::LENT != 0 && self.kind.is_compound();
        is_loan.then(|| loan_of(self.word, &self.memory.heap.arena.cells, loans))
    }
}

#[inline(always)]
fn loan_of<'h>(handle: Word, cells: &[Word], loans: &Loans<'h>) -> Loan<'h> {
    match loans.slot(word::payload(cells[word::place(handle) + 2])) {
        Slot::Data(loan) => loan,
        Slot::Text(_) => unreachable!("a live loan's number is not used again"),
    }
}

impl<'a> Runtime<'a> {
    /// Reads a part of the host's data.
    #[inline]
    pub(super) fn reach(&mut self, operation: &Operation, words: &[Word]) -> Result<Word, Stop> {
        let (Action::Reach(reach), Some(loans)) = (&operation.action, self.loans) else {
            unreachable!("code that borrows runs with its loans")
        };
        let whole = || loan_of(words[0], &self.heap.arena.cells, loans);
        let loan = match *reach {
            Reach::Input(index) => loans.input(index as usize).expect("the input has a plan"),
            // SAFETY: the optimiser follows the layout of the host's type from its root, and `loans`
            // borrows that.
            #[allow(unsafe_code)]
            Reach::At(host, plan) => loans.open(unsafe { &*(host.lend)(words[0]) }, plan),
            Reach::Field(at) => loans.field(whole(), at as usize),
            Reach::Item => match whole() {
                list if words[1] < list.count as Word => loans.item(list, words[1] as usize),
                list => return Err(data::out_of_bounds(list.count, words[1] as i64)),
            },
        };
        let word = self.objects().hold(loans, loan, operation.result);
        loans.check()?;
        word.map_err(Stop::new)
    }

    /// Runs a primitive on operands that may have loans in them.
    pub(super) fn apply_mixed(
        &mut self,
        loans: &Loans<'_>,
        primitive: &Primitive,
        (words, types): (&[Word], &[TypeId]),
        result: TypeId,
    ) -> Result<data::Made<Word>, Stop> {
        let memory = Memory::of(self.tables, self.inputs, self.heap, self.loans);
        let operands =
            words.iter().zip(types).map(|(&it, &ty)| Mixed::new(memory.typed(it, ty), loans));
        let made = data::apply(primitive, operands, &mut Work::new(&mut self.meter));
        let (types, mut objects) = (&*self.tables.types, self.objects());
        let part = |ty, tag: Option<u32>, at: usize| {
            let parts = tag.map_or_else(|| types.parts(ty), |tag| types.fields(ty, tag));
            parts.get(at).copied().unwrap_or_default()
        };
        let made = made.and_then(|made| {
            made.map(result, &part, &mut |held, ty| match held {
                Held::Own(word) => Ok(word),
                Held::Lent(loan) => objects.hold(loans, loan, ty).map_err(Stop::new),
            })
        });
        loans.check().and(made)
    }

    /// The place of a key that a map must have.
    pub(super) fn find_mixed(&mut self, words: &[Word], types: &[TypeId]) -> Result<i64, Stop> {
        let loans = self.loans.expect("other code searches by rank");
        let memory = Memory::of(self.tables, self.inputs, self.heap, self.loans);
        let [map, key] = [0, 1].map(|at| Mixed::new(memory.typed(words[at], types[at]), loans));
        let place = Map::read(map)?.find(key, &mut Work::new(&mut self.meter));
        loans.check().and(place)
    }

    pub(super) fn export_mixed(
        &mut self,
        loans: &Loans<'_>,
        word: Word,
        ty: TypeId,
    ) -> Result<Tagged, Stop> {
        let memory = Memory::of(self.tables, self.inputs, self.heap, self.loans);
        let value = Mixed::new(memory.typed(word, ty), loans);
        let copy =
            data::measure(value, &mut Work::new(&mut self.meter)).map(|()| Tagged::copy(value));
        loans.check().and(copy)
    }

    /// The same data in an object of the run's own, if it is a loan. Its parts may still be loans.
    #[inline]
    pub(super) fn opened(&mut self, handle: Word, ty: TypeId) -> Result<Word, Stop> {
        let Some(loans) = self.loans.filter(|_| handle & word::LENT != 0) else {
            return Ok(handle);
        };
        let loan = loan_of(handle, &self.heap.arena.cells, loans);
        if let View::List(len) | View::Entries(_, len) = loans.view(loan) {
            Work::new(&mut self.meter).room_for(len, size_of::<Word>())?;
        }
        let word = self.objects().open(loans, loan, ty);
        loans.check()?;
        word.map_err(Stop::new)
    }
}

impl Objects<'_> {
    /// The word for a value of the host's, which has the type `ty`.
    #[inline]
    fn hold<'h>(
        &mut self,
        loans: &Loans<'h>,
        loan: Loan<'h>,
        ty: TypeId,
    ) -> Result<Word, StopKind> {
        let plan = &loans.plans[loan.plan];
        let (tag, len) = match plan.kind {
            Type::List | Type::Map | Type::Set => (0, loan.count),
            Type::Struct | Type::Enum => match loans.case(loan) {
                case if case.fields.is_empty() => return Ok(word::object(case.variant.tag, 0)),
                case => (case.variant.tag, 0),
            },
            Type::Option | Type::Result | Type::Tuple => {
                let record = self.open(loans, loan, ty)?;
                self.heap.arena.cells[word::place(record)] |= header::SHARED;
                return Ok(record);
            }
            kind => return self.scalar(loans, kind, loan.value.lend()),
        };
        let (number, at) = (self.lend(loans, Slot::Data(loan)), self.allocate(3, header::SHARED)?);
        self.heap.arena.cells[at + 1..at + 3].copy_from_slice(&[len as Word, number]);
        Ok(word::object(tag, at) | word::LENT)
    }

    #[inline(always)]
    fn scalar<'h>(
        &mut self,
        loans: &Loans<'h>,
        kind: Type,
        value: Lent<'h>,
    ) -> Result<Word, StopKind> {
        Ok(match (kind, value) {
            (Type::Int, Lent::Int(value)) => value as Word,
            (Type::Str, Lent::Str(text)) => self.lend(loans, Slot::Text(text)),
            (Type::Bool, Lent::Bool(value)) => value.into(),
            (Type::Float, Lent::Float(value)) => value.to_bits(),
            #[cfg(feature = "decimal")]
            (Type::Decimal, Lent::Decimal(value)) => self.decimal(*value)?,
            (Type::Unit, _) => 0,
            (_, other) => {
                loans.refuse(other);
                return Err(StopKind::Stuck);
            }
        })
    }

    #[inline(always)]
    fn lend<'h>(&mut self, loans: &Loans<'h>, slot: Slot<'h>) -> Word {
        let number = self.heap.new_loan();
        loans.set(number, slot);
        Reference::Lent(number).word()
    }

    fn open<'h>(
        &mut self,
        loans: &Loans<'h>,
        loan: Loan<'h>,
        ty: TypeId,
    ) -> Result<Word, StopKind> {
        let (types, whole) = (self.types, Mixed::<Typed<'_>>::lent(loan, loans));
        let mut hold = |part: Mixed<'_, 'h, Typed<'_>>, ty| match part.keep() {
            Held::Lent(part) => self.hold(loans, part, ty),
            Held::Own(word) => Ok(word),
        };
        match whole.view() {
            View::Record(variant, count) => {
                let (mut few, mut many) = ([0; ON_STACK], Vec::new());
                many.resize(if count > ON_STACK { count } else { 0 }, 0);
                let words = few.get_mut(..count).unwrap_or(&mut many);
                for (at, &ty) in types.fields(ty, variant.tag).iter().enumerate() {
                    words[at] = hold(whole.part(at), ty)?;
                }
                self.record(ty, variant.tag, words)
            }
            View::List(len) => {
                let items = (0..len).map(|at| hold(whole.part(at), types.parts(ty)[0]));
                let items = items.collect::<Result<Vec<_>, _>>()?;
                self.list(ty, &items)
            }
            _ => {
                let [keys, values] =
                    [0, 1].map(|at| types.parts(ty).get(at).copied().unwrap_or_default());
                let entries = whole
                    .each_entry()
                    .map(|(key, value)| Ok((hold(key, keys)?, hold(value, values)?)));
                let entries = entries.collect::<Result<Vec<_>, StopKind>>()?;
                self.map(entries)
            }
        }
    }
}
