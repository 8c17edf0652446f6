//! Running a checked program on `vm` or `jit`.

#[cfg(feature = "jit")]
mod background;
mod handover;
#[cfg(feature = "jit")]
mod jit;
mod optimise;
#[cfg(feature = "jit")]
mod shortcut;
#[cfg(feature = "jit")]
mod tiering;
mod vm;
pub(crate) mod words;

use std::cell::Cell;
use std::fmt::Write;
use std::sync::Arc;

use self::optimise::{ir, optimise};
#[cfg(feature = "jit")]
pub(crate) use self::shortcut::Shortcut;
use self::vm::{Stacks, Vm};
use self::words::{Heap, Input, Runtime, Word, word};
use super::Machine;
use crate::check::expr::FunctionId;
use crate::check::{TypeId, Types};
use crate::machine::Linked;
use crate::runtime::lend::layout::HostType;
use crate::runtime::lend::{Lender, Loans, Plans};
use crate::runtime::tagged::{Entry, Tagged};
use crate::runtime::{Host, Limits, Meter, Outcome, Stop, Type, Value};

/// A program's optimised code, its bytecode, and its native code once that is wanted.
#[derive(Debug)]
pub(crate) struct Fast {
    vm: Vm,
    result: TypeId,
    #[cfg(not(feature = "jit"))]
    program: ir::Program,
    /// Shared with the thread that compiles it.
    #[cfg(feature = "jit")]
    tiers: Arc<tiering::Tiers>,
}

/// What a caller makes of a program's value.
pub(crate) trait Answer: Sized {
    /// The value's type, if that is known when the caller is compiled.
    const TYPE: Option<Type>;

    fn read(value: &Value<'_>) -> Result<Self, Stop>;
}

/// The memory of a run. Each thread keeps one, so that a run need not allocate.
#[derive(Default)]
struct Scratch {
    heap: Heap,
    stacks: Stacks,
}

thread_local! {
    /// Empty while a run has it, so a host function that runs another program gets a new one.
    static SCRATCH: Cell<Option<Box<Scratch>>> = const { Cell::new(None) };
}

impl Scratch {
    #[inline(always)]
    fn take() -> Box<Scratch> {
        SCRATCH.try_with(Cell::take).ok().flatten().unwrap_or_default()
    }

    #[inline(always)]
    fn put_back(mut self: Box<Scratch>) {
        self.heap.clear();
        // This fails only while the thread is ending.
        let _ = SCRATCH.try_with(|kept| kept.set(Some(self)));
    }
}

impl Fast {
    pub(crate) fn new(
        program: &Linked,
        types: &Arc<Types>,
        inputs: usize,
        host: (Option<HostType>, Option<&Plans>),
    ) -> Fast {
        let result = types.result(program[FunctionId::MAIN].ty);
        let program = optimise(program, types, inputs, host);
        Fast {
            vm: Vm::new(&program),
            result,
            #[cfg(not(feature = "jit"))]
            program,
            #[cfg(feature = "jit")]
            tiers: tiering::Tiers::new(program),
        }
    }

