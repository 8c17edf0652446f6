//! What the functions of one program share while they are compiled, and their signatures.

use cranelift_codegen::ir::{self as clif, AbiParam, Signature, types};
use cranelift_codegen::isa::{CallConv, TargetIsa};

use super::context::Site;
use crate::machine::fast::optimise::ir::{Callee, Function, Instr, Program};
use crate::runtime::Type;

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
    /// Whether any helper but `refuel` is given the context.
    pub(super) lends_context: bool,
    /// How many inputs a run must have.
    pub(super) inputs: usize,
    pub(super) allocates: bool,
    pub(super) recurses: bool,
}

/// Where a compiled form of a function starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Start {
    Top,
    /// At the head of any of its loops. Rust calls it as it does the program's own function, with
    /// also the address of the slots of a frame of `vm`, and the loop's number.
    Loop,
}

impl Unit<'_> {
    pub(super) fn signature(&self, index: usize, start: Start) -> Signature {
        let Function { parameters, registers, result, .. } = &self.program.functions[index];
        match (index, start) {
            (_, Start::Loop) => self.helper_signature(3),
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
