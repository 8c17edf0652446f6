//! Code behind a pointer, so that pieces with the same shapes have one type.

use std::convert::Infallible;
use std::fmt::{self, Debug, Display, Formatter};
use std::sync::Arc;

use frunk::HNil;

use super::sequence::{Code, Instructions};
use super::unwind::Caught;
use crate::runtime::descend;
use crate::typed::run::context::{Context, Flow, Limited, Mode};
use crate::typed::run::items::Table;
use crate::typed::run::variables::Frame;
use crate::typed::value::data::Sealed;

/// Any code from the stack `In` to the stack `Out`. Clones share it, and threads can.
///
/// With the default `E` it cannot throw, and fits anywhere.
///
/// ```
/// use stackwell::typed::prelude::*;
///
/// type Step = BoxedCode<'static, HList![i64], HList![i64]>;
///
/// let steps: Vec<Step> = vec![push(1).then(add()).boxed(), dup().then(mul()).boxed()];
/// let all = steps.into_iter().fold(halt().boxed(), |all: Step, step| all.then(step).boxed());
/// assert_eq!(all.exec(hlist![2]), hlist![9]);
/// ```
pub struct BoxedCode<'a, In, Out, E = Infallible>(Nested<dyn Object<In, Out, E> + 'a>);

/// Boxes code. See [`BoxedCode`].
pub trait Boxing: Instructions + Send + Sync {
    /// Boxes code that throws nothing to a handler outside it.
    fn boxed<'a, In, Out>(self) -> BoxedCode<'a, In, Out>
    where
        Self: Code<In, Out> + 'a,
    {
        self.try_boxed()
    }

    /// Boxes code that may throw. Its type says where the handler is, so it runs only there.
    ///
    /// ```
    /// use stackwell::typed::{code::Caught, prelude::*};
    ///
    /// let risky: BoxedCode<HList![Han], HList![i64, Han], Caught<HNil>> =
    ///     push(1).then(push(0)).then(div()).try_boxed();
    /// assert_eq!(mark(push(-1), risky.then(unmark())).exec(hlist![]), hlist![-1]);
    /// ```
    fn try_boxed<'a, In, Out, E>(self) -> BoxedCode<'a, In, Out, E>
    where
        Self: Code<In, Out, E> + 'a,
    {
        BoxedCode(Nested::new(Arc::new(self)))
    }
}

/// A shared part of a tree that is built at run time, and so may be too deep to drop by recursion.
pub(in crate::typed) struct Nested<T: ?Sized>(Option<Arc<T>>);

trait Object<In, Out, E>: Display + Send + Sync {
    fn run(&self, stack: In, cx: &mut Context<Limited>) -> Flow<Out, E, Limited>;
}

/// Code whose `Escape` is `Self` can run where it is `E`.
#[diagnostic::on_unimplemented(
    message = "this boxed code may throw, but not to the handler that is around it here",
    note = "its type needs `{Self}`, and here that is `{E}`"
)]
pub trait Leaves<E> {
    fn leave(self) -> E;
}

impl<C: Instructions + Send + Sync> Boxing for C {}

impl<C: Code<In, Out, E> + Send + Sync, In, Out, E> Object<In, Out, E> for C {
    fn run(&self, stack: In, cx: &mut Context<Limited>) -> Flow<Out, E, Limited> {
        Code::run(self, stack, &mut HNil, &HNil, cx)
    }
}

exec! {
    impl[In, Out, Own: Leaves<E>] BoxedCode<'_, In, Out, Own>: In => Out {
        |BoxedCode(code), s, _, _, cx| {
            cx.as_limited(|cx| code.get().run(s, cx)).map_err(|exit| exit.map(Own::leave))
        }
    }
}

notation! {
    [In, Out, E] BoxedCode<'_, In, Out, E>: |code| "{}", descend(|| code.0.get().to_string());
}

impl<E> Leaves<E> for Infallible {
    fn leave(self) -> E {
        match self {}
    }
}

impl<S, E> Leaves<Caught<S, E>> for Caught<S, E> {
    fn leave(self) -> Self {
        self
    }
}

impl<In, Out, E> Sealed for BoxedCode<'_, In, Out, E> {}

impl<In, Out, E> Clone for BoxedCode<'_, In, Out, E> {
    fn clone(&self) -> Self {
        BoxedCode(self.0.clone())
    }
}

impl<In, Out, E> Debug for BoxedCode<'_, In, Out, E> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl<T: ?Sized> Nested<T> {
    pub(in crate::typed) fn new(part: Arc<T>) -> Self {
        Nested(Some(part))
    }

    pub(in crate::typed) fn get(&self) -> &T {
        self.0.as_ref().expect("only `drop` takes the part")
    }
}

impl<T: ?Sized> Clone for Nested<T> {
    fn clone(&self) -> Self {
        Nested(self.0.clone())
    }
}

impl<T: ?Sized> Drop for Nested<T> {
    fn drop(&mut self) {
        descend(|| self.0 = None);
    }
}
