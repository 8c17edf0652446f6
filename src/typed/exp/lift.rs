//! Rust functions and loaded programs as expressions.

use typenum::{False, True};

use super::expression::Exp;
use super::node::Val;
use crate::typed::value::lift::{Gives, Held, Lifted, Loaded, RustFn};
use crate::{Inputs, Output, Program};

/// A Rust function as an expression. If it returns a `Result`, its error is thrown.
///
/// Calling it takes no step. `expr!` lifts the Rust functions that it names.
///
/// ```
/// use stackwell::typed::prelude::*;
///
/// let parse = lift(|text: &str| text.parse::<i64>());
/// assert_eq!(catch(parse.call(hlist![val("twelve")]), val(0)).eval(), 0);
/// ```
#[inline(always)]
pub fn lift<F, Signature, P, T, X, H>(function: F) -> Lift<Lifted<H, Signature, P, T, X>>
where
    F: RustFn<Signature, P, Return: Gives<T, Throws = X>, Held = H>,
{
    Exp::new(Val::new(Lifted::new(function.hold())))
}

/// A loaded program as a function. `inputs` makes the program's inputs from the arguments.
///
/// A call may throw: the program's exception is the call's, and its other stops end the run. It
/// shares the run's host and limits, and its steps count. Once [erased](Exp::erase), it runs as
/// [`Program::run`] does instead.
///
/// ```
/// use stackwell::{Program, typed::prelude::*};
///
/// let rule = Program::<(), i64>::compile("100 / get()")?;
/// let share = lift_program(&rule, || ());
/// let e = catch(share.clone().call(hlist![]), put(val(4), share.call(hlist![])));
/// assert_eq!(e.try_eval(), Some(25));
/// # Ok::<(), stackwell::LoadError>(())
/// ```
#[inline]
pub fn lift_program<F, Signature, P, T, In: Inputs, Out>(
    program: &Program<In, Out>,
    inputs: F,
) -> Lift<Lifted<Loaded<F, In, Out>, Signature, P, T, True>>
where
    F: RustFn<Signature, P, Return = In>,
    Out: Output + Gives<T, Throws = False>,
{
    Exp::new(Val::new(Lifted::new(Loaded { program: program.clone(), inputs: Held::new(inputs) })))
}

/// The constant function `F`.
pub(in crate::typed) type Lift<F> = Exp<F, False, Val<F>>;
