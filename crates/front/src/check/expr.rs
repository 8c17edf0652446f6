//! The core language: what is left when names are resolved and sugar is gone.
//!
//! Whatever is flat in the source is flat here: statements, `else if` arms, `&&` and `||` operands,
//! and chains such as `a + b + c` or `f(x).g(y)` are lists. A pass may therefore recurse on
//! children, through [`descend`](crate::descend), but loops over lists.

use std::sync::Arc;

use super::ids::ids;
use crate::primitive::{BinaryOp, Primitive, UnaryOp, Write};
pub use crate::syntax::ast::{Decimal, Literal};
use crate::variant::Variant;
use crate::{Span, Type};

/// A program in the core language.
#[derive(Debug, Default)]
pub struct Resolved {
    /// Children come before their parents.
    pub nodes: Vec<Node>,
    /// [`FunctionId::MAIN`] comes first.
    pub functions: Vec<Function>,
    pub variables: Vec<Variable>,
    /// Each comes after those that it holds.
    pub constants: Vec<Constant>,
    pub host_functions: Vec<HostSignature>,
    /// How many [`Expr::Label`]s there are.
    pub labels: usize,
}

/// A value that is made once for its program, not each time that it is used.
#[derive(Debug)]
pub enum Constant {
    Literal(Literal),
    Decimal(Decimal),
    Record(Arc<Variant>, Vec<u32>),
    List(Vec<u32>),
    Given(Given),
}

/// Data that a run made earlier. Only the machines know how to read it.
pub type Given = Arc<dyn std::any::Any + Send + Sync>;

/// What the checker knows of a host function.
#[derive(Clone, Debug)]
pub struct HostSignature {
    pub name: Arc<str>,
    pub parameters: Arc<[Type]>,
    pub result: Type,
    pub throws: bool,
}

#[derive(Debug)]
pub struct Node {
    pub expr: Expr,
    pub span: Span,
    pub ty: TypeId,
}

#[derive(Debug)]
pub enum Expr {
    Literal(Literal),
    /// The constant with this index.
    Constant(u32),
    Var(Var),
    /// The input with this index.
    Input(u32),
    /// Makes a function value: a closure literal, which copies its captures, or a `fn` item.
    Function(FunctionId),
    /// A first operand, then one or more operations, each on the result so far.
    Chain(ExprId, Vec<Link>),
    /// Calls the host function with this index.
    HostCall(u32, Vec<ExprId>),
    /// A primitive with no receiver, such as making a list.
    Apply(Primitive, Vec<ExprId>),
    /// Runs the operands, and then changes a part of the variable, which is a [`Place::Local`].
    Write(Var, Arc<Write>, Vec<ExprId>),
    /// `a && b && …`, with two operands or more: `if a { b && … } else { false }`.
    All(Vec<ExprId>),
    /// `a || b || …`, with two operands or more: `if a { true } else { b || … }`.
    Any(Vec<ExprId>),
    /// One statement or more, then the value.
    Block(Vec<Statement>, ExprId),
    /// Yields `()`. The variable is always [`Place::Local`].
    Assign(Var, ExprId),
    /// One arm or more, then the `else`.
    If(Vec<Arm>, ExprId),
    /// Yields `()`, or 0 if the condition was the integer 0. The condition has no `break` or
    /// `continue` of its own.
    While {
        condition: ExprId,
        body: ExprId,
        turns: Turns,
    },
    /// `breaks` says whether the body has a `break` of this loop.
    Loop {
        body: ExprId,
        breaks: bool,
    },
    Break,
    Continue,
    Return(ExprId),
    /// The value of the body, or that of an [`Expr::Exit`] from it.
    Label(LabelId, ExprId),
    /// Leaves a label of the running call.
    Exit(LabelId, ExprId),
    /// Takes a step, and yields `()`.
    Step,
    /// With its message, which is empty for `throw()`.
    Throw(Arc<String>),
    Catch(ExprId, ExprId),
    Print(ExprId),
    Get,
    Set(ExprId),
    Put(ExprId, ExprId),
    Choose(ExprId, ExprId),
    Fail,
    /// `block(x)` and `unblock(x)`.
    Mask(Interrupts, ExprId),
}

/// What is known of the turns of a [`Expr::While`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Turns {
    /// Whether it always ends, as what was a `for` does.
    pub bounded: bool,
    /// Whether each turn takes a step. Those of the library's loops do not.
    pub metered: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LabelId(pub u32);

/// A type in [`Types`](super::Types). In an untyped program it means nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TypeId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Interrupts {
    Blocked,
    Unblocked,
}

