//! Each typed form, as a form of the erased tree.

use std::sync::Arc;

use frunk::{HCons, HNil};
use typenum::Unsigned;

use super::tree::{Form, Function, Node, Variable};
use crate::check::expr::{HostSignature, Literal};
use crate::runtime::primitive::{BinaryOp, UnaryOp};
use crate::runtime::{HostError, HostFunction};
use crate::typed::code::control::Range;
use crate::typed::exp::items::{Evaluated, Items};
use crate::typed::exp::label::{Exit, Label};
use crate::typed::exp::lambda::Abs;
use crate::typed::exp::node::{
    Apply0, Apply1, Apply2, Catch, Closed, For, If, Let, Loop, Then, Throw, Val, While,
};
use crate::typed::run::bit::Bit;
use crate::typed::run::items::Definition;
use crate::typed::run::variables::Binding;
use crate::typed::value::data::{Data, DataList, Fixed, Sealed, Shape};
use crate::typed::value::function::{App, Item, Share};
use crate::typed::value::lift::{Held, Lifted, Loaded, RustFn};
use crate::typed::value::operation::{Call, Cons, Get, Load, Print, Set, Store};
use crate::typed::value::primitive::{Named, Prim};
use crate::typed::value::text::Str;
use crate::typed::words::blame::Blamed;
use crate::{HostFn, HostResult, Inputs, Loader, Output, StopKind, Value};

/// A syntax tree that [`erase`](crate::typed::Exp::erase) accepts: any whose Rust functions are `Send + Sync + 'static`.
///
/// ```
/// use stackwell::{Value, typed::prelude::*};
///
/// fn vat(cents: i64) -> Exp<i64, False, impl Expression<i64> + Erase> {
///     val(cents) * 19
/// }
/// assert_eq!(vat(2).erase()?.run(&[])?, Value::Int(38));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "this expression cannot be erased",
    note = "a function that returns `impl Expression<…>` must add `+ Erase`"
)]
pub trait Erase: Sealed {
    #[doc(hidden)]
    fn erased(&self, eraser: &mut Eraser) -> Node;
}

/// A list of arguments or captured variables.
pub trait EraseList {
    fn erased(&self, eraser: &mut Eraser) -> Vec<Node>;
}

/// A list of `fn` items.
pub trait EraseItems {
    const COUNT: u32;

    /// Appends them to `functions`, numbered from `id`.
    fn erase_into(&self, functions: &mut Vec<Function>, id: u32, eraser: &mut Eraser);
}

#[derive(Debug, Default)]
pub struct Eraser {
    /// The variables in scope, innermost last. No number is used twice, so scopes may be merged.
    scope: Vec<u32>,
    variables: u32,
    /// The number of the first `fn` item in scope.
    first_item: u32,
    items: u32,
    hosts: u32,
    /// The labels in scope, innermost last.
    open_labels: Vec<u32>,
    labels: u32,
    pub(super) loader: Loader,
}

impl Eraser {
    fn fresh(&mut self, shape: Shape) -> Variable {
        self.variables += 1;
        Variable { id: self.variables - 1, shape }
    }

    fn variable<I: Unsigned>(&self) -> u32 {
        self.scope[self.scope.len() - 1 - I::USIZE]
    }

    fn item<I: Unsigned>(&self) -> Form {
        Form::Item(self.first_item + I::U32)
    }

    /// Erases `body` with `variables` in scope, innermost first.
    fn under(&mut self, variables: &[u32], body: &impl Erase) -> Node {
        self.scope.extend(variables.iter().rev());
        let body = body.erased(self);
        self.scope.truncate(self.scope.len() - variables.len());
        body
    }

    /// The parameters and body of a function, which also sees `captured`.
    fn function(
        &mut self,
        shapes: Vec<Shape>,
        captured: &[Node],
        body: &impl Erase,
    ) -> (Vec<Variable>, Node) {
        let parameters: Vec<_> = shapes.into_iter().map(|shape| self.fresh(shape)).collect();
        let captured = captured.iter().map(|node| match *node.form {
            Form::Var(id) => id,
            _ => unreachable!("a closure can capture only variables"),
        });
        let visible: Vec<_> = parameters.iter().map(|it| it.id).chain(captured).collect();
        (parameters, self.under(&visible, body))
    }

    /// Names a host function, which `register` adds to the loader.
    fn host<P: DataList>(&mut self, register: impl FnOnce(Loader, &str) -> Loader) -> Form {
        self.hosts += 1;
        self.loader = register(std::mem::take(&mut self.loader), &format!("f{}", self.hosts));
        Form::Host { index: self.hosts - 1, arity: P::shapes().len() }
    }
}

