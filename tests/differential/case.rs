//! A program, the settings to run it in, and what one run shows.

use std::fmt;
use std::ops::ControlFlow;

use stackwell::{Handle, Limits, Script, Span, Stop, StopKind, Value};

use crate::generate::{self, Family, Values};
use crate::host::{Event, INPUTS, Temper, Witness, describe};
use crate::tape::Tape;

/// Enough for any program that is not doubling a string.
pub const AMPLE_MEMORY: usize = 1 << 20;

pub struct Case {
    pub family: Family,
    pub values: Values,
    pub text: String,
    pub settings: Vec<Setting>,
}

#[derive(Clone, Debug)]
pub struct Setting {
    pub inputs: Vec<Value<'static>>,
    pub fuel: u64,
    pub depth: usize,
    pub memory: usize,
    pub starts_interrupted: bool,
    /// Whether `vm` and `jit` collect at every allocation.
    pub collects_always: bool,
    pub temper: Temper,
}

/// Everything that a caller can see of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Observation {
    /// One for a run, and one for each path of a search.
    pub ends: Vec<End>,
    pub events: Vec<Event>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct End {
    pub result: Result<String, (StopKind, String, Option<Span>)>,
    pub steps: u64,
    /// A path's own cell. That of a run shows in its events.
    state: Option<i64>,
}

impl Case {
    pub fn new(family: Family, values: Values, tape: &mut Tape) -> Case {
        let mut settings = vec![Setting::ample(family, tape)];
        if family != Family::Hot {
            settings.extend([Setting::ample(family, tape), Setting::tight(family, tape)]);
        }
        settings.iter_mut().skip(1).for_each(|setting| setting.collects_always = true);
        if values == Values::Data {
            // A chain takes a step for each item, and a record takes more room than a number.
            settings.iter_mut().take(2).for_each(|setting| {
                setting.fuel += 250;
                setting.memory = (setting.memory * 4).min(AMPLE_MEMORY);
            });
        }
        Case { family, values, settings, text: generate::program(family, values, tape) }
    }
}

impl Setting {
    fn ample(family: Family, tape: &mut Tape) -> Setting {
        let inputs = INPUTS.iter().map(|&(_, ty)| generate::value(tape, ty)).collect();
        let temper = Temper {
            state: tape.pick(&[0, 5, -1, i64::MAX]),
            drifts: tape.one_in(4),
            interrupt_period: tape.pick(&[None, None, Some(1), Some(2), Some(3)]),
            refuses: None,
        };
        let fuel = match family {
            Family::Hot => 20_000 - tape.below(10_000),
            Family::Garbage | Family::Wide | Family::Long => 1000,
            Family::Typed | Family::Choosing | Family::Untyped => 150,
        };
        let is_cramped = family == Family::Garbage && tape.below(4) > 0;
        let memory = if is_cramped { 3000 << tape.below(3) } else { AMPLE_MEMORY };
        let starts_interrupted = tape.one_in(4);
        Setting {
            inputs,
            fuel,
            depth: 40,
            memory,
            starts_interrupted,
            collects_always: false,
            temper,
        }
    }

    fn tight(family: Family, tape: &mut Tape) -> Setting {
        let mut setting = Setting::ample(family, tape);
        match tape.below(5) {
            0 | 1 => setting.fuel = tape.below(12),
            2 | 3 => setting.depth = tape.index(5),
            _ => setting.temper.refuses = Some(1 + tape.index(4)),
        }
        setting
    }

    pub fn run(&self, script: &Script) -> Observation {
        self.observe(|host, limits| {
            let outcome = script.run_with(&self.inputs, host, limits);
            vec![End::new(outcome.result(), outcome.steps(), None)]
        })
    }

    pub fn trace(&self, script: &Script) -> Observation {
        self.observe(|host, limits| {
            let outcome = script.trace(&self.inputs, host, limits, |_| ControlFlow::Continue(()));
            let outcome = outcome.expect("the machine has instructions");
            vec![End::new(outcome.result(), outcome.steps(), None)]
        })
    }

    pub fn search(&self, script: &Script) -> Observation {
        self.observe(|host, limits| {
            let paths = script.start(&self.inputs, limits).expect("the inputs fit").all(host);
            let ends = paths.map(|path| match path {
                Ok(path) => End::new(path.result(), path.steps(), Some(path.state())),
                Err(stop) => End::new(Err(&stop), stop.steps(), None),
            });
            ends.collect()
        })
    }

    fn observe(&self, run: impl FnOnce(&mut Witness, &Limits) -> Vec<End>) -> Observation {
        let handle = Handle::new();
        if self.starts_interrupted {
            handle.interrupt();
        }
        let limits = Limits::new().fuel(self.fuel).max_depth(self.depth).max_memory(self.memory);
        let limits = if self.collects_always { limits.collect_always() } else { limits };
        let mut host = Witness::new(self.temper, &handle);
        let ends = run(&mut host, &limits.max_paths(12).handle(&handle));
        Observation { ends, events: host.into_events() }
    }
}

impl End {
    fn new(result: Result<&Value<'_>, &Stop>, steps: u64, state: Option<i64>) -> End {
        let stop = |stop: &Stop| {
            // An interrupt may arrive at the start of an expression or of its first operand.
            let span = stop.span().filter(|_| stop.message() != "interrupted");
            (stop.kind(), stop.message().to_owned(), span)
        };
        End { result: result.map(describe).map_err(stop), steps, state }
    }

    pub fn stop(&self) -> Option<StopKind> {
        self.result.as_ref().err().map(|(kind, ..)| *kind)
    }
}

impl Observation {
    /// The same, without where in the text it stopped.
    pub fn unplaced(&self) -> Observation {
        let mut unplaced = self.clone();
        let stops = unplaced.ends.iter_mut().filter_map(|end| end.result.as_mut().err());
        stops.for_each(|(.., span)| *span = None);
        unplaced
    }

    pub fn stops_with(&self, kind: StopKind) -> bool {
        self.ends.iter().any(|end| end.stop() == Some(kind))
    }
}

impl fmt::Display for Observation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let last = &self.events[self.events.len().saturating_sub(30)..];
        write!(
            f,
            "{:?} after {} events, of which the last are {last:?}",
            self.ends,
            self.events.len()
        )
    }
}
