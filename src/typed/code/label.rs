//! Labels and jumps, after Bahr and Hutton's "Beyond Trees". Each impl is one equation of `exec`.
//!
//! A label that is written by hand is a stack shape in the code's `Escape`, and a jump carries the
//! whole stack to it. A compiled label is a type in the scope: its body has a stack of its own, so
//! an exit carries one value and drops the rest, handlers too.

use std::ops::Sub;

use frunk::{Coproduct, HCons, HNil, hlist, hlist_pat};
use typenum::{B1, Sub1, UInt, UTerm, Unsigned};

use super::display::Argument;
use super::sequence::{Code, Instructions, Runs, either};
use super::unwind::{Han, HasHandler, Unwind};
use crate::typed::run::bit::Bit;
use crate::typed::run::context::{Context, Exit, Flow, Mode};
use crate::typed::run::items::Table;
use crate::typed::run::scope::{Labelled, Reaches};
use crate::typed::run::variables::Frame;

data! {
    /// `LAB→`: a jump in `body` goes to its end.
    pub struct After[Body;](body: Body);
    /// `LAB←`: a jump in `body` goes to its start.
    pub struct Before[Body;](body: Body);
    pub struct Jump[; I]();
    /// Pushes the `T` that `body`, of bit `X`, gives or is left with.
    pub struct Label[Body; T, X, U](body: Body);
    /// Leaves the compiled label at index `I` with the top value.
    pub struct Leave[; I]();
}

/// The `Escape` inside a label of shape `S`, where `E` is that outside it.
#[derive(Debug)]
pub struct Target<S, E>(Coproduct<S, E>);

/// The labels `Self` have one at index `I`, and its shape is `S`.
#[diagnostic::on_unimplemented(
    message = "this jump has no label to go to",
    label = "a `jump` in this code looks past the last label around it",
    note = "`U0` is the innermost `label_after` or `label_before`, `U1` the next, and so on",
    note = "a jump cannot leave a `mark` or a function: leave a `bool` there, and jump after it"
)]
pub trait HasLabel<I, S> {
    fn jump(stack: S) -> Self;
}

#[diagnostic::on_unimplemented(
    message = "this jump has the wrong stack shape for its label",
    label = "it jumps with `{Self}`, where the label needs `{Shape}`",
    note = "`label_before` needs the shape that its body starts on, and `label_after` the one that \
            it leaves"
)]
pub trait Lands<Shape> {
    fn land(self) -> Shape;
}

/// `LAB→ body`: `S → Out`, as `body` is. A [`jump`] in it, with the shape `Out`, goes to its end.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// let is_positive = dup().then(push(0)).then(code::gt());
/// let abs = label_after(is_positive.then(branch(jump::<U0>(), halt())).then(neg()));
/// assert_eq!((abs.exec(hlist![3]), abs.exec(hlist![-4])), (hlist![3], hlist![4]));
/// ```
#[inline(always)]
pub fn label_after<Body: Instructions>(body: Body) -> After<Body> {
    After::new(body)
}

/// `LAB← body`: `S → Out`, as `body` is. A [`jump`] in it, with the shape `S`, takes a step and
/// starts it again.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// let again = dup().then(push(100)).then(code::lt()).then(branch(jump::<U0>(), halt()));
/// assert_eq!(label_before(dup().then(add()).then(again)).exec(hlist![1]), hlist![128]);
/// ```
#[inline(always)]
pub fn label_before<Body: Instructions>(body: Body) -> Before<Body> {
    Before::new(body)
}

/// `JMP I`: goes to the label at index `I`, where `U0` is the innermost. The stack must have the
/// label's shape. Nothing runs after it, so it fits any shape there.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// assert_eq!(label_after(push(1).then(jump::<U0>())).exec(hlist![]), hlist![1]);
/// ```
#[inline(always)]
pub fn jump<I: Unsigned>() -> Jump<I> {
    Jump::new()
}

