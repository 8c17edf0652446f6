//! `throw()` as an instruction. As an expression it fits any type, and as code any shape.

use typenum::True;

use super::expression::Exp;
use super::node;
use crate::typed::code::instruction::Throw;
use crate::typed::code::sequence::{Code, Instructions, Then};
use crate::typed::code::unwind::{Nearest, Unwind};
use crate::typed::run::context::{Context, Flow, Mode};
use crate::typed::run::items::Table;
use crate::typed::run::variables::Frame;

type Raise<Out> = Exp<Out, True, node::Throw>;

exec! {
    impl[S, Out] Raise<Out>: S => Out where [Nearest: Unwind<True, S, E>] {
        |throw, s, vars, fns, cx| {
            Code::<S, Out, E, Env>::run(&Throw::<Nearest>::new(throw.repr.message), s, vars, fns, cx)
        }
    }
}

notation! {
    [Out] Raise<Out>: |throw| "{}", Throw::<Nearest>::new(throw.repr.message) => None;
}

// These hide `Instructions::then`. Nothing fixes the shape after a THROW, so rustc could not check
// the code there, and as in the paper it is dropped.
impl<Out> Raise<Out> {
    #[doc(hidden)]
    #[inline(always)]
    pub fn then(self, _unreachable: impl Instructions) -> Self {
        self
    }
}

impl<Before, Mid, Checked, Out> Then<Before, Raise<Out>, Mid, Checked> {
    #[doc(hidden)]
    #[inline(always)]
    pub fn then(self, _unreachable: impl Instructions) -> Self {
        self
    }
}
