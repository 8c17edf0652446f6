//! `Script` and `Loader`: schemas known at run time, and denied effects.

use std::panic::{RefUnwindSafe, UnwindSafe};

use stackwell::interactive::Entry;
use stackwell::{
    Diagnostic, Effect, Effects, LoadError, Loader, Machine, Position, Script, Span, Stop,
    StopKind, Type, Unsupported, Value,
};

use crate::everywhere;

static_assertions::assert_impl_all!(Script: Send, Sync, Clone);
static_assertions::assert_impl_all!(Loader: Send, Sync, Clone);
static_assertions::assert_impl_all!(LoadError: std::error::Error, Send, Sync);
static_assertions::assert_impl_all!(Stop: std::error::Error, Send, Sync);
static_assertions::assert_impl_all!(Unsupported: std::error::Error, Send, Sync);
// These hold the front end's types, which cargo-semver-checks does not follow into their crate.
static_assertions::assert_impl_all!(
    (Diagnostic, Effect, Effects, Entry, LoadError, Position, Span, Type):
    Send, Sync, Unpin, UnwindSafe, RefUnwindSafe
);

#[test]
fn free_names_lead_to_a_schema() {
    let text =
        "fn half() -> i64 { cents / 2 } let n = items; if vip { half() } else { tax(cents) / n }";
    assert_eq!(Loader::new().free_names(text).unwrap(), ["cents", "items", "vip", "tax"]);
    let loader = Loader::new().function("tax", |cents: i64| cents + 20);
    let names = loader.free_names(text).unwrap();
    assert_eq!(names, ["cents", "items", "vip"]);
    let loader = names
        .into_iter()
        .zip([Type::Int, Type::Int, Type::Bool])
        .fold(loader, |loader, (name, ty)| loader.input(name, ty));
    for script in everywhere(&loader.script(text).unwrap()) {
        assert_eq!(script.run(&[100.into(), 4.into(), false.into()]), Ok(Value::Int(30)));
        assert_eq!(script.run(&[100.into(), 4.into(), true.into()]), Ok(Value::Int(50)));
    }
}

#[test]
fn inputs_that_are_not_as_declared_are_refused() {
    let script = Loader::new().input("name", Type::Str).script("name.len()").unwrap();
    for script in everywhere(&script) {
        for (inputs, message) in [
            (&[][..], "the script has 1 input(s), but got 0"),
            (&[Value::Int(1)], "the input `name` is declared as `str`, but got `i64`"),
        ] {
            let stop = script.run(inputs).unwrap_err();
            assert_eq!((stop.kind(), stop.message()), (StopKind::Stuck, message));
        }
    }
}

#[test]
fn a_denial_points_at_the_cause_and_says_what_to_do() {
    for (effect, text, cause, help) in [
        (Effect::Throws, "let f = |n: i64| 1 / n; catch(f(1), 0) + f(2)", "1 / n", "catch"),
        (Effect::Throws, "catch(throw(), throw(\"b\"))", "throw(\"b\")", "catch"),
        (Effect::Throws, "1 + parse(\"2\")", "parse(\"2\")", "catch"),
        (Effect::Diverges, "for _ in 0..2 { while false {} }", "while false {}", "for"),
        (Effect::Diverges, "fn spin() { spin() } spin()", "spin", "for"),
        (Effect::Prints, "let p = || print(1); p()", "print(1)", "print"),
        (Effect::State, "1 + get()", "get()", "let mut"),
        (Effect::Chooses, "1 + fail()", "fail()", "if"),
    ] {
        let loader = Loader::new().function("parse", |text: &str| text.parse::<i64>());
        let others = Effect::ALL.iter().copied().filter(|&other| other != effect);
        assert!(others.fold(loader.clone(), Loader::deny).script(text).is_ok(), "{text}");
        let error = loader.deny(effect).script(text).unwrap_err();
        assert_eq!(&text[error.span().range()], cause);
        assert!(error.diagnostics()[0].help().unwrap().contains(help), "{error}");
    }
}

#[test]
fn what_cannot_be_checked_is_not_promised() {
    assert!(Loader::new().untyped().deny(Effect::Throws).script("1").is_err());
    assert!(Loader::new().untyped().result(Type::Int).script("1").is_err());
    assert!(Loader::new().input("f", Type::Function).script("1").is_err());
    assert!(Loader::new().result(Type::Bool).script("1").is_err());
    assert_eq!(Loader::new().result(Type::Int).script("1").unwrap().run(&[]), Ok(Value::Int(1)));
}

#[test]
fn a_machine_that_cannot_run_a_script_says_why() {
    let untyped = Loader::new().untyped().script("1").unwrap();
    let chooses = Script::compile("choose(fail(), 1)").unwrap();
    for (script, reason) in [(untyped, "untyped"), (chooses, "`choose`")] {
        assert_eq!((script.machine(), script.run(&[])), (Machine::Stack, Ok(Value::Int(1))));
        for machine in [Machine::Vm, Machine::Jit] {
            assert!(script.on(machine).unwrap_err().to_string().contains(reason));
        }
    }
    assert_eq!(Script::compile("1").unwrap().on(Machine::Jit).is_ok(), cfg!(feature = "jit"));
}

#[test]
fn inlining_does_not_copy_a_long_literal() {
    let literal = "x".repeat(1000);
    let text = format!("fn long() -> str {{ \"{literal}\" }} {} 1", "print(long());".repeat(100));
    let listing = Script::compile(&text).unwrap().listing(stackwell::code::Target::Vm).unwrap();
    assert_eq!(listing.matches(&literal).count(), 1);
}
