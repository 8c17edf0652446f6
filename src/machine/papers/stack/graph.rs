//! The graph compiler of *Beyond Trees* (Figs. 2, 4 and 8): `⦇comp_g(e, c)⦈ ≅ comp(e, ⦇c⦈)`.
//!
//! Where the tree compiler uses a continuation twice, this binds a label to it. Code is written
//! from its start, so `c` is whatever the builder is given next.

use super::Inst::{self, *};
use super::context::{self, apply, mask, unbind};
use super::{Builder, GraphCode, Label};
use crate::check::expr::{Arm, Expr, ExprId, FunctionKind, Literal, TypeId};
use crate::machine::Linked;
use crate::machine::papers::calculated::{Address, Operands};
use crate::machine::tagged::Tagged;
use crate::runtime::{Span, descend};

type Context<'l, 'g> = context::Context<'l, &'l Label<'g>>;

type Note<'a> = &'a dyn Fn(Address, TypeId);

/// `compile_g e = comp_g e HALT`
pub(crate) fn compile(program: &Linked) -> GraphCode {
    compile_before(program, |_| {})
}

/// The same, telling `note` each expression's last instruction and its type, innermost first.
pub(crate) fn compile_noting(program: &Linked, note: Note<'_>) -> GraphCode {
    build(program, |_| {}, note)
}