    /// Runs on `machine`, or with `None` on whichever should be faster.
    ///
    /// A short rule takes a few nanoseconds, so this is inlined down to the machine's own entry.
    /// Otherwise copying its arguments and result would take several times as long.
    #[inline(always)]
    pub(crate) fn run<R: Answer>(
        &self,
        machine: Option<Machine>,
        inputs: &[Input<'_>],
        lender: Option<Lender<'_>>,
        host: &mut dyn Host,
        limits: &Limits,
    ) -> Outcome<R> {
        self.run_and_read(machine, inputs, lender, host, limits, |runtime, word| {
            match R::TYPE.unwrap_or_else(|| self.program().functions[0].result) {
                ty if ty.is_compound() || ty == Type::Decimal => self.read_data(runtime, word),
                ty => R::read(&runtime.value(ty, word)),
            }
        })
    }

    #[inline(never)]
    fn read_data<R: Answer>(&self, runtime: &mut Runtime<'_>, word: Word) -> Result<R, Stop> {
        R::read(&runtime.export(word, self.result)?.value())
    }

    /// Runs to a value whose closures are as `eval` makes them, with all that they captured.
    pub(crate) fn run_tagged(
        &self,
        machine: Option<Machine>,
        program: &Linked,
        inputs: &[Input<'_>],
        host: &mut dyn Host,
        limits: &Limits,
    ) -> Outcome<Tagged> {
        let source = |handle| {
            let id = self.program().functions[word::index(handle)].source;
            let entry = Entry { code: id.0, parameters: program[id].parameters.len() as u32 };
            Some((entry, program[id].captures.iter().map(|var| program[var.id].ty).collect()))
        };
        self.run_and_read(machine, inputs, None, host, limits, |runtime, word| {
            Ok(words::export(runtime.memory().typed(word, self.result), &source))
        })
    }

    #[inline(always)]
    fn run_and_read<R>(
        &self,
        machine: Option<Machine>,
        inputs: &[Input<'_>],
        lender: Option<Lender<'_>>,
        host: &mut dyn Host,
        limits: &Limits,
        read: impl FnOnce(&mut Runtime<'_>, Word) -> Result<R, Stop>,
    ) -> Outcome<R> {
        let mut scratch = Scratch::take();
        let (meter, tables, heap) = (Meter::new(limits), &self.program().tables, &mut scratch.heap);
        if let Some(image) = &tables.image {
            heap.arena.install(image);
        }
        let loans = lender.map(|(plans, root)| Loans::new(plans, root));
        let loans = loans.as_ref();
        let runs = &self.program().runs;
        let mut runtime =
            Runtime { meter, tables, runs, inputs, loans, heap, host, unblocked: false };
        let word = self.execute(machine, &mut runtime, &mut scratch.stacks);
        let (value, steps) =
            (word.and_then(|word| read(&mut runtime, word)), runtime.meter.steps());
        loans.inspect(|loans| loans.finish());
        scratch.put_back();
        Outcome::new(value, steps)
    }

    pub(crate) fn bytecode_size(&self) -> usize {
        self.vm.size()
    }

    pub(crate) fn listing(&self) -> String {
        let mut listing = String::new();
        for (index, literal) in self.program().tables.literals.iter().enumerate() {
            let _ = writeln!(listing, "literal {index} is {literal:?}");
        }
        for (index, operation) in self.program().tables.operations.iter().enumerate() {
            let _ = writeln!(listing, "operation {index} is {}", operation.action);
        }
        listing + &self.vm.to_string()
    }
}

#[cfg(feature = "jit")]
impl Fast {
    #[inline(always)]
    fn program(&self) -> &ir::Program {
        &self.tiers.program
    }

    #[inline(always)]
    fn execute(
        &self,
        machine: Option<Machine>,
        runtime: &mut Runtime<'_>,
        stacks: &mut Stacks,
    ) -> Result<Word, Stop> {
        self.tiers.run(machine, &self.vm, runtime, stacks)
    }

    /// Fails with the reason if there can be no native code.
    pub(crate) fn compile_native(&self) -> Result<(), String> {
        self.tiers.compile_now()
    }

    /// The way round [`Fast::run`] for runs on `machine`.
    pub(crate) fn shortcut(&self, machine: Option<Machine>) -> Shortcut {
        Shortcut::new(&self.tiers, machine)
    }

    /// The machine that a run would start on, left to itself.
    pub(crate) fn automatic(&self) -> Machine {
        self.tiers.automatic()
    }
}

#[cfg(not(feature = "jit"))]
impl Fast {
    #[inline(always)]
    fn program(&self) -> &ir::Program {
        &self.program
    }

    #[inline(always)]
    fn execute(
        &self,
        _: Option<Machine>,
        runtime: &mut Runtime<'_>,
        stacks: &mut Stacks,
    ) -> Result<Word, Stop> {
        self.vm.run(runtime, stacks, None)
    }

    pub(crate) fn compile_native(&self) -> Result<(), String> {
        Err("this build lacks the feature `jit`".to_owned())
    }

    pub(crate) fn automatic(&self) -> Machine {
        Machine::Vm
    }
}
