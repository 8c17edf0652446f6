//! The combinator for each form of the core.

use proc_macro2::{Literal as Token, TokenStream};
use quote::{quote, quote_spanned};
use stackwell_front::check::draft::RustName;
use stackwell_front::check::expr::{Expr, ExprId, FunctionId, Literal, Resolved, VarId};
use stackwell_front::check::{OpenThrowers, TypeId};
use stackwell_front::descend;

use super::classes::Classes;
use super::weight::Weights;
use crate::expr::sites::Sites;
use crate::expr::text::Text;
use crate::expr::tokens::{Extent, call, literal, local, numeral};

pub(super) struct Emitter<'a> {
    pub(super) core: &'a Resolved,
    pub(super) classes: &'a Classes<'a>,
    pub(super) throwers: &'a OpenThrowers,
    pub(super) names: &'a [RustName],
    pub(super) text: &'a Text,
    weights: Weights<'a>,
    /// What is in scope, innermost last.
    pub(super) scope: Vec<Slot>,
    pub(super) labels: Vec<Label>,
    /// The loop that a `break` or a `continue` here is of.
    pub(super) innermost_loop: Option<ExprId>,
    pub(super) function: FunctionId,
    pub(super) is_in_item: bool,
    /// A `let` for each variable, of a value that stands for its type.
    pub(super) holes: TokenStream,
    pub(super) sites: Sites,
}

/// What has a de Bruijn index.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Slot {
    Variable(VarId),
    /// A closure sees no items, so it captures each as a value.
    Item(FunctionId),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Label {
    Return,
    Break(ExprId),
    Continue(ExprId),
}

impl Slot {
    /// The hole for its type.
    pub(super) fn hole(self) -> TokenStream {
        match self {
            Slot::Variable(id) => local("type", id.index()),
            Slot::Item(id) => local("value", id.index()),
        }
    }
}

impl<'a> Emitter<'a> {
    pub(super) fn new(
        classes: &'a Classes<'a>,
        throwers: &'a OpenThrowers,
        names: &'a [RustName],
        text: &'a Text,
    ) -> Self {
        Emitter {
            core: classes.core,
            weights: Weights::new(classes),
            scope: Vec::new(),
            labels: Vec::new(),
            innermost_loop: None,
            function: FunctionId::MAIN,
            is_in_item: false,
            holes: TokenStream::new(),
            sites: Sites::default(),
            classes,
            throwers,
            names,
            text,
        }
    }

    pub(super) fn extent(&self, id: ExprId) -> Extent {
        self.text.extent(self.core[id].span)
    }

    pub(super) fn expr(&mut self, id: ExprId) -> TokenStream {
        let (node, at) = (&self.core[id], self.extent(id));
        let tokens = descend(|| self.form(id, node.ty));
        let is_source = matches!(node.expr, Expr::Function(_) | Expr::Input(_));
        if self.keeps_own_bit(id) || is_source && self.classes.is_shared(node.ty) {
            return call(at, quote!(support::share), [self.shared_bit(node.ty), tokens]);
        }
        if is_source && self.weights.is_heavy(node.ty) {
            return call(at, quote!(support::compact), [tokens]);
        }
        tokens
    }

    /// Whether this is a known function that shares its type with some that may throw.
    fn keeps_own_bit(&self, id: ExprId) -> bool {
        let ty = self.core[id].ty;
        self.classes.is_shared(ty)
            && self.classes.is_known(id)
            && self.throwers.possible.classes.contains(&self.classes.types.class(ty))
    }

    /// A callee, or the value of an immutable `let`. A known function there meets no other yet.
    pub(super) fn apart(&mut self, id: ExprId) -> TokenStream {
        let ty = self.core[id].ty;
        match self.core[id].expr {
            _ if !self.keeps_own_bit(id) => self.expr(id),
            Expr::Function(it) if self.is_closure(it) => {
                call(self.extent(id), quote!(support::compact), [self.form(id, ty)])
            }
            _ => self.form(id, ty),
        }
    }

