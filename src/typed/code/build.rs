//! The instructions, for writing code by hand.

use typenum::{U0, U1, Unsigned};

use super::control::{Branch, For, HalfOpen, Loop, Mark, While};
use super::instruction::{Empty, Halt, Op0, Op1, Op2, Pick, Pop, Push, Swap, Unmark};
use super::sequence::Instructions;
use super::unwind::Nearest;
use crate::runtime::primitive::{op, primitives};
use crate::typed::value::data::Literal;
use crate::typed::value::operation::{Get, Print, Set};
use crate::typed::value::primitive::Prim;
use crate::typed::words::needs::{
    ForFor, ForIf, ForPop, ForPrint, ForSet, ForSwap, ForUnmark, Forward, Keeping, Needing,
};

/// `HALT`: `S → S`. It does nothing, and is the usual continuation for
/// [`comp`](crate::typed::Exp::comp).
///
/// ```
/// # use stackwell::typed::prelude::*;
/// assert_eq!(halt().exec(hlist![1]), hlist![1]);
/// ```
#[inline(always)]
pub fn halt() -> Halt {
    Halt::new()
}

/// `PUSH value`: `S → T :: S`.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// assert_eq!(push(1.5).exec(hlist![true]), hlist![1.5, true]);
/// ```
#[inline(always)]
pub fn push<V: Literal>(value: V) -> Push<V::Constant, V::Data> {
    Push::new(value.into_constant())
}

/// `POP`: `T :: S → S`.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// assert_eq!(pop().exec(hlist![1, 2]), hlist![2]);
/// ```
#[inline(always)]
pub fn pop() -> Needing<Pop, ForPop> {
    Needing::new(Pop::new())
}

/// `SWAP`: `A :: B :: S → B :: A :: S`.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// assert_eq!(swap().exec(hlist![1, true]), hlist![true, 1]);
/// ```
#[inline(always)]
pub fn swap() -> Needing<Swap, ForSwap> {
    Needing::new(Swap::new())
}

/// `DUP`: `T :: S → T :: T :: S`.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// assert_eq!(dup().exec(hlist![1]), hlist![1, 1]);
/// ```
#[inline(always)]
pub fn dup() -> Pick<U0> {
    pick()
}

/// `PICK 1`: `A :: B :: S → B :: A :: B :: S`.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// assert_eq!(over().exec(hlist![1, true]), hlist![true, 1, true]);
/// ```
#[inline(always)]
pub fn over() -> Pick<U1> {
    pick()
}

/// `PICK I`: pushes a copy of the value `I` places down. A handler counts as a place, so this is
/// how the body of a [`mark`] reads what lies beneath it.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// assert_eq!(pick::<U2>().exec(hlist![1, 2, 3]), hlist![3, 1, 2, 3]);
/// ```
#[inline(always)]
pub fn pick<I: Unsigned>() -> Pick<I> {
    Pick::new()
}

/// `IF yes no`: pops a `bool`, and runs one of two pieces of code that leave the same shape.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// assert_eq!(branch(add(), mul()).exec(hlist![false, 3, 4]), hlist![12]);
/// ```
#[inline(always)]
pub fn branch<A: Instructions, B: Instructions, S>(
    yes: A,
    no: B,
) -> Needing<Branch<Empty, Forward<A>, Forward<B>, S>, ForIf> {
    Needing::new(Branch::new(Empty::new(), Forward::new(yes), Forward::new(no)))
}

/// `WHILE condition body`: `S → S`, where `condition` is `S → bool :: S` and `body` is `S → S`.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// let below_100 = dup().then(push(100)).then(code::lt());
/// assert_eq!(repeat_while(below_100, dup().then(add())).exec(hlist![1]), hlist![128]);
/// ```
#[inline(always)]
pub fn repeat_while<C: Instructions, Body: Instructions, Tested, Turned>(
    condition: C,
    body: Body,
) -> While<Keeping<C, Tested>, Keeping<Body, Turned>> {
    While::new(Keeping::new(condition), Keeping::new(body))
}

/// `FOR.. body`: pops an end and a start, and runs `body`, `i64 :: S → S`, on each of `start..end`.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// let factorial = push(1).then(push(6)).then(for_each(mul()));
/// assert_eq!(factorial.exec(hlist![1]), hlist![120]);
/// ```
#[inline(always)]
pub fn for_each<Body: Instructions, Turned>(
    body: Body,
) -> Needing<For<Keeping<Body, Turned>, HalfOpen>, ForFor> {
    Needing::new(For::new(Keeping::new(body)))
}

