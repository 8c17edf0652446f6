//! What `--each` makes of one record, and of several at once.

use std::io;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::iter::{IntoParallelRefIterator, ParallelIterator};
use stackwell::effects::Interpret;
use stackwell::{Effect, Limits, Recorder, Script, Silent, Value};

use crate::document::Fault;
use crate::inputs::Binding;
use crate::json::{self, Object};
use crate::options::RunOptions;
use crate::records::Record;

/// The most output that waits for earlier records.
const MAX_WAITING: usize = 16 << 20;

pub struct Job<'a> {
    pub script: Script,
    pub binding: Binding,
    /// Those that do not come from the record have their values.
    pub inputs: Vec<Value<'static>>,
    pub limits: Limits,
    pub run: &'a RunOptions,
    pub as_json: bool,
}

#[derive(Default)]
pub struct Answer {
    /// For standard output: a whole line, or nothing.
    pub line: Vec<u8>,
    pub fault: Option<Fault>,
}

impl Answer {
    pub fn invalid(fault: Fault, as_json: bool) -> Answer {
        let mut object = Object::default();
        object.insert("outcome", "invalid");
        object.insert("message", &fault.message);
        object.insert("path", &fault.path);
        object.insert("line", fault.line);
        let line = if as_json { format!("{object}\n").into_bytes() } else { Vec::new() };
        Answer { line, fault: Some(fault) }
    }
}

impl Job<'_> {
    /// Whether a run does nothing but give its [`Answer`].
    pub fn is_quiet(&self) -> bool {
        self.as_json || !self.script.effects().contains(Effect::Prints)
    }

    /// `inputs` starts as a copy of the job's, and may be used again.
    pub fn answer(&self, record: &Record<'_>, inputs: &mut [Value<'static>]) -> Answer {
        if let Err(fault) = self.binding.read(record, inputs) {
            return Answer::invalid(fault, self.as_json);
        }
        let (script, limits, state) = (&self.script, &self.limits, self.run.state);
        let fault = |message| Some(Fault { line: record.line, path: String::new(), message });
        if self.as_json {
            let mut recorder = Recorder::with_state(state).max_output(self.run.max_memory);
            let outcome = script.run_with(inputs, &mut recorder, limits);
            let line = format!("{}\n", json::run(&outcome, &recorder, script.machine()));
            let fault = outcome.result().err().and_then(|stop| fault(stop.to_string()));
            return Answer { line: line.into_bytes(), fault };
        }
        let mut host = Silent::with_state(state).print_to(io::stderr());
        let value = script.run_with(inputs, &mut host, limits).into_result();
        let line = value.map_err(|stop| stop.to_string()).and_then(|value| {
            serde_json::to_vec(&value).map_err(|cause| format!("its value is not JSON: {cause}"))
        });
        match line {
            Ok(mut line) => {
                line.push(b'\n');
                Answer { line, fault: None }
            }
            Err(message) => Answer { fault: fault(message), ..Answer::default() },
        }
    }

    /// Answers on the threads of the current pool. A record is left out if the run has been
    /// cancelled, or if too much output is waiting.
    pub fn answers(&self, records: &[Record<'_>]) -> Vec<Option<Answer>> {
        let waiting = AtomicUsize::new(0);
        let answer = |inputs: &mut Vec<_>, record| {
            let is_wanted =
                waiting.load(Relaxed) < MAX_WAITING && !crate::ctrl_c::handle().is_cancelled();
            let answer = is_wanted.then(|| self.answer(record, inputs))?;
            // Counting the short ones would only make the threads contend.
            if answer.line.len() > 1 << 10 {
                waiting.fetch_add(answer.line.len(), Relaxed);
            }
            Some(answer)
        };
        records.par_iter().map_init(|| self.inputs.clone(), answer).collect()
    }
}
