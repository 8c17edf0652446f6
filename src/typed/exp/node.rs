//! The forms of expression, each with its equations for `eval`, `compile` and `comp`.
//!
//! ```text
//! exec (compile e) s  =  eval e ▷ s
//! exec (comp e k) s   =  exec k (eval e ▷ s)
//! ```
//!
//! Where the paper has `comp` and `comp?`, these impls are generic in `X`, the bit that their place
//! allows. A `Code` or `Comp` type is the compiler's equation, and its bound has rustc check it.

use frunk::{HCons, HNil};
use typenum::{False, True};

use super::term::Term;
use crate::typed::code::control::{self as code, Bind, Branch, Cont, Framed, Mark, Range, Seq};
use crate::typed::code::instruction::{self, Empty, Halt, Op0, Op1, Op2, Pop, Push, Unmark};
use crate::typed::code::sequence::Code;
use crate::typed::code::unwind::{Above, At, Floor, Han, Marked, On, Place, Site, With};
use crate::typed::run::bit::{Bit, Exception, Within};
use crate::typed::run::context::{Context, Eval, Exit, Mode};
use crate::typed::run::items::Table;
use crate::typed::run::scope::{Bound, Scope};
use crate::typed::run::variables::{Binding, Const, Frame};
use crate::typed::value::data::Constant;
use crate::typed::value::operation::{Binary, Nullary, Unary};
use crate::typed::words::blame::Blamed;