/// One operation of a [`Expr::Chain`]. Its span covers its operands.
#[derive(Debug)]
pub struct Link {
    pub operation: Operation,
    pub span: Span,
    /// Of its result.
    pub ty: TypeId,
}

#[derive(Debug)]
pub enum Operation {
    Unary(UnaryOp),
    Binary(BinaryOp, ExprId),
    Call(Vec<ExprId>),
    /// The result so far is its first operand.
    Apply(Primitive, Vec<ExprId>),
}

#[derive(Clone, Copy, Debug)]
pub struct Arm {
    pub condition: ExprId,
    pub then: ExprId,
}

#[derive(Debug)]
pub struct Statement {
    pub value: ExprId,
    /// The variable that takes the value until the block ends. With none, the value is dropped.
    pub binds: Option<VarId>,
}

/// A use of a variable.
#[derive(Clone, Copy, Debug)]
pub struct Var {
    pub id: VarId,
    pub place: Place,
    /// Whether the variable's value is never read again, so that it may be moved out. Marked only
    /// where that can save a copy.
    pub is_last: bool,
}

/// Where the running function keeps a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// Counted from the first parameter, over the variables in scope.
    Local(u32),
    /// An index into [`Function::captures`].
    Captured(u32),
}

/// A parameter or a `let`.
#[derive(Debug)]
pub struct Variable {
    /// Its name in the source.
    pub span: Span,
    pub ty: TypeId,
    /// Whether anything assigns to it, or to a part of it.
    pub assigned: bool,
    /// For the counter of a `for`, the variable that holds the first value that the body sees.
    pub counts_from: Option<Place>,
}

#[derive(Debug)]
pub struct Function {
    pub kind: FunctionKind,
    pub parameters: Vec<VarId>,
    pub ty: TypeId,
    /// What a closure copies when it is made, as the enclosing function sees it.
    pub captures: Vec<Var>,
    pub body: ExprId,
    /// The name of a `fn` item, or the whole of anything else.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FunctionKind {
    Main,
    /// A `fn` item. It captures nothing, and any number of nodes name it.
    Item,
    /// A closure literal. Exactly one node names it.
    Closure,
}

ids! {
    Resolved:
    ExprId indexes nodes: Node;
    FunctionId indexes functions: Function;
    VarId indexes variables: Variable;
}

impl FunctionId {
    /// The program itself. Entering it takes no step, and is not a call.
    pub const MAIN: FunctionId = FunctionId(0);
}

impl Expr {
    /// Visits the direct children in the order that they run. A function's body is not a child.
    pub fn for_each_child(&self, mut visit: impl FnMut(ExprId)) {
        match self {
            Expr::Literal(_) | Expr::Var(_) | Expr::Input(_) | Expr::Function(_) => {}
            Expr::Constant(_) | Expr::Step => {}
            Expr::Break | Expr::Continue | Expr::Throw(_) | Expr::Get | Expr::Fail => {}
            Expr::Chain(first, links) => {
                visit(*first);
                links.iter().flat_map(|link| link.operation.operands()).copied().for_each(visit);
            }
            Expr::HostCall(_, children)
            | Expr::Apply(_, children)
            | Expr::Write(_, _, children)
            | Expr::All(children)
            | Expr::Any(children) => {
                children.iter().copied().for_each(visit);
            }
            Expr::Block(statements, value) => {
                statements.iter().map(|statement| statement.value).chain([*value]).for_each(visit);
            }
            Expr::If(arms, otherwise) => {
                let arms = arms.iter().flat_map(|arm| [arm.condition, arm.then]);
                arms.chain([*otherwise]).for_each(visit);
            }
            Expr::Assign(_, x) | Expr::Loop { body: x, .. } | Expr::Mask(_, x) => visit(*x),
            Expr::Return(x) | Expr::Print(x) | Expr::Set(x) => visit(*x),
            Expr::Label(_, x) | Expr::Exit(_, x) => visit(*x),
            Expr::While { condition: x, body: y, .. }
            | Expr::Catch(x, y)
            | Expr::Put(x, y)
            | Expr::Choose(x, y) => [*x, *y].into_iter().for_each(visit),
        }
    }
}

impl Operation {
    /// What runs between the result so far and the operation itself.
    pub fn operands(&self) -> &[ExprId] {
        match self {
            Operation::Unary(_) => &[],
            Operation::Binary(_, right) => std::slice::from_ref(right),
            Operation::Call(arguments) | Operation::Apply(_, arguments) => arguments,
        }
    }
}

impl Statement {
    /// `value;`
    pub fn dropping(value: ExprId) -> Statement {
        Statement { value, binds: None }
    }
}
