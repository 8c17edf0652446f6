//! Code that is written by hand.

use stackwell::code::{Graph, Linear, Op};
use stackwell::{Limits, Recorder, Silent, StopKind, Value};

#[track_caller]
fn check_stuck<const N: usize>(ops: [Op<u32>; N], expected: &str) {
    let stop = Linear::new(ops).run().unwrap_err();
    assert_eq!((stop.kind(), stop.message(), stop.span()), (StopKind::Stuck, expected, None));
}

#[test]
fn underflow_is_stuck() {
    check_stuck([Op::halt()], "too few values are on the stack, at 0: HALT");
    check_stuck([Op::push(1), Op::add()], "too few values are on the stack, at 1: ADD");
    let through_a_handler = [Op::push(1), Op::mark(3), Op::pop(), Op::halt()];
    check_stuck(through_a_handler, "too few values are on the stack, at 2: POP");
}

#[test]
fn the_wrong_kind_of_element_is_stuck() {
    let mistyped = [Op::push(1), Op::push(true), Op::add()];
    check_stuck(mistyped, "`+` cannot take `i64` and `bool`, at 2: ADD");
    check_stuck([Op::push("a"), Op::jpz(0)], "a condition cannot be `str`, at 1: JPZ 0");
    let (block, mark) = (Op::block(), Op::mark(0));
    check_stuck(
        [block, Op::push(1), Op::unmark()],
        "no handler is under the top value, at 2: UNMARK",
    );
    check_stuck([mark, Op::push(1), Op::reset()], "no status is under the top value, at 2: RESET");
}

#[test]
fn leaving_the_code_is_stuck_and_blames_the_jump() {
    check_stuck([], "control leaves the code");
    check_stuck([Op::push(1)], "control leaves the code, at 0: PUSH 1");
    check_stuck([Op::push(1), Op::jpz(0)], "control leaves the code, at 1: JPZ 0");
    check_stuck([Op::jmp(2), Op::halt()], "control leaves the code, at 0: JMP 2");
    check_stuck(
        [Op::mark(u32::MAX), Op::throw()],
        "control leaves the code, at 0: MARK 4294967295",
    );
    check_stuck([Op::or(7), Op::fail(), Op::jmp(9)], "control leaves the code, at 0: OR 7");
}

#[test]
fn a_bad_jump_that_is_not_taken_does_no_harm() {
    let code = Linear::new([Op::push(true), Op::jpz(99), Op::push(2), Op::halt()]);
    assert_eq!(code.run(), Ok(Value::Int(2)));
}

#[test]
fn every_way_of_going_backward_takes_a_step() {
    let cycles = [
        vec![Op::jmp(0)],
        vec![Op::push(0), Op::jpz(0)],
        vec![Op::push(0), Op::jpbz(1)],
        vec![Op::mark(0), Op::throw()],
        vec![Op::or(0), Op::fail()],
    ];
    for ops in cycles {
        let outcome = Linear::new(ops).run_with(&mut Silent::new(), &Limits::new().fuel(5));
        assert_eq!((outcome.result().unwrap_err().kind(), outcome.steps()), (StopKind::Fuel, 5));
    }
}

#[test]
fn endless_pushing_meets_the_memory_limit() {
    let (code, limits) =
        (Linear::new([Op::push(1), Op::jmp(0)]), Limits::new().max_memory(1 << 20));
    let stop = code.run_with(&mut Silent::new(), &limits).into_result().unwrap_err();
    assert_eq!(stop.kind(), StopKind::Memory);
}

#[test]
fn a_graph_with_both_kinds_of_label() {
    let countdown = Graph::build(|code| {
        code.backward(|code, again| {
            code.emit(Op::get());
            code.forward(|code, end| {
                let body = [Op::get(), Op::print(), Op::push(-1), Op::add(), Op::put()];
                code.emit(Op::jpbz(end));
                body.into_iter().for_each(|op| code.emit(op));
                code.emit(Op::jmp(again));
                code.emit(Op::fail());
            });
        });
    });
    assert_eq!(
        countdown.unravel().unwrap(),
        "c1\nwhere c1 = GET (JPBZ HALT (GET (PRINT (PUSH (-1) (ADD (PUT (REC c1)))))))\n"
    );
    let mut host = Recorder::with_state(3);
    let outcome = countdown.linearise().run_with(&mut host, &Limits::new());
    assert_eq!((outcome.result(), outcome.steps()), (Ok(&Value::Int(0)), 3));
    assert_eq!(host.output(), ["3", "2", "1"]);
}
