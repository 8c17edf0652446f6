//! From text to a script, through every check.

use std::borrow::Cow;
use std::sync::Arc;

use super::script::{Checked, Loaded};
use super::{HostFn, Script};
use crate::check::draft::Draft;
use crate::check::expr::HostSignature;
use crate::check::{self, Accepted, Effect, Effects, Environment};
use crate::machine::Linked;
use crate::runtime::{HostFunction, Source, Span, Type};
use crate::syntax::ast::Ast;
use crate::syntax::{self, Diagnostic, Diagnostics, LoadError};

/// Says what programs may use and do, and loads any number of them.
///
/// ```
/// use stackwell::{Effect, Loader, Type, Value};
///
/// let loader = Loader::new()
///     .input("cents", Type::Int)
///     .function("vat", |country: &str| if country == "DE" { 19 } else { 20 })
///     .deny(Effect::Throws);
/// let script = loader.script(r#"cents * (100 + vat("DE")) / 100"#)?;
/// assert_eq!(script.run(&[Value::Int(1000)])?, Value::Int(1190));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Loader {
    name: Option<String>,
    inputs: Vec<(Cow<'static, str>, Type)>,
    functions: Vec<HostFunction>,
    /// Those of `functions`, for the checker.
    signatures: Vec<HostSignature>,
    result: Option<Type>,
    denied: Effects,
    untyped: bool,
}

impl Loader {
    /// A loader that offers no inputs or functions, and allows every effect.
    pub fn new() -> Loader {
        Loader::default()
    }

    /// Sets what messages call the text, such as its file's path.
    pub fn name(self, name: impl Into<String>) -> Loader {
        Loader { name: Some(name.into()), ..self }
    }

    /// Declares the next input of a [`Script`]. It hides an earlier input or function of that name.
    pub fn input(mut self, name: impl Into<String>, ty: Type) -> Loader {
        self.inputs.push((name.into().into(), ty));
        self
    }

    /// Lets programs call `function`. If it returns a `Result`, its error is thrown.
    ///
    /// A panic in it stops the run with [`StopKind::Panic`](crate::StopKind::Panic).
    pub fn function<Signature>(self, name: &str, function: impl HostFn<Signature>) -> Loader {
        self.host_function(function.erase(name).0)
    }

    /// Rejects a [`Script`] whose value is not of this type.
    pub fn result(self, ty: Type) -> Loader {
        Loader { result: Some(ty), ..self }
    }

    /// Rejects programs that may have this effect.
    pub fn deny(self, effect: Effect) -> Loader {
        Loader { denied: self.denied.with(effect), ..self }
    }

    /// Skips the type checker, so that a wrong type stops the run as `stuck` instead.
    ///
    /// Nothing is then known of a script's result or effects, so asking about either is an error.
    pub fn untyped(self) -> Loader {
        Loader { untyped: true, ..self }
    }

    /// Checks `text` against the declared inputs.
    pub fn script(&self, text: &str) -> Result<Script, LoadError> {
        self.adjusted_script(self.source(text), |_| {})
    }

    /// The names that `text` uses and that neither it nor this loader defines, in order of first
    /// use. No types are needed.
    ///
    /// ```
    /// let names = stackwell::Loader::new().free_names("let n = items; cents / n > limit")?;
    /// assert_eq!(names, ["items", "cents", "limit"]);
    /// # Ok::<(), stackwell::LoadError>(())
    /// ```
    pub fn free_names(&self, text: &str) -> Result<Vec<String>, LoadError> {
        let environment =
            Environment { inputs: &self.inputs, functions: &self.signatures, entry: None };
        let names = syntax::parse(text).map_err(Diagnostics::from);
        let names = names.and_then(|ast| check::free_names(&ast, environment));
        names.map_err(|faults| faults.into_error(Arc::new(self.source(text))))
    }

    pub(crate) fn host_function(mut self, function: HostFunction) -> Loader {
        self.signatures.push(function.signature.clone());
        self.functions.push(function);
        self
    }

    /// A script whose syntax `adjust` sees, and may change, before it is checked.
    pub(crate) fn adjusted_script(
        &self,
        source: Source,
        adjust: impl FnOnce(&mut Ast<'_>),
    ) -> Result<Script, LoadError> {
        self.load(source, adjust, self.inputs.clone(), self.result, self.untyped)
    }

    /// A script with no inputs that was built, not parsed. Its spans are in `text`.
    pub(crate) fn drafted_script(&self, text: &str, draft: Draft) -> Result<Script, LoadError> {
        let source = Arc::new(self.source(text));
        let environment = Environment { functions: &self.signatures, ..Environment::default() };
        let Accepted { program, types, .. } = check::drafted(draft, text, environment)
            .map_err(|faults| faults.into_error(Arc::clone(&source)))?;
        let checked = types.map(|types| {
            let effects = check::analyse(&program, &types).effects();
            Checked { types: Arc::new(types), effects }
        });
        let program = Linked::new(program, self.functions.clone());
        Ok(Script::new(Loaded::new(source, Vec::new(), program, checked, Default::default())))
    }

    pub(super) fn load(
        &self,
        source: Source,
        adjust: impl FnOnce(&mut Ast<'_>),
        mut inputs: Vec<(Cow<'static, str>, Type)>,
        result: Option<Type>,
        untyped: bool,
    ) -> Result<Script, LoadError> {
        let source = Arc::new(source);
        let text = &*source.text;
        let environment = Environment { inputs: &inputs, functions: &self.signatures, entry: None };
        let passes = || {
            self.check_request(environment, result, untyped)?;
            let mut ast = syntax::parse(text)?;
            adjust(&mut ast);
            let accepted = if untyped {
                check::untyped(&ast, environment)?
            } else {
                check::typed(&ast, environment, result)?
            };
            let causes =
                accepted.types.as_ref().map(|types| check::analyse(&accepted.program, types));
            let mut denials = Diagnostics::default();
            for denial in self.denied.iter().filter_map(|effect| causes.as_ref()?.denial(effect)) {
                denials.report(|| denial);
            }
            denials.or((accepted, causes.unwrap_or_default().effects()))
        };
        let (Accepted { program, types, draft, warnings }, effects) = match passes() {
            Ok(accepted) => accepted,
            Err(faults) => return Err(faults.into_error(source)),
        };
        inputs.extend(draft.parameters.iter().map(|parameter| {
            let stated = draft.head(&parameter.annotation).kind(&draft.declarations);
            (parameter.name.clone().into(), stated.unwrap_or(Type::Int))
        }));
        let checked = types.map(|types| Checked { types: Arc::new(types), effects });
        let warnings = warnings.into_iter().map(|warning| warning.placed(&source)).collect();
        Ok(Script::new(Loaded::new(
            source,
            inputs,
            Linked::new(program, self.functions.clone()),
            checked,
            warnings,
        )))
    }

    /// Refuses to promise what cannot be checked.
    fn check_request(
        &self,
        environment: Environment<'_>,
        result: Option<Type>,
        untyped: bool,
    ) -> Result<(), Diagnostic> {
        let mut types = environment.inputs.iter().map(|(_, ty)| *ty).chain(result);
        let message = if types.any(|ty| ty == Type::Function) {
            "an input or a required result cannot be a function"
        } else if untyped && (result.is_some() || !self.denied.is_empty()) {
            "the result and effects of an untyped program cannot be checked"
        } else {
            return Ok(());
        };
        Err(Diagnostic::new(Span::default(), message))
    }

    pub(crate) fn source(&self, text: &str) -> Source {
        Source::new(self.name.clone(), text)
    }
}
