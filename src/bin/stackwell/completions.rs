//! `stackwell completions`

use std::io::{self, Write};

use clap::{Args, Command};
use clap_complete::Shell;

use crate::exit::{Exit, Status};

/// Print a shell's completion script
#[derive(Args)]
#[command(after_help = "\
Examples:
  source <(stackwell completions bash)
  stackwell completions fish > ~/.config/fish/completions/stackwell.fish")]
pub struct Completions {
    /// The shell to complete in
    shell: Shell,
}

impl Completions {
    pub fn execute(self, mut command: Command) -> Exit {
        // The generator panics if it cannot write, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "stackwell", &mut script);
        io::stdout().write_all(&script)?;
        Ok(Status::Success)
    }
}
