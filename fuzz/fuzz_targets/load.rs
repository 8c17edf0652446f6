//! Any text is either rejected, with faults that can be shown, or runs as it does on `eval`.

#![no_main]

use stackwell::interactive::Session;
use stackwell::{Effect, Limits, Loader, Silent, Type, Value};
use stackwell_fuzz::{run, show};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let loader = Loader::new()
        .input("n", Type::Int)
        .input("s", Type::Str)
        .function("parse", |text: &str| text.parse::<i64>());
    let strict = Effect::ALL.iter().copied().fold(loader.clone(), Loader::deny);
    let _ = Value::from_literal(text);
    enter_each_paragraph(text);
    if let Err(error) = loader.free_names(text) {
        return show(&error, text);
    }
    for loader in [loader.clone().untyped(), strict.result(Type::Int), loader] {
        match loader.script(text) {
            Ok(script) => _ = run(&script, &[7.into(), "é".into()]),
            Err(error) => show(&error, text),
        }
    }
});

fn enter_each_paragraph(text: &str) {
    let (mut session, limits) = (Session::new(), Limits::new().fuel(50).max_memory(1 << 20));
    for paragraph in text.split("\n\n") {
        match session.load(paragraph) {
            Ok(entry) => _ = session.run(&entry, &mut Silent::new(), &limits),
            Err(error) => assert!(error.to_string().starts_with("error")),
        }
    }
}
