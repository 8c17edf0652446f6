//! `vm` and `jit` read the host's memory by its layout. `eval` asks each value, and is the oracle.

#![forbid(unsafe_code)]

use std::borrow::Cow;
use std::collections::{BTreeMap, VecDeque};
use std::fmt::Debug;
use std::rc::Rc;
use std::sync::Arc;

use stackwell::{Inputs, Limits, Machine, Output, Program, Silent, StopKind};

#[derive(Inputs, Clone)]
struct Numbers {
    a: i8,
    b: u8,
    c: i16,
    d: u16,
    e: i32,
    f: u32,
    g: i64,
    h: usize,
    i: isize,
    j: f32,
    k: f64,
    l: bool,
    m: i128,
    n: (),
}

#[derive(Inputs, Clone)]
enum Shape {
    Dot,
    Circle(f32),
    Label { size: u8, text: String, inner: Option<Box<Shape>> },
}

#[derive(Inputs, Clone)]
struct Limit {
    #[stackwell(skip)]
    _hidden: [u64; 3],
    memory: Option<u32>,
    cores: Option<u64>,
    share: Option<f32>,
    unit: Option<Box<str>>,
}

#[derive(Inputs, Clone)]
struct Empty;

#[derive(Inputs, Clone)]
struct Part {
    name: String,
    limit: Option<Limit>,
    twice: Option<Option<u64>>,
    pair: Option<(u8, String)>,
    shape: Shape,
    parts: Vec<Part>,
}

#[derive(Inputs)]
struct Whole<'a> {
    small: u8,
    label: &'a str,
    title: String,
    numbers: Numbers,
    parts: Vec<Part>,
    slice: &'a [i16],
    array: [u16; 3],
    boxed: Box<[String]>,
    shared: Rc<Numbers>,
    texts: Vec<Arc<str>>,
    deep: &'a &'a Rc<Vec<Option<i8>>>,
    cow: Cow<'a, str>,
    queue: VecDeque<i64>,
    empties: Vec<Empty>,
    table: Option<BTreeMap<String, Limit>>,
}

fn part(seed: u64) -> Part {
    let has = |bit: u64| seed.wrapping_mul(0x9e37_79b9) >> bit & 1 == 1;
    let names = ["", "a", "ab", "abc", "registry/é", "registry/a-name-of-more-than-sixteen-bytes"];
    let limit = Limit {
        _hidden: [seed; 3],
        memory: has(1).then_some(u32::MAX - seed as u32),
        cores: has(2).then_some(if seed == 13 { u64::MAX } else { seed }),
        share: has(3).then_some(0.25),
        unit: has(4).then(|| "Mi".into()),
    };
    let inner = has(5).then(|| Box::new(Shape::Circle(1.5)));
    let shapes =
        [Shape::Dot, Shape::Circle(0.5), Shape::Label { size: 200, text: "ab".into(), inner }];
    Part {
        name: names[seed as usize % names.len()].into(),
        limit: (has(6) || seed == 13).then_some(limit),
        twice: has(7).then_some(has(8).then_some(if seed > 20 { u64::MAX } else { 4 })),
        pair: has(9).then(|| (7, "seven".into())),
        shape: shapes[seed as usize % 3].clone(),
        parts: (0..seed / 4).map(part).collect(),
    }
}

