//! From text to a script, through every check.

use std::borrow::Cow;
use std::sync::Arc;

use stackwell_front::shape::{HostTypes, ShapeId, Shapes};

use super::boundary::{self, Boundary};
use super::script::{Checked, Lending, Loaded};
use super::{Loader, Script, Test, lending};
use crate::check::draft::Draft;
use crate::check::kept::{Changes, Variables};
use crate::check::{self, Accepted, Environment};
use crate::machine::{Linked, Machine};
use crate::runtime::lend::layout::HostType;
use crate::runtime::tagged::Tagged;
use crate::runtime::{Limits, Schema, Silent, Source, Span, Type, Value, descend};
use crate::syntax::ast::Ast;
use crate::syntax::{self, Diagnostic, Diagnostics, LoadError};

/// The steps that the function of a `#[serde(default = "…")]` may take, as it runs during a load.
const DEFAULT_FUEL: u64 = 100_000;

/// What one load asks of a text.
#[derive(Clone, Default)]
pub(super) struct Request<'a> {
    pub(super) inputs: Vec<(Cow<'static, str>, Type)>,
    pub(super) result: Option<Type>,
    /// `None` if the kinds say everything.
    pub(super) types: Option<Arc<HostTypes>>,
    pub(super) entry: Option<&'a str>,
    pub(super) untyped: bool,
    /// For a Rust host, which inputs it gives by value. The text can then have no others.
    pub(super) plain: Option<Vec<bool>>,
    /// That host's type.
    pub(super) root: Option<HostType>,
    /// Whether it is only for the value of a default.
    pub(super) is_inner: bool,
}

