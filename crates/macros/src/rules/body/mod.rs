//! Each function of the core as a Rust function.
//!
//! An expression is written as statements, in the order that it runs, and leaves an [`Atom`].

mod calls;
mod control;
mod operations;
mod variables;
mod writes;

use std::collections::HashMap;

use stackwell_front::check::Throwers;
use stackwell_front::check::expr::{Expr, ExprId, FunctionId, FunctionKind, Resolved, VarId};
use stackwell_front::syntax::Diagnostic;
use stackwell_front::{Span, descend};

use super::constants::{self, Constants};
use super::ownership::Ownership;
use super::types::{Catalogue, Ty};

#[derive(Clone, Copy)]
pub struct Program<'a> {
    pub core: &'a Resolved,
    pub catalogue: &'a Catalogue,
    pub ownership: &'a Ownership,
    pub throwers: &'a Throwers,
    /// Whether the text runs as a whole. Every function is then given its inputs.
    pub is_whole: bool,
}

/// A Rust expression that has no effect.
#[derive(Clone)]
struct Atom {
    code: String,
    ty: Ty,
    owner: Owner,
}

#[derive(Clone, Copy, PartialEq)]
enum Owner {
    /// The atom is a value, which may be moved.
    Itself,
    /// It is a part of a value that nothing names.
    Temporary,
    Variable(VarId),
    /// It outlives the call, and does not change.
    Caller,
}

/// `None` if control never gets past the expression.
type Flow<T = Atom> = Option<T>;

/// A `catch` whose body is being written.
struct Handler {
    label: String,
    is_reached: bool,
    /// Whether the checker too finds that it is reached.
    is_counted: bool,
}

/// Whether an operation throws.
#[derive(Clone, Copy, PartialEq)]
enum Throws {
    Never,
    /// Only on a count below zero, which Rust could not write and the checker does not consider.
    Uncounted,
    Maybe,
}

struct Writer<'a> {
    core: &'a Resolved,
    catalogue: &'a Catalogue,
    ownership: &'a Ownership,
    program: Program<'a>,
    constants: Constants<'a>,
    /// The closures that have been named and not yet written, with the types of their captures.
    pending: Vec<(FunctionId, Vec<Ty>)>,
    fault: Option<Diagnostic>,
    out: String,
    /// Of the operation being written.
    span: Span,
    names: usize,
    variables: HashMap<VarId, Atom>,
    /// The type of what has left by each Rust label.
    exits: HashMap<String, Ty>,
    /// The labels for `break` and `continue`, innermost last.
    loops: Vec<(String, String)>,
    handlers: Vec<Handler>,
    /// The function whose calls of itself are being written in line.
    inlined: Option<FunctionId>,
    /// Whether the function may throw.
    throws: bool,
    /// Whether the checker takes this code to be out of reach.
    is_excused: bool,
}

impl Atom {
    fn value(code: impl Into<String>, ty: Ty) -> Atom {
        Atom { code: code.into(), ty, owner: Owner::Itself }
    }

    fn unit() -> Atom {
        Atom::value("()", Ty::Unit)
    }

    /// An expression for a value of its own.
    fn owned(&self) -> String {
        match self.owner == Owner::Itself || self.ty.is_scalar() {
            true => self.code.clone(),
            false => format!("{}.clone()", self.code),
        }
    }

    fn part(&self, code: String, ty: Ty) -> Atom {
        let owner = if self.owner == Owner::Itself { Owner::Temporary } else { self.owner };
        Atom { code, ty, owner }
    }
}

impl Program<'_> {
    /// Every function, and the constants that they need.
    pub fn functions(self) -> Result<String, Diagnostic> {
        let Program { core, catalogue, ownership, .. } = self;
        let items = (0..core.functions.len() as u32).map(FunctionId).filter(|&id| {
            core[id].kind == FunctionKind::Item || self.is_whole && id == FunctionId::MAIN
        });
        let mut writer = Writer {
            core,
            catalogue,
            ownership,
            program: self,
            constants: Constants::new(&core.constants, catalogue),
            pending: items.rev().map(|id| (id, Vec::new())).collect(),
            fault: None,
            out: String::new(),
            span: Span::default(),
            names: 0,
            variables: HashMap::new(),
            exits: HashMap::new(),
            loops: Vec::new(),
            handlers: Vec::new(),
            inlined: None,
            throws: false,
            is_excused: false,
        };
        while let Some((id, captures)) = writer.pending.pop() {
            writer.function(id, captures);
        }
        writer.fault.map_or(Ok(writer.out + &writer.constants.items), Err)
    }

    pub fn takes_by_value(&self, parameter: VarId) -> bool {
        self.ownership.is_moved(parameter) || self.catalogue.ty(self.core[parameter].ty).is_scalar()
    }

    pub fn result(&self, function: FunctionId) -> Ty {
        self.catalogue.ty(self.core[function].ty).parts().last().cloned().unwrap_or(Ty::Unit)
    }

    pub fn error(&self, function: FunctionId) -> &'static str {
        if self.throwers.functions[function.index()] { "Raised" } else { "Halt<M>" }
    }

    /// The call of `function`, where each argument is the name of a value or a reference.
    pub fn call(&self, function: FunctionId, arguments: &str) -> String {
        let how = if self.ownership.is_deep[function.index()] { "recur" } else { "call" };
        format!("{how}(cx, move |cx| {})", self.enter(function, arguments))
    }

    /// The same, with no step taken.
    pub fn enter(&self, function: FunctionId, arguments: &str) -> String {
        format!(
            "function{}(cx, {}{arguments})",
            function.0,
            if self.is_whole { "inputs, " } else { "" }
        )
    }
}

