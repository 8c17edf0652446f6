//! Every machine has `eval`'s effect tree, and the paper's set of outcomes under interrupts.

use std::collections::BTreeSet;

use proptest::prelude::*;

use super::{Next, Run};
use crate::machine::papers::testing::{FUEL, Term, interrupt_terms, load, seeded, terms};
use crate::{Limits, Machine, Script};

const PAUSABLE: [Machine; 4] = [Machine::Eval, Machine::Tree, Machine::Stack, Machine::Register];

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn each_machine_has_the_effect_tree_of_eval(e in terms()) {
        let (script, limits) = (load(&e), Limits::new().fuel(FUEL).max_depth(3));
        let trees = PAUSABLE.map(|machine| {
            let mut nodes = Vec::new();
            unfold(script.on(machine).unwrap().start(&[], &limits).unwrap(), &mut nodes);
            nodes
        });
        for (tree, machine) in trees.iter().zip(PAUSABLE) {
            prop_assert_eq!(tree, &trees[0], "on {}", machine);
        }
    }

    #[test]
    fn each_machine_has_the_papers_outcomes(e in interrupt_terms(), is_unblocked: bool) {
        let e = if is_unblocked { Term::Unblock(Box::new(e)) } else { e };
        let expected = eval(&e, Status::Blocked, &World::default()).into_iter().map(|(end, world)| {
            let end = match end {
                End::Value(n) => n.to_string(),
                End::Exception => "exception".to_owned(),
                End::Fuel => "fuel".to_owned(),
            };
            (end, world.output.iter().map(i64::to_string).collect(), world.cell)
        });
        let expected = Vec::from_iter(expected.collect::<BTreeSet<_>>());
        for machine in PAUSABLE {
            prop_assert_eq!(&outcomes(&load(&e), machine), &expected, "on {}", machine);
        }
    }

    #[test]
    fn each_machine_has_the_outcomes_of_eval_beyond_the_paper(e in terms()) {
        let script = load(&Term::Unblock(Box::new(e)));
        let expected = outcomes(&script, Machine::Eval);
        for machine in PAUSABLE {
            prop_assert_eq!(&outcomes(&script, machine), &expected, "on {}", machine);
        }
    }
}

/// The first nodes of the tree, depth first, with two answers to each `get`.
fn unfold(run: Run<'_>, nodes: &mut Vec<String>) {
    if nodes.len() >= 300 {
        return;
    }
    let (node, children) = match run.resume() {
        Next::Done(outcome) => (format!("{outcome:?}"), vec![]),
        Next::Print(value, rest) => (format!("print {value:?}"), vec![rest]),
        Next::Get(reading) => ("get".to_owned(), vec![reading.clone().give(0), reading.give(5)]),
        Next::Set(value, rest) => (format!("set {value}"), vec![rest]),
        Next::Choose(left, right) => ("choose".to_owned(), vec![left, right]),
        Next::Fail => ("fail".to_owned(), vec![]),
        Next::Step(rest) => ("step".to_owned(), vec![rest]),
    };
    nodes.push(node);
    children.into_iter().for_each(|child| unfold(child, nodes));
}

/// Less than [`FUEL`], since the paper's `eval` follows every path.
const STEPS: u64 = 2;

/// Sorted, with any duplicates kept.
fn outcomes(script: &Script, machine: Machine) -> Vec<(String, Vec<String>, i64)> {
    let (script, limits) = (script.on(machine).unwrap(), Limits::new().fuel(STEPS));
    let describe = |it: super::Possibility| {
        let end = it.result().map_or_else(|stop| stop.kind().to_string(), ToString::to_string);
        (end, it.output().map(str::to_owned).collect(), it.state())
    };
    let all = script.start(&[], &limits).unwrap().outcomes(0);
    let mut all: Vec<_> = all.map(Result::unwrap).map(describe).collect();
    all.sort();
    all
}

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Blocked,
    Unblocked,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum End {
    Value(i64),
    Exception,
    Fuel,
}

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct World {
    output: Vec<i64>,
    cell: i64,
    steps: u64,
}

/// The paper's `ND`, up to bisimilarity.
type Ends = BTreeSet<(End, World)>;

/// `eval e i = eval' e i ⊕ interrupt i`, straight from *Monadic Compiler Calculation* §4.1.
fn eval(e: &Term, i: Status, world: &World) -> Ends {
    let mut ends = eval_uninterrupted(e, i, world);
    ends.extend((i == Status::Unblocked).then(|| (End::Exception, world.clone())));
    ends
}

fn eval_uninterrupted(e: &Term, i: Status, world: &World) -> Ends {
    let just = |end, world: &World| Ends::from([(end, world.clone())]);
    let bind = |x: &Term, world: &World, then: &dyn Fn(i64, &World) -> Ends| -> Ends {
        let each = |(end, world)| match end {
            End::Value(n) => then(n, &world),
            _ => just(end, &world),
        };
        eval(x, i, world).into_iter().flat_map(each).collect()
    };
    let again = |_, world: &World| match world.steps {
        STEPS => just(End::Fuel, world),
        steps => eval(e, i, &World { steps: steps + 1, ..world.clone() }),
    };
    let with_cell = |cell, world: &World| World { cell, ..world.clone() };
    match e {
        &Term::Val(n) => just(End::Value(n), world),
        Term::Add(x, y) => {
            bind(x, world, &|m, world| bind(y, world, &|n, world| just(End::Value(m + n), world)))
        }
        Term::If(x, y, z) => bind(x, world, &|n, world| eval(if n == 0 { z } else { y }, i, world)),
        Term::Throw => just(End::Exception, world),
        Term::Catch(x, h) => {
            let handle = |(end, world)| match end {
                End::Exception => eval(h, i, &world),
                _ => just(end, &world),
            };
            eval(x, i, world).into_iter().flat_map(handle).collect()
        }
        Term::Block(x) => eval(x, Status::Blocked, world),
        Term::Unblock(x) => eval(x, Status::Unblocked, world),
        Term::Loop => again(0, world),
        Term::Repeat(x) => bind(x, world, &again),
        Term::While(x, y) => bind(x, world, &|n, world| match n {
            0 => just(End::Value(0), world),
            _ => bind(y, world, &again),
        }),
        Term::Print(x) => bind(x, world, &|n, world| {
            let output = [&world.output[..], &[n]].concat();
            just(End::Value(n), &World { output, ..*world })
        }),
        Term::Get => just(End::Value(world.cell), world),
        Term::Set(x) => bind(x, world, &|n, world| just(End::Value(n), &with_cell(n, world))),
        Term::Put(x, y) => bind(x, world, &|n, world| eval(y, i, &with_cell(n, world))),
        Term::Or(x, y) => &eval(x, i, world) | &eval(y, i, world),
        Term::Fail => Ends::new(),
        Term::Other(..) => unreachable!("the paper's language has no such form"),
    }
}
