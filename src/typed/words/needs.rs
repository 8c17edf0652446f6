//! What each instruction needs of the stack, in words, for code that is written by hand.
//!
//! An instruction's own impl already demands its shape, but all that rustc can say of a breach is
//! that [`Code`] is not implemented. These wrappers ask first, through traits that have messages.

use frunk::{HCons, HNil};

use super::fit::{Fits, Follows, Known};
use super::rule::Pairs;
use crate::runtime::primitive::{op, primitives};
use crate::typed::code::sequence::{Code, Instructions, Runs};
use crate::typed::code::unwind::Han;
use crate::typed::run::context::{Context, Flow, Mode};
use crate::typed::run::items::Table;
use crate::typed::run::variables::Frame;
use crate::typed::value::text::Str;

data! {
    /// `code`, checked only once its input is known.
    pub struct Forward[C;](code: C);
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
        |Forward { code, .. }, s, vars, fns, cx| Runs::feed(s, code, vars, fns, cx)
    }

    impl[C: Instructions, Need: Accepts<In, Stack: Runs<C, Out, E, Env>>, In, Out]
    Needing<C, Need>: In => Out {
        |Needing { code, .. }, s, vars, fns, cx| Runs::feed(Need::accept(s), code, vars, fns, cx)
    }

    impl[C: Instructions, Own: Keeps<Out>, In, Out] Keeping<C, Own>: In => Out
    where [C: Fits<E, Same: Code<In, Own, E, Env>>] {
        |Keeping { code, .. }, s, vars, fns, cx| Ok(code.fit().run(s, vars, fns, cx)?.keep())
    }
}

notation! {
    [C: Instructions] Forward<C>: |checked| "{}", checked.code => C::UNMARKS;
    [C: Instructions, Own] Keeping<C, Own>: |checked| "{}", checked.code => C::UNMARKS;
}

notation!(@needing [C: Instructions, Need] Needing<C, Need>: |c| "{}", c.code => C::UNMARKS);

impl<C, Need: Accepts<In>, In> Follows<In> for Needing<C, Need> {
    type Checked = <Need::Stack as Known>::Unit;
}

/// Gives a trait a method that passes `self` on, as a type that exists only if the trait holds.
macro_rules! passes {
    ($check:ident for $([$($generics:tt)*] $ty:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> $check for $ty {
            type Same = Self;

            #[inline(always)]
            fn pass(self) -> Self {
                self
            }
        }
    )*};
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a stack, or not one that is known to hold anything",
    label = "expected an `HList`",
    note = "write a stack top first, as `hlist![2, 1]`, and its type as `HList![i64, i64, ...S]`"
)]
pub trait Stack {
    type Same;

    fn pass(self) -> Self::Same;
}

#[diagnostic::on_unimplemented(
    message = "wrong type on the stack: `{Self}` is not a number, a `bool` or a `Str`",
    label = "expected `i64`, `f64`, `bool` or `Str`",
    note = "a string on the stack is a `Str`, as in `hlist![Str::from(\"a\")]`",
    note = "convert other numbers with `i64::from` or `f64::from`; a generic one needs `T: Number`"
)]
pub trait Computable {
    type Same;

    fn pass(self) -> Self::Same;
}

passes!(Stack for [] HNil, [T, S] HCons<T, S>);
passes!(Computable for [] i64, [] f64, [] bool, [] (), ['a] Str<'a>);

/// A stack whose top `N` values suit a primitive, as far as that is the same for all of them.
pub trait Operands<const N: usize> {
    type Same;

    fn pass(self) -> Self::Same;
}

impl<A: Computable, S> Operands<1> for HCons<A, S> {
    type Same = HCons<A::Same, S>;

    #[inline(always)]
    fn pass(self) -> Self::Same {
        HCons { head: self.head.pass(), tail: self.tail }
    }
}

impl<A: Computable<Same: Pairs<B>>, B, S> Operands<2> for HCons<B, HCons<A, S>> {
    type Same = <A::Same as Pairs<B>>::Stack<S>;

    #[inline(always)]
    fn pass(self) -> Self::Same {
        self.tail.head.pass().stack(self.head, self.tail.tail)
    }
}

/// `need!(marker: Trait[generics] shape, message, note)`. Values are `Clone`, and a handler is not.
macro_rules! need {
    ($need:ty: $check:ident[$($generics:tt)*] $shape:ty, $message:literal, $note:literal
        $(, $arity:literal)?) => {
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

            need!(@accepts $need: $check $($arity)?);
        };
    };
    (@accepts $need:ty: $check:ident) => {
        impl<In: Stack<Same: $check>> Accepts<In> for $need {
            type Stack = <In::Same as $check>::Stack;

            #[inline(always)]
            fn accept(stack: In) -> Self::Stack {
                stack.pass().accept()
            }
        }
    };
    (@accepts $need:ty: $check:ident $arity:literal) => {
        impl<In: Stack<Same: $check<Stack: Operands<$arity>>>> Accepts<In> for $need {
            type Stack = <<In::Same as $check>::Stack as Operands<$arity>>::Same;

            #[inline(always)]
            fn accept(stack: In) -> Self::Stack {
                Operands::pass(Stack::pass(stack).accept())
            }
        }
    };
    (one $need:ty, $message:literal $(, $arity:literal)?) => {
        need!($need: OneValue[A: Clone, S] HCons<A, S>, $message,
            "`push` a value first, or start from a stack that holds one; a handler is not a value"
            $(, $arity)?);
    };
    (two $need:ty, $message:literal $(, $arity:literal)?) => {
        need!($need: TwoValues[A: Clone, B: Clone, S] HCons<A, HCons<B, S>>, $message,
            "`push` both first, or start from a stack that holds them; a handler is not a value"
            $(, $arity)?);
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
markers!(ForLet ForStore ForApp ForCall ForRet);

need!(one ForPop, "stack underflow: POP needs a value");
need!(one ForPrint, "stack underflow: PRINT needs a value");
need!(one ForLet, "stack underflow: LET needs a value");
need!(one ForStore, "stack underflow: STORE needs a value");
need!(one ForCall, "stack underflow: CALL needs a function");
need!(two ForApp, "stack underflow: APP needs a function and its argument");
need!(ForRet: OnlyTheResult[T] HCons<T, HNil>,
    "RET needs the function's result, and nothing else, on the stack",
    "the body of a function starts on an empty stack of its own, and must leave one value");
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
    (two Add) => { need!(two op::Add, "stack underflow: ADD needs two numbers", 2); };
    (two Sub) => { need!(two op::Sub, "stack underflow: SUB needs two numbers", 2); };
    (two Mul) => { need!(two op::Mul, "stack underflow: MUL needs two numbers", 2); };
    (two Div) => { need!(two op::Div, "stack underflow: DIV needs two numbers", 2); };
    (two Rem) => { need!(two op::Rem, "stack underflow: REM needs two numbers", 2); };
    (two $op:ident) => {
        need!(two op::$op, "stack underflow: a comparison or method needs two values", 2);
    };
    (one Neg) => { need!(one op::Neg, "stack underflow: NEG needs a number", 1); };
    (one Not) => { need!(one op::Not, "stack underflow: NOT needs a `bool`", 1); };
    (one $op:ident) => { need!(one op::$op, "stack underflow: a cast or method needs a value", 1); };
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
