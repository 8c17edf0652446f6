//! The instructions that hold no other code. Each impl is one equation of `exec`.
//!
//! A parameter `U` is the evidence that the instruction's exception, if it has one, is caught.

use std::ops::Sub;

use frunk::{HCons, hlist, hlist_pat};
use typenum::{B1, Sub1, True, UInt, UTerm, Unsigned};

use super::sequence::Code;
use super::unwind::{Han, Unwind};
use crate::typed::run::bit::{Bit, Exception};
use crate::typed::run::context::{Context, Eval, Exit, Flow, Mode};
use crate::typed::run::items::Table;
use crate::typed::run::variables::Frame;
use crate::typed::value::data::Constant;
use crate::typed::value::operation::{Binary, Nullary, Unary};

data! {
    pub struct Halt[;]();
    /// No code at all. Unlike `HALT`, it is not printed.
    pub struct Empty[;]();
    pub struct Push[C; T](constant: C);
    pub struct Pop[;]();
    pub struct Swap[;]();
    /// Copies the value `I` places down to the top.
    pub struct Pick[; I]();
    pub struct Throw[; U](message: &'static str);
    pub struct Unmark[;]();
    /// Pushes the result of an operation on no operands.
    pub struct Op0[Op;](op: Op);
    /// Replaces the top value by the result of an operation on it.
    pub struct Op1[Op; U](op: Op);
    /// Replaces the top two values by the result of an operation. The right operand is on top.
    pub struct Op2[Op; U](op: Op);
}

/// The stack has a value `I` places from the top.
#[diagnostic::on_unimplemented(
    message = "stack underflow: DUP or PICK finds no value where it looks",
    label = "the stack is too shallow for this code",
    note = "`push` a value first, or start from a stack that holds one; a handler is not a value"
)]
pub trait Depth<I> {
    type Value: Clone;
    /// `Value :: Self`.
    type Picked;

    fn at(&self) -> &Self::Value;
    fn pick(self) -> Self::Picked;
}

/// Pushes a result, or unwinds from the stack that it would have been pushed on.
#[inline(always)]
pub(super) fn deliver<T, X: Bit, U: Unwind<X, S, E>, S, E, M: Mode, J>(
    result: Eval<T, X, M>,
    stack: S,
) -> Flow<HCons<T, S>, E, M, J> {
    match result {
        Ok(value) => Ok(hlist![value, ...stack]),
        Err(Exit::Escape(thrown)) => Err(Exit::Escape(U::unwind(stack, thrown))),
        Err(Exit::Stop(stop)) => Err(Exit::Stop(stop)),
    }
}

exec! {
    impl[S] Halt: S => S {
        |_, s, _, _, _| Ok(s)
    }

    impl[S] Empty: S => S {
        |_, s, _, _, _| Ok(s)
    }

    impl[C: Constant<Value = T>, T, S] Push<C, T>: S => HCons<T, S> {
        |Push { constant, .. }, s, _, _, _| Ok(hlist![constant.value(), ...s])
    }

    impl[T, S] Pop: HCons<T, S> => S {
        |_, hlist_pat![_, ...s], _, _, _| Ok(s)
    }

    impl[A, B, S] Swap: HCons<A, HCons<B, S>> => HCons<B, HCons<A, S>> {
        |_, hlist_pat![a, b, ...s], _, _, _| Ok(hlist![b, a, ...s])
    }

    impl[I: Unsigned, S: Depth<I, Picked = Out>, Out] Pick<I>: S => Out {
        |_, s, _, _, _| Ok(s.pick())
    }

    impl[U: Unwind<True, S, E>, S, Out] Throw<U>: S => Out {
        |&Throw { message, .. }, s, _, _, _| Err(Exit::Escape(U::unwind(s, Exception::Message(message.into()))))
    }

    impl[T, S] Unmark: HCons<T, HCons<Han, S>> => HCons<T, S> {
        |_, hlist_pat![x, _, ...s], _, _, _| Ok(hlist![x, ...s])
    }

    impl[Op: Nullary<T, Env>, T, S] Op0<Op>: S => HCons<T, S> {
        |Op0 { op, .. }, s, vars, fns, cx| Ok(hlist![op.apply(vars, fns, cx), ...s])
    }

    impl[Op: Unary<A, T, Env>, U: Unwind<Op::Throws, S, E>, A, T, S]
    Op1<Op, U>: HCons<A, S> => HCons<T, S> {
        |Op1 { op, .. }, hlist_pat![a, ...s], vars, fns, cx| {
            deliver::<T, Op::Throws, U, S, E, M, _>(op.apply(a, vars, fns, cx), s)
        }
    }

    impl[Op: Binary<A, B, T>, U: Unwind<Op::Throws, S, E>, A, B, T, S]
    Op2<Op, U>: HCons<B, HCons<A, S>> => HCons<T, S> {
        |Op2 { op, .. }, hlist_pat![b, a, ...s], _, _, cx| {
            deliver::<T, Op::Throws, U, S, E, M, _>(op.apply(a, b, cx), s)
        }
    }
}

#[diagnostic::do_not_recommend]
impl<T: Clone, S> Depth<UTerm> for HCons<T, S> {
    type Value = T;
    type Picked = HCons<T, Self>;

    #[inline(always)]
    fn at(&self) -> &T {
        &self.head
    }

    #[inline(always)]
    fn pick(self) -> Self::Picked {
        hlist![self.head.clone(), ...self]
    }
}

#[diagnostic::do_not_recommend]
impl<U, B, T, S> Depth<UInt<U, B>> for HCons<T, S>
where
    UInt<U, B>: Sub<B1>,
    S: Depth<Sub1<UInt<U, B>>>,
{
    type Value = S::Value;
    type Picked = HCons<S::Value, Self>;

    #[inline(always)]
    fn at(&self) -> &S::Value {
        self.tail.at()
    }

    #[inline(always)]
    fn pick(self) -> Self::Picked {
        hlist![self.tail.at().clone(), ...self]
    }
}
