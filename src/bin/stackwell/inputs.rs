//! The flags that give a program its inputs.

use std::cell::OnceCell;
use std::path::Path;

use clap::Args;
use stackwell::{Loader, Schema, Script, Type, Value};

use crate::document::{DataFile, Fault};
use crate::exit::Failure;
use crate::infer::{Inference, Place};
use crate::records::Record;
use crate::sample::Sample;

#[derive(Args)]
pub struct InputOptions {
    /// An input, of the type that `main` declares; or else a literal, or any other text as a string
    #[arg(long = "input", value_name = "NAME=VALUE", value_parser = named)]
    literals: Vec<(String, String)>,

    /// An input that is always a string
    #[arg(long = "string", value_name = "NAME=TEXT", value_parser = named)]
    strings: Vec<(String, String)>,

    /// A JSON object whose keys are inputs, or with NAME, any JSON as that input; - is standard input
    #[arg(long, value_name = "[NAME=]FILE", value_parser = data_file)]
    data: Vec<DataFile>,

    /// The bytes of each of `data`, since standard input can be read only once.
    #[arg(skip)]
    documents: OnceCell<Vec<Vec<u8>>>,
}

/// Gives the file of `--each`, as far as types are inferred from it.
pub type Sampler<'a> = (&'a DataFile, &'a mut dyn FnMut() -> Result<Sample, Failure>);

/// Which of a script's inputs a document gives.
pub struct Binding {
    schema: Schema,
    positions: Vec<usize>,
    is_whole: bool,
    /// The sole input, if it is a struct, which the document may have been meant to be.
    sole: Option<String>,
}

impl InputOptions {
    pub fn is_empty(&self) -> bool {
        self.literals.is_empty() && self.strings.is_empty() && self.data.is_empty()
    }

    /// The name and the text of each `--input`.
    pub fn literals(&self) -> &[(String, String)] {
        &self.literals
    }

    pub fn files(&self) -> &[DataFile] {
        &self.data
    }

    /// Declares the inputs that the entry point of `text` does not declare itself.
    ///
    /// Without a `text`, as at the prompt, every key of an object is wanted.
    pub fn declare(
        &self,
        mut loader: Loader,
        text: Option<&str>,
        mut each: Option<Sampler<'_>>,
    ) -> Result<Loader, Failure> {
        if self.is_empty() && each.is_none() {
            return Ok(loader);
        }
        let files: Vec<_> = self.data.iter().chain(each.as_ref().map(|each| each.0)).collect();
        self.check_distinct(&files)?;
        let known = text.map(|text| Ok((loader.parameters(text)?, loader.free_names(text)?)));
        let Ok::<_, stackwell::LoadError>(known) = known.transpose() else {
            // Loading it will say what is wrong, and should not add that these names are unknown.
            let names = self.given(&files).map(str::to_owned).collect::<Vec<_>>();
            return Ok(names
                .into_iter()
                .fold(loader, |loader, name| loader.input(name, Type::Unit)));
        };
        let (parameters, free) = known.unzip();
        let mut taken: Vec<_> = parameters.into_iter().flatten().map(|(name, _)| name).collect();
        for (name, text) in self.literals.iter().filter(|(name, _)| !taken.contains(name)) {
            loader = loader.input(name, Value::from_literal(text).map_or(Type::Str, |it| it.ty()));
        }
        for (name, _) in self.strings.iter().filter(|(name, _)| !taken.contains(name)) {
            loader = loader.input(name, Type::Str);
        }
        let (mut inference, mut types) = (Inference::new(text.unwrap_or_default()), Vec::new());
        for (at, file) in files.iter().enumerate() {
            let is_wanted = |name: &String| {
                !taken.contains(name)
                    && self.given(&files).any(|it| it == name) == file.input.is_some()
                    && free.as_ref().map_or_else(|| is_name(name), |free| free.contains(name))
            };
            let is_needed = match (&file.input, &free) {
                (Some(name), _) => is_wanted(name),
                (None, free) => free.as_ref().is_none_or(|free| free.iter().any(is_wanted)),
            };
            let sample = match &mut each {
                _ if !is_needed => continue,
                Some((_, sample)) if at == self.data.len() => sample()?,
                _ => self.sample(at)?,
            };
            let first = types.len();
            let mut add = |name: &String, path, sample, chances| {
                types.push((
                    name.clone(),
                    inference.ty(sample, chances, Place { path, name, owner: "" }),
                ));
            };
            match &file.input {
                Some(name) => add(name, "", &sample, 0),
                None if sample.objects == 0 && sample.total() > 0 => {
                    let hint = format!("name the input, as in `data={}`", file.path.display());
                    return Err(Failure::Usage(format!(
                        "{file} has no object to take keys from; {hint}"
                    )));
                }
                None => (sample.fields.iter().filter(|(key, _)| is_wanted(key)))
                    .for_each(|(key, field)| add(key, key, field, sample.objects)),
            }
            taken.extend(types[first..].iter().map(|(name, _)| name.clone()));
        }
        let declarations = inference.declarations();
        for (name, ty) in types {
            let refuse = |error: stackwell::LoadError| {
                let cause = error.diagnostics()[0].message();
                Failure::Usage(format!("cannot infer a type for `{name}`: {cause}"))
            };
            loader = loader.input_schema(&name, Schema::parse(&ty, &declarations).map_err(refuse)?);
        }
        Ok(loader)
    }

