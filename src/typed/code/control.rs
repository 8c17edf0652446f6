//! The instructions that hold other code. Each impl is one equation of `exec`.
//!
//! Every shape in the middle of an instruction is named in its type. Were it an associated type
//! instead, rustc would take time exponential in the depth of the code to find it.

use frunk::{Coproduct, HCons, HNil, hlist, hlist_pat};

use super::instruction::deliver;
use super::sequence::Code;
use super::unwind::{Caught, Han, Unwind};
use crate::typed::run::bit::Bit;
use crate::typed::run::context::{Context, Exit, Flow, Mode};
use crate::typed::run::items::Table;
use crate::typed::run::scope::Bound;
use crate::typed::run::variables::{Binding, Frame};

data! {
    /// `first +++ second`, with the shape between them.
    pub struct Seq[A, B; Mid](first: A, second: B);
    /// An instruction and its continuation. It differs from [`Seq`] only in how it is printed.
    pub struct Cont[A, K; Mid](first: A, next: K);
    /// `before +++ IF yes no`. Holding `before` halves the nesting that rustc meets in `else if`.
    pub struct Branch[C, A, B; Mid](before: C, yes: A, no: B);
    /// `before +++ LET body`: the top value is a variable for as long as `body` runs.
    pub struct Bind[C, Body; Kind, T, Mid](before: C, body: Body);
    pub struct Mark[H, Body;](handler: H, body: Body);
    pub struct While[C, Body;](condition: C, body: Body);
    /// Pops two bounds, and runs `body` with each number between them on top.
    pub struct For[Body; Bounds](body: Body);
    pub struct Loop[Body;](body: Body);
    /// Code for these shapes and no others, so that where it is used tells rustc what they are.
    pub struct Shaped[C; In, Out, Escape](code: C);
    /// The frame rule: code that pushes a `T` on the empty stack does so on any stack.
    pub struct Framed[C; T, X, U](code: C);
}

/// `..` or `..=`.
pub trait Range {
    const SPELLING: &str;

    fn range(start: i64, end: i64) -> impl Iterator<Item = i64>;
}

#[derive(Debug)]
pub enum HalfOpen {}

#[derive(Debug)]
pub enum Inclusive {}

impl Range for HalfOpen {
    const SPELLING: &str = "..";

    #[inline(always)]
    fn range(start: i64, end: i64) -> impl Iterator<Item = i64> {
        start..end
    }
}

impl Range for Inclusive {
    const SPELLING: &str = "..=";

    #[inline(always)]
    fn range(start: i64, end: i64) -> impl Iterator<Item = i64> {
        start..=end
    }
}

exec! {
    impl[A: Code<In, Mid, E, Env>, B: Code<Mid, Out, E, Env>, In, Mid, Out]
    Seq<A, B, Mid>: In => Out {
        |Seq { first, second, .. }, s, vars, fns, cx| second.run(first.run(s, vars, fns, cx)?, vars, fns, cx)
    }

    impl[A: Code<In, Mid, E, Env>, K: Code<Mid, Out, E, Env>, In, Mid, Out]
    Cont<A, K, Mid>: In => Out {
        |Cont { first, next, .. }, s, vars, fns, cx| next.run(first.run(s, vars, fns, cx)?, vars, fns, cx)
    }

    impl[C, A, B, In, S, Out] Branch<C, A, B, S>: In => Out
    where [C: Code<In, HCons<bool, S>, E, Env>, A: Code<S, Out, E, Env>, B: Code<S, Out, E, Env>] {
        |Branch { before, yes, no, .. }, s, vars, fns, cx| {
            let hlist_pat![b, ...s] = before.run(s, vars, fns, cx)?;
            if b { yes.run(s, vars, fns, cx) } else { no.run(s, vars, fns, cx) }
        }
    }

    impl[C, Body, Kind: Binding, T, In, S, Out] Bind<C, Body, Kind, T, S>: In => Out
    where [C: Code<In, HCons<T, S>, E, Env>, Body: Code<S, Out, E, Bound<Kind, T, Env>>] {
        |Bind { before, body, .. }, s, vars, fns, cx| {
            let hlist_pat![x, ...s] = before.run(s, vars, fns, cx)?;
            body.run(s, &mut Kind::bind(x, vars), fns, cx)
        }
    }

    impl[H, Body, S, Out] Mark<H, Body>: S => Out
    where [H: Code<S, Out, E, Env>, Body: Code<HCons<Han, S>, Out, Caught<S, E>, Env>] {
        |Mark { handler, body, .. }, s, vars, fns, cx| match body.run(hlist![Han(()), ...s], vars, fns, cx) {
            Ok(s) => Ok(s),
            Err(Exit::Escape(Caught(Coproduct::Inl(s)))) => handler.run(s, vars, fns, cx),
            Err(Exit::Escape(Caught(Coproduct::Inr(outer)))) => Err(Exit::Escape(outer)),
            Err(Exit::Leave(exit)) => Err(Exit::Leave(exit)),
            Err(Exit::Stop(stop)) => Err(Exit::Stop(stop)),
        }
    }

    impl[C: Code<S, HCons<bool, S>, E, Env>, Body: Code<S, S, E, Env>, S] While<C, Body>: S => S {
        |While { condition, body, .. }, mut s, vars, fns, cx| loop {
            let hlist_pat![again, ...rest] = condition.run(s, vars, fns, cx)?;
            if !again {
                return Ok(rest);
            }
            s = body.run(rest, vars, fns, cx)?;
            cx.step()?;
        }
    }

    impl[Body: Code<HCons<i64, S>, S, E, Env>, Bounds: Range, S]
    For<Body, Bounds>: HCons<i64, HCons<i64, S>> => S {
        |For { body, .. }, hlist_pat![end, start, ...mut s], vars, fns, cx| {
            for i in Bounds::range(start, end) {
                s = body.run(hlist![i, ...s], vars, fns, cx)?;
                cx.step()?;
            }
            Ok(s)
        }
    }

    impl[Body: Code<S, S, E, Env>, S, Out] Loop<Body>: S => Out {
        |Loop { body, .. }, mut s, vars, fns, cx| loop {
            s = body.run(s, vars, fns, cx)?;
            cx.step()?;
        }
    }

    impl[C: Code<In, Out, E, Env>, In, Out] Shaped<C, In, Out, E>: In => Out {
        |Shaped { code, .. }, s, vars, fns, cx| code.run(s, vars, fns, cx)
    }

    impl[C: Code<HNil, HCons<T, HNil>, X::Thrown>, T, X: Bit, U: Unwind<X, S, E>, S]
    Framed<C, T, X, U>: S => HCons<T, S> {
        |Framed { code, .. }, s, _, _, cx| {
            let result = code.run(HNil, &mut HNil, &HNil, cx);
            deliver::<T, X, U, S, E, M, _>(result.map(|stack| stack.head), s)
        }
    }
}
