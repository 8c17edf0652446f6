//! The paper's expressions and compilers, without the macro.

use std::num::NonZeroI64;

use proptest::prelude::proptest;
use stackwell::typed::prelude::*;
use stackwell::typed::{And, Or};
use static_assertions::{assert_impl_all, assert_not_impl_any, assert_type_eq_all};

use crate::agree::agree;

assert_type_eq_all!(False, Or<False, False>, And<False, False>, And<False, True>, And<True, False>);
assert_type_eq_all!(True, Or<False, True>, Or<True, False>, Or<True, True>, And<True, True>);
assert_impl_all!(Str<'static>: Send, Sync);
// Otherwise code could copy a handler, or a user make one.
assert_not_impl_any!(Han: Clone, Default);

/// Compiles only if the expression has exactly these indices.
fn indexed<T, X>(_: Exp<T, X, impl Sized>) {}

#[test]
fn indices_follow_the_paper() {
    let unsafe_sum = val(1) + throw();
    indexed::<i64, False>(val(1) + val(2));
    indexed::<i64, True>(unsafe_sum);
    indexed::<i64, False>(catch(unsafe_sum, val(2)));
    indexed::<i64, False>(catch(val(2), unsafe_sum));
    indexed::<i64, True>(catch(unsafe_sum, throw()));
    indexed::<bool, True>(if_(val(true), val(false), throw()));
    assert_eq!((unsafe_sum.try_eval(), catch(unsafe_sum, val(2)).try_eval()), (None, Some(2)));
}

#[test]
fn only_a_divisor_that_may_be_zero_sets_the_bit() {
    let two = NonZeroI64::new(2).unwrap();
    indexed::<i64, True>(val(1) / val(2));
    indexed::<i64, True>(val(1) % 2);
    indexed::<i64, False>(val(1) / two);
    indexed::<f64, False>(val(1.0) / 0.0);
    agree!(val(7) / 2 + val(7) % -val(4), "6");
    agree!(val(7) / two, "3");
}

#[test]
fn concatenated_code_is_the_papers() {
    let code = (if_(val(true), val(1), val(2)) + val(3)).compile();
    assert_eq!(code.to_string(), "PUSH true +++ IF (PUSH 1) (PUSH 2) +++ PUSH 3 +++ ADD");
    let code = catch(val(1) + throw(), val(2)).compile();
    assert_eq!(code.to_string(), "MARK (PUSH 2) (PUSH 1 +++ THROW +++ ADD +++ UNMARK)");
}

#[test]
fn continued_code_is_the_papers() {
    let code = (val(1) + val(2)).comp(halt()).shaped::<HNil, _>();
    assert_eq!(code.to_string(), "PUSH 1 (PUSH 2 (ADD HALT))");
    // THROW drops its continuation, here ADD and UNMARK.
    let code = catch(val(1) + throw(), val(2)).comp(halt()).shaped::<HNil, _>();
    assert_eq!(code.to_string(), "MARK (PUSH 2 HALT) (PUSH 1 THROW) HALT");
}

#[test]
fn a_body_that_cannot_throw_gets_no_handler() {
    let e = catch(val(1), val(2) + throw());
    assert_eq!(e.compile().to_string(), "PUSH 1");
    assert_eq!(e.comp(halt()).shaped::<HNil, _>().to_string(), "PUSH 1 HALT");
}

#[test]
fn branches_and_handlers_do_not_copy_their_continuation() {
    let choice = if_(val(true), catch(throw(), val(1)), val(2));
    let code = (choice + choice).comp(push(777).then(mul()));
    assert_eq!(code.exec(hlist![]), hlist![1554]);
    assert_eq!(code.to_string().matches("777").count(), 1);
}

#[test]
fn loops_and_closures_compile_to_finite_code() {
    let x = var::<U0, i64>();
    let count = let_mut(val(0), while_(x.lt(9), assign(x, x + 1)));
    assert_eq!(
        count.compile().to_string(),
        "PUSH 0 +++ LET (WHILE (LOOKUP 0 +++ PUSH 9 +++ LT) \
         (LOOKUP 0 +++ PUSH 1 +++ ADD +++ STORE 0 +++ POP) +++ PUSH ())"
    );
    let identity = lambda().body(x).call(hlist![val(1)]);
    assert_eq!(
        identity.compile().to_string(),
        "PUSH HNil +++ ABS (LOOKUP 0 +++ RET) +++ PUSH 1 +++ PUSH HNil +++ CONS +++ APP"
    );
}

#[test]
fn compiled_code_runs_on_any_stack_and_holds_only_its_constants() {
    let code = catch(val(6) / val(3), val(0)).compile();
    assert_eq!(code.exec(hlist![]), hlist![2]);
    assert_eq!(code.exec(hlist!["a", 1.5]), hlist![2, "a", 1.5]);
    assert_eq!(code.then(code).then(mul()).exec(hlist![]), hlist![4]);
    assert!(size_of_val(&code) <= 3 * size_of::<i64>());
}

#[test]
fn a_variables_type_can_be_left_to_rustc() {
    assert_eq!(let_(val(1.5), var::<U0, _>() + var::<U0, _>()).eval(), 3.0);
}

#[test]
fn erasure_spells_every_constant() {
    agree!(val(f64::NAN).max(-val(f64::INFINITY)) * val(f64::NEG_INFINITY), "inf");
    agree!(val(i64::MIN).abs(), "overflow");
    agree!(val(1) - -val(-1) - (val(2) - 3), "1");
    agree!(val(f64::MIN_POSITIVE / 4.0).gt(0.0), "true");
    agree!(val(String::from("\0\r'\u{7f}\u{202e}")).len(), "5");
    agree!(put(val(1), seq(print(get()), set(val(2)))), "2");
}

#[test]
#[should_panic(expected = "integer overflow")]
fn eval_panics_on_overflow() {
    (val(i64::MAX) + 1).eval();
}

#[test]
#[should_panic(expected = "integer overflow")]
fn exec_panics_on_overflow() {
    (val(i64::MIN) * -1).compile().exec(hlist![]);
}

proptest! {
    #[test]
    fn both_compilers_satisfy_their_equations(a: i32, b in -2..3_i64, c: bool, beneath: i32) {
        let (a, beneath) = (i64::from(a), i64::from(beneath));
        let e = catch(if_(val(c), val(a) / b, val(a) + throw()), val(a) - b);
        let expected = if c && b != 0 { a / b } else { a - b };
        assert_eq!(e.eval(), expected);
        assert_eq!(e.compile().exec(hlist![beneath]), hlist![expected, beneath]);
        assert_eq!(e.comp(sub()).exec(hlist![beneath]), sub().exec(hlist![expected, beneath]));
    }
}

#[test]
fn an_erased_stop_points_into_the_text_that_is_shown() {
    let script = (val(1) + val(2) / get()).erase().unwrap();
    let stop = script.run(&[]).unwrap_err();
    assert_eq!(&script.text()[stop.span().unwrap().range()], "2 / get()");
}

#[test]
fn erasure_is_not_bound_by_the_limits_on_text() {
    let long = "x".repeat(17 << 20);
    let script = val(&long).len().erase().unwrap();
    assert_eq!(script.run(&[]), Ok(stackwell::Value::Int(17 << 20)));
}
