//! The correctness equations of the stack compilers, on random expressions, continuations and stacks.

use std::collections::HashSet;
use std::sync::Arc;

use proptest::prelude::*;
use proptest::sample::Index;

use super::elements::Elem;
use super::{Builder, Code, GraphCode, Inst, Label, StackMachine, TreeCode, graph, tree};
use crate::machine::papers::calculated::{Address, Tree};
use crate::machine::papers::processor::Processor;
use crate::machine::papers::testing::{Log, effects_of_eval_then, load, seeded, terms};
use crate::machine::tagged::{Environment, Tagged};
use crate::runtime::primitive::BinaryOp;
use crate::runtime::{Span, Stop};

proptest! {
    #![proptest_config(seeded())]

    /// `exec(comp(e, c), s) ≅ do v ← eval(e) | fail(s); exec(c, v : s)`
    #[test]
    fn tree_code_is_correct(e in terms(), c in instructions(), s in stacks()) {
        let (script, c) = (load(&e), continuation(&c));
        let e = &script.loaded.program;
        let compiled = on_stack(tree::compile_before(e, c.0.clone()), &s, &c.1);
        let left = Log::of(StackMachine::start(&compiled, Environment::new([])), configuration);
        let right = effects_of_eval_then(e, |result, budget, log| {
            let mut code = c.0.clone();
            code.entry = code.node(yielding(result), code.entry, Span::default());
            let code = on_stack(code, &s, &c.1);
            log.finish(StackMachine::start(&code, Environment::new([])), budget, configuration);
        });
        prop_assert_eq!(left, right);
    }

    /// `⦇comp_g(e, c)⦈ ≅ comp(e, ⦇c⦈)`
    #[test]
    fn graph_code_unravels_to_tree_code(e in terms(), c in graphs()) {
        let script = load(&e);
        let e = &script.loaded.program;
        let left = graph::compile_before(e, |code| write(&c, &[], code)).unravel();
        let right = tree::compile_before(e, GraphCode::build(|code| write(&c, &[], code)).unravel());
        prop_assert_eq!(difference(&left, &right), None);
    }

    /// `exec(seqn(g), s) ≅ exec(⦇g⦈, s)`
    #[test]
    fn linear_code_runs_as_its_unravelling(e in terms(), c in graphs()) {
        let graph = graph::compile_before(&load(&e).loaded.program, |code| write(&c, &[], code));
        let (tree, linear) = (graph.unravel(), graph.linearise());
        prop_assert_eq!(
            Log::of(StackMachine::start(&linear, Environment::new([])), configuration),
            Log::of(StackMachine::start(&tree, Environment::new([])), configuration)
        );
    }
}

/// Any instruction that needs no variable. A label picks among the code that it may refer to.
fn instruction() -> impl Strategy<Value = Inst<Index>> {
    use Inst::*;
    let plain =
        vec![Binary(BinaryOp::Add), Pop, Print, Get, Set, Unmark, Reset, Throw(Arc::default())];
    let branches: Vec<fn(Index) -> Inst<Index>> = vec![Jpz, Jpbz, Mark, Or];
    prop_oneof![
        (0..3i64).prop_map(|n| Push(Tagged::Int(n))),
        prop::sample::select(plain),
        (prop::sample::select(branches), any::<Index>()).prop_map(|(inst, label)| inst(label)),
    ]
}

fn instructions() -> impl Strategy<Value = Vec<Inst<Index>>> {
    prop::collection::vec(instruction(), 0..5)
}

/// The instructions that push a stack's elements, from the top down.
fn stacks() -> impl Strategy<Value = Vec<Inst<Index>>> {
    let value = (10..20i64).prop_map(|n| Inst::Push(Tagged::Int(n)));
    let element =
        prop_oneof![3 => value, 2 => any::<Index>().prop_map(Inst::Mark), 1 => Just(Inst::Block)];
    prop::collection::vec(element, 0..5)
}

/// Code made of `insts` from its end, and the address of each of its parts.
fn continuation(insts: &[Inst<Index>]) -> (TreeCode, Vec<Address>) {
    let mut code = Tree::new();
    let mut parts = vec![code.leaf(Inst::Halt, Span::default())];
    for inst in insts {
        let inst = inst.clone().map(|label| *label.get(&parts));
        code.entry = code.node(inst, code.entry, Span::default());
        parts.push(code.entry);
    }
    (code, parts)
}

fn on_stack(mut code: TreeCode, stack: &[Inst<Index>], handlers: &[Address]) -> TreeCode {
    for inst in stack {
        let inst = inst.clone().map(|label| *label.get(handlers));
        code.entry = code.node(inst, code.entry, Span::default());
    }
    code
}

fn yielding(result: Result<Tagged, Stop>) -> Inst<Address> {
    result.map_or_else(|exception| Inst::Throw(exception.message().to_owned().into()), Inst::Push)
}

/// Without addresses, which differ between the shapes of code.
fn configuration<C: Code>(run: &Processor<StackMachine<'_, C>>) -> String {
    let stack = run.machine.stack.iter().map(|element| match element {
        Elem::Val(value) => value.value().to_string(),
        Elem::Han(..) => "HAN".to_owned(),
        other => format!("{other:?}"),
    });
    format!("{:?} {} {:?}", stack.collect::<Vec<_>>(), run.machine.env.len(), run.machine.status)
}

#[derive(Clone, Debug)]
enum Piece {
    Inst(Inst<Index>),
    /// `LAB→`
    Forward(Vec<Piece>),
    /// `LAB←`, around code that ends by jumping to it.
    Backward(Vec<Piece>),
}

fn graphs() -> impl Strategy<Value = Vec<Piece>> {
    let inst = prop_oneof![6 => instruction(), 1 => any::<Index>().prop_map(Inst::Jmp)];
    let piece = inst.prop_map(Piece::Inst).prop_recursive(3, 8, 3, |piece| {
        let pieces = prop::collection::vec(piece, 0..4);
        prop_oneof![3 => pieces.clone().prop_map(Piece::Forward), 1 => pieces.prop_map(Piece::Backward)]
    });
    prop::collection::vec(piece, 0..4)
}

fn write<'g>(pieces: &[Piece], labels: &[&Label<'g>], code: &mut Builder<'g>) {
    for piece in pieces {
        match piece {
            Piece::Inst(inst) if inst.label().is_some() && labels.is_empty() => {}
            Piece::Inst(inst) => code.put(inst.clone().map(|it| *it.get(labels)), Span::default()),
            Piece::Forward(inner) => {
                code.forward(|code, label| write(inner, &[labels, &[label]].concat(), code));
            }
            Piece::Backward(inner) => code.backward(|code, label| {
                write(inner, labels, code);
                code.put(Inst::Jmp(label), Span::default());
            }),
        }
    }
}

/// The first instructions at which the infinite trees differ, if they are not bisimilar.
fn difference(left: &TreeCode, right: &TreeCode) -> Option<[String; 2]> {
    let (mut assumed, mut pending) = (HashSet::new(), vec![(left.entry, right.entry)]);
    while let Some((a, b)) = pending.pop() {
        let both =
            [&left[a], &right[b]].map(|it| format!("{:?}", it.instruction.clone().map(drop)));
        if both[0] != both[1] {
            return Some(both);
        }
        if assumed.insert((a, b)) {
            pending.extend(left.children(a).zip(right.children(b)));
        }
    }
    None
}
