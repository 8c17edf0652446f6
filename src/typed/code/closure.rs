//! The instructions of the lambda calculus, and the closures that they make.
//!
//! A closure holds code. That code starts on an empty stack of its own, with the arguments and the
//! captured values as its variables, and only `RET` can finish it.

use std::fmt::{self, Debug, Formatter};
use std::ops::Add;

use frunk::{HCons, HList, HNil, hlist, hlist_pat};
use typenum::{False, Unsigned};

use super::control::Bind;
use super::display::Argument;
use super::instruction::{Empty, Op0, Op1, deliver};
use super::sequence::{Code, Instructions};
use super::unwind::{Nearest, Unwind};
use crate::Value;
use crate::typed::define::Ghost;
use crate::typed::run::bit::Bit;
use crate::typed::run::context::{Context, Eval, Flow, Mode};
use crate::typed::run::items::Table;
use crate::typed::run::scope::Inside;
use crate::typed::run::variables::{Const, Frame, Locals, Mut, Snapshot};
use crate::typed::value::data::{Data, DataList, Literal, Sealed};
use crate::typed::value::function::{Callable, Function};
use crate::typed::value::operation::{Load, Store};
use crate::typed::words::needs::{ForApp, ForCall, ForLet, ForRet, ForStore, Forward, Needing};

data! {
    /// Replaces the list of values `C` on top by a closure over them.
    pub struct Abs[K; B, P, T, X](code: K);
    /// Pushes a closure from `A` to `T`, over all the variables in scope.
    pub struct AbsAll[K; A, T](code: K);
    pub struct Ret[;]();
    /// Calls the function beneath the top value on it.
    pub struct AppOne[;]();
    /// Calls the function on top on the values beneath it.
    pub struct CallTop[;]();
}

/// The shape after `RET`.
#[derive(Debug)]
pub struct Returned<T>(pub(in crate::typed) T);

/// What a closure's type names its code by.
///
/// Code mentions each type on its stacks many times, so along a chain of closures that named their
/// code itself, the types would grow much faster than their trees do.
pub trait Source<C, P, T, X: Bit> {
    type Code: Clone;

    fn run<M: Mode>(
        code: &Self::Code,
        arguments: P,
        captured: C,
        cx: &mut Context<M>,
    ) -> Eval<T, X, M>;
}

/// Names the code `K`, which was written by hand.
#[derive(Debug)]
pub struct Written<K>(Ghost<K>);

/// The code of `B`, which sees its parameters `P` and then what it captured, and nothing else.
pub struct Closure<B: Source<C, P, T, X>, C, P, T, X: Bit> {
    code: B::Code,
    captured: C,
    signature: Ghost<(P, T, X)>,
}

/// The arguments `Self` lie on the stack `S`, with the last on top.
#[diagnostic::on_unimplemented(
    message = "CALL does not find the function's arguments beneath it",
    label = "found the stack `{S}`",
    note = "`push` the arguments first to last, and then the function"
)]
pub trait LieOn<S>: Sized {
    type Rest;

    fn take(stack: S) -> (Self, Self::Rest);
}

/// The stack `Self` has an argument of type `A` on top.
#[diagnostic::on_unimplemented(
    message = "CALL needs an argument of type `{A}` on the stack",
    label = "found the stack `{Self}`",
    note = "`push` the arguments first to last, and then the function"
)]
pub trait Offers<A> {
    type Rest;

    fn offer(self) -> (A, Self::Rest);
}

/// `ABS body`: `S → F :: S`. It pushes a closure of one parameter, which copies the variables in
/// scope.
///
/// `body` starts on an empty stack, finds the argument at `U0`, and ends with [`ret`].
///
/// ```
/// # use stackwell::typed::prelude::*;
/// use code::{app, lookup, ret};
///
/// // (λx. λy. x - y) 5 3
/// let inner = code::lambda(lookup::<U1>().then(lookup::<U0>()).then(sub()).then(ret()));
/// let code = code::lambda(inner.then(ret())).then(push(5)).then(app()).then(push(3)).then(app());
/// assert_eq!(code.exec(hlist![]), hlist![2]);
/// assert!(code.to_string().starts_with("ABS (ABS (LOOKUP 1 +++ LOOKUP 0 +++ SUB +++ RET)"));
/// ```
#[inline(always)]
pub fn lambda<A, T, Body: Instructions>(body: Body) -> AbsAll<Forward<Body>, A, T> {
    AbsAll::new(Forward::new(body))
}

