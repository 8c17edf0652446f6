//! Typed code allocates only to make strings and to box closures, even unoptimised.

use stackwell::typed::prelude::*;
use stackwell::{Limits, Silent};

/// The allocations made by evaluating `e`, and by running its code with limits and without.
fn allocations<T: Data + PartialEq>(e: Exp<T, False, impl Expression<T>>, expected: T) -> u64 {
    let (mut host, limits) = (Silent::new(), Limits::new().fuel(1 << 20));
    let runs = || {
        assert_eq!(e.eval(), expected);
        assert_eq!(e.compile().exec(hlist![]).head, expected);
        assert_eq!(e.compile().exec_with(hlist![], &mut host, &limits).unwrap().head, expected);
    };
    allocation_counter::measure(runs).count_total
}

#[test]
fn loops_exceptions_and_state_do_not() {
    let e = expr! {
        let mut acc = 0.0;
        for i in 0..100 {
            acc += catch(if i < 50 { throw("early") } else { print(100 / (i % 2)) }, set(1)) as f64;
        }
        acc
    };
    assert_eq!(allocations(e, 2575.0), 0);
}

#[test]
fn closures_and_lifted_functions_do_not() {
    let e = expr! {
        let twice = |f, x| f(f(x));
        let make_adder = |i| |x| i64::saturating_add(x, i);
        twice(make_adder(3), 1)
    };
    assert_eq!(allocations(e, 7), 0);
}

#[test]
fn reading_strings_does_not() {
    let origin = String::from("MOW");
    assert_eq!(allocations(expr! { let o = origin; o == "MOW" && o.len() == 3 }, true), 0);
}

#[test]
fn making_strings_does() {
    assert_ne!(allocations(expr! { (1.to_string() + "x").len() }, 2), 0);
}