/// `comp_g e c`, where `e` is the whole program. The code of its functions comes after `c`.
pub(super) fn compile_before(program: &Linked, c: impl Fn(&mut Builder<'_>)) -> GraphCode {
    build(program, c, &|_, _| {})
}

fn build(program: &Linked, c: impl Fn(&mut Builder<'_>), note: Note<'_>) -> GraphCode {
    let operands = &Operands::new(program);
    GraphCode::build(|code| {
        code.mutual(program.functions.len(), |code, index, entries| {
            let function = &program.functions[index];
            let within = Context::new(function.kind);
            Compiler { program, operands, entries, note }.comp(function.body, within, code);
            if function.kind == FunctionKind::Main {
                c(code);
            }
            within.leave_function().for_each(|inst| code.put(inst, function.span));
        });
    })
}

struct Compiler<'a, 'g> {
    program: &'a Linked,
    operands: &'a Operands<'a>,
    entries: &'a [Label<'g>],
    note: Note<'a>,
}

impl<'g> Compiler<'_, 'g> {
    fn comp(&self, e: ExprId, within: Context<'_, 'g>, code: &mut Builder<'g>) {
        descend(|| self.equation(e, within, code));
        (self.note)(code.last(), self.program[e].ty);
    }

    fn equation(&self, e: ExprId, within: Context<'_, 'g>, code: &mut Builder<'g>) {
        let span = self.program[e].span;
        match &self.program[e].expr {
            Expr::Literal(literal) => code.put(Push(literal.into()), span),
            &Expr::Var(var) => code.put(context::read(self.operands, e, var), span),
            &Expr::Constant(index) => code.put(Push(self.operands.constant(index)), span),
            &Expr::Input(index) => code.put(Input(index), span),
            &Expr::Function(f) => {
                code.put(context::function(self.operands, f, &self.entries[f.index()]), span);
            }
            Expr::Chain(first, links) => {
                self.comp(*first, within, code);
                for link in links {
                    self.each(link.operation.operands(), within.above(1), code);
                    code.put(apply(&link.operation), link.span);
                    (self.note)(code.last(), link.ty);
                }
            }
            Expr::HostCall(index, arguments) => {
                self.each(arguments, within, code);
                code.put(Host(arguments.len() as u32, self.operands.host(*index)), span);
            }
            Expr::Apply(primitive, xs) => {
                self.each(xs, within, code);
                code.put(Apply(xs.len() as u32, primitive.clone().into()), span);
            }
            Expr::Write(var, write, xs) => {
                self.each(xs, within, code);
                code.put(context::write(self.operands, e, *var, write, xs.len()), span);
            }
            Expr::All(operands) => self.logic(false, operands, within, code),
            Expr::Any(operands) => self.logic(true, operands, within, code),
            Expr::Block(statements, value) => {
                let mut lets = 0;
                for statement in statements {
                    let finish = if statement.binds.is_some() { Bind } else { Pop };
                    self.then(statement.value, within.binding(lets), finish, span, code);
                    lets += u32::from(statement.binds.is_some());
                }
                self.comp(*value, within.binding(lets), code);
                unbind(lets).into_iter().for_each(|inst| code.put(inst, span));
            }
            &Expr::Assign(var, x) => {
                self.then(x, within, Assign(self.operands.variable(e, var)), span, code);
            }
            Expr::If(arms, otherwise) => self.arms(arms, *otherwise, within, code),
            &Expr::While { condition, body, turns } => code.backward(|code, this| {
                self.comp(condition, within, code);
                code.forward(|code, exit| {
                    code.put(Jpbz(exit), self.program[condition].span);
                    self.repeat(body, within.looping(this, Some(exit), span).turning(turns), code);
                });
            }),
            &Expr::Loop { body, .. }
                if let Expr::Literal(Literal::Unit) = self.program[body].expr =>
            {
                code.put(Loop, span);
            }
            &Expr::Loop { body, breaks: false } => code.backward(|code, this| {
                self.repeat(body, within.looping(this, None, span), code);
            }),
            &Expr::Loop { body, breaks: true } => code.backward(|code, this| {
                code.forward(|code, exit| {
                    self.repeat(body, within.looping(this, Some(exit), span), code);
                });
            }),
            Expr::Break => {
                leave_body(within, span, code);
                code.put(Jmp(within.innermost().exit()), span);
            }
            Expr::Continue => {
                leave_body(within, span, code);
                again(within, code);
            }
            &Expr::Return(x) => {
                self.comp(x, within, code);
                within.leave_function().for_each(|inst| code.put(inst, span));
            }
            &Expr::Label(id, x) => {
                code.forward(|code, end| self.comp(x, within.inside(&within.label(id, end)), code))
            }
            &Expr::Exit(id, x) => {
                self.comp(x, within, code);
                let (leave, end) = within.exit(id);
                leave.chain([Jmp(end)]).for_each(|inst| code.put(inst, span));
            }
            Expr::Step => code.put(Step, span),
            Expr::Throw(message) => code.put(Throw(message.clone()), span),
            &Expr::Catch(x, handler) => code.forward(|code, end| {
                code.forward(|code, caught| {
                    code.put(Mark(caught), span);
                    self.then(x, within.above(1), Unmark, span, code);
                    code.put(Jmp(end), span);
                });
                self.then(handler, within, Jmp(end), span, code);
            }),
            &Expr::Print(x) => self.then(x, within, Print, span, code),
            Expr::Get => code.put(Get, span),
            &Expr::Set(x) => self.then(x, within, Set, span, code),
            &Expr::Put(x, y) => {
                self.then(x, within, Put, span, code);
                self.comp(y, within, code);
            }
            &Expr::Choose(x, y) => code.forward(|code, end| {
                code.forward(|code, right| {
                    code.put(Or(right), span);
                    self.then(x, within, Jmp(end), span, code);
                });
                self.then(y, within, Jmp(end), span, code);
            }),
            Expr::Fail => code.put(Fail, span),
            &Expr::Mask(interrupts, x) => {
                code.put(mask(interrupts), span);
                self.then(x, within.above(1), Reset, span, code);
            }
        }
    }

    /// `comp_g x (inst c)`
    fn then(
        &self,
        x: ExprId,
        within: Context<'_, 'g>,
        inst: Inst<&Label<'g>>,
        span: Span,
        code: &mut Builder<'g>,
    ) {
        self.comp(x, within, code);
        code.put(inst, span);
    }

    fn each(&self, xs: &[ExprId], within: Context<'_, 'g>, code: &mut Builder<'g>) {
        for (done, &x) in xs.iter().enumerate() {
            self.comp(x, within.above(done), code);
        }
    }

    /// `x (LAB→ (λend. LAB→ (λnext. JPZ next (y (JMP end))) (z (JMP end))) c)`
    ///
    /// Each `else if` binds a label around all the later ones, so this recurses on a flat list.
    fn arms(&self, arms: &[Arm], z: ExprId, within: Context<'_, 'g>, code: &mut Builder<'g>) {
        let [Arm { condition: x, then: y }, later @ ..] = arms else {
            return self.comp(z, within, code);
        };
        let span = self.program[*x].span;
        self.comp(*x, within, code);
        code.forward(|code, end| {
            code.forward(|code, next| {
                code.put(Jpz(next), span);
                self.then(*y, within, Jmp(end), span, code);
            });
            descend(|| self.arms(later, z, within, code));
            code.put(Jmp(end), span);
        });
    }

    fn logic(
        &self,
        decisive: bool,
        xs: &[ExprId],
        within: Context<'_, 'g>,
        code: &mut Builder<'g>,
    ) {
        let (last, tested) = xs.split_last().expect("there are two operands or more");
        code.forward(|code, end| {
            for &x in tested {
                self.then(x, within, Decide(decisive, end), self.program[x].span, code);
            }
            self.comp(*last, within, code);
        });
    }

    /// `comp_g body (POP (JMP this))`
    fn repeat(&self, body: ExprId, within: Context<'_, 'g>, code: &mut Builder<'g>) {
        self.comp(body, within, code);
        again(within, code);
    }
}

/// `POP (JMP this)`
fn again<'g>(within: Context<'_, 'g>, code: &mut Builder<'g>) {
    let this = within.innermost();
    code.put(Pop, this.span);
    code.put(if this.metered { Jmp(this.again) } else { Again(this.again) }, this.span);
}

fn leave_body<'g>(within: Context<'_, 'g>, span: Span, code: &mut Builder<'g>) {
    code.put(Push(Tagged::Unit), span);
    within.leave_body().for_each(|inst| code.put(inst, span));
}
