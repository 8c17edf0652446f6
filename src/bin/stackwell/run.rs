//! `stackwell run`

use clap::Args;
use stackwell::{Host, Loader, Recorder, Script, Value};

use crate::exit::{Exit, Status};
use crate::options::{MachineName, ProgramOptions, RunOptions};
use crate::terminal::Console;
use crate::{json, terminal};

/// Run a program: print its output, then its value
#[derive(Args)]
#[command(after_help = "\
Examples:
  stackwell run -e 'for i in 1..=3 { print(i * i); }'
  stackwell run fib.sw --input size=30 --machine vm --timeout 2s")]
pub struct Run {
    #[command(flatten)]
    program: ProgramOptions,

    /// The machine to run on; `auto` picks one that can
    #[arg(long, value_enum, default_value = "auto")]
    machine: MachineName,

    #[command(flatten)]
    run: RunOptions,
}

impl Run {
    pub fn execute(self) -> Exit {
        let script = self.machine.place(self.program.load(Loader::new())?)?;
        if self.program.json { self.as_json(&script) } else { self.as_text(&script) }
    }

    fn as_text(&self, script: &Script) -> Exit {
        let mut console = Console::new(self.run.state);
        let outcome = script.run_with(&self.program.inputs(), &mut console, &self.run.start());
        if let Ok(value) = outcome.result()
            && *value != Value::Unit
        {
            // `finish` reports a failure.
            let _ = console.print(value);
        }
        console.finish()?;
        Ok(outcome.result().map_err(terminal::stop).map_or(Status::NoValue, |_| Status::Success))
    }

    fn as_json(&self, script: &Script) -> Exit {
        let mut recorder = Recorder::with_state(self.run.state).max_output(self.run.max_memory);
        let outcome = script.run_with(&self.program.inputs(), &mut recorder, &self.run.start());
        let mut object = json::result(outcome.result());
        object.insert("output".into(), recorder.output().into());
        object.insert("state".into(), recorder.state().into());
        object.insert("steps".into(), outcome.steps().into());
        object.insert("machine".into(), script.machine().name().into());
        json::write(&object.into())?;
        Ok(outcome.result().map_or(Status::NoValue, |_| Status::Success))
    }
}
