//! The primitives on scalars and text, with the meanings that every machine gives them.

use std::cmp::Ordering;

use stackwell_front::primitive::format::{Format, Piece};
use stackwell_front::primitive::{DataOp, Primitive, RegexOp, Regexes};
use stackwell_front::variant::BUILT_IN;

use super::flow::{Raised, Sure, sure, work};
use super::heap::room;
use super::list::List;
use super::text::Text;
use super::value::Shown;
use crate::runtime::data::direct::{self, Take};
use crate::runtime::data::{Made, Places, Reader, View, Work, apply};
use crate::runtime::primitive::{Binary, Unary};
use crate::runtime::tagged::Tagged;
use crate::typed::run::context::{Context, Mode};

/// An operand of a row, a format or a regular expression.
#[derive(Clone, Copy)]
pub struct Operand<'o>(Form<'o>);

#[derive(Clone, Copy)]
enum Form<'o> {
    Scalar(View<'o>),
    Shown(&'o Tagged),
}

impl<'o> Operand<'o> {
    #[inline(always)]
    pub fn bool(value: bool) -> Self {
        Operand(Form::Scalar(View::Bool(value)))
    }

    #[inline(always)]
    pub fn int(value: i64) -> Self {
        Operand(Form::Scalar(View::Int(value)))
    }

    #[inline(always)]
    pub fn float(value: f64) -> Self {
        Operand(Form::Scalar(View::Float(value)))
    }

    #[cfg(feature = "decimal")]
    #[inline(always)]
    pub fn decimal(value: rust_decimal::Decimal) -> Self {
        Operand(Form::Scalar(View::Decimal(value)))
    }

    #[inline(always)]
    pub fn text(text: &'o str) -> Self {
        Operand(Form::Scalar(View::Str(text)))
    }

    #[inline]
    pub fn rounding(tag: usize) -> Self {
        Operand(Form::Scalar(View::Record(&BUILT_IN.rounding[tag], 0)))
    }

    pub fn shown(value: &'o Shown) -> Self {
        Operand(Form::Shown(&value.0))
    }
}

impl<'o> Form<'o> {
    fn compound(self) -> &'o Tagged {
        match self {
            Form::Shown(value) => value,
            Form::Scalar(_) => unreachable!("a scalar has no parts, and no row here keeps one"),
        }
    }
}

impl<'o> Reader<'o> for Operand<'o> {
    type Owned = Tagged;

    #[inline(always)]
    fn view(self) -> View<'o> {
        match self.0 {
            Form::Scalar(view) => view,
            Form::Shown(value) => value.view(),
        }
    }

    fn part(self, index: usize) -> Self {
        Operand(Form::Shown(self.0.compound().part(index)))
    }

    fn entry_at(self, place: i64) -> Option<(Self, Self)> {
        let (key, value) = self.0.compound().entry_at(place)?;
        Some((Operand(Form::Shown(key)), Operand(Form::Shown(value))))
    }

    fn with_places<T>(self, ask: impl FnOnce(&dyn Places) -> T) -> T {
        self.0.compound().with_places(ask)
    }

    fn seek<E>(self, mut order: impl FnMut(Self) -> Result<Ordering, E>) -> Result<i64, E> {
        self.0.compound().seek(|key| order(Operand(Form::Shown(key))))
    }

    fn keep(self) -> Tagged {
        self.0.compound().clone()
    }

    fn unit() -> Tagged {
        Tagged::Unit
    }
}

#[inline(always)]
pub fn unary<Op: Unary<A>, A>(_: Op, a: A) -> Result<Op::Output, Raised> {
    Op::apply(a).map_err(|fault| Raised(fault.into_stop()))
}

#[inline(always)]
pub fn binary<Op: Binary<A>, A>(_: Op, a: A, b: A) -> Result<Op::Output, Raised> {
    Op::apply(a, b).map_err(|fault| Raised(fault.into_stop()))
}

macro_rules! define {
    ($($(#[$only:meta])? $op:ident: $failure:ident $signature:literal
        |$work:pat_param, $($operand:ident: $ty:ty),*| $meaning:expr;)*) => {
        /// Each row of the table. A result that is a part of `source` shares its text.
        #[allow(non_snake_case)]
        pub mod row {
            use super::*;

            $(
                $(#[$only])?
                #[inline(always)]
                pub fn $op<'s, 'a: 's, T: Take<Option<&'s Text<'a>>>, M: Mode>(
                    cx: &mut Context<M>,
                    source: Option<&'s Text<'a>>,
                    operands: &[Operand<'_>],
                ) -> Result<T, Raised> {
                    let result = direct::$op(operands, &source, &mut Work::new(&mut cx.meter));
                    account(cx, DataOp::$op, operands, std::mem::needs_drop::<T>())?;
                    result.map_err(Raised)
                }
            )*
        }
    };
}

stackwell_front::data_primitives!(define);

/// A row may read all of a string, so that counts as work. A few only find a place in it.
#[inline(always)]
fn account<M: Mode>(
    cx: &mut Context<M>,
    op: DataOp,
    operands: &[Operand<'_>],
    allocates: bool,
) -> Sure<(), M> {
    if matches!(op, DataOp::ByteLen | DataOp::Bytes | DataOp::CharEnd) {
        return Ok(());
    }
    if M::LIMITED {
        for operand in operands {
            if let View::Str(text) = operand.view() {
                work(cx, text.len())?;
            }
        }
    }
    if allocates { room(cx, 0) } else { Ok(()) }
}

pub fn format(pieces: Vec<Piece<u32>>) -> Primitive {
    Primitive::Format(Format { text: String::new(), pieces }.into())
}

/// A regular expression that the macro has compiled once already.
pub fn regex(op: RegexOp, pattern: &str) -> Primitive {
    let compiled = Regexes::default().compile(pattern);
    compiled
        .map_or_else(|(reason, _)| Primitive::Stuck(reason.into()), |it| Primitive::Regex(op, it))
}

fn run<M: Mode>(
    cx: &mut Context<M>,
    primitive: &Primitive,
    operands: &[Operand<'_>],
) -> Result<Made<Tagged>, Raised> {
    fn run(
        primitive: &Primitive,
        operands: &[Operand<'_>],
        work: &mut Work<'_, '_>,
    ) -> Result<Made<Tagged>, Raised> {
        apply(primitive, operands.iter().copied(), work).map_err(Raised)
    }
    run(primitive, operands, &mut Work::new(&mut cx.meter))
}

/// `format!` or `replace_all`.
pub fn written<'a, M: Mode>(
    cx: &mut Context<M>,
    primitive: &Primitive,
    operands: &[Operand<'_>],
) -> Result<Text<'a>, Raised> {
    let Made::Str(text) = run(cx, primitive, operands)? else { unreachable!("it gives a string") };
    Ok(Text::new(cx, text)?)
}

pub fn is_match<M: Mode>(cx: &mut Context<M>, regex: &Primitive, text: &str) -> Sure<bool, M> {
    Ok(matches!(sure(run(cx, regex, &[Operand::text(text)]))?, Made::Bool(true)))
}

pub fn captures<'a, M: Mode>(
    cx: &mut Context<M>,
    regex: &Primitive,
    text: &str,
) -> Sure<Option<List<'a, Text<'a>>>, M> {
    let found = Tagged::make(sure(run(cx, regex, &[Operand::text(text)]))?, &mut |_| ());
    let Some(groups) = found.parts().next() else { return Ok(None) };
    let groups = groups.parts().map(|group| Text::owning(group.value().to_string()));
    List::new(cx, groups.collect()).map(Some)
}
