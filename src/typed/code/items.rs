//! The instruction that holds the code of `fn` items.

use std::fmt::{self, Display, Formatter};

use frunk::{HCons, HNil};

use super::closure::Returned;
use super::display::Argument;
use super::sequence::{Code, Instructions};
use crate::typed::run::bit::Bit;
use crate::typed::run::context::{Context, Eval, Flow, Mode};
use crate::typed::run::items::{Declarations, Definition, Routine, Table};
use crate::typed::run::scope::{Declaring, Inside};
use crate::typed::run::variables::{Frame, Locals};

data! {
    /// Runs `main`, which like each of `bodies` may call the functions `All`.
    pub struct Define[B, Main; All](bodies: B, main: Main);
    /// A function's code.
    pub struct Executed[K;](code: K);
}

/// A list of functions' code.
pub trait Listing: Clone {
    fn list(&self, f: &mut Formatter<'_>) -> fmt::Result;
}

struct Listed<'a, B>(&'a B);

exec! {
    impl[B: Table<All> + Listing, All: Declarations, Main, In, Out] Define<B, Main, All>: In => Out
    where [Main: Code<In, Out, E, Declaring<All, Env>>] {
        |Define { bodies, main, .. }, s, vars, _, cx| main.run(s, vars, bodies, cx)
    }
}

notation! {
    [B: Listing, Main: Instructions, All] Define<B, Main, All>: |code|
        "DEFINE {}{}", Listed(&code.bodies), Argument(&code.main) => Main::UNMARKS;
}

impl<K, P: Locals + Frame<P>, T, X: Bit, All: Declarations> Routine<P, T, X, All> for Executed<K>
where
    K: Code<HNil, Returned<T>, X::Thrown, Inside<P, All>>,
{
    #[inline(always)]
    fn run<M: Mode>(
        &self,
        mut arguments: P,
        all: &impl Table<All>,
        cx: &mut Context<M>,
    ) -> Eval<T, X, M> {
        Ok(self.code.run(HNil, &mut arguments, all, cx)?.0)
    }
}

impl Listing for HNil {
    fn list(&self, _: &mut Formatter<'_>) -> fmt::Result {
        Ok(())
    }
}

impl<K: Instructions, P, T, X, Recursive, Rest: Listing> Listing
    for HCons<Definition<Executed<K>, P, T, X, Recursive>, Rest>
{
    fn list(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} ", Argument(&self.head.routine.code))?;
        self.tail.list(f)
    }
}

impl<B: Listing> Display for Listed<'_, B> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.list(f)
    }
}
