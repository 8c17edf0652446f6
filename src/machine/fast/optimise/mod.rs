//! The optimiser that `vm` and `jit` share: one pass of partial evaluation, from the core language
//! to [`ir`].
//!
//! It runs the program on what is known before any input: constants, and which closure a value is.
//! So constants fold, a known function is called directly or inlined, a function is specialised to
//! the closures passed to it, and a closure is allocated only where its identity is lost. Handlers
//! become branch targets. Steps, depth checks and stops stay exactly where `eval` has them.

mod builder;
mod call;
mod control;
mod expression;
#[cfg(feature = "jit")]
mod facts;
pub(crate) mod ir;
mod known;
pub(crate) mod liveness;
mod primitive;
mod signs;
mod survey;
mod tidy;

use std::collections::HashMap;

use self::builder::Builder;
use self::call::Variant;
use self::control::Scope;
use self::known::Known;
use self::survey::Survey;
use super::words::Tables;
use crate::check::Types;
use crate::check::expr::{ExprId, FunctionId};
use crate::machine::Linked;

pub(crate) fn optimise(program: &Linked, types: &Types, inputs: usize) -> ir::Program {
    let survey = Survey::of(program);
    let mut optimiser = Optimiser {
        program,
        types,
        growth: call::growth_allowed(&survey),
        survey,
        tables: Tables { literals: Vec::new(), host_functions: program.host_functions.clone() },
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
    ir::Program { functions, tables: optimiser.tables }
}

struct Optimiser<'a> {
    program: &'a Linked,
    types: &'a Types,
    survey: Survey,
    tables: Tables,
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
