//! `Program`, with derived inputs.

use std::borrow::Cow;
use std::rc::Rc;
use std::thread;

use stackwell::{Field, Handle, Inputs, Limits, Machine, Program, Silent, StopKind};

#[derive(Inputs)]
struct Booking<'a> {
    origin: &'a str,
    country: String,
    value: u32,
    adults: i8,
}

#[derive(Inputs)]
struct Point {
    x: f64,
    y: f64,
    z: f32,
}

const RULE: &str = r#"(origin == "MOW" || country == "RU") && (value >= 100 || adults == 1)"#;
const FORMULA: &str = "x*0.2*5.0/4.0 + x*2.0*4.0*y + 3.0*y*y - z/(1.0+x*x)";

fn booking(origin: &str, value: u32) -> Booking<'_> {
    Booking { origin, country: "DE".to_owned(), value, adults: 2 }
}

/// `program` as loaded, and then on each machine that is meant to be fast.
fn fast<In, Out>(program: &Program<In, Out>) -> impl Iterator<Item = Program<In, Out>> {
    let placed =
        [Machine::Vm, Machine::Jit].into_iter().filter_map(|machine| program.on(machine).ok());
    [program.clone()].into_iter().chain(placed)
}

#[test]
fn every_kind_of_field_is_read() {
    #[derive(Inputs)]
    struct All<'a, T: Field> {
        a: u8,
        b: i16,
        c: &'a i32,
        d: f32,
        e: bool,
        f: Cow<'a, str>,
        g: Box<str>,
        h: Rc<String>,
        r#type: T,
        #[stackwell(rename = "größe")]
        size: u16,
        #[stackwell(skip)]
        _hidden: Vec<u64>,
    }
    let text =
        "(a + b + c + r#type + größe).to_string() + d.to_string() + e.to_string() + f + g + h";
    let program = Program::<All<i64>, String>::compile(text).unwrap();
    let (f, g, h) = ("é".into(), "g".into(), Rc::new("h".into()));
    let all = All {
        a: 255,
        b: -5,
        c: &1000,
        d: 0.5,
        e: true,
        f,
        g,
        h,
        r#type: 3,
        size: 4,
        _hidden: vec![],
    };
    for &machine in Machine::ALL {
        assert_eq!(program.on(machine).unwrap().run(&all).unwrap(), "12570.5trueégh");
    }
    for hidden in ["size", "_hidden"] {
        assert!(Program::<All<i64>, i64>::compile(hidden).is_err());
    }
}

#[test]
fn a_stored_program_runs_on_short_lived_inputs_on_any_thread() {
    struct Service(Program<Booking<'static>, bool>);
    let service = Service(Program::compile(RULE).unwrap());
    thread::scope(|scope| {
        for (origin, expected) in [("MOW", true), ("MOX", false), ("MO", false), ("", false)] {
            let service = &service;
            scope.spawn(move || {
                let origin = String::from(origin);
                assert_eq!(service.0.run(&booking(&origin, 100)), Ok(expected));
            });
        }
    });
}

#[test]
fn faults_are_found_at_load_with_their_place() {
    for (text, message, culprit) in [
        ("value > limit", "cannot find `limit`", "limit"),
        ("origin == 1", "`==` cannot take `str` and `i64`", "1"),
        ("let v = value; v + 1", "wrong result type: expected `bool`, found `i64`", "v + 1"),
        (r#"origin = "MOW""#, "cannot assign to `origin`, which is an input", r#"origin = "MOW""#),
    ] {
        let error = Program::<Booking, bool>::compile(text).unwrap_err();
        assert_eq!(
            (error.diagnostics()[0].message(), &text[error.span().range()]),
            (message, culprit)
        );
    }
}

#[test]
fn a_stop_has_its_kind_place_and_steps() {
    let text = "for _ in 0..3 {}\n100 / (adults - 2)";
    for program in fast(&Program::<Booking, i64>::compile(text).unwrap()) {
        let stop = program.run(&booking("", 0)).unwrap_err();
        assert_eq!((stop.kind(), stop.steps()), (StopKind::Exception, 3));
        assert_eq!(&text[stop.span().unwrap().range()], "100 / (adults - 2)");
    }
    for program in
        fast(&Program::<Booking, i64>::compile("1 + value * 9223372036854775807").unwrap())
    {
        let place = |value| program.run(&booking("", value)).map_err(|stop| stop.to_string());
        assert_eq!(place(0), Ok(1));
        assert_eq!(place(1).unwrap_err(), "integer overflow at 1:1");
        assert_eq!(place(2).unwrap_err(), "integer overflow at 1:5");
    }
}

#[test]
fn a_cancelled_handle_stops_even_a_rule_that_takes_no_step() {
    let (handle, booking) = (Handle::new(), booking("MOW", 100));
    let limits = Limits::new().handle(&handle);
    for rule in fast(&Program::<Booking, bool>::compile(RULE).unwrap()) {
        let run = || rule.run_with(&booking, &mut Silent::new(), &limits).into_result();
        handle.cancel();
        assert_eq!(run().unwrap_err().kind(), StopKind::Cancelled);
        handle.reset();
        assert_eq!(run(), Ok(true));
    }
}

#[test]
fn after_one_call_a_rule_and_a_formula_allocate_nothing() {
    let long = "MOW".repeat(1000);
    let bookings = [(booking("MOW", 100), true), (booking(&long, 100), false)];
    let limits = Limits::new().fuel(10).handle(&Handle::new());
    let rules = fast(&Program::<Booking, bool>::compile(RULE).unwrap()).collect::<Vec<_>>();
    let formulas =
        fast(&Program::<Point, f64>::compile(&FORMULA.replace('z', "z as f64")).unwrap())
            .collect::<Vec<_>>();
    let call_each = || {
        for (rule, formula) in rules.iter().zip(&formulas) {
            for (booking, expected) in &bookings {
                assert_eq!(
                    rule.run_with(booking, &mut Silent::new(), &limits).result(),
                    Ok(expected)
                );
            }
            assert_eq!(formula.run(&Point { x: 1.0, y: 2.0, z: 3.0 }), Ok(26.75));
        }
    };
    call_each();
    assert_eq!(
        allocation_counter::measure(|| (0..50_000).for_each(|_| call_each())).count_total,
        0
    );
}

#[test]
fn a_closure_that_does_not_escape_is_not_allocated() {
    let text = "
        fn fold(n: i64, acc: i64, f: fn(i64, i64) -> i64) -> i64 {
            if n == 0 { acc } else { fold(n - 1, f(acc, n), f) }
        }
        let make_adder = |i: i64| |x: i64| x + i;
        let mut total = 0;
        for i in 0..value { let add = make_adder(i); total = fold(3, total, |a, n| add(a) + n); }
        total";
    let program = Program::<Booking, i64>::compile(text).unwrap();
    assert_eq!(program.run(&booking("", 4)), Ok(42));
    let listing = program.script().listing(stackwell::code::Target::Vm).unwrap();
    assert!(
        listing.contains("Call {")
            && !listing.contains("Record")
            && !listing.contains("CallClosure")
    );
}

#[test]
#[allow(dead_code, non_camel_case_types, non_upper_case_globals)]
fn the_derive_ignores_the_names_around_it() {
    const run: i64 = 0;
    struct str;
    trait FnOnce {}

    #[derive(Inputs)]
    struct Counter<'a> {
        count: &'a mut u8,
    }
    let next = Program::<Counter, i64>::compile("count + 1").unwrap();
    assert_eq!(next.run(&Counter { count: &mut 4 }), Ok(5));
}
