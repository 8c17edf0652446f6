//! The world that generated programs run in, which notes everything that they do to it.

use std::cell::RefCell;
use std::panic::resume_unwind;

use stackwell::Type::{Bool, Float, Int, Str, Unit};
use stackwell::{Handle, Host, Loader, Machine, Script, StopKind, Type, Value};

/// More than a run keeps on the stack.
pub const INPUTS: &[(&str, Type)] = &[
    ("u", Unit),
    ("t", Str),
    ("s", Str),
    ("y", Float),
    ("x", Float),
    ("a", Bool),
    ("b", Bool),
    ("m", Int),
    ("n", Int),
];

pub const FUNCTIONS: &[(&str, &[Type], Type)] = &[
    ("parse", &[Str], Int),
    ("halve", &[Int], Int),
    ("label", &[Int, Float, Str, Bool, Unit, Int, Float, Str], Str),
    ("scale", &[Float, Int], Float),
    ("brittle", &[Int], Bool),
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    Print(String),
    Get,
    Set(i64),
    Call(&'static str),
}

/// How a host behaves.
#[derive(Clone, Copy, Debug, Default)]
pub struct Temper {
    pub state: i64,
    /// Whether the cell changes by itself, as a clock would.
    pub drifts: bool,
    /// Sends an interrupt at every so many prints.
    pub interrupt_period: Option<usize>,
    /// Refuses the print with this number.
    pub refuses: Option<usize>,
}

pub struct Witness {
    temper: Temper,
    prints: usize,
    handle: Handle,
}

thread_local! {
    /// Host functions outlive a run, so they cannot borrow its host.
    static EVENTS: RefCell<Vec<Event>> = const { RefCell::new(Vec::new()) };
    static TO_COMPILE: RefCell<Option<Script>> = const { RefCell::new(None) };
}

pub fn loader() -> Loader {
    let inputs = INPUTS.iter().fold(Loader::new(), |loader, &(name, ty)| loader.input(name, ty));
    inputs
        .function("parse", |text: &str| called("parse", text.parse::<i64>()))
        .function("halve", |n: i64| called("halve", if n % 2 == 0 { Ok(n / 2) } else { Err(n) }))
        .function("label", |a: i64, b: f64, c: &str, d: bool, (): (), e: i64, f: f64, g: String| {
            called("label", format!("{a}{b:?}{c}{d}{e}{f:?}{g}"))
        })
        .function("scale", |x: f64, n: i64| called("scale", x * n as f64))
        // Unlike `panic!`, this prints nothing.
        .function("brittle", |n: i64| called("brittle", n == 3) && resume_unwind(Box::new("three")))
        .function("compile_now", || drop(TO_COMPILE.take().map(|script| script.on(Machine::Jit))))
}

/// While `run` runs, `compile_now()` gives `script` its native code. Left to itself, `auto` may
/// order that from another thread, and a run would then move at no fixed step.
pub fn compiling<T>(script: &Script, run: impl FnOnce() -> T) -> T {
    TO_COMPILE.set(Some(script.clone()));
    let result = run();
    TO_COMPILE.take();
    result
}

fn called<T>(name: &'static str, result: T) -> T {
    note(Event::Call(name));
    result
}

fn note(event: Event) {
    EVENTS.with_borrow_mut(|events| events.push(event));
}

/// Tells apart any two values but NaNs.
pub fn describe(value: &Value<'_>) -> String {
    match value {
        Value::Str(text) => ["\"", text, "\""].concat(),
        other => other.to_string(),
    }
}

impl Witness {
    pub fn new(temper: Temper, handle: &Handle) -> Witness {
        EVENTS.take();
        Witness { temper, prints: 0, handle: handle.clone() }
    }

    pub fn into_events(self) -> Vec<Event> {
        EVENTS.take()
    }
}

impl Host for Witness {
    fn print(&mut self, value: &Value<'_>) -> Result<(), StopKind> {
        note(Event::Print(describe(value)));
        self.prints += 1;
        if self.temper.interrupt_period.is_some_and(|period| self.prints.is_multiple_of(period)) {
            self.handle.interrupt();
        }
        if self.temper.refuses == Some(self.prints) { Err(StopKind::Cancelled) } else { Ok(()) }
    }

    fn get(&mut self) -> i64 {
        note(Event::Get);
        self.temper.state = self.temper.state.wrapping_add(self.temper.drifts.into());
        self.temper.state
    }

    fn set(&mut self, value: i64) {
        note(Event::Set(value));
        self.temper.state = value;
    }
}
