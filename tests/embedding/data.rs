//! A service's own structs, enums and collections, as inputs, as results and through host functions.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::fmt::Debug;
use std::rc::Rc;

use stackwell::{
    Decimal, Inputs, Limits, Loader, Machine, Output, Program, Recorder, Stop, StopKind,
};

#[derive(Inputs, Output, Clone, Debug, PartialEq)]
struct Line {
    sku: String,
    price: Decimal,
    quantity: u32,
}

#[derive(Inputs, Output, Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Tier {
    #[default]
    Basic,
    Gold {
        since: i64,
    },
    Partner(String, u8),
}

#[derive(Inputs)]
struct Id(u64);

#[derive(Inputs)]
struct Customer<'a> {
    name: &'a str,
    id: Id,
    address: Rc<Pair<&'a str>>,
}

#[derive(Inputs, Output, Debug, PartialEq)]
struct Pair<T> {
    left: T,
    right: T,
}

#[derive(Inputs)]
struct Order<'a> {
    id: u64,
    huge: u64,
    customer: Customer<'a>,
    lines: Vec<Line>,
    tier: Tier,
    coupon: Option<String>,
    tags: HashMap<String, String>,
    stock: BTreeMap<u16, Vec<i64>>,
    perks: HashMap<Tier, i64>,
    flags: HashSet<&'a str>,
    sizes: &'a [usize],
    corner: [f32; 2],
    queue: VecDeque<(i8, Option<bool>)>,
    paid: Result<i64, String>,
}

#[derive(Output, Debug, PartialEq)]
struct Quote {
    total: Decimal,
    notes: Vec<String>,
    #[stackwell(skip)]
    cached: Option<std::time::Instant>,
}

fn order() -> Order<'static> {
    let line = |sku: &str, cents, quantity| Line {
        sku: sku.into(),
        price: Decimal::new(cents, 2),
        quantity,
    };
    Order {
        id: 7,
        huge: u64::MAX,
        customer: Customer {
            name: "Ada",
            id: Id(9),
            address: Pair { left: "Ulm", right: "DE" }.into(),
        },
        lines: vec![line("TEA", 1250, 12), line("POT", 3490, 1)],
        tier: Tier::Gold { since: 2019 },
        coupon: Some("SPRING".into()),
        tags: [("b", "2"), ("a", "1"), ("c", "3")].map(|(k, v)| (k.into(), v.into())).into(),
        stock: (0..600).map(|key| (2 * key, vec![key.into()])).collect(),
        perks: [(Tier::Gold { since: 2019 }, 5), (Tier::Basic, 1)].into(),
        flags: ["gift", "express"].into(),
        sizes: &[3, 1, 2, usize::MAX],
        corner: [0.5, 1.5],
        queue: [(1, None), (2, Some(true))].into(),
        paid: Err("declined".into()),
    }
}

/// What every machine gives, with and without a collection at each allocation. They must agree.
#[track_caller]
fn agreed<In: Inputs, Out: Output + PartialEq + Debug>(
    loader: &Loader,
    text: &str,
    inputs: &In,
) -> (Result<Out, Stop>, Vec<String>) {
    let program = loader.program::<In, Out>(text).unwrap_or_else(|error| panic!("{error}"));
    let run = |machine, limits: Limits| {
        let mut recorder = Recorder::new();
        let outcome = program.on(machine).unwrap().run_with(inputs, &mut recorder, &limits);
        (outcome.steps(), outcome.into_result(), recorder.output().to_vec())
    };
    let expected = run(Machine::Eval, Limits::new());
    for &machine in Machine::ALL.iter().filter(|&&it| it != Machine::Jit || cfg!(feature = "jit")) {
        assert_eq!(run(machine, Limits::new()), expected, "{machine}: {text}");
        assert_eq!(run(machine, Limits::new().collect_always()), expected, "{machine}: {text}");
    }
    (expected.1, expected.2)
}

