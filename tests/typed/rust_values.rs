//! What `expr!` takes from the Rust around it: values, expressions, functions and programs.

use std::borrow::Cow;
use std::cell::Cell;
use std::num::NonZeroI64;

use stackwell::typed::prelude::*;
use stackwell::{Inputs, Limits, Program, Recorder, Silent, StopKind};

use crate::agree::agree;

#[derive(Inputs)]
struct Order {
    cents: i64,
    items: i64,
    country: String,
}

fn rate(country: &str) -> Result<f64, String> {
    if country == "DE" { Ok(0.19) } else { Err(format!("no rate for {country}")) }
}

#[test]
fn names_of_every_type() {
    let (n, x, yes) = (2, 0.5, true);
    let (borrowed, owned, cow) = ("a", String::from("b"), Cow::from("c"));
    let (n_ref, owned_ref, x_mut) = (&&n, &owned, &mut 1.5);
    agree!(expr! { if yes { (n + n_ref) as f64 * x + x_mut } else { 0.0 } }, "3.5");
    agree!(expr! { borrowed + owned + cow + owned_ref + n.to_string() }, "abcb2");
    assert_eq!(owned, "b", "a string is borrowed, not moved");
}

#[test]
fn paths_and_fields() {
    const FEE: i64 = 30;
    let order = &Order { cents: 900, items: 3, country: "DE".into() };
    agree!(expr! { order.cents / order.items + FEE + order.country.len() }, "332");
    agree!(expr! { (i64::MAX > 0) == (std::f64::consts::PI.floor() == 3.0) }, "true");
}

#[test]
fn a_divisor_from_rust_may_be_zero_unless_its_type_says_not() {
    let (items, dozen) = (3, NonZeroI64::new(12).unwrap());
    let e: Exp<i64, True, _> = expr! { 9 / items + 9 % -items };
    agree!(e, "3");
    let e: Exp<i64, False, _> = expr! { 30 / dozen + dozen };
    agree!(e, "14");
}

#[test]
fn an_expression_outlives_the_variables_that_it_read() {
    fn is_domestic(country: &str, limit: i64) -> Exp<bool, False, impl Expression<bool> + Erase> {
        expr! { country == "DE" && limit > 0 }
    }
    let country = String::from("DE");
    agree!(is_domestic(&country, 1), "true");
}

#[test]
fn expressions_nest_under_variables_and_handlers() {
    fn share(total: i64, people: i64) -> Exp<i64, True, impl Expression<i64, True> + Erase> {
        expr! { let each = total / people; each }
    }
    let (fair, unfair, fee) = (share(10, 2), share(10, 0), val(1) + 2);
    let e: Exp<i64, False, _> =
        expr! { let x = 100; catch(x + fair + unfair, catch(fair, 0) + fee + x) };
    agree!(e, "108");
}

#[test]
fn closures_pass_between_expressions() {
    let increment = expr! { |n| n + 1 };
    let twice = expr! { |f: fn(i64) -> i64, x| f(f(x)) };
    agree!(expr! { increment(increment(1)) }, "3");
    assert_eq!(expr! { twice(increment, 1) + twice(|n| n * 3, 1) }.try_eval(), Some(12));
    let e: Exp<i64, False, _> = expr! { (if false { |n| n } else { increment })(1) };
    agree!(e, "2");
}

#[test]
fn the_bit_of_a_shared_type_counts_rust_values() {
    let risky = val(1) / 0;
    let e: Exp<i64, True, _> = expr! { (if true { || risky } else { || 1 })() };
    agree!(e, "exception: division by zero");
}

#[test]
fn rust_functions_are_lifted() {
    let (offset, table) = (1, vec![10_u8, 20]);
    let look_up = move |index: i64| table[index as usize + offset];
    let label = |name: String, count: i64, loud: bool, (): ()| format!("{name}{count}{loud}");
    agree!(expr! { label("n", look_up(0), f64::hypot(3.0, 4.0) == 5.0, ()) }, "n20true");
    agree!(expr! { rate("DE") + catch(rate("FR"), 1.0) }, "1.19");
    agree!(expr! { rate("F" + "R") }, "exception: no rate for FR");
}

#[test]
fn a_function_that_cannot_be_cloned_is_borrowed() {
    fn twice(f: impl Fn(i64) -> i64) -> i64 {
        expr! { f(f(1)) }.eval()
    }
    let boxed: Box<dyn Fn(&str) -> i64> = Box::new(|text| text.len() as i64);
    assert_eq!((twice(|n| n * 3), expr! { boxed("four") }.eval()), (9, 4));
}

