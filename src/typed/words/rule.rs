//! Typing rules of the form "these two types are one", each with its own words for a breach.
//!
//! Unification alone could check these, but rustc would report them in terms of `Exp`.
//!
//! A rule is implemented on the syntax tree that it checks. So rustc waits until it has seen that
//! tree, and then either infers one type from the other, as `throw()` needs, or reports the rule.
//!
//! A function takes a rule's result as a parameter: `R: Rule<A, B, Checked = R2>`. Were
//! `R::Checked` in its own result, rustc would report a breach twice, or as a missing method.

use frunk::{HCons, HNil};

macro_rules! rules {
    ($($(#[$words:meta])* $rule:ident;)*) => {$(
        $(#[$words])*
        pub trait $rule<Expected, Found> {
            /// `Self`. It has no type if the rule is broken, which spares the user the errors that
            /// would follow from the first.
            type Checked;

            fn checked(self) -> Self::Checked;
        }

        #[diagnostic::do_not_recommend]
        impl<R, T> $rule<T, T> for R {
            type Checked = R;

            #[inline(always)]
            fn checked(self) -> R {
                self
            }
        }
    )*};
}

rules! {
    #[diagnostic::on_unimplemented(
        message = "the operands have different types: `{Expected}` and `{Found}`",
        label = "both operands must have one type",
        note = "nothing is converted implicitly: write `1.0` for a float, or convert with \
                `as f64`, `as i64` or `.to_string()`"
    )]
    SameOperands;

    #[diagnostic::on_unimplemented(
        message = "the branches have different types: `{Expected}` and `{Found}`",
        label = "both branches must have one type",
        note = "convert one of them, or end each with `;` if the value is not needed"
    )]
    SameBranches;

    #[diagnostic::on_unimplemented(
        message = "the handler gives `{Found}`, but what it guards gives `{Expected}`",
        label = "both parts of `catch` must have one type",
        note = "the handler's value stands in for the other one: make it `{Expected}`"
    )]
    SameHandler;

    #[diagnostic::on_unimplemented(
        message = "a condition must be `bool`, but this is `{Found}`",
        label = "expected `bool`",
        note = "compare it with something, as in `n != 0`"
    )]
    Condition;

    #[diagnostic::on_unimplemented(
        message = "expected `{Expected}`, found `{Found}`",
        label = "expected `{Expected}`",
        note = "nothing is converted implicitly: convert with `as f64`, `as i64` or `.to_string()`"
    )]
    Expects;

    #[diagnostic::on_unimplemented(
        message = "a statement with no `;` must give `()`, but this gives `{Found}`",
        label = "a block or `if` at the start of a statement ends it",
        note = "add `;` to drop the value, or put it in brackets to use it as an operand"
    )]
    Statement;

    #[diagnostic::on_unimplemented(
        message = "wrong argument: the function takes `{Expected}`, but is given `{Found}`",
        label = "in this call",
        note = "a function has one type: convert the argument, or write a second function"
    )]
    Argument;
}

/// `SameOperands` for two values on the stack, where `Self` is the left one.
#[diagnostic::on_unimplemented(
    message = "wrong type on the stack: the operands are `{Self}` and `{Right}`",
    label = "both operands must have one type",
    note = "convert one of them first, as with `code::as_i64()` or `code::as_f64()`"
)]
pub trait Pairs<Right> {
    /// Both, on the stack `S`. It has no type if they differ, which keeps that to one error.
    type Stack<S>;

    fn stack<S>(self, right: Right, rest: S) -> Self::Stack<S>;

    fn pair(self, right: Right) -> [Self; 2]
    where
        Self: Sized;
}

#[diagnostic::do_not_recommend]
impl<T> Pairs<T> for T {
    type Stack<S> = HCons<T, HCons<T, S>>;

    #[inline(always)]
    fn stack<S>(self, right: T, rest: S) -> Self::Stack<S> {
        HCons { head: right, tail: HCons { head: self, tail: rest } }
    }

    #[inline(always)]
    fn pair(self, right: T) -> [T; 2] {
        [self, right]
    }
}

/// [`Argument`] for each of a list of types.
#[diagnostic::on_unimplemented(
    message = "wrong number of arguments",
    label = "in this call",
    note = "give one argument for each of the function's parameters"
)]
pub trait Arguments<Parameters, R> {
    /// The tree `R`, as for a rule.
    type Checked;

    fn checked(tree: R) -> Self::Checked;
}

#[diagnostic::do_not_recommend]
impl<R> Arguments<HNil, R> for HNil {
    type Checked = R;

    #[inline(always)]
    fn checked(tree: R) -> R {
        tree
    }
}

impl<A, Rest, P, Parameters, R> Arguments<HCons<P, Parameters>, R> for HCons<A, Rest>
where
    R: Argument<P, A>,
    Rest: Arguments<Parameters, R::Checked>,
{
    type Checked = Rest::Checked;

    #[inline(always)]
    fn checked(tree: R) -> Rest::Checked {
        Rest::checked(tree.checked())
    }
}
