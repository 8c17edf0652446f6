//! Calls: of a rule by its host, and of functions and closures by a rule.

use std::convert::Infallible;
use std::fmt::{self, Debug, Display, Formatter};
use std::rc::Rc;

use super::flow::{Halt, Raised, Sure, stuck};
use super::heap::{Charge, Held, live, room};
use super::value::{Shown, Value, Verdict, anew};
use crate::runtime::tagged::{Entry, Tagged};
use crate::typed::exp::expression::Exp;
use crate::typed::exp::node::{Apply1, Val};
use crate::typed::run::bit::{Bit, Exception};
use crate::typed::run::context::{Context, Eval, Exit, Limited, Mode};
use crate::typed::run::items::Table;
use crate::typed::run::scope::Scope;
use crate::typed::run::variables::Frame;
use crate::typed::value::operation::Unary;
use crate::{Stop, StopKind};

/// A `fn` of a rules file, with its arguments.
pub trait Rule: Clone {
    const NAME: &'static str;
    type Output;
    type Throws: Fails;

    fn run<M: Mode>(
        &self,
        cx: &mut Context<M>,
    ) -> Result<Self::Output, <Self::Throws as Fails>::Error<M>>;
}

/// An exception bit, and how a function that has it fails.
pub trait Fails: Bit {
    type Error<M: Mode>: From<Halt<M>>;

    fn into_stop<M: Mode>(error: Self::Error<M>) -> Stop;
    fn from_stop<M: Mode>(stop: Stop) -> Self::Error<M>;
}

/// The operation that runs a [`Rule`].
#[derive(Clone, Copy)]
pub struct Invoke<R>(R);

/// A function value, from the tuple `A` to `T`, with the exception bit `X`.
pub struct Func<'a, A, T, X: Fails>(Rc<Held<(Box<Body<'a, A, T, X>>, Charge)>>, Owner);

/// Whose function it is. A call of Rust's takes no step.
#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Text,
    Rust,
}

type Body<'a, A, T, X> =
    dyn Fn(&mut Context<Limited>, A) -> Result<T, <X as Fails>::Error<Limited>> + 'a;

/// What the host would hold for a function. None crosses between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum NoFunction {}

impl Fails for typenum::False {
    type Error<M: Mode> = Halt<M>;

    #[inline(always)]
    fn into_stop<M: Mode>(halt: Halt<M>) -> Stop {
        M::stopped(halt.0)
    }

    fn from_stop<M: Mode>(stop: Stop) -> Halt<M> {
        Halt::new(stop)
    }
}

impl Fails for typenum::True {
    type Error<M: Mode> = Raised;

    #[inline(always)]
    fn into_stop<M: Mode>(raised: Raised) -> Stop {
        raised.0
    }

    fn from_stop<M: Mode>(stop: Stop) -> Raised {
        Raised(stop)
    }
}

/// The expression that runs `rule`.
#[inline(always)]
pub fn invoke<R: Rule>(rule: R) -> Exp<R::Output, R::Throws, Apply1<Invoke<R>, Val<()>, ()>> {
    Exp::new(Apply1::new(Invoke(rule), Val::new(())))
}

/// A rule's result, as its host holds it.
#[inline(always)]
pub fn export<'a, T: Value<'a>, M: Mode>(cx: &mut Context<M>, value: &T) -> Sure<T::Host, M> {
    value.export(anew(cx))
}

/// A call of a function that nests calls only as deeply as the text does.
#[inline(always)]
pub fn call<T, E: From<Halt<M>>, M: Mode>(
    cx: &mut Context<M>,
    body: impl FnOnce(&mut Context<M>) -> Result<T, E>,
) -> Result<T, E> {
    cx.enter().map_err(Halt::exited)?;
    let result = body(cx);
    cx.leave();
    result
}

