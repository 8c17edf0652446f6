//! What to say about a name that nothing defines, by how it is used.

use super::Resolver;
use super::effect_names::{EFFECTS, usage};
use super::scope::{Meaning, Space};
use crate::annotation::Annotation;
use crate::syntax::ast::{self, Item, MethodCall, Name, Syntax};
use crate::syntax::{Advice, Diagnostic, foreign, fragment, quote, respelling};
use crate::{Span, Type, library};

impl<'a> Resolver<'a> {
    pub(super) fn unknown_name(&mut self, name: Name<'a>) {
        let help = (!self.faults.is_full()).then(|| self.meant(name)).flatten();
        self.faults.report(|| {
            let fault = Diagnostic::new(name.span, format!("cannot find {}", quote(name.text)));
            fault.with_any_help(help).of_unknown_name()
        });
    }

    fn meant(&self, Name { text: name, span }: Name<'a>) -> Option<Advice> {
        let declarations = &self.draft.declarations;
        let owner =
            declarations.ids().map(|id| &declarations[id]).find(|it| it.tag(name).is_some());
        // The same letters in another case or order.
        let letters = |word: &str| {
            let mut letters = word.to_ascii_lowercase().into_bytes();
            letters[1..].sort_unstable();
            letters
        };
        let literals = ["true", "false", "None"].into_iter();
        let before = self.text[..span.range().start].trim_end();
        let (after, after_span) = fragment::next(self.text, span);
        let is_type = self.scopes.names(Space::Types).any(|it| it == name)
            || Annotation::built_in(name, Vec::new()).is_some();
        Some(match owner {
            _ if is_type && after == "." => Advice::write(after_span, "::").because("after a type"),
            Some(owner) if owner.kind == Type::Struct => {
                format!("give its fields: `{} {{ … }}`", owner.variants[0].variant).into()
            }
            Some(owner) => Advice::write(span, format!("{}::{name}", owner.name)),
            _ if let Some(near) = respelling(name, span, self.scopes.names(Space::Values)) => near,
            _ if let Some(usage) = usage(name) => {
                format!("an effect is not a value; write {usage}").into()
            }
            _ if foreign::is_among(name, "null nil undefined") => {
                Advice::write(span, "None").because("a value that may be missing is an `Option`")
            }
            _ if name == "pass" => Advice::new("leave the block empty").replacing(span, "()"),
            _ if matches!(name, "Math" | "math" | "PI" | "pi") => {
                "for π, write `std::f64::consts::PI`".into()
            }
            _ if let Some(near) =
                respelling(name, span, literals.filter(|it| letters(it) == letters(name))) =>
            {
                near
            }
            _ if name.starts_with(char::is_uppercase)
                && (before.ends_with("==") || before.ends_with("!=")) =>
            {
                Advice::write(span, format!("\"{name}\"")).because("text goes in quotes")
            }
            _ => return None,
        })
    }

    /// Rewords the fault at `unknown`, which is where the call `whole` of `name` starts.
    pub(super) fn explain_call(
        &mut self,
        unknown: Span,
        name: Name<'a>,
        arguments: &[ast::Id],
        whole: Span,
    ) {
        let Some(fault) = self.faults.at(unknown).filter(|it| it.is_of_unknown_name()) else {
            return;
        };
        let (text, ast) = (self.text, self.ast);
        let is_variant =
            fault.help().is_some_and(|help| help.contains("::") || help.contains("{ … }"));
        if is_variant && unknown == name.span {
            return;
        }
        let arguments = arguments
            .iter()
            .map(|&it| (&text[ast[it].1.range()], fragment::receiver(text, ast[it].1)));
        let arguments: Vec<_> = arguments.collect();
        let rewritten =
            foreign::call(name.text, &arguments).or_else(|| as_method(name.text, &arguments));
        let built_in = EFFECTS.iter().map(|(effect, _)| *effect).chain(["Some", "Ok", "Err"]);
        let is_macro = matches!(
            name.text,
            "println" | "format" | "vec" | "dec" | "panic" | "assert" | "assert_eq"
        );
        let help = respelling(name.text, name.span, self.scopes.functions())
            .filter(|_| unknown == name.span)
            .or_else(|| is_macro.then(|| Advice::write(name.span, format!("{}!", name.text))))
            .or_else(|| Some(Advice::write(whole, fragment::fitted(text, whole, rewritten?))))
            .or_else(|| foreign::note(name.text).map(Advice::from))
            .or_else(|| {
                respelling(name.text, name.span, self.scopes.names(Space::Values).chain(built_in))
            });
        let callee = unknown.to(name.span);
        let message = format!("cannot find the function {}", quote(&text[callee.range()]));
        *fault = Diagnostic::new(callee, message).with_any_help(help);
    }

