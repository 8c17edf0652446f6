//! Running a checked program on `vm` or `jit`.

#[cfg(feature = "jit")]
mod replay;
#[cfg(feature = "jit")]
mod tiering;

use std::cell::RefCell;
use std::fmt::Write;

use super::Machine;
use super::optimise::{ir, optimise};
use super::untagged::{Heap, Input, Runtime};
use super::vm::{Stacks, Vm};
use crate::check::Types;
use crate::check::expr::Resolved;
use crate::runtime::{Host, Limits, Meter, Outcome, Value};

/// A program's optimised code, its bytecode, and its native code once that is wanted.
#[derive(Debug)]
pub(crate) struct Fast {
    program: ir::Program,
    vm: Vm,
    #[cfg(feature = "jit")]
    native: tiering::Native,
}

/// The memory of a run. Each thread keeps one, so that a run need not allocate.
struct Scratch {
    heap: Heap,
    stacks: Stacks,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = const { RefCell::new(Scratch::new()) };
}

impl Scratch {
    const fn new() -> Scratch {
        Scratch { heap: Heap::new(), stacks: Stacks::new() }
    }
}

impl Fast {
    pub(crate) fn new(program: &Resolved, types: &Types, inputs: usize) -> Fast {
        let program = optimise(program, types, inputs);
        Fast {
            vm: Vm::new(&program),
            #[cfg(feature = "jit")]
            native: tiering::Native::new(&program),
            program,
        }
    }

    /// Runs on `machine`, or with `None` on whichever should be faster, and `read`s the value.
    #[inline]
    pub(crate) fn run<R>(
        &self,
        machine: Option<Machine>,
        inputs: &[Input<'_>],
        host: &mut dyn Host,
        limits: &Limits,
        read: impl Fn(Value<'_>) -> R,
    ) -> Outcome<R> {
        let mut run = |Scratch { heap, stacks }: &mut Scratch| {
            let (meter, tables) = (Meter::new(limits), &self.program.tables);
            let mut runtime = Runtime { meter, tables, inputs, heap, host, unblocked: false };
            let word = self.execute(machine, &mut runtime, stacks);
            let value =
                word.map(|word| read(runtime.value(self.program.functions[0].result, word)));
            runtime.heap.clear();
            Outcome::new(value, runtime.meter.steps())
        };
        // The thread's scratch is taken if a host function is running this, or the thread is ending.
        let kept = SCRATCH
            .try_with(|scratch| scratch.try_borrow_mut().map(|mut scratch| run(&mut scratch)));
        match kept {
            Ok(Ok(outcome)) => outcome,
            _ => with_new_scratch(&mut run),
        }
    }

    #[cfg(not(feature = "jit"))]
    #[inline]
    fn execute(
        &self,
        _: Option<Machine>,
        runtime: &mut Runtime<'_>,
        stacks: &mut Stacks,
    ) -> Result<super::untagged::Word, crate::Stop> {
        self.vm.run(runtime, stacks)
    }

    #[cfg(not(feature = "jit"))]
    pub(crate) fn compile_native(&self) -> Result<(), String> {
        Err("this build lacks the feature `jit`".to_owned())
    }

    #[cfg(not(feature = "jit"))]
    pub(crate) fn automatic(&self) -> Machine {
        Machine::Vm
    }

    pub(crate) fn bytecode_size(&self) -> usize {
        self.vm.size()
    }

    pub(crate) fn listing(&self) -> String {
        let mut listing = String::new();
        for (index, literal) in self.program.tables.literals.iter().enumerate() {
            let _ = writeln!(listing, "literal {index} is {literal:?}");
        }
        listing + &self.vm.to_string()
    }
}

#[cold]
#[inline(never)]
fn with_new_scratch<R>(run: &mut dyn FnMut(&mut Scratch) -> R) -> R {
    run(&mut Scratch::new())
}
