//! Writing the combinators, with the spans of the text, so that rustc's errors point into it.

mod sites;
mod tokens;

use proc_macro2::{Literal, TokenStream};
use quote::{quote, quote_spanned};

use self::sites::Sites;
use self::tokens::*;
use super::ast::{
    Annotation, Expr, Extent, Form, Item, LabelId, Method, Program, Statement, VariableId,
};
use super::infer::{Shape, Types};
use super::throws::Causes;
use super::weight::Weights;

pub fn program(program: &Program, types: &Types<'_>) -> TokenStream {
    let mut emitter = Emitter {
        program,
        types,
        weights: Weights::new(types),
        scope: Vec::new(),
        labels: Vec::new(),
        is_in_item: false,
        holes: TokenStream::new(),
        sites: Sites::default(),
    };
    let at = program.body.extent;
    let definitions = emitter.items();
    let mut body = emitter.expr(&program.body);
    if !definitions.is_empty() {
        body = call(at, quote!(support::items), [list(definitions, at), body]);
    }
    let (holes, (verdicts, body)) = (emitter.holes, emitter.sites.finish(body, at));
    let body = call(at, quote!(support::whole), [hole(quote!(_)), body]);
    quote!({ #holes #verdicts #body })
}

struct Emitter<'a> {
    program: &'a Program,
    types: &'a Types<'a>,
    weights: Weights<'a>,
    /// The variables in scope, innermost last.
    scope: Vec<VariableId>,
    /// The same of labels.
    labels: Vec<LabelId>,
    is_in_item: bool,
    /// A `let` for each variable, of a value that stands for its type.
    holes: TokenStream,
    sites: Sites,
}

impl Emitter<'_> {
    fn expr(&mut self, expr: &Expr) -> TokenStream {
        let mut tokens = self.form(expr);
        if may_throw_itself(expr) {
            tokens = self.sites.add(tokens, expr.extent);
        }
        let is_source = matches!(expr.form, Form::Closure { .. } | Form::Free(_) | Form::Item(_));
        let is_holder = matches!(expr.form, Form::Variable(_)) && self.keeps_own_bit(expr);
        if is_holder || is_source && self.types.class(expr.id).is_shared() {
            return call(expr.extent, quote!(support::share), [self.shared_bit(expr.id), tokens]);
        }
        if is_source && self.weights.is_heavy(expr.id) {
            return call(expr.extent, quote!(support::compact), [tokens]);
        }
        tokens
    }

    /// Whether this is a known function that shares its type with some that may throw.
    fn keeps_own_bit(&self, expr: &Expr) -> bool {
        self.types.class(expr.id).is_shared()
            && self.types.source(expr).is_some()
            && !Causes::of_calling(expr.id, self.types).is_empty()
    }

    /// A callee, or the value of an immutable `let`. A known function there meets no other yet.
    fn apart(&mut self, expr: &Expr) -> TokenStream {
        match &expr.form {
            _ if !self.keeps_own_bit(expr) => self.expr(expr),
            Form::Ascribe(ty, value) => ascribe(annotation(ty), self.apart(value), expr.extent),
            Form::Closure { .. } => call(expr.extent, quote!(support::compact), [self.form(expr)]),
            _ => self.form(expr),
        }
    }

    fn form(&mut self, expr: &Expr) -> TokenStream {
        let at = expr.extent;
        match &expr.form {
            // A recursive function is read through a pointer, so its constants go in its type.
            Form::Int(value) if self.is_in_item => call(at, quote!(support::int::<{ #value }>), []),
            Form::Int(value) => call(at, quote!(val), [number(Literal::i64_suffixed(*value), at)]),
            Form::Float(value) => {
                call(at, quote!(val), [number(Literal::f64_suffixed(*value), at)])
            }
            Form::Literal(literal) => call(at, quote!(val), [literal.clone()]),
            Form::Variable(id) => self.variable(*id, at),
            Form::Free(path) if self.types.class(expr.id).is_function() => {
                let named = call(at, quote!(support::named), [borrow(path, at)]);
                call(at, quote!(support::function), [quote_spanned!(at.last=> #named.keep())])
            }
            Form::Free(_) | Form::Computed(_) => call(at, quote!(support::value), [operand(expr)]),
            Form::Item(index) => {
                let item = item_name(*index);
                quote_spanned!(at.last=> #item.value())
            }
            Form::Label(label, _) => {
                let (name, unknown) = (label_name(*label), hole(quote!(_)));
                self.holes.extend(quote!(let #name = #unknown;));
                self.labels.push(*label);
                let tokens = self.combinator(quote!(label), expr);
                self.labels.pop();
                ascribe(name, tokens, at)
            }
            Form::Exit(label, value) => {
                let index =
                    numeral(self.labels.iter().rev().take_while(|&inner| inner != label).count());
                let ty = self.forced_type(expr.id, &mut Vec::new());
                let (exit, value) = (call(at, quote!(exit::<#index, #ty>), []), self.expr(value));
                let value = ascribe(label_name(*label), value, at);
                quote_spanned!(at.last=> #exit.with(#value))
            }
            Form::Method(_, name, receiver, _)
                if let Form::Free(path) = &receiver.form
                    && (name == "len" || name == "is_empty")
                    && expr.parts().len() == 1 =>
            {
                let value = call(at, quote!(support::rust), [borrow(path, receiver.extent)]);
                quote_spanned!(at.last=> #value.measured().#name())
            }
            Form::Method(method, name, receiver, arguments) => {
                let receiver = self.expr(receiver);
                let arguments = match (method, &arguments[..]) {
                    (Method::Division, [divisor]) => vec![self.divisor(divisor)],
                    _ => self.each(arguments),
                };
                quote_spanned!(at.last=> #receiver.#name(#(#arguments),*))
            }
            Form::If(..) => self.combinator(quote!(if_), expr),
            Form::While(..) => self.combinator(quote!(while_), expr),
            Form::Assign(..) => self.combinator(quote!(assign), expr),
            Form::Catch(body, handler) => {
                call(at, quote!(catch), [self.sheltered(body), self.expr(handler)])
            }
            Form::Print(_) => self.combinator(quote!(print), expr),
            Form::Unterminated(_) => self.combinator(quote!(support::statement), expr),
            Form::Get => self.combinator(quote!(get), expr),
            Form::Set(_) => self.combinator(quote!(set), expr),
            Form::Loop(_) => {
                let ty = self.forced_type(expr.id, &mut Vec::new());
                self.combinator(quote!(loop_::<#ty, _, _, _>), expr)
            }
            Form::Throw(message) => {
                let ty = self.forced_type(expr.id, &mut Vec::new());
                match message {
                    Some(message) => call(at, quote!(throw_with::<#ty>), [quote!(#message)]),
                    None => call(at, quote!(throw::<#ty>), []),
                }
            }
            Form::Block(statements, value) => self.block(statements, value, at),
            Form::For { counter, start, end, inclusive, body } => {
                let (start, end) = (self.expr(start), self.expr(end));
                self.declare(*counter, quote!(_));
                self.scope.push(*counter);
                let body = self.expr(body);
                self.scope.pop();
                call(
                    at,
                    if *inclusive { quote!(for_inclusive) } else { quote!(for_) },
                    [start, end, body],
                )
            }
            Form::Closure { parameters, captures, body } => {
                for &id in parameters {
                    self.declare(id, self.forced_type(self.types.variable(id), &mut Vec::new()));
                }
                let holes = list(parameters.iter().map(|&id| hole_of(id)).collect(), at);
                let lambda = call(at, quote!(support::lambda), [holes]);
                let captured = list(captures.iter().map(|&id| self.variable(id, at)).collect(), at);
                let own_scope = parameters.iter().chain(captures).rev().copied().collect();
                let outer = std::mem::replace(&mut self.scope, own_scope);
                let body = self.sheltered(body);
                self.scope = outer;
                quote_spanned!(at.last=> #lambda.capture(#captured).body(#body))
            }
            Form::Call(function, arguments) => {
                let is_shared = self.types.class(function.id).is_shared();
                let is_foreign = matches!(function.form, Form::Free(_));
                let function = match function.form {
                    Form::Item(index) => item_name(index),
                    _ => self.apart(function),
                };
                let arguments =
                    arguments.iter().map(|argument| self.argument(argument, is_foreign));
                let arguments = list(arguments.collect(), at);
                let result = quote_spanned!(at.last=> #function.call(#arguments));
                let class = self.types.class(expr.id);
                // Functions that only pass on each other's results leave that type open.
                if is_shared && class.shape == Shape::Unknown && !class.foreign {
                    return ascribe(annotation(&Annotation::Int), result, at);
                }
                result
            }
            Form::Ascribe(ty, value) => ascribe(annotation(ty), self.expr(value), at),
        }
    }

    /// Declares each `fn`, and gives their definitions.
    fn items(&mut self) -> Vec<TokenStream> {
        let (program, mut definitions) = (self.program, Vec::new());
        self.is_in_item = true;
        for (index, Item { parameters, body, .. }) in program.items.iter().enumerate() {
            let (at, is_recursive) = (body.extent, program.recursive[index]);
            for &id in parameters {
                self.declare(id, self.forced_type(self.types.variable(id), &mut Vec::new()));
            }
            // rustc cannot find a bit that depends on itself.
            let bit = if is_recursive {
                self.bit(&Causes::of_running(body, self.types))
            } else {
                hole(quote!(_))
            };
            let holes = list(parameters.iter().map(|&id| hole_of(id)).collect(), at);
            let (name, index) = (item_name(index), numeral(index));
            let declared =
                call(at, quote!(support::item::<#index, _, _, _>), [holes, result_of(body), bit]);
            self.holes.extend(quote!(let #name = #declared;));

            self.scope = parameters.iter().rev().copied().collect();
            let (define, body) = (
                if is_recursive { quote!(define_recursive) } else { quote!(define) },
                self.sheltered(body),
            );
            definitions.push(quote_spanned!(at.last=> #name.#define(#body)));
        }
        (self.scope, self.is_in_item) = (Vec::new(), false);
        definitions
    }

    fn sheltered(&mut self, expr: &Expr) -> TokenStream {
        self.sites.sheltered += 1;
        let tokens = self.expr(expr);
        self.sites.sheltered -= 1;
        tokens
    }

    /// The text cannot show whether one Rust value that is passed to another is a function.
    fn argument(&mut self, expr: &Expr, to_rust_value: bool) -> TokenStream {
        let (tokens, at) = (self.expr(expr), expr.extent);
        let is_unknown =
            matches!(expr.form, Form::Free(_)) && !self.types.class(expr.id).is_function();
        if !(to_rust_value && is_unknown) {
            return tokens;
        }
        let argument = call(at, quote!(support::argument), [tokens]);
        quote!({
            #[allow(unused_imports)]
            use ::stackwell::typed::support::Pass as _;
            #argument.pass()
        })
    }

    fn each(&mut self, exprs: &[Expr]) -> Vec<TokenStream> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    /// The function `name` applied to the parts of `expr`.
    fn combinator(&mut self, name: TokenStream, expr: &Expr) -> TokenStream {
        let parts: Vec<_> = expr.parts().into_iter().map(|part| self.expr(part)).collect();
        call(expr.extent, name, parts)
    }

    fn declare(&mut self, id: VariableId, ty: TokenStream) {
        let declared = self.program.variables[id].annotation.as_ref();
        let (name, hole) = (hole_name(id), declared.map_or_else(|| hole(quote!(_)), annotation));
        self.holes.extend(quote!(let #name: ::stackwell::typed::support::Hole<#ty> = #hole;));
    }

    fn variable(&self, id: VariableId, at: Extent) -> TokenStream {
        let index = numeral(self.scope.iter().rev().take_while(|&&inner| inner != id).count());
        call(at, quote!(support::var::<#index, _>), [hole_of(id)])
    }

    /// Keeps what is known of a divisor's being zero.
    fn divisor(&mut self, divisor: &Expr) -> TokenStream {
        let at = divisor.extent;
        match (&divisor.form, divisor.as_non_zero_literal()) {
            (_, Some(value)) => {
                call(at, quote!(support::non_zero), [number(Literal::i64_suffixed(value), at)])
            }
            (Form::Free(_), _) => operand(divisor),
            _ => self.expr(divisor),
        }
    }

    /// Only `let` nests. The statements between two of them form a balanced tree.
    fn block(&mut self, statements: &[Statement], value: &Expr, at: Extent) -> TokenStream {
        let plain = statements.iter().take_while(|statement| statement.binds.is_none()).count();
        let effects: Vec<_> = statements[..plain].iter().map(|s| self.expr(&s.value)).collect();
        let rest = match &statements[plain..] {
            [Statement { binds: Some(id), value: init }, rest @ ..] => {
                self.declare(*id, quote!(_));
                let mutable = self.program.variables[*id].mutable;
                let tokens = if mutable { self.expr(init) } else { self.apart(init) };
                let init = ascribe(hole_of(*id), tokens, init.extent);
                self.scope.push(*id);
                let body = self.block(rest, value, at);
                self.scope.pop();
                call(at, if mutable { quote!(let_mut) } else { quote!(let_) }, [init, body])
            }
            _ => self.expr(value),
        };
        if effects.is_empty() {
            rest
        } else {
            call(at, quote!(seq), [balanced(&effects, at), rest])
        }
    }

    /// `_` if rustc can infer the type of `member`, and otherwise the type that it must have.
    fn forced_type(&self, member: usize, enclosing: &mut Vec<usize>) -> TokenStream {
        let (root, class) = (self.types.root(member), self.types.class(member));
        if class.foreign || !class.sources.is_empty() || enclosing.contains(&root) {
            return quote!(_);
        }
        match &class.shape {
            Shape::Unknown => quote!(::core::primitive::i64),
            Shape::Known | Shape::Float => quote!(_),
            // No function here has this type, so it must fit any that comes from outside.
            Shape::Function(parts) => {
                enclosing.push(root);
                let mut parts: Vec<_> =
                    parts.iter().map(|&part| self.forced_type(part, enclosing)).collect();
                enclosing.pop();
                let (result, support) = (parts.pop(), quote!(::stackwell::typed::support));
                let parameters = parts
                    .iter()
                    .rfold(quote!(#support::HNil), |rest, ty| quote!(#support::HCons<#ty, #rest>));
                quote!(::stackwell::typed::Func<'_, #parameters, #result, #support::True>)
            }
        }
    }

    fn shared_bit(&mut self, function: usize) -> TokenStream {
        self.bit(&Causes::of_calling(function, self.types))
    }

    fn bit(&mut self, causes: &Causes<'_>) -> TokenStream {
        if causes.certain {
            return hole(quote!(::stackwell::typed::support::True));
        }
        let evaluated = causes.evaluated.iter().map(|name| (quote!(support::or_evaluated), name));
        let called = causes.called.iter().map(|name| (quote!(support::or_called), name));
        evaluated
            .chain(called)
            .fold(hole(quote!(::stackwell::typed::support::False)), |bit, (or, name)| {
                call(name.extent, or, [bit, self.form(name)])
            })
    }
}

fn may_throw_itself(expr: &Expr) -> bool {
    match &expr.form {
        Form::Method(Method::Division, _, _, divisor) => divisor[0].as_non_zero_literal().is_none(),
        form => matches!(form, Form::Throw(_) | Form::Call(..)),
    }
}
