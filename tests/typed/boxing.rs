//! Typed code among the rest of a Rust program: boxed, shared, called and generic.

use std::sync::LazyLock;

use stackwell::typed::prelude::*;
use stackwell::{Limits, Silent, StopKind};

use crate::agree::agree_with_text;

fn share(total: i64, people: i64) -> Exp<i64, True, impl Expression<i64, True>> {
    expr! { total / people }
}

#[test]
fn boxes_go_in_a_static_and_cross_threads() {
    static RULES: LazyLock<Vec<BoxedExp<i64, True>>> = LazyLock::new(|| {
        vec![share(6, 2).boxed(), share(6, 0).boxed(), expr! { 1 + 1 }.may_throw().boxed()]
    });
    static SQUARE: LazyLock<BoxedCode<HList![i64], HList![i64]>> =
        LazyLock::new(|| expr! { |x: i64| x * x }.compile().then(code::call()).boxed());

    let values = std::thread::spawn(|| RULES.iter().map(Exp::try_eval).collect::<Vec<_>>());
    assert_eq!(values.join().unwrap(), [Some(3), None, Some(2)]);
    assert_eq!(SQUARE.exec(hlist![4]), hlist![16]);
}

#[test]
fn a_box_changes_nothing_that_can_be_observed() {
    let inner = expr! { for i in 0..5 { print(i); } (|x| 1 / x)(get()) }.boxed();
    agree_with_text!(
        expr! { let a = 2; a + catch(inner, 5) + inner }.boxed(),
        "let a = 2; a + catch({ for i in 0..5 { print(i); } (|x| 1 / x)(get()) }, 5)
             + { for i in 0..5 { print(i); } (|x| 1 / x)(get()) }",
        "exception: division by zero"
    );
}

#[test]
fn a_tree_of_any_depth_runs_and_is_dropped() {
    let sum = (0..50_000).fold(val(0).boxed(), |sum, _| (sum + 1).boxed());
    assert_eq!(sum.eval(), 50_000);
    assert_eq!(sum.compile().exec(hlist![]), hlist![50_000]);

    let code = (0..50_000).fold(halt().boxed(), |code, _| code.then(neg()).boxed());
    assert_eq!(code.exec(hlist![3]), hlist![3]);
}

#[test]
fn boxed_code_that_cannot_throw_fits_under_any_handler() {
    let one: BoxedCode<HList![Han], HList![i64, Han]> = push(1).boxed();
    assert_eq!(mark(push(0), one.then(unmark())).exec(hlist![]), hlist![1]);
}

#[test]
fn a_function_value_is_called_from_rust_and_from_another_expression() {
    let invert: Func<HList![i64], i64, True> = expr! { |x: i64| 100 / x }.shared().eval();
    assert_eq!((invert.try_call(hlist![4]), invert.try_call(hlist![0])), (Some(25), None));
    let stop = invert.call_with(hlist![4], &mut Silent::new(), &Limits::new().fuel(0));
    assert_eq!(stop.unwrap_err().kind(), StopKind::Fuel);
    assert_eq!(expr! { catch(invert(0), 1) + catch(invert(50), 0) }.eval(), 3);

    let increment = expr! { |x: i64| x + 1 }.eval();
    assert_eq!(increment.call(hlist![1]), 2);
    assert_eq!(expr! { increment(increment(1)) }.eval(), 3);
}

#[test]
fn one_expression_takes_another_as_its_argument() {
    let (twice, inc) = (expr! { |f, x| f(f(x)) }, expr! { |x| x + 1 });
    let (value, start) = (inc.eval(), 5);
    assert_eq!(expr! { twice(inc, 1) }.try_eval(), Some(3));
    assert_eq!(expr! { catch(twice(value, start), 0) }.eval(), 7);
}

#[test]
fn a_helper_is_generic_in_its_numbers() {
    fn distance<T: Number>(a: T, b: T) -> Exp<T, False, impl Expression<T>> {
        expr! { let d = a - b; if a < b { -d } else { d } }
    }
    assert_eq!((distance(2, 7).eval(), distance(1.5, 1.0).eval()), (5, 0.5));
}
