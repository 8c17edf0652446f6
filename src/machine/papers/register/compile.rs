//! The register compiler: `exec(comp(e, r, c), (a, m)) ⊒ exec(c, (eval(e), m))` when `m` is free
//! from `r`.
//!
//! It joins the compilers of §3, §4 and §5 of the paper. Code is built from its end, so an equation
//! such as `comp x r (STORE r (comp y (next r) (ADD r c)))` reads from the inside out.

use super::RegisterCode;
use super::instruction::Inst::{self, *};
use super::instruction::Reg;
use crate::check::expr::{
    Expr, ExprId, FunctionId, FunctionKind, LabelId, Link, Literal, Operation,
};
use crate::machine::Linked;
use crate::machine::papers::calculated::{Address, Operands, Tree};
use crate::machine::tagged::Tagged;
use crate::runtime::{Span, descend};

/// `compile e = comp e first HALT`
pub(crate) fn compile(program: &Linked) -> RegisterCode {
    let mut code = Tree::new();
    code.entry = code.leaf(Halt, program[FunctionId::MAIN].span);
    compile_before(program, Reg::FIRST, code)
}

/// `comp e r c`, where `e` is the whole program.
pub(super) fn compile_before(program: &Linked, r: Reg, mut c: RegisterCode) -> RegisterCode {
    let entries = program.functions.iter().map(|_| c.declare()).collect();
    let mut compiler = Compiler {
        program,
        operands: Operands::new(program),
        entries,
        code: c,
        around: Vec::new(),
    };
    for (index, function) in program.functions.iter().enumerate() {
        // A function keeps its return address in the first register.
        let (free, end) = match function.kind {
            FunctionKind::Main => (r, compiler.code.entry),
            _ => (Reg::FIRST.next(), compiler.code.leaf(Ret, function.span)),
        };
        let within = Context { free, lets: 0, function: Exit::new(end), innermost: None };
        let body = compiler.comp(function.body, within, end);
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
    /// Each function's code: `comp body (next first) RET`.
    entries: Vec<Address>,
    code: RegisterCode,
    /// What an exit from the expression being compiled may cross, outermost first.
    around: Vec<Around>,
}

enum Around {
    /// With where it ends, and how many `let`s are outside it.
    Label(LabelId, Address, u32),
    Handler(Reg),
    Status(Reg),
}

/// The first free register, and enough about an expression's surroundings to jump out of them.
#[derive(Clone, Copy)]
struct Context {
    free: Reg,
    lets: u32,
    function: Exit,
    innermost: Option<Body>,
}

/// Where a jump goes, and the registers that hold what it must put back on the way.
#[derive(Clone, Copy)]
struct Exit {
    to: Address,
    handler: Option<Reg>,
    status: Option<Reg>,
}

/// A loop's body.
#[derive(Clone, Copy)]
struct Body {
    again: Address,
    exit: Exit,
    lets: u32,
}

impl Compiler<'_> {
    fn comp(&mut self, e: ExprId, within: Context, c: Address) -> Address {
        descend(|| self.equation(e, within, c))
    }

    fn equation(&mut self, e: ExprId, within: Context, c: Address) -> Address {
        let program = self.program;
        let (r, span) = (within.free, program[e].span);
        match &program[e].expr {
            Expr::Literal(literal) => self.code.node(Load(literal.into()), c, span),
            &Expr::Constant(index) => self.code.node(Load(self.operands.constant(index)), c, span),
            &Expr::Var(var) if var.is_last => {
                self.code.node(Take(self.operands.variable(e, var)), c, span)
            }
            &Expr::Var(var) => self.code.node(Lookup(self.operands.variable(e, var)), c, span),
            &Expr::Input(index) => self.code.node(Input(index), c, span),
            &Expr::Function(f) => {
                let (lambda, body) = (self.operands.lambda(f), self.entries[f.index()]);
                let is_item = self.operands.is_item(f);
                let inst = if is_item { Fun(lambda.parameters, body) } else { Abs(lambda, body) };
                self.code.node(inst, c, span)
            }
            Expr::Chain(first, links) => {
                let c = links.iter().rfold(c, |c, link| self.link(link, within, c));
                self.comp(*first, within, c)
            }
            Expr::HostCall(index, arguments) => {
                let call = Host(r, arguments.len() as u32, self.operands.host(*index));
                let c = self.code.node(call, c, span);
                self.each(arguments, within, c)
            }
            Expr::Apply(primitive, xs) => {
                let c =
                    self.code.node(Apply(r, xs.len() as u32, primitive.clone().into()), c, span);
                self.each(xs, within, c)
            }
            Expr::Write(var, write, xs) => {
                let how = (self.operands.variable(e, *var), (**write).clone());
                let c = self.code.node(Write(r, xs.len() as u32, how.into()), c, span);
                self.each(xs, within, c)
            }
            Expr::All(operands) => self.logic(false, operands, within, c),
            Expr::Any(operands) => self.logic(true, operands, within, c),
            Expr::Block(statements, value) => {
                let mut lets = statements.iter().filter(|it| it.binds.is_some()).count() as u32;
                let c = self.unbind(lets, c, span);
                let c = self.comp(*value, within.binding(lets), c);
                statements.iter().rfold(c, |c, statement| match statement.binds {
                    None => self.comp(statement.value, within.binding(lets), c),
                    Some(_) => {
                        lets -= 1;
                        self.then(statement.value, within.binding(lets), Bind, c, span)
                    }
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
                let again =
                    self.code.leaf(if turns.metered { Rec(this) } else { Again(this) }, span);
                let body = self.comp(body, within.looping(again, c), again);
                let code = self.test(condition, within, Jpbz(c), body);
                self.code.define(this, code)
            }
            &Expr::Loop { body, .. } if let Expr::Literal(Literal::Unit) = program[body].expr => {
                self.code.leaf(Loop, span)
            }
            &Expr::Loop { body, .. } => {
                let this = self.code.declare();
                let again = self.code.leaf(Rec(this), span);
                let code = self.comp(body, within.looping(again, c), again);
                self.code.define(this, code)
            }
            Expr::Break => self.leave_body(within, |body| body.exit.to, span),
            Expr::Continue => self.leave_body(within, |body| body.again, span),
            &Expr::Return(x) => {
                let c = self.leave(within.function, span);
                self.comp(x, within, c)
            }
            &Expr::Label(id, x) => {
                self.inside(Around::Label(id, c, within.lets), |this| this.comp(x, within, c))
            }
            &Expr::Exit(id, x) => {
                let c = self.exit(id, within, span);
                self.comp(x, within, c)
            }
            Expr::Step => self.code.node(Step, c, span),
            Expr::Throw(message) => self.code.leaf(Throw(message.clone()), span),
            &Expr::Catch(x, handler) => {
                let handler = self.comp(handler, within, c);
                let x = self.inside(Around::Handler(r), |this| {
                    this.then(x, within.saving(|exit| &mut exit.handler), Unmark, c, span)
                });
                self.code.node(Mark(r, handler), x, span)
            }
            &Expr::Print(x) => self.then(x, within, Print, c, span),
            Expr::Get => self.code.node(Get, c, span),
            &Expr::Set(x) => self.then(x, within, Set, c, span),
            &Expr::Put(x, y) => {
                let y = self.comp(y, within, c);
                self.then(x, within, Set, y, span)
            }
            &Expr::Choose(x, y) => {
                let (x, y) = (self.comp(x, within, c), self.comp(y, within, c));
                self.code.node(Or(y), x, span)
            }
            Expr::Fail => self.code.leaf(Fail, span),
            &Expr::Mask(interrupts, x) => {
                let x = self.inside(Around::Status(r), |this| {
                    this.then(x, within.saving(|exit| &mut exit.status), Reset(r), c, span)
                });
                self.code.node(Mask(interrupts, r), x, span)
            }
        }
    }

    /// One operation on the accumulator.
    fn link(&mut self, link: &Link, within: Context, c: Address) -> Address {
        let (r, span) = (within.free, link.span);
        let (save, apply) = match link.operation {
            Operation::Unary(op) => return self.code.node(Unary(op), c, span),
            Operation::Apply(ref primitive, ref others) => {
                let apply = Apply(r, others.len() as u32 + 1, primitive.clone().into());
                if others.is_empty() {
                    return self.code.node(apply, c, span);
                }
                (Store(r), apply)
            }
            Operation::Binary(op, _) => (Store(r), Binary(op, r)),
            Operation::Call(ref arguments) => (Stc(r), App(r, arguments.len() as u32)),
        };
        let c = self.code.node(apply, c, span);
        let c = self.each(link.operation.operands(), within.above(1), c);
        self.code.node(save, c, span)
    }

    /// Leaves the values of `xs` in the first free registers, and the last in the accumulator.
    fn each(&mut self, xs: &[ExprId], within: Context, c: Address) -> Address {
        xs.iter().enumerate().rfold(c, |c, (done, &x)| {
            let within = within.above(done);
            match done + 1 == xs.len() {
                true => self.comp(x, within, c),
                false => self.test(x, within, Store(within.free), c),
            }
        })
    }

    /// `comp x r (inst c)`
    fn then(&mut self, x: ExprId, within: Context, inst: Inst, c: Address, span: Span) -> Address {
        let c = self.code.node(inst, c, span);
        self.comp(x, within, c)
    }

    /// The same, where `x` is to blame if `inst` stops.
    fn test(&mut self, x: ExprId, within: Context, inst: Inst, c: Address) -> Address {
        self.then(x, within, inst, c, self.program[x].span)
    }

    fn logic(&mut self, decisive: bool, xs: &[ExprId], within: Context, c: Address) -> Address {
        let (last, tested) = xs.split_last().expect("there are two operands or more");
        let last = self.comp(*last, within, c);
        tested.iter().rfold(last, |rest, &x| self.test(x, within, Decide(decisive, c), rest))
    }

    fn leave_body(&mut self, within: Context, target: fn(Body) -> Address, span: Span) -> Address {
        let body = within.innermost.expect("`break` and `continue` are in a loop");
        let to = self.unbind(within.lets - body.lets, target(body), span);
        let c = self.leave(Exit { to, ..body.exit }, span);
        self.code.node(Load(Tagged::Unit), c, span)
    }

    fn inside(&mut self, around: Around, compile: impl FnOnce(&mut Self) -> Address) -> Address {
        self.around.push(around);
        let code = compile(self);
        self.around.pop();
        code
    }

    /// Leaves the label `id` with the accumulator.
    fn exit(&mut self, id: LabelId, within: Context, span: Span) -> Address {
        let (mut handler, mut status) = (None, None);
        let label = self.around.iter().rev().find_map(|around| {
            match *around {
                Around::Label(own, end, lets) => return (own == id).then_some((end, lets)),
                Around::Handler(r) => handler = Some(r),
                Around::Status(r) => status = Some(r),
            }
            None
        });
        let (end, lets) = label.expect("an exit is inside its label");
        let to = self.unbind(within.lets - lets, end, span);
        self.leave(Exit { to, handler, status }, span)
    }

    fn leave(&mut self, exit: Exit, span: Span) -> Address {
        let undo = exit.status.map(Reset).into_iter().chain(exit.handler.map(Restore));
        undo.fold(exit.to, |c, inst| self.code.node(inst, c, span))
    }

    fn unbind(&mut self, lets: u32, c: Address, span: Span) -> Address {
        if lets == 0 { c } else { self.code.node(Unbind(lets), c, span) }
    }
}

impl Context {
    fn above(self, registers: usize) -> Context {
        Context { free: self.free.after(registers), ..self }
    }

    fn binding(self, lets: u32) -> Context {
        Context { lets: self.lets + lets, ..self }
    }

    fn looping(self, again: Address, exit: Address) -> Context {
        Context { innermost: Some(Body { again, exit: Exit::new(exit), lets: self.lets }), ..self }
    }

    /// With a handler or a status saved in the free register. A jump needs only the outermost.
    fn saving(mut self, what: fn(&mut Exit) -> &mut Option<Reg>) -> Context {
        let body = self.innermost.as_mut().map(|body| &mut body.exit);
        for exit in body.into_iter().chain([&mut self.function]) {
            what(exit).get_or_insert(self.free);
        }
        self.above(1)
    }
}

impl Exit {
    fn new(to: Address) -> Exit {
        Exit { to, handler: None, status: None }
    }
}
