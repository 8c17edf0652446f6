//! The cel crate. A resolver lends each flat record without copying it, and each nested record is
//! a context of its own, made beforehand.

use std::collections::HashMap;
use std::sync::Arc;

use cel::common::types::{CelDouble, CelInt, CelList, CelString, LIST_TYPE};
use cel::common::value::CowVal;
use cel::context::VariableResolver;
use cel::{Context, Env, ExecutionError, Value};
use serde_json::Value as Json;

use crate::records::{Booking, Point};
use crate::workload::{self, FORMULA, RULE, Run, Workload};

pub fn run(workload: Workload) -> Option<Run> {
    let mut environment = Env::stdlib();
    environment.add_overload("sum", "sum_list", vec![LIST_TYPE], sum).unwrap();
    let environment = Arc::new(environment);
    Some(match workload {
        Workload::Rule => {
            let execute = resolving(environment, RULE);
            workload::rule(move |booking| execute(booking) == Value::Bool(true))
        }
        Workload::Formula => {
            let execute = resolving(environment, FORMULA);
            workload::formula(move |point| match execute(point) {
                Value::Float(value) => value,
                other => panic!("the formula gave {other:?}"),
            })
        }
        Workload::Quote | Workload::Policy => {
            let program = environment.compile(&workload.source_in("cel")).unwrap();
            let contexts = workload.documents().iter().map(|r| context(&environment, r)).collect();
            workload.calls(contexts, move |context| match program.execute(context).unwrap() {
                Value::Int(value) => value,
                Value::Bool(passes) => passes.into(),
                other => panic!("the rule gave {other:?}"),
            })
        }
        Workload::Load => workload::load(move || environment.compile(RULE).ok()),
        _ => return None,
    })
}

fn resolving(environment: Arc<Env>, text: &str) -> impl Fn(&dyn VariableResolver) -> Value + use<> {
    let program = environment.compile(text).unwrap();
    let root = Context::with_env(environment);
    move |record| {
        let mut scope = root.new_inner_scope();
        scope.set_variable_resolver(record);
        program.execute(&scope).unwrap()
    }
}

/// CEL has no fold, so hosts add this.
fn sum<'b, 'v>(arguments: Vec<CowVal<'b, 'v>>) -> Result<CowVal<'b, 'v>, ExecutionError> {
    let items = arguments[0].downcast_ref::<CelList>().unwrap().iter();
    let total: i64 = items.map(|item| item.downcast_ref::<CelInt>().unwrap().inner()).sum();
    Ok(CowVal::owned(CelInt::from(total)))
}

/// A variable for each of the record's fields.
fn context(environment: &Arc<Env>, record: &Json) -> Context<'static, 'static> {
    let mut context = Context::with_env(Arc::clone(environment));
    for (name, field) in record.as_object().unwrap() {
        context.add_variable_from_value(name, value(field));
    }
    context
}

/// A null field is left out, which is what `has` tests for.
fn value(json: &Json) -> Value {
    match json {
        Json::Null => Value::Null,
        Json::Bool(flag) => Value::Bool(*flag),
        Json::Number(number) => Value::Int(number.as_i64().unwrap()),
        Json::String(text) => text.as_str().into(),
        Json::Array(items) => Vec::from_iter(items.iter().map(value)).into(),
        Json::Object(fields) => {
            let present = fields.iter().filter(|(_, field)| !field.is_null());
            let fields = present.map(|(name, field)| (name.as_str(), value(field)));
            fields.collect::<HashMap<_, _>>().into()
        }
    }
}

impl VariableResolver for Booking {
    fn resolve<'b>(&'b self, variable: &str) -> Option<CowVal<'b, 'b>> {
        Some(match variable {
            "origin" => CowVal::owned(CelString::from(self.origin)),
            "country" => CowVal::owned(CelString::from(self.country)),
            "value" => CowVal::owned(CelInt::from(self.value)),
            "adults" => CowVal::owned(CelInt::from(self.adults)),
            _ => return None,
        })
    }
}

impl VariableResolver for Point {
    fn resolve<'b>(&'b self, variable: &str) -> Option<CowVal<'b, 'b>> {
        let value = match variable {
            "x" => self.x,
            "y" => self.y,
            "z" => self.z,
            _ => return None,
        };
        Some(CowVal::owned(CelDouble::from(value)))
    }
}
