//! Compiling a whole program into executable memory.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use cranelift_codegen::ir::{InstBuilder, MemFlagsData, types};
use cranelift_frontend::FunctionBuilder;

use super::context::Image;
use super::direct::{Direct, DirectEntry};
use super::function::Emitter;
use super::gate::{self, Gated};
use super::link::{self, Linker};
use super::memory::Failure;
use super::unit::{LARGE_FUNCTION, RARE_ARGUMENTS, Start, Unit};
use super::{Entry, Jit, helpers};
use crate::machine::fast::optimise::ir::Program;
use crate::runtime::with_room;

/// Cranelift needs kilobytes for each instruction, so a larger program could exhaust the host.
const MAX_PROGRAM: usize = 1_000_000;

/// Stack for Cranelift, whose frames are large in an unoptimised build.
const COMPILER_STACK: usize = 2 << 20;

/// Stack left for the runtime and for host functions, below the deepest frame.
const STACK_RESERVE: usize = 1 << 20;

/// A program that does not recurse, with frames up to this size in all, runs on the caller's stack,
/// as a Rust function would.
const SMALL_FRAMES: usize = 2 << 10;

/// Which runs the code is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Runs {
    New,
    /// Also those that are in progress on `vm`. Each function with a loop is then compiled twice.
    InProgress,
}

impl Jit {
    /// Whether `program` is small enough to get Cranelift's best code.
    pub(crate) fn optimises(program: &Program) -> bool {
        program.functions.iter().all(|function| function.code.len() <= LARGE_FUNCTION)
    }

    /// Fails, with the reason, if the program is too large, there is no back end or no memory, or
    /// the code stops being wanted.
    pub(crate) fn compile(
        program: &Program,
        runs: Runs,
        is_wanted: &dyn Fn() -> bool,
    ) -> Result<Jit, String> {
        if !cfg!(all(
            target_endian = "little",
            any(target_arch = "x86_64", all(target_arch = "aarch64", unix))
        )) {
            return Err("native code needs x86-64, or AArch64 and Unix".to_owned());
        }
        if program.size() > MAX_PROGRAM {
            return Err(format!(
                "its code is over the limit of {MAX_PROGRAM} instructions; use `vm`"
            ));
        }
        let attempt = |_| catch_unwind(AssertUnwindSafe(|| compile(program, runs, is_wanted)));
        match with_room(COMPILER_STACK, attempt) {
            Ok(Ok(compiled)) => compiled.map_err(|error| error.to_string()),
            Ok(Err(_)) => Err("the compiler failed; use `vm`".to_owned()),
            Err(_) => Err("there is no memory for the compiler's stack; use `vm`".to_owned()),
        }
    }
}