exec! {
    impl[Body: Instructions, S: Runs<Body, Out, Target<Out, E>, Env>, Out] After<Body>: S => Out {
        |After { body, .. }, s, vars, fns, cx| match s.feed(body, vars, fns, cx) {
            Ok(s) | Err(Exit::Escape(Target(Coproduct::Inl(s)))) => Ok(s),
            Err(Exit::Escape(Target(Coproduct::Inr(outer)))) => Err(Exit::Escape(outer)),
            Err(Exit::Leave(exit)) => Err(Exit::Leave(exit)),
            Err(Exit::Stop(stop)) => Err(Exit::Stop(stop)),
        }
    }

    impl[Body: Instructions, S: Runs<Body, Out, Target<S, E>, Env>, Out] Before<Body>: S => Out {
        |Before { body, .. }, mut s, vars, fns, cx| loop {
            s = match s.feed(body, vars, fns, cx) {
                Ok(s) => return Ok(s),
                Err(Exit::Escape(Target(Coproduct::Inl(s)))) => s,
                Err(Exit::Escape(Target(Coproduct::Inr(outer)))) => return Err(Exit::Escape(outer)),
                Err(Exit::Leave(exit)) => return Err(Exit::Leave(exit)),
                Err(Exit::Stop(stop)) => return Err(Exit::Stop(stop)),
            };
            cx.step()?;
        }
    }

    impl[I: Unsigned, S, Out] Jump<I>: S => Out where [E: HasLabel<I, S>] {
        |_, s, _, _, _| Err(Exit::Escape(E::jump(s)))
    }

    impl[Body, T, X: Bit, U: Unwind<X, S, E>, S] Label<Body, T, X, U>: S => HCons<T, S>
    where [Body: Code<HNil, HCons<T, HNil>, X::Thrown, Labelled<T, Env>>] {
        |Label { body, .. }, s, vars, fns, cx| match body.run(HNil, vars, fns, cx) {
            Ok(hlist_pat![x]) | Err(Exit::Leave(Coproduct::Inl(x))) => Ok(hlist![x, ...s]),
            Err(Exit::Leave(Coproduct::Inr(outer))) => Err(Exit::Leave(outer)),
            Err(Exit::Escape(thrown)) => Err(Exit::Escape(U::unwind(s, thrown))),
            Err(Exit::Stop(stop)) => Err(Exit::Stop(stop)),
        }
    }

    impl[I: Unsigned, T, S, Out] Leave<I>: HCons<T, S> => Out where [Env::Exits: Reaches<I, T>] {
        |_, hlist_pat![x, ..._], _, _, _| Err(Exit::Leave(Reaches::reach(x)))
    }
}

notation! {
    [Body: Instructions] After<Body>: |code|
        "LAB→ {}", Argument(&code.body) => either(Body::UNMARKS, Some(0));
    [Body: Instructions] Before<Body>: |code| "LAB← {}", Argument(&code.body) => Body::UNMARKS;
    [I: Unsigned] Jump<I>: |_| "JMP {}", I::USIZE => None;
    [Body: Instructions, T, X, U] Label<Body, T, X, U>: |code| "LABEL {}", Argument(&code.body);
    [I: Unsigned] Leave<I>: |_| "EXIT {}", I::USIZE => None;
}

impl<S: Lands<Shape>, Shape, E> HasLabel<UTerm, S> for Target<Shape, E> {
    #[inline(always)]
    fn jump(stack: S) -> Self {
        Target(Coproduct::Inl(stack.land()))
    }
}

impl<U, B, S, Shape, E> HasLabel<UInt<U, B>, S> for Target<Shape, E>
where
    UInt<U, B>: Sub<B1>,
    E: HasLabel<Sub1<UInt<U, B>>, S>,
{
    #[inline(always)]
    fn jump(stack: S) -> Self {
        Target(Coproduct::Inr(E::jump(stack)))
    }
}

#[diagnostic::do_not_recommend]
impl<S> Lands<S> for S {
    #[inline(always)]
    fn land(self) -> S {
        self
    }
}

/// An exception passes labels by.
#[diagnostic::do_not_recommend]
impl<S, Shape, E> HasHandler<Target<Shape, E>> for HCons<Han, S>
where
    Self: HasHandler<E>,
{
    #[inline(always)]
    fn fail(self) -> Target<Shape, E> {
        Target(Coproduct::Inr(<Self as HasHandler<E>>::fail(self)))
    }
}
