//! Any text is either rejected, with faults that can be shown, or runs as it does on `eval`.

#![no_main]

use stackwell::{
    Effect, Limits, LoadError, Loader, Machine, Recorder, Script, StopKind, Type, Value,
};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let loader = Loader::new()
        .input("n", Type::Int)
        .input("s", Type::Str)
        .function("parse", |text: &str| text.parse::<i64>());
    let strict = Effect::ALL.iter().copied().fold(loader.clone(), Loader::deny);
    let _ = Value::from_literal(text);
    if let Err(error) = loader.free_names(text) {
        return show(&error, text);
    }
    for loader in [loader.clone().untyped(), strict.result(Type::Int), loader] {
        match loader.script(text) {
            Ok(script) => run(&script),
            Err(error) => show(&error, text),
        }
    }
});

fn show(error: &LoadError, text: &str) {
    for fault in error.diagnostics() {
        assert!(text.get(fault.span().range()).is_some(), "{fault} is outside the text");
    }
    assert!(error.to_string().starts_with("error"));
    assert!(error.render_colored().contains('\x1b'));
}

fn run(script: &Script) {
    let limits = Limits::new().fuel(50).max_depth(20).max_paths(20).max_memory(1 << 20);
    let observe = |machine| {
        let mut host = Recorder::new();
        let outcome =
            script.on(machine).ok()?.run_with(&[7.into(), "é".into()], &mut host, &limits);
        let steps = outcome.steps();
        // Each machine counts memory in its own way.
        let result = outcome.into_result().map(|value| value.to_string());
        let is_exact = !result.as_ref().is_err_and(|stop| stop.kind() == StopKind::Memory);
        is_exact.then_some((result, steps, host))
    };
    let Some(expected) = observe(Machine::Eval) else { return };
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
}
