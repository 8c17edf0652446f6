//! From a draft to the core language: patterns become tests, calls become what was chosen for
//! them, and each variable gets its place.

mod chains;
mod constants;
mod coverage;
mod matching;
mod moves;
mod patterns;
mod variables;

use std::collections::HashMap;
use std::sync::Arc;

use self::constants::ConstState;
use self::variables::{Bound, MAX_RELAYED, OpenFunction};
use super::draft::{self, Binder, Draft, FnId, Form, NodeId, PatternId};
use super::expr::{
    Constant, Expr, ExprId, Function, FunctionId, FunctionKind, LabelId, Link, Literal, Node,
    Operation, Resolved, Statement, TypeId,
};
use super::kept::Lineage;
use super::resolve::Resolver;
use super::suspect::Suspect;
use super::{Accepted, Types, lints};
use crate::primitive::{DataOp, Primitive, Regexes};
use crate::syntax::{Diagnostic, Diagnostics};
use crate::{Span, Type, descend};

const UNIT: TypeId = TypeId::of(Type::Unit);
const BOOL: TypeId = TypeId::of(Type::Bool);
const INT: TypeId = TypeId::of(Type::Int);

/// Gives the resolver's faults, if it has any.
pub(super) fn lower(resolver: Resolver<'_>, types: Option<Types>) -> Result<Accepted, Diagnostics> {
    let Resolver { draft, faults, text, environment, budget, suspects, ast, .. } = resolver;
    if !faults.is_empty() {
        return Err(faults);
    }
    let nodes = Vec::with_capacity(draft.nodes.len());
    let mut this = Lowerer {
        draft: &draft,
        out: Resolved {
            nodes,
            host_functions: environment.functions.to_vec(),
            ..Resolved::default()
        },
        bound: vec![None; draft.locals.len()],
        ranks: Vec::new(),
        lineages: Vec::new(),
        functions: Vec::new(),
        items: vec![FunctionId::MAIN; draft.functions.len()],
        labels: vec![LabelId(0); draft.labels as usize],
        consts: vec![ConstState::Unvisited; draft.consts.len()],
        writes: Vec::new(),
        chosen: HashMap::new(),
        regexes: Regexes::default(),
        is_in_const: false,
        relayed: 0,
        spent: 0,
        coverage_budget: coverage::BUDGET + 100 * draft.patterns.len(),
        budget: 2 * budget,
        suspects,
        text,
        types,
        faults,
    };
    let items = (0..draft.functions.len() as u32)
        .map(FnId)
        .filter(|&id| draft[id].kind != FunctionKind::Closure);
    items.clone().for_each(|id| this.items[id.index()] = this.declare(id));
    items.for_each(|id| this.function(id, this.items[id.index()]));
    if this.relayed > MAX_RELAYED {
        this.faults.report(|| {
            let message =
                format!("captures through nested closures are over the limit of {MAX_RELAYED}");
            Diagnostic::new(Span::default(), message).with_help("pass the values as arguments")
        });
    }
    let Lowerer { out: mut program, types, faults, suspects, ranks, lineages, .. } = this;
    faults.or(())?;
    moves::mark_last_uses(&mut program, &ranks);
    let accepted = lints::Program { draft: &draft, types: types.as_ref(), text };
    let warnings = lints::warnings(accepted, suspects, &ast.allowances);
    Ok(Accepted { program, types, draft, warnings, lineages })
}

struct Lowerer<'a> {
    draft: &'a Draft,
    text: &'a str,
    types: Option<Types>,
    out: Resolved,
    /// What each of the draft's variables is, since it was last bound.
    bound: Vec<Option<Bound>>,
    /// For each variable that may hold data, how many such were in scope before it.
    ranks: Vec<Option<u32>>,
    lineages: Vec<Lineage>,
    /// Those being lowered, outermost first.
    functions: Vec<OpenFunction>,
    /// What each `fn` has become.
    items: Vec<FunctionId>,
    labels: Vec<LabelId>,
    consts: Vec<ConstState>,
    /// For the draft's nodes that have been asked, a hash of the variables that each changes.
    writes: Vec<Option<u64>>,
    /// For the `|` patterns whose alternatives are tried one at a time, the one being tried.
    chosen: HashMap<PatternId, PatternId>,
    regexes: Regexes,
    is_in_const: bool,
    /// Past [`MAX_RELAYED`], places are wrong, and the program must be rejected.
    relayed: usize,
    /// A constant or a guard may be lowered many times over, so the output needs a bound of its own.
    spent: usize,
    coverage_budget: usize,
    budget: usize,
    faults: Diagnostics,
    suspects: Vec<Suspect>,
}

