//! Rust functions and loaded programs as functions of the language.

use std::any::Any;
use std::fmt::{self, Debug, Display, Formatter};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use frunk::{HList, hlist_pat};
use typenum::{False, True};

use super::data::{Data, DataList, Literal};
use super::function::{Callable, Function};
use super::text::Str;
use crate::typed::run::bit::{Bit, Exception, Within};
use crate::typed::run::context::{Context, Eval, Mode};
use crate::{Inputs, Output, Parameter, Program, Stop, StopKind, Value};

/// A Rust function that [`lift`](crate::typed::lift) accepts: one of up to eight [`Parameter`]s.
///
/// `Signature` is its Rust signature, and `P` its parameters' types in the language. Both are
/// inferred.
///
/// ```
/// use stackwell::typed::prelude::*;
///
/// let repeat = lift(|text: &str, times: i64| text.repeat(times as usize));
/// assert_eq!(repeat.call(hlist![val("ab"), val(2)]).eval(), "abab");
/// ```
#[diagnostic::on_unimplemented(
    message = "this is not a function that an expression can call",
    label = "expected a function of the language's types",
    note = "annotate each parameter as `i64`, `f64`, `bool`, `&str` or `String`",
    note = "a closure must be `Fn` and `Clone`; a reference to one is always `Clone`"
)]
pub trait RustFn<Signature, P>: Clone {
    /// What the Rust function returns.
    type Return;
    /// `Held<Self>`. It has no type if `Self` is no function, which keeps that to one error.
    #[doc(hidden)]
    type Held;

    #[doc(hidden)]
    fn hold(self) -> Self::Held;

    #[doc(hidden)]
    fn invoke(&self, arguments: &P, _: Private) -> Self::Return;

    #[doc(hidden)]
    fn invoke_erased(&self, arguments: &[Value<'_>]) -> Self::Return;

    #[doc(hidden)]
    fn parameters() -> Arc<[crate::Type]>;
}

/// Seals [`RustFn`], as no other crate can name it.
#[derive(Debug)]
pub struct Private;

/// A parameter of a Rust function that takes the language's `T`.
pub trait Takes<T>: Parameter {
    fn take(argument: &T) -> Self::Of<'_>;
}

/// A result of a Rust function that gives the language's `T`.
#[diagnostic::on_unimplemented(
    message = "a lifted function cannot return `{Self}`",
    note = "return a number that fits `i64` or `f64`, a `bool`, a string, `()`, or a `Result`"
)]
pub trait Gives<T> {
    type Throws: Bit;

    fn give<M: Mode>(self, cx: &mut Context<M>) -> Eval<T, Self::Throws, M>;
}

data! {
    pub struct Lifted[F; Signature, P, T, X](function: F);
}

/// A Rust function that is cheap to clone, since each call pushes a clone on the stack.
#[derive(Clone)]
pub enum Held<F> {
    Inline(F),
    Shared(Arc<F>),
}

/// A program, and the Rust function that makes its inputs.
pub struct Loaded<F, In, Out> {
    pub(in crate::typed) program: Program<In, Out>,
    pub(in crate::typed) inputs: Held<F>,
}

impl<F> Held<F> {
    #[inline(always)]
    pub(in crate::typed) fn new(function: F) -> Self {
        if std::mem::needs_drop::<F>() || size_of::<F>() > size_of::<[usize; 8]>() {
            Held::Shared(Arc::new(function))
        } else {
            Held::Inline(function)
        }
    }

    #[inline(always)]
    pub(in crate::typed) fn get(&self) -> &F {
        match self {
            Held::Inline(function) => function,
            Held::Shared(function) => function,
        }
    }

    /// Calls the function. Under limits, its panic is a stop.
    #[inline(always)]
    fn call<Signature, P, X: Bit, M: Mode>(&self, arguments: &P) -> Eval<F::Return, X, M>
    where
        F: RustFn<Signature, P>,
    {
        let invoke = || self.get().invoke(arguments, Private);
        if !M::LIMITED {
            return Ok(invoke());
        }
        catch_unwind(AssertUnwindSafe(invoke)).or_else(|it| Context::<M>::stop(panicked(&*it)))
    }
}

pub(in crate::typed) fn panicked(payload: &(dyn Any + Send)) -> Stop {
    let text = payload.downcast_ref::<String>().map(String::as_str);
    let reason = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
    Stop::with_message(StopKind::Panic, format!("a lifted function panicked: {reason}"))
}

impl<F> Debug for Held<F> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(std::any::type_name::<F>())
    }
}

function_type!([F: Clone + Debug, Signature] Lifted<F, Signature, P, T, X>);

impl<F, Signature, P: DataList, T: Data, X: Bit> Callable for Lifted<Held<F>, Signature, P, T, X>
where
    F: RustFn<Signature, P, Return: Gives<T, Throws = X>>,
{
    #[inline(always)]
    fn exec<M: Mode>(&self, arguments: P, cx: &mut Context<M>) -> Eval<T, X, M> {
        self.function.call::<Signature, P, X, M>(&arguments)?.give(cx)
    }
}

impl<F, In: Inputs, Out, Signature, P: DataList, T: Data> Callable
    for Lifted<Loaded<F, In, Out>, Signature, P, T, True>
where
    F: RustFn<Signature, P, Return = In>,
    Out: Output + Gives<T, Throws = False>,
{
    fn exec<M: Mode>(&self, arguments: P, cx: &mut Context<M>) -> Eval<T, True, M> {
        let Loaded { program, inputs } = &self.function;
        let inputs = inputs.call::<Signature, P, True, M>(&arguments)?;
        let result =
            cx.delegate::<Out, True>(|host, limits| program.run_with(&inputs, host, limits))?;
        result.give(cx).map_err(|exit| exit.map(<False as Within<True>>::widen))
    }
}

