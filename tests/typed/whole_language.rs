//! `fn` items, jumps, data and ordinary Rust values in `expr!`.

use std::collections::HashMap;

use stackwell::typed::prelude::*;
use stackwell::{Limits, Recorder, Script, Silent, StopKind};

use crate::agree::agree;

/// Checks a text every way that it can run, and against the loader's reading of it.
macro_rules! same {
    ($expected:literal: $($text:tt)*) => {
        agree!(expr! { $($text)* }, $expected).is_that_of_script(Script::compile(stringify!($($text)*)))
    };
}

#[derive(Clone, Copy)]
enum Tier {
    Basic,
    Silver,
    Gold { since: u16 },
}

struct Line {
    sku: &'static str,
    cents: u32,
    quantity: usize,
    weight: f32,
}

struct Order {
    id: u64,
    lines: Vec<Line>,
    tier: Tier,
    coupon: Option<String>,
}

impl Line {
    fn cost(&self) -> usize {
        self.cents as usize * self.quantity
    }
}

impl Order {
    fn new(tier: Tier) -> Order {
        let lines = vec![
            Line { sku: "tea", cents: 450, quantity: 2, weight: 0.25 },
            Line { sku: "pot", cents: 2000, quantity: 1, weight: 1.5 },
        ];
        Order { id: 7, lines, tier, coupon: Some("SPRING".into()) }
    }

    fn total(&self) -> usize {
        self.lines.iter().map(Line::cost).sum()
    }

    fn label(&self, prefix: &str) -> String {
        format!("{prefix}{}", self.id)
    }
}

#[test]
fn functions_recurse_and_have_their_own_bits() {
    same!("55": fn fib(n: i64) -> i64 { if n < 2 { n } else { fib(n - 1) + fib(n - 2) } } fib(10));
    same!("exception: odd":
        fn even(n: i64) -> bool { n == 0 || odd(n - 1) }
        fn odd(n: i64) -> bool { if n == 0 { throw("odd") } else { even(n - 1) } }
        even(4) && even(3)
    );
    same!("8": fn share(a: i64, b: i64) -> i64 { a / b } let n = catch(share(1, 0), 4); fn two() -> i64 { 2 } n * two());
}

#[test]
fn a_function_is_a_value() {
    same!("14":
        fn twice(f: fn(i64) -> i64, x: i64) -> i64 { f(f(x)) }
        fn double(x: i64) -> i64 { x * 2 }
        twice(double, 1) + twice(|x| double(x) + 2, 1)
    );
}

#[test]
fn jumps_take_the_steps_that_eval_takes() {
    same!("4": let mut sum = 0; for i in 0..9 { if i == 2 { continue; } if i > 3 { break } sum += i; } sum);
    same!("3": let mut n = 0; loop { while true { n += 1; break; } if n == 3 { break; } } n);
    same!("7": fn root(n: i64) -> i64 { for i in 0..n { if i * i >= n { return i; } } n } root(49));
    same!("12": let sign = |x: i64| { if x < 0 { return 2; } 10 }; return sign(-1) + sign(1););
}

#[test]
fn rust_numbers_and_methods_keep_the_tree() {
    let (order, open) = (Order::new(Tier::Basic), 5_000_000_000);
    let line = &order.lines[0];
    agree!(
        expr! { line.cents * line.quantity + order.total() + order.lines.len() + open },
        "5000003802"
    );
    agree!(expr! { order.label("#") + line.sku + (line.weight * 2.0).to_string() }, "#7tea0.5");
    let huge = u64::MAX;
    agree!(expr! { huge - 1 }, "overflow");
}

#[test]
fn data_is_read_from_rust_values_with_no_derive() {
    let order = Order::new(Tier::Basic);
    let e = expr! {
        let bulk: Vec<String> = order.lines.iter().filter(|l| l.quantity > 1).map(|l| l.sku.to_uppercase()).collect();
        let weight: f64 = order.lines.iter().map(|l| l.weight).sum();
        let dearest = order.lines.iter().map(|l| l.cost()).max();
        (bulk, weight, dearest, order.coupon.is_some_and(|c| c == "SPRING"), order.total() + order.lines.len())
    };
    assert_eq!(e.eval(), (vec!["TEA".to_owned()], 1.75, Some(2000), true, 2902));

    let rates = HashMap::from([("DE", 19_u8)]);
    let e = expr! { let rates: HashMap<String, i64> = rates; rates.get("DE").unwrap_or(0) };
    assert_eq!(e.eval(), 19);
}

#[test]
fn rust_enums_are_matched() {
    let percent = |tier| {
        let order = Order::new(tier);
        let some =
            expr! { match order.tier { Tier::Gold { since } if since < 2020 => 15, _ => 0 } };
        let all =
            expr! { match tier { Tier::Basic => 0, Tier::Silver => 1, Tier::Gold { .. } => 2 } };
        (some.eval(), all.eval())
    };
    let tiers = [Tier::Basic, Tier::Silver, Tier::Gold { since: 2018 }];
    assert_eq!(tiers.map(percent), [(0, 0), (0, 1), (15, 2)]);
}

#[test]
fn an_index_or_an_unwrap_sets_the_bit() {
    let (rates, none, huge) = ([7, 19], None::<i64>, [u64::MAX]);
    let at = |i: usize| -> Exp<i64, True, _> {
        expr! { rates[i] }
    };
    assert_eq!((at(1).try_eval(), at(2).try_eval()), (Some(19), None));
    let _: Exp<i64, True, _> = expr! { none.unwrap() };
    assert_eq!(expr! { catch(none.unwrap(), -1) }.eval(), -1);
    let stop = expr! { huge[0] }.eval_with(&mut Silent::new(), &Limits::new()).unwrap_err();
    assert_eq!(stop.kind(), StopKind::Overflow);
}

#[test]
fn a_text_with_data_takes_the_steps_that_eval_takes() {
    macro_rules! both {
        ($($text:tt)*) => { (expr! { $($text)* }, Script::compile(stringify!($($text)*)).unwrap()) };
    }
    let (e, script) = both! {
        struct Point { x: i64, y: i64 }
        fn norm(p: &Point) -> i64 { p.x.abs() + p.y.abs() }
        let mut points = vec![Point { x: 3, y: -4 }, Point { x: 1, y: 0 }];
        points.sort_by_key(|p| norm(p));
        println!("{points:?}");
        points.iter().map(norm).sum::<i64>()
    };
    let (mut ours, mut theirs) = (Recorder::new(), Recorder::new());
    let outcome = e.eval_counted(&mut ours, &Limits::new());
    assert_eq!(outcome.steps(), script.run_with(&[], &mut theirs, &Limits::new()).steps());
    assert_eq!((outcome.into_result(), ours), (Ok(8), theirs));
}
