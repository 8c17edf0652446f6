//! A program whose names are resolved, but which still has patterns and calls of the library.
//!
//! The resolver writes it, the checker fills in its types and what each call means, and `lower`
//! makes it into the core language. A node may be shared; the checker visits it once.

mod children;

use std::sync::Arc;

use super::expr::{Decimal, FunctionKind, Given, Interrupts, LabelId, Literal, Turns, TypeId};
use super::ids::ids;
use crate::annotation::{Annotation, DeclarationId, Declarations};
use crate::primitive::format::Format;
use crate::primitive::{BinaryOp, Edit, Field, UnaryOp};
use crate::shape::ShapeId;
use crate::syntax::ast::Attribute;
use crate::variant::Variant;
use crate::{Span, Type, library};

#[derive(Debug, Default)]
pub struct Draft {
    pub nodes: Vec<Node>,
    /// The program itself comes first.
    pub functions: Vec<Function>,
    pub locals: Vec<Local>,
    pub patterns: Vec<PatternNode>,
    pub calls: Vec<Call>,
    pub consts: Vec<Const>,
    /// What each [`Annotation::Shared`] is known to be.
    pub shared: Vec<Annotation>,
    pub declarations: Declarations,
    /// The entry point's parameters that the host did not declare. They follow the host's inputs.
    pub parameters: Vec<Parameter>,
    /// The host's types as the text sees them, by [`ShapeId::index`].
    pub host_types: Vec<Annotation>,
    /// Those of the host's inputs, if the host gave whole types.
    pub inputs: Vec<Annotation>,
    /// As [`HostTypes::opened`](crate::shape::HostTypes::opened).
    pub opened: Vec<bool>,
    /// Present if the inputs are Rust's names, whose uses decide their types.
    pub open: Option<Open>,
    pub labels: u32,
    /// Whether it is made ready to run without types.
    pub is_untyped: bool,
    /// If its closures are to outlive it, how many of its variables a later draft will have too.
    pub lasting_locals: Option<usize>,
}

/// How the name of a field starts that stands for a method of a Rust value.
pub const RUST_METHOD: &str = "__call_";

#[derive(Debug)]
pub struct Open {
    pub reading: Reading,
    /// One for each input.
    pub names: Vec<RustName>,
}

/// What an open program may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    /// Scalars, strings and functions. No type is guessed, and a path such as `i64::MAX` is Rust's.
    Scalars,
    /// The whole language. A type that the uses leave open is guessed.
    Data,
}

#[derive(Debug, PartialEq, Eq)]
pub struct RustName {
    pub spelling: String,
    /// With [`Reading::Data`], whether it is a method with its receiver. Otherwise, whether it is
    /// what a method gives.
    pub is_method: bool,
}

ids! {
    Draft:
    NodeId indexes nodes: Node;
    FnId indexes functions: Function;
    LocalId indexes locals: Local;
    PatternId indexes patterns: PatternNode;
    CallId indexes calls: Call;
    ConstId indexes consts: Const;
}

#[derive(Debug)]
pub struct Node {
    pub form: Form,
    pub span: Span,
    /// For the library's code, the function that the user called. The span is then that call's.
    pub within: Option<&'static str>,
    pub ty: Option<TypeId>,
}

