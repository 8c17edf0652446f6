//! What a syntax tree is: something with a value and two ways to code.

use std::fmt::Debug;

use frunk::{HCons, HNil};
use typenum::{False, True};

use crate::typed::code::sequence::Code;
use crate::typed::code::unwind::Place;
use crate::typed::run::bit::Bit;
use crate::typed::run::context::{Context, Eval, Mode};
use crate::typed::run::items::Table;
use crate::typed::run::scope::Scope;
use crate::typed::run::variables::Frame;
use crate::typed::value::data::Sealed;

/// The syntax tree of a complete expression, for naming one in a function's signature.
///
/// Add `+ Erase` for [`erase`](crate::typed::Exp::erase). To use the result where variables are in scope, name it in
/// `expr!`, or call [`closed`](crate::typed::Exp::closed).
///
/// ```
/// use stackwell::typed::prelude::*;
///
/// fn share(total: i64, people: i64) -> Exp<i64, True, impl Expression<i64, True>> {
///     val(total) / val(people)
/// }
/// assert_eq!(catch(share(10, 0), share(10, 2)).try_eval(), Some(5));
/// ```
pub trait Expression<T, X: Bit = False>: Term<T, X> + Term<T, True> {}

impl<R: Term<T, X> + Term<T, True>, T, X: Bit> Expression<T, X> for R {}

/// A syntax tree of type `T` in the scope `Env`, at a place that allows the exception bit `X`.
#[diagnostic::on_unimplemented(
    message = "this is not a complete expression of type `{T}` here",
    note = "an `impl Expression` has no variables: call `.closed()` to use it among some"
)]
pub trait Term<T, X: Bit, Env: Scope = HNil>: Clone + Debug + Sealed {
    type Code<P: Place<X>>: Code<P::Stack, HCons<T, P::Stack>, P::Escape, Env>;
    type Comp<P, K, Out>: Code<P::Stack, Out, P::Escape, Env>
    where
        P: Place<X>,
        K: Code<HCons<T, P::Stack>, Out, P::Escape, Env>;

    fn eval<M: Mode>(
        &self,
        vars: &mut impl Frame<Env::Locals>,
        fns: &impl Table<Env::Items>,
        cx: &mut Context<M>,
    ) -> Eval<T, X, M, Env::Exits>;

    fn compile<P: Place<X>>(&self) -> Self::Code<P>;

    fn comp<P: Place<X>, K, Out>(&self, k: K) -> Self::Comp<P, K, Out>
    where
        K: Code<HCons<T, P::Stack>, Out, P::Escape, Env>;
}