/// A call of any other, which may need a new stack.
#[inline(always)]
pub fn recur<T, E: From<Halt<M>>, M: Mode>(
    cx: &mut Context<M>,
    body: impl FnOnce(&mut Context<M>) -> Result<T, E>,
) -> Result<T, E> {
    call(cx, |cx| {
        if cx.room.is_low() {
            cx.deeper(|cx| Ok(body(cx))).map_err(Halt::exited)?
        } else {
            body(cx)
        }
    })
}

impl<R: Rule, Env: Scope> Unary<(), R::Output, Env> for Invoke<R> {
    type Throws = R::Throws;

    #[inline(always)]
    fn apply<M: Mode>(
        &self,
        (): (),
        _: &mut impl Frame<Env::Locals>,
        _: &impl Table<Env::Items>,
        cx: &mut Context<M>,
    ) -> Eval<R::Output, R::Throws, M> {
        if M::LIMITED {
            cx.ledger.base = live();
        }
        self.0.run(cx).or_else(|error| match R::Throws::into_stop(error) {
            stop if stop.kind() == StopKind::Exception => {
                Context::<M>::throw::<_, R::Throws>(Exception::Placed(stop))
            }
            stop => Context::<M>::stop(stop),
        })
    }
}

impl<R: Rule> Debug for Invoke<R> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(R::NAME)
    }
}

impl<R: Rule> Display for Invoke<R> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "RULE {}", R::NAME)
    }
}

impl<'a, A, T, X: Fails> Func<'a, A, T, X> {
    pub fn new<M: Mode, F>(cx: &mut Context<M>, body: F) -> Sure<Self, M>
    where
        F: Fn(&mut Context<Limited>, A) -> Result<T, X::Error<Limited>> + 'a,
    {
        room(cx, size_of::<F>())?;
        Ok(Func::of(body, Owner::Text))
    }

    /// A function whose body is Rust's.
    pub fn native(body: impl Fn(&mut Context<Limited>, A) -> Result<T, Raised> + 'a) -> Self {
        Func::of(
            move |cx, arguments| body(cx, arguments).map_err(|it| X::from_stop(it.0)),
            Owner::Rust,
        )
    }

    fn of<F>(body: F, owner: Owner) -> Self
    where
        F: Fn(&mut Context<Limited>, A) -> Result<T, X::Error<Limited>> + 'a,
    {
        Func(Rc::new(Held::new((Box::new(body), Charge::new(size_of::<F>())))), owner)
    }

    pub fn call<M: Mode>(&self, cx: &mut Context<M>, arguments: A) -> Result<T, X::Error<M>> {
        let (body, _) = &**self.0;
        let run = |cx: &mut Context<M>| {
            let result = cx.as_limited::<_, Infallible>(|cx| Ok(body(cx, arguments)));
            let result = result.map_err(|exit: Exit<_, _>| Halt::exited(exit))?;
            result.map_err(|error| X::from_stop(X::into_stop::<Limited>(error)))
        };
        if self.1 == Owner::Rust { run(cx) } else { call(cx, run) }
    }
}

impl<A, T, X: Fails> Clone for Func<'_, A, T, X> {
    #[inline]
    fn clone(&self) -> Self {
        Func(Rc::clone(&self.0), self.1)
    }
}

impl<'a, A: 'a, T: 'a, X: Fails> Value<'a> for Func<'a, A, T, X> {
    type Host = NoFunction;

    fn lend(host: &NoFunction) -> Self {
        match *host {}
    }

    fn export<M: Mode>(&self, cx: &mut Context<M>) -> Sure<NoFunction, M> {
        Err(stuck(cx, "a function cannot leave its rule"))
    }

    fn show<M: Mode>(&self, _: &mut Context<M>) -> Sure<Shown, M> {
        Ok(Shown(Tagged::Function(Entry { code: 0, parameters: 0 })))
    }

    fn compare<const E: bool, M: Mode>(&self, _: &Self, cx: &mut Context<M>) -> Verdict<M> {
        Err(stuck(cx, "functions cannot be compared"))
    }
}
