//! `throw()` as an instruction. As an expression it fits any type, and as code any shape.

use std::fmt::{self, Display, Formatter};

use typenum::True;

use super::control::Seq;
use super::instruction::Throw;
use super::needs::Forward;
use super::unwind::{Nearest, Unwind};
use super::{Code, Instructions};
use crate::typed::context::{Context, Flow, Mode};
use crate::typed::exp::{Exp, node};
use crate::typed::scope::Frame;

type Raise<Out> = Exp<Out, True, node::Throw>;

exec! {
    impl[S, Out] Raise<Out>: S => Out where [Nearest: Unwind<True, S, E>] {
        |throw, s, vars, cx| Throw::<Nearest>::new(throw.repr.message).run(s, vars, cx)
    }
}

impl<Out> Instructions for Raise<Out> {}

impl<Out> Display for Raise<Out> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Throw::<Nearest>::new(self.repr.message).fmt(f)
    }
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

impl<Before, Mid, Out> Seq<Before, Forward<Raise<Out>>, Mid> {
    #[doc(hidden)]
    #[inline(always)]
    pub fn then(self, _unreachable: impl Instructions) -> Self {
        self
    }
}