/// `RET`: ends the body of a [`lambda`], whose stack must hold the result and nothing else.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// let one = code::lambda(push(1).then(code::ret()));
/// assert_eq!(one.then(push(true)).then(code::app()).exec(hlist![]), hlist![1]);
/// ```
#[inline(always)]
pub fn ret() -> Needing<Ret, ForRet> {
    Needing::new(Ret::new())
}

/// `APP`: `A :: F :: S → T :: S`, where `F` is a function from `A` to `T`. If that may throw, it
/// needs a handler.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// assert_eq!(lift(f64::sqrt).compile().then(push(9.0)).then(code::app()).exec(hlist![]), hlist![3.0]);
/// ```
#[inline(always)]
pub fn app() -> Needing<AppOne, ForApp> {
    Needing::new(AppOne::new())
}

/// `CALL`: pops a function, and then its arguments, of which the last is topmost.
///
/// So a closure is an expression that is compiled once and takes its inputs from the stack.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// let minus = lambda::<HList![i64, i64]>().body(var::<U0, i64>() - var::<U1, i64>());
/// let code = minus.compile().then(code::call());
/// assert_eq!((code.exec(hlist![3, 10]), code.exec(hlist![1, 2])), (hlist![7], hlist![1]));
/// ```
#[inline(always)]
pub fn call() -> Needing<CallTop, ForCall> {
    Needing::new(CallTop::new())
}

/// `LET body`: pops a value, and runs `body` with it as the variable `U0`.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// let x = code::lookup::<U0>();
/// assert_eq!(code::bind(x.then(x).then(mul())).exec(hlist![7]), hlist![49]);
/// ```
#[inline(always)]
pub fn bind<Body: Instructions, T, S>(
    body: Body,
) -> Needing<Bind<Empty, Forward<Body>, Const, T, S>, ForLet> {
    Needing::new(Bind::new(Empty::new(), Forward::new(body)))
}

/// As [`bind`], and `body` may [`store`] to the variable.
#[inline(always)]
pub fn bind_mut<Body: Instructions, T, S>(
    body: Body,
) -> Needing<Bind<Empty, Forward<Body>, Mut, T, S>, ForLet> {
    Needing::new(Bind::new(Empty::new(), Forward::new(body)))
}

/// `LOOKUP I`: `S → T :: S`. It pushes the variable at index `I`, where `U0` is the innermost.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// assert_eq!(code::bind(code::bind(code::lookup::<U1>())).exec(hlist![1, true]), hlist![1]);
/// ```
#[inline(always)]
pub fn lookup<I: Unsigned>() -> Op0<Load<I>> {
    Op0::new(Load(I::default()))
}

/// `STORE I`: `T :: S → () :: S`. It assigns the top value to a variable of [`bind_mut`].
///
/// ```
/// # use stackwell::typed::prelude::*;
/// let body = push(2).then(code::store::<U0>()).then(pop()).then(code::lookup::<U0>());
/// assert_eq!(code::bind_mut(body).exec(hlist![1]), hlist![2]);
/// ```
#[inline(always)]
pub fn store<I: Unsigned>() -> Needing<Op1<Store<I>, Nearest>, ForStore> {
    Needing::new(Op1::new(Store(I::default())))
}

