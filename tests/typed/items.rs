//! The combinators for `fn` items and labels, against the texts that they mean.

use stackwell::typed::prelude::*;
use stackwell::typed::support::{declare, int, items};
use stackwell::{Limits, Silent, StopKind};

use crate::agree::{Behaviour, agree, agree_with_text};

#[test]
fn a_function_calls_itself() {
    let (fib, n) = (declare::<U0, HList![i64], i64, False>(), var::<U0, i64>());
    let sum = fib.call(hlist![n - int::<1>()]) + fib.call(hlist![n - int::<2>()]);
    let body = if_(n.lt(int::<2>()), n, sum);
    agree!(items(hlist![fib.define_recursive(body)], fib.call(hlist![val(10)])), "55");
}

#[test]
fn functions_call_each_other_and_throw_through_their_callers() {
    let even = declare::<U0, HList![i64], bool, True>();
    let odd = declare::<U1, HList![i64], bool, True>();
    let n = var::<U0, i64>();
    let definitions = hlist![
        even.define_recursive(if_(n.eq(0), val(true), odd.call(hlist![print(n) - 1]))),
        odd.define_recursive(if_(n.eq(0), throw_with("odd"), even.call(hlist![n - 1]))),
    ];
    let main = catch(even.call(hlist![val(3)]), even.call(hlist![val(4)]));
    agree_with_text!(
        items(definitions, main.and(odd.call(hlist![val(2)]))),
        r#"fn even(n: i64) -> bool { if n == 0 { true } else { odd(print(n) - 1) } }
           fn odd(n: i64) -> bool { if n == 0 { throw("odd") } else { even(n - 1) } }
           catch(even(3), even(4)) && odd(2)"#,
        "exception: odd"
    );
}

#[test]
fn a_function_is_a_value_that_a_closure_can_capture() {
    let (double, x) = (declare::<U0, _, _, _>(), var::<U0, i64>());
    let call_it = var::<U1, Func<HList![i64], i64>>().call(hlist![x + 1]);
    let closure = lambda::<HList![i64]>().capture(hlist![var::<U0, _>()]).body(call_it);
    agree_with_text!(
        items(hlist![double.define(x * 2)], let_(double.value(), closure.call(hlist![val(3)]))),
        "fn double(x: i64) -> i64 { x * 2 } let f = double; (|x| f(x + 1))(3)",
        "8"
    );
}

#[test]
fn an_inner_list_of_functions_hides_the_outer_one() {
    let (f, x) = (declare::<U0, HList![i64], i64, False>(), var::<U0, i64>());
    let inner = items(hlist![f.define(x * 10)], f.value().call(hlist![val(2)]));
    let main = f.call(hlist![val(1)]) + inner + f.call(hlist![val(3)]);
    agree!(items(hlist![f.define(x + 1)], main), "26");
}

#[test]
fn return_passes_handlers_and_operands_by() {
    let (f, n) = (declare::<U0, HList![i64], i64, False>(), var::<U0, i64>());
    let early = if_(n.gt(0), exit::<U0, _>().with(n), val(1) / n);
    let body = label(val(100) + catch(val(10) + early, val(7)));
    agree_with_text!(
        items(hlist![f.define(body)], f.call(hlist![val(5)]) * f.call(hlist![val(0)])),
        "fn f(n: i64) -> i64 { 100 + catch(10 + if n > 0 { return n } else { 1 / n }, 7) } f(5) * f(0)",
        "535"
    );
}

#[test]
fn continue_takes_its_step_and_break_does_not() {
    let i = var::<U0, i64>();
    let skip = if_(i.eq(1), exit::<U0, _>().with(val(())), val(()));
    let stop = if_(i.eq(3), exit::<U1, _>().with(val(())), val(()));
    let turn = label(seq(seq(skip, stop), seq(print(i), val(()))));
    agree_with_text!(
        label(for_(val(0), val(9), turn)),
        "for i in 0..9 { if i == 1 { continue; } if i == 3 { break; } print(i); }",
        "()"
    );
}

#[test]
fn recursion_never_overflows_the_native_stack() {
    let depth = |limit: i64| {
        let (down, n) = (declare::<U0, HList![i64], i64, False>(), var::<U0, i64>());
        let body = if_(n.eq(0), n, down.call(hlist![n - 1]) + 1);
        items(hlist![down.define_recursive(body)], down.call(hlist![val(limit)]))
    };
    let run = move || {
        assert_eq!(depth(50_000).eval(), 50_000);
        assert_eq!(depth(50_000).compile().exec(hlist![]), hlist![50_000]);
        assert_eq!(depth(9_999).eval_with(&mut Silent::new(), &Limits::new()), Ok(9_999));
        let stop = depth(10_000).eval_with(&mut Silent::new(), &Limits::new()).unwrap_err();
        assert_eq!(stop.kind(), StopKind::Depth);
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(run).unwrap().join().unwrap();
}

#[test]
fn a_body_may_borrow() {
    let name = String::from("borrowed");
    let length = declare::<U0, HNil, i64, False>();
    assert_eq!(items(hlist![length.define(val(&name).len())], length.call(hlist![])).eval(), 8);
}

#[test]
fn labels_are_erased() {
    let i = var::<U0, i64>();
    let found = if_((i * i).gt(5), exit::<U1, _>().with(i), exit::<U0, _>().with(print(i)));
    let e = val(10) + label(seq(for_(val(0), val(9), label(val(1) + found)), val(-1)));
    Behaviour::of(&e, "13").is_that_of_script(e.erase());
}
