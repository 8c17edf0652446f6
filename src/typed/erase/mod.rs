//! Erasure: from a typed expression to a [`Script`], which passes the same checker as any other.
//!
//! `nodes` forgets the Rust types, `print` gives each node a place in a text, for messages to point
//! into, and `draft` builds the program.

mod draft;
mod nodes;
mod print;
mod tree;

pub use self::nodes::Erase;
use self::nodes::Eraser;
use super::exp::expression::Exp;
use super::exp::term::Term;
use super::run::bit::Bit;
use crate::{LoadError, Script};

impl<T, X: Bit, R> Exp<T, X, R> {
    /// The same expression as a [`Script`], which any machine can run.
    ///
    /// It gives the same value, output, stops and steps. One exception is a lifted function that
    /// is used as a value, which there takes a step like any closure. The only errors are those of
    /// the limits on a program's size. [`Script::text`] shows it as text, which is never parsed.
    ///
    /// ```
    /// use stackwell::{Machine, Value, typed::prelude::*};
    ///
    /// let script = catch(val(1) + throw(), val(2)).erase()?;
    /// assert_eq!(script.text(), "catch(1 + throw(), 2)");
    /// assert_eq!(script.on(Machine::Register)?.run(&[])?, Value::Int(2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn erase(&self) -> Result<Script, LoadError>
    where
        R: Term<T, X> + Erase,
    {
        let mut eraser = Eraser::default();
        let tree = self.repr.erased(&mut eraser);
        let text = print::text(&tree);
        eraser.loader.drafted_script(&text, draft::draft(&tree))
    }
}