#[track_caller]
fn run<Out: Output + PartialEq + Debug>(text: &str) -> Result<Out, Stop> {
    agreed(&Loader::new(), text, &order()).0
}

#[track_caller]
fn check(text: &str, expected: &str) {
    assert_eq!(
        run::<String>(&format!(r#"format!("{{:?}}", {{ {text} }})"#)).unwrap(),
        expected,
        "{text}"
    );
}

#[track_caller]
fn refusal<Out: Output>(text: &str) -> String {
    let error = Program::<Order, Out>::compile(text).unwrap_err();
    error.diagnostics()[0].message().to_owned()
}

#[test]
fn every_shape_is_read() {
    check("(id, customer.name, customer.id.0, customer.address.right)", r#"(7, "Ada", 9, "DE")"#);
    check("lines[1]", r#"Line { sku: "POT", price: 34.90, quantity: 1 }"#);
    check(
        "(tier, coupon, paid, corner)",
        r#"(Gold { since: 2019 }, Some("SPRING"), Err("declined"), [0.5, 1.5])"#,
    );
    check(
        "(queue, flags, tags)",
        r#"([(1, None), (2, Some(true))], {"express", "gift"}, {"a": "1", "b": "2", "c": "3"})"#,
    );
    check(
        "match tier { Tier::Gold { since } => since, Tier::Basic | Tier::Partner(..) => 0 }",
        "2019",
    );
    check("use Tier::*; (tier == Basic, Tier::default())", "(false, Basic)");
    check(
        r#"(tags.get("b"), tags.get("z"), tags["c"], flags.contains("gift"))"#,
        r#"(Some("2"), None, "3", true)"#,
    );
    check(
        "(stock[1000], stock.get(-1), stock.contains_key(7), perks[tier])",
        "([500], None, false, 5)",
    );
    check(
        "(stock.keys().rev().take(2).collect::<Vec<_>>(), stock.values().flatten().sum::<i64>())",
        "([1198, 1196], 179700)",
    );
    check("(sizes[..3].to_vec(), sizes.len(), sizes.contains(&1))", "([3, 1, 2], 4, true)");
    check("match lines { [first, .., last] => first.sku + last.sku, _ => \"\" }", r#""TEAPOT""#);
    check("lines.iter().max_by_key(|l| l.price).map(|l| l.sku)", r#"Some("POT")"#);
    check("catch(lines[2].sku, \"none\")", r#""none""#);
}

#[test]
fn loans_mix_with_the_programs_own_values() {
    let own = r#"Line { sku: "POT", price: dec!(34.9), quantity: 1 }"#;
    check(&format!("(lines[1] == {own}, lines.contains(&{own}))"), "(true, true)");
    check(&format!("[lines[0], {own}].iter().map(|l| l.quantity).sum::<i64>()"), "13");
    check(
        "let keep = |n: i64| if n > 0 { lines } else { vec![] }; (keep(1).len(), keep(0).len())",
        "(2, 0)",
    );
    check(
        "fn count(l: &[Line], at: usize) -> i64 { if at == l.len() { 0 } else { l[at].quantity + count(l, at + 1) } } count(lines, 0)",
        "13",
    );
    check(
        "let mut m = BTreeMap::new(); m.insert(tier, 1); *m.entry(tier).or_insert(0) += 1; m[tier] += 1; m",
        "{Gold { since: 2019 }: 3}",
    );
}

#[test]
fn a_write_changes_only_a_copy() {
    check(
        "let mut l = lines; l[0].quantity += 1; l.push(l[0]); (l[2].quantity, l.len(), lines[0].quantity)",
        "(13, 3, 12)",
    );
    check(
        "let mut c = customer; c.id.0 += 1; c.address.left += \"!\"; (c.id, c.address.left, customer.id)",
        r#"(Id(10), "Ulm!", Id(9))"#,
    );
    check(
        "let mut l = vec![lines[1]]; l.extend_from_slice(lines); l.swap(0, 1); l.remove(0).sku",
        r#""TEA""#,
    );
    check("let mut l = lines; l.sort_by_key(|l| l.quantity); l[0].sku", r#""POT""#);
    check(
        r#"let mut t = tags; t.insert("ab", "x"); t.remove("c"); (t, tags.len())"#,
        r#"({"a": "1", "ab": "x", "b": "2"}, 3)"#,
    );
    for key in [0, 1, 511, 512, 513, 1198, 1199] {
        let text = format!(
            "let mut s = stock; s.entry({key}).or_default().push(-1); (s.keys().position(|k| k == {key}), s[{key}].last())"
        );
        check(&text, &format!("(Some({}), Some(-1))", (key + 1) / 2));
    }
}

#[test]
fn an_integer_that_does_not_fit_stops_the_run_only_if_it_is_read() {
    for text in
        ["huge > 0", "sizes[3] > 0", "sizes.contains(&9)", r#"format!("{sizes:?}").is_empty()"#]
    {
        assert_eq!(run::<bool>(text).unwrap_err().kind(), StopKind::Overflow, "{text}");
    }
    assert_eq!(run("id == 7 || huge > 0"), Ok(true));
    assert_eq!(run::<u8>("id + 248"), Ok(255));
    assert_eq!(
        run::<Vec<u8>>("vec![id + 249]").unwrap_err().message(),
        "256 does not fit the host's `u8`"
    );
}

#[test]
fn results_are_the_hosts_types() {
    let quote = Quote { total: Decimal::new(1250, 2), notes: vec!["Ada".into()], cached: None };
    assert_eq!(run("Quote { total: lines[0].price, notes: vec![customer.name] }"), Ok(quote));
    assert_eq!(run("(lines, Some(tier))"), Ok((order().lines, Some(order().tier))));
    assert_eq!(run("tags"), Ok(order().tags));
    assert_eq!(run("flags"), Ok(BTreeSet::from(["express", "gift"].map(String::from))));
    let pair = Program::<(), Pair<i64>>::compile("Pair { right: 2, left: 1 }").unwrap();
    assert_eq!(pair.run(&()), Ok(Pair { left: 1, right: 2 }));
    let paid = Program::<Order, Result<u8, String>>::compile("Ok(paid? + 1)").unwrap();
    assert_eq!(paid.run(&order()), Ok(Err("declined".into())));
    let (_, printed) = agreed::<_, ()>(&Loader::new(), "print(customer.address);", &order());
    assert_eq!(printed, [r#"Pair { left: "Ulm", right: "DE" }"#]);
}

#[test]
fn host_functions_take_and_give_data() {
    let loader = Loader::new()
        .function("weight", |line: &Line| line.quantity * 10)
        .function("cheapest", |lines: &[Line]| lines.iter().min_by_key(|it| it.price).cloned())
        .function("upgrade", |tier: Tier, by: u8| match tier {
            Tier::Gold { .. } => Ok(Tier::Partner("gold".into(), by)),
            _ => Err("not yet"),
        })
        .function("half", |amount: Decimal| amount / Decimal::TWO);
    let run =
        |text| agreed::<_, String>(&loader, text, &order()).0.map_err(|it| it.message().to_owned());
    assert_eq!(
        run("weight(lines[0]).to_string() + cheapest(lines).unwrap().sku"),
        Ok("120TEA".into())
    );
    assert_eq!(
        run(r#"format!("{:?} {}", upgrade(tier, 3), half(dec!(5)))"#),
        Ok(r#"Partner("gold", 3) 2.50"#.into())
    );
    assert_eq!(run(r#"upgrade(Tier::Basic, 1); """#), Err("not yet".into()));
    assert_eq!(run(r#"upgrade(tier, 300); """#), Err("300 does not fit the host's `u8`".into()));
    let reordered = r#"struct Line { quantity: i64, price: Decimal, sku: String } format!("{:?}", cheapest(lines))"#;
    assert_eq!(
        run(reordered),
        Ok(r#"Some(Line { quantity: 12, price: 12.50, sku: "TEA" })"#.into())
    );
}

#[test]
fn a_text_may_declare_the_types_again_with_only_what_it_reads() {
    let text = r#"
        struct Line { quantity: i64 }
        enum Tier { Partner(String, i64), Gold {}, Basic }
        struct Order { tier: Tier, lines: Vec<Line> }
        fn main(order: &Order) -> String { format!("{order:?} {}", order.tier < Tier::Basic) }"#;
    let seen = "Order { tier: Gold, lines: [Line { quantity: 12 }, Line { quantity: 1 }] } true";
    assert_eq!(
        run(&text.replace("tier: Tier, lines", "tier: Level, lines").replace("Tier", "Level")),
        Ok(seen.to_owned())
    );
    let other = "enum Level { Basic, #[serde(other)] Paying } fn main(tier: Level) -> bool { tier == Level::Paying }";
    assert_eq!(run(other), Ok(true));
    assert_eq!(
        run("fn main(id: i64, coupon: Option<String>) -> i64 { id + coupon.unwrap().len() }"),
        Ok(13)
    );
    let entry = agreed::<_, i64>(
        &Loader::new().entry("count"),
        "fn count(o: &Order) -> usize { o.lines.len() }",
        &order(),
    );
    assert_eq!(entry.0, Ok(2));
}

#[test]
fn a_declaration_that_differs_is_refused_by_name() {
    for (text, message) in [
        ("struct Line { prize: Decimal } true", "the host's `Line` has no field `prize`"),
        (
            "struct Line { price: f64 } lines[0].price > dec!(1)",
            "the field `price` of `Line` is `f64` here, but the host's is `Decimal`",
        ),
        ("enum Tier { Basic } true", "the host may give `Tier::Gold`, which is not declared here"),
        (
            "enum Tier { Basic, Gold {}, Partner(String, i64) } true",
            "the host needs the field `since` of `Tier::Gold`",
        ),
        (
            "fn main(id: i64, copon: Option<String>) -> bool { true }",
            "the host has no input `copon`",
        ),
        (
            "fn main(corner: [f64; 3]) -> bool { true }",
            "the input `corner` is `[f64; 3]` here, but the host's is `[f64; 2]`",
        ),
    ] {
        assert_eq!(refusal::<bool>(text), message);
    }
    let partial = "struct Quote { total: Decimal } Quote { total: dec!(1) }";
    assert_eq!(refusal::<Quote>(partial), "the host needs the field `notes` of `Quote`");
}

#[test]
fn data_of_any_depth_crosses_both_ways() {
    #[derive(Inputs, Output)]
    struct Node {
        next: Option<Box<Node>>,
    }
    impl Drop for Node {
        fn drop(&mut self) {
            let mut next = self.next.take();
            while let Some(mut node) = next {
                next = node.next.take();
            }
        }
    }
    let deep = (0..30_000).fold(Node { next: None }, |node, _| Node { next: Some(node.into()) });
    let same = Program::<Node, Node>::compile("fn main(node: Node) -> Node { node }").unwrap();
    for machine in [Machine::Eval, Machine::Vm] {
        let copy = same.on(machine).unwrap().run(&deep).unwrap();
        assert_eq!(std::iter::successors(Some(&copy), |it| it.next.as_deref()).count(), 30_001);
    }
}

#[test]
fn a_programs_script_still_takes_values() {
    let program = Program::<Pair<Vec<i64>>, i64>::compile("left[0] + right.len()").unwrap();
    let list = stackwell::Script::compile("vec![4, 5]").unwrap().run(&[]).unwrap();
    for script in crate::everywhere(program.script()) {
        assert_eq!(script.run(&[list.clone(), list.clone()]), Ok(6.into()));
    }
}
