//! What every piece of code says of where it fits.
//!
//! These are supertraits of `Code`, so they hold even of an `impl Code<…>`, which hides all else.

/// The code can run on the stack `In`.
#[diagnostic::on_unimplemented(
    message = "this code is declared for another stack than the one that it meets",
    label = "found the stack `{In}`",
    note = "compare it with the first parameter of the `Code<…>` in the code's type"
)]
pub trait Follows<In> {
    /// `()`. It has no type if the code does not fit, which keeps that to one error.
    type Checked;
}

/// [`Follows`], but rustc does not look into it until it knows the stack `Self`.
pub trait Precedes<C> {
    type Checked;
}

impl<In, C: Follows<In>> Precedes<C> for In {
    type Checked = C::Checked;
}

/// The code can run among the handlers and labels `Escape`.
#[diagnostic::on_unimplemented(
    message = "this code is declared to run outside any `mark` or label, but is used inside one",
    label = "a part of this comes from a function that lacks the parameter `E`",
    note = "make that function generic in it: `fn helper<S, E>() -> impl Code<In, Out, E>`"
)]
pub trait Fits<Escape> {
    /// `Self`. It has no type if the code does not fit, which keeps that to one error.
    type Same;

    fn fit(&self) -> &Self::Same;
}

/// Any type at all, once rustc knows it.
pub trait Known {
    type Unit;
}

impl<T> Known for T {
    type Unit = ();
}
