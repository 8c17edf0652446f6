//! Labelled blocks, and the exits that leave them: `break`, `continue` and `return` are all these.

use frunk::{Coproduct, HCons, HNil};
use typenum::Unsigned;

use super::expression::Exp;
use super::term::Term;
use crate::typed::code::control::{Cont, Seq};
use crate::typed::code::instruction::Halt;
use crate::typed::code::label::{self as code, Leave};
use crate::typed::code::sequence::Code;
use crate::typed::code::unwind::{Exactly, Floor, Place, With};
use crate::typed::run::bit::Bit;
use crate::typed::run::context::{self, Context, Eval, Mode};
use crate::typed::run::items::Table;
use crate::typed::run::scope::{Labelled, Reaches, Scope};
use crate::typed::run::variables::Frame;

data! {
    pub struct Label[Body;](body: Body);
    /// Leaves the label at index `I` with `value`, which is an `A`.
    pub struct Exit[R; I, A](value: R);
    /// An exit that lacks only its value. [`exit`] makes one.
    pub struct Exiting[; I, T]();
}

/// `'a: { body }`. An [`exit`] in `body` ends it early, with a value of the same type.
///
/// A label round a loop is its `break`, and one round its body is its `continue`.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// let i = var::<U0, i64>();
/// let test = if_((i * i).gt(50), exit::<U0, _>().with(i), val(()));
/// assert_eq!(label(seq(for_(val(0), val(100), test), val(-1))).eval(), 8);
/// ```
#[inline(always)]
pub fn label<T, X, Body>(body: Exp<T, X, Body>) -> Exp<T, X, Label<Body>> {
    Exp::new(Label::new(body.repr))
}

/// Starts `break 'a value`, for the [`label`] at index `I`. `U0` is the innermost, and variables do
/// not count. It never gives a value where it stands, so it fits any type `T`.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// assert_eq!(label(val(1) + label(exit::<U1, i64>().with(val(5)))).eval(), 5);
/// ```
#[inline(always)]
pub fn exit<I: Unsigned, T>() -> Exiting<I, T> {
    Exiting::new()
}

impl<I, T> Exiting<I, T> {
    /// Finishes the exit. No `catch` stops it, and it takes no step.
    #[inline(always)]
    pub fn with<A, X, R>(self, value: Exp<A, X, R>) -> Exp<T, X, Exit<R, I, A>> {
        Exp::new(Exit::new(value.repr))
    }
}

terms! {
    impl[Body: Term<T, X, Labelled<T, Env>>, T, X: Bit] Label<Body>: T, X {
        Label { body, .. } =>
        eval(vars, fns, cx) = match body.eval(vars, fns, cx) {
            Ok(value) | Err(context::Exit::Leave(Coproduct::Inl(value))) => Ok(value),
            Err(context::Exit::Leave(Coproduct::Inr(outer))) => Err(context::Exit::Leave(outer)),
            Err(context::Exit::Escape(thrown)) => Err(context::Exit::Escape(thrown)),
            Err(context::Exit::Stop(stop)) => Err(context::Exit::Stop(stop)),
        };
        compile: code::Label<Body::Code<Floor<X>>, T, X, Exactly<P>> =
            code::Label::new(body.compile());
        comp(k): Cont<
            code::Label<Body::Comp<Floor<X>, Halt, HCons<T, HNil>>, T, X, Exactly<P>>,
            K,
            With<T, P>,
        > = Cont::new(code::Label::new(body.comp(Halt::new())), k);
    }

    // Like `THROW`, it never reaches its continuation.
    impl[R: Term<A, X, Env>, I: Unsigned, A, T, X: Bit] Exit<R, I, A>: T, X
    where [Env::Exits: Reaches<I, A>] {
        Exit { value, .. } =>
        eval(vars, fns, cx) = Err(context::Exit::Leave(Reaches::reach(value.eval(vars, fns, cx)?)));
        compile: Seq<R::Code<P>, Leave<I>, With<A, P>> = Seq::new(value.compile(), Leave::new());
        comp(_): R::Comp<P, Leave<I>, Out> = value.comp(Leave::new());
    }
}
