//! `stackwell schema`

use std::io::{self, Write};

use clap::Args;

use crate::document::DataFile;
use crate::exit::{Exit, Failure, Status};
use crate::infer::{Inference, Place, spelt};
use crate::records::Records;
use crate::sample::Sample;
use crate::{inputs, terminal};

/// Print declarations and a `main` that fit some JSON, ready to paste
#[derive(Args)]
#[command(after_help = "\
Examples:
  stackwell schema orders.jsonl > rule.sw
  stackwell schema order=order.json")]
pub struct Schema {
    /// One value, JSON Lines or an array of records; with NAME, `main` takes each as that input
    #[arg(value_name = "[NAME=]FILE", value_parser = inputs::data_file)]
    file: DataFile,
}

impl Schema {
    pub fn execute(self) -> Exit {
        let (file, mut sample) = (&self.file, Sample::default());
        let (mut records, mut is_array) = (Records::new(file.open()?, || ()), false);
        while let Some(record) = records.next().map_err(|broken| file.broken(broken))? {
            record.visit(sample.seed()).map_err(|fault| Failure::Usage(file.describe(&fault)))?;
            is_array = records.is_array();
        }
        if sample.total() == 0 {
            return Err(Failure::Usage(format!("{file} has no records")));
        }
        let (mut inference, mut parameters) = (Inference::new(""), Vec::new());
        let are_names = sample.fields.iter().all(|(key, _)| inputs::is_name(key));
        let has_keys = sample.objects == sample.total() && are_names;
        let whole = file.input.as_deref().or((!has_keys).then_some("record"));
        let mut add = |name: &str, path, field, chances| {
            let ty = inference.ty(field, chances, Place { path, name, owner: "" });
            parameters.push(format!("    {}: {ty},\n", spelt(name).unwrap_or_default()));
        };
        match whole {
            Some(name) => add(name, "", &sample, 0),
            None => sample.fields.iter().for_each(|(key, it)| add(key, key, it, sample.objects)),
        }
        let flag = if is_array || sample.total() > 1 { "--each" } else { "--data" };
        let name = whole.map(|name| format!("{name}=")).unwrap_or_default();
        let path = file.path.to_string_lossy();
        write!(
            io::stdout(),
            "// Run it with {flag} {name}{}\n\n{}fn main(\n{}) -> bool {{\n    true\n}}\n",
            path.escape_debug(),
            inference.declarations(),
            parameters.concat()
        )?;
        inference.mixed.iter().for_each(|note| terminal::note(&format!("note: {note}")));
        Ok(Status::Success)
    }
}
