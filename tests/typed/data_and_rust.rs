//! What an `expr!` with data takes from Rust: values, functions, methods and other expressions.

use std::cell::Cell;
use std::collections::{HashMap, HashSet, VecDeque};

use stackwell::typed::prelude::*;
use stackwell::{Limits, Recorder, Silent, StopKind};

mod limits {
    pub const BULK: u8 = 2;
}

#[derive(Clone, Copy)]
enum Country {
    DE,
    FR,
}

struct Line {
    sku: String,
    cents: u32,
    tags: Vec<&'static str>,
}

struct Order {
    lines: Vec<Line>,
    country: Country,
}

impl Country {
    const COUNT: usize = 2;

    fn rate(self) -> i64 {
        [19, 20][self as usize]
    }
}

impl Line {
    fn cost(&self, quantity: u32) -> u32 {
        self.cents * quantity
    }

    fn first_tag(&self) -> &str {
        self.tags[0]
    }
}

impl Order {
    fn new() -> Order {
        let line = |sku: &str, cents, tags| Line { sku: sku.into(), cents, tags };
        let lines = vec![line("tea", 450, vec!["dry"]), line("pot", 2000, vec![])];
        Order { lines, country: Country::FR }
    }

    fn dearer_than(&self, cents: u32) -> Vec<&Line> {
        self.lines.iter().filter(|line| line.cents > cents).collect()
    }

    fn cheapest(&self) -> Exp<Option<i64>, False, impl Expression<Option<i64>>> {
        expr! { self.lines.iter().map(|l| l.cents).min() }
    }
}

#[test]
fn functions_of_scalars_are_called_as_in_a_tree() {
    let (words, parse) = (["7", "x", "35"], |text: &str| text.parse::<i64>());
    let e: Exp<i64, False, _> =
        expr! { words.iter().map(|w: &str| catch(parse(w), 0)).sum::<i64>() };
    assert_eq!(e.eval(), 42);
    let e: Exp<i64, True, _> = expr! { words.iter().map(|w: &str| parse(w)).sum::<i64>() };
    let stop = e.eval_with(&mut Silent::new(), &Limits::new()).unwrap_err();
    assert_eq!(stop.message(), "invalid digit found in string");

    let double = |n: i64| n * 2;
    let e = expr! { (1..4).map(double).collect::<Vec<_>>() };
    assert_eq!(e.eval(), [2, 4, 6]);
    let direct = expr! { (double(1), f64::hypot(3.0, 4.0) + 0.5) };
    assert_eq!(direct.eval_counted(&mut Silent::new(), &Limits::new()).steps(), 0);
    assert_eq!(direct.eval(), (2, 5.5));
}

#[test]
fn functions_take_and_give_data() {
    fn median(sorted: &[i64]) -> Option<i64> {
        sorted.get(sorted.len() / 2).copied()
    }
    let halves = |text: &str, at: usize| (text[..at].to_owned(), text[at..].to_owned());
    let e = expr! {
        let mut all = vec![9, 1, 5];
        all.sort();
        let (head, tail): (String, String) = halves("abc", 1);
        (median(&all).unwrap_or(0), tail + head)
    };
    assert_eq!(e.eval(), (5, "bca".to_owned()));

    let stop = |at: i64| {
        let e = expr! { let both: (String, String) = halves("abc", at); both };
        e.eval_with(&mut Silent::new(), &Limits::new()).unwrap_err().kind()
    };
    assert_eq!((stop(-1), stop(9)), (StopKind::Overflow, StopKind::Panic));
}

