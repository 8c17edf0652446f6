//! Code in the paper's notation: `a +++ b` where it is concatenated, `A (B HALT)` where continued.

use std::fmt::{self, Debug, Display, Formatter};

use typenum::Unsigned;

use super::control::{Bind, Branch, Cont, For, Framed, Loop, Mark, Range, Seq, Shaped, While};
use super::instruction::{Empty, Halt, Op0, Op1, Op2, Pick, Pop, Push, Swap, Throw, Unmark};
use super::sequence::{Instructions, either, in_turn};

/// Code as the argument of an instruction: in brackets, unless it is one word.
pub(in crate::typed) struct Argument<C>(pub(in crate::typed) C);

/// Code that an instruction follows, if there is any.
struct Before<C>(C);

impl<C: Display> Display for Argument<C> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let code = self.0.to_string();
        if code.contains(' ') { write!(f, "({code})") } else { f.write_str(&code) }
    }
}

impl<C: Display> Display for Before<C> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let code = self.0.to_string();
        if code.is_empty() { Ok(()) } else { write!(f, "{code} +++ ") }
    }
}

notation! {
    [] Halt: |_| "HALT";
    [] Empty: |_| "";
    [C: Clone + Debug, T] Push<C, T>: |code| "PUSH {}", match format!("{:?}", code.constant) {
        negative if negative.starts_with('-') => format!("({negative})"),
        constant => constant,
    };
    [] Pop: |_| "POP";
    [] Swap: |_| "SWAP";
    [I: Unsigned] Pick<I>: |_| "{}", match I::USIZE {
        0 => "DUP".to_owned(),
        depth => format!("PICK {depth}"),
    };
    [U] Throw<U>: |code| "{}", match code.message {
        "" => "THROW".to_owned(),
        message => format!("THROW {message:?}"),
    } => None;
    [] Unmark: |_| "UNMARK" => Some(1);
    [Op: Clone + Display] Op0<Op>: |code| "{}", code.op;
    [Op: Clone + Display, U] Op1<Op, U>: |code| "{}", code.op;
    [Op: Clone + Display, U] Op2<Op, U>: |code| "{}", code.op;

    [A: Instructions, B: Instructions, Mid] Seq<A, B, Mid>: |code|
        "{} +++ {}", code.first, code.second => in_turn(A::UNMARKS, B::UNMARKS);
    [A: Instructions, K: Instructions, Mid] Cont<A, K, Mid>: |code|
        "{} {}", code.first, Argument(&code.next) => in_turn(A::UNMARKS, K::UNMARKS);
    [C: Instructions, A: Instructions, B: Instructions, S] Branch<C, A, B, S>: |code|
        "{}IF {} {}", Before(&code.before), Argument(&code.yes), Argument(&code.no)
        => in_turn(C::UNMARKS, either(A::UNMARKS, B::UNMARKS));
    [C: Instructions, Body: Instructions, Kind, T, S] Bind<C, Body, Kind, T, S>: |code|
        "{}LET {}", Before(&code.before), Argument(&code.body)
        => in_turn(C::UNMARKS, Body::UNMARKS);
    [H: Instructions, Body: Instructions] Mark<H, Body>: |code|
        "MARK {} {}", Argument(&code.handler), Argument(&code.body) => match Body::UNMARKS {
            Some(with_its_own) => Some(with_its_own.saturating_sub(1)),
            None => H::UNMARKS,
        };
    [C: Instructions, Body: Instructions] While<C, Body>: |code|
        "WHILE {} {}", Argument(&code.condition), Argument(&code.body);
    [Body: Instructions, Bounds: Range] For<Body, Bounds>: |code|
        "FOR{} {}", Bounds::SPELLING, Argument(&code.body);
    [Body: Instructions] Loop<Body>: |code| "LOOP {}", Argument(&code.body) => None;
    [C: Instructions, In, Out, E] Shaped<C, In, Out, E>: |shaped| "{}", shaped.code => C::UNMARKS;
    [C: Instructions, T, X, U] Framed<C, T, X, U>: |framed| "{}", framed.code;
}
