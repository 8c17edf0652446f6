//! The Rust function for each `fn` at the top of the file.

use std::collections::HashMap;

use stackwell_front::check::expr::{FunctionId, FunctionKind};
use stackwell_front::syntax::ast::{Binding, FnItem, Item};
use stackwell_front::{Type, syntax};

use super::body::Program;
use super::types::{Ty, raw};

pub struct Entry {
    pub name: String,
    pub inner: String,
    pub host: String,
}

/// No function crosses to the host, so a `fn` that takes or gives one has no entry.
pub fn all(program: &Program<'_>, items: &[Item<'_>], text: &str) -> Vec<Entry> {
    let functions =
        program.core.functions.iter().zip(0..).filter(|(it, _)| it.kind == FunctionKind::Item);
    let ids: HashMap<_, _> =
        functions.map(|(it, index)| (it.span.start, FunctionId(index))).collect();
    let entries = items.iter().filter_map(|item| {
        let Item::Fn(item) = item else { return None };
        let id = *ids.get(&item.name.span.start)?;
        let signature = program.catalogue.ty(program.core[id].ty);
        let crosses = !signature.parts().iter().any(|ty| program.catalogue.has_function(ty));
        crosses.then(|| entry(program, id, item, text))
    });
    entries.collect()
}

fn entry(program: &Program<'_>, id: FunctionId, item: &FnItem<'_>, text: &str) -> Entry {
    let (catalogue, index) = (program.catalogue, id.0);
    let [mut declared, mut fields, mut names, mut lent, mut arguments] =
        [const { String::new() }; 5];
    let mut borrows = false;
    for (at, (&parameter, written)) in
        program.core[id].parameters.iter().zip(&item.function.parameters).enumerate()
    {
        let (ty, is_reference) =
            (catalogue.ty(program.core[parameter].ty), is_reference(written, text));
        let (host, lend) = match &ty {
            Ty::Str if is_reference => ("str".to_owned(), "lent"),
            Ty::Applied(Type::List, parts) if is_reference => {
                (format!("[{}]", catalogue.host(&parts[0], false)), "lent")
            }
            _ => (catalogue.host(&ty, false), "lend"),
        };
        let (host, borrow) = if is_reference { (format!("&'a {host}"), "") } else { (host, "&") };
        let span = &text[program.core[parameter].span.range()];
        let name = match syntax::names(span).next() {
            Some(name) if name == span && name != "_" => raw(name),
            _ => format!("argument{at}"),
        };
        let inner = catalogue.inner(&ty).replace("'a", "'_");
        borrows |= is_reference;
        declared += &format!("{name}: {host},");
        fields += &format!("pub {host},");
        names += &format!("{name},");
        lent += &format!("let a{at} = <{inner}>::{lend}({borrow}self.{at});");
        arguments += &format!("{}a{at},", if program.takes_by_value(parameter) { "" } else { "&" });
    }
    let (name, result) = (raw(item.name.text), catalogue.host(&program.result(id), false));
    let bit = if program.throwers.functions[id.index()] { "True" } else { "False" };
    let lifetime = if borrows { "'a" } else { "" };
    let inner = format!(
        "#[derive(Clone)]
        pub struct Rule{index}<{lifetime}>({fields});
        impl<{lifetime}> Rule for Rule{index}<{lifetime}> {{
            const NAME: &'static str = {:?};
            type Output = {result};
            type Throws = {bit};
            #[inline]
            fn run<M: Mode>(&self, cx: &mut Context<M>) -> Result<{result}, {}> {{
                {lent}
                let value = {}?;
                Ok(export(cx, &value)?)
            }}
        }}",
        item.name.text,
        program.error(id),
        program.call(id, &arguments),
    );
    let indices = format!("{result}, ::stackwell::typed::rules::{bit}");
    let host = format!(
        "#[doc = \"A rule. Run the expression with `eval`, `try_eval` or `eval_with`.\"]
        #[inline]
        pub fn {name}<{lifetime}>({declared})
            -> ::stackwell::typed::Exp<{indices}, impl ::stackwell::typed::Expression<{indices}> + use<{lifetime}>>
        {{ ::stackwell::typed::rules::invoke(super::Rule{index}({names})) }}"
    );
    Entry { name, inner, host }
}

/// `Whole`, which runs the text itself on inputs of these `types`.
pub fn whole_text(program: &Program<'_>, types: &[String]) -> String {
    let result = program.catalogue.host(&program.result(FunctionId::MAIN), false);
    let sources: String = types.iter().map(|ty| format!("pub Source<'a, {ty}>,")).collect();
    format!(
        "#[derive(Clone)]
        pub struct Inputs<'a>({sources} pub ::core::marker::PhantomData<&'a ()>);
        #[derive(Clone)]
        pub struct Whole;
        impl Open for Whole {{
            type Inputs<'a> = Inputs<'a>;
            type Output = {result};
            #[inline]
            fn run<M: Mode>(inputs: &Self::Inputs<'_>, cx: &mut Context<M>) -> Result<{result}, Raised> {{
                let value = {}?;
                Ok(export(cx, &value)?)
            }}
        }}",
        program.enter(FunctionId::MAIN, ""),
    )
}

/// Whether its type is written with `&`, which leaves no trace in the syntax.
fn is_reference(parameter: &Binding<'_>, text: &str) -> bool {
    parameter.ty.as_ref().is_some_and(|ty| {
        let (before, own) = text.split_at(ty.span.start as usize);
        own.starts_with('&')
            || before.rsplit(':').next().is_some_and(|it| it.trim_start().starts_with('&'))
    })
}