impl<F: Clone, In, Out> Clone for Loaded<F, In, Out> {
    fn clone(&self) -> Self {
        Loaded { program: self.program.clone(), inputs: self.inputs.clone() }
    }
}

impl<F, In, Out> Debug for Loaded<F, In, Out> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "program({:?})", self.program.script().text())
    }
}

macro_rules! scalars {
    ($($ty:ty: $($rust:ty),*;)*) => {$(
        impl Takes<$ty> for $ty {
            #[inline(always)]
            fn take(argument: &$ty) -> $ty {
                *argument
            }
        }

        $(#[diagnostic::do_not_recommend]
        impl Gives<$ty> for $rust {
            type Throws = False;

            #[inline(always)]
            fn give<M: Mode>(self, _: &mut Context<M>) -> Eval<$ty, False, M> {
                Ok(<$ty>::from(self))
            }
        })*
    )*};
}

scalars! {
    i64: i64, i32, i16, i8, u32, u16, u8;
    f64: f64, f32;
    bool: bool;
    (): ();
}

impl Takes<Str<'_>> for &str {
    #[inline(always)]
    fn take<'a>(argument: &'a Str<'_>) -> &'a str {
        argument
    }
}

impl Takes<Str<'_>> for String {
    fn take(argument: &Str<'_>) -> String {
        argument.as_str().to_owned()
    }
}

#[diagnostic::do_not_recommend]
impl<'a, 'b: 'a> Gives<Str<'a>> for &'b str {
    type Throws = False;

    #[inline(always)]
    fn give<M: Mode>(self, _: &mut Context<M>) -> Eval<Str<'a>, False, M> {
        Ok(self.into())
    }
}

#[diagnostic::do_not_recommend]
impl<'a> Gives<Str<'a>> for String {
    type Throws = False;

    fn give<M: Mode>(self, cx: &mut Context<M>) -> Eval<Str<'a>, False, M> {
        Str::made(self, cx)
    }
}

#[diagnostic::do_not_recommend]
impl<R: Gives<T, Throws = False>, T, E: Display> Gives<T> for Result<R, E> {
    type Throws = True;

    #[inline(always)]
    fn give<M: Mode>(self, cx: &mut Context<M>) -> Eval<T, True, M> {
        match self {
            Ok(value) => value.give(cx).map_err(|exit| exit.map(<False as Within<True>>::widen)),
            Err(error) => {
                Context::<M>::throw::<T, True>(Exception::Message(error.to_string().into()))
            }
        }
    }
}

macro_rules! arities {
    ($(($($rust:ident $ty:ident $argument:ident $index:tt),*))*) => {$(
        // The first bound lets rustc infer the parameters, and the second lets them borrow.
        #[diagnostic::do_not_recommend]
        impl<F: Clone, R, $($rust: Takes<$ty>, $ty),*>
            RustFn<fn($($rust),*) -> R, HList![$($ty),*]> for F
        where
            F: Fn($($rust),*) -> R + Fn($($rust::Of<'_>),*) -> R,
        {
            type Return = R;
            type Held = Held<F>;

            #[inline(always)]
            fn hold(self) -> Held<F> {
                Held::new(self)
            }

            #[inline(always)]
            fn invoke(&self, hlist_pat![$($argument),*]: &HList![$($ty),*], _: Private) -> R {
                arities!(@call self $($rust $argument $rust::take($argument);)*)
            }

            fn invoke_erased(&self, _arguments: &[Value<'_>]) -> R {
                arities!(@call self $($rust $argument $rust::pass(&mut None, &_arguments[$index]).expect("the caller checked their types");)*)
            }

            fn parameters() -> Arc<[crate::Type]> {
                Arc::from([$($rust::TYPE),*])
            }
        }
    )*};
    (@call $function:ident $($rust:ident $argument:ident $value:expr;)*) => {{
        // Through a function, rustc picks the `Fn` bound that fits the arguments.
        #[inline(always)]
        fn call<R, $($rust),*>(
            function: impl Fn($($rust),*) -> R,
            ($($argument,)*): ($($rust,)*),
        ) -> R {
            function($($argument),*)
        }
        call($function, ($($value,)*))
    }};
}

arities! {
    ()
    (A0 T0 a0 0)
    (A0 T0 a0 0, A1 T1 a1 1)
    (A0 T0 a0 0, A1 T1 a1 1, A2 T2 a2 2)
    (A0 T0 a0 0, A1 T1 a1 1, A2 T2 a2 2, A3 T3 a3 3)
    (A0 T0 a0 0, A1 T1 a1 1, A2 T2 a2 2, A3 T3 a3 3, A4 T4 a4 4)
    (A0 T0 a0 0, A1 T1 a1 1, A2 T2 a2 2, A3 T3 a3 3, A4 T4 a4 4, A5 T5 a5 5)
    (A0 T0 a0 0, A1 T1 a1 1, A2 T2 a2 2, A3 T3 a3 3, A4 T4 a4 4, A5 T5 a5 5, A6 T6 a6 6)
    (A0 T0 a0 0, A1 T1 a1 1, A2 T2 a2 2, A3 T3 a3 3, A4 T4 a4 4, A5 T5 a5 5, A6 T6 a6 6, A7 T7 a7 7)
}