#[test]
fn methods_take_arguments_and_run_only_where_they_are_called() {
    let order = Order::new();
    let e = expr! {
        let costs: Vec<i64> = order.lines.iter().zip(1..).map(|(l, n)| l.cost(n)).collect();
        let tags: Vec<String> = order.lines.iter().take(1).map(|l| l.first_tag()).collect();
        let dear: Vec<String> = order.dearer_than(costs[0]).iter().map(|l| l.sku).collect();
        let home = match order.country { Country::DE => true, _ => false };
        (costs, tags, dear, order.country.rate(), home)
    };
    let expected = (vec![450, 4000], vec!["dry".to_owned()], vec!["pot".to_owned()], 20, false);
    assert_eq!(e.try_eval(), Some(expected));
    assert_eq!((order.cheapest().eval(), Country::DE.rate()), (Some(450), 19));

    struct Tickets(Cell<u8>);
    impl Tickets {
        fn draw(&self) -> u8 {
            self.0.replace(self.0.get() + 1)
        }
    }
    let tickets = Tickets(Cell::new(7));
    assert_eq!(expr! { (0..3).map(|_| tickets.draw()).collect::<Vec<i64>>() }.eval(), [7, 8, 9]);
}

#[test]
fn other_expressions_run_at_each_use() {
    let (next, risky) = (expr! { print(set(get() + 1)) }, val(1) / 0);
    let mut host = Recorder::new();
    let e: Exp<_, False, _> = expr! { (Some(next).map(|n| n * n + n), [next, catch(risky, -1)]) };
    assert_eq!(e.eval_with(&mut host, &Limits::new()), Ok((Some(2), vec![2, -1])));
    assert_eq!(host.output(), ["1", "2"]);
    let e: Exp<_, True, _> = expr! { [risky] };
    assert_eq!(e.try_eval(), None);

    let (squares, increment) = (expr! { [1, 4, 9] }, expr! { |n| n + 1 });
    let boxed: Func<HList![i64], i64> = expr! { |n| n * 10 }.shared().eval();
    let e = expr! { squares.iter().map(|n| boxed(increment(n))).collect::<Vec<i64>>() };
    assert_eq!((e.eval(), e.compile().exec(hlist![]).head), (vec![20, 50, 100], vec![20, 50, 100]));
}

#[test]
fn paths_and_collections_of_any_kind() {
    let (queue, seen) = (VecDeque::from([1_u8, 2, 3]), HashSet::from(["b", "a"]));
    let e = expr! {
        let seen: HashSet<String> = seen;
        let bulk = queue.iter().filter(|n| n >= limits::BULK).count();
        (bulk + Country::COUNT, queue.contains(&3), seen.iter().collect::<String>())
    };
    assert_eq!(e.eval(), (4, true, "ab".to_owned()));
}

#[test]
fn a_length_or_a_key_needs_no_annotation() {
    let (order, rates, name) = (Order::new(), HashMap::from([("DE", 19_u8)]), "né");
    let e = expr! {
        let bare = order.lines.iter().filter(|l| l.tags.is_empty()).map(|l| l.sku.len()).sum::<i64>();
        (bare, name.len(), rates.get("DE").unwrap_or(0))
    };
    assert_eq!((e.eval(), expr! { [order.lines.len()] }.eval()), ((3, 2, 19), vec![2]));
}

#[test]
fn a_slice_of_the_languages_own_items_is_read_in_place() {
    fn at(table: &[i64], index: usize) -> Exp<i64, True, impl Expression<i64, True>> {
        expr! { table[index] }
    }
    let table = Vec::from_iter(0..1000);
    let read = || assert_eq!(at(&table, 700).try_eval(), Some(700));
    assert_eq!(allocation_counter::measure(read).count_total, 0);
}

#[test]
fn a_constant_may_be_spelt_as_a_variant_is() {
    struct Fee;
    #[allow(non_upper_case_globals)]
    impl Fee {
        const Max: i64 = 9;
        const Name: &str = "fee";
    }
    enum Tier {
        Gold,
    }
    let (n, tier) = (9_i64, &&Tier::Gold);
    assert!(expr! { n == Fee::Max }.eval());
    for name in ["fee", "tax"] {
        assert_eq!(expr! { name == Fee::Name }.eval(), name == "fee");
    }
    assert_eq!(expr! { n + Fee::Max }.eval(), 18);
    assert!(expr! { tier == Tier::Gold }.eval());
}