    /// For `name = …`, at `whole`. It is then declared, so that its uses are no further faults.
    pub(super) fn explain_assignment(&mut self, name: Name<'a>, whole: Span) {
        let Some(fault) = self.faults.at(name.span).filter(|it| it.is_of_unknown_name()) else {
            return;
        };
        if !fault.fixes().is_empty() {
            return;
        }
        let ast = self.ast;
        let is_name =
            |syntax: &Syntax<'_>| matches!(syntax, Syntax::Name(text) if *text == name.text);
        let block = ast.expressions().find_map(|(syntax, span)| {
            let Syntax::Block(items, last) = syntax else { return None };
            let values = items.iter().filter_map(|it| {
                if let Item::Expr { value, .. } = it { Some(value) } else { None }
            });
            values.chain(last).any(|&it| ast[it].1 == whole).then_some(*span)
        });
        let mut uses =
            ast.expressions().filter(|(syntax, span)| is_name(syntax) && *span != name.span);
        let is_changed = ast.expressions().any(|(syntax, span)| {
            matches!(syntax, Syntax::Assign { target, .. } if *span != whole && is_name(&ast[*target].0))
        });
        let keyword = if is_changed { "let mut" } else { "let" };
        let help = match block {
            Some(block)
                if uses.all(|(_, span)| whole.end <= span.start && span.end <= block.end) =>
            {
                let help = Advice::new(format!("declare it with `{keyword}`"));
                let end = (fragment::next(self.text, whole).0 != ";")
                    .then(|| (whole.after(), ";".into()));
                help.replacing(whole.before(), format!("{keyword} ")).replacing_all(end)
            }
            Some(_) => "declare it with `let mut`, before the first block that uses it".into(),
            None => "declare it with `let mut` first, or compare with `==`".into(),
        };
        *fault = fault.clone().with_help(help);
        let id = self.temporary(name.span);
        self.scopes.define(name.text, Meaning::Local(self.own(id, true)));
    }

    /// The fault if `call`, at `whole`, is one of CEL's such as `items.all(x, x > 0)`.
    pub(super) fn binding_call(&self, call: &MethodCall<'a>, whole: Span) -> Option<Diagnostic> {
        let &[variable, body] = &call.arguments[..] else { return None };
        let (stage, end) = match call.name.text {
            "all" => ("all", ""),
            "exists" | "any" => ("any", ""),
            "exists_one" => ("filter", ".count() == 1"),
            name @ ("map" | "filter") => (name, ".collect::<Vec<_>>()"),
            _ => return None,
        };
        let Syntax::Name(variable) = self.ast[variable].0 else { return None };
        let (span, body) = (call.name.span.to(whole), &self.text[self.ast[body].1.range()]);
        let help = Advice::write(span, format!("iter().{stage}(|{variable}| {body}){end}"));
        Some(
            Diagnostic::new(span, "the variable and the test go in a closure, in a chain")
                .with_help(help),
        )
    }
}

/// `name(x, y)` as `x.name(y)`, if the library has such a method.
fn as_method(name: &str, arguments: &[(&str, String)]) -> Option<String> {
    let ((_, receiver), rest) = arguments.split_first()?;
    let lower = name.to_ascii_lowercase();
    let method = [&*lower]
        .into_iter()
        .chain(foreign::methods(name).map(|it| -> &str { it }))
        .flat_map(library::named)
        .find(|it| it.is_public && it.is_method() && it.parameters.len() == rest.len())?;
    let rest: Vec<_> = rest.iter().map(|(plain, _)| *plain).collect();
    Some(format!("{receiver}.{}({})", method.name, rest.join(", ")))
}
