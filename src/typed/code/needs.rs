//! What each instruction needs of the stack, in words, for code that is written by hand.
//!
//! An instruction's own impl already demands its shape, but all that rustc can say of a breach is
//! that [`Code`] is not implemented. These wrappers ask first, through traits that have messages.

use std::convert::Infallible;

use frunk::{HCons, HNil};

use super::unwind::Han;
use super::{Code, Instructions};
use crate::runtime::primitive::{op, primitives};
use crate::typed::context::{Context, Flow, Mode};
use crate::typed::scope::{Frame, Scope};

data! {
    /// `code`, checked only once its input is known.
    pub struct Forward[C;](code: C);
    /// `code`, once the stack is known to meet `Need`.
    pub struct Needing[C; Need](code: C);
    /// A part of a loop, once the shape that it leaves, `Own`, is known to be the loop's.
    pub struct Keeping[C; Own](code: C);
}

/// `C: Code<Self, Out>`, but rustc does not look into it until it knows `Self`.
///
/// So shapes are inferred from first instruction to last, and a fault is blamed on the first one
/// that cannot run, not on an earlier one that failed to provide for it.
pub trait Runs<C, Out, E = Infallible, Env: Scope = HNil> {
    fn run<M: Mode>(
        self,
        code: &C,
        vars: &mut impl Frame<Env>,
        cx: &mut Context<M>,
    ) -> Flow<Out, E, M>;
}

impl<C: Code<In, Out, E, Env>, In, Out, E, Env: Scope> Runs<C, Out, E, Env> for In {
    #[inline(always)]
    fn run<M: Mode>(
        self,
        code: &C,
        vars: &mut impl Frame<Env>,
        cx: &mut Context<M>,
    ) -> Flow<Out, E, M> {
        code.run(self, vars, cx)
    }
}

/// [`Runs`] for a whole program. With the code as `Self`, rustc words an error by its cause.
pub trait Executes<In, Out> {
    fn execute<M: Mode>(&self, stack: In, cx: &mut Context<M>) -> Flow<Out, Infallible, M>;
}

impl<C, In: Runs<C, Out>, Out> Executes<In, Out> for C {
    #[inline(always)]
    fn execute<M: Mode>(&self, stack: In, cx: &mut Context<M>) -> Flow<Out, Infallible, M> {
        stack.run(self, &mut HNil, cx)
    }
}

pub trait Accepts<In> {
    /// `In` itself. It has no type if the need is not met, which keeps that to one error.
    type Stack;

    fn accept(stack: In) -> Self::Stack;
}

#[diagnostic::on_unimplemented(
    message = "a loop must keep the stack's shape, but this one changes it",
    label = "a part of the loop leaves `{Self}`, where it must leave `{Out}`",
    note = "`pop` what the body pushes, and have the condition add nothing but its `bool`"
)]
pub trait Keeps<Out> {
    fn keep(self) -> Out;
}

#[diagnostic::do_not_recommend]
impl<S> Keeps<S> for S {
    #[inline(always)]
    fn keep(self) -> S {
        self
    }
}

exec! {
    impl[C: Instructions, In: Runs<C, Out, E, Env>, Out] Forward<C>: In => Out {
        |Forward { code, .. }, s, vars, cx| Runs::run(s, code, vars, cx)
    }

    impl[C: Instructions, Need: Accepts<In, Stack: Runs<C, Out, E, Env>>, In, Out]
    Needing<C, Need>: In => Out {
        |Needing { code, .. }, s, vars, cx| Runs::run(Need::accept(s), code, vars, cx)
    }

    impl[C: Code<In, Own, E, Env>, Own: Keeps<Out>, In, Out] Keeping<C, Own>: In => Out {
        |Keeping { code, .. }, s, vars, cx| Ok(code.run(s, vars, cx)?.keep())
    }
}

