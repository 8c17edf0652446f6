//! A program's inputs, from a JSON object.

use serde::de::DeserializeSeed;
use serde_json::Deserializer;
use stackwell::{Loader, Schema, Script, Value};

use crate::infer::{Inference, Place};
use crate::sample::Sample;

/// Declares each key of `json` that `text` uses without declaring, with the type of its value.
pub fn declare(mut loader: Loader, text: &str, json: &str) -> Result<Loader, String> {
    let (mut sample, mut parser) = (Sample::default(), parser(json));
    let read = sample.seed().deserialize(&mut parser).and_then(|()| parser.end());
    read.map_err(|error| error.to_string())?;
    if sample.objects == 0 {
        return Err(r#"write an object whose keys are the inputs, such as {"n": 1}"#.to_owned());
    }
    // If the text does not parse, loading it will say so.
    let free = loader.free_names(text).unwrap_or_default();
    let parameters = loader.parameters(text).unwrap_or_default();
    let is_wanted = |key| free.contains(key) && parameters.iter().all(|(name, _)| name != key);

    let mut inference = Inference::new(text);
    let types: Vec<_> = (sample.fields.iter().filter(|(key, _)| is_wanted(key)))
        .map(|(name, field)| (name, inference.ty(field, 1, Place { path: name, name, owner: "" })))
        .collect();
    for (name, ty) in types {
        let schema = Schema::parse(&ty, &inference.declarations()).map_err(|error| {
            format!("cannot infer a type for `{name}`: {}", error.diagnostics()[0].message())
        })?;
        loader = loader.input_schema(name, schema);
    }
    Ok(loader)
}

/// The value of each of the script's inputs.
pub fn read(script: &Script, json: &str) -> Result<Vec<Value<'static>>, String> {
    let schema = Schema::record("Inputs", script.input_schemas());
    Ok(match schema.deserialize(&mut parser(json)).map_err(|error| error.to_string())? {
        Value::Data(object) => object.parts().map(Value::into_owned).collect(),
        _ => Vec::new(),
    })
}

fn parser(json: &str) -> Deserializer<serde_json::de::StrRead<'_>> {
    Deserializer::from_str(if json.trim().is_empty() { "{}" } else { json })
}
