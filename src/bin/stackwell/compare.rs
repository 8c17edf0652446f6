//! `stackwell compare`

use std::io;

use clap::Args;
use stackwell::Loader;
use stackwell::code::{Comparison, Entrant};

use crate::exit::{Exit, Status};
use crate::options::{ProgramOptions, RunOptions};
use crate::table::Table;
use crate::{json, terminal};

/// Run a program on every machine that can, and exit with 1 if two disagree
#[derive(Args)]
#[command(after_help = "\
Examples:
  stackwell compare fib.sw --input size=25
  stackwell compare --untyped -e '(|x| x(x))(|x| x(x))' --fuel 1000")]
pub struct Compare {
    #[command(flatten)]
    program: ProgramOptions,

    #[command(flatten)]
    run: RunOptions,
}

/// The most characters of a result that the table shows.
const RESULT_CHARS: usize = 40;

impl Compare {
    pub fn execute(self) -> Exit {
        self.run.refuse_interrupt("an interrupt would reach each machine at a different place")?;
        let script = self.program.load(Loader::new())?;
        let inputs = self.program.inputs.values(&script)?;
        let comparison = script.compare(&inputs, self.run.state, &self.run.start()?);
        let agrees = comparison.agrees();
        if self.program.json {
            let machines: Vec<_> = comparison.entrants().iter().map(object).collect();
            json::write(&format_args!(
                r#"{{"agree":{agrees},"machines":[{}]}}"#,
                machines.join(",")
            ))?;
        } else {
            table(&comparison)?;
        }
        if !agrees {
            terminal::error("the machines disagree, which is a fault in Stackwell");
        }
        Ok(if agrees && !crate::ctrl_c::handle().is_cancelled() {
            Status::Success
        } else {
            Status::NoValue
        })
    }
}

fn object(entrant: &Entrant) -> String {
    let mut object = json::result(entrant.result());
    object.insert("output", entrant.output());
    object.insert("state", entrant.state());
    object.insert("steps", entrant.steps());
    object.insert("machine", entrant.name());
    object.insert("code_size", entrant.code_size());
    object.insert("seconds", entrant.time().as_secs_f64());
    object.to_string()
}

fn table(comparison: &Comparison) -> io::Result<()> {
    let mut table = Table::new(io::stdout().lock());
    table.row(["machine", "result", "lines", "state", "steps", "code size", "time"])?;
    for entrant in comparison.entrants() {
        let mut result = terminal::summary(entrant.result());
        if let Some((end, _)) = result.char_indices().nth(RESULT_CHARS) {
            result.replace_range(end.., "…");
        }
        table.row([
            entrant.name().to_owned(),
            result,
            entrant.output().len().to_string(),
            entrant.state().to_string(),
            entrant.steps().to_string(),
            entrant.code_size().map_or("-".to_owned(), |size| size.to_string()),
            format!("{:.1?}", entrant.time()),
        ])?;
    }
    table.flush()
}