/// `need!(marker: Trait[generics] shape, message, note)`. Values are `Clone`, and a handler is not.
macro_rules! need {
    ($need:ty: $check:ident[$($generics:tt)*] $shape:ty, $message:literal, $note:literal) => {
        const _: () = {
            #[diagnostic::on_unimplemented(
                message = $message,
                label = "found the stack `{Self}`",
                note = $note
            )]
            pub trait $check {
                type Stack;

                fn accept(self) -> Self::Stack;
            }

            #[diagnostic::do_not_recommend]
            impl<$($generics)*> $check for $shape {
                type Stack = Self;

                #[inline(always)]
                fn accept(self) -> Self {
                    self
                }
            }

            impl<In: $check> Accepts<In> for $need {
                type Stack = In::Stack;

                #[inline(always)]
                fn accept(stack: In) -> In::Stack {
                    stack.accept()
                }
            }
        };
    };
    (one $need:ty, $message:literal) => {
        need!($need: OneValue[A: Clone, S] HCons<A, S>, $message,
            "`push` a value first, or start from a stack that holds one; a handler is not a value");
    };
    (two $need:ty, $message:literal) => {
        need!($need: TwoValues[A: Clone, B: Clone, S] HCons<A, HCons<B, S>>, $message,
            "`push` both first, or start from a stack that holds them; a handler is not a value");
    };
}

macro_rules! markers {
    ($($name:ident)*) => {$(
        #[derive(Debug)]
        pub enum $name {}
    )*};
}

/// Any stack at all, once rustc knows it.
pub trait Beneath<T> {
    type Stack;

    fn under(self, top: T) -> Self::Stack;
}

impl<T, S> Beneath<T> for S {
    type Stack = HCons<T, S>;

    #[inline(always)]
    fn under(self, head: T) -> HCons<T, S> {
        HCons { head, tail: self }
    }
}

/// A continuation needs nothing, but is not checked until the stack beneath its value is known.
impl<T, S: Beneath<T>> Accepts<HCons<T, S>> for ForContinuation {
    type Stack = S::Stack;

    #[inline(always)]
    fn accept(stack: HCons<T, S>) -> S::Stack {
        stack.tail.under(stack.head)
    }
}

markers!(ForContinuation ForPop ForSwap ForPrint ForSet ForIf ForFor ForUnmark);

need!(one ForPop, "stack underflow: POP needs a value");
need!(one ForPrint, "stack underflow: PRINT needs a value");
need!(two ForSwap, "stack underflow: SWAP needs two values");
need!(ForSet: IntegerOnTop[S] HCons<i64, S>,
    "SET needs an `i64` on top of the stack",
    "`push` the cell's new value first");
need!(ForIf: BoolOnTop[S] HCons<bool, S>,
    "IF needs a `bool` on top of the stack",
    "compare two values first, as with `code::lt()`");
need!(ForFor: BoundsOnTop[S] HCons<i64, HCons<i64, S>>,
    "FOR needs two `i64` bounds on top of the stack",
    "`push` the start and then the end");
need!(ForUnmark: HandlerBeneath[T, S] HCons<T, HCons<Han, S>>,
    "UNMARK needs a handler just beneath the top value",
    "it ends the body of `mark(handler, body)`, once that body has pushed one value");

/// A message must be one literal, so only the commonest instructions are named in theirs.
#[rustfmt::skip]
macro_rules! operands {
    (two Add) => { need!(two op::Add, "stack underflow: ADD needs two numbers"); };
    (two Sub) => { need!(two op::Sub, "stack underflow: SUB needs two numbers"); };
    (two Mul) => { need!(two op::Mul, "stack underflow: MUL needs two numbers"); };
    (two Div) => { need!(two op::Div, "stack underflow: DIV needs two numbers"); };
    (two Rem) => { need!(two op::Rem, "stack underflow: REM needs two numbers"); };
    (two $op:ident) => {
        need!(two op::$op, "stack underflow: a comparison or method needs two values");
    };
    (one Neg) => { need!(one op::Neg, "stack underflow: NEG needs a number"); };
    (one Not) => { need!(one op::Not, "stack underflow: NOT needs a `bool`"); };
    (one $op:ident) => { need!(one op::$op, "stack underflow: a cast or method needs a value"); };
}

macro_rules! define {
    (
        unary { $($unary:ident: $un:ident $us:literal $ur:ident $uo:tt)* }
        binary { $($binary:ident: $bn:ident $bs:literal $br:ident $bo:tt)* }
    ) => {
        $(operands!(one $unary);)*
        $(operands!(two $binary);)*
    };
}

primitives!(define);