fn with_wholes(mut check: impl FnMut(&Whole<'static>)) {
    let deep = &*Box::leak(Box::new(&*Box::leak(Box::new(Rc::new(vec![Some(-3), None, Some(5)])))));
    for seed in 0..24_u64 {
        let h = if seed == 5 { usize::MAX } else { 8 };
        let numbers = Numbers {
            a: -1,
            b: 255,
            c: -300,
            d: 65_535,
            e: -70_000,
            f: u32::MAX,
            g: -seed.cast_signed(),
            h,
            i: -9,
            j: 1.5,
            k: -2.25,
            l: seed % 2 == 0,
            m: 1 << 40,
            n: (),
        };
        check(&Whole {
            small: seed as u8 * 10,
            label: ["", "ab", "abc"][seed as usize % 3],
            title: part(seed).name,
            numbers: numbers.clone(),
            parts: (seed..seed + seed % 4).map(part).collect(),
            slice: &[-1, 2, -3][..seed as usize % 4],
            array: [1, 60_000, 3],
            boxed: ["x".to_owned(), "ab".to_owned()].into(),
            shared: Rc::new(numbers),
            texts: vec!["ab".into(), "".into()],
            deep,
            cow: Cow::Borrowed("ab"),
            queue: (0..3).collect(),
            empties: vec![Empty; seed as usize % 3],
            table: part(seed).limit.map(|limit| [("ab".to_owned(), limit)].into()),
        });
    }
}

/// Gives the kinds of stop that were seen.
fn agree<Out: Output + PartialEq + Debug>(texts: &[&str]) -> Vec<StopKind> {
    let limits = [
        Limits::new(),
        Limits::new().fuel(3),
        Limits::new().max_depth(1),
        Limits::new().collect_always(),
    ];
    agree_within::<Out>(texts, &limits)
}

fn agree_within<Out: Output + PartialEq + Debug>(
    texts: &[&str],
    limits: &[Limits],
) -> Vec<StopKind> {
    let (machines, mut stops) =
        (&[Machine::Vm, Machine::Jit][..1 + usize::from(cfg!(feature = "jit"))], Vec::new());
    for text in texts {
        let program = Program::<Whole<'_>, Out>::compile(text)
            .unwrap_or_else(|error| panic!("{text}: {error}"));
        let oracle = program.on(Machine::Eval).unwrap();
        for &machine in machines {
            let program = program.on(machine).unwrap();
            with_wholes(|whole| {
                for limits in limits {
                    let [found, wanted] = [&program, &oracle]
                        .map(|it| it.run_with(whole, &mut Silent::new(), limits));
                    assert_eq!(found, wanted, "{machine}, {}: {text}", whole.small);
                    stops.extend(wanted.result().err().map(|stop| stop.kind()));
                }
            });
        }
    }
    stops
}

#[test]
fn numbers_of_every_width_are_read_as_they_are() {
    let mut texts = Vec::new();
    for holder in ["numbers", "shared"] {
        texts.extend("abcdefghim".chars().map(|field| format!("{holder}.{field} as f64")));
        texts.push(format!(
            "if {holder}.l && {holder}.n == () {{ {holder}.j }} else {{ {holder}.k }}"
        ));
    }
    assert!(
        agree::<f64>(&texts.iter().map(String::as_str).collect::<Vec<_>>())
            .contains(&StopKind::Overflow)
    );
}

#[test]
fn lists_and_options_are_followed() {
    let stops = agree::<i64>(&[
        "small * 2",
        "100 / small",
        "fn a(n: i64) -> i64 { n + 1 } fn b(n: i64) -> i64 { -n } (if small > 99 { a } else { b })(7)",
        "slice.iter().sum::<i64>() + array[1] + empties.len()",
        "slice[small / 40 - 1] + array[small / 60]",
        "catch(slice[2], 77) + queue[1]",
        "deep.iter().map(|it| it.unwrap_or(9)).sum::<i64>() + deep.iter().flatten().count()",
        "parts.iter().filter_map(|p| p.limit.as_ref().and_then(|l| l.memory)).sum::<i64>()",
        "parts.iter().map(|p| p.limit.as_ref().map_or(-1, |l| l.cores.unwrap_or(2))).sum::<i64>()",
        "parts.iter().filter(|p| p.limit.as_ref().is_some_and(|l| l.cores.is_some())).count()",
        "parts.iter().map(|p| (p.limit.as_ref().and_then(|l| l.share).unwrap_or(2.0) * 4.0) as i64).sum::<i64>()",
        "parts.iter().filter(|p| p.twice.is_some()).count()",
        "parts.iter().map(|p| match &p.pair { Some((n, text)) => n + text.len(), None => 0 }).sum::<i64>()",
        "parts.first().and_then(|p| p.limit.as_ref()).and_then(|l| l.unit.as_ref()).map_or(0, |u| u.len())",
        "parts.last().map(|p| &p.parts).map_or(-1, |all| all.len())",
        "parts.get(1).unwrap().limit.as_ref().expect(\"a limit\").memory.unwrap_or_default()",
        "parts.iter().find(|p| p.name.is_empty()).map_or(-1, |p| p.parts.len())",
        "let mut own = parts; own.reverse(); own.iter().map(|p| p.parts.len()).fold(0, |a, n| a * 7 + n)",
        "let mut last = None; for p in &parts { last = p.limit.clone().or(last); } last.and_then(|l| l.memory).unwrap_or(1)",
        "table.as_ref().and_then(|t| t.get(label)).and_then(|l| l.memory).unwrap_or(0)",
        "fn size(p: &Part) -> i64 { 1 + p.parts.iter().map(size).sum::<i64>() } parts.iter().map(size).sum::<i64>()",
        "fn cores(l: Option<&Limit>, n: i64) -> Option<i64> { if n == 0 { l?.cores } else { cores(l, n - 1) } }
         parts.iter().filter_map(|p| cores(p.limit.as_ref(), 4)).sum::<i64>()",
        "let all: Vec<fn() -> i64> = parts.iter().map(|p| || p.name.len()).collect(); all.iter().map(|f| f()).sum::<i64>()",
        "(0..if small == 0 { 9_000 } else { 3 }).map(|n| array[n % 3]).sum::<i64>()",
    ]);
    for kind in [StopKind::Exception, StopKind::Overflow, StopKind::Fuel, StopKind::Depth] {
        assert!(stops.contains(&kind), "{kind:?}");
    }
}

/// `jit` runs these straight from the struct, and looks at the steps and the depth only now and then.
#[test]
fn a_run_that_passes_a_limit_stops_there_however_it_would_end() {
    let fuels = (0..16).map(|fuel| Limits::new().fuel(fuel));
    let limits: Vec<_> = fuels.chain((0..4).map(|depth| Limits::new().max_depth(depth))).collect();
    let long = ["n * n"; 60].join(" + ");
    let stops = agree_within::<i64>(
        &[
            "let f = |n| n + 1; f(f(f(small)))",
            "let f = |n| n - 10; 100 / f(f(f(small)))",
            "let f = |n| n * 1_000_000; f(f(f(small)))",
            "let f = |n| n - 10; let g = |n| f(n) + 1; catch(100 / f(small), g(g(small)))",
            "slice.iter().map(|n| array.iter().map(|m| m / (n + 3)).sum::<i64>()).sum::<i64>()",
            &format!(
                "fn long(n: i64) -> i64 {{ {long} }} let f = |n| n + 1; long(f(f(small))) + long(2 * small)"
            ),
        ],
        &limits,
    );
    for kind in [StopKind::Exception, StopKind::Overflow, StopKind::Fuel, StopKind::Depth] {
        assert!(stops.contains(&kind), "{kind:?}");
    }
}

#[test]
fn an_option_of_a_struct_is_told_by_whichever_field_has_a_value_to_spare() {
    #[derive(Inputs, Clone, Default)]
    struct Flagged {
        count: u8,
        flag: bool,
    }
    #[derive(Inputs, Clone, Default)]
    struct Nested {
        flag: bool,
        inner: Option<Flagged>,
        names: Vec<String>,
    }
    #[derive(Inputs, Clone, Default)]
    struct Hiding {
        flag: bool,
        count: Option<i64>,
        #[stackwell(skip)]
        _name: String,
    }
    #[derive(Inputs)]
    struct All {
        a: Option<Flagged>,
        b: Option<Nested>,
        c: Option<Hiding>,
        d: Option<(i64, u8)>,
        e: Option<Empty>,
    }
    let bits = ["a", "b", "c", "d", "e"].map(|name| format!("{name}.is_some() as i64"));
    let text = bits.iter().fold("0".to_owned(), |all, bit| format!("({all}) * 2 + ({bit})"));
    let program = Program::<All, i64>::compile(&text).unwrap();
    for program in Machine::ALL.iter().map(|&machine| program.on(machine).unwrap()) {
        for wanted in 0..32 {
            let has = |bit: i64| wanted & bit != 0;
            let all = All {
                a: has(16).then_some(Flagged { count: 2, flag: has(1) }),
                b: has(8).then(Nested::default),
                c: has(4).then(Hiding::default),
                d: has(2).then_some((0, 0)),
                e: has(1).then_some(Empty),
            };
            assert_eq!(program.run(&all), Ok(wanted));
        }
    }
}

#[test]
fn strings_and_variants_are_tested_in_place() {
    agree::<bool>(&[
        r#"label == "ab" || title == "abc""#,
        r#"parts.iter().any(|p| p.name == "" || "abc" == p.name)"#,
        r#"parts.iter().all(|p| p.name != "a" && !p.name.is_empty())"#,
        r#"parts.iter().any(|p| p.name.starts_with("registry/a-name-of-"))"#,
        r#"parts.iter().any(|p| { let it = p.name.ends_with("é"); it != p.name.ends_with("bc") })"#,
        r#"parts.iter().all(|p| p.name.starts_with("") && p.name.ends_with(""))"#,
        r#"parts.iter().any(|p| ["ab", "registry/é", "b"].contains(&p.name.as_str()))"#,
        r#"parts.iter().any(|p| !["a", ""].contains(&p.name.as_str()) && p.name == label)"#,
        r#"parts.iter().any(|p| p.limit.as_ref().is_some_and(|l| l.unit.as_deref() == Some("Mi")))"#,
        r#"boxed[1] == label && texts[0] == "ab" && cow == "ab" && texts[1].is_empty()"#,
        r#"parts.iter().any(|p| matches!(&p.shape, Shape::Label { size: 200, text, .. } if text == "ab"))"#,
        "parts.iter().any(|p| p.shape == Shape::Dot)",
        "parts.iter().any(|p| match &p.shape { Shape::Label { inner: Some(Shape::Circle(r)), .. } | Shape::Circle(r) => *r > 1.0, _ => false })",
        "enum Shape { Label { text: String, size: i64 }, Circle(f64), Dot }
         parts.iter().any(|p| p.shape == Shape::Dot || matches!(p.shape, Shape::Label { size: 200, .. }) && p.name.len() > 1)",
    ]);
    agree::<String>(&[
        r#"parts.iter().map(|p| p.name.chars().rev().collect::<String>() + &p.name).collect::<Vec<_>>().join("+")"#,
        r#"format!("{:?}", parts.iter().map(|p| (p.limit.as_ref().map(|l| l.unit.clone()), &p.shape)).collect::<Vec<_>>())"#,
    ]);
}

/// Each `$` and letter is a hole for an expression of one type. The first form of each has no hole.
const GRAMMAR: [(&str, &[&str]); 7] = [
    (
        "$I",
        &[
            "small",
            "$S.len()",
            "$V.len()",
            "($I + $I)",
            "($I % $I)",
            "$N.unwrap_or($I)",
            "$N.unwrap()",
            "(if $B { $I } else { $I })",
            "catch($I, $I)",
            "slice[$I % 4]",
            "depth(&$P, 3)",
            "$V.iter().filter(|p| $B).map(|p| $I).sum::<i64>()",
            "({ let p = &$P; $I + $I })",
            "({ let mut n = 0; for p in &$V { if $B { break; } n += $I; } n })",
            "(match &$P.shape { Shape::Label { size, text, .. } if text == &$S => *size, Shape::Dot => $I, _ => 2 })",
            "(match ($N, $B) { (Some(n), true) => n, _ => $I })",
        ],
    ),
    (
        "$B",
        &[
            "numbers.l",
            "($I < $I)",
            "($B && $B)",
            "($B || $B)",
            "(!$B)",
            "($S == $S)",
            "($S != \"ab\")",
            "$S.starts_with(\"a\")",
            "$S.ends_with(\"bc\")",
            "$S.is_empty()",
            "[\"a\", \"abc\"].contains(&$S)",
            "$L.is_some()",
            "$N.is_none()",
            "($N == Some(4))",
            "$V.iter().any(|p| $B)",
            "$V.iter().all(|p| $B)",
            "$L.is_some_and(|l| l.unit.as_deref() == Some(\"Mi\") || $B)",
        ],
    ),
    (
        "$S",
        &[
            "p.name",
            "label",
            "title",
            "$P.name",
            "\"ab\"",
            "(if $B { $S } else { $S })",
            "$S.trim()",
        ],
    ),
    ("$P", &["p", "$V[0]", "$V.last().unwrap_or($P)", "(if $B { $P } else { $P })", "(|| $P)()"]),
    (
        "$V",
        &[
            "parts",
            "p.parts",
            "$P.parts",
            "({ let mut v = $V; v.push($P); v })",
            "$V.first().map_or(parts, |p| $V)",
        ],
    ),
    (
        "$L",
        &[
            "p.limit",
            "$P.limit",
            "$V.get(1).and_then(|p| $L)",
            "$L.or($L)",
            "$L.filter(|_| $B)",
            "(if $B { None } else { $L })",
            "limit(&$V)",
        ],
    ),
    (
        "$N",
        &[
            "deep[0]",
            "$L.and_then(|l| l.memory)",
            "$L.and_then(|l| l.cores)",
            "$P.twice.flatten()",
            "$L.map(|_| $I)",
            "$B.then(|| $I)",
        ],
    ),
];

fn expand(form: &str, depth: u32, seed: &mut u64) -> String {
    let mut pieces = form.split('$');
    let mut text = pieces.next().unwrap().to_owned();
    for piece in pieces {
        let forms = GRAMMAR.iter().find(|(hole, _)| piece.starts_with(&hole[1..])).unwrap().1;
        *seed = *seed * 16_807 % 2_147_483_647;
        let form = if depth == 0 { forms[0] } else { forms[*seed as usize % forms.len()] };
        text += &(expand(form, depth.saturating_sub(1), seed) + &piece[1..]);
    }
    text
}

#[test]
fn random_rules_agree() {
    const ITEMS: &str = "
        fn depth(p: &Part, n: i64) -> i64 { if n == 0 { 0 } else { p.parts.last().map_or(p.name.len(), |q| 1 + depth(q, n - 1)) } }
        fn limit(all: &[Part]) -> Option<&Limit> { all.first()?.limit.as_ref() }";
    let count = std::env::var("STACKWELL_PROGRAMS").map_or(30, |count| count.parse().unwrap());
    let mut seed = 1;
    for _ in 0..count {
        let rule = expand("parts.last().map_or(-1, |p| if $B { $I } else { $I })", 4, &mut seed);
        agree::<i64>(&[&format!("{ITEMS} {rule}")]);
    }
}
