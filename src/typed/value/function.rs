//! Functions as values.
//!
//! As in Rust, each closure has a type of its own, which holds what it captured and needs no
//! allocation. Where different closures meet in one variable or parameter, they become a [`Func`].

use std::convert::Infallible;
use std::fmt::{self, Debug, Display, Formatter};
use std::rc::Rc;

use typenum::{False, Unsigned};

use super::data::{Data, DataList, Literal, Sealed};
use super::operation::{Binary, Unary};
use crate::runtime::descend;
use crate::typed::run::bit::{Bit, Within};
use crate::typed::run::context::{Charge, Context, Eval, Flow, Limited, Mode};
use crate::typed::run::items::{Declarations, Dispatch, Find, Table};
use crate::typed::run::scope::Scope;
use crate::typed::run::variables::Frame;
use crate::typed::words::blame::CannotThrow;
use crate::{Host, Limits, Silent, Stop, Value};

/// A function type. It carries the exception bit of the function's body.
///
/// ```
/// use stackwell::typed::prelude::*;
///
/// fn throws_when_called<F: Function, X, R>(_: &Exp<F, X, R>) -> bool {
///     F::Throws::THROWS
/// }
/// let invert = lambda::<HList![i64]>().body(val(1) / var::<U0, i64>());
/// assert!(throws_when_called(&invert));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a function, so it cannot be called",
    label = "expected a function",
    note = "functions are closures, and Rust functions given to `lift`"
)]
pub trait Function: Data {
    /// The parameters' types, as an `HList`.
    type Parameters;
    /// The result's type.
    type Output;
    /// Whether a call may throw.
    type Throws: Bit;
    /// [`App`]. It has no type if `Self` is no function, which keeps that to one error.
    #[doc(hidden)]
    type App: Default;

    /// Calls a function that cannot throw, with a [`Silent`] host and no limits.
    ///
    /// # Panics
    ///
    /// As [`Exp::eval`](crate::typed::Exp::eval) does.
    ///
    /// ```
    /// # use stackwell::typed::prelude::*;
    /// let x = var::<U0, i64>();
    /// let square: Func<HList![i64], i64> = lambda().body(x * x).shared().eval();
    /// assert_eq!(square.call(hlist![5]), 25);
    /// ```
    #[inline(always)]
    fn call(&self, arguments: Self::Parameters) -> Self::Output
    where
        Self: Callable,
        <Self::Throws as Bit>::Thrown: CannotThrow<()>,
    {
        CannotThrow::value(self.exec(arguments, &mut Context::free(&mut Silent::new())))
    }

    /// As [`call`](Self::call) for any function. It gives `None` after an exception.
    #[inline(always)]
    fn try_call(&self, arguments: Self::Parameters) -> Option<Self::Output>
    where
        Self: Callable,
    {
        self.exec(arguments, &mut Context::free(&mut Silent::new())).ok()
    }

    /// Calls any function, with `host` and within `limits`. It never panics.
    #[inline(always)]
    fn call_with(
        &self,
        arguments: Self::Parameters,
        host: &mut dyn Host,
        limits: &Limits,
    ) -> Result<Self::Output, Stop>
    where
        Self: Callable,
    {
        let mut cx = Context::new(host, limits);
        let result = self.exec(arguments, &mut cx);
        cx.outcome::<_, Self::Throws>(result).into_result()
    }
}

/// A function's meaning.
pub trait Callable: Function {
    fn exec<M: Mode>(&self, arguments: Self::Parameters, cx: &mut Context<M>) -> Called<Self, M>;
}

pub type Called<F, M> = Eval<<F as Function>::Output, <F as Function>::Throws, M>;

data! {
    /// Turns a function into a [`Func`] of bit `X`.
    pub struct Share[; X]();
    /// Makes a [`Func`] of the `fn` item at index `I`, from `()`.
    pub struct Item[; I]();
}

/// Calls a function on a list of arguments.
#[derive(Clone, Copy, Debug, Default)]
pub struct App;

