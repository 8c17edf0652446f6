//! Programs that are long in one way each. One of size `n` has the value `n`.

pub type Shape = (&'static str, fn(usize) -> String);

/// The forms that the language promises no limit for.
pub const FLAT: &[Shape] = &[
    ("statements", |n| format!("let mut x = 0; {} x", "x += one; ".repeat(n))),
    ("lets", |n| format!("let x0 = 0; {} x{n}", each(n, "let x@ = x# + one;", ""))),
    ("terms", |n| each(n, "one", " + ")),
    ("else-if arms", |n| {
        format!("let x = {n} * one; {} else {{ 0 }}", each(n, "if x == @ { @ }", " else "))
    }),
    ("branches", |n| {
        format!("let mut x = 0; {} x", each(n, "if x < @ { x += one; } else { x -= 1; }", ""))
    }),
];

pub const OTHER: &[Shape] = &[
    ("shadowings", |n| format!("let x = 0; {} x", "let x = x + one; ".repeat(n))),
    ("live variables", |n| format!("{} {}", each(n, "let x@ = one * one;", ""), sum(n))),
    ("variables across branches", |n| {
        let branches = each(n, "if one > 0 { x@ = 1; }", "");
        format!("{} {branches} {}", each(n, "let mut x@ = 0;", ""), sum(n))
    }),
    ("variables across a loop", |n| {
        let body = each(n, "x@ += one;", "");
        format!("{} for _ in 0..one {{ {body} }} {}", each(n, "let mut x@ = 0;", ""), sum(n))
    }),
    ("live strings", |n| {
        format!("{} {}", each(n, "let x@ = one.to_string();", ""), each(n, "x@.len()", " + "))
    }),
    ("loops", |n| format!("let mut x = 0; {} x", "for _ in 0..one { x += 1; } ".repeat(n))),
    ("breaks", |n| {
        format!("let mut x = 0; loop {{ {} break; }} x", "x += 1; if one < 0 { break; } ".repeat(n))
    }),
    ("divisions", |n| format!("let mut x = 0; {} x", "x += 1 / one; ".repeat(n))),
    ("catches", |n| each(n, "catch(1 / one, 0)", " + ")),
    ("throws to one handler", |n| format!("catch({}, 0)", each(n, "1 / one", " + "))),
    ("host calls", |n| each(n, "catch(narrow(one), 0)", " + ")),
    ("remainders", |n| each(n, "one % (one + @).abs()", " + ")),
    ("float methods", |n| {
        format!("let x = one as f64; {}", each(n, "x.round().min(@.0) as i64", " + "))
    }),
    ("string tests", |n| {
        format!("let s = one.to_string(); {}", each(n, "(if s == \"0\" { 0 } else { 1 })", " + "))
    }),
    ("masks", |n| each(n, "unblock(one)", " + ")),
    ("prints", |n| each(n, "print(one)", " + ")),
    ("&& operands", |n| format!("if {} {{ {n} }} else {{ 0 }}", each(n, "one <= @", " && "))),
    ("string terms", |n| format!("let s = one.to_string(); ({}).len()", each(n, "s", " + "))),
    ("string literals", |n| format!("(one.to_string() + {}).len() - 1", each(n, "\"a\"", " + "))),
    ("methods", |n| format!("0{}", ".wrapping_add(one)".repeat(n))),
    ("calls", |n| {
        format!("fn f(x: i64) -> i64 {{ x + one }} let mut x = 0; {} x", "x = f(x); ".repeat(n))
    }),
    ("functions", |n| {
        format!("{} {}", each(n, "fn f@() -> i64 { one }", ""), each(n, "f@()", " + "))
    }),
    ("functions in a cycle", |n| {
        let items = each(n, "fn f@(x: i64) -> i64 { if x > 0 { f#(x - 1) } else { 0 } }", "");
        format!("fn f0(x: i64) -> i64 {{ f{n}(x) }} {items} {n} + f0(one)")
    }),
    ("parameters", |n| {
        format!(
            "fn f({}) -> i64 {{ {} }} f({})",
            each(n, "x@: i64", ","),
            sum(n),
            each(n, "one", ",")
        )
    }),
    ("captures", |n| {
        format!("{} let mut f = || 0; f = || {}; f()", each(n, "let x@ = one * one;", ""), sum(n))
    }),
    ("closures", |n| format!("let mut f = || 0; {} f()", each(n, "f = || one * @;", ""))),
    ("closures that hold the last", |n| {
        format!("let f = || 0; {} f()", each(n, "let f = || if one > 0 { @ } else { f() };", ""))
    }),
    ("call chains", |n| format!("let f = {n}; {} f{}", "let f = || f; ".repeat(n), "()".repeat(n))),
    ("doubling types", |n| {
        let double = "let f = |g| { g(f, f); }; ".repeat(n);
        format!(
            "let f = 0; {double} let left = f; let f = 0; {double} if one > 0 {{ left }} else {{ f }}; {n}"
        )
    }),
];

/// `n` copies of `pattern`, with each one's number for `@` and the one before for `#`.
pub fn each(n: usize, pattern: &str, separator: &str) -> String {
    let copy = |i: usize| pattern.replace('@', &i.to_string()).replace('#', &(i - 1).to_string());
    (1..=n).map(copy).collect::<Vec<_>>().join(separator)
}

fn sum(n: usize) -> String {
    each(n, "x@", " + ")
}