/// The forms that [`Expr`](super::expr::Expr) also has mean the same.
#[derive(Debug, Default)]
pub enum Form {
    /// Stands for what was reported. The program is rejected, so it never runs.
    #[default]
    Reported,
    Literal(Literal),
    Decimal(Decimal),
    /// It has whatever type is asked of it.
    Given(Given),
    Var(LocalId),
    Input(u32),
    Const(ConstId),
    Function(FnId),
    /// The value, which must have this type.
    Typed(NodeId, Annotation),
    Chain(NodeId, Vec<Link>),
    HostCall(u32, Vec<NodeId>),
    /// A call whose [`Target`] is a place or a type.
    Call(CallId),
    Build(Constructor, Vec<NodeId>),
    List {
        items: Vec<NodeId>,
        is_array: bool,
    },
    Repeat {
        item: NodeId,
        count: NodeId,
        is_array: bool,
    },
    Format(Arc<Format>, Vec<NodeId>),
    /// Throws this string.
    Panic(NodeId),
    Assign(LocalId, NodeId),
    /// With [`Edit::Set`] or [`Edit::Update`].
    Write(Place, Edit, NodeId),
    All(Vec<NodeId>),
    Any(Vec<NodeId>),
    Block(Vec<Statement>, Option<NodeId>),
    If(Vec<Arm>, Option<NodeId>),
    Match(NodeId, Vec<(PatternId, Arm)>),
    While {
        condition: NodeId,
        body: NodeId,
        turns: Turns,
    },
    Loop {
        body: NodeId,
        breaks: bool,
    },
    Break,
    Continue,
    Return(NodeId),
    Label(LabelId, NodeId),
    Exit(LabelId, NodeId),
    Step,
    Stuck(Arc<str>),
    /// Whether the variable's value is of this kind. Only untyped code asks.
    IsKind(NodeId, Type),
    Throw(Arc<String>),
    Catch(NodeId, NodeId),
    Print(NodeId),
    Get,
    Set(NodeId),
    Put(NodeId, NodeId),
    Choose(NodeId, NodeId),
    Fail,
    Mask(Interrupts, NodeId),
}

#[derive(Debug)]
pub struct Link {
    pub operation: Operation,
    pub span: Span,
    pub ty: TypeId,
}

#[derive(Debug)]
pub enum Operation {
    Unary(UnaryOp),
    Binary(BinaryOp, NodeId),
    Call(Vec<NodeId>),
    /// With the span of its name.
    Field(Field, Span),
    Method(CallId),
    /// Binds the result so far, and is the value of the node.
    Inline(LocalId, NodeId),
}

/// A call of the library.
#[derive(Debug)]
pub struct Call {
    /// Those of the name, of which types or values choose one.
    pub candidates: Vec<&'static library::Function>,
    pub target: Target,
    pub arguments: Vec<NodeId>,
    /// `::<T>`
    pub result: Annotation,
    pub site: Site,
    /// Of the function's name.
    pub name_span: Span,
    /// Whether the library makes this call.
    pub is_inner: bool,
    pub resolution: Option<Resolution>,
}

/// Where the user's text called the library.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub name: &'static str,
    pub span: Span,
    /// How many templates have been entered since.
    pub depth: u32,
}

#[derive(Clone, Debug)]
pub enum Target {
    /// The result so far of a chain.
    Operand,
    Place(Place),
    /// `T::f()`
    Type(Annotation),
}

