//! Running a primitive: the table's rows expand here, among the names that they use.

#[cfg(feature = "macros")]
pub(crate) mod direct;

use std::cmp::Ordering;
use std::iter::repeat_n;
use std::marker::PhantomData;
use std::sync::Arc;

#[cfg(feature = "decimal")]
use rust_decimal::Decimal;
use stackwell_front::primitive::{DataOp, Primitive};
use stackwell_front::variant::Variant;

use super::compare::{compare, equal, order};
use super::convert::{Any, Give, List, Map, Operand, kept, list, position};
#[cfg(feature = "decimal")]
use super::decimals;
use super::ordered::Ordered;
use super::reader::{Made, Reader, View};
use super::work::{VALUE_BYTES, Work, stuck, thrown};
use super::{format, lists, maps, numbers, text};
use crate::runtime::{Stop, StopKind, Type};

/// A stop of kind `Exception` is a throw.
pub(crate) fn apply<'a, R: Reader<'a>>(
    primitive: &Primitive,
    mut operands: impl Iterator<Item = R>,
    work: &mut Work<'_, '_>,
) -> Result<Made<R::Owned>, Stop> {
    Ok(match *primitive {
        Primitive::Table(op) => with_row(op, Applying(operands, work, PhantomData))
            .unwrap_or_else(|| Err(stuck("`Decimal` needs the feature `decimal`")))?,
        Primitive::Build(ref variant) => {
            Made::Record(Arc::clone(variant), operands.map(kept).collect())
        }
        Primitive::List => list(operands),
        Primitive::Field(ref field) => {
            let record = next(&mut operands)?;
            kept(record.part(position(record.view(), field)?))
        }
        Primitive::Is(ref wanted) => match next(&mut operands)?.view() {
            View::Record(variant, count) if variant.is_sibling_of(wanted) => {
                Made::Bool(variant.tag == wanted.tag && count == wanted.fields.count())
            }
            other => {
                return Err(stuck(format!(
                    "{} has no variant `{}`",
                    other.describe(),
                    wanted.name
                )));
            }
        },
        Primitive::Part(_, index) => kept(next(&mut operands)?.part(index as usize)),
        Primitive::IsTuple { fields, exact } => match next(&mut operands)?.view() {
            View::Unit if fields == 0 => Made::Bool(true),
            View::Record(variant, count)
                if variant.kind == Type::Tuple
                    && (count == fields as usize || (!exact && count > fields as usize)) =>
            {
                Made::Bool(true)
            }
            other => {
                return Err(stuck(format!(
                    "a pattern of {fields} field(s) does not fit {}",
                    other.describe()
                )));
            }
        },
        Primitive::IsKind(kind) => Made::Bool(next(&mut operands)?.view().kind() == kind),
        Primitive::Format(ref pieces) => {
            Made::Str(format::format(pieces, &operands.collect::<Vec<_>>(), work)?)
        }
        #[cfg(feature = "regex")]
        Primitive::Regex(op, ref regex) => text::search(op, regex, operands, work)?,
        #[cfg(not(feature = "regex"))]
        Primitive::Regex(..) => return Err(stuck("regular expressions need the feature `regex`")),
        Primitive::Stuck(ref reason) => return Err(stuck(&**reason)),
    })
}

#[inline]
fn next<R>(operands: &mut impl Iterator<Item = R>) -> Result<R, Stop> {
    operands.next().ok_or_else(|| stuck("an operand is missing"))
}

fn fits<T>(result: Option<T>) -> Result<T, Stop> {
    result.ok_or_else(|| Stop::new(StopKind::Overflow))
}

/// A row of the table as a type, so that a machine can have code of its own for each.
pub(crate) trait Row {
    fn apply<'a, R: Reader<'a>>(
        operands: &mut impl Iterator<Item = R>,
        work: &mut Work<'_, '_>,
    ) -> Result<Made<R::Owned>, Stop>;
}

/// Something to do with whichever row is chosen.
pub(crate) trait RowUser {
    type Output;

    fn with<Chosen: Row>(self) -> Self::Output;
}

struct Applying<'a, 'w, 'm, 'l, I>(I, &'w mut Work<'m, 'l>, PhantomData<&'a ()>);

impl<'a, R: Reader<'a>, I: Iterator<Item = R>> RowUser for Applying<'a, '_, '_, '_, I> {
    type Output = Result<Made<R::Owned>, Stop>;

    fn with<Chosen: Row>(mut self) -> Self::Output {
        Chosen::apply(&mut self.0, self.1)
    }
}

macro_rules! define {
    ($($(#[$only:meta])? $op:ident: $failure:ident $signature:literal
        |$work:pat_param, $($operand:ident: $ty:ty),*| $meaning:expr;)*) => {
        /// `None` if the row needs a feature that is off.
        #[inline]
        pub(crate) fn with_row<U: RowUser>(op: DataOp, user: U) -> Option<U::Output> {
            match op {
                $($(#[$only])? DataOp::$op => {
                    struct Chosen;
                    impl Row for Chosen {
                        #[inline(always)]
                        fn apply<'a, R: Reader<'a>>(
                            operands: &mut impl Iterator<Item = R>,
                            work: &mut Work<'_, '_>,
                        ) -> Result<Made<R::Owned>, Stop> {
                            $(let $operand: $ty = Operand::read(next(operands)?)?;)*
                            work.spend(VALUE_BYTES $(+ Operand::<R>::text_len(&$operand))*)?;
                            let $work = work;
                            Ok(Give::give($meaning))
                        }
                    }
                    Some(user.with::<Chosen>())
                })*
                #[cfg(not(feature = "decimal"))]
                _ => None,
            }
        }
    };
}

stackwell_front::data_primitives!(define);
