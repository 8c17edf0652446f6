//! What the functions of one program share while they are compiled, and their signatures.

use std::collections::{BTreeMap, BTreeSet};

use cranelift_codegen::ir::{self as clif, AbiParam, Signature, types};
use cranelift_codegen::isa::{CallConv, TargetIsa};

use super::context::Site;
use crate::machine::fast::optimise::ir::{Callee, Function, Instr, Program};
use crate::runtime::Type;
use crate::runtime::lend::layout::{Fetch, Form, Number};

/// Cranelift's optimiser and its best register allocator take more than linear time, so a function
/// with more instructions than this gets neither.
pub(super) const LARGE_FUNCTION: usize = 2000;

/// How many words a helper on a rare path takes, after the context.
pub(super) const RARE_ARGUMENTS: usize = 3;

pub(super) struct Unit<'a> {
    pub(super) program: &'a Program,
    pub(super) isa: &'static dyn TargetIsa,
    pub(super) sites: Vec<Site>,
    pub(super) takes_steps: bool,
    pub(super) calls_rarely: bool,
    /// Whether the code needs more of the context than [`Shared::alone`](super::context::Shared::alone) gives.
    pub(super) lends_context: bool,
    /// Whether an operation that always fails is called.
    pub(super) may_give_up: bool,
    /// The inputs that are read.
    pub(super) inputs: BTreeSet<u32>,
    /// How to read each [`Half`] of those from the host's struct.
    pub(super) places: BTreeMap<u32, [Fetch; 2]>,
    /// How many calls the form that starts [`Start::Direct`] has in progress, at most.
    pub(super) direct_depth: usize,
    pub(super) allocates: bool,
    pub(super) recurses: bool,
}

/// Which word of an input. A scalar has only the first.
#[derive(Clone, Copy)]
pub(super) enum Half {
    Start,
    Len,
}

/// Where a compiled form of a function starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Start {
    Top,
    /// At the head of any of its loops. Rust calls it as it does the program's own function, with
    /// also the address of the slots of a frame of `vm`, and the loop's number.
    Loop,
    /// At the top of the program, with also the address of the host's struct, which has the inputs.
    Direct,
}

impl Unit<'_> {
    /// Whether the code so far uses the context only to say how it failed.
    pub(super) fn is_formula(&self) -> bool {
        !(self.takes_steps || self.lends_context || self.may_give_up)
    }

    /// The [`places`](Unit::places) of the inputs that the code so far reads, if each has one.
    pub(super) fn find_places(&self) -> Option<BTreeMap<u32, [Fetch; 2]>> {
        let fields = if let Form::Struct(fields) = (self.program.root?.form)() {
            fields
        } else {
            Vec::new()
        };
        let place = |&index: &u32| {
            let &(offset, host) = fields.get(index as usize)?;
            let halves = match (host.form)() {
                Form::Number(number) if number != Number::U64 => [Fetch::Load(0, number); 2],
                Form::Pointer { start, len: Some(len), target, .. }
                    if matches!(*target, Form::Text) =>
                {
                    [start, len]
                }
                _ => return None,
            };
            Some((index, halves.map(|half| half.shifted(offset))))
        };
        self.inputs.iter().map(place).collect()
    }

    pub(super) fn signature(&self, index: usize, start: Start) -> Signature {
        let Function { parameters, registers, result, .. } = &self.program.functions[index];
        match (index, start) {
            (_, Start::Loop) => self.helper_signature(3),
            (_, Start::Direct) if self.is_formula() => Signature {
                returns: vec![AbiParam::new(machine_type(*result))],
                ..self.helper_signature(2)
            },
            (_, Start::Direct) => self.helper_signature(2),
            (0, Start::Top) => self.helper_signature(1),
            _ => function_signature(parameters.iter().map(|reg| registers[reg.index()]), *result),
        }
    }

    /// `extern "C"`, from words to a word.
    pub(super) fn helper_signature(&self, parameters: usize) -> Signature {
        let mut signature = Signature::new(self.isa.default_call_conv());
        signature.params = vec![AbiParam::new(types::I64); parameters];
        signature.returns = vec![AbiParam::new(types::I64)];
        signature
    }

    /// The number and signature of the stub that refuels. It follows the program's own functions.
    pub(super) fn refuel(&self) -> (usize, Signature) {
        (self.program.functions.len(), Signature::new(CallConv::PreserveAll))
    }

    /// The same for the stub that calls any other helper. It takes the address of some words: the
    /// helper, which its result replaces, and then its arguments.
    pub(super) fn rare_stub(&self) -> (usize, Signature) {
        let mut signature = Signature::new(CallConv::PreserveAll);
        signature.params = vec![AbiParam::new(types::I64)];
        (self.program.functions.len() + 1, signature)
    }

    /// Whether a function starts by checking that the stack has room for its callees.
    pub(super) fn checks_stack(&self, index: usize) -> bool {
        let calls = |instr: &Instr| matches!(instr, Instr::Call(call) if !matches!(call.callee, Callee::Host(_)));
        self.recurses && index > 0 && self.program.functions[index].code.iter().any(calls)
    }
}

/// A call through a closure passes that closure last even if the function takes none. The caller
/// owns the arguments' space, so the extra one does no harm.
pub(super) fn function_signature(
    parameters: impl Iterator<Item = Type>,
    result: Type,
) -> Signature {
    let mut signature = Signature::new(CallConv::SystemV);
    let all = [Type::Int, Type::Int].into_iter().chain(parameters);
    signature.params = all.map(|ty| AbiParam::new(machine_type(ty))).collect();
    signature.returns = vec![AbiParam::new(types::I64), AbiParam::new(machine_type(result))];
    signature
}

pub(super) fn machine_type(ty: Type) -> clif::Type {
    if ty == Type::Float { types::F64 } else { types::I64 }
}
