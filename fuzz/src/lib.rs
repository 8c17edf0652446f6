//! What every target requires of a load and of a run.

use stackwell::{Effect, Limits, LoadError, Machine, Recorder, Script, StopKind, Value};

/// Every fault lies in the text, and can be rendered.
pub fn show(error: &LoadError, text: &str) {
    for fault in error.diagnostics() {
        assert!(text.get(fault.span().range()).is_some(), "{fault} is outside the text");
    }
    assert!(error.to_string().starts_with("error"));
    assert!(error.render_colored().contains('\x1b'));
}

/// Every machine does what `eval` does, and that is what the checker foresaw. Gives the value.
pub fn run(script: &Script, inputs: &[Value<'_>]) -> Option<String> {
    let limits = Limits::new().fuel(50).max_depth(20).max_paths(20).max_memory(1 << 20);
    let observe = |machine| {
        let mut host = Recorder::new();
        let outcome = script.on(machine).ok()?.run_with(inputs, &mut host, &limits);
        let steps = outcome.steps();
        // Each machine counts memory in its own way.
        let result = outcome.into_result().map(|value| value.to_string());
        let is_exact = !result.as_ref().is_err_and(|stop| stop.kind() == StopKind::Memory);
        is_exact.then_some((result, steps, host))
    };
    let expected = observe(Machine::Eval)?;
    if let Err(stop) = &expected.0 {
        assert!(stop.render().starts_with("error"));
        assert!(stop.kind() != StopKind::Stuck || script.type_name().is_none());
        assert!(stop.kind() != StopKind::Exception || script.effects().contains(Effect::Throws));
    }
    for &machine in &Machine::ALL[1..] {
        if let Some(actual) = observe(machine) {
            assert_eq!(actual, expected, "on {machine}");
        }
    }
    expected.0.ok()
}
