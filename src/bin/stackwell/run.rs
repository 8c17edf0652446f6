//! `stackwell run`

use std::hash::{BuildHasher, RandomState};
use std::io;

use clap::{Args, ValueEnum};
use stackwell::effects::{self, Interpret};
use stackwell::{
    Effect, Host, Limits, Loader, Outcome, Recorder, Script, Silent, Stop, StopKind, Value,
};

use crate::document::DataFile;
use crate::exit::{Exit, Failure, Status};
use crate::inputs;
use crate::json::{self, Listing};
use crate::options::{MachineName, ProgramOptions, RunOptions};
use crate::step::Stepper;
use crate::terminal::{self, Console};

/// Run a program: print its output, then its value
#[derive(Args)]
#[command(after_help = "\
Examples:
  stackwell run -e 'for i in 1..=3 { print(i * i); }'
  stackwell run fib.sw --input size=30 --machine vm --timeout 2s
  stackwell run invoice.sw --data order=order.json
  stackwell run -e 'total > 100' --each orders.jsonl
  stackwell run -e 'choose(1, 2) + choose(10, 20)' --search all
  stackwell run -e 'set(get() + 1)' --state 41 --log-effects")]
pub struct Run {
    #[command(flatten)]
    program: ProgramOptions,

    /// Run once for each record of JSON Lines or of one array, and write each value as a line of JSON
    #[arg(long, value_name = "[NAME=]FILE", value_parser = inputs::data_file)]
    #[arg(conflicts_with_all = ["search", "seed", "log_effects", "step", "interrupt_after"])]
    each: Option<DataFile>,

    /// The machine to run on; `auto` picks one that can
    #[arg(long, value_enum, default_value = "auto")]
    machine: MachineName,

    /// Which paths of `choose` to follow
    #[arg(long, value_enum, default_value = "first")]
    search: Search,

    /// The seed of --search random [default: a new one each time]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,

    /// Write each print, get and set to standard error
    #[arg(long)]
    log_effects: bool,

    /// Wait for Enter after each printed line
    #[arg(long, conflicts_with = "json")]
    step: bool,

    #[command(flatten)]
    run: RunOptions,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Search {
    /// The first path that does not fail
    First,
    /// Every path that does not fail, in order
    All,
    /// One path, chosen at random
    Random,
    /// The same as `all`, on every core
    Parallel,
}

/// Takes each result of a search as it is found.
type Found<'a> = dyn FnMut(Path<'_>) -> io::Result<()> + 'a;

struct Path<'a> {
    result: Result<&'a Value<'static>, &'a Stop>,
    state: i64,
    steps: u64,
}

enum End {
    /// Of a search that gives one result.
    Run(Outcome<Value<'static>>),
    /// Of one that gives many, with whatever cut it short.
    Search(Option<Stop>),
}

impl Run {
    pub fn execute(self) -> Exit {
        if let Some(file) = &self.each {
            return crate::each::run(file, &self.program, self.machine, &self.run);
        }
        let script = self.machine.place(self.program.load(Loader::new())?)?;
        if self.program.json { self.as_json(&script) } else { self.as_text(&script) }
    }

    fn as_text(&self, script: &Script) -> Exit {
        let mut console = Console::new(self.step || self.log_effects);
        let mut printer = Silent::with_state(self.run.state).print_to(console.clone());
        let end = self.interpret(script, &mut printer, &mut |path| console.result(path.result));
        printer.finish()?;
        match end? {
            End::Run(outcome) => console.finish(outcome.result()),
            End::Search(stop) => console.finish(stop.as_ref().map_or(Ok(&Value::Unit), Err)),
        }
    }

    fn as_json(&self, script: &Script) -> Exit {
        let mut recorder = Recorder::with_state(self.run.state).max_output(self.run.max_memory);
        let mut results = Listing::new("results");
        let end = self.interpret(script, &mut recorder, &mut |path| {
            let mut object = json::result(path.result);
            object.insert("state", path.state);
            object.insert("steps", path.steps);
            results.push(&object)
        })?;
        match end {
            End::Run(outcome) => {
                json::write(&json::run(&outcome, &recorder, script.machine()))?;
                Ok(Status::of(outcome.result()))
            }
            End::Search(stop) => {
                let (output, machine) = (recorder.output().into(), script.machine().name().into());
                results.finish(stop.as_ref(), [("output", output), ("machine", machine)])
            }
        }
    }

    /// Runs `script` on `host`, as the flags say.
    fn interpret(
        &self,
        script: &Script,
        host: &mut dyn Host,
        found: &mut Found<'_>,
    ) -> Result<End, Failure> {
        let inputs = self.program.inputs.values(script)?;
        let stepper = self.step.then(|| Stepper::new(self.program.is_standard_input()));
        let mut host =
            host.stepped(|| stepper.as_ref().map_or(Ok(()), Stepper::wait)).logged(|event| {
                if self.log_effects {
                    terminal::note(&event.to_string());
                }
            });
        Ok(self.follow(script, &inputs, &mut host, &self.run.start()?, found)?)
    }

    fn follow(
        &self,
        script: &Script,
        inputs: &[Value<'_>],
        host: &mut dyn Host,
        limits: &Limits,
        found: &mut Found<'_>,
    ) -> io::Result<End> {
        let start = || script.start(inputs, limits).expect("the inputs declared their own types");
        // Without a choice there is one path, which any machine can follow.
        let chooses = script.effects().contains(Effect::Chooses);
        match self.search {
            Search::Random if chooses => {
                let seed = self.seed.unwrap_or_else(|| RandomState::new().hash_one(()));
                Ok(End::Run(start().random(seed, host)))
            }
            Search::First | Search::Random => Ok(End::Run(script.run_with(inputs, host, limits))),
            Search::All | Search::Parallel if !chooses => {
                let outcome = script.run_with(inputs, host, limits);
                match outcome.result() {
                    Err(stop) if matches!(stop.kind(), StopKind::Timeout | StopKind::Cancelled) => {
                        Ok(End::Search(Some(stop.clone())))
                    }
                    result => found(Path { result, state: host.get(), steps: outcome.steps() })
                        .map(|()| End::Search(None)),
                }
            }
            // Threads keep their own cells, which the log would not see.
            Search::Parallel if !self.log_effects => each(start().parallel(host), found),
            Search::All | Search::Parallel => each(start().all(host), found),
        }
    }
}

fn each(
    paths: impl Iterator<Item = Result<effects::Path, Stop>>,
    found: &mut Found<'_>,
) -> io::Result<End> {
    for path in paths {
        match path {
            Ok(path) => {
                found(Path { result: path.result(), state: path.state(), steps: path.steps() })?;
            }
            Err(stop) => return Ok(End::Search(Some(stop))),
        }
    }
    Ok(End::Search(None))
}
