//! Effects as data, and their interpretations, after Garby, Hutton and Bahr, *Calculating Compilers
//! Effectively*.
//!
//! A program is compiled once, and what its effects mean is decided at each run, in one of two
//! forms:
//!
//! - [`Script::start`](crate::Script::start) gives a [`Run`], which pauses at every effect and can
//!   be forked. It is the paper's print sequence, state sequence and choice tree in one, built
//!   lazily. Its methods are the interpretations of choice.
//! - A [`Host`](crate::Host) is the fused form, for printing and state. [`Interpret`] builds one
//!   from small pieces.
//!
//! ```
//! use stackwell::effects::Interpret;
//! use stackwell::{Limits, Script, Silent, Value};
//!
//! let script = Script::compile("print(choose(-1, 2)) * 10")?;
//! let (limits, mut text) = (Limits::new(), Vec::new());
//! let mut host = Silent::new().print_to(&mut text).filter(|value| *value != Value::Int(-1));
//! assert_eq!(script.start(&[], &limits)?.all(&mut host).count(), 2);
//! drop(host);
//! assert_eq!(text, b"2\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod choice;
mod hosts;
#[cfg(test)]
mod laws;
mod outcomes;
#[cfg(feature = "parallel")]
mod parallel;
mod run;

pub use choice::Path;
pub use hosts::{Deferred, Event, Interpret, Printer};
pub use outcomes::Possibility;
pub use run::{Next, Reading, Run};

#[cfg(doctest)]
#[doc = include_str!("../../docs/effects.md")]
struct Manual;