impl Writer<'_> {
    fn function(&mut self, id: FunctionId, captures: Vec<Ty>) {
        let function = &self.core[id];
        // One that holds no other closure cannot make the code grow exponentially.
        let is_simple = function.kind == FunctionKind::Closure
            && !self.ownership.is_deep[id.index()]
            && !captures.iter().any(|ty| matches!(ty, Ty::Known(..)));
        let captures = function.captures.iter().zip(captures).map(|(var, ty)| (var.id, ty, false));
        let own = function.parameters.iter();
        let own = own
            .map(|&it| (it, self.catalogue.ty(self.core[it].ty), self.program.takes_by_value(it)));
        let mut parameters =
            String::from(if self.program.is_whole { "inputs: &Inputs<'a>," } else { "" });
        for (variable, ty, by_value) in captures.chain(own).collect::<Vec<_>>() {
            let (name, spelt) = (format!("v{}", variable.0), self.catalogue.inner(&ty));
            let (declared, code, owner) = match by_value {
                true => (format!("mut {name}: {spelt},"), name, Owner::Variable(variable)),
                false => (format!("{name}: &{spelt},"), format!("(*{name})"), Owner::Caller),
            };
            parameters += &declared;
            self.variables.insert(variable, Atom { code, ty, owner });
        }
        self.throws = self.program.throwers.functions[id.index()];
        let (closures, mut body) = (self.pending.len(), self.body(function.body));
        let (result, error) =
            (self.catalogue.inner(&self.program.result(id)), self.program.error(id));
        let rest = format!(
            "<'a, M: Mode>(cx: &mut Context<M>, {parameters}) -> Result<{result}, {error}>"
        );
        // LLVM never inlines a function into itself. One level of that halves a small one's calls,
        // and the checks of the stack with them.
        let name = format!("function{}", id.0);
        if body.len() < 2000 && body.contains(&format!("{name}(")) && self.pending.len() == closures
        {
            self.out += &format!("#[inline(always)] fn {name}_inlined{rest} {{ {body} }}");
            self.inlined = Some(id);
            body = self.body(function.body);
            self.inlined = None;
        }
        let always = if is_simple && body.len() < 4000 { "(always)" } else { "" };
        self.out += &format!("#[inline{always}] fn {name}{rest} {{ {body} }}");
    }

    fn body(&mut self, id: ExprId) -> String {
        let (code, value) = self.apart(|this| this.expr(id));
        code + &value.map_or(String::new(), |value| format!("Ok({})", value.owned()))
    }

    fn expr(&mut self, id: ExprId) -> Flow {
        let atom = self.callee(id)?;
        Some(self.function_value(atom))
    }

    /// As [`Writer::expr`], but leaves a function known.
    fn callee(&mut self, id: ExprId) -> Flow {
        let outer = std::mem::replace(&mut self.span, self.core[id].span);
        let atom = descend(|| self.form(id));
        self.span = outer;
        atom
    }

    fn form(&mut self, id: ExprId) -> Flow {
        let node = &self.core[id];
        let ty = self.catalogue.ty(node.ty);
        Some(match node.expr {
            Expr::Literal(ref literal) => {
                let (code, ty) = constants::literal(literal);
                if ty.is_scalar() { Atom::value(code, ty) } else { self.bind(code, ty) }
            }
            Expr::Constant(index)
                if self.constants.sizes[index as usize] > constants::MAX_PARTS =>
            {
                return self.refuse(node.span, "a constant of this size");
            }
            Expr::Constant(index) => {
                let code = self.constants.inner(index, &ty);
                self.bind(code, ty)
            }
            Expr::Var(var) => self.variable(var),
            Expr::Function(function) => self.close(function, node.span)?,
            Expr::Chain(first, ref links) => self.chain(first, links)?,
            Expr::Apply(ref primitive, ref operands) => {
                let atoms = self.operands(None, operands)?;
                self.primitive(primitive, atoms, operands.last().copied(), ty, node.span)?
            }
            Expr::Write(var, ref write, ref operands) => self.write(var, write, operands)?,
            Expr::Assign(var, value) => {
                let value = self.expr(value)?.owned();
                self.statement(format!("v{} = {value}", var.id.0))
            }
            Expr::All(ref operands) => self.logic("&&", operands),
            Expr::Any(ref operands) => self.logic("||", operands),
            Expr::Block(ref statements, value) => self.block(id, statements, value)?,
            Expr::If(ref arms, otherwise) => self.conditional(arms, otherwise)?,
            Expr::While { condition, body, turns } => {
                self.repeat(Some(condition), body, turns.metered)?;
                if ty == Ty::Int { Atom::value("0i64", ty) } else { Atom::unit() }
            }
            Expr::Loop { body, .. } => self.repeat(None, body, true)?,
            Expr::Break => self.leave(self.loops.last()?.0.clone(), Atom::unit())?,
            Expr::Continue => self.leave(self.loops.last()?.1.clone(), Atom::unit())?,
            Expr::Return(value) => {
                let value = self.expr(value)?.owned();
                self.statement(format!("return Ok({value})"));
                return None;
            }
            Expr::Label(label, body) => {
                self.labelled(format!("'label{}", label.0), |this| this.expr(body))?
            }
            Expr::Exit(label, value) => {
                let value = self.expr(value)?;
                self.leave(format!("'label{}", label.0), value)?
            }
            Expr::Step => self.statement("step(cx)?"),
            Expr::Throw(ref message) => self.throw(&format!("{message:?}"))?,
            Expr::Catch(body, handler) => self.catch(body, handler)?,
            Expr::Print(value) => {
                let value = self.expr(value)?;
                self.statement(format!("print(cx, &{})?", value.code));
                value
            }
            Expr::Get => self.bind("get(cx)", Ty::Int),
            Expr::Set(value) | Expr::Put(value, _) => {
                let value = self.expr(value)?;
                self.statement(format!("set(cx, {})", value.code));
                if let Expr::Put(_, then) = node.expr { self.expr(then)? } else { value }
            }
            Expr::Choose(..) | Expr::Fail => return self.refuse(node.span, "choice"),
            Expr::Mask(..) => return self.refuse(node.span, "interrupts"),
            Expr::Input(index) => {
                let value = self.attempt(&format!("inputs.{index}.read(cx)"), Throws::Maybe);
                self.bind(value, ty)
            }
            Expr::HostCall(..) => {
                return self.refuse(node.span, "a name of the host");
            }
        })
    }

    fn refuse(&mut self, span: Span, what: &str) -> Flow {
        let fault = Diagnostic::new(span, format!("{what} cannot be compiled in"));
        self.fault.get_or_insert(
            fault.with_help("load this text at run time, as a `Script` or a `Program`"),
        );
        None
    }

    /// The statements that `write` adds, and what it gives.
    fn apart<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> (String, T) {
        let outer = std::mem::take(&mut self.out);
        let result = write(self);
        (std::mem::replace(&mut self.out, outer), result)
    }

    fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn statement(&mut self, code: impl AsRef<str>) -> Atom {
        self.out.extend([code.as_ref(), ";"]);
        Atom::unit()
    }

    fn bind(&mut self, code: impl AsRef<str>, ty: Ty) -> Atom {
        let name = self.name("t");
        self.out.extend(["let ", &name, ": ", &self.catalogue.inner(&ty), "=", code.as_ref(), ";"]);
        Atom::value(name, ty)
    }

    /// Names a reference, or anything else whose type rustc can tell.
    fn hold(&mut self, code: impl AsRef<str>) -> String {
        let name = self.name("t");
        self.out.extend(["let mut ", &name, "=", code.as_ref(), ";"]);
        name
    }

    /// The value of `result`, which fails with a `Raised`.
    fn attempt(&mut self, result: &str, throws: Throws) -> String {
        let failure = format!("(raised, {}, {})", self.span.start, self.span.end);
        let otherwise = match self.handlers.last_mut() {
            Some(handler) if throws != Throws::Never => {
                handler.is_reached = true;
                handler.is_counted |= throws == Throws::Maybe;
                format!("{{ FILE.caught::<M>{failure}?; break {} }}", handler.label)
            }
            _ if self.throws || throws == Throws::Maybe && !self.is_excused => {
                format!("return Err(FILE.raised{failure})")
            }
            _ => format!("return Err(FILE.halted::<M>{failure})"),
        };
        format!("match {result} {{ Ok(value) => value, Err(raised) => {otherwise} }}")
    }
}
