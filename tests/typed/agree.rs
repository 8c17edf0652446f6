//! Running one program every way there is, and comparing all that can be observed.

use stackwell::typed::prelude::*;
use stackwell::{Effect, Limits, Machine, Outcome, Recorder, Script, StopKind, Value};

/// Checks that an expression gives `expected`, and that the code from both compilers and its
/// erasure do as it does. Evaluates to its [`Behaviour`].
macro_rules! agree {
    ($e:expr, $expected:expr) => {{
        use $crate::agree::{Behaviour, report};
        let e = $e;
        let behaviour = Behaviour::of(&e, $expected);
        behaviour.is_that_of_code(mark(push(false), e.try_compile().then(report())));
        behaviour.is_that_of_code(mark(push(false), e.try_comp(report())));
        behaviour.is_that_of_script(e.erase());
        behaviour
    }};
}

/// As [`agree!`], where the machines run `$text` in place of the erasure.
#[cfg(feature = "macros")]
macro_rules! agree_with_text {
    ($e:expr, $text:expr, $expected:expr) => {{
        use $crate::agree::{Behaviour, report};
        let e = $e;
        let behaviour = Behaviour::of(&e, $expected);
        behaviour.is_that_of_code(mark(push(false), e.try_compile().then(report())));
        behaviour.is_that_of_code(mark(push(false), e.try_comp(report())));
        behaviour.is_that_of_script(stackwell::Script::compile($text));
    }};
}

pub(crate) use agree;
#[cfg(feature = "macros")]
pub(crate) use agree_with_text;

/// An expression's exception bit, and what evaluating it does under each of the [`budgets`].
pub struct Behaviour {
    throws: bool,
    runs: [Run; 4],
}

/// Values are in their printed form, so that NaN equals itself.
#[derive(Clone, Debug, PartialEq)]
struct Run {
    result: Result<String, (StopKind, String)>,
    output: Vec<String>,
    state: i64,
    steps: u64,
}

/// Limits that let every program here end, and then some that cut many short.
fn budgets() -> [Limits; 4] {
    let ample = || Limits::new().fuel(10_000);
    [ample(), ample().fuel(3), ample().max_depth(1), ample().fuel(0).max_depth(0)]
}

/// Code that may throw runs only under a handler. This ends the handler's body: it prints the
/// value, and leaves `true` where the handler leaves `false`.
pub fn report<T: Data, E>() -> impl Code<HList![T, Han], HList![bool], E> {
    code::print().then(pop()).then(push(true)).then(unmark())
}

impl Behaviour {
    /// `expected` is the printed value, `exception: message`, or another kind of stop.
    #[track_caller]
    pub fn of<T: Data, X: Bit>(e: &Exp<T, X, impl Expression<T, X>>, expected: &str) -> Behaviour {
        let show = |value: T| value.to_value().to_string();
        let runs = budgets().map(|limits| Run::of(show, |host| e.eval_counted(host, &limits)));
        let summary = match &runs[0].result {
            Ok(value) => value.clone(),
            Err((StopKind::Exception, message)) => format!("exception: {message}"),
            Err((kind, _)) => kind.to_string(),
        };
        assert_eq!(summary, expected);
        Behaviour { throws: X::THROWS, runs }
    }

    #[track_caller]
    pub fn is_that_of_code(&self, code: impl Code<HNil, HList![bool]>) {
        for (limits, evaluated) in budgets().iter().zip(&self.runs) {
            let show = |stack: HList![bool]| stack.head.to_string();
            let executed = Run::of(show, |host| code.exec_counted(HNil, host, limits));
            assert_eq!(executed, evaluated.clone().reported(), "{limits:?}: {code}");
        }
    }

    #[track_caller]
    pub fn is_that_of_script(&self, script: Result<Script, stackwell::LoadError>) {
        self.is_that_on(Machine::ALL, &script.unwrap_or_else(|error| panic!("{error}")));
    }

    #[track_caller]
    pub fn is_that_on(&self, machines: &[Machine], script: &Script) {
        assert_eq!(script.effects().contains(Effect::Throws), self.throws, "{}", script.text());
        for &machine in machines {
            let script = script.on(machine).unwrap();
            for (limits, evaluated) in budgets().iter().zip(&self.runs) {
                let ran = Run::of(
                    |value: Value| value.to_string(),
                    |host| script.run_with(&[], host, limits),
                );
                assert_eq!(&ran, evaluated, "{machine}, {limits:?}: {}", script.text());
            }
        }
    }
}

impl Run {
    fn of<T>(show: fn(T) -> String, run: impl FnOnce(&mut Recorder) -> Outcome<T>) -> Run {
        let mut host = Recorder::new();
        let outcome = run(&mut host);
        let steps = outcome.steps();
        let result = outcome.into_result().map(show);
        let result = result.map_err(|stop| (stop.kind(), stop.message().to_owned()));
        Run { result, output: host.output().to_vec(), state: host.state(), steps }
    }

    /// The same run, as seen through [`report`].
    fn reported(mut self) -> Run {
        self.result = match self.result {
            Ok(value) => {
                self.output.push(value);
                Ok("true".to_owned())
            }
            Err((StopKind::Exception, _)) => Ok("false".to_owned()),
            stop => stop,
        };
        self
    }
}
