//! An `expr!` that uses data. It is written as a file of rules is, with Rust's names as its inputs.
//!
//! The front end infers the type of each from its uses. The expression keeps each Rust value, and a
//! run reads it as that type, which rustc checks.

mod gather;

use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};
use stackwell_front::check::expr::{Expr, FunctionId};
use stackwell_front::check::{Accepted, Doubt, OpenThrowers};
use stackwell_front::syntax::Diagnostic;

use self::gather::{Gatherer, Kind};
use super::sites::Sites;
use super::text::Text;
use super::tokens::{Extent, bit, borrow, call, function, hole, kept, local};
use crate::rules::{self, Module, Program};

pub fn expression(mut accepted: Accepted, text: &Text) -> Result<TokenStream, Diagnostic> {
    accepted.program.mark_every_last_use();
    let (core, types) = (&accepted.program, accepted.types.as_ref().expect("it is typed"));
    let count = accepted.draft.inputs.len();
    let doubts = (0..count as u32).flat_map(|it| [Doubt::Evaluated(it), Doubt::Called(it)]);
    let throwers = OpenThrowers::of(core, types, count, &Vec::from_iter(doubts), &[]);
    let start = Some(text.start);
    rules::with_program(&accepted, &throwers.possible, &[], &text.text, start, |program| {
        write(program, &accepted, &throwers, text)
    })
}

fn write(
    program: &Program<'_>,
    accepted: &Accepted,
    throwers: &OpenThrowers,
    text: &Text,
) -> Result<TokenStream, Diagnostic> {
    let names = &accepted.draft.open.as_ref().expect("it is open").names;
    let escapes = |doubt| {
        let mut all = throwers.doubtful.iter();
        all.any(|(it, throwers)| *it == doubt && throwers.functions[FunctionId::MAIN.index()])
    };
    let mut gatherer = Gatherer::new(program.catalogue);
    let (mut throws, mut types) = (bit(throwers.cause.is_some()), Vec::new());
    let (mut locals, mut values, mut sources) = (Vec::new(), Vec::new(), Vec::new());
    for (name, index) in names.iter().zip(0..) {
        let mut nodes = program.core.nodes.iter();
        let Some(node) = nodes.find(|node| matches!(node.expr, Expr::Input(it) if it == index))
        else {
            types.push("()".to_owned());
            sources.push(quote!(__rules::Source::Value(())));
            continue;
        };
        let (ty, at) = (program.catalogue.ty(node.ty), text.extent(node.span));
        let mut path = Vec::from_iter(text.tokens(node.span, &name.spelling));
        // A method is kept as its receiver.
        let method = name.is_method.then(|| path.split_off(path.len() - 2).remove(1).to_string());
        let path = TokenStream::from_iter(path);
        let (kind, source) =
            gatherer.input(&ty, method.as_deref(), &format!("__kept.{}", values.len())).map_err(
                |reason| Diagnostic::new(node.span, format!("`{}` {reason}", name.spelling)),
            )?;

        let named = call(at, quote!(rules::named), [borrow(&path, at)]);
        let (own, host) = (local("kept", values.len()), code(&program.catalogue.host(&ty, false)));
        values.push(match kind {
            Kind::Scalar => placed(quote!(.copied::<#host>()), at, named),
            Kind::Data => quote_spanned!(at.last=> #named.borrowed()),
            Kind::Receiver => quote_spanned!(at.last=> #named.referent()),
            Kind::ScalarFunction => function(&path, at),
            Kind::Function => kept(&path, at),
        });
        let is_expression = matches!(kind, Kind::Scalar | Kind::Data | Kind::ScalarFunction);
        if is_expression && escapes(Doubt::Evaluated(index)) {
            throws = call(at, quote!(rules::or_read), [throws, quote!(&#own)]);
        }
        if kind == Kind::ScalarFunction && escapes(Doubt::Called(index)) {
            throws = call(at, quote!(rules::or_called), [throws, quote!(&#own)]);
        }
        types.push(program.catalogue.inner(&ty));
        sources.push(placed(code(&source), at, TokenStream::new()));
        locals.push(own);
    }

    let mut module = Module::new(program)?;
    module.inner += &(rules::whole_text(program, &types) + &gatherer.aliases);
    let (module, at) =
        (module.tokens(&format_ident!("__rules"), quote!(None)), Extent::at(Span::call_site()));
    let mut whole = quote!(::stackwell::typed::rules::open(
        __rules::Whole,
        #throws,
        (#(#locals,)*),
        |__kept, __cx| __rules::Inputs(#(#sources,)* ::core::marker::PhantomData),
    ));
    let mut sites = Sites::default();
    if let Some(cause) = throwers.cause {
        whole = sites.add(whole, text.extent(cause));
    }
    let (verdicts, whole) = sites.finish(whole, at);
    let whole = call(at, quote!(support::whole), [hole(quote!(_)), whole]);
    Ok(quote!({
        #module
        #[allow(unused_imports)]
        use __rules::__host;
        #(let #locals = #values;)*
        #verdicts
        #[allow(warnings, unused, clippy::all, clippy::pedantic)]
        let whole = #whole;
        whole
    }))
}

fn code(text: &str) -> TokenStream {
    text.parse().expect("it is Rust")
}

/// `before`, and then `tokens` with their errors shown at `at`.
fn placed(tokens: TokenStream, at: Extent, mut before: TokenStream) -> TokenStream {
    before.extend(tokens.into_iter().map(|mut token| {
        if let TokenTree::Group(group) = &token {
            token = Group::new(group.delimiter(), placed(group.stream(), at, TokenStream::new()))
                .into();
        }
        token.set_span(Span::call_site().located_at(at.last));
        token
    }));
    before
}
