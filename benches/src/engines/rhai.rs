//! Rhai's tree walker and its Grain bytecode. Each keeps one compiled script, and reuses scopes.

use rhai::grain::{Compiler, Vm};
use rhai::{AST, Dynamic, Engine, ImmutableString, OptimizationLevel, Scope};
use serde_json::Value as Json;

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
        Workload::Program(_, size) => {
            let mut evaluate = prepare(engine.compile(workload.source_in("rhai")).unwrap());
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
        Workload::Quote | Workload::Policy => {
            let mut evaluate = prepare(engine.compile(workload.source_in("rhai")).unwrap());
            workload.calls(workload.documents().iter().map(scope_of).collect(), move |scope| {
                let inputs = scope.len();
                let result = evaluate(scope);
                scope.rewind(inputs);
                result.as_int().or_else(|_| result.as_bool().map(i64::from)).unwrap()
            })
        }
        _ => return None,
    })
}

/// A variable for each of the record's fields.
fn scope_of(record: &Json) -> Scope<'static> {
    record.as_object().unwrap().iter().map(|(name, field)| (name, dynamic(field))).collect()
}

fn dynamic(json: &Json) -> Dynamic {
    match json {
        Json::Null => Dynamic::UNIT,
        Json::Bool(flag) => (*flag).into(),
        Json::Number(number) => number.as_i64().unwrap().into(),
        Json::String(text) => text.as_str().into(),
        Json::Array(items) => Dynamic::from_array(items.iter().map(dynamic).collect()),
        Json::Object(fields) => Dynamic::from_map(
            fields.iter().map(|(name, field)| (name.into(), dynamic(field))).collect(),
        ),
    }
}
