//! The tree compiler: `exec(comp(e, c), s) ≅ do v ← eval(e); exec(c, v : s)`, step for step.
//!
//! It joins the compilers of *Monadic Compiler Calculation* (Figs. 1–3), *Beyond Trees* (Figs. 1,
//! 3 and 5) and *Calculating Compilers Effectively*. Code is built from its end, so an equation
//! such as `comp x (comp y (ADD c))` reads from the inside out.

use super::Inst::{self, *};
use super::context::{self, apply, mask, unbind};
use crate::check::expr::{Expr, ExprId, FunctionId, FunctionKind, Literal};
use crate::machine::Linked;
use crate::machine::papers::calculated::{Address, Operands, Tree};
use crate::machine::tagged::Tagged;
use crate::runtime::{Span, descend};

pub(crate) type TreeCode = Tree<Inst<Address>>;

type Context<'c> = context::Context<'c, Address>;

/// `compile e = comp e HALT`
pub(crate) fn compile(program: &Linked) -> TreeCode {
    let mut code = Tree::new();
    code.entry = code.leaf(Halt, program[FunctionId::MAIN].span);
    compile_before(program, code)
}

/// `comp e c`, where `e` is the whole program.
pub(super) fn compile_before(program: &Linked, mut c: TreeCode) -> TreeCode {
    let entries = program.functions.iter().map(|_| c.declare()).collect();
    let mut compiler = Compiler { program, operands: Operands::new(program), entries, code: c };
    for (index, function) in program.functions.iter().enumerate() {
        let end = match function.kind {
            FunctionKind::Main => compiler.code.entry,
            _ => compiler.code.leaf(Ret, function.span),
        };
        let body = compiler.comp(function.body, Context::new(function.kind), end);
        match function.kind {
            FunctionKind::Main => compiler.code.entry = body,
            _ => _ = compiler.code.define(compiler.entries[index], body),
        }
    }
    compiler.code
}

struct Compiler<'a> {
    program: &'a Linked,
    operands: Operands<'a>,
    /// Each function's code: `comp body RET`.
    entries: Vec<Address>,
    code: TreeCode,
}

