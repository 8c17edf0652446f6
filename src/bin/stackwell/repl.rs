//! `stackwell repl`

use std::env;
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;
use stackwell::code::Target;
use stackwell::effects::Interpret;
use stackwell::interactive::{Entry, Session};
use stackwell::{Diagnostic, Host, LoadError, Loader, Machine, Silent, Value};

use crate::exit::{self, Exit, Failure, Status};
use crate::inputs::InputOptions;
use crate::options::{MachineName, RunOptions};
use crate::terminal::{self, Console};
use crate::trace;

const HELP: &str = "\
Type an expression or statements. Variables and functions stay defined.
An unfinished entry goes on over the next lines.

  :type TEXT       its type and effects, without running it
  :code TEXT       its code on the current machine
  :trace TEXT      the machine's state after each instruction; defines nothing
  :machine [NAME]  show or choose the machine: auto, eval, tree, stack, register, vm, jit
  :help            this text
  :quit            leave, as Ctrl-D does

Ctrl-C stops a run, or discards what you have typed.";

/// Run entries at a prompt, keeping their variables and functions
#[derive(Args)]
#[command(after_help = "\
Examples:
  stackwell repl
  stackwell repl --data order=order.json
  stackwell repl --untyped --machine register --fuel 100000

History is kept in ~/.stackwell_history, or in the file that STACKWELL_HISTORY names.")]
pub struct Repl {
    /// The machine to start on
    #[arg(long, value_enum, default_value = "auto")]
    machine: MachineName,

    /// Skip the type checker
    #[arg(long)]
    untyped: bool,

    #[command(flatten)]
    inputs: InputOptions,

    #[command(flatten)]
    run: RunOptions,
}

struct Prompt {
    options: Repl,
    session: Session,
    state: i64,
}

impl Repl {
    fn session(&self) -> Result<Session, Failure> {
        if self.inputs.files().iter().any(|file| file.is_standard_input()) {
            return Err(Failure::Usage(
                "the prompt reads standard input, so --data needs a file".into(),
            ));
        }
        let empty = self.inputs.declare(Loader::new(), None, None)?.script("");
        let empty = empty.map_err(|error| Failure::Rejected { error, json: false })?;
        let session = if self.untyped { Session::untyped() } else { Session::new() };
        let inputs = empty.input_schemas().zip(self.inputs.values(&empty)?);
        Ok(inputs
            .fold(session, |session, ((name, schema), value)| session.input(name, schema, value)))
    }

    pub fn execute(self) -> Exit {
        self.run.refuse_interrupt("the prompt has many runs")?;
        let session = self.session()?;
        let mut editor = DefaultEditor::new().map_err(|error| Failure::Usage(error.to_string()))?;
        let is_terminal = io::stdin().is_terminal();
        let history = history_file().filter(|_| is_terminal);
        // The prompt works without its history, so a file that cannot be used is no error.
        let _ = history.as_ref().map(|path| editor.load_history(path));
        if is_terminal {
            writeln!(
                io::stdout(),
                "Stackwell {}. Type :help for help.",
                env!("CARGO_PKG_VERSION")
            )?;
        }
        let mut prompt = Prompt { state: self.run.state, options: self, session };
        while let Some(text) = read(&mut editor, is_terminal)? {
            let _ = editor.add_history_entry(&text);
            let _ = history.as_ref().map(|path| editor.append_history(path));
            crate::ctrl_c::handle().reset();
            let answered = match split_command(&text) {
                ("q" | "quit", _) => break,
                (command, rest) => prompt.answer(command, rest),
            };
            match answered {
                Err(Failure::Output(error)) => return Err(error.into()),
                answered => drop(exit::code(answered)),
            }
        }
        Ok(Status::Success)
    }
}