fn text(text: &str) -> Form {
    Form::Literal(Literal::Str(Arc::new(text.to_owned())))
}

/// A divisor that the types allow to be zero must not become a literal that is not.
fn opaque(divisor: Node) -> Node {
    fn is_literal(node: &Node) -> bool {
        match &*node.form {
            Form::Unary(UnaryOp::Neg, operand) => is_literal(operand),
            form => matches!(form, Form::Literal(Literal::Int(_))),
        }
    }
    if !is_literal(&divisor) {
        return divisor;
    }
    Form::Binary(BinaryOp::Add, Form::Literal(Literal::Int(0)).into(), divisor).into()
}

macro_rules! erase {
    ($([$($generics:tt)*] $node:ty: |$this:pat_param, $eraser:pat_param| $form:expr;)*) => {$(
        impl<$($generics)*> Erase for $node {
            fn erased(&self, $eraser: &mut Eraser) -> Node {
                let $this = self;
                $form.into()
            }
        }
    )*};
}

erase! {
    [] Val<i64>: |node, _| Form::Literal(Literal::Int(node.constant));
    [] Val<f64>: |node, _| Form::Literal(Literal::Float(node.constant));
    [] Val<bool>: |node, _| Form::Literal(Literal::Bool(node.constant));
    [] Val<()>: |_, _| Form::Literal(Literal::Unit);
    [] Val<&str>: |node, _| text(node.constant);
    [] Val<Str<'_>>: |node, _| text(&node.constant);
    [const N: i64] Val<Fixed<N>>: |_, _| Form::Literal(Literal::Int(N));
    [F: HostFn<Signature> + Clone, Signature, P: DataList, T, X]
    Val<Lifted<Held<F>, Signature, P, T, X>>: |node, e|
        e.host::<P>(|loader, name| loader.function(name, node.constant.function.get().clone()));

    [] Throw: |node, _| Form::Throw(node.message);
    [Body: Erase, H: Erase, X] Catch<Body, H, X>: |Catch { body, handler, .. }, e|
        Form::Catch(body.erased(e), handler.erased(e));

    [] Apply0<Get>: |_, _| Form::Get;
    [R: Erase, A] Apply1<Set, R, A>: |node, e| Form::Set(node.operand.erased(e));
    [R: Erase, A] Apply1<Print, R, A>: |node, e| Form::Print(node.operand.erased(e));

    [Op: Named<Name = UnaryOp>, R: Erase, A] Apply1<Prim<Op>, R, A>: |node, e|
        Form::Unary(Op::OP, node.operand.erased(e));
    [Op: Named<Name = BinaryOp>, Zero: Bit, L: Erase, R: Erase, A, B]
    Apply2<Prim<Op, Zero>, L, R, A, B>: |node, e| {
        let (left, right) = (node.left.erased(e), node.right.erased(e));
        let may_throw = Zero::THROWS && matches!(Op::OP, BinaryOp::Div | BinaryOp::Rem);
        Form::Binary(Op::OP, left, if may_throw { opaque(right) } else { right })
    };

    [C: Erase, Y: Erase, N: Erase] If<C, Y, N>: |If { condition, yes, no, .. }, e|
        Form::If(condition.erased(e), yes.erased(e), no.erased(e));
    [L: Erase, R: Erase, A] Then<L, R, A>: |Then { first, second, .. }, e|
        Form::Then(first.erased(e), second.erased(e));
    [C: Erase, Body: Erase, A] While<C, Body, A>: |While { condition, body, .. }, e|
        Form::While(condition.erased(e), body.erased(e));
    [Body: Erase, A] Loop<Body, A>: |node, e| Form::Loop(node.body.erased(e));
    [Body: Erase] Label<Body>: |node, e| {
        let id = e.labels;
        e.labels += 1;
        e.open_labels.push(id);
        let body = node.body.erased(e);
        e.open_labels.pop();
        Form::Label(id, body)
    };
    [R: Erase, I: Unsigned, A] Exit<R, I, A>: |node, e|
        Form::Exit(e.open_labels[e.open_labels.len() - 1 - I::USIZE], node.value.erased(e));
    [Start: Erase, End: Erase, Body: Erase, Bounds: Range, A]
    For<Start, End, Body, Bounds, A>: |node, e| {
        let (start, end) = (node.start.erased(e), node.end.erased(e));
        let counter = e.fresh(i64::shape()).id;
        let body = e.under(&[counter], &node.body);
        Form::For { counter, start, end, inclusive: Bounds::SPELLING == "..=", body }
    };

    [I: Unsigned] Apply0<Load<I>>: |_, e| Form::Var(e.variable::<I>());
    [I: Unsigned, R: Erase, A] Apply1<Store<I>, R, A>: |node, e|
        Form::Assign(e.variable::<I>(), node.operand.erased(e));
    [Init: Erase, Body: Erase, Kind: Binding, A: Data] Let<Init, Body, Kind, A>: |node, e| {
        let (init, variable) = (node.init.erased(e), e.fresh(A::shape()));
        let body = e.under(&[variable.id], &node.body);
        Form::Let { variable, mutable: Kind::MUTABLE, init, body }
    };
    [R: Erase, Demand, Verdict] Blamed<R, Demand, Verdict>: |node, e| node.tree.erased(e);
    [R: Erase, X] Closed<R, X>: |node, e| node.inner.erased(e);

    [Body: Erase, Captures: EraseList, P: DataList, C, T, X]
    Abs<Captures, Body, P, C, T, X>: |node, e| {
        let captured = node.captures.erased(e);
        let (parameters, body) = e.function(P::shapes(), &captured, &node.body);
        Form::Closure(parameters, body)
    };
    [R: Erase, X, F] Apply1<Share<X>, R, F>: |node, e| node.operand.erased(e);
    [L: Erase, R: EraseList, F, P] Apply2<App, L, R, F, P>: |Apply2 { left, right, .. }, e|
        Form::Call(left.erased(e), right.erased(e));

    [B: EraseItems, Main: Erase, All] Items<B, Main, All>: |node, e| {
        let (outer, mut functions) = (std::mem::replace(&mut e.first_item, e.items), Vec::new());
        e.items += B::COUNT;
        node.bodies.erase_into(&mut functions, e.first_item, e);
        let main = node.main.erased(e);
        e.first_item = outer;
        Form::Items(functions, main)
    };
    [I: Unsigned] Apply1<Item<I>, Val<()>, ()>: |_, e| e.item::<I>();
    [I: Unsigned, X, R: EraseList, P] Apply1<Call<I, X>, R, P>: |node, e|
        Form::Call(e.item::<I>().into(), node.operand.erased(e));
}

