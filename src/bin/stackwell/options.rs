//! The flags that several commands share.

use std::path::PathBuf;
use std::thread;
use std::time::Duration;

use clap::{Args, ValueEnum};
use stackwell::{Limits, Loader, Machine, Script};

use crate::exit::Failure;
use crate::guesses::{Doubt, Guesses};
use crate::inputs::{InputOptions, Sampler};
use crate::{ctrl_c, json, source, terminal, units};

/// Which program, and with what inputs.
#[derive(Args)]
pub struct ProgramOptions {
    /// The program's file, or - for standard input
    #[arg(required_unless_present = "text")]
    file: Option<PathBuf>,

    /// The program itself
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true, conflicts_with = "file")]
    text: Option<String>,

    /// The `fn` to call, in place of `main`
    #[arg(long, value_name = "NAME")]
    entry: Option<String>,

    /// Skip the type checker
    #[arg(long)]
    pub untyped: bool,

    /// Reject a program that has warnings
    #[arg(long)]
    deny_warnings: bool,

    /// Write one JSON object to standard output, and nothing else
    #[arg(long)]
    pub json: bool,

    #[command(flatten)]
    pub inputs: InputOptions,
}

/// What a run starts with, and may spend.
#[derive(Args)]
#[command(next_help_heading = "State and limits")]
pub struct RunOptions {
    /// The cell's first value
    #[arg(long, value_name = "N", default_value_t = 0, allow_negative_numbers = true)]
    pub state: i64,

    /// Steps allowed: one for each call and each turn of a loop
    #[arg(long, value_name = "N")]
    pub fuel: Option<u64>,

    /// Calls in progress allowed [default: 10000]
    #[arg(long, value_name = "N")]
    max_depth: Option<usize>,

    /// Paths allowed in a search [default: 10000000]
    #[arg(long, value_name = "N")]
    max_paths: Option<u64>,

    /// Live memory allowed, and output held for --json
    #[arg(long, value_name = "SIZE", value_parser = units::bytes, default_value = "256MiB")]
    pub max_memory: usize,

    /// Time allowed, such as 200ms
    #[arg(long, value_name = "TIME", value_parser = units::duration)]
    timeout: Option<Duration>,

    /// Deliver one interrupt after this time; it waits while interrupts are blocked
    #[arg(long, value_name = "TIME", value_parser = units::duration)]
    interrupt_after: Option<Duration>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum MachineName {
    Auto,
    Eval,
    Tree,
    Stack,
    Register,
    Vm,
    Jit,
}

impl ProgramOptions {
    /// Reads the program and loads it with `loader`, to which this adds the inputs.
    pub fn load(&self, loader: Loader) -> Result<Script, Failure> {
        self.load_for(loader, None)
    }

    /// The same, for a run on `each` of some records.
    pub fn load_for(&self, loader: Loader, each: Option<Sampler<'_>>) -> Result<Script, Failure> {
        let is_each = each.as_ref().is_some_and(|(file, _)| file.is_standard_input());
        if self.standard_inputs() + usize::from(is_each) > 1 {
            return Err(Failure::Usage("only one file can be standard input".into()));
        }
        let (name, text) = match &self.file {
            Some(path) => source::named(path)?,
            None => ("<-e>".to_owned(), self.text.clone().unwrap_or_default()),
        };
        let loader = self.entry.iter().fold(loader.name(name), Loader::entry);
        let loader = if self.untyped { loader.untyped() } else { loader };
        let loader = if self.deny_warnings { loader.deny_warnings() } else { loader };
        // Many records give many objects, and none of them is the place for a warning.
        let is_one_object = self.json && each.is_none();
        let declared = self.inputs.declare(loader.clone(), Some(&text), each)?;
        let guesses = Guesses { literals: self.inputs.literals(), loader: &declared, text: &text };
        let reject = |error| Failure::Rejected { error: guesses.explain(error), json: self.json };
        let script = declared.script(&text).map_err(reject)?;
        let is_parameter = |name: &str| {
            loader.parameters(&text).is_ok_and(|all| all.iter().any(|it| it.0 == name))
        };
        match &guesses.lost_zeros(is_parameter)[..] {
            [Doubt { message, help }, ..] if self.deny_warnings => {
                return Err(Failure::Usage(format!("{message}; {help}")));
            }
            doubts if is_one_object => json::keep_warnings(doubts, script.warnings()),
            doubts => terminal::warnings(doubts, script.warnings()),
        }
        Ok(script)
    }

    pub fn is_standard_input(&self) -> bool {
        self.standard_inputs() > 0
    }

    fn standard_inputs(&self) -> usize {
        let data = self.inputs.files().iter().filter(|file| file.is_standard_input());
        self.file.iter().filter(|path| path.as_os_str() == "-").count() + data.count()
    }
}

impl RunOptions {
    /// For a command in which a real interrupt makes no sense, `because` of what it does.
    pub fn refuse_interrupt(&self, because: &str) -> Result<(), Failure> {
        match self.interrupt_after {
            Some(_) => Err(Failure::Usage(format!("--interrupt-after does not apply: {because}"))),
            None => Ok(()),
        }
    }

    /// The limits of a run that starts now. Ctrl-C cancels it, and `--interrupt-after` is ticking.
    pub fn start(&self) -> Result<Limits, Failure> {
        let handle = ctrl_c::handle();
        match self.interrupt_after {
            Some(Duration::ZERO) => handle.interrupt(),
            Some(delay) => {
                let timer = thread::Builder::new().spawn(move || {
                    thread::sleep(delay);
                    handle.interrupt();
                });
                let refuse = |error| format!("--interrupt-after cannot start its thread: {error}");
                timer.map_err(|error| Failure::Usage(refuse(error)))?;
            }
            None => {}
        }
        let limits = Limits::new().handle(handle).max_memory(self.max_memory);
        let limits = self.fuel.into_iter().fold(limits, Limits::fuel);
        let limits = self.max_depth.into_iter().fold(limits, Limits::max_depth);
        let limits = self.max_paths.into_iter().fold(limits, Limits::max_paths);
        Ok(self.timeout.into_iter().fold(limits, Limits::timeout))
    }
}

impl MachineName {
    /// `None` for `auto`.
    pub fn machine(self) -> Option<Machine> {
        Some(match self {
            MachineName::Auto => return None,
            MachineName::Eval => Machine::Eval,
            MachineName::Tree => Machine::Tree,
            MachineName::Stack => Machine::Stack,
            MachineName::Register => Machine::Register,
            MachineName::Vm => Machine::Vm,
            MachineName::Jit => Machine::Jit,
        })
    }

    pub fn place(self, script: Script) -> Result<Script, Failure> {
        Ok(match self.machine() {
            Some(machine) => script.on(machine)?,
            None => script,
        })
    }

    /// For a command that needs one of the `able` machines. `auto` is then `stack`.
    pub fn place_among(self, able: &[Machine], script: Script) -> Result<Script, Failure> {
        let machine = self.machine().unwrap_or(Machine::Stack);
        if !able.contains(&machine) {
            let able = able.iter().map(|it| format!("`{it}`")).collect::<Vec<_>>().join(", ");
            let why = format!("`{machine}` cannot pause as this command needs; use one of {able}");
            return Err(Failure::Usage(why));
        }
        Ok(script.on(machine)?)
    }
}
