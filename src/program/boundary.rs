//! The types of all that crosses between a program and its host, as the text sees them.

use std::sync::Arc;

use stackwell_front::shape::{HostTypes, Shape, ShapeId, Shapes};
use stackwell_front::variant::Fallback;

use super::fit::{self, Flow, Pair};
use crate::check::draft::{Draft, Form, Parameter};
use crate::check::{Environment, Stated};
use crate::runtime::schema::Table;
use crate::runtime::tagged::Tagged;
use crate::runtime::{HostError, HostFunction, Schema, Span, Stop, StopKind, Type, Value};
use crate::syntax::{Diagnostic, closest};

/// What the function of a `#[serde(default = "…")]` gives, or why it gives nothing.
pub(super) type Call<'a> = dyn Fn(&str) -> Result<Tagged, String> + 'a;

#[derive(Debug)]
pub(crate) struct Boundary {
    pub(crate) table: Arc<Table>,
    /// The host's, and then the entry point's own.
    pub(crate) inputs: Vec<ShapeId>,
    /// The result of each host function that the text calls.
    results: Vec<(usize, ShapeId)>,
}

impl Boundary {
    /// `defaults` are those of the host's own schemas.
    pub(super) fn new(
        draft: &Draft,
        environment: Environment<'_>,
        mut defaults: Vec<(Arc<str>, Tagged)>,
        call: Option<&Call<'_>>,
    ) -> Result<Boundary, Diagnostic> {
        let mut stated = Stated::new(draft);
        let mut inputs: Vec<_> = match environment.types {
            Some(_) => draft.inputs.iter().map(|it| stated.shape(it)).collect(),
            None => environment.inputs.iter().map(|(_, ty)| ShapeId::of(*ty)).collect(),
        };
        inputs.extend(draft.parameters.iter().map(|it| stated.shape(&it.annotation)));
        let mut results = Vec::new();
        if let Some(types) = environment.types {
            let pairs = pairs(draft, environment, types, &inputs, &mut stated, &mut results);
            fit::check(&types.shapes, &stated.shapes, pairs)?;
        }
        let Some(call) = call else {
            return Ok(Boundary { table: Table::new(stated.shapes, defaults), inputs, results });
        };
        let uses = fallbacks(&stated.shapes);
        // The text's own come first, and so hide the host's.
        for (name, _, span) in uses.iter().filter(|it| it.2 != Span::default()) {
            if defaults.first().is_none_or(|(last, _)| last != name) {
                let fault =
                    |why| Diagnostic::new(*span, format!("`{name}` gives no default: {why}"));
                defaults.insert(0, (name.clone(), call(name).map_err(fault)?));
            }
        }
        let table = Table::new(stated.shapes, defaults);
        for (name, id, span) in uses {
            let value = table.defaults.iter().find(|(function, _)| *function == name);
            if !value.is_some_and(|(_, value)| matches!(table.adapt(value, id), Ok(None))) {
                let message = format!("`{name}` must give a `{}`", table.shapes.name(id));
                return Err(Diagnostic::new(span, message));
            }
        }
        Ok(Boundary { table, inputs, results })
    }

    pub(crate) fn schemas(&self) -> impl ExactSizeIterator<Item = Schema> {
        self.inputs.iter().map(|&id| Schema { table: self.table.clone(), id })
    }

    /// Fails if a parameter of the entry point has a type that no data could have.
    pub(super) fn check_parameters(&self, draft: &Draft) -> Result<(), Diagnostic> {
        let shapes = &self.table.shapes;
        for (parameter, &id) in draft.parameters.iter().rev().zip(self.inputs.iter().rev()) {
            let fault = shapes.within(id).into_iter().find_map(|part| match shapes[part] {
                Shape::Any => Some("needs its whole type, with no `_` in it"),
                Shape::Plain(Type::Function) => Some("cannot hold a function"),
                _ => None,
            });
            if let Some(fault) = fault {
                let message = format!("the input `{}` {fault}", parameter.name);
                return Err(Diagnostic::new(parameter.span, message));
            }
        }
        Ok(())
    }

