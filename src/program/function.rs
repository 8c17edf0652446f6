//! Taking a host function's signature from its Rust type.

use std::fmt::Display;
use std::sync::Arc;

use stackwell_front::shape::ShapeId;

use super::convert::{Build, Part};
use super::describe::{Described, Describer};
use super::sealed::Sealed;
use super::{Field, Output};
use crate::check::expr::HostSignature;
use crate::runtime::lend::Plans;
use crate::runtime::schema::Table;
use crate::runtime::tagged::Tagged;
use crate::runtime::{HostError, HostFunction, Schema, Stop, Type, Value};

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
    note = "annotate each parameter as a number, `bool`, `&str`, `&[T]`, or a type that derives `Output`",
    note = "return a type that a program can read, or a `Result` of one",
    note = "a string that is part of a parameter must be returned as a `String`",
    note = "a closure must be `Fn + Send + Sync`: keep what it changes in a `Mutex`"
)]
pub trait HostFn<Signature>: Sealed<Signature> + Send + Sync + 'static {
    #[doc(hidden)]
    fn erase(self, name: &str) -> Erased;
}

/// What a host function can take: an [`Output`], `&str`, `&[T]`, or a reference to a type that
/// derives `Output`. Data is copied for it.
///
/// ```
/// let loader = stackwell::Loader::new().function("pad", |text: &str, n: i64| text.repeat(n as usize));
/// assert_eq!(loader.script(r#"pad("-", 3)"#)?.run(&[])?.to_string(), "---");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Parameter: Field {
    /// What a borrowed argument is kept as.
    #[doc(hidden)]
    type Held;

    #[doc(hidden)]
    type Of<'a>;

    #[doc(hidden)]
    fn pass<'a>(
        held: &'a mut Option<Self::Held>,
        value: &'a Value<'_>,
    ) -> Result<Self::Of<'a>, Stop>;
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
    type Given: Part;

    #[doc(hidden)]
    const THROWS: bool;

    #[doc(hidden)]
    fn given(self) -> Result<Self::Given, String>;

    /// For a result that is a scalar or a string.
    #[doc(hidden)]
    fn into_result(self) -> Result<Value<'static>, String>
    where
        Self: Sized,
    {
        Ok(self.given()?.input().value(Self::Given::KIND).into_owned())
    }
}

/// With its parameters' whole types and its result's, if their kinds do not say everything.
#[derive(Debug)]
pub struct Erased(pub(super) HostFunction, pub(super) Option<Vec<Schema>>);

#[derive(Debug)]
pub enum Returned {}

impl<T: Output> Parameter for T {
    type Held = ();
    type Of<'a> = T;

    #[inline]
    fn pass(_: &mut Option<()>, value: &Value<'_>) -> Result<T, Stop> {
        T::build(value)
    }
}

impl Parameter for &str {
    type Held = ();
    type Of<'a> = &'a str;

    #[inline]
    fn pass<'a>(_: &'a mut Option<()>, value: &'a Value<'_>) -> Result<&'a str, Stop> {
        Ok(if let Value::Str(text) = value { text } else { "" })
    }
}

impl<T: Build + 'static> Parameter for &[T] {
    type Held = Vec<T>;
    type Of<'a> = &'a [T];

    fn pass<'a>(held: &'a mut Option<Vec<T>>, value: &'a Value<'_>) -> Result<&'a [T], Stop> {
        Ok(held.insert(Vec::build(value)?))
    }
}

impl<T: Field> Sealed<Returned> for T {}

impl<T: Field> HostResult for T {
    type Given = T;
    const THROWS: bool = false;

    fn given(self) -> Result<T, String> {
        Ok(self)
    }
}

impl<T: Part, E: Display> Sealed<Returned> for Result<T, E> {}

impl<T: Part, E: Display> HostResult for Result<T, E> {
    type Given = T;
    const THROWS: bool = true;

    fn given(self) -> Result<T, String> {
        self.map_err(|error| error.to_string())
    }
}

/// A host function, from the types of its parameters and a `body` that reads its arguments.
fn erased<R: HostResult>(
    name: &str,
    parameters: &[fn(&mut Describer) -> Described],
    body: impl Fn(&[Value<'_>]) -> Result<R, Stop> + Send + Sync + 'static,
) -> Erased {
    let mut describer = Describer::default();
    let mut ids: Vec<_> = parameters.iter().map(|describe| describe(&mut describer).0).collect();
    let (given, shapes) = (R::Given::describe(&mut describer).0, describer.shapes);
    let kind = |&id: &ShapeId| shapes[id].kind().unwrap_or(Type::Function);
    let (parameters, result) = (ids.iter().map(kind).collect(), kind(&given));
    let is_plain = R::Given::IS_PLAIN
        && result == R::Given::KIND
        && !result.is_compound()
        && result != Type::Decimal;
    let plan = (!is_plain).then(|| {
        let mut plans = Plans::default();
        (plans.add([&shapes; 2], [given; 2]), plans)
    });
    let body = Arc::new(move |arguments: &[Value<'_>]| {
        let given = body(arguments).map_err(HostError::Stop)?.given().map_err(HostError::Throw)?;
        match &plan {
            None => Ok(given.input().value(R::Given::KIND).into_owned()),
            Some((plan, plans)) => Tagged::copy_lent(&given, plans, *plan)
                .map(Tagged::into_value)
                .map_err(HostError::Stop),
        }
    });
    ids.push(given);
    let schemas = ids.iter().any(|id| id.plain().is_none()).then(|| {
        let table = Table::new(shapes, Vec::new());
        ids.into_iter().map(|id| Schema { table: table.clone(), id }).collect()
    });
    let signature = HostSignature { name: name.into(), parameters, result, throws: R::THROWS };
    Erased(HostFunction { signature, body }, schemas)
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
                erased(name, &[$($parameter::describe),*], move |_arguments| {
                    let mut _held = ($(None::<$parameter::Held>,)*);
                    let arguments = ($($parameter::pass(&mut _held.$index, &_arguments[$index])?,)*);
                    Ok::<R, Stop>(call(&self, arguments))
                })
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
