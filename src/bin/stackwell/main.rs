//! The `stackwell` command. It uses the library's public API and nothing else.

mod answers;
mod check;
mod compare;
mod compile;
mod completions;
mod ctrl_c;
mod decode;
mod document;
mod each;
mod exit;
mod guesses;
mod infer;
mod inputs;
mod json;
mod options;
mod outcomes;
mod records;
mod repl;
mod run;
mod sample;
mod schema;
mod source;
mod step;
mod table;
mod terminal;
mod test;
mod trace;
mod units;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

const EXAMPLES: &str = "\
Examples:
  stackwell run -e 'catch(100 / n, 0)' --input n=7
  stackwell run rule.sw --input country=DE --fuel 10000 --json
  stackwell run rule.sw --each order=orders.jsonl
  stackwell check rule.sw --input country=DE --deny throws,diverges
  stackwell compile --to register -e '2 + (3 + 4)'
  stackwell outcomes -e 'unblock(catch(1, 2))'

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
    Test(test::Test),
    Schema(schema::Schema),
    Compile(compile::Compile),
    Trace(trace::Trace),
    Outcomes(outcomes::Outcomes),
    Compare(compare::Compare),
    Repl(repl::Repl),
    Completions(completions::Completions),
}

fn main() -> ExitCode {
    exit::code(match Cli::parse().command {
        Command::Run(command) => command.execute(),
        Command::Check(command) => command.execute(),
        Command::Test(command) => command.execute(),
        Command::Schema(command) => command.execute(),
        Command::Compile(command) => command.execute(),
        Command::Trace(command) => command.execute(),
        Command::Outcomes(command) => command.execute(),
        Command::Compare(command) => command.execute(),
        Command::Repl(command) => command.execute(),
        Command::Completions(command) => command.execute(Cli::command()),
    })
}
