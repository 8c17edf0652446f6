//! The papers' `Stack`, and the shapes of it that instructions expect.

use std::mem::{forget, replace};

use crate::check::expr::Interrupts;
use crate::machine::papers::calculated::Address;
use crate::machine::papers::processor::Trap;
use crate::machine::tagged::{
    Budget, Caller, Census, Environment, Holds, Pile, Scope, Tagged, operation,
};
use crate::runtime::Stop;
use crate::runtime::primitive::{BinaryOp, Primitive};

#[derive(Clone, Debug, Hash)]
pub(super) enum Elem {
    Val(Tagged),
    /// A handler, and its environment.
    Han(Address, Scope),
    /// Where a call returns to.
    Clo(Address, Caller),
    /// The status before a `BLOCK` or `UNBLOCK`.
    Sta(Interrupts),
}

use Elem::Val;

/// Each of these is stuck unless the values that it names are on top.
impl Pile<Elem> {
    #[inline(always)]
    pub(super) fn push_copy(&mut self, value: &Tagged) {
        value.copy_to(
            #[inline(always)]
            |value| self.push(Val(value)),
        );
    }

    /// The top value.
    #[inline(always)]
    pub(super) fn value(&mut self) -> Result<&mut Tagged, Stop> {
        if let Some([Val(value)]) = self.top() { Ok(value) } else { Err(underflow()) }
    }

    /// The element under the top value.
    #[inline(always)]
    pub(super) fn under(&mut self) -> Result<&Elem, Stop> {
        if let Some([under, Val(_)]) = self.top() { Ok(under) } else { Err(underflow()) }
    }

    pub(super) fn pop_value(&mut self) -> Result<Tagged, Stop> {
        if let Some(Val(value)) = self.pop() { Ok(value) } else { Err(underflow()) }
    }

    /// The top `count` values, lowest first.
    pub(super) fn pop_values(&mut self, count: u32) -> Result<Vec<Tagged>, Stop> {
        let mut values = (0..count).map(|_| self.pop_value()).collect::<Result<Vec<_>, _>>()?;
        values.reverse();
        Ok(values)
    }

    /// Removes the element under the top value.
    pub(super) fn pop_under(&mut self) -> Result<Elem, Stop> {
        let value = self.pop_value()?;
        self.top().map(|[under]| replace(under, Val(value))).ok_or_else(underflow)
    }

    /// The same, for an element that is not a value.
    #[inline(always)]
    pub(super) fn slide(&mut self) -> Result<(), Stop> {
        let Some([under, Val(top)]) = self.top() else { return Err(underflow()) };
        top.move_to(|value| forget(replace(under, Val(value))));
        self.forget(1);
        Ok(())
    }

    /// Drops the top value.
    #[inline(always)]
    pub(super) fn discard(&mut self) -> Result<(), Stop> {
        match self.value()? {
            value if value.is_shared() => drop(self.pop()),
            _ => self.forget(1),
        }
        Ok(())
    }

    /// Moves the top `count` values to `env`, lowest first.
    #[inline(always)]
    pub(super) fn bind(&mut self, count: usize, env: &mut Environment) -> Result<(), Stop> {
        for element in self.top_slice(count).ok_or_else(underflow)? {
            let Val(value) = element else { return Err(underflow()) };
            value.move_to(
                #[inline(always)]
                |value| env.bind(value),
            );
        }
        self.forget(count);
        Ok(())
    }

    /// Replaces the top `count` values with what `primitive` makes of them.
    pub(super) fn apply(
        &mut self,
        count: usize,
        primitive: &Primitive,
        budget: &mut Budget<'_>,
    ) -> Result<(), Stop> {
        let operands = self.top_slice(count).ok_or_else(underflow)?.iter();
        let result = operation::apply(
            primitive,
            operands.map_while(|it| if let Val(value) = it { Some(value) } else { None }),
            budget,
        )?;
        (0..count).try_for_each(|_| self.discard())?;
        self.push(Val(result));
        Ok(())
    }

    /// Applies `op` to the top two values if they are numbers that it takes.
    #[inline(always)]
    pub(super) fn arithmetic(&mut self, op: BinaryOp) -> Result<bool, Trap> {
        let Some([Val(a), Val(b)]) = self.top() else { return Ok(false) };
        let is_done = operation::arithmetic(op, a, b).map_err(Trap::Fault)?;
        if is_done {
            self.forget(1);
        }
        Ok(is_done)
    }
}

#[cold]
fn underflow() -> Stop {
    operation::stuck("too few values are on the stack")
}

impl Holds for Elem {
    fn weigh<'a>(&'a self, census: &mut Census<'a>) {
        if let Val(value) = self {
            value.weigh(census);
        }
    }
}