impl Loader {
    /// What a [`Script`] is asked.
    pub(super) fn request(&self) -> Request<'_> {
        let has_schemas = self.result_schema.is_some() || !self.input_schemas.is_empty();
        let types = (has_schemas || !self.function_schemas.is_empty()).then(|| {
            let mut types = HostTypes::default();
            types.inputs.extend(self.inputs.iter().map(|(_, ty)| ShapeId::of(*ty)));
            for (at, schema) in &self.input_schemas {
                types.inputs[*at] = import(&mut types.shapes, schema);
            }
            types.result = self.result_schema.as_ref().map(|it| import(&mut types.shapes, it));
            self.with_functions(types)
        });
        let (inputs, entry) = (self.inputs.clone(), self.entry.as_deref());
        Request {
            inputs,
            result: self.result,
            types,
            entry,
            untyped: self.untyped,
            ..Request::default()
        }
    }

    pub(super) fn with_functions(&self, mut types: HostTypes) -> Arc<HostTypes> {
        types.functions.extend(self.signatures.iter().map(|signature| {
            let kinds = signature.parameters.iter().chain([&signature.result]);
            kinds.copied().map(ShapeId::of).collect()
        }));
        for (at, schemas) in &self.function_schemas {
            types.functions[*at] = schemas.iter().map(|it| import(&mut types.shapes, it)).collect();
        }
        Arc::new(types)
    }

    pub(super) fn environment<'a>(&'a self, request: &'a Request<'_>) -> Environment<'a> {
        let (types, entry) = (request.types.as_deref(), request.entry);
        Environment { inputs: &request.inputs, functions: &self.signatures, entry, types }
    }

    pub(super) fn load(&self, source: Source, request: Request<'_>) -> Result<Script, LoadError> {
        let source = Arc::new(source);
        let (text, environment) = (&*source.text, self.environment(&request));
        let passes = || {
            self.check_request(&request)?;
            let ast = syntax::parse(text)?;
            let accepted = if request.untyped {
                check::untyped(&ast, environment)
            } else {
                check::typed(&ast, environment, request.result)
            };
            // A declaration that differs from the host's is the cause of what errors follow from it.
            let accepted =
                accepted.map_err(|faults| self.misdeclared(&ast, &request).unwrap_or(faults))?;
            let boundary = self.boundary(text, &accepted.draft, &request)?;
            if let Some(boundary) = boundary.as_ref().filter(|_| !request.untyped) {
                boundary.check_parameters(&accepted.draft)?;
            }
            let causes =
                accepted.types.as_ref().map(|types| check::analyse(&accepted.program, types));
            let mut denials = Diagnostics::default();
            for denial in self.denied.iter().filter_map(|effect| causes.as_ref()?.denial(effect)) {
                denials.report(|| denial);
            }
            for warning in accepted.warnings.iter().filter(|_| self.denies_warnings) {
                denials.report(|| warning.clone().denied());
            }
            denials.or((accepted, boundary, causes.unwrap_or_default().effects()))
        };
        // Every pass needs the library's own stack, so this changes to it once.
        let (Accepted { program, types, draft, warnings, .. }, boundary, effects) =
            match descend(passes) {
                Ok(accepted) => accepted,
                Err(faults) => return Err(faults.into_error(source)),
            };
        let plans = match (&request.types, &request.plain, &boundary) {
            (Some(host), Some(plain), Some(it)) => lending::plan(host, plain, it, &program),
            _ => None,
        };
        let (mut inputs, mut functions) = (request.inputs, self.functions.clone());
        inputs.extend(draft.parameters.iter().map(|parameter| {
            let stated = draft.head(&parameter.annotation).kind(&draft.declarations);
            (parameter.name.clone().into(), stated.unwrap_or(Type::Int))
        }));
        boundary.iter().for_each(|boundary| boundary.link(&mut functions));
        let checked = types.map(|types| Checked { types: Arc::new(types), effects });
        let warnings = warnings.into_iter().map(|warning| warning.placed(&source)).collect();
        let (tests, program) = (Test::all(&draft, text), Linked::new(program, functions));
        let mut loaded = Loaded::new(source, inputs, program, checked, warnings);
        (loaded.boundary, loaded.tests, loaded.root) =
            (boundary.map(Box::new), tests, request.root);
        loaded.lending = plans.map(|plans| Box::new(Lending { plans, fast: Default::default() }));
        Ok(Script::new(loaded))
    }

    /// Checks the last of some entries at a prompt, which sees this loader's inputs.
    pub(crate) fn check_entry(
        &self,
        ast: &Ast<'_>,
        kept: &Variables,
        is_typed: bool,
        keeps: bool,
    ) -> Result<(Accepted, Changes), Diagnostics> {
        check::entry(ast, self.environment(&self.request()), kept, is_typed, keeps)
    }

    fn misdeclared(&self, ast: &Ast<'_>, request: &Request<'_>) -> Option<Diagnostics> {
        request.types.as_ref()?;
        let draft = check::declarations(ast, self.environment(request)).ok()?;
        let request = Request { is_inner: true, ..request.clone() };
        self.boundary(ast.text, &draft, &request).err().map(Diagnostics::from)
    }

    /// `None` if only scalars cross it.
    pub(super) fn boundary(
        &self,
        text: &str,
        draft: &Draft,
        request: &Request<'_>,
    ) -> Result<Option<Boundary>, Diagnostic> {
        let environment = self.environment(request);
        if request.plain.is_some() {
            boundary::check_names(draft, environment)?;
        }
        if request.types.is_none() && draft.parameters.is_empty() {
            return Ok(None);
        }
        let defaults = self.input_schemas.iter().flat_map(|(_, it)| it.table.defaults.clone());
        let call = |name: &str| self.default(text, name, request);
        // Nothing is read through serde into a Rust host's inputs.
        let call =
            (!request.is_inner && request.plain.is_none()).then_some(&call as &boundary::Call<'_>);
        Boundary::new(draft, environment, defaults.collect(), call).map(Some)
    }

    fn default(&self, text: &str, function: &str, request: &Request<'_>) -> Result<Tagged, String> {
        let entry = Some(function);
        let inner =
            Request { entry, result: None, untyped: true, is_inner: true, ..request.clone() };
        let script = self.load(self.source(text), inner);
        let script = script.map_err(|error| error.diagnostics()[0].message().to_owned())?;
        let Loaded { program, tagged, inputs, .. } = &*script.loaded;
        if inputs.len() > request.inputs.len() {
            return Err("it has parameters".to_owned());
        }
        let (inputs, limits) = (vec![Value::Unit; inputs.len()], Limits::new().fuel(DEFAULT_FUEL));
        let outcome = tagged.run(program, Machine::Eval, &inputs, &mut Silent::new(), &limits);
        outcome.into_result().map(Tagged::from).map_err(|stop| stop.message().to_owned())
    }

    /// Refuses to promise what cannot be checked.
    fn check_request(&self, request: &Request<'_>) -> Result<(), Diagnostic> {
        let kinds = || request.inputs.iter().map(|(_, ty)| *ty);
        let is_vague =
            |id: ShapeId| id == ShapeId::ANY || id.plain().is_some_and(Type::is_compound);
        let has_vague = || match &request.types {
            Some(types) => {
                types.inputs.iter().flat_map(|&it| types.shapes.within(it)).any(is_vague)
            }
            None => kinds().any(Type::is_compound),
        };
        let message = if kinds().chain(request.result).any(|ty| ty == Type::Function) {
            "an input or a required result cannot be a function"
        } else if request.is_inner {
            return Ok(());
        } else if request.untyped && (request.result.is_some() || !self.denied.is_empty()) {
            "the result and effects of an untyped program cannot be checked"
        } else if !request.untyped && request.plain.is_none() && has_vague() {
            "an input with parts needs its whole type; declare it with `Loader::input_schema`"
        } else {
            return Ok(());
        };
        Err(Diagnostic::new(Span::default(), message))
    }
}

fn import(shapes: &mut Shapes, schema: &Schema) -> ShapeId {
    shapes.import(&schema.table.shapes, schema.id)
}
