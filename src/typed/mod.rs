//! Expressions and stack code whose types Rust checks, after Pickard and Hutton's
//! "Calculating Dependently-Typed Compilers".
//!
//! An [`Exp`] is indexed by its type and by whether it may throw. [`Code`] is indexed by the shapes
//! of the stack before and after it. The compiler between them is correct when
//!
//! ```text
//! exec (compile e) s  =  eval e ▷ s
//! ```
//!
//! and its type says that the shapes agree. Both are plain data, which rustc turns into native code
//! with no tags and no checks but those for overflow.
//!
//! ```
//! use stackwell::typed::prelude::*;
//!
//! let e = catch(val(1) + throw(), val(2));
//! assert_eq!(e.eval(), 2);
//!
//! let code = if_(val(true), val(1), val(2)).compile();
//! assert_eq!(code.exec(hlist![true]), hlist![1, true]);
//!
//! assert_eq!(push(1).then(push(2)).then(add()).exec(hlist![]), hlist![3]);
//! ```
//!
//! What would go wrong when it ran does not compile:
//!
//! ```compile_fail,E0277
//! # use stackwell::typed::prelude::*;
//! (val(1) + throw()).compile(); // may throw
//! ```
//!
//! ```compile_fail,E0277
//! # use stackwell::typed::prelude::*;
//! push(1).then(add()).exec(hlist![]); // stack underflow
//! ```
//!
//! `expr!` writes expressions in the language's own syntax, with named variables.

#![allow(clippy::type_complexity, reason = "these types are the typing rules")]
#![cfg_attr(not(feature = "macros"), allow(dead_code, reason = "only `expr!` writes some forms"))]

#[macro_use]
mod define;

pub mod code;
mod erase;
mod exp;
#[cfg(feature = "macros")]
#[doc(hidden)]
pub mod rules;
mod run;
#[cfg(feature = "macros")]
#[doc(hidden)]
pub mod support;
mod value;
mod words;

#[doc(no_inline)]
pub use code::{Code, Instructions};
pub use erase::Erase;
pub use exp::boxed::BoxedExp;
pub use exp::build::{
    assign, catch, for_, for_inclusive, get, if_, let_, let_mut, loop_, print, put, seq, set,
    throw, throw_with, val, var, while_,
};
pub use exp::expression::Exp;
pub use exp::label::{Exiting, exit, label};
pub use exp::lambda::{Lambda, lambda};
pub use exp::lift::{lift, lift_program};
pub use exp::number::Number;
pub use exp::operators::Operand;
pub use exp::term::Expression;
pub use run::bit::{And, Bit, Or};
pub use run::scope::Scope;
/// An [`Exp`] in the language's own syntax.
///
/// The loader's front end checks it, and it expands to this module's combinators, which rustc
/// checks. Errors point into the text.
/// A name that the text does not bind is a Rust value in scope: a number, a `bool` or a string,
/// a reference to one, another expression, or a function. Paths and fields work too.
///
/// ```
/// use stackwell::typed::prelude::*;
///
/// fn per_item(cents: i64, items: i64) -> i64 {
///     expr! { catch(cents / items, 0) }.eval()
/// }
/// assert_eq!((per_item(900, 3), per_item(900, 0)), (300, 0));
///
/// let sum = expr! {
///     let mut total = 0;
///     for items in 0..=3 {
///         total += per_item(600, items);
///     }
///     total
/// };
/// assert_eq!(sum.compile().exec(hlist![]), hlist![1100]);
/// ```
///
/// A text that uses data infers the types of Rust values from their uses.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// let sizes = [3_u8, 14, 15];
/// assert_eq!(expr! { sizes.iter().filter(|n| n > 9).count() }.eval(), 2);
/// ```
///
/// It refuses choice and interrupts.
#[cfg(feature = "macros")]
pub use stackwell_macros::expr;
pub use value::data::{Data, Literal};
pub use value::function::{Func, Function};
pub use value::lift::RustFn;
pub use value::text::Str;

/// Everything that typed code commonly names, with the parts of frunk and typenum that it needs.
pub mod prelude {
    #[doc(no_inline)]
    pub use frunk::{HCons, HList, HNil, hlist, hlist_pat};
    #[doc(no_inline)]
    pub use typenum::{
        False, True, U0, U1, U2, U3, U4, U5, U6, U7, U8, U9, U10, U11, U12, U13, U14, U15,
    };

    #[doc(no_inline)]
    pub use super::code::{
        self, BoxedCode, Boxing, Code, Han, HasHandler, Instructions, add, branch, div, dup,
        for_each, forever, halt, jump, label_after, label_before, mark, mul, neg, not, over, pick,
        pop, push, rem, repeat_while, sub, swap, unmark,
    };
    #[cfg(feature = "macros")]
    #[doc(no_inline)]
    pub use super::expr;
    #[doc(no_inline)]
    pub use super::{
        Bit, BoxedExp, Data, Erase, Exp, Expression, Func, Function, Number, Str, assign, catch,
        exit, for_, for_inclusive, get, if_, label, lambda, let_, let_mut, lift, lift_program,
        loop_, print, put, seq, set, throw, throw_with, val, var, while_,
    };
}

#[cfg(all(doctest, feature = "macros"))]
#[doc = include_str!("../../docs/typed.md")]
struct Manual;
