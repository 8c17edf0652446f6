//! zen-expression. It keeps one compiled expression and one machine, and a scope for each record.

use zen_expression::vm::VM;
use zen_expression::{Isolate, Scope, Variable};

use crate::workload::{self, FORMULA, RULE, Run, Workload};

pub fn run(workload: Workload) -> Option<Run> {
    let mut isolate = Isolate::new();
    let rule = RULE.replace("||", "or").replace("&&", "and");
    let text = match workload {
        Workload::Rule => rule,
        Workload::Formula => FORMULA.to_owned(),
        Workload::Quote | Workload::Policy => workload.source_in("zen"),
        Workload::Load => {
            return Some(workload::load(move || isolate.compile_standard(&rule).ok()));
        }
        _ => return None,
    };
    let (expression, mut vm) = (isolate.compile_standard(&text).unwrap(), VM::new());
    let mut evaluate = move |scope: &Scope| expression.evaluate_with_scope(scope, &mut vm).unwrap();
    let scopes = workload.documents().iter().map(|record| Scope::new(record.into())).collect();
    Some(match workload {
        Workload::Formula => workload::formula_on(scopes, move |scope| {
            evaluate(scope).as_number().unwrap().try_into().unwrap()
        }),
        _ => workload.calls(scopes, move |scope| match evaluate(scope) {
            Variable::Bool(passes) => passes.into(),
            other => other.as_number().unwrap().try_into().unwrap(),
        }),
    })
}
