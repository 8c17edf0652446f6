//! Rhai's tree walker and its Grain bytecode. Each keeps one compiled script and one scope.

use rhai::grain::{Compiler, Vm};
use rhai::{AST, Dynamic, Engine, ImmutableString, OptimizationLevel, Scope};

use crate::workload::{self, FORMULA, RULE, Run, Workload};

type Evaluate = Box<dyn FnMut(&mut Scope<'static>) -> Dynamic>;

pub fn walker(workload: Workload) -> Option<Run> {
    let engine = engine();
    if workload == Workload::Load {
        return Some(workload::load(move || engine.compile_expression(RULE).ok()));
    }
    run(workload, engine, |ast| {
        Box::new(move |scope| engine.eval_ast_with_scope(scope, &ast).unwrap())
    })
}

pub fn grain(workload: Workload) -> Option<Run> {
    let engine = engine();
    if workload == Workload::Load {
        let load = move || Some(Compiler::new().compile(&engine.compile_expression(RULE).ok()?));
        return Some(workload::load(load));
    }
    run(workload, engine, |ast| {
        let (mut vm, program) = (Vm::new(engine), Compiler::new().compile(&ast).into_shared());
        Box::new(move |scope| vm.eval_with_callbacks(scope, &program).unwrap())
    })
}

fn engine() -> &'static Engine {
    let mut engine = Engine::new();
    engine.set_optimization_level(OptimizationLevel::Simple).set_max_expr_depths(0, 0);
    Box::leak(Box::new(engine))
}

fn run(workload: Workload, engine: &Engine, prepare: impl FnOnce(AST) -> Evaluate) -> Option<Run> {
    let mut scope = Scope::new();
    Some(match workload {
        Workload::Program(name, size) => {
            let mut evaluate =
                prepare(engine.compile(workload::source(&format!("rhai/{name}.rhai"))).unwrap());
            workload::program(size, move |size| {
                evaluate(scope.clear().push("size", size)).as_int().unwrap()
            })
        }
        Workload::Rule => {
            let mut evaluate = prepare(engine.compile_expression(RULE).unwrap());
            workload::rule(move |booking| {
                let text = |text: &str| ImmutableString::from(text);
                scope
                    .set_value("origin", text(booking.origin))
                    .set_value("country", text(booking.country));
                scope.set_value("value", booking.value).set_value("adults", booking.adults);
                evaluate(&mut scope).as_bool().unwrap()
            })
        }
        Workload::Formula => {
            let mut evaluate = prepare(engine.compile_expression(FORMULA).unwrap());
            workload::formula(move |point| {
                scope.set_value("x", point.x).set_value("y", point.y).set_value("z", point.z);
                evaluate(&mut scope).as_float().unwrap()
            })
        }
        Workload::Load => return None,
    })
}
