//! `stackwell outcomes`

use std::io::{self, Write};

use clap::Args;
use stackwell::effects::{Possibility, Run};
use stackwell::{Loader, Machine, Stop, StopKind, Value};

use crate::exit::Exit;
use crate::json::{self, Listing};
use crate::options::{MachineName, ProgramOptions, RunOptions};
use crate::terminal::{self, Console};

/// List every outcome that choice and interrupts allow, once each
///
/// A path that diverges ends as `fuel`. Without --fuel, each path may take 10,000 steps.
#[derive(Args)]
#[command(after_help = "\
Examples:
  stackwell outcomes -e 'unblock(catch(1, 2))'
  stackwell outcomes -e 'unblock(print(1) + block(loop {}))' --fuel 20")]
pub struct Outcomes {
    #[command(flatten)]
    program: ProgramOptions,

    /// `eval`, `tree`, `stack` or `register`; `auto` is `stack`
    #[arg(long, value_enum, default_value = "auto", hide_possible_values = true)]
    machine: MachineName,

    #[command(flatten)]
    run: RunOptions,
}

impl Outcomes {
    pub fn execute(self) -> Exit {
        self.run.refuse_interrupt("`outcomes` tries an interrupt at every place")?;
        let able = [Machine::Eval, Machine::Tree, Machine::Stack, Machine::Register];
        let script = self.machine.place_among(&able, self.program.load(Loader::new())?)?;
        let (inputs, limits) = (self.program.inputs.values(&script)?, self.run.start()?);
        let run = script.start(&inputs, &limits);
        let all = run.expect("the inputs declared their own types").outcomes(self.run.state);
        if self.program.json {
            let mut results = Listing::new("results");
            let stop = each(all, |possibility| {
                let mut object = json::result(possibility.result());
                object.insert("output", possibility.output().collect::<Vec<_>>());
                object.insert("state", possibility.state());
                results.push(&object)
            })?;
            return results.finish(stop.as_ref(), [("machine", script.machine().name().into())]);
        }
        let (mut console, mut ran_dry) = (Console::new(false), false);
        let stop = each(all, |possibility| {
            ran_dry |= possibility.result().is_err_and(|stop| stop.kind() == StopKind::Fuel);
            self.describe(possibility, &mut console)
        })?;
        let status = console.finish(stop.as_ref().map_or(Ok(&Value::Unit), Err));
        if ran_dry && self.run.fuel.is_none() {
            let steps = Run::OUTCOMES_FUEL;
            terminal::note(&format!(
                "note: `fuel` means more than {steps} steps; --fuel sets that"
            ));
        }
        status
    }

    /// The state and the output are shown where the path changed them.
    fn describe(&self, possibility: &Possibility, out: &mut Console) -> io::Result<()> {
        write!(out, "{}", terminal::summary(possibility.result()))?;
        if possibility.state() != self.run.state {
            write!(out, ", state {}", possibility.state())?;
        }
        if possibility.output().len() > 0 {
            write!(out, ", output {:?}", possibility.output().collect::<Vec<_>>())?;
        }
        writeln!(out)
    }
}

/// Gives the stop that cut the search short, if one did.
fn each(
    all: impl Iterator<Item = Result<Possibility, Stop>>,
    mut write: impl FnMut(&Possibility) -> io::Result<()>,
) -> io::Result<Option<Stop>> {
    for possibility in all {
        match possibility {
            Ok(possibility) => write(&possibility)?,
            Err(stop) => return Ok(Some(stop)),
        }
    }
    Ok(None)
}
