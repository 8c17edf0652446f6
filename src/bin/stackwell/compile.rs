//! `stackwell compile`

use std::io::{self, Write};

use clap::{Args, ValueEnum};
use serde_json::json;
use stackwell::Loader;
use stackwell::code::Target;

use crate::exit::{Exit, Failure, Status};
use crate::json;
use crate::options::ProgramOptions;

/// Print a program's code
#[derive(Args)]
#[command(after_help = "\
Examples:
  stackwell compile --to tree -e 'catch(2 + throw(), -3)'
  stackwell compile --to stack --untyped -e 'if 2 { 3 } else { 4 }'
  stackwell compile --to shapes -e 'catch(1 < 2, false)'
  stackwell compile --to dot collatz.sw --input size=10 | dot -Tsvg > collatz.svg")]
pub struct Compile {
    #[command(flatten)]
    program: ProgramOptions,

    /// The form of the code
    #[arg(long, value_enum, default_value = "stack")]
    to: TargetName,
}

#[derive(Clone, Copy, ValueEnum)]
enum TargetName {
    /// Stack code in the papers' notation, up to 16 MiB of it
    Tree,
    /// Stack code with labels
    Graph,
    /// Stack code with addresses
    Stack,
    /// The same, with the stack's type after each instruction
    Shapes,
    /// Register code in the paper's notation
    Register,
    /// Optimised bytecode
    Vm,
    /// The control-flow graph, for Graphviz
    Dot,
}

impl Compile {
    pub fn execute(self) -> Exit {
        let target = match self.to {
            TargetName::Tree => Target::Tree,
            TargetName::Graph => Target::Graph,
            TargetName::Stack => Target::Stack,
            TargetName::Shapes => Target::Shapes,
            TargetName::Register => Target::Register,
            TargetName::Vm => Target::Vm,
            TargetName::Dot => Target::Dot,
        };
        let listing = self.program.load(Loader::new())?.listing(target);
        let listing = listing.map_err(|error| Failure::Usage(error.to_string()))?;
        match self.program.json {
            true => json::write(&json!({"listing": listing}))?,
            false => io::stdout().write_all(listing.as_bytes())?,
        }
        Ok(Status::Success)
    }
}
