//! The parts of the text that mean the same in every scope: literals, types and patterns.

use quote::ToTokens;
use syn::{Error, Ident, Lit, Pat, Result, ReturnType, Type};

use crate::expr::ast::{Annotation, Form, Variable};

/// Never shown: it sends the whole text to the front end, which takes it or says why not.
pub const DATA: &str = "this has no combinator";

pub fn data(text: &impl ToTokens) -> Error {
    Error::new_spanned(text, DATA)
}

/// Looks through the invisible brackets around what a `macro_rules!` passed on.
pub fn ungroup(expr: &syn::Expr) -> &syn::Expr {
    if let syn::Expr::Group(group) = expr { ungroup(&group.expr) } else { expr }
}

/// Looks through round brackets too.
pub fn unbracket(expr: &syn::Expr) -> &syn::Expr {
    match ungroup(expr) {
        syn::Expr::Paren(inner) => unbracket(&inner.expr),
        bare => bare,
    }
}

pub fn name(expr: &syn::Expr) -> Option<&Ident> {
    match unbracket(expr) {
        syn::Expr::Path(path) if path.qself.is_none() => path.path.get_ident(),
        _ => None,
    }
}

/// A literal, with the minus before it if it is `negated`.
pub fn literal(literal: &Lit, negated: bool) -> Result<Form> {
    let refuse = |message| Err(Error::new_spanned(literal, message));
    let float = |digits: &str| match digits.parse::<f64>() {
        Ok(x) if x.is_finite() => Ok(Form::Float(if negated { -x } else { x })),
        _ => refuse("this number does not fit `f64`"),
    };
    match (literal, literal.suffix()) {
        (Lit::Int(int), "" | "i64") => {
            let value = int.base10_digits().parse::<i128>().ok();
            match value.and_then(|n| i64::try_from(if negated { -n } else { n }).ok()) {
                Some(value) => Ok(Form::Int(value)),
                None => refuse("this number does not fit `i64`"),
            }
        }
        (Lit::Int(int), "f64") => float(int.base10_digits()),
        (Lit::Float(x), "" | "f64") => float(x.base10_digits()),
        (Lit::Str(_) | Lit::Bool(_), "") => Ok(Form::Literal(literal.to_token_stream())),
        _ => Err(data(literal)),
    }
}

pub fn pattern(text: &Pat) -> Result<Variable> {
    match text {
        Pat::Wild(_) => Ok(Variable { name: None, mutable: false, annotation: None }),
        Pat::Ident(pat) if pat.by_ref.is_none() && pat.subpat.is_none() => {
            let (name, mutable) = (Some(pat.ident.clone()), pat.mutability.is_some());
            Ok(Variable { name, mutable, annotation: None })
        }
        Pat::Type(typed) => {
            Ok(Variable { annotation: Some(annotation(&typed.ty)?), ..pattern(&typed.pat)? })
        }
        _ => Err(data(text)),
    }
}

pub fn annotation(ty: &Type) -> Result<Annotation> {
    let is = |ty: &Type, name| matches!(ty, Type::Path(ty) if ty.path.is_ident(name));
    Ok(match ty {
        Type::Group(inner) => annotation(&inner.elem)?,
        Type::Paren(inner) => annotation(&inner.elem)?,
        Type::Infer(_) => Annotation::Inferred,
        _ if is(ty, "i64") => Annotation::Int,
        _ if is(ty, "f64") => Annotation::Float,
        _ if is(ty, "bool") => Annotation::Bool,
        _ if is(ty, "str") || is(ty, "String") => Annotation::Str,
        Type::Reference(to) if to.mutability.is_none() && is(&to.elem, "str") => Annotation::Str,
        Type::Tuple(tuple) if tuple.elems.is_empty() => Annotation::Unit,
        Type::FnPtr(function) => {
            let parameters = function.inputs.iter().map(|parameter| annotation(&parameter.ty));
            let result = result(&function.output)?.unwrap_or(Annotation::Unit);
            Annotation::Function(parameters.collect::<Result<_>>()?, Box::new(result))
        }
        _ => return Err(data(ty)),
    })
}

pub fn result(output: &ReturnType) -> Result<Option<Annotation>> {
    match output {
        ReturnType::Default => Ok(None),
        ReturnType::Type(_, ty) => annotation(ty).map(Some),
    }
}
