//! Taking a host function's signature from its Rust type.

use std::fmt::Display;
use std::sync::Arc;

use super::sealed::Sealed;
use super::{Field, Output};
use crate::check::expr::HostSignature;
use crate::runtime::{HostError, HostFunction, Type, Value};

/// A Rust function or closure that [`Loader::function`](crate::Loader::function) accepts.
///
/// It takes up to eight [`Parameter`]s and returns a [`HostResult`]. `Signature` is inferred.
///
/// ```
/// use stackwell::{Loader, Value};
///
/// let loader = Loader::new().function("hypot", f64::hypot);
/// assert_eq!(loader.script("hypot(3.0, 4.0)")?.run(&[])?, Value::Float(5.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "a program cannot call this",
    label = "not a function of the language's types",
    note = "annotate each parameter as `i64`, `f64`, `bool`, `&str` or `String`",
    note = "return a number that fits `i64` or `f64`, a `bool`, a string, `()`, or a `Result` of one",
    note = "a string that is part of a parameter must be returned as a `String`",
    note = "a closure must be `Fn + Send + Sync`: keep what it changes in a `Mutex`"
)]
pub trait HostFn<Signature>: Sealed<Signature> + Send + Sync + 'static {
    #[doc(hidden)]
    fn erase(self, name: &str) -> Erased;
}

/// What a host function can take: `i64`, `f64`, `bool`, `&str`, `String` or `()`.
///
/// ```
/// let loader = stackwell::Loader::new().function("pad", |text: &str, n: i64| text.repeat(n as usize));
/// assert_eq!(loader.script(r#"pad("-", 3)"#)?.run(&[])?.to_string(), "---");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Parameter: Field {
    #[doc(hidden)]
    type Of<'a>;

    #[doc(hidden)]
    fn read<'a>(value: &'a Value<'_>) -> Self::Of<'a>;
}

/// What a host function can return: a [`Field`], or a `Result` of one, whose error is thrown.
///
/// ```
/// let loader = stackwell::Loader::new().function("parse", |text: &str| text.parse::<i64>());
/// let stop = loader.script(r#"parse("x")"#)?.run(&[]).unwrap_err();
/// assert_eq!(stop.message(), "invalid digit found in string");
/// # Ok::<(), stackwell::LoadError>(())
/// ```
pub trait HostResult: Sealed<Returned> {
    #[doc(hidden)]
    const SIGNATURE: (Type, bool);

    #[doc(hidden)]
    fn into_result(self) -> Result<Value<'static>, String>;
}

#[derive(Debug)]
pub struct Erased(pub(super) HostFunction);

#[derive(Debug)]
pub enum Returned {}

impl<T: Output> Parameter for T {
    type Of<'a> = T;

    fn read(value: &Value<'_>) -> T {
        T::from_value(value)
    }
}

impl Parameter for &str {
    type Of<'a> = &'a str;

    fn read<'a>(value: &'a Value<'_>) -> &'a str {
        if let Value::Str(text) = value { text } else { "" }
    }
}

impl<T: Field> Sealed<Returned> for T {}

impl<T: Field> HostResult for T {
    const SIGNATURE: (Type, bool) = (T::TYPE, false);

    fn into_result(self) -> Result<Value<'static>, String> {
        Ok(self.input().value(T::TYPE).into_owned())
    }
}

impl<T: Field, E: Display> Sealed<Returned> for Result<T, E> {}

impl<T: Field, E: Display> HostResult for Result<T, E> {
    const SIGNATURE: (Type, bool) = (T::TYPE, true);

    fn into_result(self) -> Result<Value<'static>, String> {
        self.map_err(|error| error.to_string())?.into_result()
    }
}

macro_rules! arities {
    ($(($($parameter:ident $index:tt),*))*) => {$(
        impl<Body: Fn($($parameter),*) -> R, R, $($parameter),*> Sealed<fn($($parameter),*) -> R>
            for Body
        {
        }

        // The first bound lets rustc infer the parameters; the second lets them borrow.
        #[diagnostic::do_not_recommend]
        impl<Body, R: HostResult, $($parameter: Parameter),*> HostFn<fn($($parameter),*) -> R> for Body
        where
            Body: Fn($($parameter),*) -> R + Fn($($parameter::Of<'_>),*) -> R + Send + Sync + 'static,
        {
            fn erase(self, name: &str) -> Erased {
                fn call<R, $($parameter),*>(
                    body: impl Fn($($parameter),*) -> R,
                    _arguments: ($($parameter,)*),
                ) -> R {
                    body($(_arguments.$index),*)
                }
                let (result, throws) = R::SIGNATURE;
                let body = move |_arguments: &[Value<'_>]| {
                    let returned: R = call(&self, ($($parameter::read(&_arguments[$index]),)*));
                    returned.into_result().map_err(HostError::Throw)
                };
                let (name, parameters) = (name.into(), Arc::from([$($parameter::TYPE),*]));
                Erased(HostFunction { signature: HostSignature { name, parameters, result, throws }, body: Arc::new(body) })
            }
        }
    )*};
}

arities! {
    ()
    (A 0)
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7)
}
