//! An `expr!` with data: a rule whose inputs are the Rust values that it names.

use std::marker::PhantomData;
use std::ops::Deref;
use std::panic::{AssertUnwindSafe, catch_unwind};

use frunk::HNil;
use typenum::{False, True};

use super::call::{Fails, Func, Invoke, Rule, invoke};
use super::convert::{Gathered, Lent, Owned, fitted};
use super::flow::Raised;
use super::heap::live;
use crate::typed::exp::expression::Exp;
use crate::typed::exp::node::{Apply1, Val};
use crate::typed::exp::term::Term;
use crate::typed::run::bit::{Bit, Or};
use crate::typed::run::context::{Context, Eval, Exit, Limited, Mode};
use crate::typed::support::{Hole, hole};
use crate::typed::value::function::{Callable, Function};
use crate::typed::value::lift::panicked;
use crate::{Silent, Stop};

/// The text of an `expr!`.
pub trait Open: Clone {
    type Inputs<'a>;
    type Output;

    fn run<M: Mode>(inputs: &Self::Inputs<'_>, cx: &mut Context<M>)
    -> Result<Self::Output, Raised>;
}

/// The text `W`, with the Rust values that it keeps, and how a run reads them.
#[derive(Clone)]
pub struct Opened<W, X, K, F>(K, F, PhantomData<fn() -> (W, X)>);

/// An input, as a run has it.
#[derive(Clone)]
pub enum Source<'a, T> {
    Value(T),
    /// It did not fit, which ends a run that reads it.
    Failed(Stop),
    /// An expression, which runs at each use.
    Run(Func<'a, (), T, True>),
}

/// A Rust value that the text names. rustc looks for a method here if it is an expression, next in
/// [`Reference`], and last in [`Plain`].
pub struct Named<'r, V: ?Sized>(Reference<'r, V>);
pub struct Reference<'r, V: ?Sized>(Plain<'r, V>);
pub struct Plain<'r, V: ?Sized>(&'r V);

/// A scalar, if it fits.
#[derive(Clone, Copy)]
pub struct Copied<T>(Option<T>);
pub struct Borrowed<'r, V: ?Sized>(&'r V);
#[derive(Clone)]
pub struct Evaluated<T, X, R>(Exp<T, X, R>);

/// What an expression keeps of a Rust value.
pub trait Kept {
    /// Whether reading it may throw.
    type Throws: Bit;
}

#[inline(always)]
pub fn open<W: Open, X: Fails, K: Clone, F>(
    _: W,
    _: Hole<X>,
    kept: K,
    read: F,
) -> Exp<W::Output, X, Apply1<Invoke<Opened<W, X, K, F>>, Val<()>, ()>>
where
    F: for<'a> Fn(&'a K, &mut Context<Limited>) -> W::Inputs<'a> + Clone,
{
    invoke(Opened(kept, read, PhantomData))
}

impl<W: Open, X: Fails, K: Clone, F> Rule for Opened<W, X, K, F>
where
    F: for<'a> Fn(&'a K, &mut Context<Limited>) -> W::Inputs<'a> + Clone,
{
    const NAME: &'static str = "expr";
    type Output = W::Output;
    type Throws = X;

    #[inline]
    fn run<M: Mode>(&self, cx: &mut Context<M>) -> Result<W::Output, X::Error<M>> {
        // The host's data counts against no limit.
        let inputs = (self.1)(&self.0, &mut Context::unlimited(&mut Silent::new()));
        cx.ledger.base = live();
        W::run(&inputs, cx).map_err(|raised| X::from_stop(raised.0))
    }
}

impl<'a, T: Clone> Source<'a, T> {
    #[inline(always)]
    pub fn read<M: Mode>(&self, cx: &mut Context<M>) -> Result<T, Raised> {
        match self {
            Source::Value(value) => Ok(value.clone()),
            Source::Failed(stop) => Err(Raised(stop.clone())),
            Source::Run(expression) => expression.call(cx, ()),
        }
    }

    fn of(read: Result<T, Raised>) -> Self {
        read.map_or_else(|raised| Source::Failed(raised.0), Source::Value)
    }
}

#[inline(always)]
pub fn named<V: ?Sized>(value: &V) -> Named<'_, V> {
    Named(Reference(Plain(value)))
}

impl<T, X, R: Clone> Named<'_, Exp<T, X, R>> {
    pub fn copied<U>(&self) -> Evaluated<T, X, R> {
        self.borrowed()
    }

    pub fn borrowed(&self) -> Evaluated<T, X, R> {
        Evaluated(self.0.0.0.clone())
    }
}