    /// A form that gives no value takes the type `ty`.
    pub(super) fn form(&mut self, id: ExprId, ty: TypeId) -> TokenStream {
        let (expr, at) = (&self.core[id].expr, self.extent(id));
        match *expr {
            Expr::Literal(ref value) => self.constant(value, at),
            Expr::Var(var) => self.read(Slot::Variable(var.id), at),
            Expr::Input(_) => self.rust_value(id),
            Expr::Function(function) if self.is_closure(function) => self.closure(function, at),
            Expr::Function(function) => self.item_value(function, at),
            Expr::Chain(first, ref links) => self.chain(first, links),
            Expr::All(ref operands) => self.logic("and", operands),
            Expr::Any(ref operands) => self.logic("or", operands),
            Expr::Block(ref statements, value) => self.block(id, statements, value),
            Expr::Assign(var, value) => {
                let target = self.read(Slot::Variable(var.id), Extent::at(at.first));
                call(at, quote!(assign), [target, self.expr(value)])
            }
            Expr::If(ref arms, otherwise) => self.conditional(arms, otherwise, at),
            Expr::While { condition, body, .. } => self.breakable(id, body, |this| {
                call(at, quote!(while_), [this.expr(condition), this.turn(id, body, 0)])
            }),
            Expr::Loop { body, .. } => self.breakable(id, body, |this| {
                let ty = this.forced_type(ty);
                call(at, quote!(loop_::<#ty, _, _, _>), [this.turn(id, body, 0)])
            }),
            Expr::Break | Expr::Continue | Expr::Return(_) => self.jump(expr, ty, at),
            Expr::Throw(ref message) => self.throw(message, ty, at),
            Expr::Catch(body, handler) => {
                let body = self.sheltered(|this| this.expr(body));
                call(at, quote!(catch), [body, self.expr(handler)])
            }
            Expr::Print(value) => call(at, quote!(print), [self.expr(value)]),
            Expr::Get => call(at, quote!(get), []),
            Expr::Set(value) => call(at, quote!(set), [self.expr(value)]),
            Expr::Put(value, then) => call(at, quote!(put), [self.expr(value), self.expr(then)]),
            _ => unreachable!("the front end has kept to scalars"),
        }
    }

    pub(super) fn constant(&self, value: &Literal, at: Extent) -> TokenStream {
        let value = match *value {
            // A recursive function is read through a pointer, so its constants go in its type.
            Literal::Int(value) if self.is_in_item => {
                return call(at, quote!(support::int::<{ #value }>), []);
            }
            Literal::Int(value) => literal(Token::i64_suffixed(value), at),
            Literal::Float(value) => literal(Token::f64_suffixed(value), at),
            Literal::Str(ref text) => literal(Token::string(text), at),
            Literal::Bool(true) => quote_spanned!(at.last=> true),
            Literal::Bool(false) => quote_spanned!(at.last=> false),
            Literal::Unit => quote_spanned!(at.last=> ()),
        };
        call(at, quote!(val), [value])
    }

    pub(super) fn read(&self, slot: Slot, at: Extent) -> TokenStream {
        let index = numeral(self.scope.iter().rev().take_while(|&&inner| inner != slot).count());
        call(at, quote!(support::var::<#index, _>), [slot.hole()])
    }

    /// What `write` gives, where no exception reaches the whole expression directly.
    pub(super) fn sheltered(
        &mut self,
        write: impl FnOnce(&mut Self) -> TokenStream,
    ) -> TokenStream {
        self.sites.sheltered += 1;
        let tokens = write(self);
        self.sites.sheltered -= 1;
        tokens
    }

    /// Whether `wanted` holds of `id`, or of a part that is reached through what `enters`.
    pub(super) fn has(
        &self,
        id: ExprId,
        enters: impl Fn(&Expr) -> bool,
        wanted: impl Fn(&Expr) -> bool,
    ) -> bool {
        let mut pending = vec![id];
        while let Some(expr) = pending.pop().map(|id| &self.core[id].expr) {
            if wanted(expr) {
                return true;
            } else if enters(expr) {
                expr.for_each_child(|child| pending.push(child));
            }
        }
        false
    }
}
