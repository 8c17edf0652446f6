//! A struct's fields as a program's inputs.

use super::convert::Part;
use crate::machine::fast::words::Input;
use crate::runtime::Type;

/// A struct whose fields a [`Program`](crate::Program) reads by name. Derive it; `()` has none.
///
/// A field has any type that is a [`Field`](crate::Field). `#[stackwell(skip)]` hides one, and
/// `#[stackwell(rename = "name")]` gives it another name. Data is read in place, never copied.
///
/// An enum or a tuple struct can derive it too, to be a field or the sole parameter of `main`.
///
/// ```
/// # #[cfg(feature = "macros")] {
/// use stackwell::{Inputs, Program};
///
/// #[derive(Inputs)]
/// struct Parcel<'a> {
///     #[stackwell(rename = "kg")]
///     weight: f32,
///     country: &'a str,
///     #[stackwell(skip)]
///     sent: std::time::Instant,
/// }
///
/// let rule = Program::<Parcel, bool>::compile(r#"kg < 2.0 || country == "DE""#)?;
/// assert!(rule.run(&Parcel { weight: 1.5, country: "FR", sent: std::time::Instant::now() })?);
/// # }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a program's inputs",
    note = "add `#[derive(stackwell::Inputs)]` to it, or use `()` for none"
)]
pub trait Inputs: Part + Sized {
    #[doc(hidden)]
    const NAME: &'static str;

    /// Each one's name, kind, and whether `with_inputs` gives its value.
    #[doc(hidden)]
    const FIELDS: &'static [(&'static str, (Type, bool))];

    /// Lends the fields' values, in the order of `FIELDS`.
    #[doc(hidden)]
    fn with_inputs<R>(&self, run: impl FnOnce(&[Input<'_>]) -> R) -> R;
}

impl Inputs for () {
    const NAME: &'static str = "()";
    const FIELDS: &'static [(&'static str, (Type, bool))] = &[];

    #[inline]
    fn with_inputs<R>(&self, run: impl FnOnce(&[Input<'_>]) -> R) -> R {
        run(&[])
    }
}