#[test]
fn a_lifted_function_may_borrow_and_be_passed_on() {
    let calls = Cell::new(0);
    let count = |n: i64| calls.replace(calls.get() + n);
    let e = expr! { let thrice = |f| { f(1); f(2); f(3) }; thrice(count) };
    assert_eq!((e.eval(), e.compile().exec(hlist![]).head, calls.get()), (3, 9, 12));
}

#[test]
fn a_panic_in_a_lifted_function_is_a_stop_under_limits() {
    let boom = || -> i64 { panic!("boom") };
    let stop =
        expr! { catch(boom(), 0) }.eval_with(&mut Silent::new(), &Limits::new()).unwrap_err();
    assert_eq!(
        (stop.kind(), stop.message()),
        (StopKind::Panic, "a lifted function panicked: boom")
    );
}

#[test]
fn a_program_is_called_like_a_function() {
    let program = Program::<Order, i64>::compile("cents / items * country.len()").unwrap();
    let per_item = lift_program(&program, |cents: i64, items: i64, country: String| Order {
        cents,
        items,
        country,
    });
    let e: Exp<i64, True, _> = expr! { per_item(600 + 300, 3, "DE") };
    agree!(e, "600");
    agree!(expr! { per_item(900, 0, "DE") }, "exception: division by zero");
    let e: Exp<i64, False, _> = expr! { catch(per_item(900, 0, "DE"), -1) };
    agree!(e, "-1");
    agree!(expr! { catch(per_item(i64::MAX, 1, "DE"), -1) }, "overflow");
}

#[test]
fn a_program_shares_the_host_and_limits_of_its_caller() {
    let program = Program::<(), ()>::compile("for i in 0..3 { print(i + get()); }").unwrap();
    let report = lift_program(&program, || ());
    let e = expr! { for turn in 0..2 { set(10 * turn); report() } };

    let mut host = Recorder::new();
    assert_eq!(e.eval_counted(&mut host, &Limits::new()).steps(), 8);
    assert_eq!(host.output(), ["0", "1", "2", "10", "11", "12"]);
    let stop = e.eval_with(&mut Silent::new(), &Limits::new().fuel(5)).unwrap_err();
    assert_eq!((stop.kind(), stop.steps()), (StopKind::Fuel, 5));
}

#[test]
#[should_panic(expected = "too many calls in progress")]
fn a_program_keeps_its_default_limits_under_plain_eval() {
    let program = Program::<(), i64>::compile("fn f() -> i64 { f() + 1 } f()").unwrap();
    let endless = lift_program(&program, || ());
    expr! { catch(endless(), 0) }.eval();
}

#[test]
fn it_can_be_wrapped_in_another_macro() {
    macro_rules! doubled {
        ($name:ident: $ty:ty = $value:expr) => {
            expr! { let $name: $ty = $value; $name * 2 + $value * 0 }
        };
    }
    assert_eq!(doubled!(n: i64 = 1 + 2).eval(), 6);
}

#[test]
fn a_macros_variable_does_not_capture_its_callers() {
    macro_rules! plus_ten {
        ($value:expr) => {
            expr! { let x = 10; x + $value }
        };
        ($name:ident => $value:expr) => {
            expr! { let $name = 2; let x = 10; x + $value }
        };
    }
    let x = 1;
    assert_eq!(plus_ten!(x).eval(), 11);
    assert_eq!(plus_ten!(x => x * x).eval(), 14);
}

#[test]
fn any_rust_path_is_a_name() {
    trait Fee {
        const CENTS: i64;
    }
    struct Basket {
        items: i64,
    }
    impl Fee for Basket {
        const CENTS: i64 = 30;
    }
    impl Basket {
        const LIMIT: i64 = 2;

        fn over(&self) -> i64 {
            expr! { self.items - Self::LIMIT + <Self as Fee>::CENTS }.eval()
        }
    }
    fn times<const N: i64>(n: i64) -> i64 {
        n * N
    }
    assert_eq!(Basket { items: 3 }.over(), 31);
    agree!(expr! { times::<3>(2) + i64::rem_euclid(-1, 5) }, "10");
    agree!(expr! { catch(self::rate("DE"), 0.0) < ::std::f64::consts::E }, "true");
}

#[test]
fn a_macro_can_pass_any_fragment() {
    macro_rules! spliced {
        ($s:stmt, $p:pat, $t:ty, $b:block, $e:expr, $f:path) => {
            expr! { $s; let $p: $t = |n| n; if true $b else { $e * $f(-2) } }
        };
    }
    assert_eq!(spliced!(let a = 1, mut _f, fn(i64) -> i64, { a }, 1 + 2, i64::abs).eval(), 1);
}
