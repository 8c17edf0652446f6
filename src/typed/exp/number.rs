//! The number types, as one bound.

use typenum::False;

use super::capture::Capture;
use crate::runtime::primitive::op;
use crate::typed::value::data::{Data, Literal};
use crate::typed::value::primitive::Overload;
use crate::typed::words::needs::Computable;

/// `i64` or `f64`, for code and expressions that are generic in their numbers.
///
/// It has `+`, `-`, `*`, the comparisons, `abs`, `min` and `max`. Division is left out, since it
/// throws for only one of the two. Make a constant with `T::from(2)`.
///
/// ```
/// use stackwell::typed::prelude::*;
///
/// fn square<T: Number, S, E>() -> impl Code<HCons<T, S>, HCons<T, S>, E> {
///     dup().then(mul())
/// }
/// fn double<T: Number>(x: T) -> T {
///     (val(x) * T::from(2)).eval()
/// }
/// assert_eq!((square().exec(hlist![3]), square().exec(hlist![0.5])), (hlist![9], hlist![0.25]));
/// assert_eq!((double(3), double(0.5)), (6, 1.0));
/// ```
pub trait Number:
    Data
    + Copy
    + From<i32>
    + Literal<Data = Self, Constant = Self>
    + Computable<Same = Self>
    + for<'a> Capture<'a, Operand = Self>
    + Has<op::Add, Self, 2>
    + Has<op::Sub, Self, 2>
    + Has<op::Mul, Self, 2>
    + Has<op::Min, Self, 2>
    + Has<op::Max, Self, 2>
    + Has<op::Neg, Self, 1>
    + Has<op::Abs, Self, 1>
    + Has<op::Eq, bool, 2>
    + Has<op::Ne, bool, 2>
    + Has<op::Lt, bool, 2>
    + Has<op::Le, bool, 2>
    + Has<op::Gt, bool, 2>
    + Has<op::Ge, bool, 2>
{
}

/// `Op` has an overload from `Self` to `T`. A `where` on `Op` would not follow from `T: Number`, but
/// a bound on a supertrait's associated type does.
pub trait Has<Op, T, const N: usize>:
    Sized + Names<Op, Op = Op> + Names<Op, Op: Overload<Self, T, N, Found = Op, Divides = False>>
{
}

pub trait Names<Op> {
    type Op;
}

impl<A, Op> Names<Op> for A {
    type Op = Op;
}

impl<A, Op: Overload<A, T, N, Found = Op, Divides = False>, T, const N: usize> Has<Op, T, N> for A {}

impl Number for i64 {}

impl Number for f64 {}
