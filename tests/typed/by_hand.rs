//! Stack code that is written by hand.

use stackwell::typed::prelude::*;
use stackwell::{Limits, Recorder, Silent, StopKind};

/// Compiles only if the code has these shapes.
fn shapes<In, Out>(_: impl Code<In, Out>) {}

fn square<S, E>() -> impl Code<HCons<i64, S>, HCons<i64, S>, E> {
    dup().then(mul())
}

#[test]
fn shapes_are_the_papers() {
    shapes::<HList![i64, i64, bool], HList![i64, bool]>(add());
    shapes::<HList![f64, f64], HList![bool]>(code::lt());
    shapes::<HList![bool, f64], HList![i64, f64]>(branch(push(1), push(2)));
    shapes::<HList![i64, Han, bool], HList![i64, bool]>(unmark());
    assert_eq!(push(1).then(push(2)).then(add()).exec(hlist![]), hlist![3]);
}

#[test]
fn the_right_operand_is_on_top() {
    assert_eq!(push(5).then(push(3)).then(sub()).exec(hlist![]), hlist![2]);
    let joined = push("a").then(push("b")).then(add()).exec(hlist![]);
    assert_eq!(joined.head, "ab");
}

#[test]
fn a_generic_function_fits_any_stack_and_any_handler() {
    assert_eq!(square().exec(hlist![3]), hlist![9]);
    assert_eq!(square().then(square()).exec(hlist![3, 'x', "y"]), hlist![81, 'x', "y"]);
    assert_eq!(mark(push(0), push(4).then(square()).then(unmark())).exec(hlist![]), hlist![16]);
}

#[test]
fn throw_unwinds_to_the_nearest_handler() {
    let clutter = || push(1.5).then(push("dropped")).then(throw());
    assert_eq!(mark(push(1), clutter()).exec(hlist![true]), hlist![1, true]);

    let inner = mark(push(2), push(9).then(throw()));
    let code = mark(push(1), push(10).then(inner).then(add()).then(unmark()));
    assert_eq!(code.exec(hlist![]), hlist![12]);
}

#[test]
fn throw_drops_the_code_after_it() {
    let code = mark(push(2), push(-1).then(throw()).then(add()).then(unmark()));
    assert_eq!(code.exec(hlist![]), hlist![2]);
    assert_eq!(code.to_string(), "MARK (PUSH 2) (PUSH (-1) +++ THROW)");
    assert_eq!(mark(push(2), throw().then(unmark())).exec(hlist![]), hlist![2]);
}

#[test]
fn a_handler_can_throw_to_the_one_around_it() {
    let inner = mark(throw(), push(1).then(push(0)).then(div()).then(unmark()));
    assert_eq!(mark(push(-1), inner.then(unmark())).exec(hlist![]), hlist![-1]);
}

#[test]
fn loops_take_a_step_each_turn() {
    let limits = Limits::new().fuel(5);
    let sum = for_each(add());
    let outcome = sum.exec_counted(hlist![5, 0, 0], &mut Silent::new(), &limits);
    assert_eq!((outcome.steps(), outcome.into_result()), (5, Ok(hlist![10])));
    let stop = sum.exec_with(hlist![6, 0, 0], &mut Silent::new(), &limits).unwrap_err();
    assert_eq!((stop.kind(), stop.steps()), (StopKind::Fuel, 5));
}

#[test]
fn effects_go_through_the_host() {
    let mut host = Recorder::with_state(20);
    let code = code::get().then(code::print()).then(add()).then(code::set());
    assert_eq!(code.exec_with(hlist![1], &mut host, &Limits::new()), Ok(hlist![21]));
    assert_eq!((host.output(), host.state()), (&["20".to_owned()][..], 21));
}

#[test]
fn a_generic_function_may_throw_to_its_callers_handler() {
    fn share_of_100<S: HasHandler<E>, E>() -> impl Code<HCons<i64, S>, HCons<i64, S>, E> {
        push(100).then(swap()).then(div())
    }
    fn risky<S: HasHandler<E>, E>(n: i64) -> impl Code<S, HCons<i64, S>, E> {
        (val(10) / n).try_compile()
    }
    let code = |n| {
        let body = over().then(share_of_100()).then(risky(n)).then(add());
        mark(push(-1), body.then(unmark()))
    };
    assert_eq!(code(5).exec(hlist![4]), hlist![27, 4]);
    assert_eq!(code(5).exec(hlist![0]), hlist![-1, 0]);
    assert_eq!(code(0).exec(hlist![4]), hlist![-1, 4]);
}
