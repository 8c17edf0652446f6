//! Texts that are each written once, and given both to `expr!` and to the parser.

use stackwell::Script;
use stackwell::typed::prelude::*;

use crate::agree::agree;

macro_rules! corpus {
    ($($name:ident: { $($text:tt)* } => $expected:literal;)*) => {$(
        #[test]
        fn $name() {
            agree!(expr! { $($text)* }, $expected)
                .is_that_of_script(Script::compile(stringify!($($text)*)));
        }
    )*};
}

corpus! {
    empty: {} => "()";
    precedence: { 1 + 2 * 3 - (4 - 5) * -6 } => "1";
    wide_literals: { 5_000_000_000 + 0xff + 0b101 + 0o17 } => "5000000275";
    grouped_digits: { 0x7fff_ffff - 1_000_000 } => "2146483647";
    least_integer: { -9223372036854775808 } => "-9223372036854775808";
    negation_overflows: { -(-9223372036854775808) } => "overflow";
    sum_overflows: { 9223372036854775807 + 1 } => "overflow";
    overflow_is_not_caught: { catch(9223372036854775807 * 2 + throw(), 0) } => "overflow";
    literal_divisors: { 7 / 2 * 100 + -7 % -3 + 8 / (4) } => "301";
    least_by_minus_one: {
        print(-9223372036854775808 % -1); -9223372036854775808 / -1
    } => "overflow";
    zero_divisor: { 1 / 0 } => "exception: division by zero";
    computed_divisor: { 10 % (1 + 2) } => "1";
    negated_divisor: { 10 / -(2) } => "-5";
    integer_methods: { (-5).abs().min(3).max(2) + -2.abs() } => "1";
    wrapping: { 9223372036854775807.wrapping_add(1).wrapping_sub(1).wrapping_mul(2) } => "-2";
    floats: { 1.5 * 4.0 - 10e-3 / 2.0 + 7.5 % 2.0 } => "7.495";
    float_division_cannot_throw: { print(0.0 / 0.0); -1.0 / 0.0 } => "-inf";
    negative_zero: { -0.0 } => "-0.0";
    float_methods: { 2.0.powf(4.0).sqrt() + 2.5.round() + 2.5.floor() * 0.5.ceil() } => "9.0";
    transcendentals: { 0.0.exp() + 1.0.ln() + 0.0.sin() + 0.0.cos() } => "2.0";
    casts: { (3.9 as i64 + true as i64) as f64 / 8 as f64 } => "0.5";
    saturating_cast: { 1e300 as i64 } => "9223372036854775807";
    cast_then_compare: { (1.5 as i64) < 2 } => "true";
    comparisons: { (1 < 2) == (2.0 >= 1.0) && "a" <= "b" && () == () && false < true } => "true";
    logic: { !(true && false) || 1 != 1 } => "true";
    short_circuits: { print(false) && print(true) || print(true) || print(false) } => "true";
    short_circuit_still_may_throw: { true || throw() } => "true";

    strings: { "ab" + "c" + 1.to_string() + 2.0.to_string() + true.to_string() } => "abc12.0true";
    string_methods: { " Éa ".trim().to_uppercase().to_lowercase().len() } => "2";
    string_tests: {
        "hello".contains("ell") && "hello".starts_with("he") && !"o".ends_with("lo") &&
            "".is_empty()
    } => "true";
    string_escapes: { "q\"\\\n\u{301}" + r#"r"\"# } => "q\"\\\n\u{301}r\"\\";
    string_building: { let mut s = ""; for i in 0..4 { s += i.to_string(); } s } => "0123";

    paper_conditional: { if true { 1 } else { 2 } } => "1";
    else_if: { let n = 5; if n < 0 { "neg" } else if n == 0 { "zero" } else { "pos" } } => "pos";
    if_as_operand: { (if false { 1 } else { 2 }) + if true { 10 } else { 20 } } => "12";
    if_as_condition: { if if true { false } else { true } { 1 } else { 2 } } => "2";
    if_without_else: { if true { print(1) } } => "()";
    chain_without_else: {
        if false { 1 } else if true { print("two") } else if true { 3.0 }
    } => "()";

    paper_catch: { catch(1 + throw(), 2) } => "2";
    bare_throw: { throw() } => "exception: ";
    throw_message: { 1.0 + throw("no \"rate\"") } => "exception: no \"rate\"";
    throws_of_no_type: { throw("first") + throw("second") } => "exception: first";
    needless_handler: { catch(1, throw()) } => "1";
    handler_throws: { catch(throw("inner"), throw("outer")) } => "exception: outer";
    nested_handlers: { 1 + catch(2 + catch(3 + throw(), 4 + throw()), 5) } => "6";
    diverging_block: { if false { throw("never"); } else { "fits" } } => "fits";
    statements_after_a_throw: { 1.0 + { throw("first"); print(1); } } => "exception: first";
    statements_after_a_loop: { let s: str = { loop {} let n = 1; }; s } => "fuel";
    throw_within_a_statement: { catch({ let n = 1 + throw(); }, "fits") } => "fits";
    both_sides_of_a_catch_diverge: { !{ catch(loop {}, throw()); } } => "fuel";
    statements_that_may_finish: {
        () == { false && throw(); catch(throw(), 1); for _ in 0..0 { throw() } || throw(); }
    } => "true";
    diverging_statement: { if true { throw("early"); } 1 } => "exception: early";
    exception_undoes_nothing: {
        let mut x = 0; catch({ x = 1; set(2); print(3); throw() }, x + get())
    } => "3";
    exception_leaves_scopes: { let a = 1; catch({ let b = 2; let c = b / (a - 1); c }, a) } => "1";

    shadowing: {
        let x = 1; let x = x as f64 + 0.5; let y = { let x = "inner"; x.len() }; x + y as f64
    } => "6.5";
    annotations: {
        let a: i64 = 1;
        let b: f64 = 2.0;
        let c: str = "c";
        let d: &str = c;
        let e: String = d;
        let _: () = ();
        let f: bool = true;
        if f { e + (a as f64 + b).to_string() } else { "" }
    } => "c3.0";
    inferred_annotations: { let f: fn(_) -> _ = |x: _| x * 2.0; let y: _ = f(1.5); y } => "3.0";
    spellings_of_types: { let f: fn(n: i64, _: i64) -> f64 = |a, b| (a + b) as (f64); f(1, 2) } => "3.0";
    empty_statements: { ; let x = 1;; if true { ; }; ; x } => "1";
    needless_brackets: {
        let mut x = 1; (x) += 2; (print)(x); r#print(x); throw(("bracketed"))
    } => "exception: bracketed";
    unicode_names: { let größe = 2; let 数 = 3; größe * 数 } => "6";
    discarded: { let _ = print(1); let unused = print(2); } => "()";
    effect_names_can_be_hidden: { let print = |x| x + 1; let get = 2; print(get) } => "3";
    updates: { let mut x = 7; x += 3; x -= 1; x *= 4; x /= 5; x %= 4; x } => "3";
    update_by_variable_may_throw: { let mut x = 7; let y = 2; x /= y; x } => "3";
    update_runs_operand_first: { let mut x = 1; x -= { x = 10; 2 }; x } => "8";
    operands_run_left_to_right: { let mut x = 1; x + { x = 10; x } + x } => "21";
    assignment_is_unit: { let mut x = 1; print(x = 2); x } => "2";

    while_loop: {
        let mut n = 27;
        let mut steps = 0;
        while n != 1 { n = if n % 2 == 0 { n / 2 } else { 3 * n + 1 }; steps += 1; }
        steps
    } => "111";
    nested_for: { let mut sum = 0; for i in 0..4 { for j in i..=4 { sum += i * j; } } sum } => "49";
    empty_ranges: { for _ in 3..3 { print(1) } for _ in 3..=2 { print(2) } } => "()";
    range_to_the_greatest: {
        let mut n = 0; for _ in 9223372036854775806..=9223372036854775807 { n += 1 } n
    } => "2";
    bounds_run_once: { let mut n = 3; for i in print(0)..print(n) { n += i; } n } => "6";
    endless_loop: { loop {} } => "fuel";
    loop_ends_by_throwing: {
        let mut i = 0; catch(loop { i += 1; if i == 5 { throw() } }, i)
    } => "5";
    catch_in_a_loop: {
        let mut acc = 0; for i in 0..8 { acc += catch(100 / (i % 4), 1); } acc
    } => "368";

    printing: {
        print(print(1) + print(2)); print(1e16); print("s"); print(()); print(|| 1);
    } => "()";
    state: { set(4) + put(get() * 2, get()) } => "12";
    state_in_a_loop: { while get() < 5 { set(get() + 1) } get() } => "5";

    unannotated_closure: { let add = |a, b| a + b; add(1, 2) } => "3";
    closure_of_floats: { let mean = |a, b| (a + b) / 2.0; mean(1.0, 2.0) } => "1.5";
    closure_of_strings: {
        let shout = |s| s.to_uppercase() + "!"; shout("a") + shout("b" + "c")
    } => "A!BC!";
    annotated_closure: { (|x: i64, y: f64| -> f64 { x as f64 * y })(2, 1.5) } => "3.0";
    closure_never_called: { let f = |a, b| a / b; let g = |h| h(1); 0 } => "0";
    methods_of_no_type: {
        let f = |x, y| x.abs().min(y); let g = |x| x.to_string(); catch(throw().max(throw()), 1.5)
    } => "1.5";
    closure_as_result: { |x| x } => "<function>";
    capture_is_a_copy: { let mut x = 1; let f = || x; x = 2; f() * 10 + x } => "12";
    curried: { let f = |a| |b| |c| a * 100 + b * 10 + c; f(1)(2)(3) } => "123";
    returned_closure: {
        let make_adder = |i: i64| |x: i64| x + i;
        let mut acc = 0;
        for i in 0..10 { let add = make_adder(i); acc = add(acc) % 1000003; }
        acc
    } => "45";
    mutable_parameter: { let f = |mut x, _| { x += 1; x }; f(1, "unused") } => "2";
    arguments_run_in_order: { (print(|a, b| a - b))(print(1), print(2)) } => "-1";
    higher_order: { let twice = |f, x| f(f(x)); twice(|n| n * 3, 2) } => "18";
    function_annotation: { let apply = |f: fn(i64) -> i64| f(1); apply(|x| x + 1) } => "2";
    two_closures_in_one_parameter: {
        let twice = |f, x| f(f(x)); let k = 5; twice(|n| n + k, 1) + twice(|n| n * n, 3)
    } => "92";
    closures_in_branches: {
        let pick = |b| if b { |x| x + 1 } else { |x| x * 2 }; pick(true)(5) + pick(false)(5)
    } => "16";
    composition: {
        let compose = |f, g| |x| g(f(x));
        let inc = |x| x + 1;
        compose(compose(inc, inc), |x| x * 10)(1)
    } => "30";
    closure_built_by_a_loop: {
        let mut f = |x| x; for i in 1..=4 { let g = f; f = |x| g(x) * i; } f(1)
    } => "24";
    church_numerals: {
        let two = |f| |x| f(f(x));
        let succ = |n| |f| |x| f(n(f)(x));
        succ(succ(two))(|k| k + 1)(0)
    } => "4";
    making_a_closure_cannot_throw: { let f = || 1 / 0; 1 } => "1";
    calling_it_may: { let f = |n| 10 / n; f(0) } => "exception: division by zero";
    throw_crosses_calls: {
        let f = |n| 10 / n; let g = |n| 1 + f(n); catch(g(0), -1) + catch(g(5), -1)
    } => "2";
    closure_that_catches: { let f = |n| catch(10 / n, 0); f(0) + f(2) } => "5";
    one_of_two_closures_throws: { let f = if true { |x| x } else { |x| 1 / x }; f(0) } => "0";
    known_closure_keeps_its_bit: {
        let safe = |x| x + 1;
        let same: fn(i64) -> i64 = safe;
        let apply = |f| f(0);
        catch(apply(|x| 1 / x) + apply(safe), safe(1) + same(2))
    } => "5";
    shared_closure_calls_a_known_one: {
        let safe = || 1;
        let either = if true { safe } else { || throw() };
        (if true { |x| x + safe() } else { |x| x })(1)
    } => "2";
    shared_closure_with_needless_handler: {
        let f = if true { |x| catch(x, throw()) } else { |x| -x }; f(2)
    } => "2";
    closure_that_holds_its_own_type: {
        let wrap = if true { |f| || f() + 1 } else { |f| f }; let run = |f| 1; run(|| run(throw()))
    } => "1";
    result_of_no_type: { let wrap = |f| catch(|| f(), f); 1 } => "1";
    shared_float_division: { let f = if true { |x| 1.0 / x } else { |x| x }; f(4.0) } => "0.25";
}

#[test]
fn doc_comments_are_comments() {
    let e = expr! {
        //! Before.
        let x = { 1 /** within */ };
        x + 1
        /// After.
    };
    assert_eq!(e.eval(), 2);
}
