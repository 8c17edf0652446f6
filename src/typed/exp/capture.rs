//! The Rust values that `expr!` can name.

use std::borrow::Cow;
use std::num::NonZeroI64;
use std::rc::Rc;
use std::sync::Arc;

use super::expression::Exp;
use super::node::Closed;
use super::operators::Operand;
use crate::typed::code::closure::{Closure, Source};
use crate::typed::run::bit::Bit;
use crate::typed::value::data::{Data, DataList};
use crate::typed::value::function::Func;
use crate::typed::value::text::Str;

/// A Rust value that an expression reads through a reference of lifetime `'a`.
pub trait Capture<'a> {
    type Operand: Operand;

    fn capture(&'a self) -> Self::Operand;
}

macro_rules! captures {
    ($([$($generics:tt)*] $($ty:ty),+ => $operand:ty: |$this:ident| $value:expr;)*) => {$(
        captures!(@each [$($generics)*] $operand, $this, $value, $($ty),+);
    )*};
    (@each $generics:tt $operand:ty, $this:ident, $value:expr, $($ty:ty),+) => {$(
        captures!(@one $generics $operand, $this, $value, $ty);
    )+};
    (@one [$($generics:tt)*] $operand:ty, $this:ident, $value:expr, $ty:ty) => {
        #[diagnostic::do_not_recommend]
        impl<'a, $($generics)*> Capture<'a> for $ty {
            type Operand = $operand;

            #[inline(always)]
            fn capture(&'a self) -> $operand {
                let $this = self;
                $value
            }
        }
    };
}

captures! {
    [] i64, f64, bool, (), NonZeroI64 => Self: |value| *value;
    ['b, P: DataList, T: Data, X: Bit] Func<'b, P, T, X> => Self: |function| function.clone();
    [B: Source<C, P, T, X>, C: Clone, P: DataList, T: Data, X: Bit] Closure<B, C, P, T, X> => Self:
        |function| function.clone();
    [] str, String, Cow<'_, str> => &'a str: |text| text;
    ['b] Str<'b> => Str<'b>: |text| text.clone();
    // What a shared reference points to outlives the variable that holds the reference.
    ['b, V: Capture<'b> + ?Sized] &'b V => V::Operand: |value| V::capture(*value);
    [V: Capture<'a> + ?Sized + 'a] &mut V, Box<V>, Rc<V>, Arc<V> => V::Operand:
        |value| V::capture(value);
    [T, X: Bit, R: Clone] Exp<T, X, R> => Exp<T, X, Closed<R, X>>: |e| e.clone().closed();
}