#[derive(Clone, Copy, Debug)]
pub enum Resolution {
    Primitive(&'static library::Function),
    /// The node is the call, arguments and all. The variable takes a receiver that is a value.
    Inline(Option<LocalId>, NodeId),
}

/// A path from a variable.
#[derive(Clone, Debug)]
pub struct Place {
    pub root: LocalId,
    pub steps: Vec<(Step, Span)>,
}

#[derive(Clone, Debug)]
pub enum Step {
    Field(Field, Span),
    Index(LocalId),
    /// A key that the map has, and its place for as long as the map is not changed.
    Entry {
        key: LocalId,
        place: Option<LocalId>,
    },
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub variant: Arc<Variant>,
    /// Tuples, `Option` and `Result` have none.
    pub declaration: Option<DeclarationId>,
}

#[derive(Debug)]
pub struct Arm {
    /// All must hold, and each sees what those before it bound.
    pub conditions: Vec<Condition>,
    pub then: NodeId,
}

#[derive(Clone, Copy, Debug)]
pub struct Condition {
    pub value: NodeId,
    /// What the value must match. With none, it must be true.
    pub pattern: Option<PatternId>,
}

#[derive(Debug)]
pub struct Statement {
    pub value: NodeId,
    pub binder: Binder,
    pub annotation: Annotation,
    pub role: Role,
}

#[derive(Clone, Copy, Debug)]
pub enum Binder {
    Nothing,
    Local(LocalId),
    /// With the block after `else`.
    Pattern(PatternId, Option<NodeId>),
}

/// Why a statement's value has its annotation.
#[derive(Clone, Copy, Debug)]
pub enum Role {
    Plain,
    /// It is `()`, because a statement such as an `if` has no `;` after it.
    Unterminated,
    /// It is the receiver of this method.
    Receiver(&'static str),
}

#[derive(Debug)]
pub struct PatternNode {
    pub pattern: Pattern,
    pub span: Span,
    pub ty: TypeId,
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Wild,
    Bind(LocalId, Option<PatternId>),
    /// A literal or a constant.
    Value(NodeId),
    Range {
        start: Option<NodeId>,
        end: Option<NodeId>,
        inclusive: bool,
    },
    /// With the fields that it mentions, by position.
    Variant(Constructor, Vec<(u32, PatternId)>),
    Tuple(Sequence),
    Slice(Sequence),
    /// Each binds the same variables.
    Or(Vec<PatternId>),
}

#[derive(Clone, Debug, Default)]
pub struct Sequence {
    pub before: Vec<PatternId>,
    /// What `..` matches, if there is one.
    pub rest: Option<PatternId>,
    pub after: Vec<PatternId>,
}

#[derive(Debug)]
pub struct Local {
    pub span: Span,
    pub ty: Option<TypeId>,
    pub assigned: bool,
    /// Whether it may be left out, where its value is at hand already.
    pub is_temporary: bool,
    /// As [`Variable::counts_from`](super::expr::Variable::counts_from).
    pub counts_from: Option<LocalId>,
}

#[derive(Debug)]
pub struct Function {
    pub kind: FunctionKind,
    pub parameters: Vec<(LocalId, Annotation)>,
    pub result: Annotation,
    pub body: NodeId,
    pub span: Span,
    pub attributes: Vec<Attribute>,
    pub ty: TypeId,
}

#[derive(Debug)]
pub struct Const {
    pub span: Span,
    pub ty: Annotation,
    pub value: NodeId,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: String,
    pub annotation: Annotation,
    /// Whether the entry point has no other.
    pub is_sole: bool,
    pub span: Span,
    pub ty: TypeId,
}

impl Statement {
    pub fn new(binder: Binder, value: NodeId) -> Statement {
        Statement { value, binder, annotation: Annotation::Absent, role: Role::Plain }
    }

    /// `value;`
    pub fn dropping(value: NodeId) -> Statement {
        Statement::new(Binder::Nothing, value)
    }
}

impl Link {
    pub fn new(operation: Operation, span: Span) -> Link {
        Link { operation, span, ty: TypeId::default() }
    }
}

impl Pattern {
    pub fn children(&self) -> Vec<PatternId> {
        match self {
            Pattern::Wild | Pattern::Value(_) | Pattern::Range { .. } => Vec::new(),
            Pattern::Bind(_, inner) => Vec::from_iter(*inner),
            Pattern::Variant(_, fields) => fields.iter().map(|&(_, field)| field).collect(),
            Pattern::Tuple(Sequence { before, rest, after })
            | Pattern::Slice(Sequence { before, rest, after }) => {
                before.iter().chain(rest).chain(after).copied().collect()
            }
            Pattern::Or(alternatives) => alternatives.clone(),
        }
    }
}

impl Draft {
    /// One of the host's types, as the text sees it.
    pub fn host_type(&self, id: ShapeId) -> Annotation {
        match (id.index(), id.plain()) {
            (Some(index), _) => self.host_types[index].clone(),
            (_, Some(kind)) if !kind.is_compound() => Annotation::Plain(kind),
            _ if id == ShapeId::NATURAL => Annotation::Natural,
            _ => Annotation::Absent,
        }
    }

    /// What `annotation` is at its top, through any aliases.
    pub fn head<'a>(&'a self, mut annotation: &'a Annotation) -> &'a Annotation {
        // The bound ends a cycle of aliases, which the checker reports.
        for _ in 0..=self.shared.len() {
            let Annotation::Shared(index) = annotation else { break };
            annotation = &self.shared[*index as usize];
        }
        annotation
    }

    /// The value of a literal, or of a constant that is one.
    pub fn literal(&self, mut id: NodeId) -> Option<(&Literal, Span)> {
        for _ in 0..=2 * self.consts.len() + 1 {
            id = match &self.nodes.get(id.index())?.form {
                Form::Literal(literal) => return Some((literal, self[id].span)),
                Form::Const(constant) => self[*constant].value,
                Form::Typed(inner, _) => *inner,
                _ => break,
            };
        }
        None
    }
}
