//! Files of rules, compiled in.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use stackwell::typed::prelude::*;
use stackwell::{Effect, Limits, Loader, Machine, Program, Recorder, Silent, Stop, StopKind};

mod forms {
    stackwell::include_rules!("tests/typed/rules/forms.sw");
}

mod limits {
    stackwell::include_rules!("tests/typed/rules/limits.sw");
}

/// Checks a rule against `eval` of its text, also with each smaller allowance of steps.
#[track_caller]
fn agrees<X: Bit>(
    rule: Exp<(), X, impl Expression<(), X>>,
    text: &str,
    entry: &str,
) -> Vec<String> {
    let script = Loader::new().entry(entry).script(text).unwrap().on(Machine::Eval).unwrap();
    assert_eq!(X::THROWS, script.effects().contains(Effect::Throws));
    let words = |stop: &Stop| (stop.kind(), stop.message().to_owned());
    let run = |limits: Limits| {
        let (mut ours, mut theirs) = (Recorder::new(), Recorder::new());
        let (a, b) =
            (rule.eval_counted(&mut ours, &limits), script.run_with(&[], &mut theirs, &limits));
        assert_eq!(ours, theirs);
        assert_eq!(
            (a.result().err().map(words), a.steps()),
            (b.result().err().map(words), b.steps())
        );
        (a.steps(), ours.output().to_vec())
    };
    let (steps, output) = run(Limits::new());
    (0..steps).for_each(|fuel| _ = run(Limits::new().fuel(fuel)));
    (0..4).for_each(|calls| _ = run(Limits::new().max_depth(calls)));
    output
}

fn within<T, X: Bit>(
    limits: Limits,
    rule: Exp<T, X, impl Expression<T, X>>,
) -> Result<T, StopKind> {
    rule.eval_with(&mut Silent::new(), &limits).map_err(|stop| stop.kind())
}

#[test]
fn rules_do_what_eval_does() {
    let text = include_str!("forms.sw");
    let output = agrees(forms::copies(), text, "copies");
    assert_eq!(output[0], "[1, 2] [[1, 2], [3]] [[1, 12], [], [1, 12]] ([3], [])");
    assert_eq!(agrees(forms::chains(), text, "chains").len(), 2);
    assert_eq!(agrees(forms::control(), text, "control"), ["5", "-1", "8", "below zero"]);
}

#[cfg(all(feature = "decimal", feature = "regex"))]
#[test]
fn decimals_and_regular_expressions_do_too() {
    stackwell::include_rules!("tests/typed/rules/library.sw");
    assert_eq!(agrees(main(), include_str!("library.sw"), "main")[0], "10.00250 10.00");
}

#[test]
fn the_files_types_are_rusts_and_serve_a_loaded_program() {
    use forms::{Link, Point, Stock, Tree};

    let leaf = || Box::new(Tree::Leaf);
    let tree = forms::insert(Tree::Node(leaf(), 2, leaf()), 1).eval();
    assert_eq!(tree, Tree::Node(Box::new(Tree::Node(leaf(), 1, leaf())), 2, leaf()));

    let link =
        |label: &str, next: Option<Link>| Link { label: label.into(), next: next.map(Box::new) };
    let links = link("a", Some(link("b", None)));
    assert_eq!(
        forms::relabel(&links).eval(),
        link("head", Some(link("a!", Some(link("b", None)))))
    );

    let counts = BTreeMap::from([("tea".to_owned(), 1)]);
    let stock = Stock { counts, seen: BTreeSet::from([7]), at: (Point { x: 1.5, y: 0.0 }, None) };
    let after = forms::restock(&stock, "tea").eval();
    assert_eq!((after.counts["tea"], &after.seen, after.at.0.x), (2, &BTreeSet::from([1, 7]), 3.0));

    let text = format!(
        "{} fn main(stock: &Stock) -> Stock {{ restock(stock, \"tea\") }}",
        include_str!("forms.sw")
    );
    assert_eq!(Program::<Stock, Stock>::compile(&text).unwrap().run(&stock), Ok(after));
}

