//! Typing rules of the form "these two types are one", each with its own words for a breach.
//!
//! Rust could check these by unification alone, but would report them in terms of `Exp`.

use frunk::{HCons, HNil};

/// What the rules are implemented for. With this fixed, rustc infers either type from the other.
#[derive(Debug)]
pub enum Rule {}

macro_rules! rules {
    ($($(#[$words:meta])* $rule:ident;)*) => {$(
        $(#[$words])*
        pub trait $rule<Expected, Found> {
            /// `R` itself. It has no type if the rule is broken, which spares the user the errors
            /// that would follow from the first.
            type Pass<R>;

            fn pass<R>(checked: R) -> Self::Pass<R>;

            #[allow(dead_code, reason = "only some rules are also needed as code runs")]
            fn cast(found: Found) -> Expected;
        }

        #[diagnostic::do_not_recommend]
        impl<T> $rule<T, T> for Rule {
            type Pass<R> = R;

            #[inline(always)]
            fn pass<R>(checked: R) -> R {
                checked
            }

            #[inline(always)]
            fn cast(found: T) -> T {
                found
            }
        }
    )*};
}

rules! {
    #[diagnostic::on_unimplemented(
        message = "the operands have different types: `{Expected}` and `{Found}`",
        label = "both operands must have one type",
        note = "nothing is converted implicitly: write `1.0` for a float, or convert with `as f64`, \
                `as i64` or `.to_string()`"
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
        note = "the handler's value stands in for the one that was not computed: make it `{Expected}`"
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
        message = "wrong argument: the function takes `{Expected}`, but is given `{Found}`",
        label = "in this call",
        note = "a function has one type: convert the argument, or write a second function"
    )]
    Argument;
}

/// [`Argument`] for each of a list.
#[diagnostic::on_unimplemented(
    message = "wrong number of arguments",
    label = "in this call",
    note = "give one argument for each of the function's parameters"
)]
pub trait Arguments<Parameters> {
    type Pass<R>;

    fn pass<R>(checked: R) -> Self::Pass<R>;
}

impl Arguments<HNil> for HNil {
    type Pass<R> = R;

    #[inline(always)]
    fn pass<R>(checked: R) -> R {
        checked
    }
}

impl<A, Rest, P, Parameters> Arguments<HCons<P, Parameters>> for HCons<A, Rest>
where
    Rule: Argument<P, A>,
    Rest: Arguments<Parameters>,
{
    type Pass<R> = <Rule as Argument<P, A>>::Pass<Rest::Pass<R>>;

    #[inline(always)]
    fn pass<R>(checked: R) -> Self::Pass<R> {
        <Rule as Argument<P, A>>::pass(Rest::pass(checked))
    }
}