/// `LOOP body`: repeats `body`, `S → S`, until it throws or the run stops. It fits any shape after.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// let count = code::get().then(push(1)).then(add()).then(code::set());
/// let turn = count.then(push(5)).then(code::lt()).then(branch(halt(), throw()));
/// assert_eq!(mark(code::get(), forever(turn)).exec(hlist![]), hlist![5]);
/// ```
#[inline(always)]
pub fn forever<Body: Instructions, Turned>(body: Body) -> Loop<Keeping<Body, Turned>> {
    Loop::new(Keeping::new(body))
}

/// `MARK handler body`: runs `body` on `Han :: S`, and if it throws, `handler` on `S`.
///
/// Both must leave the same shape, so `body` ends with [`unmark`]. It throws by dividing, by
/// [`throw`](crate::typed::throw), or in code from [`try_compile`](crate::typed::Exp::try_compile).
///
/// ```
/// # use stackwell::typed::prelude::*;
/// let reciprocal = mark(push(0), push(100).then(pick::<U2>()).then(div()).then(unmark()));
/// assert_eq!(reciprocal.exec(hlist![4]), hlist![25, 4]);
/// assert_eq!(reciprocal.exec(hlist![0]), hlist![0, 0]);
/// ```
///
/// A handler cannot outlive its `MARK`, even if the shapes agree because it never finishes. rustc
/// finds that when it builds the code, so `cargo check` does not report it.
///
/// ```compile_fail,E0080
/// # use stackwell::typed::prelude::*;
/// mark(forever(halt()), halt()).exec(hlist![]);
/// ```
///
/// ```compile_fail,E0080
/// # use stackwell::typed::prelude::*;
/// let leak = mark(push(2).then(code::print()).then(forever(halt())), halt());
/// mark(push(1), push(0).then(unmark()).then(pop()).then(leak).then(throw())).exec(hlist![]);
/// ```
#[inline(always)]
pub fn mark<H: Instructions, Body: Instructions>(
    handler: H,
    body: Body,
) -> Mark<Forward<H>, Forward<Body>> {
    // No bound can say this of a generic stack.
    const {
        assert!(
            !matches!(Body::UNMARKS, Some(0)),
            "the body of this `mark` leaves its handler on the stack: end it with `unmark()`, \
             outside any box or label"
        );
    }
    Mark::new(Forward::new(handler), Forward::new(body))
}

/// `UNMARK`: `T :: Han :: S → T :: S`. It ends the body of a [`mark`].
///
/// ```
/// # use stackwell::typed::prelude::*;
/// assert_eq!(mark(push(0), push(1).then(unmark())).exec(hlist![]), hlist![1]);
/// ```
#[inline(always)]
pub fn unmark() -> Needing<Unmark, ForUnmark> {
    Needing::new(Unmark::new())
}

/// `PRINT`: `T :: S → T :: S`. It gives the top value to the host.
///
/// ```
/// # use stackwell::{Limits, Recorder, typed::prelude::*};
/// let mut host = Recorder::new();
/// code::print().exec_with(hlist![1.0], &mut host, &Limits::new())?;
/// assert_eq!(host.output(), ["1.0"]);
/// # Ok::<(), stackwell::Stop>(())
/// ```
#[inline(always)]
pub fn print() -> Needing<Op1<Print, Nearest>, ForPrint> {
    Needing::new(Op1::new(Print))
}

/// `GET`: `S → i64 :: S`. It pushes the host's cell.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// assert_eq!(code::get().exec(hlist![]), hlist![0]);
/// ```
#[inline(always)]
pub fn get() -> Op0<Get> {
    Op0::new(Get)
}

/// `SET`: `i64 :: S → i64 :: S`. It copies the top value to the host's cell.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// assert_eq!(code::set().then(code::get()).exec(hlist![7]), hlist![7, 7]);
/// ```
#[inline(always)]
pub fn set() -> Needing<Op1<Set, Nearest>, ForSet> {
    Needing::new(Op1::new(Set))
}

macro_rules! define {
    (
        unary { $($unary:ident: $un:ident $us:literal $ur:ident $uo:tt)* }
        binary { $($binary:ident: $bn:ident $bs:literal $br:ident $bo:tt)* }
    ) => {
        $(#[doc = concat!("Applies `", $us, "` to the top value, and replaces it by the result.")]
        #[inline(always)]
        pub fn $ur() -> Needing<Op1<Prim<op::$unary>, Nearest>, op::$unary> {
            Needing::new(Op1::new(Prim::default()))
        })*

        $(#[doc = concat!("Replaces the top two values by their `", $bs, "`.")]
        #[doc = "The right operand is on top."]
        #[inline(always)]
        pub fn $br() -> Needing<Op2<Prim<op::$binary>, Nearest>, op::$binary> {
            Needing::new(Op2::new(Prim::default()))
        })*
    };
}

primitives!(define);