data! {
    pub struct Val[C;](constant: C);
    pub struct Throw[;](message: &'static str);
    pub struct Apply0[Op;](op: Op);
    pub struct Apply1[Op, R; A](op: Op, operand: R);
    pub struct Apply2[Op, L, R; A, B](op: Op, left: L, right: R);
    pub struct If[C, Y, N;](condition: C, yes: Y, no: N);
    /// `Throws` is the bit of the body.
    pub struct Catch[Body, H; Throws](body: Body, handler: H);
    /// `first; second`, where `first` gives an `A`.
    pub struct Then[L, R; A](first: L, second: R);
    pub struct Let[Init, Body; Kind, A](init: Init, body: Body);
    pub struct While[C, Body; A](condition: C, body: Body);
    pub struct For[Start, End, Body; Bounds, A](start: Start, end: End, body: Body);
    pub struct Loop[Body; A](body: Body);
    /// An expression of bit `Own` that uses no variable from around it.
    pub struct Closed[R; Own](inner: R);
}

/// `c +++ POP`.
type Dropped<C, T, P> = Seq<C, Pop, With<T, P>>;

/// `POP HALT`, as a continuation.
type Discard<P> = Cont<Pop, Halt, On<P>>;

/// The continuation of a loop, which gives `()`.
type Unit<K, P> = Cont<Push<(), ()>, K, With<(), P>>;

#[inline(always)]
fn discard<P: Site>() -> Discard<P> {
    Cont::new(Pop::new(), Halt::new())
}

terms! {
    impl[C: Constant<Value = T>, T, X: Bit] Val<C>: T, X {
        Val { constant, .. } =>
        eval(_, _, _) = Ok(constant.value());
        compile: Push<C, T> = Push::new(constant.clone());
        comp(k): Cont<Push<C, T>, K, With<T, P>> = Cont::new(Push::new(constant.clone()), k);
    }

    impl[T] Throw: T, True {
        &Throw { message, .. } =>
        eval(_, _, _) = Err(Exit::Escape(Exception::Message(message.into())));
        compile: instruction::Throw<At<P, True>> = instruction::Throw::new(message);
        comp(_): instruction::Throw<At<P, True>> = instruction::Throw::new(message);
    }

    impl[Op: Nullary<T, Env>, T, X: Bit] Apply0<Op>: T, X {
        Apply0 { op, .. } =>
        eval(vars, fns, cx) = Ok(op.apply(vars, fns, cx));
        compile: Op0<Op> = Op0::new(op.clone());
        comp(k): Cont<Op0<Op>, K, With<T, P>> = Cont::new(Op0::new(op.clone()), k);
    }

    impl[Op, R, A, T, X: Bit] Apply1<Op, R, A>: T, X
    where [Op: Unary<A, T, Env, Throws: Within<X>>, R: Term<A, X, Env>] {
        Apply1 { op, operand, .. } =>
        eval(vars, fns, cx) = {
            let a = operand.eval(vars, fns, cx)?;
            op.apply(a, vars, fns, cx).map_err(|exit| exit.map(Op::Throws::widen))
        };
        compile: Seq<R::Code<P>, Op1<Op, At<P, X>>, With<A, P>> =
            Seq::new(operand.compile(), Op1::new(op.clone()));
        comp(k): R::Comp<P, Cont<Op1<Op, At<P, X>>, K, With<T, P>>, Out> =
            operand.comp(Cont::new(Op1::new(op.clone()), k));
    }

    impl[Op, L, R, A, B, T, X: Bit] Apply2<Op, L, R, A, B>: T, X
    where [Op: Binary<A, B, T, Throws: Within<X>>, L: Term<A, X, Env>, R: Term<B, X, Env>] {
        Apply2 { op, left, right, .. } =>
        eval(vars, fns, cx) = {
            let (a, b) = (left.eval(vars, fns, cx)?, right.eval(vars, fns, cx)?);
            op.apply(a, b, cx).map_err(|exit| exit.map(Op::Throws::widen))
        };
        compile: Seq<
            L::Code<P>,
            Seq<R::Code<Above<A, P>>, Op2<Op, At<P, X>>, With<B, Above<A, P>>>,
            With<A, P>,
        > = Seq::new(left.compile(), Seq::new(right.compile(), Op2::new(op.clone())));
        comp(k): L::Comp<
            P,
            R::Comp<Above<A, P>, Cont<Op2<Op, At<P, X>>, K, With<T, P>>, Out>,
            Out,
        > = left.comp(right.comp(Cont::new(Op2::new(op.clone()), k)));
    }

    // The branches join before `k`. The paper copies `k` into both, which is exponential in a type.
    impl[C, Y, N, T, X: Bit] If<C, Y, N>: T, X
    where [C: Term<bool, X, Env>, Y: Term<T, X, Env>, N: Term<T, X, Env>] {
        If { condition, yes, no, .. } =>
        eval(vars, fns, cx) =
            if condition.eval(vars, fns, cx)? { yes.eval(vars, fns, cx) } else { no.eval(vars, fns, cx) };
        compile: Branch<C::Code<P>, Y::Code<P>, N::Code<P>, On<P>> =
            Branch::new(condition.compile(), yes.compile(), no.compile());
        comp(k): C::Comp<P, Cont<
            Branch<Empty, Y::Comp<P, Halt, With<T, P>>, N::Comp<P, Halt, With<T, P>>, On<P>>,
            K,
            With<T, P>,
        >, Out> = {
            let branch = Branch::new(Empty::new(), yes.comp(Halt::new()), no.comp(Halt::new()));
            condition.comp(Cont::new(branch, k))
        };
    }

    // A body that cannot throw needs no handler.
    impl[Body: Term<T, X, Env>, H: Term<T, True, Env>, T, X: Bit] Catch<Body, H, False>: T, X {
        Catch { body, .. } =>
        eval(vars, fns, cx) = body.eval(vars, fns, cx);
        compile: Body::Code<P> = body.compile();
        comp(k): Body::Comp<P, K, Out> = body.comp(k);
    }

    impl[Body: Term<T, True, Env>, H: Term<T, X, Env>, T, X: Bit] Catch<Body, H, True>: T, X {
        Catch { body, handler, .. } =>
        eval(vars, fns, cx) = match body.eval(vars, fns, cx) {
            Ok(value) => Ok(value),
            Err(Exit::Escape(_)) => handler.eval(vars, fns, cx),
            Err(Exit::Leave(exit)) => Err(Exit::Leave(exit)),
            Err(Exit::Stop(stop)) => Err(Exit::Stop(stop)),
        };
        compile: Mark<H::Code<P>, Seq<Body::Code<Marked<P>>, Unmark, HCons<T, With<Han, P>>>> =
            Mark::new(handler.compile(), Seq::new(body.compile(), Unmark::new()));
        comp(k): Cont<
            Mark<
                H::Comp<P, Halt, With<T, P>>,
                Body::Comp<Marked<P>, Cont<Unmark, Halt, With<T, P>>, With<T, P>>,
            >,
            K,
            With<T, P>,
        > = {
            let body = body.comp(Cont::new(Unmark::new(), Halt::new()));
            Cont::new(Mark::new(handler.comp(Halt::new()), body), k)
        };
    }

    impl[L: Term<A, X, Env>, R: Term<T, X, Env>, A, T, X: Bit] Then<L, R, A>: T, X {
        Then { first, second, .. } =>
        eval(vars, fns, cx) = {
            first.eval(vars, fns, cx)?;
            second.eval(vars, fns, cx)
        };
        compile: Seq<Dropped<L::Code<P>, A, P>, R::Code<P>, On<P>> =
            Seq::new(Seq::new(first.compile(), Pop::new()), second.compile());
        comp(k): L::Comp<P, Cont<Pop, R::Comp<P, K, Out>, On<P>>, Out> =
            first.comp(Cont::new(Pop::new(), second.comp(k)));
    }

    impl[Init, Body, Kind: Binding, A, T, X: Bit] Let<Init, Body, Kind, A>: T, X
    where [Init: Term<A, X, Env>, Body: Term<T, X, Bound<Kind, A, Env>>] {
        Let { init, body, .. } =>
        eval(vars, fns, cx) = {
            let value = init.eval(vars, fns, cx)?;
            body.eval(&mut Kind::bind(value, vars), fns, cx)
        };
        compile: Bind<Init::Code<P>, Body::Code<P>, Kind, A, On<P>> =
            Bind::new(init.compile(), body.compile());
        comp(k): Init::Comp<
            P,
            Cont<Bind<Empty, Body::Comp<P, Halt, With<T, P>>, Kind, A, On<P>>, K, With<T, P>>,
            Out,
        > = init.comp(Cont::new(Bind::new(Empty::new(), body.comp(Halt::new())), k));
    }

    impl[C: Term<bool, X, Env>, Body: Term<A, X, Env>, A, X: Bit] While<C, Body, A>: (), X {
        While { condition, body, .. } =>
        eval(vars, fns, cx) = {
            while condition.eval(vars, fns, cx)? {
                body.eval(vars, fns, cx)?;
                cx.step()?;
            }
            Ok(())
        };
        compile: Seq<code::While<C::Code<P>, Dropped<Body::Code<P>, A, P>>, Push<(), ()>, On<P>> = {
            let body = Seq::new(body.compile(), Pop::new());
            Seq::new(code::While::new(condition.compile(), body), Push::new(()))
        };
        comp(k): Cont<
            code::While<C::Comp<P, Halt, With<bool, P>>, Body::Comp<P, Discard<P>, On<P>>>,
            Unit<K, P>,
            On<P>,
        > = {
            let turns = code::While::new(condition.comp(Halt::new()), body.comp(discard::<P>()));
            Cont::new(turns, Cont::new(Push::new(()), k))
        };
    }

    impl[Start, End, Body, Bounds: Range, A, X: Bit] For<Start, End, Body, Bounds, A>: (), X
    where [Start: Term<i64, X, Env>, End: Term<i64, X, Env>, Body: Term<A, X, Bound<Const, i64, Env>>] {
        For { start, end, body, .. } =>
        eval(vars, fns, cx) = {
            for i in Bounds::range(start.eval(vars, fns, cx)?, end.eval(vars, fns, cx)?) {
                body.eval(&mut Const::bind(i, vars), fns, cx)?;
                cx.step()?;
            }
            Ok(())
        };
        compile: Seq<
            Seq<Start::Code<P>, End::Code<Above<i64, P>>, With<i64, P>>,
            Seq<
                code::For<Bind<Empty, Dropped<Body::Code<P>, A, P>, Const, i64, On<P>>, Bounds>,
                Push<(), ()>,
                On<P>,
            >,
            With<i64, Above<i64, P>>,
        > = {
            let turn = Bind::new(Empty::new(), Seq::new(body.compile(), Pop::new()));
            let bounds = Seq::new(start.compile(), end.compile());
            Seq::new(bounds, Seq::new(code::For::new(turn), Push::new(())))
        };
        comp(k): Start::Comp<P, End::Comp<Above<i64, P>, Cont<
            code::For<Bind<Empty, Body::Comp<P, Discard<P>, On<P>>, Const, i64, On<P>>, Bounds>,
            Unit<K, P>,
            On<P>,
        >, Out>, Out> = {
            let turns = code::For::new(Bind::new(Empty::new(), body.comp(discard::<P>())));
            start.comp(end.comp(Cont::new(turns, Cont::new(Push::new(()), k))))
        };
    }

    // Like `THROW`, it never reaches its continuation.
    impl[Body: Term<A, X, Env>, A, T, X: Bit] Loop<Body, A>: T, X {
        Loop { body, .. } =>
        eval(vars, fns, cx) = loop {
            body.eval(vars, fns, cx)?;
            cx.step()?;
        };
        compile: code::Loop<Dropped<Body::Code<P>, A, P>> =
            code::Loop::new(Seq::new(body.compile(), Pop::new()));
        comp(_): code::Loop<Body::Comp<P, Discard<P>, On<P>>> =
            code::Loop::new(body.comp(discard::<P>()));
    }

    impl[R: Term<T, X, Env>, Demand, Verdict, T, X: Bit] Blamed<R, Demand, Verdict>: T, X {
        Blamed { tree, .. } =>
        eval(vars, fns, cx) = tree.eval(vars, fns, cx);
        compile: R::Code<P> = tree.compile();
        comp(k): R::Comp<P, K, Out> = tree.comp(k);
    }

    impl[R: Term<T, Own>, Own: Within<X>, T, X: Bit] Closed<R, Own>: T, X {
        Closed { inner, .. } =>
        eval(_, _, cx) = inner.eval(&mut HNil, &HNil, cx).map_err(|exit| exit.map(Own::widen));
        compile: Framed<R::Code<Floor<Own>>, T, Own, At<P, X>> = Framed::new(inner.compile());
        comp(k): Cont<
            Framed<R::Comp<Floor<Own>, Halt, HCons<T, HNil>>, T, Own, At<P, X>>,
            K,
            With<T, P>,
        > = Cont::new(Framed::new(inner.comp(Halt::new())), k);
    }
}