exec! {
    impl[K: Instructions, B: Source<C, P, T, X, Code = K>, C, P, T, X: Bit, S]
    Abs<K, B, P, T, X>: HCons<C, S> => HCons<Closure<B, C, P, T, X>, S> {
        |Abs { code, .. }, hlist_pat![captured, ...s], _, _, _| {
            Ok(hlist![Closure::new(code.clone(), captured), ...s])
        }
    }

    impl[K: Instructions, C, A, T, S]
    AbsAll<K, A, T>: S => HCons<Closure<Written<K>, C, HList![A], T, False>, S>
    where [
        Env::Locals: Snapshot<Values = C>,
        Written<K>: Source<C, HList![A], T, False, Code = K>,
    ] {
        |AbsAll { code, .. }, s, vars, _, _| {
            Ok(hlist![Closure::new(code.clone(), Env::Locals::copy(vars)), ...s])
        }
    }

    impl[T] Ret: HCons<T, HNil> => Returned<T> {
        |_, hlist_pat![x], _, _, _| Ok(Returned(x))
    }

    impl[F: Callable<Parameters = HList![A], Output = T>, A, T, S]
    AppOne: HCons<A, HCons<F, S>> => HCons<T, S> where [Nearest: Unwind<F::Throws, S, E>] {
        |_, hlist_pat![a, f, ...s], _, _, cx| {
            deliver::<T, F::Throws, Nearest, S, E, M, _>(f.exec(hlist![a], cx), s)
        }
    }

    impl[F: Callable<Parameters: LieOn<S, Rest = Rest>, Output = T>, T, S, Rest]
    CallTop: HCons<F, S> => HCons<T, Rest> where [Nearest: Unwind<F::Throws, Rest, E>] {
        |_, hlist_pat![f, ...s], _, _, cx| {
            let (arguments, s) = F::Parameters::take(s);
            deliver::<T, F::Throws, Nearest, Rest, E, M, _>(f.exec(arguments, cx), s)
        }
    }
}

notation! {
    [K: Instructions, B, P, T, X] Abs<K, B, P, T, X>: |abs| "ABS {}", Argument(&abs.code);
    [K: Instructions, A, T] AbsAll<K, A, T>: |abs| "ABS {}", Argument(&abs.code);
    [] Ret: |_| "RET";
    [] AppOne: |_| "APP";
    [] CallTop: |_| "CALL";
}

impl<K, C, P: Add<C, Output = L>, L: Locals + Frame<L>, T, X: Bit> Source<C, P, T, X> for Written<K>
where
    K: Code<HNil, Returned<T>, X::Thrown, Inside<L>>,
{
    type Code = K;

    #[inline(always)]
    fn run<M: Mode>(code: &K, arguments: P, captured: C, cx: &mut Context<M>) -> Eval<T, X, M> {
        Ok(code.run(HNil, &mut (arguments + captured), &HNil, cx)?.0)
    }
}

function_type!([B: Source<C, P, T, X>, C: Clone] Closure<B, C, P, T, X>);

impl<B: Source<C, P, T, X>, C: Clone, P: DataList, T: Data, X: Bit> Callable
    for Closure<B, C, P, T, X>
{
    #[inline(always)]
    fn exec<M: Mode>(&self, arguments: P, cx: &mut Context<M>) -> Eval<T, X, M> {
        cx.enter()?;
        let result = B::run(&self.code, arguments, self.captured.clone(), cx);
        cx.leave();
        result
    }
}

impl<B: Source<C, P, T, X>, C, P, T, X: Bit> Closure<B, C, P, T, X> {
    #[inline(always)]
    pub(in crate::typed) fn new(code: B::Code, captured: C) -> Self {
        Closure { code, captured, signature: Ghost::default() }
    }
}

impl<B: Source<C, P, T, X>, C, P, T, X: Bit> Sealed for Closure<B, C, P, T, X> {}

impl<B: Source<C, P, T, X>, C: Clone, P, T, X: Bit> Clone for Closure<B, C, P, T, X> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Closure::new(self.code.clone(), self.captured.clone())
    }
}

impl<B: Source<C, P, T, X, Code: Copy>, C: Copy, P, T, X: Bit> Copy for Closure<B, C, P, T, X> {}

impl<B: Source<C, P, T, X>, C, P, T, X: Bit> Debug for Closure<B, C, P, T, X> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&Value::Function, f)
    }
}

impl<S> LieOn<S> for HNil {
    type Rest = S;

    #[inline(always)]
    fn take(stack: S) -> (HNil, S) {
        (HNil, stack)
    }
}

impl<A, Later: LieOn<S, Rest: Offers<A>>, S> LieOn<S> for HCons<A, Later> {
    type Rest = <Later::Rest as Offers<A>>::Rest;

    #[inline(always)]
    fn take(stack: S) -> (Self, Self::Rest) {
        let (tail, stack) = Later::take(stack);
        let (head, stack) = stack.offer();
        (HCons { head, tail }, stack)
    }
}

#[diagnostic::do_not_recommend]
impl<A: Clone, S> Offers<A> for HCons<A, S> {
    type Rest = S;

    #[inline(always)]
    fn offer(self) -> (A, S) {
        (self.head, self.tail)
    }
}
