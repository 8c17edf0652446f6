//! Functions as values.
//!
//! As in Rust, each closure has a type of its own, which holds what it captured and needs no
//! allocation. Where different closures meet in one variable or parameter, they become a [`Func`].

use std::convert::Infallible;
use std::fmt::{self, Debug, Display, Formatter};
use std::ops::Add;
use std::rc::Rc;

use typenum::False;

use super::bit::{Bit, Within};
use super::code::control::run_alone;
use super::code::display::Argument;
use super::code::unwind::Floor;
use super::context::{Charge, Context, Eval, Flow, Limited, Mode};
use super::data::{Data, DataList, Sealed};
use super::exp::Term;
use super::operation::{Binary, Unary};
use super::scope::{Frame, Scope};
use crate::Value;
use crate::runtime::descend;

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
}

/// A function's two meanings: its body evaluated, and its body's code run.
pub trait Callable: Function {
    #[inline(always)]
    fn eval<M: Mode>(&self, arguments: Self::Parameters, cx: &mut Context<M>) -> Called<Self, M> {
        self.exec(arguments, cx)
    }

    fn exec<M: Mode>(&self, arguments: Self::Parameters, cx: &mut Context<M>) -> Called<Self, M>;
}

pub type Called<F, M> = Eval<<F as Function>::Output, <F as Function>::Throws, M>;

data! {
    /// Makes a closure from the list of what it captures: the paper's `ABS`.
    pub struct Abs[Body; P, C, T, X](body: Body);
    /// A closure's body sees its parameters `P` and then what it captured, and nothing else.
    pub struct Closure[Body, C; P, T, X](body: Body, captured: C);
    /// Turns a function into a [`Func`] of bit `X`.
    pub struct Share[; X]();
}

/// Calls a function on a list of arguments.
#[derive(Clone, Copy, Debug, Default)]
pub struct App;

/// Any function from the `HList` of parameters `P` to `T`, with the exception bit `X`.
///
/// [`Exp::shared`](super::Exp::shared) makes one, at the cost of an allocation when it runs.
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

trait Dispatch<P, T, X: Bit> {
    fn eval(&self, arguments: P, cx: &mut Context<Limited>) -> Eval<T, X, Limited>;
    fn exec(&self, arguments: P, cx: &mut Context<Limited>) -> Eval<T, X, Limited>;
}

struct Charged<F> {
    function: F,
    _charge: Option<Charge>,
}

function_type!([Body: Clone + Debug, C: Clone + Debug] Closure<Body, C, P, T, X>);
function_type!(['a] Func<'a, P, T, X>);

impl<Body, C: Clone + Debug, P: DataList, T: Data, X: Bit, Env> Callable
    for Closure<Body, C, P, T, X>
where
    P: Add<C, Output = Env>,
    Env: Scope + Frame<Env>,
    Body: Term<T, X, Env>,
{
    #[inline(always)]
    fn eval<M: Mode>(&self, arguments: P, cx: &mut Context<M>) -> Eval<T, X, M> {
        cx.enter()?;
        let result = self.body.eval(&mut (arguments + self.captured.clone()), cx);
        cx.leave();
        result
    }

    /// The body's code is fixed by its type, so `compile` here is only a rearrangement of fields.
    #[inline(always)]
    fn exec<M: Mode>(&self, arguments: P, cx: &mut Context<M>) -> Eval<T, X, M> {
        cx.enter()?;
        let code = self.body.compile::<Floor<X>>();
        let result = run_alone::<T, X, Env, M>(&code, &mut (arguments + self.captured.clone()), cx);
        cx.leave();
        result
    }
}

impl<P: DataList, T: Data, X: Bit> Callable for Func<'_, P, T, X> {
    fn eval<M: Mode>(&self, arguments: P, cx: &mut Context<M>) -> Eval<T, X, M> {
        cx.as_limited(|cx| descend(|| self.target.eval(arguments, cx)))
    }

    fn exec<M: Mode>(&self, arguments: P, cx: &mut Context<M>) -> Eval<T, X, M> {
        cx.as_limited(|cx| descend(|| self.target.exec(arguments, cx)))
    }
}

impl<F: Callable<Throws: Within<X>>, X: Bit> Dispatch<F::Parameters, F::Output, X> for Charged<F> {
    fn eval(
        &self,
        arguments: F::Parameters,
        cx: &mut Context<Limited>,
    ) -> Eval<F::Output, X, Limited> {
        self.function.eval(arguments, cx).map_err(|exit| exit.map(F::Throws::widen))
    }

    fn exec(
        &self,
        arguments: F::Parameters,
        cx: &mut Context<Limited>,
    ) -> Eval<F::Output, X, Limited> {
        self.function.exec(arguments, cx).map_err(|exit| exit.map(F::Throws::widen))
    }
}

impl<Body, P: Add<C, Output: Scope>, C, T, X: Bit, Env: Scope>
    Unary<C, Closure<Body, C, P, T, X>, Env> for Abs<Body, P, C, T, X>
where
    Body: Term<T, X, P::Output>,
{
    type Throws = False;

    #[inline(always)]
    fn apply<M: Mode>(
        &self,
        captured: C,
        _: &mut impl Frame<Env>,
        _: &mut Context<M>,
    ) -> Flow<Closure<Body, C, P, T, X>, Infallible, M> {
        Ok(Closure::new(self.body.clone(), captured))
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
        _: &mut impl Frame<Env>,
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

    #[inline(always)]
    fn eval<M: Mode>(&self, function: F, arguments: P, cx: &mut Context<M>) -> Called<F, M> {
        function.eval(arguments, cx)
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

impl<Body: Term<T, X, P::Output>, P: Add<C, Output: Scope>, C, T, X: Bit> Display
    for Abs<Body, P, C, T, X>
{
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "ABS {}", Argument(self.body.compile::<Floor<X>>()))
    }
}

impl<X> Display for Share<X> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("SHARE")
    }
}

mnemonics!(App "APP");
