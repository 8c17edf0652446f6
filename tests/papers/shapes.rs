//! The stack's types: of compiled code, and of code that is written by hand.

use std::ops::ControlFlow;

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use stackwell::code::{Flaw, Linear, Op, Target};
use stackwell::{Limits, Machine, Script, Silent, StopKind, Value};
use stackwell_front::primitive::{BinaryOp, UnaryOp};

use crate::untyped;

/// The listing, with one space between its columns.
fn lines(script: &Script) -> Vec<String> {
    let listing = script.listing(Target::Shapes).unwrap();
    listing.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn a_throw_leaves_what_is_under_its_handler() {
    let expected = [
        "0: PUSH 1.5 HList![f64]",
        "1: MARK 4 HList![Han, f64]",
        "2: PUSH 2.0 HList![f64, Han, f64]",
        "3: THROW HList![f64]",
        "4: PUSH 3.0 HList![f64, f64]",
        "5: JMP 6 HList![f64, f64]",
        "6: LT HList![bool]",
        "7: HALT HList![bool]",
    ];
    assert_eq!(lines(&Script::compile("1.5 < catch(2.0 + throw(), 3.0)").unwrap()), expected);
}

#[test]
fn a_function_runs_on_any_stack() {
    let expected = [
        "0: ABS 4 HList![fn(i64) -> Option<i64>]",
        "1: PUSH 2 HList![i64, fn(i64) -> Option<i64>]",
        "2: APP HList![Option<i64>]",
        "3: HALT HList![Option<i64>]",
        "4: LOOKUP 0 HList![i64, Clo, ...S]",
        "5: PUSH 1 HList![i64, i64, Clo, ...S]",
        "6: CHECKED_ADD HList![Option<i64>, Clo, ...S]",
        "7: RET HList![Option<i64>, ...S]",
    ];
    assert_eq!(lines(&Script::compile("(|n: i64| n.checked_add(1))(2)").unwrap()), expected);
}

#[test]
fn untyped_code_has_only_a_layout() {
    let expected =
        ["0: BLOCK HList![Sta]", "1: PUSH 1 HList![_, Sta]", "2: RESET HList![_]", "3: THROW !"];
    assert_eq!(lines(&untyped("block(1) + throw()")), expected);
}

#[test]
fn a_deep_stack_has_a_short_line() {
    let script = Script::compile(&format!("vec![{}]", "get(), ".repeat(5000))).unwrap();
    assert_eq!(script.shapes().after(4999).unwrap().elements().count(), 5000);
    assert!(lines(&script).iter().all(|line| line.len() < 120));
}

#[test]
fn a_run_has_the_shapes_of_its_code() {
    let text = "
        fn gcd(a: i64, b: i64) -> i64 { if b == 0 { return a; } gcd(b, a % b) }
        let mut total = 0.5;
        for i in 0..4 {
            total += 1.0 + catch(if i == 1 { continue } else { (6 / i) as f64 }, 2.0);
            if i > 1 && block(gcd(i, 6) == 3 || false) { break; }
        }
        total";
    let script = Script::compile(text).unwrap();
    let (shapes, mut rows) = (script.shapes(), Vec::new());
    let outcome =
        script.on(Machine::Stack).unwrap().trace(&[], &mut Silent::new(), &Limits::new(), |row| {
            rows.push((row.address(), row.stack().map(str::to_owned).collect::<Vec<_>>()));
            ControlFlow::Continue(())
        });
    assert_eq!(outcome.unwrap().into_result(), Ok(10.5.into()));
    for pair in rows.windows(2) {
        let (stack, shape) = (&pair[0].1, shapes.before(pair[1].0.unwrap()).unwrap());
        let found = stack.iter().map(String::as_str).map(|element| match element {
            "()" => "()",
            "true" | "false" => "bool",
            _ if element.starts_with("HAN") => "Han",
            _ if element.starts_with("STA") => "Sta",
            _ if element.ends_with("[]") => "fn(i64, i64) -> i64",
            _ if element.starts_with("CLO") => "Clo",
            _ if element.contains('.') => "f64",
            _ => "i64",
        });
        let own: Vec<_> = shape.elements().filter(|&element| element != "...S").collect();
        let depth = if own.contains(&"Clo") { own.len() } else { usize::MAX };
        assert_eq!(found.take(depth).collect::<Vec<_>>(), own, "{stack:?} at {:?}", pair[1].0);
    }
}

#[track_caller]
fn check_refused<const N: usize>(ops: [Op<u32>; N], flaw: Flaw, address: u32, message: &str) {
    let error = Linear::new(ops).verify().unwrap_err();
    assert_eq!((error.flaw(), error.address(), &*error.to_string()), (flaw, address, message));
}

#[test]
fn each_flaw_has_its_address_and_cause() {
    check_refused(
        [Op::push(1), Op::mark(0), Op::halt()],
        Flaw::Join,
        0,
        "the stack shapes differ: HList![], but HList![i64] from 1, at 0: PUSH 1",
    );
    check_refused(
        [Op::push(1), Op::block(), Op::push(2), Op::add()],
        Flaw::Underflow,
        3,
        "stack underflow: too few values are on top of HList![i64, Sta, i64], at 3: ADD",
    );
    check_refused(
        [Op::push("a"), Op::jpz(0)],
        Flaw::Operand,
        1,
        "a condition cannot be `str`, at 1: JPZ 0",
    );
    check_refused(
        [Op::block(), Op::push(1), Op::unmark()],
        Flaw::Operand,
        2,
        "no handler is under the top of HList![i64, Sta], at 2: UNMARK",
    );
    check_refused(
        [Op::push(1), Op::get(), Op::primitive("div").unwrap(), Op::halt()],
        Flaw::Unhandled,
        2,
        "this code may throw, but there is no handler on the stack, at 2: DIV",
    );
    check_refused([Op::push(1)], Flaw::OutOfRange, 0, "control leaves the code, at 0: PUSH 1");
    check_refused([], Flaw::OutOfRange, 0, "control leaves the code, at 0");
}

fn constants() -> Vec<Value<'static>> {
    let mut all =
        vec![().into(), true.into(), false.into(), 0.into(), 7.into(), 1.5.into(), "a".into()];
    let decimals = if cfg!(feature = "decimal") { &["Decimal::new(15, 1)"][..] } else { &[] };
    let made = ["vec![1]", "vec![true]"].iter().chain(decimals);
    all.extend(made.map(|text| Script::compile(text).unwrap().run(&[]).unwrap()));
    all
}