fn compile(program: &Program, runs: Runs, is_wanted: &dyn Fn() -> bool) -> Result<Jit, Failure> {
    let (isa, count) = (link::isa(!Jit::optimises(program))?, program.functions.len());
    let mut unit = Unit {
        program,
        isa,
        sites: Vec::new(),
        takes_steps: false,
        calls_rarely: false,
        lends_context: false,
        may_give_up: false,
        inputs: Default::default(),
        places: Default::default(),
        direct_depth: 0,
        allocates: program.allocates(),
        recurses: program.recurses(),
    };
    let mut linker = Linker::new(isa, count + 2);
    let define = |linker: &mut Linker, unit: &mut Unit<'_>, index, start| {
        if !is_wanted() {
            return Err("the program was dropped".into());
        }
        let signature = unit.signature(index, start);
        linker.define(signature, |builder| Emitter::emit(unit, index, start, builder))
    };
    let mut placed = vec![define(&mut linker, &mut unit, 0, Start::Top)?];
    let read_by_main = std::mem::take(&mut unit.inputs);
    for index in 1..count {
        placed.push(define(&mut linker, &mut unit, index, Start::Top)?);
    }
    let only_main_reads = unit.inputs.is_empty();
    unit.inputs.extend(read_by_main);
    if unit.takes_steps {
        linker.define(unit.refuel().1, |builder| refuel_stub(&unit, builder))?;
    } else {
        linker.skip();
    }
    if unit.calls_rarely {
        linker.define(unit.rare_stub().1, |builder| rare_stub(&unit, builder))?;
    } else {
        linker.skip();
    }
    let mut frames: usize = placed.iter().map(|function| function.frame).sum();
    let largest_frame = placed.iter().map(|function| function.frame).max().unwrap_or(0);
    let fits_any_stack = !unit.recurses && frames <= SMALL_FRAMES;
    let stands_alone = fits_any_stack
        && only_main_reads
        && !unit.lends_context
        && !program.functions[0].result.is_handle();
    let mut direct = None;
    if let Some(places) = stands_alone.then(|| unit.find_places()).flatten() {
        unit.places = places;
        direct = Some(define(&mut linker, &mut unit, 0, Start::Direct)?.offset);
    }

    let mut gates = HashMap::new();
    let mut gated = |linker: &mut Linker, unit: &Unit<'_>, index, function| {
        let callee = unit.signature(index, Start::Top);
        if !gates.contains_key(&callee) {
            let emit =
                |builder: FunctionBuilder<'_>| gate::emit(builder, &callee, isa.frontend_config());
            gates.insert(callee.clone(), linker.define(unit.helper_signature(3), emit)?.offset);
        }
        Ok::<_, Failure>(Gated { gate: gates[&callee], function, words: gate::words_for(&callee) })
    };
    let (mut tops, mut loops) = (vec![None; count], vec![None; count]);
    for (index, function) in program.functions.iter().enumerate() {
        if unit.checks_stack(index) || runs == Runs::InProgress && index > 0 {
            tops[index] = Some(gated(&mut linker, &unit, index, placed[index].offset)?);
        }
        if runs == Runs::InProgress && !function.loops.is_empty() {
            let resumed = define(&mut linker, &mut unit, index, Start::Loop)?;
            frames += resumed.frame;
            loops[index] = Some(resumed.offset);
        }
    }

    let code = linker.finish()?;
    // SAFETY: the first function was compiled as `extern "C" fn(pointer) -> word`.
    let entry = unsafe { std::mem::transmute::<*const u8, Entry>(code.at(placed[0].offset)) };
    let direct = direct.map(|offset| Direct {
        // SAFETY: it was compiled as `extern "C" fn(pointer, word) -> word`.
        entry: unsafe { std::mem::transmute::<*const u8, DirectEntry>(code.at(offset)) },
        is_formula: unit.is_formula(),
        depth: unit.direct_depth,
        runs_long: false.into(),
    });
    let image = Image {
        functions: placed.iter().map(|function| code.at(function.offset).addr()).collect(),
        tops: tops.into(),
        sites: unit.sites,
        frames: frames + SMALL_FRAMES,
        // A function checks the stack only after it has made its own frame, and a leaf never does.
        margin: 2 * largest_frame + STACK_RESERVE,
        code,
    };
    Ok(Jit {
        entry,
        image,
        loops: (runs == Runs::InProgress).then(|| loops.into()),
        inputs: unit.inputs.last().map_or(0, |&last| last as usize + 1),
        direct,
        fits_any_stack,
    })
}

/// Calls [`helpers::refuel`] and saves every register, so that the rare call costs the loop around
/// it nothing.
fn refuel_stub(unit: &Unit<'_>, mut builder: FunctionBuilder<'_>) {
    let block = builder.create_block();
    builder.switch_to_block(block);
    let signature = builder.import_signature(unit.helper_signature(1));
    let helper = builder.ins().iconst(types::I64, (helpers::refuel as *const ()).addr() as i64);
    let context = builder.ins().get_pinned_reg(types::I64);
    builder.ins().call_indirect(signature, helper, &[context]);
    builder.ins().return_(&[]);
    builder.seal_all_blocks();
    builder.finalize(unit.isa.frontend_config());
}

/// See [`Unit::rare_stub`]. A helper that takes fewer arguments ignores the rest.
fn rare_stub(unit: &Unit<'_>, mut builder: FunctionBuilder<'_>) {
    let (block, flags) = (builder.create_block(), MemFlagsData::trusted());
    builder.append_block_params_for_function_params(block);
    builder.switch_to_block(block);
    let words = builder.block_params(block)[0];
    let offsets = gate::offsets().take(1 + RARE_ARGUMENTS);
    let mut arguments: Vec<_> =
        offsets.map(|at| builder.ins().load(types::I64, flags, words, at)).collect();
    let helper = std::mem::replace(&mut arguments[0], builder.ins().get_pinned_reg(types::I64));
    let signature = builder.import_signature(unit.helper_signature(arguments.len()));
    let call = builder.ins().call_indirect(signature, helper, &arguments);
    let result = builder.inst_results(call)[0];
    builder.ins().store(flags, result, words, 0);
    builder.ins().return_(&[]);
    builder.seal_all_blocks();
    builder.finalize(unit.isa.frontend_config());
}
