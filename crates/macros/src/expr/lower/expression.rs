//! Lowering each form of expression.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use stackwell_front::library::{self, Body};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{BinOp, Error, Ident, Lit, RangeLimits, Result, UnOp};

use super::{Lowering, OpenClosure, leaf};
use crate::expr::ast::{Annotation, Expr, Extent, Form, Method, Statement, Variable};

/// The effects, and how each is written.
const EFFECTS: [(&str, &str); 6] = [
    ("throw", "`throw()` or `throw(\"message\")`, with a literal message"),
    ("catch", "`catch(value, fallback)`"),
    ("print", "`print(value)`"),
    ("get", "`get()`"),
    ("set", "`set(value)`"),
    ("put", "`put(value, rest)`"),
];

/// The effects that need a machine which can be resumed or interrupted.
const DYNAMIC_EFFECTS: [&str; 4] = ["choose", "fail", "block", "unblock"];

/// The library's types whose functions and constants are data.
const DATA_TYPES: [&str; 8] =
    ["Vec", "BTreeMap", "BTreeSet", "HashMap", "HashSet", "Decimal", "Ordering", "Box"];

impl Lowering {
    pub(super) fn expr(&mut self, text: &syn::Expr) -> Result<Expr> {
        use syn::Expr as Rust;

        let extent = Extent::of(text);
        let form = match text {
            Rust::Group(inner) => return self.expr(&inner.expr),
            Rust::Paren(inner) => return self.expr(&inner.expr),
            Rust::Block(inner) if inner.label.is_none() => return self.block(&inner.block),
            Rust::Tuple(unit) if unit.elems.is_empty() => return Ok(self.unit(extent.first)),
            Rust::Lit(literal) => leaf::literal(&literal.lit, false)?,
            Rust::Path(_) | Rust::Field(_) => match self.variable(text) {
                Some(id) => self.read(id, text)?,
                None => self.free(text)?,
            },
            Rust::Unary(unary) => self.unary(unary)?,
            Rust::Binary(binary) => self.binary(binary, extent)?,
            Rust::Cast(cast) => {
                let (method, name) = match leaf::annotation(&cast.ty) {
                    Ok(Annotation::Int) => (Method::AsInt, "as_i64"),
                    Ok(Annotation::Float) => (Method::AsFloat, "as_f64"),
                    _ => return Err(leaf::data(&cast.ty)),
                };
                Form::Method(
                    method,
                    Ident::new(name, cast.as_token.span),
                    self.boxed(&cast.expr)?,
                    vec![],
                )
            }
            Rust::MethodCall(call) if self.is_rusts(call) => Form::Computed(text.to_token_stream()),
            Rust::MethodCall(call) if call.turbofish.is_none() && has_combinator(&call.method) => {
                let receiver = self.boxed(&call.receiver)?;
                let name = call.method.unraw();
                Form::Method(Method::named(&name), name, receiver, self.each(&call.args)?)
            }
            Rust::Assign(assign) => {
                let id = self.assignable(&assign.left)?;
                let target = self.node(Extent::of(&assign.left), Form::Variable(id));
                Form::Assign(Box::new(target), self.boxed(&assign.right)?)
            }
            Rust::If(chain) => return self.conditional(chain, !has_final_else(chain)),
            Rust::While(turns) if turns.label.is_none() => {
                return self.turns(extent, |this| {
                    (this.targets.end, this.targets.next) = (None, None);
                    Ok(Form::While(this.boxed(&turns.cond)?, Box::new(this.turn(&turns.body)?)))
                });
            }
            Rust::Loop(turns) if turns.label.is_none() => {
                return self
                    .turns(extent, |this| Ok(Form::Loop(Box::new(this.turn(&turns.body)?))));
            }
            Rust::ForLoop(turns) if turns.label.is_none() => {
                return self.turns(extent, |this| this.counted_loop(turns));
            }
            Rust::Closure(closure) if closure.asyncness.is_none() => {
                return self.closure(closure, extent);
            }
            Rust::Call(call) => self.call(call, extent)?,
            Rust::Break(jump) if jump.label.is_none() && jump.expr.is_none() => {
                self.jump(self.targets.end, "break", extent.first)?
            }
            Rust::Continue(jump) if jump.label.is_none() => {
                self.jump(self.targets.next, "continue", extent.first)?
            }
            Rust::Return(jump) => self.leave(jump)?,
            _ => return Err(leaf::data(text)),
        };
        Ok(self.node(extent, form))
    }

    fn boxed(&mut self, text: &syn::Expr) -> Result<Box<Expr>> {
        self.expr(text).map(Box::new)
    }

