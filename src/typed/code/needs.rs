//! What each instruction needs of the stack, in words, for code that is written by hand.
//!
//! An instruction's own impl already demands its shape, but all that rustc can say of a breach is
//! that [`Code`] is not implemented. These wrappers ask first, through traits that have messages.

use frunk::HCons;

use super::Code;
use super::unwind::Han;
use crate::runtime::primitive::{op, primitives};
use crate::typed::context::{Context, Flow, Mode};
use crate::typed::scope::Frame;

data! {
    /// `code`, once the stack is known to meet `Need`.
    pub struct Needing[C; Need](code: C);
    /// A part of a loop, once the shape that it leaves, `Own`, is known to be the loop's.
    pub struct Keeping[C; Own](code: C);
}

pub trait Accepts<In> {
    /// `In` itself. It has no type if the need is not met, which keeps that to one error.
    type Stack;

    fn accept(stack: In) -> Self::Stack;
}

#[diagnostic::on_unimplemented(
    message = "a loop must keep the stack's shape, but this part of it leaves `{Self}` for `{Out}`",
    label = "the stack would differ from one turn to the next",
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
    impl[C: Code<Need::Stack, Out, E, Env>, Need: Accepts<In>, In, Out] Needing<C, Need>: In => Out {
        |Needing { code, .. }, s, vars, cx| code.run(Need::accept(s), vars, cx)
    }

    impl[C: Code<In, Own, E, Env>, Own: Keeps<Out>, In, Out] Keeping<C, Own>: In => Out {
        |Keeping { code, .. }, s, vars, cx| Ok(code.run(s, vars, cx)?.keep())
    }
}

/// `need!(marker: [generics] shape, message, note)`. Values are `Clone`, and a handler is not.
macro_rules! need {
    ($need:ty: [$($generics:tt)*] $shape:ty, $message:literal, $note:literal) => {
        const _: () = {
            #[diagnostic::on_unimplemented(message = $message, label = "found the stack `{Self}`", note = $note)]
            pub trait Enough {
                type Stack;

                fn accept(self) -> Self::Stack;
            }

            #[diagnostic::do_not_recommend]
            impl<$($generics)*> Enough for $shape {
                type Stack = Self;

                #[inline(always)]
                fn accept(self) -> Self {
                    self
                }
            }

            impl<In: Enough> Accepts<In> for $need {
                type Stack = In::Stack;

                #[inline(always)]
                fn accept(stack: In) -> In::Stack {
                    stack.accept()
                }
            }
        };
    };
    (one $need:ty, $message:literal) => {
        need!($need: [A: Clone, S] HCons<A, S>, $message,
            "`push` a value first, or start from a stack that holds one; a handler is not a value");
    };
    (two $need:ty, $message:literal) => {
        need!($need: [A: Clone, B: Clone, S] HCons<A, HCons<B, S>>, $message,
            "`push` both first, or start from a stack that holds them; a handler is not a value");
    };
}

macro_rules! markers {
    ($($name:ident)*) => {$(
        #[derive(Debug)]
        pub enum $name {}
    )*};
}

markers!(ForPop ForSwap ForPrint ForSet ForIf ForFor ForUnmark);

need!(one ForPop, "stack underflow: POP needs a value");
need!(one ForPrint, "stack underflow: PRINT needs a value");
need!(two ForSwap, "stack underflow: SWAP needs two values");
need!(ForSet: [S] HCons<i64, S>, "SET needs an `i64` on top of the stack", "`push` the cell's new value first");
need!(ForIf: [S] HCons<bool, S>, "IF needs a `bool` on top of the stack", "compare two values first, as with `code::lt()`");
need!(ForFor: [S] HCons<i64, HCons<i64, S>>, "FOR needs two `i64` bounds on top of the stack", "`push` the start and then the end");
need!(ForUnmark: [T, S] HCons<T, HCons<Han, S>>, "UNMARK needs a handler just beneath the top value", "it belongs at the end of the body of `mark(handler, body)`, once that body has pushed one value");

/// A message must be one literal, so only the commonest instructions are named in theirs.
#[rustfmt::skip]
macro_rules! operands {
    (two Add) => { need!(two op::Add, "stack underflow: ADD needs two numbers"); };
    (two Sub) => { need!(two op::Sub, "stack underflow: SUB needs two numbers"); };
    (two Mul) => { need!(two op::Mul, "stack underflow: MUL needs two numbers"); };
    (two Div) => { need!(two op::Div, "stack underflow: DIV needs two numbers"); };
    (two Rem) => { need!(two op::Rem, "stack underflow: REM needs two numbers"); };
    (two $op:ident) => { need!(two op::$op, "stack underflow: a comparison or method needs two values"); };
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
