//! The register compiler's correctness inequation, on random expressions, continuations and memories.

use proptest::prelude::*;

use super::compile::compile_before;
use super::exec::Content;
use super::instruction::{Inst, Reg};
use super::{RegisterCode, RegisterMachine};
use crate::Script;
use crate::machine::papers::calculated::{Address, Tree};
use crate::machine::papers::processor::Processor;
use crate::machine::papers::testing::{Log, effects_of_eval_then, load, seeded, terms};
use crate::machine::tagged::{Budget, Environment, Pause, Reply, Resume, Tagged};
use crate::runtime::primitive::BinaryOp;
use crate::runtime::{Limits, Span};

proptest! {
    #![proptest_config(seeded())]

    /// `freeFrom(r, m) ⇒ exec(comp(e, r, c), (a, h, m)) ⊒ exec(c, (eval(e), h, m))`, or `fail(h, m)`
    ///
    /// The right side sets no register from `r` on, so `⊒` is equality of those below `r`.
    #[test]
    fn register_code_is_correct(
        e in terms(),
        c in prop::collection::vec(0..8usize, 0..5),
        m in prop::collection::vec(10..20i64, 1..5),
        has_handler: bool,
    ) {
        let script = load(&e);
        let e = &script.loaded.program;
        let r = Reg::FIRST.after(m.len() + usize::from(has_handler));
        let c = continuation(&c, m.len());
        let handler = has_handler.then_some(c.entry);
        let below_r = |run: &Processor<RegisterMachine<'_>>| {
            let registers: Vec<_> = (0..r.0).map(|r| run.machine.get(Reg(r))).collect();
            format!("{registers:?} {:?} {}", run.machine.handler, run.machine.env.len())
        };
        let compiled = in_memory(compile_before(e, r, c.clone()), &m, handler);
        let left = Log::of(RegisterMachine::start(&compiled, Environment::new([])), below_r);
        let right = effects_of_eval_then(e, |result, budget, log| {
            let throw = |stop: crate::Stop| Inst::Throw(stop.message().to_owned().into());
            let code = before(c.clone(), [result.map_or_else(throw, Inst::Load)]);
            let code = in_memory(code, &m, handler);
            log.finish(RegisterMachine::start(&code, Environment::new([])), budget, below_r);
        });
        prop_assert_eq!(left, right);
    }
}

#[test]
fn a_call_saves_only_the_live_frame() {
    // The sum uses four registers. Only the callee's is live at the call.
    let script = Script::compile("1 + (2 + (3 + (4 + 5))); (|| print(0))()").unwrap();
    let code = super::compile(&script.loaded.program);
    let mut run = RegisterMachine::start(&code, Environment::new([]));
    let mut budget = Budget::new(Limits::DEFAULT);
    assert!(matches!(run.resume(Reply::Proceed, &mut budget), Ok(Pause::Step)));
    let memory: Vec<_> = run.machine.memory.iter().collect();
    assert!(matches!(memory[..], [Content::Val(Tagged::Function(_)), Content::Clo(..)]));
}

/// Code that prints, sets the cell, and adds the first `registers` registers to the accumulator.
fn continuation(picks: &[usize], registers: usize) -> RegisterCode {
    let mut code = Tree::new();
    code.entry = code.leaf(Inst::Halt, Span::default());
    let insts = picks.iter().map(|&pick| match pick {
        0 => Inst::Print,
        1 => Inst::Set,
        _ => Inst::Binary(BinaryOp::Add, Reg::FIRST.after(pick % registers)),
    });
    before(code, insts)
}

/// `code`, after filling the memory with `values`, and then with a saved handler.
fn in_memory(code: RegisterCode, values: &[i64], handler: Option<Address>) -> RegisterCode {
    let store = |(r, &n)| [Inst::Load(Tagged::Int(n)), Inst::Store(Reg::FIRST.after(r))];
    let mark = handler.map(|handler| Inst::Mark(Reg::FIRST.after(values.len()), handler));
    before(code, values.iter().enumerate().flat_map(store).chain(mark))
}

fn before(
    mut code: RegisterCode,
    insts: impl IntoIterator<Item = Inst, IntoIter: DoubleEndedIterator>,
) -> RegisterCode {
    for inst in insts.into_iter().rev() {
        code.entry = code.node(inst, code.entry, Span::default());
    }
    code
}
