//! Operators, calls and Rust's values.

use proc_macro2::{Ident, Literal as Token, TokenStream};
use quote::{quote, quote_spanned};
use stackwell_front::check::TypeId;
use stackwell_front::check::expr::{Expr, ExprId, Link, Literal, Operation};
use stackwell_front::primitive::{BinaryOp, Notation, UnaryOp};

use super::emitter::Emitter;
use crate::expr::tokens::{Extent, ascribe, borrow, call, function, hole, list, literal, local};

impl Emitter<'_> {
    pub(super) fn chain(&mut self, first: ExprId, links: &[Link]) -> TokenStream {
        let node = &self.core[first];
        let mut tokens = match (&node.expr, &links[0].operation) {
            (&Expr::Function(item), Operation::Call(_)) if !self.is_closure(item) => {
                match self.is_closure(self.function) {
                    true => self.item_value(item, self.extent(first)),
                    false => local("item", item.index()),
                }
            }
            (_, Operation::Call(_)) => self.apart(first),
            _ if self.is_measured(first, links) => self.measured(first),
            _ => self.expr(first),
        };
        let (mut ty, mut place) = (node.ty, node.span);
        let mut is_rusts = matches!(node.expr, Expr::Input(_));
        for link in links {
            let (at, after) = (self.text.extent(link.span), self.text.operator_after(place));
            tokens = match link.operation {
                Operation::Unary(op) => {
                    let is_prefix = op.signature().notation == Notation::Operator;
                    let name =
                        Ident::new(op.signature().name, if is_prefix { at.first } else { after });
                    quote_spanned!(at.last=> #tokens.#name())
                }
                Operation::Binary(op, right) => {
                    self.binary(tokens, op, Ident::new(op.signature().name, after), right, at)
                }
                Operation::Call(ref arguments) => {
                    let each = arguments.iter().map(|&it| self.argument(it, is_rusts));
                    let arguments = list(each.collect(), at);
                    let result = quote_spanned!(at.last=> #tokens.call(#arguments));
                    let result = self.settled(result, ty, link.ty, at);
                    self.sites.add(result, at)
                }
                Operation::Apply(..) => unreachable!("the front end has kept to scalars"),
            };
            (ty, place, is_rusts) = (link.ty, link.span, false);
        }
        tokens
    }

    /// A divisor keeps what is known of its being zero.
    fn binary(
        &mut self,
        left: TokenStream,
        op: BinaryOp,
        name: Ident,
        right: ExprId,
        at: Extent,
    ) -> TokenStream {
        let (divides, own) = (matches!(op, BinaryOp::Div | BinaryOp::Rem), self.extent(right));
        let (right, may_throw) = match self.core[right].expr {
            Expr::Literal(Literal::Int(value)) if divides && value != 0 => {
                let value = literal(Token::i64_suffixed(value), own);
                (call(own, quote!(support::non_zero), [value]), false)
            }
            Expr::Input(_) if divides => (self.operand(right), true),
            _ => (self.expr(right), divides),
        };
        let tokens = quote_spanned!(at.last=> #left.#name(#right));
        if may_throw { self.sites.add(tokens, at) } else { tokens }
    }

    pub(super) fn logic(&mut self, name: &str, operands: &[ExprId]) -> TokenStream {
        let first = self.expr(operands[0]);
        operands.windows(2).fold(first, |left, pair| {
            let name = Ident::new(name, self.text.operator_after(self.core[pair[0]].span));
            let (at, right) = (self.extent(pair[1]), self.expr(pair[1]));
            quote_spanned!(at.last=> #left.#name(#right))
        })
    }

    /// Functions that only pass on each other's results leave that type open to rustc.
    fn settled(
        &self,
        call: TokenStream,
        callee: TypeId,
        result: TypeId,
        at: Extent,
    ) -> TokenStream {
        let is_open = !self.classes.types.is_decided(result) && !self.classes.is_inferred(result);
        match is_open && self.classes.is_shared(callee) {
            true => ascribe(hole(self.forced_type(result)), call, at),
            false => call,
        }
    }

    /// The text cannot show whether one Rust value that is passed to another is a function.
    fn argument(&mut self, id: ExprId, to_rust_value: bool) -> TokenStream {
        let (node, tokens) = (&self.core[id], self.expr(id));
        let is_unknown =
            matches!(node.expr, Expr::Input(_)) && !self.classes.types.is_decided(node.ty);
        if !(to_rust_value && is_unknown) {
            return tokens;
        }
        let argument = call(self.extent(id), quote!(support::argument), [tokens]);
        quote!({
            #[allow(unused_imports)]
            use ::stackwell::typed::support::Pass as _;
            #argument.pass()
        })
    }

    /// The Rust expression that an input stands for, and whether a method gives it.
    fn rust_text(&self, id: ExprId) -> (TokenStream, bool) {
        let Expr::Input(index) = self.core[id].expr else { unreachable!("it is a Rust value") };
        let name = &self.names[index as usize];
        (self.text.tokens(self.core[id].span, &name.spelling), name.is_method)
    }

    pub(super) fn rust_value(&self, id: ExprId) -> TokenStream {
        match self.classes.is_function(self.core[id].ty) {
            true => function(&self.rust_text(id).0, self.extent(id)),
            false => call(self.extent(id), quote!(support::value), [self.operand(id)]),
        }
    }

    fn operand(&self, id: ExprId) -> TokenStream {
        let ((path, is_computed), at) = (self.rust_text(id), self.extent(id));
        if is_computed {
            return call(at, quote!(support::computed), [path]);
        }
        let value = call(at, quote!(support::rust), [borrow(&path, at)]);
        quote_spanned!(at.last=> #value.read())
    }

    /// Whether a chain starts with the length of a Rust value, which may be a collection.
    pub(super) fn is_measured(&self, first: ExprId, links: &[Link]) -> bool {
        matches!(self.core[first].expr, Expr::Input(_))
            && matches!(links[0].operation, Operation::Unary(UnaryOp::Len | UnaryOp::IsEmpty))
    }

    pub(super) fn measured(&self, id: ExprId) -> TokenStream {
        let ((path, is_computed), at) = (self.rust_text(id), self.extent(id));
        let value = call(at, quote!(support::rust), [borrow(&path, at)]);
        match is_computed {
            true => quote_spanned!(at.last=> #value.counted()),
            false => quote_spanned!(at.last=> #value.measured()),
        }
    }
}
