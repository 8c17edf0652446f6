//! Calling a generated function from Rust, whatever its signature.
//!
//! A gate loads the function's arguments from an array of words, and stores its results there.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Signature};
use cranelift_codegen::isa::TargetFrontendConfig;
use cranelift_frontend::FunctionBuilder;

use crate::machine::fast::words::Word;

/// A function and the gate for its signature, as offsets into a program's code.
#[derive(Clone, Copy)]
pub(super) struct Gated {
    pub(super) gate: usize,
    pub(super) function: usize,
    /// The length of the array.
    pub(super) words: usize,
}

/// Takes the context, the function's address and the array.
pub(super) type Gate = unsafe extern "C" fn(*mut (), *const u8, *mut Word) -> Word;

pub(super) fn words_for(signature: &Signature) -> usize {
    signature.params.len().max(signature.returns.len())
}

pub(super) fn offsets() -> impl Iterator<Item = i32> {
    (0..).step_by(size_of::<Word>())
}

pub(super) fn emit(
    mut builder: FunctionBuilder<'_>,
    callee: &Signature,
    target: TargetFrontendConfig,
) {
    let block = builder.create_block();
    builder.append_block_params_for_function_params(block);
    builder.switch_to_block(block);
    let &[context, function, words] = builder.block_params(block) else {
        unreachable!("a gate has three parameters")
    };
    let outer_pinned = builder.ins().get_pinned_reg(I64);
    builder.ins().set_pinned_reg(context);
    let flags = MemFlagsData::trusted();
    let arguments: Vec<_> = (callee.params.iter().zip(offsets()))
        .map(|(parameter, offset)| builder.ins().load(parameter.value_type, flags, words, offset))
        .collect();
    let signature = builder.import_signature(callee.clone());
    let call = builder.ins().call_indirect(signature, function, &arguments);
    let results = builder.inst_results(call).to_vec();
    for (&result, offset) in results.iter().zip(offsets()) {
        builder.ins().store(flags, result, words, offset);
    }
    builder.ins().set_pinned_reg(outer_pinned);
    builder.ins().return_(&results[..1]);
    builder.seal_all_blocks();
    builder.finalize(target);
}