impl Compiler<'_> {
    fn comp(&mut self, e: ExprId, within: Context<'_>, c: Address) -> Address {
        descend(|| self.equation(e, within, c))
    }

    fn equation(&mut self, e: ExprId, within: Context<'_>, c: Address) -> Address {
        let program = self.program;
        let span = program[e].span;
        match &program[e].expr {
            Expr::Literal(literal) => self.code.node(Push(literal.into()), c, span),
            &Expr::Var(var) => self.code.node(context::read(&self.operands, e, var), c, span),
            &Expr::Constant(index) => self.code.node(Push(self.operands.constant(index)), c, span),
            &Expr::Input(index) => self.code.node(Input(index), c, span),
            &Expr::Function(f) => {
                let function = context::function(&self.operands, f, self.entries[f.index()]);
                self.code.node(function, c, span)
            }
            Expr::Chain(first, links) => {
                let c = links.iter().rfold(c, |c, link| {
                    let c = self.code.node(apply(&link.operation), c, link.span);
                    self.each(link.operation.operands(), within.above(1), c)
                });
                self.comp(*first, within, c)
            }
            Expr::HostCall(index, arguments) => {
                let call = Host(arguments.len() as u32, self.operands.host(*index));
                let c = self.code.node(call, c, span);
                self.each(arguments, within, c)
            }
            Expr::Apply(primitive, xs) => {
                let c = self.code.node(Apply(xs.len() as u32, primitive.clone().into()), c, span);
                self.each(xs, within, c)
            }
            Expr::Write(var, write, xs) => {
                let c = self.code.node(
                    context::write(&self.operands, e, *var, write, xs.len()),
                    c,
                    span,
                );
                self.each(xs, within, c)
            }
            Expr::All(operands) => self.logic(false, operands, within, c),
            Expr::Any(operands) => self.logic(true, operands, within, c),
            Expr::Block(statements, value) => {
                let mut lets = statements.iter().filter(|it| it.binds.is_some()).count() as u32;
                let c = self.sequence(unbind(lets).into_iter(), c, span);
                let c = self.comp(*value, within.binding(lets), c);
                statements.iter().rfold(c, |c, statement| {
                    lets -= u32::from(statement.binds.is_some());
                    let finish = if statement.binds.is_some() { Bind } else { Pop };
                    self.then(statement.value, within.binding(lets), finish, c, span)
                })
            }
            &Expr::Assign(var, x) => {
                self.then(x, within, Assign(self.operands.variable(e, var)), c, span)
            }
            Expr::If(arms, otherwise) => {
                let otherwise = self.comp(*otherwise, within, c);
                arms.iter().rfold(otherwise, |otherwise, arm| {
                    let then = self.comp(arm.then, within, c);
                    self.test(arm.condition, within, Jpz(otherwise), then)
                })
            }
            &Expr::While { condition, body, turns } => {
                let this = self.code.declare();
                let body = self.repeat(body, within.looping(this, Some(c), span).turning(turns));
                let code = self.test(condition, within, Jpbz(c), body);
                self.code.define(this, code)
            }
            &Expr::Loop { body, .. } if let Expr::Literal(Literal::Unit) = program[body].expr => {
                self.code.leaf(Loop, span)
            }
            &Expr::Loop { body, .. } => {
                let this = self.code.declare();
                let code = self.repeat(body, within.looping(this, Some(c), span));
                self.code.define(this, code)
            }
            Expr::Break => self.leave_body(within, within.innermost().exit(), span),
            Expr::Continue => {
                let again = self.again(within);
                self.leave_body(within, again, span)
            }
            &Expr::Return(x) => {
                let c = self.sequence(within.leave_function(), c, span);
                self.comp(x, within, c)
            }
            &Expr::Label(id, x) => self.comp(x, within.inside(&within.label(id, c)), c),
            &Expr::Exit(id, x) => {
                let (leave, end) = within.exit(id);
                let c = self.sequence(leave, end, span);
                self.comp(x, within, c)
            }
            Expr::Step => self.code.node(Step, c, span),
            Expr::Throw(message) => self.code.leaf(Throw(message.clone()), span),
            &Expr::Catch(x, handler) => {
                let handler = self.comp(handler, within, c);
                let x = self.then(x, within.above(1), Unmark, c, span);
                self.code.node(Mark(handler), x, span)
            }
            &Expr::Print(x) => self.then(x, within, Print, c, span),
            Expr::Get => self.code.node(Get, c, span),
            &Expr::Set(x) => self.then(x, within, Set, c, span),
            &Expr::Put(x, y) => {
                let y = self.comp(y, within, c);
                self.then(x, within, Put, y, span)
            }
            &Expr::Choose(x, y) => {
                let (x, y) = (self.comp(x, within, c), self.comp(y, within, c));
                self.code.node(Or(y), x, span)
            }
            Expr::Fail => self.code.leaf(Fail, span),
            &Expr::Mask(interrupts, x) => {
                let x = self.then(x, within.above(1), Reset, c, span);
                self.code.node(mask(interrupts), x, span)
            }
        }
    }

    /// `comp x (inst c)`
    fn then(
        &mut self,
        x: ExprId,
        within: Context<'_>,
        inst: Inst<Address>,
        c: Address,
        span: Span,
    ) -> Address {
        let c = self.code.node(inst, c, span);
        self.comp(x, within, c)
    }

    /// The same, where `inst` branches on `x`, and so blames it for not being a condition.
    fn test(&mut self, x: ExprId, within: Context<'_>, inst: Inst<Address>, c: Address) -> Address {
        self.then(x, within, inst, c, self.program[x].span)
    }

    /// `comp x₁ (comp x₂ (… c))`
    fn each(&mut self, xs: &[ExprId], within: Context<'_>, c: Address) -> Address {
        xs.iter().enumerate().rfold(c, |c, (done, &x)| self.comp(x, within.above(done), c))
    }

    fn logic(&mut self, decisive: bool, xs: &[ExprId], within: Context<'_>, c: Address) -> Address {
        let (last, tested) = xs.split_last().expect("there are two operands or more");
        let last = self.comp(*last, within, c);
        tested.iter().rfold(last, |rest, &x| self.test(x, within, Decide(decisive, c), rest))
    }

    /// `comp body (POP (REC this))`
    fn repeat(&mut self, body: ExprId, within: Context<'_>) -> Address {
        let again = self.again(within);
        self.comp(body, within, again)
    }

    /// `POP (REC this)`
    fn again(&mut self, within: Context<'_>) -> Address {
        let this = within.innermost();
        let rec = self
            .code
            .leaf(if this.metered { Rec(this.again) } else { Again(this.again) }, this.span);
        self.code.node(Pop, rec, this.span)
    }

    fn leave_body(&mut self, within: Context<'_>, c: Address, span: Span) -> Address {
        self.sequence([Push(Tagged::Unit)].into_iter().chain(within.leave_body()), c, span)
    }

    fn sequence(
        &mut self,
        insts: impl DoubleEndedIterator<Item = Inst<Address>>,
        c: Address,
        span: Span,
    ) -> Address {
        insts.rfold(c, |c, inst| self.code.node(inst, c, span))
    }
}