impl<F, In, Out, Signature, P: DataList, T, X> Erase
    for Val<Lifted<Loaded<F, In, Out>, Signature, P, T, X>>
where
    F: RustFn<Signature, P, Return = In> + Send + Sync + 'static,
    In: Inputs + 'static,
    Out: Output + 'static,
{
    fn erased(&self, eraser: &mut Eraser) -> Node {
        let Loaded { program, inputs } = self.constant.function.clone();
        let body = Arc::new(move |arguments: &[Value<'_>]| {
            match program.run(&inputs.get().invoke_erased(arguments)) {
                Ok(result) => result.into_result().map_err(HostError::Throw),
                Err(stop) if stop.kind() == StopKind::Exception => {
                    Err(HostError::Throw(stop.message().to_owned()))
                }
                Err(stop) => Err(HostError::Stop(stop)),
            }
        });
        let (parameters, result) = (F::parameters(), Out::TYPE);
        Node::from(eraser.host::<P>(|loader, name| {
            loader.host_function(HostFunction {
                signature: HostSignature { name: name.into(), parameters, result, throws: true },
                body,
            })
        }))
    }
}

impl EraseList for Val<HNil> {
    fn erased(&self, _: &mut Eraser) -> Vec<Node> {
        Vec::new()
    }
}

impl<L: Erase, R: EraseList, A, B> EraseList for Apply2<Cons, L, R, A, B> {
    fn erased(&self, eraser: &mut Eraser) -> Vec<Node> {
        [self.left.erased(eraser)].into_iter().chain(self.right.erased(eraser)).collect()
    }
}

impl EraseItems for HNil {
    const COUNT: u32 = 0;

    fn erase_into(&self, _: &mut Vec<Function>, _: u32, _: &mut Eraser) {}
}

impl<Body: Erase, P: DataList, T: Data, X, Recursive, Rest: EraseItems> EraseItems
    for HCons<Definition<Evaluated<Body>, P, T, X, Recursive>, Rest>
{
    const COUNT: u32 = 1 + Rest::COUNT;

    fn erase_into(&self, functions: &mut Vec<Function>, id: u32, eraser: &mut Eraser) {
        let (parameters, body) = eraser.function(P::shapes(), &[], &self.head.routine.body);
        functions.push(Function { id, parameters, result: T::shape(), body });
        self.tail.erase_into(functions, id + 1, eraser);
    }
}
