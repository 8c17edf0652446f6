//! A machine's configuration after each instruction, as in the register paper's §3.4, §4.4 and §5.5.

use std::cell::RefCell;
use std::ops::ControlFlow;

use crate::machine::papers::calculated::View;
use crate::machine::papers::processor::{Exec, Processor};
use crate::machine::papers::register::RegisterView;
use crate::machine::papers::stack::StackView;
use crate::machine::runner::Runner;
use crate::machine::tagged::search::Search;
use crate::machine::tagged::{Budget, Census, Holds, Pause, Reply, Resume};
use crate::runtime::{Host, Limits, Outcome, Span, Stop, StopKind, Value};
use crate::{Machine, Script, Unsupported};

/// One line of a trace. [`Script::trace`] has an example.
///
/// Long strings, stacks and code are cut short, so a row has a bounded size.
#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    instruction: &'a str,
    span: Option<Span>,
    address: Option<u32>,
    columns: &'a [String],
    cells: &'a [String],
    stack: &'a [String],
}

impl<'a> Row<'a> {
    /// The instruction that has just run. It is empty in the first row, which shows the start.
    pub fn instruction(&self) -> &'a str {
        self.instruction
    }

    /// The text that the instruction was compiled from. The first row has none.
    pub fn span(&self) -> Option<Span> {
        self.span
    }

    /// On `stack`, the instruction's address, as in [`Shapes`](super::Shapes).
    pub fn address(&self) -> Option<u32> {
        self.address
    }

    /// The items of the `Stack` cell one by one, top first. On `register` there are none.
    pub fn stack(&self) -> impl ExactSizeIterator<Item = &'a str> + use<'a> {
        self.stack.iter().map(String::as_str)
    }

    /// Each part of the machine, by name. Every row of a trace has the same parts.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = (&'a str, &'a str)> + use<'a> {
        self.columns.iter().zip(self.cells).map(|(column, cell)| (&**column, &**cell))
    }
}

impl Script {
    /// Runs it as [`run_with`](Script::run_with) does, and gives `watch` a row for each instruction.
    ///
    /// If `watch` breaks, the run stops as cancelled. The script must be [`on`](Script::on) `tree`,
    /// `stack` or `register`.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use stackwell::{Limits, Machine, Script, Silent};
    ///
    /// let (script, mut rows) = (Script::compile("1 + 2")?.on(Machine::Tree)?, Vec::new());
    /// let outcome = script.trace(&[], &mut Silent::new(), &Limits::new(), |row| {
    ///     rows.extend(row.cells().map(|(_, stack)| format!("{} {stack}", row.instruction())));
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!(rows, [" []", "PUSH 1 [1]", "PUSH 2 [2, 1]", "ADD [3]", "HALT [3]"]);
    /// assert_eq!(outcome.into_result()?, 3.into());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn trace(
        &self,
        inputs: &[Value<'_>],
        host: &mut dyn Host,
        limits: &Limits,
        mut watch: impl FnMut(Row<'_>) -> ControlFlow<()>,
    ) -> Result<Outcome<Value<'static>>, Unsupported> {
        let (loaded, machine) = (&*self.loaded, self.machine());
        if !matches!(machine, Machine::Tree | Machine::Stack | Machine::Register) {
            return Err(Unsupported::new(machine, "only `tree`, `stack` and `register` can trace"));
        }
        let inputs = &*match self.check_inputs(inputs) {
            Ok(inputs) => inputs,
            Err(stop) => return Ok(Outcome::new(Err(stop), 0)),
        };
        let (program, compiled) = (&loaded.program, &loaded.tagged);
        // Only linear code shows its addresses.
        let watch = &mut |row: Row<'_>| {
            watch(Row { address: row.address.filter(|_| machine == Machine::Stack), ..row })
        };
        let outcome = match compiled.start(program, machine, inputs) {
            Runner::Tree(run) => {
                trace(run, &StackView::of_tree(compiled.tree(program)), host, limits, watch)
            }
            Runner::Stack(run) => {
                trace(run, &StackView::of_linear(compiled.linear(program)), host, limits, watch)
            }
            Runner::Register(run) => {
                trace(run, &RegisterView::new(compiled.register(program)), host, limits, watch)
            }
            Runner::Eval(_) => unreachable!("it was refused above"),
        };
        Ok(outcome.within(&loaded.source))
    }
}

fn trace<M: Exec>(
    run: Processor<M>,
    view: &impl View<M>,
    host: &mut dyn Host,
    limits: &Limits,
    watch: &mut dyn FnMut(Row<'_>) -> ControlFlow<()>,
) -> Outcome<Value<'static>> {
    let (columns, watch) = (view.columns(), RefCell::new(watch));
    let report = |run: &Processor<M>, what: Reported| {
        let instruction = match what {
            Reported::Start => "",
            Reported::Instruction => &view.instruction(run.at),
            Reported::Interrupt => "(interrupt)",
        };
        let span = (!matches!(what, Reported::Start)).then(|| run.span());
        let (address, cells) = (span.map(|_| run.at.0), &view.cells(&run.machine));
        let stack = &view.stack(&run.machine);
        let row = Row { instruction, span, address, columns: &columns, cells, stack };
        match watch.borrow_mut()(row) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Stop::new(StopKind::Cancelled).at(run.span())),
        }
    };
    if let Err(stop) = report(&run, Reported::Start) {
        return Outcome::new(Err(stop), 0);
    }
    let mut budget = Budget::new(limits);
    budget.watch_interrupts = true;
    Search::new(Traced { run, report: &report }, Reply::Proceed, budget).first(host)
}

#[derive(Clone, Copy)]
enum Reported {
    Start,
    Instruction,
    Interrupt,
}

type Report<'a, M> = dyn Fn(&Processor<M>, Reported) -> Result<(), Stop> + 'a;

/// A run that reports each instruction, and is otherwise the same.
#[derive(Clone)]
struct Traced<'a, M> {
    run: Processor<M>,
    report: &'a Report<'a, M>,
}

impl<M: Exec> Resume for Traced<'_, M> {
    fn resume(&mut self, reply: Reply, budget: &mut Budget<'_>) -> Result<Pause, Stop> {
        self.run.accept(reply)?;
        if let Reply::Cell(_) = reply {
            (self.report)(&self.run, Reported::Instruction)?;
        }
        loop {
            budget.meter.poll().map_err(|kind| Stop::new(kind).at(self.run.span()))?;
            match self.run.run::<true>(budget) {
                Ok(Some(Pause::Interruptible)) if budget.meter.take_interrupt() => {
                    let caught = self.run.accept(Reply::Interrupt);
                    (self.report)(&self.run, Reported::Interrupt).and(caught)?;
                }
                Ok(Some(Pause::Interruptible)) => {}
                // Its row waits for the value.
                Ok(Some(Pause::Get)) => return Ok(Pause::Get),
                result => {
                    (self.report)(&self.run, Reported::Instruction)?;
                    if let Some(pause) = result? {
                        return Ok(pause);
                    }
                }
            }
        }
    }

    fn span(&self) -> Span {
        self.run.span()
    }

    fn stack_bytes(&self) -> usize {
        self.run.stack_bytes()
    }

    fn share(&mut self) -> usize {
        self.run.share()
    }
}

impl<M: Holds> Holds for Traced<'_, M> {
    fn weigh<'a>(&'a self, census: &mut Census<'a>) {
        self.run.weigh(census);
    }
}
