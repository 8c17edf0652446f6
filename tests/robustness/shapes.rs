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

pub const DATA: &[Shape] = &[
    ("data: list items", |n| format!("[{}].len()", each(n, "one + @", ","))),
    ("data: arms on integers", |n| {
        format!("match {n} * one {{ {} _ => 0 }}", each(n, "@ => @,", ""))
    }),
    ("data: arms on strings", |n| {
        format!("match ({n} * one).to_string() {{ {} _ => 0 }}", each(n, "\"@\" => @,", ""))
    }),
    ("data: arms on pairs", |n| {
        format!(
            "match ({n}, Some(one)) {{ {} _ => 0 }}",
            each(n, "(@, Some(x)) if x > 0 => @,", "")
        )
    }),
    ("data: alternatives", |n| {
        format!("if let {} = {n} * one {{ {n} }} else {{ 0 }}", each(n, "@", " | "))
    }),
    ("data: variants", |n| {
        let (variants, arms) = (each(n, "V@(i64)", ","), each(n, "E::V@(x) => x * @", ","));
        format!(
            "enum E {{ {variants} }} fn f(e: E) -> i64 {{ match e {{ {arms} }} }} f(E::V{n}(one))"
        )
    }),
    ("data: fields", |n| {
        let (fields, values) = (each(n, "x@: i64", ","), each(n, "x@: one", ","));
        format!("struct S {{ {fields} }} let s = S {{ {values} }}; {}", each(n, "s.x@", " + "))
    }),
    ("data: fields in a pattern", |n| {
        let (fields, names) = (each(n, "x@: i64", ","), each(n, "x@", ","));
        format!("struct S {{ {fields} }} let S {{ {names} }} = S::default(); {n} + {}", sum(n))
    }),
    ("data: deep patterns", |n| {
        let (open, close) = ("Some(".repeat(50), ")".repeat(50));
        let test = format!("(if let {open}x{close} = deep {{ 50 * x }} else {{ 0 }})");
        format!("let deep = {open}one{close}; {}", each(n / 50, &test, " + "))
    }),
    ("data: structs", |n| {
        let items = each(n, "struct S@ { x: i64, last: Option<S#> }", "");
        format!(
            "struct S0; {items} let s = S{n} {{ x: {n}, last: None }}; if s == s {{ s.x }} else {{ 0 }}"
        )
    }),
    ("data: consts and aliases", |n| {
        format!(
            "const C0: i64 = 0; type T0 = i64; {} C{n}",
            each(n, "type T@ = T#; const C@: T@ = C# + 1;", "")
        )
    }),
    ("data: pushes", |n| format!("let mut v = Vec::new(); {} v.len()", "v.push(one); ".repeat(n))),
    ("data: methods", |n| format!("Some(0){}.unwrap() * 5", ".map(|x| x + one)".repeat(n / 5))),
    ("data: chains", |n| each(n / 10, "(0..10).map(|_| one).sum::<i64>()", " + ")),
    ("data: stages of one chain", |n| {
        format!("(0..10).map(|_| 0){}.sum::<i64>()", ".map(|x| x + one)".repeat(n / 10))
    }),
    ("data: format arguments", |n| format!("format!(\"{}\").len()", "{one}".repeat(n))),
];

/// Short programs that write `n` times.
pub const WRITES: &[Shape] = &[
    ("writes: pushes", |n| {
        format!("let mut v = Vec::new(); for i in 0..{n} {{ v.push(i); }} v.len()")
    }),
    ("writes: at an index", |n| {
        format!("let mut v = vec![0; {n}]; for i in 0..{n} {{ v[i] = one; }} v.iter().sum::<i64>()")
    }),
    ("writes: through a path", |n| {
        format!(
            "struct Line {{ counts: Vec<i64> }} struct Order {{ lines: Vec<Line> }}
            let mut o = Order {{ lines: vec![Line {{ counts: vec![0; {n} / 2] }}; 2] }};
            for i in 0..{n} {{ o.lines[i % 2].counts[i / 2] += one; }}
            o.lines.iter().flat_map(|line| line.counts.iter()).sum::<i64>()"
        )
    }),
    ("writes: into a map", |n| {
        format!(
            "let mut m = BTreeMap::new(); for i in 0..{n} {{ m.insert(i * 7919 % {n}, i); }} m.len()"
        )
    }),
    ("writes: between reading calls", |n| {
        format!(
            "fn last(v: &[i64]) -> i64 {{ if v.is_empty() {{ 0 }} else {{ v[v.len() - 1] }} }}
            let mut v = Vec::new(); for _ in 0..{n} {{ v.push(last(&v) + one); }} last(&v)"
        )
    }),
    ("writes: in a function that gives the list back", |n| {
        format!(
            "fn with(mut v: Vec<i64>, x: i64) -> Vec<i64> {{ v.push(x); v }}
            let mut v = Vec::new(); for i in 0..{n} {{ v = with(v, i); }} v.len()"
        )
    }),
    ("writes: to an entry's list, under a handler", |n| {
        format!(
            "let mut m: HashMap<i64, Vec<i64>> = HashMap::new();
            for i in 0..{n} {{ catch(m.entry(i % 2).or_default().push(1 / one), ()); }}
            m.values().map(Vec::len).sum::<usize>()"
        )
    }),
    ("writes: while matching the list", |n| {
        format!(
            "let mut v = vec![(1, 0)];
            while let Some(&(last, _)) = v.last() && last < {n} {{ v.push((last + one, 0)); }} v.len()"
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
