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

#[test]
fn after_unmark_a_throw_goes_to_the_outer_handler() {
    let inner = || mark(push(2), push(0).then(unmark()).then(throw()));
    assert_eq!(mark(push(1), inner().then(unmark())).exec(hlist![]), hlist![1]);

    let divide = push(0).then(unmark()).then(div());
    let body = push(true).then(push(7)).then(mark(halt(), divide));
    let code = mark(push(-1), body.then(swap()).then(pop()).then(unmark()));
    assert_eq!(code.exec(hlist![]), hlist![-1]);
}

#[test]
fn a_throw_passes_a_mark_whose_handler_is_gone() {
    let second = mark(push(2), throw());
    let code = mark(push(1), push(0).then(unmark()).then(pop()).then(second));
    assert_eq!(code.exec(hlist![]), hlist![2]);
}

#[test]
fn a_loop_of_labels_is_the_graph_of_a_while() {
    let is_done = dup().then(push(0)).then(code::eq()).then(branch(jump::<U1>(), halt()));
    let turn = swap().then(over()).then(add()).then(swap()).then(push(1)).then(sub());
    let sum = label_after(label_before(is_done.then(turn).then(jump::<U0>()))).then(pop());
    let outcome = sum.exec_counted(hlist![4, 0], &mut Silent::new(), &Limits::new());
    assert_eq!((outcome.steps(), outcome.into_result()), (4, Ok(hlist![10])));
    assert!(sum.to_string().starts_with("LAB→ (LAB← (DUP +++ PUSH 0 +++ EQ +++ IF (JMP 1) HALT"));
}

#[test]
fn helpers_and_throws_fit_inside_labels() {
    let body = label_after(push(3).then(square()).then(pick::<U2>()).then(div()));
    let code = mark(push(-1), body.then(unmark()));
    assert_eq!((code.exec(hlist![3]), code.exec(hlist![0])), (hlist![3, 3], hlist![-1, 0]));
}

#[test]
fn a_closure_by_hand_is_a_compiled_one() {
    use code::{app, lookup, ret};

    let by_hand = code::lambda(lookup::<U0>().then(push(1)).then(add()).then(ret()));
    let compiled = lambda::<HList![i64]>().body(var::<U0, i64>() + 1).compile();
    assert!(compiled.to_string().ends_with(&by_hand.to_string()), "{compiled}");
    assert_eq!(compiled.then(push(4)).then(app()).exec(hlist![]), hlist![5]);

    let code = by_hand.then(push(4)).then(app());
    let outcome = code.exec_counted(hlist![], &mut Silent::new(), &Limits::new());
    assert_eq!((outcome.steps(), outcome.into_result()), (1, Ok(hlist![5])));
}

#[test]
fn an_instruction_alone_fits_many_stacks() {
    let (plus, one) = (add(), push(1).then::<HList![i64], _>(halt()));
    assert_eq!((plus.exec(hlist![1, 2]), plus.exec(hlist![0.5, 1.0])), (hlist![3], hlist![1.5]));
    assert_eq!((plus.to_string(), one.to_string()), ("ADD".into(), "PUSH 1 +++ HALT".into()));
}