/// Any function from the `HList` of parameters `P` to `T`, with the exception bit `X`.
///
/// [`Exp::shared`](crate::typed::Exp::shared) makes one, at the cost of an allocation when it runs.
///
/// ```
/// use stackwell::typed::prelude::*;
///
/// let x = var::<U0, i64>();
/// let (double, square) = (lambda().body(x + x), lambda().body(x * x));
/// let chosen: Exp<Func<HList![i64], i64>, _, _> =
///     if_(val(false), double.shared(), square.shared());
/// assert_eq!(chosen.call(hlist![val(5)]).eval(), 25);
/// ```
pub struct Func<'a, P, T, X: Bit = False> {
    target: Rc<dyn Dispatch<P, T, X> + 'a>,
    /// Declared last, so that it is the owner that frees `target`.
    _last: LastOwner<dyn Dispatch<P, T, X> + 'a>,
}

/// Closures that capture closures form chains of any length, which are freed recursively.
struct LastOwner<F: ?Sized>(Option<Rc<F>>);

struct Charged<F> {
    function: F,
    _charge: Option<Charge>,
}

function_type!(['a] Func<'a, P, T, X>);

impl<P: DataList, T: Data, X: Bit> Callable for Func<'_, P, T, X> {
    fn exec<M: Mode>(&self, arguments: P, cx: &mut Context<M>) -> Eval<T, X, M> {
        cx.as_limited(|cx| self.target.call(arguments, cx))
    }
}

impl<F: Callable<Throws: Within<X>>, X: Bit> Dispatch<F::Parameters, F::Output, X> for Charged<F> {
    fn call(
        &self,
        arguments: F::Parameters,
        cx: &mut Context<Limited>,
    ) -> Eval<F::Output, X, Limited> {
        self.function.exec(arguments, cx).map_err(|exit| exit.map(F::Throws::widen))
    }
}

impl<'a, I: Unsigned, P, T, X: Bit, Env> Unary<(), Func<'a, P, T, X>, Env> for Item<I>
where
    Env: Scope<Items: Declarations<List: Find<I, P, T, X>> + 'a>,
{
    type Throws = False;

    fn apply<M: Mode>(
        &self,
        (): (),
        _: &mut impl Frame<Env::Locals>,
        fns: &impl Table<Env::Items>,
        _: &mut Context<M>,
    ) -> Flow<Func<'a, P, T, X>, Infallible, M> {
        Ok(Func::new(fns.share::<I, P, T, X>()))
    }
}

impl<'a, F, P, T, X: Bit, Env: Scope> Unary<F, Func<'a, P, T, X>, Env> for Share<X>
where
    F: Callable<Parameters = P, Output = T, Throws: Within<X>> + 'a,
{
    type Throws = False;

    fn apply<M: Mode>(
        &self,
        function: F,
        _: &mut impl Frame<Env::Locals>,
        _: &impl Table<Env::Items>,
        cx: &mut Context<M>,
    ) -> Flow<Func<'a, P, T, X>, Infallible, M> {
        let _charge = cx.charge(size_of::<Charged<F>>() + 2 * size_of::<usize>())?;
        Ok(Func::new(Rc::new(Charged { function, _charge })))
    }
}

impl<F: Callable<Parameters = P, Output = T>, P, T> Binary<F, P, T> for App {
    type Throws = F::Throws;

    #[inline(always)]
    fn apply<M: Mode>(&self, function: F, arguments: P, cx: &mut Context<M>) -> Called<F, M> {
        function.exec(arguments, cx)
    }
}

impl<'a, P, T, X: Bit> Func<'a, P, T, X> {
    fn new(target: Rc<dyn Dispatch<P, T, X> + 'a>) -> Self {
        Func { _last: LastOwner(Some(Rc::clone(&target))), target }
    }
}

impl<F: ?Sized> Drop for LastOwner<F> {
    fn drop(&mut self) {
        if let Some(last) = self.0.take_if(|target| Rc::strong_count(target) == 1) {
            descend(|| drop(last));
        }
    }
}

impl<P, T, X: Bit> Sealed for Func<'_, P, T, X> {}

impl<P, T, X: Bit> Clone for Func<'_, P, T, X> {
    fn clone(&self) -> Self {
        Func::new(Rc::clone(&self.target))
    }
}

impl<P, T, X: Bit> Debug for Func<'_, P, T, X> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(&Value::Function, f)
    }
}

impl<X> Display for Share<X> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("SHARE")
    }
}

impl<I: Unsigned> Display for Item<I> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "ITEM {}", I::USIZE)
    }
}

mnemonics!(App "APP");