    /// The value of each of the script's inputs.
    pub fn values(&self, script: &Script) -> Result<Vec<Value<'static>>, Failure> {
        self.values_with(script, None).map(|(values, _)| values)
    }

    /// The same, but for those that the records of `each` give.
    pub fn values_with(
        &self,
        script: &Script,
        each: Option<&DataFile>,
    ) -> Result<(Vec<Value<'static>>, Option<Binding>), Failure> {
        let inputs: Vec<_> = script.input_schemas().collect();
        let mut values = vec![None; inputs.len()];
        for ((name, schema), value) in inputs.iter().zip(&mut values) {
            let is_it = |(given, _): &&(String, String)| given == name;
            if let Some((_, text)) = self.strings.iter().rfind(is_it) {
                *value = Some(string(name, text, schema)?);
            } else if let Some((_, text)) = self.literals.iter().rfind(is_it) {
                *value = Some(literal(name, text, schema)?);
            }
        }
        let files: Vec<_> = self.data.iter().chain(each).collect();
        let (mut bindings, last_keyed) =
            (Vec::new(), files.iter().rposition(|it| it.input.is_none()));
        for (at, file) in files.iter().enumerate() {
            // Of several objects, each gives the keys that it has, and the last answers for the rest.
            let keys = (file.input.is_none() && Some(at) != last_keyed).then(|| self.sample(at));
            let keys = keys.transpose()?;
            let gives = |at: &usize| match (&file.input, inputs[*at].0) {
                (Some(input), name) => input == name,
                (None, name) => {
                    values[*at].is_none()
                        && self.given(&files).all(|given| given != name)
                        && keys.as_ref().is_none_or(|it| it.fields.iter().any(|it| it.0 == name))
                }
            };
            let binding = Binding::new(file, &inputs, (0..inputs.len()).filter(gives).collect());
            binding.positions.iter().for_each(|&at| values[at] = Some(Value::Unit));
            bindings.push(binding);
        }
        if let Some(((name, schema), _)) = inputs.iter().zip(&values).find(|it| it.1.is_none()) {
            let is_scalar = matches!(
                schema.kind(),
                Some(Type::Int | Type::Float | Type::Str | Type::Bool | Type::Decimal)
            );
            let flag = if is_scalar {
                format!("--input {name}=VALUE")
            } else {
                format!("--data {name}=FILE")
            };
            return Err(Failure::Usage(format!(
                "the input `{name}` has no value; give it with {flag}"
            )));
        }
        let mut values: Vec<_> = values.into_iter().flatten().collect();
        for ((file, bytes), binding) in self.data.iter().zip(self.documents()?).zip(&bindings) {
            let read = binding.read(&Record { line: 1, bytes }, &mut values);
            read.map_err(|fault| Failure::Usage(file.describe(&fault)))?;
        }
        Ok((values, bindings.pop().filter(|_| each.is_some())))
    }

    /// The names that the flags spell out.
    fn given<'a>(&'a self, files: &'a [&DataFile]) -> impl Iterator<Item = &'a str> {
        let flags = self.literals.iter().chain(&self.strings).map(|(name, _)| &**name);
        flags.chain(files.iter().filter_map(|file| file.input.as_deref()))
    }

    fn check_distinct(&self, files: &[&DataFile]) -> Result<(), Failure> {
        let names: Vec<_> = self.given(files).collect();
        // A later `--input` hides an earlier one.
        match (self.literals.len()..names.len()).find(|&at| names[..at].contains(&names[at])) {
            Some(at) => Err(Failure::Usage(format!("the input `{}` is given twice", names[at]))),
            None => Ok(()),
        }
    }

    fn documents(&self) -> Result<&[Vec<u8>], Failure> {
        if let Some(documents) = self.documents.get() {
            return Ok(documents);
        }
        let documents = self.data.iter().map(DataFile::read).collect::<Result<_, _>>()?;
        Ok(self.documents.get_or_init(|| documents))
    }

    fn sample(&self, at: usize) -> Result<Sample, Failure> {
        let (mut sample, record) =
            (Sample::default(), Record { line: 1, bytes: &self.documents()?[at] });
        record
            .visit(sample.seed())
            .map_err(|fault| Failure::Usage(self.data[at].describe(&fault)))?;
        Ok(sample)
    }
}

