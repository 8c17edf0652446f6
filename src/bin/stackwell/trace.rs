//! `stackwell trace`

use std::cell::RefCell;
use std::io;
use std::iter::once;
use std::ops::ControlFlow;

use clap::Args;
use serde_json::Value as Json;
use stackwell::code::Row;
use stackwell::effects::{Event, Interpret};
use stackwell::{Host, Limits, Loader, Machine, Outcome, Recorder, Script, Silent, Value};

use crate::exit::{Exit, Failure, Status};
use crate::json::{self, Listing};
use crate::options::{MachineName, ProgramOptions, RunOptions};
use crate::table::Table;
use crate::terminal::Console;

/// The machines that can trace.
pub const MACHINES: [Machine; 3] = [Machine::Tree, Machine::Stack, Machine::Register];

/// Print a table of the machine's state after each instruction
#[derive(Args)]
#[command(after_help = "\
Examples:
  stackwell trace --machine register -e '2 + (3 + 4)'
  stackwell trace --machine tree -e 'catch(2 + throw(), 3)'
  stackwell trace -e 'loop { print(1) }' --fuel 2")]
pub struct Trace {
    #[command(flatten)]
    program: ProgramOptions,

    /// `tree`, `stack` or `register`; `auto` is `stack`
    #[arg(long, value_enum, default_value = "auto", hide_possible_values = true)]
    machine: MachineName,

    #[command(flatten)]
    run: RunOptions,
}

impl Trace {
    pub fn execute(self) -> Exit {
        let script = self.machine.place_among(&MACHINES, self.program.load(Loader::new())?)?;
        if self.program.json {
            return self.as_json(&script);
        }
        table(&script, &self.program.inputs.values(&script)?, self.run.state, &self.run.start()?)
    }

    fn as_json(&self, script: &Script) -> Exit {
        let mut recorder = Recorder::with_state(self.run.state).max_output(self.run.max_memory);
        let mut rows = Listing::new("rows");
        let (inputs, limits) = (self.program.inputs.values(script)?, self.run.start()?);
        let outcome = trace(script, &inputs, &mut recorder, &limits, |row| {
            rows.push(&Json::from_iter(once(("instruction", row.instruction())).chain(row.cells())))
        })?;
        rows.close(json::run(&outcome, &recorder, script.machine()))?;
        Ok(Status::of(outcome.result()))
    }
}

/// Runs `script`, and prints its table and its result.
pub fn table(script: &Script, inputs: &[Value<'_>], state: i64, limits: &Limits) -> Exit {
    let console = Console::new(false);
    let table = RefCell::new(Table::new(console.clone()));
    // If this cannot be written, the next row cannot either, and that stops the run.
    let mut host = Silent::with_state(state).logged(|event| {
        if let Event::Print(value) = event {
            let _ = table.borrow_mut().across(format!("> {value}"));
        }
    });
    let outcome = trace(script, inputs, &mut host, limits, |row| {
        let mut table = table.borrow_mut();
        if row.instruction().is_empty() {
            table.row(once("").chain(row.cells().map(|(column, _)| column)))?;
        }
        table.row(once(row.instruction()).chain(row.cells().map(|(_, cell)| cell)))
    })?;
    table.borrow_mut().flush()?;
    console.finish(outcome.result())
}

fn trace(
    script: &Script,
    inputs: &[Value<'_>],
    host: &mut dyn Host,
    limits: &Limits,
    mut write: impl FnMut(Row<'_>) -> io::Result<()>,
) -> Result<Outcome<Value<'static>>, Failure> {
    let mut written = Ok(());
    let outcome = script.trace(inputs, host, limits, |row| {
        written = write(row);
        if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    written?;
    Ok(outcome)
}
