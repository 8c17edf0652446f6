//! Interpretations of your own: one compiled program, given meanings that the library does not have.

use std::collections::VecDeque;
use std::error::Error;

use stackwell::effects::{Interpret, Next, Run};
use stackwell::{Limits, Recorder, Script, Value};

fn main() -> Result<(), Box<dyn Error>> {
    let limits = Limits::new();

    // Depth first, this never gets past its first branch.
    let script = Script::compile("choose(loop {}, choose(set(20) + get(), fail()))")?;
    let found = breadth_first(script.start(&[], &limits)?);
    println!("breadth first: {found:?}");
    assert_eq!(found, Some(Value::Int(40)));

    let script = Script::compile("choose(1, 0) + choose(1, 0) + choose(1, 0) >= 2")?;
    let chance = probability(script.start(&[], &limits)?);
    println!("two heads or more in three tosses: {chance}");
    assert_eq!(chance, 0.5);

    for text in ["print(1) + print(2)", "print(1) + print(-2)"] {
        println!("{text} prints {:?}", all_or_nothing(&Script::compile(text)?)?);
    }
    Ok(())
}

/// The first value that any path reaches, when the paths take turns.
fn breadth_first(run: Run<'_>) -> Option<Value<'static>> {
    let mut paths = VecDeque::from([(run, 0)]);
    loop {
        let (run, cell) = paths.pop_front()?;
        match run.resume() {
            Next::Done(outcome) if outcome.result().is_ok() => return outcome.into_result().ok(),
            Next::Choose(left, right) => paths.extend([(left, cell), (right, cell)]),
            Next::Get(reading) => paths.push_back((reading.give(cell), cell)),
            Next::Set(cell, rest) => paths.push_back((rest, cell)),
            Next::Print(_, rest) | Next::Step(rest) => paths.push_back((rest, cell)),
            _ => {}
        }
    }
}

/// The chance that the value is `true`, if each choice is a fair coin.
fn probability(run: Run<'_>) -> f64 {
    match run.resume() {
        Next::Done(outcome) => f64::from(outcome.result() == Ok(&Value::Bool(true))),
        Next::Choose(left, right) => (probability(left) + probability(right)) / 2.0,
        Next::Step(rest) => probability(rest),
        _ => 0.0,
    }
}

/// The paper's `runMaybe`: everything is printed if nothing is negative, and otherwise nothing is.
fn all_or_nothing(script: &Script) -> Result<Vec<String>, Box<dyn Error>> {
    let mut lines = Recorder::new();
    let mut host = (&mut lines).deferred();
    script.run_with(&[], &mut host, &Limits::new()).into_result()?;
    if !host.held().iter().any(|value| matches!(value, Value::Int(..0))) {
        host.commit().map_err(|kind| kind.to_string())?;
    }
    Ok(lines.output().to_vec())
}
