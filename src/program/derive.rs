//! What the derives expand to. None of it is stable.

pub use super::convert::{Build, Part};
pub use super::describe::{Described, Describer, Form, Variant};
pub use super::layout::{FieldType, Laid, Layout, VariantField};
pub use super::outputs::Record;
use crate::machine::fast::words::Input;
pub use crate::runtime::lend::{Lend, Lent};
use crate::runtime::{Stop, Type};

/// A [`Part`], for a field whose `Name` the error can then give.
#[diagnostic::on_unimplemented(
    message = "a program cannot read the field `{Name}`, which is a `{Self}`",
    label = "not a type of the language",
    note = "add `#[derive(stackwell::Inputs)]` to a struct or an enum of your own",
    note = "the others are numbers, `bool`, strings, `Decimal`, and options, tuples and collections of these",
    note = "`#[stackwell(skip)]` hides a field from the program"
)]
pub trait Readable<Name> {
    /// Its [`Part::KIND`] and [`Part::IS_PLAIN`].
    const FORM: (Type, bool);

    /// As [`Part::describe`].
    fn describe(types: &mut Describer) -> Described;

    /// Its type, as a layout has it.
    fn field_type() -> FieldType;

    /// As [`Part::input`].
    fn input(&self) -> Input<'_>;

    /// Itself.
    fn lent(&self) -> &dyn Lend;
}

#[diagnostic::do_not_recommend]
impl<T: Part, Name> Readable<Name> for T {
    const FORM: (Type, bool) = (T::KIND, T::IS_PLAIN);

    fn describe(types: &mut Describer) -> Described {
        <T as Part>::describe(types)
    }

    fn field_type() -> FieldType {
        FieldType::of::<T>()
    }

    #[inline]
    fn input(&self) -> Input<'_> {
        Part::input(self)
    }

    #[inline]
    fn lent(&self) -> &dyn Lend {
        self
    }
}

/// The same for a [`Build`].
#[diagnostic::on_unimplemented(
    message = "a program cannot give the field `{Name}`, which is a `{Self}`",
    label = "not a type that a program can make",
    note = "add `#[derive(stackwell::Output)]` to a struct or an enum of your own",
    note = "a result owns its contents: use `String` for `&str`, and `Vec<T>` for `&[T]`",
    note = "`#[stackwell(skip)]` fills a field with its `Default`"
)]
pub trait Buildable<Name>: Sized {
    /// From the field of this name, or with none, at this position.
    fn take(record: Record<'_>, name: Option<&str>, position: usize) -> Result<Self, Stop>;
}

#[diagnostic::do_not_recommend]
impl<T: Build, Name> Buildable<Name> for T {
    #[inline]
    fn take(record: Record<'_>, name: Option<&str>, position: usize) -> Result<T, Stop> {
        name.map_or_else(|| record.at(position), |name| record.named(name))
    }
}

/// Both derives make a type readable, and neither can see the other. So `Inputs` gives the type a
/// constant that hides this one, and `Output` does the work only where it does not.
pub trait WithoutInputs {
    /// Whether the type derives `Inputs`.
    const __STACKWELL_INPUTS: bool = false;
}

impl<T: ?Sized> WithoutInputs for T {}

/// A condition on types.
#[derive(Debug)]
pub struct If<const CONDITION: bool>;

/// `A` if the condition holds, and otherwise `B`.
pub trait Choose<A, B> {
    /// The one chosen.
    type Type;
}

impl<A, B> Choose<A, B> for If<true> {
    type Type = A;
}

impl<A, B> Choose<A, B> for If<false> {
    type Type = B;
}