impl Prompt {
    fn answer(&mut self, command: &str, text: &str) -> Exit {
        let said = match command {
            "" => return self.run(text),
            "trace" => return self.trace(text),
            "t" | "type" => {
                let entry = self.load(text)?;
                match (entry.script().type_name(), entry.script().effects()) {
                    (None, _) => {
                        return Err(Failure::Usage("an untyped prompt knows no types".into()));
                    }
                    (Some(ty), effects) if effects.is_empty() => ty,
                    (Some(ty), effects) => format!("{ty} (effects: {effects})"),
                }
            }
            "c" | "code" => {
                let entry = self.load(text)?;
                let target = match entry.script().machine() {
                    Machine::Eval | Machine::Tree => Target::Tree,
                    Machine::Register => Target::Register,
                    Machine::Vm | Machine::Jit => Target::Vm,
                    _ => Target::Stack,
                };
                entry.script().listing(target).map_err(|error| Failure::Usage(error.to_string()))?
            }
            "m" | "machine" => {
                if !text.is_empty() {
                    let unknown =
                        |_| Failure::Usage(format!("there is no machine `{text}`; see :help"));
                    self.options.machine = MachineName::from_str(text, true).map_err(unknown)?;
                }
                format!("machine: {}", self.options.machine.machine().map_or("auto", Machine::name))
            }
            "h" | "help" | "?" => HELP.to_owned(),
            _ => {
                return Err(Failure::Usage(format!("there is no command `:{command}`; see :help")));
            }
        };
        writeln!(io::stdout(), "{}", said.trim_end())?;
        Ok(Status::Success)
    }

    fn run(&mut self, text: &str) -> Exit {
        let entry = self.load(text)?;
        let mut console = Console::new(true);
        let mut printer = Silent::with_state(self.state).print_to(console.clone());
        let outcome = self.session.run(&entry, &mut printer, &self.options.run.start()?);
        self.state = printer.get();
        printer.finish()?;
        if outcome.result().is_ok_and(|value| *value != Value::Unit) {
            let ty = entry.script().type_name().map(|ty| format!(" : {ty}")).unwrap_or_default();
            writeln!(console, "{}{ty}", terminal::summary(outcome.result()))?;
            return Ok(Status::Success);
        }
        console.finish(outcome.result())
    }

    fn trace(&self, text: &str) -> Exit {
        let script = self.load(text)?.script().clone();
        let script = if trace::MACHINES.contains(&script.machine()) {
            script
        } else {
            script.on(Machine::Stack)?
        };
        trace::table(&script, self.session.inputs(), self.state, &self.options.run.start()?)
    }

    fn load(&self, text: &str) -> Result<Entry, Failure> {
        let advise = |fault: &Diagnostic| match fault.unknown_name()? {
            "exit" | "quit" | "q" => Some("to leave, type `:quit`".to_owned()),
            "help" => Some("for the prompt's commands, type `:help`".to_owned()),
            _ => None,
        };
        // `exit()` is told the same as `exit`.
        let text = if matches!(text.trim(), "exit()" | "quit()" | "help()") {
            text.trim().trim_end_matches("()")
        } else {
            text
        };
        let reject =
            |error: LoadError| Failure::Rejected { error: error.with_help(advise), json: false };
        let entry = self.session.load(text).map_err(reject)?;
        terminal::warnings(&[], entry.script().warnings());
        Ok(match self.options.machine.machine() {
            Some(machine) => entry.on(machine)?,
            None => entry,
        })
    }
}

/// The next entry, of as many lines as it needs, or `None` at the end of the input.
fn read(editor: &mut DefaultEditor, is_terminal: bool) -> Result<Option<String>, Failure> {
    let mut text = String::new();
    loop {
        let prompt = if !is_terminal {
            ""
        } else if text.is_empty() {
            "> "
        } else {
            ". "
        };
        match editor.readline(prompt) {
            Ok(line) if text.is_empty() && line.trim().is_empty() => {}
            Ok(line) => {
                text += &line;
                if !Session::is_unfinished(split_command(&text).1) {
                    return Ok(Some(text));
                }
                text.push('\n');
            }
            Err(ReadlineError::Interrupted) => text.clear(),
            // What is unfinished still gets its error.
            Err(ReadlineError::Eof) => return Ok(Some(text).filter(|text| !text.is_empty())),
            Err(error) => return Err(Failure::Usage(format!("cannot read the input: {error}"))),
        }
    }
}

/// The command after any `:`, and the rest.
fn split_command(text: &str) -> (&str, &str) {
    let Some(line) = text.trim().strip_prefix(':') else { return ("", text) };
    let (command, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    (if command.is_empty() { "help" } else { command }, rest.trim_start())
}

fn history_file() -> Option<PathBuf> {
    let default = || Some(env::home_dir()?.join(".stackwell_history"));
    env::var_os("STACKWELL_HISTORY").map(PathBuf::from).or_else(default)
}