impl Lowerer<'_> {
    fn declare(&mut self, id: FnId) -> FunctionId {
        let draft::Function { kind, span, ty, .. } = self.draft[id];
        let lineage = |_| Lineage { function: id, captured: Vec::new() };
        self.lineages.extend(self.draft.lasting_locals.map(lineage));
        self.out.functions.push(Function {
            kind,
            parameters: Vec::new(),
            captures: Vec::new(),
            body: ExprId(0),
            span,
            ty,
        });
        FunctionId(self.out.functions.len() as u32 - 1)
    }

    fn function(&mut self, id: FnId, target: FunctionId) {
        let function = &self.draft[id];
        self.functions.push(OpenFunction::default());
        self.out[target].parameters =
            function.parameters.iter().map(|(local, _)| self.allocate(*local)).collect();
        self.out[target].body = self.expr(function.body);
        let open = self.functions.pop().unwrap_or_default();
        if let Some(lineage) = self.lineages.get_mut(target.index()) {
            lineage.captured = open.named_captures();
        }
        self.out[target].captures = open.captures;
    }

    fn expr(&mut self, id: NodeId) -> ExprId {
        if self.is_spent(self.draft[id].span) {
            return self.unit(self.draft[id].span);
        }
        descend(|| self.form(id))
    }

    fn is_spent(&mut self, span: Span) -> bool {
        self.spent += 1;
        if self.spent > self.budget && self.faults.is_empty() {
            self.faults.report(|| {
                Diagnostic::new(
                    span,
                    "the program is too large once its constants and patterns are written out",
                )
            });
        }
        self.spent > self.budget
    }

    fn form(&mut self, id: NodeId) -> ExprId {
        let draft::Node { ref form, span, within, ty } = self.draft[id];
        let ty = ty.unwrap_or_default();
        let expr = match *form {
            Form::Reported => Expr::Fail,
            Form::Literal(ref literal) => Expr::Literal(literal.clone()),
            Form::Decimal(value) => self.constant(Constant::Decimal(value)),
            Form::Given(ref given) => self.constant(Constant::Given(Arc::clone(given))),
            Form::Var(local) => self.read(local),
            Form::Input(index) if self.draft.opened.get(index as usize) == Some(&true) => {
                let (input, opened) = (self.add(Expr::Input(index), span, ty), DataOp::Opened);
                return self.operation(
                    input,
                    Operation::Apply(Primitive::Table(opened), vec![]),
                    span,
                    ty,
                );
            }
            Form::Input(index) => Expr::Input(index),
            Form::Const(constant) => return self.use_const(constant, span),
            Form::Function(function) if self.draft[function].kind == FunctionKind::Closure => {
                let (closure, is_in_const) =
                    (self.declare(function), std::mem::take(&mut self.is_in_const));
                self.function(function, closure);
                self.is_in_const = is_in_const;
                Expr::Function(closure)
            }
            Form::Function(function) => Expr::Function(self.items[function.index()]),
            Form::Typed(value, _) => return self.expr(value),
            Form::Chain(first, ref links) => return self.chain(id, first, links),
            Form::HostCall(index, ref arguments) => Expr::HostCall(index, self.each(arguments)),
            Form::Call(call) => return self.free_call(call, ty),
            Form::Build(ref constructor, ref fields) => {
                let fields = self.each(fields);
                self.build(Some(&constructor.variant), fields)
            }
            Form::List { ref items, .. } => {
                let items = self.each(items);
                self.build(None, items)
            }
            Form::Repeat { item, count, .. } => {
                Expr::Apply(Primitive::Table(DataOp::ListOf), self.each(&[item, count]))
            }
            Form::Format(ref format, ref operands) => {
                Expr::Apply(Primitive::Format(Arc::clone(format)), self.each(operands))
            }
            Form::Panic(message) => {
                Expr::Apply(Primitive::Table(DataOp::Panic), self.each(&[message]))
            }
            Form::Stuck(ref reason) => {
                Expr::Apply(Primitive::Stuck(Arc::clone(reason)), Vec::new())
            }
            Form::IsKind(value, kind) => Expr::Apply(Primitive::IsKind(kind), self.each(&[value])),
            Form::Assign(local, value) => {
                let value = self.expr(value);
                Expr::Assign(self.variable(local), value)
            }
            Form::Write(ref place, edit, value) => self.write(place, edit, &[value], span),
            Form::All(ref operands) => Expr::All(self.each(operands)),
            Form::Any(ref operands) => Expr::Any(self.each(operands)),
            Form::Block(ref statements, value) => return self.block(id, statements, value),
            Form::If(ref arms, otherwise) => return self.conditional(id, arms, otherwise),
            Form::Match(value, ref cases) => return self.cases(id, value, cases, within.is_some()),
            Form::While { condition, body, turns } => {
                Expr::While { condition: self.expr(condition), body: self.expr(body), turns }
            }
            Form::Loop { body, breaks } => Expr::Loop { body: self.expr(body), breaks },
            Form::Break => Expr::Break,
            Form::Continue => Expr::Continue,
            Form::Return(value) => Expr::Return(self.expr(value)),
            Form::Label(label, body) => {
                let own = self.label();
                self.labels[label.0 as usize] = own;
                Expr::Label(own, self.expr(body))
            }
            Form::Exit(label, value) => Expr::Exit(self.labels[label.0 as usize], self.expr(value)),
            Form::Step => Expr::Step,
            Form::Throw(ref message) => Expr::Throw(Arc::clone(message)),
            Form::Catch(body, handler) => Expr::Catch(self.expr(body), self.expr(handler)),
            Form::Print(value) => Expr::Print(self.expr(value)),
            Form::Get => Expr::Get,
            Form::Set(value) => Expr::Set(self.expr(value)),
            Form::Put(value, then) => Expr::Put(self.expr(value), self.expr(then)),
            Form::Choose(left, right) => Expr::Choose(self.expr(left), self.expr(right)),
            Form::Fail => Expr::Fail,
            Form::Mask(interrupts, body) => Expr::Mask(interrupts, self.expr(body)),
        };
        self.add(expr, span, ty)
    }

    fn block(
        &mut self,
        id: NodeId,
        statements: &[draft::Statement],
        value: Option<NodeId>,
    ) -> ExprId {
        let (span, ty) = self.place_and_type(id);
        self.scoped(span, ty, |this, out| {
            for statement in statements {
                match statement.binder {
                    Binder::Nothing => {
                        let value = this.expr(statement.value);
                        // Folding the library's tests leaves these behind.
                        let is_idle = this.draft[statement.value].within.is_some()
                            && matches!(this.out[value].expr, Expr::Literal(_));
                        out.extend((!is_idle).then_some(Statement::dropping(value)));
                    }
                    Binder::Local(local) => this.bind(local, statement.value, id, out),
                    Binder::Pattern(pattern, otherwise) => {
                        this.unpack(pattern, statement.value, otherwise, id, out)
                    }
                }
            }
            match value {
                Some(value) => this.expr(value),
                None => this.unit(span),
            }
        })
    }

    fn place_and_type(&self, id: NodeId) -> (Span, TypeId) {
        (self.draft[id].span, self.draft[id].ty.unwrap_or_default())
    }

    fn each(&mut self, ids: &[NodeId]) -> Vec<ExprId> {
        ids.iter().map(|&id| self.expr(id)).collect()
    }

    fn label(&mut self) -> LabelId {
        self.out.labels += 1;
        LabelId(self.out.labels as u32 - 1)
    }

    fn unit(&mut self, span: Span) -> ExprId {
        self.add(Expr::Literal(Literal::Unit), span, UNIT)
    }

    fn integer(&mut self, value: usize, span: Span) -> ExprId {
        self.add(Expr::Literal(Literal::Int(value as i64)), span, INT)
    }

    /// `first`, and then one operation.
    fn operation(&mut self, first: ExprId, operation: Operation, span: Span, ty: TypeId) -> ExprId {
        self.add(Expr::Chain(first, vec![Link { operation, span, ty }]), span, ty)
    }

    fn kind(&self, ty: TypeId) -> Option<Type> {
        self.types.as_ref().map(|types| types.kind(ty))
    }

    fn add(&mut self, expr: Expr, span: Span, ty: TypeId) -> ExprId {
        self.out.nodes.push(Node { expr, span, ty });
        ExprId(self.out.nodes.len() as u32 - 1)
    }
}