impl Binding {
    fn new(file: &DataFile, inputs: &[(&str, Schema)], positions: Vec<usize>) -> Binding {
        let (is_whole, given) =
            (file.input.is_some(), positions.iter().map(|&at| inputs[at].clone()));
        let schema = match positions[..] {
            [at] if is_whole => inputs[at].1.clone(),
            _ => Schema::record("Inputs", given),
        };
        let sole = match positions[..] {
            [at] if !is_whole && inputs[at].1.fields().next().is_some() => {
                Some(inputs[at].0.to_owned())
            }
            _ => None,
        };
        Binding { schema, positions, is_whole, sole }
    }

    /// Puts what `record` gives in its places among `values`.
    pub fn read(&self, record: &Record<'_>, values: &mut [Value<'static>]) -> Result<(), Fault> {
        if self.is_whole && self.positions.is_empty() {
            return record.visit(std::marker::PhantomData::<serde::de::IgnoredAny>).map(drop);
        }
        match record.read(&self.schema).map_err(|fault| self.with_hint(fault))? {
            Value::Data(object) if !self.is_whole => {
                let fields = self.positions.iter().zip(object.parts());
                fields.for_each(|(&at, field)| values[at] = field.into_owned());
            }
            whole => values[self.positions[0]] = whole,
        }
        Ok(())
    }

    fn with_hint(&self, mut fault: Fault) -> Fault {
        if self.sole.as_ref() == Some(&fault.path) && fault.message == "this key is missing" {
            fault.message +=
                &format!("; if all of it is that input, write `{}=` before the file", fault.path);
        }
        fault
    }
}

fn string(name: &str, text: &str, schema: &Schema) -> Result<Value<'static>, Failure> {
    if schema.kind().is_none() {
        return Ok(text.to_owned().into());
    }
    let json = serde_json::Value::from(text).to_string();
    from_json(&json, schema).map_err(|cause| Failure::Usage(format!("--string {name}: {cause}")))
}

/// A literal of the language if that has the declared type; otherwise JSON, or else a string.
fn literal(name: &str, text: &str, schema: &Schema) -> Result<Value<'static>, Failure> {
    match (Value::from_literal(text), schema.kind()) {
        (Some(value), kind)
            if kind.is_none_or(|kind| kind == value.ty()) && schema.to_string() != "usize" =>
        {
            Ok(value)
        }
        (_, None | Some(Type::Str)) => Ok(text.to_owned().into()),
        _ => {
            let is_json = serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok();
            let quoted = serde_json::Value::from(text).to_string();
            let value = from_json(
                if is_json || text.starts_with(['{', '[']) { text } else { &quoted },
                schema,
            );
            let value = value.or_else(|cause| from_json(&quoted, schema).map_err(|_| cause));
            value.map_err(|cause| Failure::Usage(format!("--input {name}: {cause}")))
        }
    }
}

fn from_json(json: &str, schema: &Schema) -> Result<Value<'static>, String> {
    let read = Record { line: 1, bytes: json.as_bytes() }.read(schema);
    read.map_err(|it| {
        if it.path.is_empty() { it.message } else { format!("{}: {}", it.path, it.message) }
    })
}

pub fn is_name(name: &str) -> bool {
    Loader::new().free_names(&format!("r#{name}")).is_ok_and(|found| found == [name])
}

fn named(argument: &str) -> Result<(String, String), String> {
    let (name, text) = argument.split_once('=').ok_or("write NAME=VALUE")?;
    if !is_name(name) {
        return Err(format!("`{name}` is not a name that a program could use"));
    }
    Ok((name.to_owned(), text.to_owned()))
}

pub fn data_file(argument: &str) -> Result<DataFile, String> {
    Ok(match named(argument) {
        Ok((_, path)) if path.is_empty() => return Err("write a file after the `=`".to_owned()),
        // A path may have `=` in it, as `year=2026/orders.json` does.
        Ok((name, path)) if !Path::new(argument).is_file() => {
            DataFile { input: Some(name), path: path.into() }
        }
        _ => DataFile { input: None, path: argument.into() },
    })
}
