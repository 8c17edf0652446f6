//! Stack code written by hand. Each function's type says what it does to the stack, top first.
//!
//! Run with `cargo run --example stack_code`.

use std::fmt::Debug;

use stackwell::typed::prelude::*;

/// Two integers on top of the stack `S`.
type Pair<S> = HList![i64, i64, ...S];

/// `n -- n²`, on any stack `S` and under any handlers `E`.
fn square<S, E>() -> impl Code<HList![f64, ...S], HList![f64, ...S], E> {
    dup().then(mul())
}

/// `a b -- √(a² + b²)`
fn hypotenuse<S, E>() -> impl Code<HList![f64, f64, ...S], HList![f64, ...S], E> {
    square().then(swap()).then(square()).then(add()).then(code::sqrt())
}

/// `n -- n!`
fn factorial<S, E>() -> impl Code<HList![i64, ...S], HList![i64, ...S], E> {
    let one_to_n = push(1).then(swap()).then(push(1)).then(add());
    push(1).then(swap()).then(one_to_n).then(for_each(mul()))
}

/// `a b -- gcd`, by subtraction, for positive numbers. The loop must keep the stack's shape.
fn gcd<S, E>() -> impl Code<Pair<S>, HList![i64, ...S], E> {
    let larger_on_top = over().then(over()).then(code::gt()).then(branch(swap(), halt()));
    let differ = over().then(over()).then(code::ne());
    repeat_while(differ, larger_on_top.then(over()).then(sub())).then(pop())
}

/// `a b -- a b a/b`, or 0 if `b` is. Without the `mark`, `div` would not compile.
fn quotient<S, E>() -> impl Code<Pair<S>, HList![i64, ...Pair<S>], E> {
    // The handler is on top, so the operands are one place further down.
    mark(push(0), pick::<U2>().then(pick::<U2>()).then(div()).then(unmark()))
}

fn show<In, T: Debug, Rest>(name: &str, code: impl Code<In, HCons<T, Rest>>, stack: In) {
    println!("{name} = {:?}\n    {code}", code.exec(stack).head);
}

fn main() {
    show("hypotenuse(3, 4)", hypotenuse(), hlist![4.0, 3.0]);
    show("factorial(10)", factorial(), hlist![10, "left alone"]);
    show("gcd(84, 36)", gcd(), hlist![36, 84]);
    show("quotient(7, 2)", quotient(), hlist![2, 7]);
    show("quotient(7, 0)", quotient(), hlist![0, 7]);

    // Compiled expressions are code too, by either compiler.
    let three = val(1) + val(2);
    show("factorial(1 + 2)", three.compile().then(factorial()), hlist![]);
    show("10 - (1 + 2)", three.comp(sub()), hlist![10]);
}