    fn each<'a>(&mut self, texts: impl IntoIterator<Item = &'a syn::Expr>) -> Result<Vec<Expr>> {
        texts.into_iter().map(|text| self.expr(text)).collect()
    }

    fn free(&self, text: &syn::Expr) -> Result<Form> {
        if self.is_free(text) {
            Ok(Form::Free(text.to_token_stream()))
        } else {
            Err(leaf::data(text))
        }
    }

    /// Whether it is a path, or a field of one, that is neither the text's nor the library's.
    fn is_free(&self, text: &syn::Expr) -> bool {
        match text {
            syn::Expr::Field(field) => self.is_free(leaf::ungroup(&field.base)),
            syn::Expr::Path(path) => {
                let first =
                    path.path.segments.first().map(|it| it.ident.to_string()).unwrap_or_default();
                let is_data = match path.path.segments.len() {
                    1 => ["Some", "None", "Ok", "Err"].contains(&&*first),
                    _ => DATA_TYPES.contains(&&*first),
                };
                !is_data && self.variable(text).is_none()
            }
            _ => false,
        }
    }

    /// Whether it calls a Rust value's own method, on Rust values alone.
    fn is_rusts(&self, call: &syn::ExprMethodCall) -> bool {
        let name = call.method.unraw().to_string();
        self.is_free(leaf::ungroup(&call.receiver))
            && library::named(&name).is_empty()
            && !library::DO_NOTHING.contains(&&*name)
            && !self.names_a_variable(call.args.to_token_stream())
    }

    fn names_a_variable(&self, tokens: TokenStream) -> bool {
        tokens.into_iter().any(|token| match token {
            TokenTree::Ident(name) => self.find(&name).is_some(),
            TokenTree::Group(group) => self.names_a_variable(group.stream()),
            _ => false,
        })
    }

    fn unary(&mut self, unary: &syn::ExprUnary) -> Result<Form> {
        match (unary.op, leaf::ungroup(&unary.expr)) {
            (UnOp::Neg(_), syn::Expr::Lit(number))
                if matches!(number.lit, Lit::Int(_) | Lit::Float(_)) =>
            {
                leaf::literal(&number.lit, true)
            }
            (UnOp::Neg(minus), operand) => Ok(Form::Method(
                Method::Arithmetic,
                Ident::new("neg", minus.span),
                self.boxed(operand)?,
                vec![],
            )),
            (UnOp::Not(bang), operand) => Ok(Form::Method(
                Method::Logical,
                Ident::new("not", bang.span),
                self.boxed(operand)?,
                vec![],
            )),
            (operator, _) => Err(leaf::data(&operator)),
        }
    }

    fn binary(&mut self, binary: &syn::ExprBinary, extent: Extent) -> Result<Form> {
        let (method, name) = match binary.op {
            BinOp::Add(_) | BinOp::AddAssign(_) => (Method::Arithmetic, "add"),
            BinOp::Sub(_) | BinOp::SubAssign(_) => (Method::Arithmetic, "sub"),
            BinOp::Mul(_) | BinOp::MulAssign(_) => (Method::Arithmetic, "mul"),
            BinOp::Div(_) | BinOp::DivAssign(_) => (Method::Division, "div"),
            BinOp::Rem(_) | BinOp::RemAssign(_) => (Method::Division, "rem"),
            BinOp::Eq(_) => (Method::Comparison, "eq"),
            BinOp::Ne(_) => (Method::Comparison, "ne"),
            BinOp::Lt(_) => (Method::Comparison, "lt"),
            BinOp::Le(_) => (Method::Comparison, "le"),
            BinOp::Gt(_) => (Method::Comparison, "gt"),
            BinOp::Ge(_) => (Method::Comparison, "ge"),
            BinOp::And(_) => (Method::Logical, "and"),
            BinOp::Or(_) => (Method::Logical, "or"),
            _ => {
                return Err(Error::new_spanned(binary.op, "the language has no bitwise operators"));
            }
        };
        let name = Ident::new(name, binary.op.span());
        let is_update =
            method != Method::Comparison && binary.op.to_token_stream().to_string().ends_with('=');
        if is_update {
            return self.update(method, name, binary, extent);
        }
        Ok(Form::Method(method, name, self.boxed(&binary.left)?, vec![self.expr(&binary.right)?]))
    }

    /// `x += e` runs `e` before it reads `x`, which shows only if `e` assigns to `x`.
    fn update(
        &mut self,
        method: Method,
        name: Ident,
        text: &syn::ExprBinary,
        extent: Extent,
    ) -> Result<Form> {
        let id = self.assignable(&text.left)?;
        let mut operand = self.expr(&text.right)?;
        let mut first = None;
        if operand.assigns_to(id) {
            let temporary = self.bind(Variable { name: None, mutable: false, annotation: None });
            self.scope.pop();
            let read = self.node(operand.extent, Form::Variable(temporary));
            first = Some(Statement {
                binds: Some(temporary),
                value: std::mem::replace(&mut operand, read),
            });
        }
        let [target, old] =
            [(); 2].map(|()| Box::new(self.node(Extent::of(&text.left), Form::Variable(id))));
        let new = self.node(extent, Form::Method(method, name, old, vec![operand]));
        let assign = Form::Assign(target, Box::new(new));
        Ok(match first {
            Some(first) => Form::Block(vec![first], Box::new(self.node(extent, assign))),
            None => assign,
        })
    }

    /// An `if` and the `else if`s after it. With no final `else`, every block's value is `dropped`.
    fn conditional(&mut self, chain: &syn::ExprIf, dropped: bool) -> Result<Expr> {
        let span = chain.if_token.span;
        let condition = self.boxed(&chain.cond)?;
        let mut yes = self.block(&chain.then_branch)?;
        if dropped && !is_plainly_unit(&yes) {
            let unit = self.unit(span);
            yes = self.after(yes, unit);
        }
        let no = match chain.else_branch.as_ref().map(|(_, no)| &**no) {
            Some(syn::Expr::If(rest)) => self.conditional(rest, dropped)?,
            Some(block) => self.expr(block)?,
            None => self.unit(span),
        };
        Ok(self.node(Extent::of(chain), Form::If(condition, Box::new(yes), Box::new(no))))
    }

    fn counted_loop(&mut self, text: &syn::ExprForLoop) -> Result<Form> {
        let range = leaf::unbracket(&text.expr);
        let syn::Expr::Range(syn::ExprRange { start: Some(start), limits, end: Some(end), .. }) =
            range
        else {
            return Err(leaf::data(range));
        };
        let (start, end) = (self.boxed(start)?, self.boxed(end)?);
        let (bound, body) = self.binder([&*text.pat], |this| this.turn(&text.body))?;
        self.variables[bound[0]].annotation = Some(Annotation::Int);
        let inclusive = matches!(limits, RangeLimits::Closed(_));
        Ok(Form::For { counter: bound[0], start, end, inclusive, body })
    }

    fn closure(&mut self, text: &syn::ExprClosure, extent: Extent) -> Result<Expr> {
        self.closures.push(OpenClosure {
            first_own: self.variables.len(),
            captures: Vec::new(),
            items: Vec::new(),
        });
        let (parameters, body) = self.binder(&text.inputs, |this| {
            let body = this.function_body(|this| this.expr(&text.body))?;
            Ok(match leaf::result(&text.output)? {
                Some(result) => this.node(body.extent, Form::Ascribe(result, Box::new(body))),
                None => body,
            })
        })?;
        let OpenClosure { captures, items, .. } = self.closures.pop().expect("it was pushed");
        let closure = self.node(extent, Form::Closure { parameters, captures, body });
        Ok(self.sequence(items, closure, extent))
    }

    fn call(&mut self, call: &syn::ExprCall, extent: Extent) -> Result<Form> {
        let unbound = leaf::name(&call.func).filter(|name| self.find(name).is_none());
        let name = unbound.map(|name| name.unraw().to_string()).unwrap_or_default();
        if DYNAMIC_EFFECTS.contains(&&*name) {
            let message =
                format!("`{name}` is not available in `expr!`: load this program as a `Script`");
            return Err(Error::new_spanned(&call.func, message));
        }
        let Some((_, usage)) = EFFECTS.iter().find(|(effect, _)| *effect == name) else {
            return Ok(Form::Call(self.boxed(&call.func)?, self.each(&call.args)?));
        };
        let arguments: Vec<_> = call.args.iter().map(leaf::unbracket).collect();
        Ok(match (&*name, &*arguments) {
            ("throw", []) => Form::Throw(None),
            ("throw", [syn::Expr::Lit(syn::ExprLit { lit: Lit::Str(message), .. })]) => {
                Form::Throw(Some(message.clone()))
            }
            ("catch", [body, handler]) => Form::Catch(self.boxed(body)?, self.boxed(handler)?),
            ("print", [value]) => Form::Print(self.boxed(value)?),
            ("get", []) => Form::Get,
            ("set", [value]) => Form::Set(self.boxed(value)?),
            ("put", [value, rest]) => {
                let value = self.boxed(value)?;
                let set = Statement { binds: None, value: self.node(extent, Form::Set(value)) };
                Form::Block(vec![set], self.boxed(rest)?)
            }
            _ => return Err(Error::new_spanned(call, format!("wrong arguments: write {usage}"))),
        })
    }
}

fn has_final_else(chain: &syn::ExprIf) -> bool {
    match chain.else_branch.as_ref().map(|(_, no)| &**no) {
        Some(syn::Expr::If(rest)) => has_final_else(rest),
        last => last.is_some(),
    }
}

fn is_plainly_unit(expr: &Expr) -> bool {
    match &expr.form {
        Form::Block(_, value) => is_plainly_unit(value),
        Form::Literal(literal) => literal.to_string() == "()",
        form => matches!(form, Form::Assign(..) | Form::While(..) | Form::For { .. }),
    }
}

/// Whether it is a method of the table of scalars, each of which `Exp` has.
fn has_combinator(name: &Ident) -> bool {
    let is_scalar = |it: &library::Function| {
        it.is_public && matches!(it.body, Body::Unary(_) | Body::Binary(_))
    };
    library::named(&name.unraw().to_string()).iter().any(is_scalar)
}
