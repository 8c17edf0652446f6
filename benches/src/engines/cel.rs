//! The cel crate. One root context is kept, and a resolver lends each record without copying it.

use std::sync::Arc;

use cel::common::types::{CelDouble, CelInt, CelString};
use cel::common::value::CowVal;
use cel::context::VariableResolver;
use cel::{Context, Env, Value};

use crate::workload::{self, Booking, FORMULA, Point, RULE, Run, Workload};

pub fn run(workload: Workload) -> Option<Run> {
    let environment = Arc::new(Env::stdlib());
    let program =
        environment.compile(if workload == Workload::Formula { FORMULA } else { RULE }).unwrap();
    let root = Context::with_env(Arc::clone(&environment));
    let execute = move |record: &dyn VariableResolver| {
        let mut scope = root.new_inner_scope();
        scope.set_variable_resolver(record);
        program.execute(&scope).unwrap()
    };
    Some(match workload {
        Workload::Program(..) => return None,
        Workload::Rule => workload::rule(move |booking| execute(booking) == Value::Bool(true)),
        Workload::Formula => workload::formula(move |point| match execute(point) {
            Value::Float(value) => value,
            other => panic!("the formula gave {other:?}"),
        }),
        Workload::Load => workload::load(move || environment.compile(RULE).ok()),
    })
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
