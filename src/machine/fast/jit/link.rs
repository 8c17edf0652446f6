//! Cranelift's settings, and laying a program's functions out in one piece.
//!
//! Calls between them are relative and reach only so far, which in one piece is always far enough.

use std::sync::OnceLock;

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{self as clif, ExternalName, LibCall, Signature};
use cranelift_codegen::isa::{OwnedTargetIsa, TargetIsa};
use cranelift_codegen::settings::{self, Configurable, Flags};
use cranelift_codegen::{Context, FinalizedRelocTarget, TextSectionBuilder};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};

use super::memory::{Code, Failure};

/// The return address, the frame pointer, and padding.
const FRAME_OVERHEAD: usize = 48;

pub(super) struct Linker {
    isa: &'static dyn TargetIsa,
    text: Box<dyn TextSectionBuilder>,
    /// How many more functions get a number.
    unnumbered: usize,
    context: Context,
    scratch: FunctionBuilderContext,
}

/// A function that has been compiled.
pub(super) struct Placed {
    pub(super) offset: usize,
    pub(super) frame: usize,
}

impl Linker {
    /// The first `callable` functions to be defined can be called by their number.
    pub(super) fn new(isa: &'static dyn TargetIsa, callable: usize) -> Linker {
        Linker {
            isa,
            text: isa.text_section_builder(callable),
            unnumbered: callable,
            context: Context::new(),
            scratch: FunctionBuilderContext::new(),
        }
    }

    pub(super) fn define(
        &mut self,
        signature: Signature,
        emit: impl FnOnce(FunctionBuilder<'_>),
    ) -> Result<Placed, Failure> {
        let Linker { isa, text, unnumbered, context, scratch } = self;
        context.clear();
        context.func.signature = signature;
        emit(FunctionBuilder::new(&mut context.func, scratch));
        let control = &mut ControlPlane::default();
        context.compile(*isa, control).map_err(|error| error.inner)?;
        let buffer = &context.compiled_code().ok_or("no code was made")?.buffer;
        let alignment = buffer.alignment.max(isa.function_alignment().preferred);
        let offset = text.append(*unnumbered > 0, buffer.data(), alignment, control);
        *unnumbered = unnumbered.saturating_sub(1);
        for reloc in buffer.relocs() {
            let at = offset + u64::from(reloc.offset);
            let is_resolved = match (&reloc.target, reloc.kind) {
                (FinalizedRelocTarget::ExternalName(ExternalName::User(name)), kind) => {
                    let callee = context.func.params.user_named_funcs()[*name].index;
                    text.resolve_reloc(at, kind, reloc.addend, callee as usize)
                }
                (FinalizedRelocTarget::ExternalName(ExternalName::LibCall(call)), Reloc::Abs8) => {
                    let address = library_function(*call).map(usize::to_ne_bytes);
                    address.map(|address| text.write(at, &address)).is_some()
                }
                _ => false,
            };
            if !is_resolved {
                return Err(format!("{reloc:?} cannot be linked").into());
            }
        }
        let layout = buffer.frame_layout().ok_or("the frame's size is unknown")?;
        let frame = layout.frame_to_fp_offset as usize + FRAME_OVERHEAD;
        Ok(Placed { offset: offset as usize, frame })
    }

    /// Passes over a number that nothing calls.
    pub(super) fn skip(&mut self) {
        self.text.append(true, &[], 1, &mut ControlPlane::default());
        self.unnumbered -= 1;
    }

    pub(super) fn finish(mut self) -> Result<Code, Failure> {
        Code::new(&self.text.finish(&mut ControlPlane::default()))
    }
}

/// Lets `caller` call the function with this number.
pub(super) fn import(
    caller: &mut clif::Function,
    number: usize,
    signature: Signature,
) -> clif::FuncRef {
    let name = caller.declare_imported_user_function(clif::UserExternalName::new(0, number as u32));
    let (name, signature) = (ExternalName::user(name), caller.import_signature(signature));
    caller.import_function(clif::ExtFuncData { name, signature, colocated: true, patchable: false })
}

/// What Cranelift calls where the processor lacks an instruction.
fn library_function(call: LibCall) -> Option<usize> {
    extern "C" fn floor(x: f64) -> f64 {
        x.floor()
    }
    extern "C" fn ceil(x: f64) -> f64 {
        x.ceil()
    }
    match call {
        LibCall::FloorF64 => Some((floor as *const ()).addr()),
        LibCall::CeilF64 => Some((ceil as *const ()).addr()),
        _ => None,
    }
}

pub(super) fn isa(is_large: bool) -> Result<&'static dyn TargetIsa, Failure> {
    static ISAS: [OnceLock<Result<OwnedTargetIsa, String>>; 2] = [const { OnceLock::new() }; 2];
    let build = || -> Result<OwnedTargetIsa, Failure> {
        Ok(cranelift_native::builder()?.finish(flags(is_large, cfg!(windows))?)?)
    };
    let isa = ISAS[usize::from(is_large)].get_or_init(|| build().map_err(|why| why.to_string()));
    isa.as_deref().map_err(|reason| reason.as_str().into())
}

fn flags(is_large: bool, is_windows: bool) -> Result<Flags, Failure> {
    let mut flags = settings::builder();
    for (name, value) in [
        ("opt_level", if is_large { "none" } else { "speed" }),
        ("regalloc_algorithm", if is_large { "single_pass" } else { "backtracking" }),
        ("enable_verifier", if cfg!(debug_assertions) && !is_large { "true" } else { "false" }),
        ("enable_pinned_reg", "true"),
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
        // No panic unwinds through generated code, but Cranelift requires this on Windows.
        ("unwind_info", if is_windows { "true" } else { "false" }),
    ] {
        flags.set(name, value)?;
    }
    Ok(Flags::new(flags))
}

#[cfg(test)]
mod tests {
    use cranelift_codegen::ir::{AbiParam, InstBuilder, types};

    use super::*;

    #[test]
    fn windows_gets_unwind_information() {
        for is_large in [false, true] {
            assert!(flags(is_large, true).unwrap().unwind_info());
        }
    }

    #[test]
    fn a_processor_without_extensions_can_round() {
        let plain = cranelift_native::builder_with_options(false).unwrap();
        let isa = &**Box::leak(Box::new(plain.finish(flags(false, false).unwrap()).unwrap()));
        let mut signature = Signature::new(isa.default_call_conv());
        signature.params.push(AbiParam::new(types::F64));
        signature.returns.push(AbiParam::new(types::F64));
        let mut linker = Linker::new(isa, 0);
        let placed = linker.define(signature, |mut builder| {
            let block = builder.create_block();
            builder.append_block_params_for_function_params(block);
            builder.switch_to_block(block);
            let x = builder.block_params(block)[0];
            let (floor, ceil) = (builder.ins().floor(x), builder.ins().ceil(x));
            let ratio = builder.ins().fdiv(floor, ceil);
            builder.ins().return_(&[ratio]);
            builder.seal_all_blocks();
            builder.finalize(isa.frontend_config());
        });
        let (offset, code) = (placed.unwrap().offset, linker.finish().unwrap());
        // SAFETY: it was compiled with this signature, and `code` outlives the call.
        let ratio: extern "C" fn(f64) -> f64 = unsafe { std::mem::transmute(code.at(offset)) };
        assert_eq!(ratio(3.5), 0.75);
    }
}
