//! `stackwell check`

use std::io::{self, Write};

use clap::Args;
use serde_json::json;
use stackwell::{Effect, Loader};

use crate::exit::{Exit, Failure, Status};
use crate::json;
use crate::options::ProgramOptions;

/// Print a program's type and effects, without running it
#[derive(Args)]
#[command(after_help = "\
Examples:
  stackwell check -e 'cents / items' --input cents=0 --input items=0
  stackwell check rule.sw --deny throws,diverges")]
pub struct Check {
    #[command(flatten)]
    program: ProgramOptions,

    /// Reject these effects: throws, diverges, prints, state, chooses
    #[arg(long, value_name = "EFFECTS", value_delimiter = ',', value_parser = effect)]
    deny: Vec<Effect>,
}

impl Check {
    pub fn execute(self) -> Exit {
        if self.program.untyped && !self.deny.is_empty() {
            return Err(Failure::Usage("--deny needs the checker that --untyped skips".into()));
        }
        let script = self.program.load(self.deny.into_iter().fold(Loader::new(), Loader::deny))?;
        let (ty, effects) = (script.type_name(), script.effects());
        let mut out = io::stdout();
        match ty {
            ty if self.program.json => {
                let effects: Vec<&str> = effects.iter().map(Effect::name).collect();
                json::write(&json!({"type": ty, "effects": effects}))?;
            }
            None => writeln!(out, "names are sound; types and effects were not checked")?,
            Some(ty) if effects.is_empty() => writeln!(out, "type: {ty}\neffects: none")?,
            Some(ty) => writeln!(out, "type: {ty}\neffects: {effects}")?,
        }
        Ok(Status::Success)
    }
}

fn effect(name: &str) -> Result<Effect, String> {
    let found = Effect::ALL.iter().copied().find(|effect| effect.name() == name.trim());
    found.ok_or_else(|| {
        format!("the effects are {}", Effect::ALL.iter().copied().collect::<stackwell::Effects>())
    })
}