impl<T, X, R: Clone> Named<'_, &Exp<T, X, R>> {
    pub fn copied<U>(&self) -> Evaluated<T, X, R> {
        self.borrowed()
    }

    pub fn borrowed(&self) -> Evaluated<T, X, R> {
        Evaluated((*self.0.0.0).clone())
    }
}

/// What a shared reference points to outlives the variable that holds the reference.
impl<'b, V: ?Sized> Reference<'_, &'b V> {
    pub fn borrowed(&self) -> Borrowed<'b, V> {
        Borrowed(self.referent())
    }

    pub fn referent(&self) -> &'b V {
        self.0.0
    }
}

impl<'r, V: ?Sized> Plain<'r, V> {
    pub fn copied<T>(&self) -> Copied<T>
    where
        V: Gathered<T>,
    {
        Copied(self.0.gathered())
    }

    pub fn borrowed(&self) -> Borrowed<'r, V> {
        Borrowed(self.0)
    }

    pub fn referent(&self) -> &'r V {
        self.0
    }
}

impl<'r, V: ?Sized> Deref for Named<'r, V> {
    type Target = Reference<'r, V>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<'r, V: ?Sized> Deref for Reference<'r, V> {
    type Target = Plain<'r, V>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T: Clone> Copied<T> {
    pub fn scalar<'a>(&self) -> Source<'a, T> {
        Source::of(fitted(self.0.clone()))
    }
}

impl<V: ?Sized> Borrowed<'_, V> {
    pub fn source<'a, T: Clone>(
        &'a self,
        cx: &mut Context<Limited>,
        read: impl FnOnce(&mut Context<Limited>, Lent, &'a V) -> Result<T, Raised>,
    ) -> Source<'a, T> {
        Source::of(read(cx, Lent, self.0))
    }
}

impl<T, X: Bit, R: Term<T, X>> Evaluated<T, X, R> {
    pub fn scalar<U>(&self) -> Source<'_, U>
    where
        T: Gathered<U>,
    {
        Source::Run(Func::native(|cx, ()| fitted(evaluate(&self.0, cx)?.gathered())))
    }

    pub fn source<'a, U>(
        &'a self,
        _: &mut Context<Limited>,
        read: impl Fn(&mut Context<Limited>, Owned, &T) -> Result<U, Raised> + 'a,
    ) -> Source<'a, U> {
        Source::Run(Func::native(move |cx, ()| {
            let value = evaluate(&self.0, cx)?;
            read(cx, Owned, &value)
        }))
    }
}

impl<V: ?Sized> Clone for Borrowed<'_, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V: ?Sized> Copy for Borrowed<'_, V> {}

impl<T> Kept for Copied<T> {
    type Throws = False;
}

impl<V: ?Sized> Kept for Borrowed<'_, V> {
    type Throws = False;
}

impl<T, X: Bit, R> Kept for Evaluated<T, X, R> {
    type Throws = X;
}

impl<T, X: Bit, R> Kept for Exp<T, X, R> {
    type Throws = X;
}

/// The bit `Y`, or that of reading the value.
pub fn or_read<Y: Bit, K: Kept>(_: Hole<Y>, _: &K) -> Hole<Or<Y, K::Throws>> {
    hole()
}

/// The bit `Y`, or that of calling the function.
pub fn or_called<Y: Bit, F: Function, X, R>(
    _: Hole<Y>,
    _: &Exp<F, X, R>,
) -> Hole<Or<Y, F::Throws>> {
    hole()
}

/// Calls the function that an expression gives.
pub fn applied<F: Callable, X: Bit, R: Term<F, X>>(
    cx: &mut Context<Limited>,
    function: &Exp<F, X, R>,
    arguments: F::Parameters,
) -> Result<F::Output, Raised> {
    raised::<_, F::Throws>(evaluate(function, cx)?.exec(arguments, cx))
}

/// Calls Rust, whose panic is a stop.
pub fn guarded<T>(call: impl FnOnce() -> Result<T, Raised>) -> Result<T, Raised> {
    catch_unwind(AssertUnwindSafe(call)).unwrap_or_else(|payload| Err(Raised(panicked(&*payload))))
}

fn evaluate<T, X: Bit, R: Term<T, X>>(
    expression: &Exp<T, X, R>,
    cx: &mut Context<Limited>,
) -> Result<T, Raised> {
    raised::<_, X>(expression.repr.eval(&mut HNil, &HNil, cx))
}

fn raised<T, X: Bit>(result: Eval<T, X, Limited>) -> Result<T, Raised> {
    result.map_err(|exit| match exit {
        Exit::Escape(thrown) => Raised(X::uncaught(thrown)),
        Exit::Stop(stop) => Raised(stop),
    })
}
