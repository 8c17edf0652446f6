//! `fn` items, which may call each other and themselves.
//!
//! Code is checked against a list of signatures, and the table of bodies is a parameter of the run,
//! as the variables' values are. So types stay finite, calls are static, and a body may borrow.

use std::marker::PhantomData;
use std::ops::Sub;
use std::rc::Rc;

use frunk::{HCons, HNil};
use typenum::{B1, False, Sub1, UInt, UTerm};

use super::bit::Bit;
use super::context::{Context, Eval, Limited, Mode};
use crate::typed::define::Ghost;

/// The type of a function from the `HList` `P` to `T`, with the exception bit `X`.
#[derive(Debug)]
pub struct Signature<P, T, X>(Ghost<(P, T, X)>);

/// The signatures `List`, of bodies that live for `'a`.
#[derive(Debug)]
pub struct Declared<'a, List>(Ghost<(&'a (), List)>);

data! {
    /// A function's body, as a tree or as code. `Recursive` is true if it may reach itself.
    pub struct Definition[R; P, T, X, Recursive](routine: R);
}

/// The functions of a scope.
pub trait Declarations: Sized {
    type List: Signatures;
}

/// A list of signatures, taken apart.
pub trait Signatures {
    type Parameters;
    type Output;
    type Throws: Bit;
    type Rest: Signatures;
}

/// A function behind a pointer.
pub trait Dispatch<P, T, X: Bit> {
    fn call(&self, arguments: P, cx: &mut Context<Limited>) -> Eval<T, X, Limited>;
}

/// The bodies of all the functions `All`.
pub trait Table<All: Declarations>: Clone {
    type Bodies: Bodies<All::List, All>;

    fn bodies(&self) -> &Self::Bodies;

    /// One function as a value, which owns a copy of the table.
    fn share<'a, I: 'a, P, T, X: Bit>(&self) -> Rc<dyn Dispatch<P, T, X> + 'a>
    where
        All: Declarations<List: Find<I, P, T, X>> + 'a;
}

/// The bodies of `List`, which is a tail of `All`.
pub trait Bodies<List: Signatures, All: Declarations>: Clone {
    /// Whether the first may reach itself.
    const RECURSIVE: bool = false;
    type Rest: Bodies<List::Rest, All>;

    fn rest(&self) -> &Self::Rest;

    fn call_first<M: Mode>(
        &self,
        arguments: List::Parameters,
        all: &impl Table<All>,
        cx: &mut Context<M>,
    ) -> Eval<List::Output, List::Throws, M>;
}

/// A body that may call the functions `All`.
pub trait Routine<P, T, X: Bit, All: Declarations>: Clone {
    fn run<M: Mode>(
        &self,
        arguments: P,
        all: &impl Table<All>,
        cx: &mut Context<M>,
    ) -> Eval<T, X, M>;
}

/// The list has this signature at index `I`.
#[diagnostic::on_unimplemented(
    message = "no `fn` item of this signature is in scope here",
    note = "a closure sees none: it must capture the function as a value"
)]
pub trait Find<I, P, T, X: Bit>: Signatures + Sized {
    fn call<All: Declarations, M: Mode>(
        bodies: &impl Bodies<Self, All>,
        arguments: P,
        all: &impl Table<All>,
        cx: &mut Context<M>,
    ) -> Eval<T, X, M>;
}

/// The function at index `I` of a table.
struct Member<B, I, All>(B, Ghost<(I, All)>);

impl Declarations for HNil {
    type List = HNil;
}

impl<List: Signatures> Declarations for Declared<'_, List> {
    type List = List;
}

/// It has no first function, so there are no arguments to call that with.
impl Signatures for HNil {
    type Parameters = std::convert::Infallible;
    type Output = ();
    type Throws = False;
    type Rest = HNil;
}

impl<P, T, X: Bit, Rest: Signatures> Signatures for HCons<Signature<P, T, X>, Rest> {
    type Parameters = P;
    type Output = T;
    type Throws = X;
    type Rest = Rest;
}

impl Table<HNil> for HNil {
    type Bodies = HNil;

    fn bodies(&self) -> &HNil {
        self
    }

    fn share<'a, I: 'a, P, T, X: Bit>(&self) -> Rc<dyn Dispatch<P, T, X> + 'a>
    where
        HNil: Declarations<List: Find<I, P, T, X>> + 'a,
    {
        Rc::new(Member::<_, I, HNil>(HNil, PhantomData))
    }
}

