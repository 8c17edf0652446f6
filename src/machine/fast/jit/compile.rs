//! Compiling a whole program into executable memory.

use std::error::Error;
use std::sync::{Mutex, OnceLock};

use cranelift_codegen::ir::{self as clif, AbiParam, InstBuilder, Signature, types};
use cranelift_codegen::isa::{CallConv, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{FuncId, Module, default_libcall_names};

use super::function::Emitter;
use super::{Code, Jit, SMALL_FRAME, Site, StackUse, helpers};
use crate::machine::fast::optimise::ir::{Function, Program};
use crate::runtime::Type;

/// Cranelift's optimiser and its best register allocator take more than linear time, so a function
/// with more instructions than this gets neither.
pub(super) const LARGE_FUNCTION: usize = 2000;

/// Cranelift needs kilobytes for each instruction, so a larger program could exhaust the host.
const MAX_PROGRAM: usize = 1_000_000;

/// The return address, the frame pointer, and padding.
const FRAME_OVERHEAD: usize = 48;

type Failure = Box<dyn Error + Send + Sync>;

/// What the functions of one program share while they are compiled.
pub(super) struct Unit<'a> {
    pub(super) program: &'a Program,
    pub(super) module: &'a mut JITModule,
    pub(super) ids: Vec<FuncId>,
    pub(super) sites: Vec<Site>,
    /// Defined only if the program takes steps.
    pub(super) refuel: FuncId,
    pub(super) takes_steps: bool,
    /// Whether any other helper is given the context.
    pub(super) lends_context: bool,
    /// How many inputs a run must have.
    pub(super) inputs: usize,
    pub(super) allocates: bool,
    pub(super) recurses: bool,
}

impl Jit {
    /// Whether `program` is small enough to get Cranelift's best code.
    pub(crate) fn optimises(program: &Program) -> bool {
        program.functions.iter().all(|function| function.code.len() <= LARGE_FUNCTION)
    }

    /// Fails, with the reason, if the program is too large, or there is no back end or no
    /// executable memory.
    pub(crate) fn compile(program: &Program) -> Result<Jit, String> {
        if program.size() > MAX_PROGRAM {
            return Err(format!(
                "its code is over the limit of {MAX_PROGRAM} instructions; use `vm`"
            ));
        }
        let builder = JITBuilder::with_isa(isa(!Jit::optimises(program))?, default_libcall_names());
        compile(program, Code(Mutex::new(Some(JITModule::new(builder)))))
            .map_err(|error| error.to_string())
    }
}

fn compile(program: &Program, mut memory: Code) -> Result<Jit, Failure> {
    let module = memory.0.get_mut().ok().and_then(Option::as_mut).ok_or("the module is gone")?;
    let mut unit = Unit {
        program,
        refuel: module.declare_anonymous_function(&Signature::new(CallConv::PreserveAll))?,
        module,
        ids: Vec::new(),
        sites: Vec::new(),
        takes_steps: false,
        lends_context: false,
        inputs: 0,
        allocates: program.allocates(),
        recurses: program.recurses(),
    };
    for index in 0..program.functions.len() {
        let signature = unit.signature(index);
        unit.ids.push(unit.module.declare_anonymous_function(&signature)?);
    }
    let (mut context, mut scratch) = (unit.module.make_context(), FunctionBuilderContext::new());
    let mut stack = StackUse::default();
    for index in 0..program.functions.len() {
        context.func.signature = unit.signature(index);
        Emitter::emit(&mut unit, index, FunctionBuilder::new(&mut context.func, &mut scratch));
        unit.module.define_function(unit.ids[index], &mut context)?;
        let code = context.compiled_code().ok_or("no code was made")?;
        let layout = code.buffer.frame_layout().ok_or("the frame's size is unknown")?;
        let frame = layout.frame_to_fp_offset as usize + FRAME_OVERHEAD;
        stack.all_frames += frame;
        stack.largest_frame = stack.largest_frame.max(frame);
        if unit.recurses && index > 0 {
            stack.per_call = stack.per_call.max(frame);
        }
        unit.module.clear_context(&mut context);
    }
    if unit.takes_steps {
        context.func.signature = Signature::new(CallConv::PreserveAll);
        unit.refuel_stub(FunctionBuilder::new(&mut context.func, &mut scratch));
        unit.module.define_function(unit.refuel, &mut context)?;
    }
    unit.module.finalize_definitions()?;
    let is_self_contained =
        !(unit.takes_steps || unit.lends_context) && stack.all_frames <= SMALL_FRAME;
    let Unit { module, ids, sites, inputs, .. } = unit;
    let functions = ids.iter().map(|&id| module.get_finalized_function(id).addr()).collect();
    // SAFETY: the first function was compiled as `extern "C" fn(pointer) -> word`.
    let entry = unsafe {
        std::mem::transmute::<*const u8, super::Entry>(module.get_finalized_function(ids[0]))
    };
    Ok(Jit { entry, functions, sites, stack, inputs, is_self_contained, _memory: memory })
}

impl Unit<'_> {
    fn signature(&self, index: usize) -> Signature {
        let Function { parameters, registers, result, .. } = &self.program.functions[index];
        match index {
            0 => self.helper_signature(1),
            _ => function_signature(parameters.iter().map(|reg| registers[reg.index()]), *result),
        }
    }

    /// `extern "C"`, from words to a word.
    pub(super) fn helper_signature(&self, parameters: usize) -> Signature {
        let mut signature = self.module.make_signature();
        signature.params = vec![AbiParam::new(types::I64); parameters];
        signature.returns = vec![AbiParam::new(types::I64)];
        signature
    }

    /// Calls [`helpers::refuel`] and saves every register, so that the rare call costs the loop
    /// around it nothing.
    fn refuel_stub(&self, mut builder: FunctionBuilder<'_>) {
        let block = builder.create_block();
        builder.switch_to_block(block);
        let signature = builder.import_signature(self.helper_signature(1));
        let helper = builder.ins().iconst(types::I64, (helpers::refuel as *const ()).addr() as i64);
        let context = builder.ins().get_pinned_reg(types::I64);
        builder.ins().call_indirect(signature, helper, &[context]);
        builder.ins().return_(&[]);
        builder.seal_all_blocks();
        builder.finalize(self.module.target_config());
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

fn isa(is_large: bool) -> Result<OwnedTargetIsa, String> {
    static ISAS: [OnceLock<Result<OwnedTargetIsa, String>>; 2] = [const { OnceLock::new() }; 2];
    let build = || -> Result<OwnedTargetIsa, Failure> {
        if !cfg!(all(
            any(target_arch = "x86_64", target_arch = "aarch64"),
            target_endian = "little"
        )) {
            return Err("native code needs x86-64 or AArch64".into());
        }
        let mut flags = settings::builder();
        for (name, value) in [
            ("opt_level", if is_large { "none" } else { "speed" }),
            ("regalloc_algorithm", if is_large { "single_pass" } else { "backtracking" }),
            ("enable_verifier", if cfg!(debug_assertions) && !is_large { "true" } else { "false" }),
            ("enable_pinned_reg", "true"),
            ("enable_probestack", "true"),
            ("probestack_strategy", "inline"),
            ("unwind_info", "false"),
        ] {
            flags.set(name, value)?;
        }
        Ok(cranelift_native::builder()?.finish(settings::Flags::new(flags))?)
    };
    ISAS[usize::from(is_large)].get_or_init(|| build().map_err(|error| error.to_string())).clone()
}
