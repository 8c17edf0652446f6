//! The `stackwell` command. It uses the library's public API and nothing else.

mod check;
mod exit;
mod json;
mod options;
mod run;
mod source;
mod terminal;
mod units;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

const EXAMPLES: &str = "\
Examples:
  stackwell run -e 'catch(100 / n, 0)' --input n=7
  stackwell run rule.sw --input country=DE --fuel 10000 --json
  stackwell check rule.sw --input country=DE --deny throws,diverges

Exit status: 0 a value, 1 a run without one, 2 usage or an unreadable file, 3 a rejected program.";

/// Runs, checks and compiles programs in Stackwell, a small typed language that reads as Rust.
#[derive(Parser)]
#[command(name = "stackwell", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Run),
    Check(check::Check),
}

fn main() -> ExitCode {
    exit::code(match Cli::parse().command {
        Command::Run(command) => command.execute(),
        Command::Check(command) => command.execute(),
    })
}
