//! The stack's type at each instruction of linear code, as in Pickard and Hutton, *Calculating
//! Dependently-Typed Compilers*.

mod error;
mod flow;
mod stacks;
mod written;

use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt;

pub use self::error::{Flaw, VerifyError};
use self::flow::{Flow, Typing};
pub use self::stacks::Shape;
use self::stacks::Slot;
use self::written::Written;
use crate::Script;
use crate::check::Types;
use crate::check::expr::TypeId;
use crate::machine::papers::calculated::{Address, shorten};
use crate::machine::papers::stack::{Inst, LinearCode, graph};
use crate::runtime::Type;

/// The widest that the listing's column of instructions grows.
const COLUMN_CHARS: usize = 32;

/// The most characters of one type that a shape holds.
const TYPE_CHARS: usize = 60;

/// Linear code, with the stack's type at each address. [`Script::shapes`] has an example.
///
/// `Display` lists each instruction with the [`Shape`] after it, or with `!` if it leaves none.
#[derive(Clone, Debug)]
pub struct Shapes {
    code: LinearCode,
    flow: Flow,
}

impl Shapes {
    pub(super) fn verify(code: &LinearCode) -> Result<Shapes, VerifyError> {
        Ok(Shapes { flow: Flow::follow(code.instructions(), &mut Written)?, code: code.clone() })
    }

    /// The stack that the instruction at `address` finds, if any path reaches it.
    pub fn before(&self, address: u32) -> Option<Shape<'_>> {
        Some(self.flow.stacks.shape((*self.flow.before.get(address as usize)?)?))
    }

    /// The stack that it leaves: for a branch, when it does not jump; for `THROW`, the handler's.
    ///
    /// `FAIL`, `LOOP` and a `THROW` out of its function leave none.
    pub fn after(&self, address: u32) -> Option<Shape<'_>> {
        Some(self.flow.stacks.shape((*self.flow.after.get(address as usize)?)?))
    }
}

impl Script {
    /// The `stack` machine's code, with the stack's type at each address.
    ///
    /// An untyped script has shapes too, in which each value is `_`.
    ///
    /// ```
    /// let shapes = stackwell::Script::compile("catch(1 < 2, false)")?.shapes();
    /// assert_eq!(shapes.before(3).unwrap().to_string(), "HList![i64, i64, Han]");
    /// assert_eq!(shapes.after(3).unwrap().to_string(), "HList![bool, Han]");
    /// # Ok::<(), stackwell::LoadError>(())
    /// ```
    pub fn shapes(&self) -> Shapes {
        let results = RefCell::new(HashMap::new());
        let code = graph::compile_noting(&self.loaded.program, &|at, ty| {
            results.borrow_mut().entry(at).or_insert(ty);
        });
        let (code, types) = (code.linearise(), self.loaded.checked.as_ref().map(|it| &*it.types));
        let mut typing = Compiled { types, results: results.into_inner(), named: HashMap::new() };
        let flow = Flow::follow(code.instructions(), &mut typing);
        Shapes { flow: flow.expect("compiled code keeps its stack in order"), code }
    }
}

/// Compiled code has the types that the checker found, if it ran.
struct Compiled<'a> {
    types: Option<&'a Types>,
    /// Of the innermost expression that each instruction ends.
    results: HashMap<Address, TypeId>,
    named: HashMap<TypeId, Slot>,
}

impl Typing for Compiled<'_> {
    const IS_CHECKED: bool = false;

    fn scalar(&self, kind: Type) -> Slot {
        if self.types.is_some() { Slot::of(kind) } else { Slot::unknown() }
    }

    fn result(&mut self, at: Address, _: &Inst<Address>, _: &[Slot]) -> Result<Slot, String> {
        let (Some(types), Some(&ty)) = (self.types, self.results.get(&at)) else {
            // No expression ends at the `PUSH ()` of a `break` or a `continue`.
            return Ok(self.scalar(Type::Unit));
        };
        let name = || shorten(&types.describe(ty), TYPE_CHARS).into();
        let slot = || Slot::Value(Some(types.kind(ty)), name());
        Ok(self.named.entry(types.class(ty)).or_insert_with(slot).clone())
    }
}

impl fmt::Display for Shapes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let numbered = || (0..).zip(self.code.instructions());
        let lines = || numbered().map(|(at, inst)| (at, format!("{at}: {}", inst.assembly())));
        let widths = lines().map(|(_, line)| line.chars().count());
        let width = widths.filter(|&width| width <= COLUMN_CHARS).max().unwrap_or(0);
        lines().try_for_each(|(at, line)| match (self.before(at), self.after(at)) {
            (_, Some(shape)) => writeln!(f, "{line:width$}  {shape}"),
            (Some(_), None) => writeln!(f, "{line:width$}  !"),
            (None, None) => writeln!(f, "{line:width$}  unreachable"),
        })
    }
}
