//! What programs may use and do.

use std::borrow::Cow;
use std::sync::Arc;

use super::describe::Describer;
use super::function::Erased;
use super::script::{Checked, Loaded};
use super::{Field, HostFn, Script};
use crate::check::draft::Draft;
use crate::check::expr::HostSignature;
use crate::check::{self, Accepted, Effect, Effects, Environment};
use crate::machine::Linked;
use crate::runtime::schema::Table;
use crate::runtime::{HostFunction, Schema, Source, Type};
use crate::syntax::{self, Diagnostics, LoadError};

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
    pub(super) entry: Option<String>,
    pub(super) inputs: Vec<(Cow<'static, str>, Type)>,
    /// Of the inputs whose kinds do not say everything, by position.
    pub(super) input_schemas: Vec<(usize, Schema)>,
    pub(super) functions: Vec<HostFunction>,
    /// Those of `functions`, for the checker.
    pub(super) signatures: Vec<HostSignature>,
    /// As `input_schemas`: each one's parameters, and then its result.
    pub(super) function_schemas: Vec<(usize, Vec<Schema>)>,
    pub(super) result: Option<Type>,
    pub(super) result_schema: Option<Schema>,
    pub(super) denied: Effects,
    pub(super) denies_warnings: bool,
    pub(super) untyped: bool,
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

    /// As [`input`](Loader::input), for any type. The text sees the types in it by name, and may
    /// declare them again with only the fields that it reads. [`Schema`] has an example.
    pub fn input_schema(mut self, name: impl Into<String>, schema: Schema) -> Loader {
        let kind = schema.kind().unwrap_or(Type::Int);
        self.input_schemas
            .extend(schema.id.plain().is_none().then_some((self.inputs.len(), schema)));
        self.input(name, kind)
    }

    /// Lets programs call `function`. If it returns a `Result`, its error is thrown.
    ///
    /// A panic in it stops the run with [`StopKind::Panic`](crate::StopKind::Panic).
    pub fn function<Signature>(mut self, name: &str, function: impl HostFn<Signature>) -> Loader {
        let Erased(function, schemas) = function.erase(name);
        self.function_schemas.extend(schemas.map(|it| (self.functions.len(), it)));
        self.host_function(function)
    }

    /// Rejects a [`Script`] whose value is not of this type.
    pub fn result(self, ty: Type) -> Loader {
        Loader { result: Some(ty), result_schema: None, ..self }
    }

    /// As [`result`](Loader::result), for a type with parts.
    ///
    /// ```
    /// use stackwell::{Loader, Schema};
    ///
    /// let loader = Loader::new().result_schema(Schema::of::<Vec<String>>());
    /// assert!(loader.script(r#"vec!["tea"]"#).is_ok() && loader.script("vec![1]").is_err());
    /// ```
    pub fn result_schema(self, schema: Schema) -> Loader {
        let (result, has_parts) = (schema.kind(), schema.id.index().is_some());
        Loader { result, result_schema: has_parts.then_some(schema), ..self }
    }

    /// Calls the `fn` of this name in place of `main`, so that one text can hold a set of rules.
    ///
    /// ```
    /// use stackwell::{Loader, Value};
    ///
    /// let rules = "fn vat(cents: i64) -> i64 { cents / 5 } fn fee(cents: i64) -> i64 { 30 }";
    /// assert_eq!(Loader::new().entry("vat").script(rules)?.run(&[500.into()])?, Value::Int(100));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn entry(self, name: impl Into<String>) -> Loader {
        Loader { entry: Some(name.into()), ..self }
    }

    /// Rejects programs that may have this effect.
    pub fn deny(self, effect: Effect) -> Loader {
        Loader { denied: self.denied.with(effect), ..self }
    }

    /// Rejects programs that would have [warnings](Script::warnings), each of which is then an error.
    ///
    /// ```
    /// let error = stackwell::Loader::new().deny_warnings().script("if 1 < 2 { 0 } 499").unwrap_err();
    /// assert_eq!(error.diagnostics()[0].lint(), Some("unused_must_use"));
    /// ```
    pub fn deny_warnings(self) -> Loader {
        Loader { denies_warnings: true, ..self }
    }

    /// Skips the type checker, so that a wrong type stops the run as `stuck` instead.
    ///
    /// Nothing is then known of a script's result or effects, so asking about either is an error.
    pub fn untyped(self) -> Loader {
        Loader { untyped: true, ..self }
    }

    /// Checks `text` against the declared inputs.
    pub fn script(&self, text: &str) -> Result<Script, LoadError> {
        self.load(self.source(text), self.request())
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
        let request = self.request();
        let names =
            syntax::parse(text).and_then(|ast| check::free_names(&ast, self.environment(&request)));
        names.map_err(|faults| faults.into_error(Arc::new(self.source(text))))
    }

    /// The inputs that the entry point of `text` declares and this loader does not, in order. The
    /// rest of the text need not have its types right.
    ///
    /// ```
    /// let inputs = stackwell::Loader::new().parameters("fn main(tags: Vec<String>) { limit }")?;
    /// assert_eq!(format!("{inputs:?}"), r#"[("tags", Vec<str>)]"#);
    /// # Ok::<(), stackwell::LoadError>(())
    /// ```
    pub fn parameters(&self, text: &str) -> Result<Vec<(String, Schema)>, LoadError> {
        let request = self.request();
        let passes = || -> Result<_, Diagnostics> {
            let draft = check::declarations(&syntax::parse(text)?, self.environment(&request))?;
            let boundary = self.boundary(text, &draft, &request)?;
            let schemas = boundary.iter().flat_map(|it| it.schemas().skip(self.inputs.len()));
            Ok(draft.parameters.into_iter().map(|it| it.name).zip(schemas).collect())
        };
        passes().map_err(|faults| faults.into_error(Arc::new(self.source(text))))
    }

    pub(crate) fn host_function(mut self, function: HostFunction) -> Loader {
        self.signatures.push(function.signature.clone());
        self.functions.push(function);
        self
    }

    /// A script with no inputs that was built, not parsed. Its spans are in `text`.
    pub(crate) fn drafted_script(&self, text: &str, draft: Draft) -> Result<Script, LoadError> {
        let source = Arc::new(self.source(text));
        let environment = Environment { functions: &self.signatures, ..Environment::default() };
        let accepted = check::drafted(draft, text, environment)
            .map_err(|faults| faults.into_error(Arc::clone(&source)))?;
        Ok(self.accepted_script(&source, accepted))
    }

    /// A script with no inputs, which has been checked some other way.
    pub(crate) fn accepted_script(&self, source: &Arc<Source>, accepted: Accepted) -> Script {
        let Accepted { program, types, warnings, draft, .. } = accepted;
        let warnings = warnings.into_iter().map(|warning| warning.placed(source)).collect();
        let checked = types.map(|types| {
            let effects = check::analyse(&program, &types).effects();
            Checked { types: Arc::new(types), effects }
        });
        let program = Linked::new(program, self.functions.clone());
        let mut loaded =
            Loaded::new(Arc::clone(source), self.inputs.clone(), program, checked, warnings);
        // Nothing in such a text declares the host's types again, so they always fit.
        loaded.boundary =
            self.boundary(&source.text, &draft, &self.request()).ok().flatten().map(Box::new);
        Script::new(loaded)
    }

    pub(crate) fn source(&self, text: &str) -> Source {
        Source::new(self.name.clone(), text)
    }
}

impl Schema {
    /// The type that programs see a Rust type as.
    ///
    /// ```
    /// assert_eq!(stackwell::Schema::of::<Option<&[u8]>>().to_string(), "Option<Vec<i64>>");
    /// ```
    pub fn of<T: Field + ?Sized>() -> Schema {
        let mut describer = Describer::default();
        let id = T::describe(&mut describer).0;
        Schema { table: Table::new(describer.shapes, Vec::new()), id }
    }

    /// The type that a program would write as `ty`, after the items in `declarations`.
    pub fn parse(ty: &str, declarations: &str) -> Result<Schema, LoadError> {
        const ENTRY: &str = "__schema";
        let text = format!("{declarations}\nfn {ENTRY}(value: {ty}) {{}}");
        let script = Loader::new().entry(ENTRY).script(&text)?;
        let last = script.input_schemas().last().map(|(_, schema)| schema);
        Ok(last.unwrap_or_else(|| Type::Unit.into()))
    }
}
