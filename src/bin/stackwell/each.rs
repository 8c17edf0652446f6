//! `stackwell run --each`

use std::cell::LazyCell;
use std::collections::VecDeque;
use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};
use stackwell::{Loader, Value};

use crate::answers::{Answer, Job};
use crate::document::{DataFile, Fault};
use crate::exit::{Exit, Failure, Status};
use crate::options::{MachineName, ProgramOptions, RunOptions};
use crate::records::{Broken, Record, Records};
use crate::sample::{self, Sample};
use crate::terminal::{self, Console};

/// Threads are started only once there have been this many records.
const FEW_RECORDS: u64 = 2_000;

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
    let (limits, as_json) = (run.start()?, program.json);
    let job = Job { script, binding, inputs: inputs.clone(), limits, run, as_json };
    let mut each = Each { file, job, inputs, console, progress: Progress::new() };
    // On a terminal, a slow record must not hold back those before it.
    let may_share = each.job.is_quiet() && !io::stdout().is_terminal();
    let pool = LazyCell::new(threads);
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
        if may_share
            && each.progress.records > FEW_RECORDS
            && let Some(pool) = &*pool
        {
            each.records(&records.waiting_lines(), pool)?;
        }
    }
    each.progress.clear();
    match broken {
        Some(Broken::At(line, message)) => {
            let fault = Fault { line, path: String::new(), message: message.to_owned() };
            each.write(Answer::invalid(fault, as_json))?;
        }
        Some(unreadable) => return Err(file.broken(unreadable)),
        None => {}
    }
    each.console.flush()?;
    Ok(if each.progress.failed > 0 || cancelled() { Status::NoValue } else { Status::Success })
}

/// `None` if there is one core, or no thread can be started.
fn threads() -> Option<ThreadPool> {
    let pool = ThreadPoolBuilder::new().stack_size(8 << 20).build();
    pool.ok().filter(|pool| pool.current_num_threads() > 1)
}

struct Each<'a> {
    file: &'a DataFile,
    job: Job<'a>,
    inputs: Vec<Value<'static>>,
    console: Console,
    progress: Progress,
}

impl Each<'_> {
    fn record(&mut self, record: &Record<'_>) -> io::Result<()> {
        self.progress.count();
        let answer = self.job.answer(record, &mut self.inputs);
        self.write(answer)
    }

    fn records(&mut self, records: &[Record<'_>], pool: &ThreadPool) -> io::Result<()> {
        if records.is_empty() {
            return Ok(());
        }
        let job = &self.job;
        for (record, answer) in records.iter().zip(pool.install(|| job.answers(records))) {
            match answer {
                Some(answer) => {
                    self.progress.count();
                    self.write(answer)?;
                }
                None if crate::ctrl_c::handle().is_cancelled() => break,
                None => self.record(record)?,
            }
        }
        Ok(())
    }

    fn write(&mut self, Answer { line, fault }: Answer) -> io::Result<()> {
        self.console.write_all(&line)?;
        let Some(fault) = fault else { return Ok(()) };
        self.console.flush()?;
        self.progress.failed += 1;
        self.progress.clear();
        terminal::error(&self.file.describe(&fault));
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
