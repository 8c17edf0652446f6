//! `stackwell run --each`

use std::collections::VecDeque;
use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use stackwell::effects::Interpret;
use stackwell::{Limits, Loader, Outcome, Recorder, Script, Silent, Value};

use crate::document::{DataFile, Fault};
use crate::exit::{Exit, Failure, Status};
use crate::inputs::Binding;
use crate::json::{self, Object};
use crate::options::{MachineName, ProgramOptions, RunOptions};
use crate::records::{Broken, Record, Records};
use crate::sample::{self, Sample};
use crate::terminal::{self, Console};

pub fn run(
    file: &DataFile,
    program: &ProgramOptions,
    machine: MachineName,
    run: &RunOptions,
) -> Exit {
    let console = Console::new(false);
    let mut waiting = console.clone();
    // If this cannot be written, the next value cannot either.
    let mut records = Records::new(file.open()?, move || _ = waiting.flush());
    let (mut held, mut broken, mut sampled) = (VecDeque::new(), None, None);
    let mut sampler = || {
        let mut sample = Sample::default();
        while held.len() < sample::RECORDS {
            let Some(record) = records.next().unwrap_or_else(|it| broken.replace(it).and(None))
            else {
                break;
            };
            // A faulty record gets its message when its turn comes, and must leave no trace here.
            let mut one = Sample::default();
            if record.visit(one.seed()).is_ok() {
                sample.merge(&one);
            }
            held.push_back((record.line, record.bytes.to_vec()));
        }
        sampled = Some(sample.total());
        Ok(sample)
    };
    let loaded = program.load_for(Loader::new(), Some((file, &mut sampler)));
    let script = match loaded {
        // With no record to take types from, the fault is more likely the file's.
        Err(Failure::Rejected { .. }) if sampled == Some(0) => {
            let first = held.front().map(|(line, bytes)| Record { line: *line, bytes });
            let fault = first.and_then(|it| it.visit(Sample::default().seed()).err());
            return match (fault, broken) {
                (Some(fault), _) => Err(Failure::Usage(file.describe(&fault))),
                (_, Some(broken)) => Err(file.broken(broken)),
                (None, None) => {
                    terminal::note(&format!("note: {file} has no records"));
                    Ok(Status::Success)
                }
            };
        }
        loaded => machine.place(loaded?)?,
    };
    let (inputs, binding) = program.inputs.values_with(&script, Some(file))?;
    let binding = binding.expect("there is a file of records");
    let (limits, progress) = (run.start()?, Progress::new());
    let (as_json, line) = (program.json, Vec::new());
    let mut each =
        Each { file, script, binding, inputs, limits, run, as_json, console, line, progress };
    let cancelled = || crate::ctrl_c::handle().is_cancelled();
    for (line, bytes) in held.into_iter().take_while(|_| !cancelled()) {
        each.record(&Record { line, bytes: &bytes })?;
    }
    while broken.is_none() && !cancelled() {
        match records.next() {
            Ok(Some(record)) => each.record(&record)?,
            Ok(None) => break,
            Err(cause) => broken = Some(cause),
        }
    }
    each.progress.clear();
    match broken {
        Some(Broken::At(line, message)) => {
            each.invalid(&Fault { line, path: String::new(), message: message.to_owned() })?;
        }
        Some(unreadable) => return Err(file.broken(unreadable)),
        None => {}
    }
    each.console.flush()?;
    Ok(if each.progress.failed > 0 || cancelled() { Status::NoValue } else { Status::Success })
}

struct Each<'a> {
    file: &'a DataFile,
    script: Script,
    binding: Binding,
    inputs: Vec<Value<'static>>,
    limits: Limits,
    run: &'a RunOptions,
    as_json: bool,
    console: Console,
    /// A value is written here first, so that one which JSON cannot hold leaves no half line.
    line: Vec<u8>,
    progress: Progress,
}

impl Each<'_> {
    fn record(&mut self, record: &Record<'_>) -> io::Result<()> {
        self.progress.count();
        if let Err(fault) = self.binding.read(record, &mut self.inputs) {
            return self.invalid(&fault);
        }
        let outcome = if self.as_json { self.write_object()? } else { self.run_plainly() };
        let message = match outcome.result() {
            Ok(_) if self.as_json => return Ok(()),
            Ok(value) => {
                self.line.clear();
                match serde_json::to_writer(&mut self.line, value) {
                    Ok(()) => self.line.push(b'\n'),
                    Err(cause) => {
                        return self.fail(record.line, format!("its value is not JSON: {cause}"));
                    }
                }
                return self.console.write_all(&self.line);
            }
            Err(stop) => stop.to_string(),
        };
        self.fail(record.line, message)
    }

    fn run_plainly(&self) -> Outcome<Value<'static>> {
        let mut host = Silent::with_state(self.run.state).print_to(io::stderr());
        self.script.run_with(&self.inputs, &mut host, &self.limits)
    }

    fn write_object(&mut self) -> io::Result<Outcome<Value<'static>>> {
        let mut recorder = Recorder::with_state(self.run.state).max_output(self.run.max_memory);
        let outcome = self.script.run_with(&self.inputs, &mut recorder, &self.limits);
        writeln!(self.console, "{}", json::run(&outcome, &recorder, self.script.machine()))?;
        Ok(outcome)
    }

    fn fail(&mut self, line: usize, message: String) -> io::Result<()> {
        self.report(&Fault { line, path: String::new(), message })
    }

    fn invalid(&mut self, fault: &Fault) -> io::Result<()> {
        if self.as_json {
            let mut object = Object::default();
            object.insert("outcome", "invalid");
            object.insert("message", &fault.message);
            object.insert("path", &fault.path);
            object.insert("line", fault.line);
            writeln!(self.console, "{object}")?;
        }
        self.report(fault)
    }

    fn report(&mut self, fault: &Fault) -> io::Result<()> {
        self.console.flush()?;
        self.progress.failed += 1;
        self.progress.clear();
        terminal::error(&self.file.describe(fault));
        Ok(())
    }
}

/// A count on standard error, while that is a terminal and the values go elsewhere.
struct Progress {
    records: u64,
    failed: u64,
    /// When to show it next. `None` if never.
    due: Option<Instant>,
    is_shown: bool,
}

impl Progress {
    const PAUSE: Duration = Duration::from_millis(250);

    fn new() -> Progress {
        let is_wanted = io::stderr().is_terminal() && !io::stdout().is_terminal();
        let due = is_wanted.then(|| Instant::now() + Progress::PAUSE);
        Progress { records: 0, failed: 0, due, is_shown: false }
    }

    #[inline]
    fn count(&mut self) {
        if self.due.is_some_and(|due| Instant::now() >= due) {
            let _ =
                write!(io::stderr(), "\x1b[K{} records, {} failed\r", self.records, self.failed);
            (self.due, self.is_shown) = (Some(Instant::now() + Progress::PAUSE), true);
        }
        self.records += 1;
    }

    fn clear(&mut self) {
        if std::mem::take(&mut self.is_shown) {
            let _ = write!(io::stderr(), "\x1b[K");
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.clear();
    }
}
