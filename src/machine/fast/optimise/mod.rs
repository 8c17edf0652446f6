//! The optimiser that `vm` and `jit` share: one pass of partial evaluation, from the core language
//! to [`ir`].
//!
//! It runs the program on what is known before any input: constants, and which closure a value is.
//! So constants fold, a known function is called directly or inlined, a function is specialised to
//! the closures passed to it, and a closure is allocated only where its identity is lost. Handlers
//! become branch targets. Steps, depth checks and stops stay exactly where `eval` has them.

mod borrowed;
mod builder;
mod call;
mod control;
mod counting;
mod data;
mod expression;
#[cfg(feature = "jit")]
mod facts;
pub(crate) mod ir;
mod known;
pub(crate) mod liveness;
mod loans;
mod ownership;
mod primitive;
mod reuse;
mod select;
mod signs;
mod survey;
mod switch;
mod texts;
mod tidy;
mod unused;
mod writes;

use std::collections::HashMap;
use std::sync::Arc;

use self::builder::Builder;
use self::call::Variant;
use self::control::Scope;
use self::known::Known;
use self::survey::Survey;
use super::words::{Heap, Tables, Word, code_for};
use crate::check::Types;
use crate::check::expr::{ExprId, FunctionId};
use crate::machine::Linked;
use crate::runtime::lend::Plans;
use crate::runtime::lend::layout::HostType;

pub(crate) fn optimise(
    program: &Linked,
    types: &Arc<Types>,
    inputs: usize,
    (root, plans): (Option<HostType>, Option<&Plans>),
) -> ir::Program {
    let survey = Survey::of(program);
    let mut optimiser = Optimiser {
        program,
        types,
        root,
        plans,
        growth: call::growth_allowed(&survey),
        survey,
        tables: Tables {
            literals: Vec::new(),
            host_functions: program.host_functions.clone(),
            types: Arc::clone(types),
            operations: Vec::new(),
            image: None,
        },
        image: None,
        constants: HashMap::new(),
        indirect: Vec::new(),
        long_literals: HashMap::new(),
        variants: vec![Variant::general(FunctionId::MAIN)],
        variant_numbers: HashMap::new(),
        inputs: vec![None; inputs],
        out: Builder::default(),
        scope: Scope::default(),
    };
    let mut functions = Vec::with_capacity(1);
    while let Some(variant) = optimiser.variants.get(functions.len()).cloned() {
        functions.push(optimiser.function(&variant));
    }
    let Optimiser { mut tables, image, mut indirect, .. } = optimiser;
    tables.image = image.map(|heap| heap.arena.into_image());
    if plans.is_some() {
        functions.iter_mut().for_each(unused::drop_unused);
    }
    let runs = tables.operations.iter().map(|it| code_for(it, plans.is_some())).collect();
    let mut program = ir::Program { functions, tables, runs, root };
    if program.tables.image.is_some() {
        indirect.resize(program.functions.len(), false);
        ownership::mark_shared(&mut program, &indirect);
        for function in &mut program.functions {
            reuse::reuse_objects(function);
            select::choose_without_branches(function);
        }
    }
    program
}

struct Optimiser<'a> {
    program: &'a Linked,
    types: &'a Types,
    root: Option<HostType>,
    /// How the inputs that are read in place are.
    plans: Option<&'a Plans>,
    survey: Survey,
    tables: Tables,
    /// The constants that are data, and the handles of those that have been asked for.
    image: Option<Heap>,
    constants: HashMap<u32, Word>,
    /// Which functions of the output have become values.
    indirect: Vec<bool>,
    long_literals: HashMap<ExprId, Known>,
    /// The functions of the output, including those that are called but not yet built.
    variants: Vec<Variant>,
    variant_numbers: HashMap<Variant, u32>,
    /// How many more nodes inlining and specialising may copy, which keeps the output linear.
    growth: usize,
    /// The inputs that the program itself loads on entry.
    inputs: Vec<Option<Known>>,
    out: Builder,
    scope: Scope,
}