#[test]
fn a_rule_is_an_expression_with_its_own_bit() {
    let _: Exp<String, True, _> = forms::day(0);
    assert_eq!((forms::day(3).try_eval(), forms::day_or_none(3).eval()), (None, "none".into()));

    let total = forms::total(&[1, 2], Some(4));
    assert_eq!(expr! { total * 2 }.eval(), 14);
    assert_eq!(total.compile().to_string(), "PUSH () +++ RULE total");
    assert_eq!(total.compile().exec(hlist![]), hlist![7]);
    assert_eq!(total.boxed().eval(), 7);
}

#[test]
fn reading_the_hosts_data_allocates_nothing() {
    let prices = vec![3; 1000];
    let counted = allocation_counter::measure(|| {
        assert_eq!(within(Limits::new(), forms::total(&prices, None)), Ok(3000));
    });
    assert_eq!(counted.count_total, 0);
}

#[test]
fn a_look_up_in_the_hosts_map_does_not_index_it() {
    let rates = BTreeMap::from_iter((0..10_000).map(|n| (n, n * 2)));
    let counted = allocation_counter::measure(|| {
        assert_eq!(within(Limits::new(), forms::rate(&rates, 21)), Ok(42 + 2));
        assert_eq!(within(Limits::new(), forms::rate(&rates, -1)), Ok(2));
    });
    assert_eq!(counted.count_total, 0);
}

#[test]
fn a_stop_has_its_place_in_the_file() {
    let line_of = |stop: Stop| {
        assert!(stop.render().contains("tests/typed/rules/forms.sw"), "{}", stop.render());
        include_str!("forms.sw").lines().nth(stop.position().unwrap().line() - 1).unwrap()
    };
    let (mut host, limits) = (Silent::new(), Limits::new());
    let missing = forms::rate(&BTreeMap::new(), 0).eval_with(&mut host, &limits).unwrap_err();
    assert_eq!(line_of(missing).trim(), "let base = rates[&1];");
    let rates = BTreeMap::from([(1, i64::MAX)]);
    let overflow = forms::rate(&rates, 1).eval_with(&mut host, &limits).unwrap_err();
    assert_eq!(line_of(overflow).trim(), "base + rates.get(&band).unwrap_or(&0)");
}

#[test]
fn a_value_on_its_way_to_a_write_is_not_copied() {
    let counted = allocation_counter::measure(|| assert_eq!(limits::appended(5000).eval(), 5000));
    assert!(counted.count_total < 50, "{counted:?}");
}

#[test]
fn memory_is_bounded_and_given_back() {
    let small = || Limits::new().max_memory(1 << 20);
    for kind in 0..5 {
        assert_eq!(within(small(), limits::hoard(kind)), Err(StopKind::Memory), "{kind}");
    }
    assert_eq!(within(small(), limits::churn(2000)), Ok(4_000_000));
    assert_eq!(within(small(), limits::doubled(60)).err(), Some(StopKind::Memory));
    assert_eq!(within(small(), limits::doubled_are_equal(60)), Err(StopKind::Memory));
}

#[test]
fn work_without_steps_notices_the_clock() {
    let limits = Limits::new().max_memory(usize::MAX).timeout(Duration::from_millis(20));
    assert_eq!(within(limits, limits::doubled_are_equal(60)), Err(StopKind::Timeout));
}

#[test]
fn nothing_overflows_the_native_stack() {
    let run = || {
        assert_eq!(within(Limits::new(), limits::long_chains_are_equal(50_000)), Ok(true));
        assert_eq!(within(Limits::new(), limits::chain(50_000)).err(), Some(StopKind::Depth));
        assert_eq!(within(Limits::new(), limits::nested_closures(50_000)), Err(StopKind::Depth));
        assert_eq!(within(Limits::new(), limits::down(10_000)), Err(StopKind::Depth));
        assert_eq!(limits::nested_closures(20_000).eval(), 20_000);
        assert_eq!(limits::down(50_000).eval(), 50_000);
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(run).unwrap().join().unwrap();
}