fn primitives() -> Vec<Op<u32>> {
    let unary = UnaryOp::ALL.iter().map(|op| op.signature());
    let all = unary.chain(BinaryOp::ALL.iter().map(|op| op.signature()));
    all.map(|signature| Op::primitive(signature.name).unwrap()).collect()
}

#[test]
fn a_primitive_verifies_on_just_the_scalars_that_it_runs_on() {
    let constants = constants();
    let pairs = constants.iter().flat_map(|a| constants.iter().map(move |b| (a, b)));
    for ((a, b), op) in pairs.flat_map(|pair| primitives().into_iter().map(move |op| (pair, op))) {
        let (push_a, push_b) = (Op::push(a.clone()), Op::push(b.clone()));
        let code = Linear::new([Op::mark(5), push_a, push_b, op, Op::halt(), Op::fail()]);
        match (code.verify(), code.run()) {
            (Ok(shapes), Ok(value)) => {
                let top = shapes.after(3).unwrap().elements().next().unwrap();
                assert_eq!(top, value.ty().to_string(), "{code}");
            }
            (Ok(_), Err(stop)) => assert_eq!(stop.kind(), StopKind::NoResult, "{code}"),
            (Err(_), _) if matches!(a, Value::Data(_)) || matches!(b, Value::Data(_)) => {}
            (Err(error), result) => {
                assert!(result.is_err_and(|stop| stop.kind() == StopKind::Stuck), "{code}{error}");
            }
        }
    }
}

const LENGTH: u32 = 12;

fn any_op() -> impl Strategy<Value = Op<u32>> {
    let plain = vec![
        Op::halt(),
        Op::pop(),
        Op::add(),
        Op::throw(),
        Op::unmark(),
        Op::block(),
        Op::unblock(),
        Op::reset(),
        Op::print(),
        Op::get(),
        Op::set(),
        Op::put(),
        Op::fail(),
        Op::primitive("div").unwrap(),
    ];
    let jumps: Vec<fn(u32) -> Op<u32>> = vec![Op::jmp, Op::jpz, Op::jpbz, Op::mark, Op::or];
    prop_oneof![
        3 => prop::sample::select(constants()).prop_map(Op::push),
        4 => prop::sample::select(plain),
        1 => prop::sample::select(primitives()),
        3 => (prop::sample::select(jumps), 0..=LENGTH).prop_map(|(jump, target)| jump(target)),
    ]
}

/// Random code seldom verifies, so each instruction that is blamed is drawn again until it does.
#[test]
fn verified_code_is_never_stuck() {
    let (mut runner, any_op) = (TestRunner::deterministic(), any_op());
    let mut draw = || any_op.new_tree(&mut runner).unwrap().current();
    let limits = Limits::new().fuel(50).max_paths(50);
    let (mut long, mut valued, mut stuck_when_refused) = (0, 0, 0);
    for _ in 0..4000 {
        let mut ops: Vec<_> = (0..LENGTH).map(|_| draw()).collect();
        for _ in 0..40 {
            let code = Linear::new(ops.clone());
            let result = code.run_with(&mut Silent::new(), &limits).into_result();
            let stop = result.as_ref().err().map(|stop| stop.kind());
            match code.verify() {
                Ok(shapes) => {
                    assert!(
                        !matches!(stop, Some(StopKind::Stuck | StopKind::Exception)),
                        "{shapes}{result:?}"
                    );
                    long += u32::from((0..LENGTH).filter_map(|at| shapes.before(at)).count() > 5);
                    valued += u32::from(result.is_ok());
                    break;
                }
                Err(error) => {
                    stuck_when_refused += u32::from(stop == Some(StopKind::Stuck));
                    ops[error.address() as usize] = draw();
                }
            }
        }
    }
    assert!(
        long > 500 && valued > 300 && stuck_when_refused > 5000,
        "{long} {valued} {stuck_when_refused}"
    );
}
