//! Expressions behind a pointer, so that those of one type and bit have one Rust type.

use std::fmt::{self, Debug, Formatter};
use std::sync::Arc;

use frunk::{HCons, HNil, hlist};
use typenum::True;

use super::expression::Exp;
use super::node::Closed;
use super::term::Term;
use crate::runtime::descend;
use crate::typed::code::boxed::Nested;
use crate::typed::code::control::{Cont, Framed};
use crate::typed::code::sequence::{Code, Instructions};
use crate::typed::code::unwind::{At, Floor, Place, With};
use crate::typed::run::bit::{Bit, Within};
use crate::typed::run::context::{Context, Eval, Flow, Limited, Mode};
use crate::typed::run::items::Table;
use crate::typed::run::scope::Scope;
use crate::typed::run::variables::Frame;
use crate::typed::value::data::Sealed;

/// Any complete expression of type `T` and exception bit `X`. Clones share it, and threads can.
///
/// It is an [`Exp`] like any other, so a tree that is built from these at run time is well typed.
///
/// ```
/// use stackwell::typed::prelude::*;
///
/// fn sum(terms: &[i64]) -> BoxedExp<'static, i64> {
///     terms.iter().fold(val(0).boxed(), |sum, &term| (sum + term).boxed())
/// }
/// assert_eq!(sum(&[1, 2, 3]).eval(), 6);
/// assert_eq!(sum(&[1]).compile().to_string(), "PUSH 0 +++ PUSH 1 +++ ADD");
/// ```
pub type BoxedExp<'a, T, X = typenum::False> = Exp<T, X, Boxed<'a, T, X>>;

/// The tree of a [`BoxedExp`].
pub struct Boxed<'a, T, X: Bit>(Nested<dyn Object<T, X> + 'a>);

/// Its code. Only the tree is known to be `Send`, so each box lays out its own part as it runs.
pub struct Compiled<'a, T, X: Bit>(Boxed<'a, T, X>);

trait Object<T, X: Bit>: Debug + Send + Sync {
    fn eval(&self, cx: &mut Context<Limited>) -> Eval<T, X, Limited>;
    fn exec(&self, cx: &mut Context<Limited>) -> Eval<T, X, Limited>;
    fn listing(&self) -> String;
}

impl<T, X: Bit, R> Exp<T, X, R> {
    /// The same expression as a [`BoxedExp`].
    pub fn boxed<'a>(self) -> BoxedExp<'a, T, X>
    where
        R: Term<T, X> + Send + Sync + 'a,
    {
        Exp::new(Boxed(Nested::new(Arc::new(self.repr))))
    }

    /// The same complete expression, with the bit `True`, to go among others that may throw.
    ///
    /// ```
    /// # use stackwell::typed::prelude::*;
    /// let rules: [BoxedExp<i64, True>; 2] = [val(1).may_throw().boxed(), (val(1) / 0).boxed()];
    /// assert_eq!(rules.map(|rule| rule.try_eval()), [Some(1), None]);
    /// ```
    #[inline(always)]
    pub fn may_throw(self) -> Exp<T, True, Closed<R, X>> {
        Exp::new(Closed::new(self.repr))
    }
}

impl<R: Term<T, X> + Send + Sync, T, X: Bit> Object<T, X> for R {
    fn eval(&self, cx: &mut Context<Limited>) -> Eval<T, X, Limited> {
        Term::eval(self, &mut HNil, &HNil, cx)
    }

    fn exec(&self, cx: &mut Context<Limited>) -> Eval<T, X, Limited> {
        Ok(self.compile::<Floor<X>>().run(HNil, &mut HNil, &HNil, cx)?.head)
    }

    fn listing(&self) -> String {
        self.compile::<Floor<X>>().to_string()
    }
}

terms! {
    impl['a, T, Own: Within<X>, X: Bit] Boxed<'a, T, Own>: T, X {
        boxed =>
        eval(_, _, cx) =
            cx.as_limited(|cx| boxed.0.get().eval(cx)).map_err(|exit| exit.map(Own::widen));
        compile: Framed<Compiled<'a, T, Own>, T, Own, At<P, X>> =
            Framed::new(Compiled(boxed.clone()));
        comp(k): Cont<Framed<Compiled<'a, T, Own>, T, Own, At<P, X>>, K, With<T, P>> =
            Cont::new(Framed::new(Compiled(boxed.clone())), k);
    }
}

exec! {
    impl[T, X: Bit<Thrown = E>] Compiled<'_, T, X>: HNil => HCons<T, HNil> {
        |Compiled(boxed), _, _, _, cx| match cx.as_limited(|cx| boxed.0.get().exec(cx)) {
            Ok(value) => Ok(hlist![value]),
            Err(exit) => Err(exit.map(|thrown| thrown)),
        }
    }
}

notation! {
    [T, X: Bit] Compiled<'_, T, X>: |code| "{}", descend(|| code.0.0.get().listing());
}

impl<T, X: Bit> Sealed for Boxed<'_, T, X> {}

impl<T, X: Bit> Sealed for Compiled<'_, T, X> {}

impl<T, X: Bit> Clone for Boxed<'_, T, X> {
    fn clone(&self) -> Self {
        Boxed(self.0.clone())
    }
}

impl<T, X: Bit> Clone for Compiled<'_, T, X> {
    fn clone(&self) -> Self {
        Compiled(self.0.clone())
    }
}

impl<T, X: Bit> Debug for Boxed<'_, T, X> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        descend(|| self.0.get().fmt(f))
    }
}

impl<T, X: Bit> Debug for Compiled<'_, T, X> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
