//! A struct's fields as a program's inputs.

use crate::machine::fast::words::Input;
use crate::runtime::Type;

/// A struct whose fields a [`Program`](crate::Program) reads by name. Derive it; `()` has none.
///
/// A field has any type that is a [`Field`](crate::Field). `#[stackwell(skip)]` hides one, and
/// `#[stackwell(rename = "name")]` gives it another name. Strings are borrowed, never copied.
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
///     tags: Vec<String>,
/// }
///
/// let rule = Program::<Parcel, bool>::compile(r#"kg < 2.0 || country == "DE""#)?;
/// assert!(rule.run(&Parcel { weight: 1.5, country: "FR", tags: vec![] })?);
/// # }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a program's inputs",
    note = "add `#[derive(stackwell::Inputs)]` to a struct with named fields, or use `()` for none"
)]
pub trait Inputs {
    #[doc(hidden)]
    const FIELDS: &'static [(&'static str, Type)];

    /// Lends the fields' values, in the order of `FIELDS`.
    #[doc(hidden)]
    fn with_inputs<R>(&self, run: impl FnOnce(&[Input<'_>]) -> R) -> R;
}

impl Inputs for () {
    const FIELDS: &'static [(&'static str, Type)] = &[];

    #[inline]
    fn with_inputs<R>(&self, run: impl FnOnce(&[Input<'_>]) -> R) -> R {
        run(&[])
    }
}
