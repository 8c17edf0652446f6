//! Starting a run on whichever machine of tagged values is asked for.

use std::sync::OnceLock;

use super::papers::processor::Processor;
use super::tagged::loans::{OnThread, Table};
use super::tagged::search::Search;
use super::tagged::{Budget, Census, Environment, Holds, Pause, Reply, Resume, Tagged};
use crate::machine::Linked;
use crate::machine::Machine;
use crate::machine::eval::Eval;
use crate::machine::papers::register::{self, RegisterCode, RegisterMachine};
use crate::machine::papers::stack::{self, LinearCode, StackMachine, TreeCode};
use crate::runtime::lend::{Lender, Loans};
use crate::runtime::{Host, Limits, Outcome, Span, Stop, Value};

/// A program's code for each of these machines, compiled on first use.
#[derive(Debug, Default)]
pub(crate) struct Compiled {
    tree: OnceLock<Box<TreeCode>>,
    linear: OnceLock<Box<LinearCode>>,
    register: OnceLock<Box<RegisterCode>>,
}

/// A run on any of them.
#[derive(Clone, Debug, Hash)]
pub(crate) enum Runner<'a> {
    Eval(Eval<'a>),
    Tree(Processor<StackMachine<'a, TreeCode>>),
    Stack(Processor<StackMachine<'a, LinearCode>>),
    Register(Processor<RegisterMachine<'a>>),
}

impl Compiled {
    /// Runs `program` to its first result.
    pub(crate) fn run(
        &self,
        program: &Linked,
        machine: Machine,
        inputs: &[Value<'_>],
        host: &mut dyn Host,
        limits: &Limits,
    ) -> Outcome<Value<'static>> {
        let run = self.start(program, machine, inputs);
        Search::new(run, Reply::Proceed, Budget::new(limits)).first(host)
    }

    /// The same, with some of the inputs read in place. Those have any value in `inputs`.
    pub(crate) fn run_lent(
        &self,
        program: &Linked,
        machine: Machine,
        (inputs, (plans, root)): (&[Value<'_>], Lender<'_>),
        host: &mut dyn Host,
        limits: &Limits,
    ) -> Outcome<Value<'static>> {
        let loans = Loans::new(plans, root);
        let table = Table::new(&loans);
        let own = |at: usize| inputs.get(at).map_or(Tagged::Unit, |value| value.clone().into());
        let inputs = (0..plans.inputs.len()).map(|at| table.input(at).unwrap_or_else(|| own(at)));
        let run = self.start_in(program, machine, Environment::new(inputs));
        let (borrowed, mut budget) = (OnThread::new(&table), Budget::new(limits));
        budget.borrowed = Some(&borrowed);
        let outcome = Search::new(run, Reply::Proceed, budget).first(host);
        loans.finish();
        outcome
    }

    /// `vm` and `jit` cannot pause, so `stack` stands in for them.
    pub(crate) fn start<'a>(
        &'a self,
        program: &'a Linked,
        machine: Machine,
        inputs: &[Value<'_>],
    ) -> Runner<'a> {
        self.start_in(program, machine, Environment::new(inputs.iter().cloned().map(Tagged::from)))
    }

    fn start_in<'a>(
        &'a self,
        program: &'a Linked,
        machine: Machine,
        env: Environment,
    ) -> Runner<'a> {
        match machine {
            Machine::Eval => Runner::Eval(Eval::new(program, env)),
            Machine::Tree => Runner::Tree(StackMachine::start(self.tree(program), env)),
            Machine::Register => {
                Runner::Register(RegisterMachine::start(self.register(program), env))
            }
            Machine::Stack | Machine::Vm | Machine::Jit => {
                Runner::Stack(StackMachine::start(self.linear(program), env))
            }
        }
    }

    pub(crate) fn tree(&self, program: &Linked) -> &TreeCode {
        self.tree.get_or_init(|| stack::tree::compile(program).into())
    }

    pub(crate) fn linear(&self, program: &Linked) -> &LinearCode {
        self.linear.get_or_init(|| stack::graph::compile(program).linearise().into())
    }

    pub(crate) fn register(&self, program: &Linked) -> &RegisterCode {
        self.register.get_or_init(|| register::compile(program).into())
    }
}

macro_rules! dispatch {
    ($runner:expr, $run:ident => $body:expr) => {
        match $runner {
            Runner::Eval($run) => $body,
            Runner::Tree($run) => $body,
            Runner::Stack($run) => $body,
            Runner::Register($run) => $body,
        }
    };
}

impl Resume for Runner<'_> {
    fn resume(&mut self, reply: Reply, budget: &mut Budget<'_>) -> Result<Pause, Stop> {
        dispatch!(self, run => run.resume(reply, budget))
    }

    fn span(&self) -> Span {
        dispatch!(self, run => run.span())
    }

    fn stack_bytes(&self) -> usize {
        dispatch!(self, run => run.stack_bytes())
    }

    fn share(&mut self) -> usize {
        dispatch!(self, run => run.share())
    }
}

impl Holds for Runner<'_> {
    fn weigh<'a>(&'a self, census: &mut Census<'a>) {
        dispatch!(self, run => run.weigh(census));
    }
}
