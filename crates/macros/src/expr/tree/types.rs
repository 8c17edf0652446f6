//! What rustc is told of types and exception bits.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use stackwell_front::Type;
use stackwell_front::check::expr::{Expr, ExprId, VarId};
use stackwell_front::check::{Doubt, Throwers, TypeId};

use super::emitter::{Emitter, Slot};
use crate::expr::tokens::{Extent, bit, call, hole, list};

impl Emitter<'_> {
    pub(super) fn declare(&mut self, id: VarId, is_parameter: bool) {
        self.declare_hole(&Slot::Variable(id).hole(), self.core[id].ty, is_parameter);
    }

    /// A hole for `ty`. Unless it `is_forced`, some value will show rustc what the text leaves open.
    pub(super) fn declare_hole(&mut self, name: &TokenStream, ty: TypeId, is_forced: bool) {
        let (types, is_function) = (self.classes.types, self.classes.is_function(ty));
        let hole = match types.parts(ty) {
            [parameters @ .., result] if self.classes.has_rust_value(ty) => {
                let (at, part) = (Extent::at(Span::call_site()), |ty| hole(self.forced_type(ty)));
                let parameters = list(parameters.iter().copied().map(part).collect(), at);
                call(at, quote!(support::signature), [parameters, part(*result)])
            }
            _ if is_forced || types.is_decided(ty) && !is_function => hole(self.forced_type(ty)),
            _ => hole(quote!(_)),
        };
        self.holes.extend(quote!(let #name = #hole;));
    }

    /// `_` if only rustc can tell what `ty` is in Rust, and otherwise that type.
    pub(super) fn forced_type(&self, ty: TypeId) -> TokenStream {
        let (types, support) = (self.classes.types, quote!(::stackwell::typed::support));
        let is_open = self.classes.is_function(ty) || !types.is_decided(ty);
        match types.kind(ty) {
            _ if is_open && self.classes.is_inferred(ty) => quote!(_),
            Type::Unit => quote!(()),
            Type::Bool => quote!(::core::primitive::bool),
            Type::Float => quote!(::core::primitive::f64),
            Type::Str => quote!(::stackwell::typed::Str<'_>),
            // No function here has this type, so it must fit any that comes from outside.
            Type::Function if let [parameters @ .., result] = types.parts(ty) => {
                let parameters = parameters.iter().map(|&part| self.forced_type(part));
                let parameters = parameters
                    .rfold(quote!(#support::HNil), |rest, ty| quote!(#support::HCons<#ty, #rest>));
                let result = self.forced_type(*result);
                quote!(::stackwell::typed::Func<'_, #parameters, #result, #support::True>)
            }
            _ => quote!(::core::primitive::i64),
        }
    }

    /// The bit of a type that several functions share. They can call each other through it, so it is
    /// a fixed point, which rustc can check but not find.
    pub(super) fn shared_bit(&self, ty: TypeId) -> TokenStream {
        self.bit(|throwers| throwers.classes.contains(&self.classes.types.class(ty)))
    }

    /// The hole for the bit of what `throws` picks, from those of the Rust values that it depends on.
    pub(super) fn bit(&self, throws: impl Fn(&Throwers) -> bool) -> TokenStream {
        if throws(&self.throwers.certain) {
            return bit(true);
        }
        let doubts = self.throwers.doubtful.iter().filter(|(_, throwers)| throws(throwers));
        doubts.fold(bit(false), |so_far, &(doubt, _)| {
            let (or, input) = match doubt {
                Doubt::Evaluated(input) => (quote!(support::or_evaluated), input),
                Doubt::Called(input) => (quote!(support::or_called), input),
            };
            let (at, value) = self.sample(input);
            call(at, or, [so_far, value])
        })
    }

    /// An expression with the bit of this input.
    fn sample(&self, input: u32) -> (Extent, TokenStream) {
        let is_it = |id: ExprId| matches!(self.core[id].expr, Expr::Input(it) if it == input);
        for node in &self.core.nodes {
            if let Expr::Chain(first, ref links) = node.expr
                && is_it(first)
                && self.is_measured(first, links)
            {
                let measured = self.measured(first);
                return (self.extent(first), quote!(#measured.is_empty()));
            }
        }
        let first = (0..).map(ExprId).find(|&id| is_it(id)).expect("the text names it");
        (self.extent(first), self.rust_value(first))
    }
}