    /// Makes host functions give values of the text's own declarations.
    pub(super) fn link(&self, functions: &mut [HostFunction]) {
        for &(index, id) in self.results.iter().filter(|(_, id)| id.index().is_some()) {
            let (table, body) = (self.table.clone(), functions[index].body.clone());
            functions[index].body = Arc::new(move |arguments: &[Value<'_>]| {
                let value = Tagged::from(body(arguments)?);
                let adapted = table.adapt(&value, id).map_err(|misfit| {
                    HostError::Stop(Stop::with_message(StopKind::Stuck, misfit.to_string()))
                })?;
                Ok(adapted.unwrap_or(value).into_value())
            });
        }
    }
}

/// Fails unless each parameter of the entry point is a field of a host's struct, or is all of it.
pub(super) fn check_names(draft: &Draft, environment: Environment<'_>) -> Result<(), Diagnostic> {
    let is_whole = |it: &Parameter| {
        let kind = draft.head(&it.annotation).kind(&draft.declarations);
        it.is_sole
            && kind.is_some_and(Type::is_compound)
            && environment.types.is_some_and(|types| {
                types.whole.is_some_and(|whole| types.shapes[whole].kind() == kind)
            })
    };
    let Some(stray) = draft.parameters.iter().find(|it| !is_whole(it)) else { return Ok(()) };
    let known = environment.inputs.iter().map(|(name, _)| &**name);
    Err(Diagnostic::new(stray.span, format!("the host has no input `{}`", stray.name))
        .with_help("each parameter is a field of the host's struct, or a sole one is all of it")
        .with_any_help(closest(&stray.name, known)))
}

fn pairs(
    draft: &Draft,
    environment: Environment<'_>,
    types: &HostTypes,
    inputs: &[ShapeId],
    stated: &mut Stated<'_>,
    results: &mut Vec<(usize, ShapeId)>,
) -> Vec<Pair> {
    let (mut uses, mut calls) = (vec![None; inputs.len()], vec![None; types.functions.len()]);
    for node in &draft.nodes {
        match node.form {
            Form::Input(index) => uses[index as usize] = Some(node.span),
            Form::HostCall(index, _) => calls[index as usize] = Some(node.span),
            _ => {}
        }
    }
    let names = environment.inputs.iter().map(|it| &*it.0);
    let names = names.chain(draft.parameters.iter().map(|it| &*it.name));
    let given = types.inputs.iter().chain(&types.whole).zip(inputs).zip(names.zip(uses));
    let mut pairs = Vec::from_iter(given.map(|((&host, &text), (name, span))| {
        let (what, span) = (format!("the input `{name}`"), span.unwrap_or_default());
        Pair { host, text, flow: Flow::ToProgram, what, span }
    }));
    let mut add = |host, flow, what: String, span| {
        let text = stated.shape(&draft.host_type(host));
        pairs.push_mut(Pair { host, text, flow, what, span }).text
    };
    if let Some(result) = types.result {
        add(result, Flow::ToHost, "the result".to_owned(), Span::default());
    }
    for (index, span) in calls.into_iter().enumerate() {
        if let (Some(span), [parameters @ .., result]) = (span, &types.functions[index][..]) {
            let name = &environment.functions[index].name;
            for &parameter in parameters {
                add(parameter, Flow::ToHost, format!("a parameter of `{name}`"), span);
            }
            results.push((
                index,
                add(*result, Flow::ToProgram, format!("the result of `{name}`"), span),
            ));
        }
    }
    pairs
}

/// Each function that gives a default, with the type that it must give and where it is asked for.
fn fallbacks(shapes: &Shapes) -> Vec<(Arc<str>, ShapeId, Span)> {
    let mut uses = Vec::new();
    for id in shapes.ids() {
        let Shape::Declared(declared) = &shapes[id] else { continue };
        for case in &declared.cases {
            let wire = &case.variant.wire;
            let fields = wire.fields.iter().map(|it| &it.1).zip(case.fields.iter().copied());
            for (fallback, (id, span)) in fields.chain([(&wire.fallback, (id, case.span))]) {
                if let Some(Fallback::Call(name)) = fallback {
                    uses.push((name.clone(), id, span));
                }
            }
        }
    }
    uses.sort_by(|a, b| a.0.cmp(&b.0));
    uses
}
