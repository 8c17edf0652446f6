//! What the page can ask.

use std::time::Duration;

use serde::Deserialize;
use stackwell::Limits;
use stackwell::code::Target;

use crate::clock;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Request {
    pub action: Action,
    pub source: String,
    /// A JSON object whose keys are inputs, or nothing.
    #[serde(default)]
    pub input: String,
    /// For `Each`: more such objects, whose types the program declares.
    #[serde(default)]
    pub records: Vec<String>,
    #[serde(default)]
    pub untyped: bool,
    #[serde(default)]
    pub state: i64,
    pub machine: Option<String>,
    pub to: Option<Form>,
    fuel: Option<u64>,
    max_depth: Option<usize>,
    max_paths: Option<u64>,
    max_memory: Option<usize>,
    timeout_ms: Option<u64>,
    interrupt_after_ms: Option<u64>,
}

/// Each is the subcommand of that name. `Search` is `run --search all`, and `Each` is `run --each`.
#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Action {
    Check,
    Compile,
    Run,
    Search,
    Each,
    Trace,
    Outcomes,
    Compare,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Form {
    Tree,
    Graph,
    Stack,
    Shapes,
    Register,
    Vm,
    Dot,
}

impl Request {
    /// The limits of a run that starts now. A tab has less to spare than a process, by default.
    pub fn limits(&self) -> Limits {
        let limits = Limits::new()
            .max_memory(self.max_memory.unwrap_or(64 << 20))
            .timeout(Duration::from_millis(self.timeout_ms.unwrap_or(10_000)));
        let limits = self.fuel.into_iter().fold(limits, Limits::fuel);
        let limits = self.max_depth.into_iter().fold(limits, Limits::max_depth);
        let limits = self.max_paths.into_iter().fold(limits, Limits::max_paths);
        match self.interrupt_after_ms {
            Some(delay) => limits.handle(&clock::alarm(Duration::from_millis(delay))),
            None => limits,
        }
    }

    pub fn target(&self) -> Target {
        match self.to.unwrap_or(Form::Stack) {
            Form::Tree => Target::Tree,
            Form::Graph => Target::Graph,
            Form::Stack => Target::Stack,
            Form::Shapes => Target::Shapes,
            Form::Register => Target::Register,
            Form::Vm => Target::Vm,
            Form::Dot => Target::Dot,
        }
    }
}