impl<'t, List: Signatures, B: Bodies<List, Declared<'t, List>> + 't> Table<Declared<'t, List>>
    for B
{
    type Bodies = B;

    #[inline(always)]
    fn bodies(&self) -> &B {
        self
    }

    fn share<'a, I: 'a, P, T, X: Bit>(&self) -> Rc<dyn Dispatch<P, T, X> + 'a>
    where
        Declared<'t, List>: Declarations<List: Find<I, P, T, X>> + 'a,
    {
        Rc::new(Member::<_, I, Declared<'t, List>>(self.clone(), PhantomData))
    }
}

impl<B: Table<All>, I, All, P, T, X: Bit> Dispatch<P, T, X> for Member<B, I, All>
where
    All: Declarations<List: Find<I, P, T, X>>,
{
    fn call(&self, arguments: P, cx: &mut Context<Limited>) -> Eval<T, X, Limited> {
        All::List::call(self.0.bodies(), arguments, &self.0, cx)
    }
}

impl<All: Declarations> Bodies<HNil, All> for HNil {
    type Rest = HNil;

    fn rest(&self) -> &HNil {
        self
    }

    fn call_first<M: Mode>(
        &self,
        arguments: std::convert::Infallible,
        _: &impl Table<All>,
        _: &mut Context<M>,
    ) -> Eval<(), False, M> {
        match arguments {}
    }
}

impl<R, P, T, X: Bit, Recursive: Bit, Rest, List: Signatures, All: Declarations>
    Bodies<HCons<Signature<P, T, X>, List>, All> for HCons<Definition<R, P, T, X, Recursive>, Rest>
where
    R: Routine<P, T, X, All>,
    Rest: Bodies<List, All>,
{
    const RECURSIVE: bool = Recursive::BOOL;
    type Rest = Rest;

    #[inline(always)]
    fn rest(&self) -> &Rest {
        &self.tail
    }

    /// The one function of the native code that stands for this item.
    #[inline]
    fn call_first<M: Mode>(
        &self,
        arguments: P,
        all: &impl Table<All>,
        cx: &mut Context<M>,
    ) -> Eval<T, X, M> {
        cx.enter()?;
        let result = self.head.routine.run(arguments, all, cx);
        cx.leave();
        result
    }
}

/// The caller checks the native stack, so that a base case needs no frame at all.
#[inline(always)]
fn call_with_room<B: Bodies<List, All>, List: Signatures, All: Declarations, M: Mode>(
    bodies: &B,
    arguments: List::Parameters,
    all: &impl Table<All>,
    cx: &mut Context<M>,
) -> Eval<List::Output, List::Throws, M> {
    if !(B::RECURSIVE && cx.room.is_low()) {
        bodies.call_first(arguments, all, cx)
    } else if size_of_val(all) == 0 {
        // Nothing then needs the table's address, so no register is kept for it.
        let (bodies, all) = (bodies.clone(), all.clone());
        cx.deeper(move |cx| bodies.call_first(arguments, &all, cx))
    } else {
        cx.deeper(move |cx| bodies.call_first(arguments, all, cx))
    }
}

impl<P, T, X: Bit, Rest: Signatures> Find<UTerm, P, T, X> for HCons<Signature<P, T, X>, Rest> {
    #[inline(always)]
    fn call<All: Declarations, M: Mode>(
        bodies: &impl Bodies<Self, All>,
        arguments: P,
        all: &impl Table<All>,
        cx: &mut Context<M>,
    ) -> Eval<T, X, M> {
        call_with_room(bodies, arguments, all, cx)
    }
}

impl<U, B, P, T, X: Bit, Q, V, Y: Bit, Rest> Find<UInt<U, B>, P, T, X>
    for HCons<Signature<Q, V, Y>, Rest>
where
    UInt<U, B>: Sub<B1>,
    Rest: Find<Sub1<UInt<U, B>>, P, T, X>,
{
    #[inline(always)]
    fn call<All: Declarations, M: Mode>(
        bodies: &impl Bodies<Self, All>,
        arguments: P,
        all: &impl Table<All>,
        cx: &mut Context<M>,
    ) -> Eval<T, X, M> {
        Rest::call(bodies.rest(), arguments, all, cx)
    }
}
