//! Walking a draft.

use super::{Arm, Binder, CallId, Draft, Form, NodeId, Operation, Resolution};

impl Draft {
    /// Visits the nodes that run as a part of `id`, in no order.
    pub fn for_each_child(&self, id: NodeId, visit: &mut impl FnMut(NodeId)) {
        let call = |call: CallId, visit: &mut dyn FnMut(NodeId)| match self[call].resolution {
            Some(Resolution::Inline(_, body)) => visit(body),
            _ => self[call].arguments.iter().copied().for_each(visit),
        };
        let arm = |arm: &Arm, visit: &mut dyn FnMut(NodeId)| {
            arm.conditions.iter().map(|it| it.value).chain([arm.then]).for_each(visit);
        };
        match &self[id].form {
            Form::Reported | Form::Literal(_) | Form::Decimal(_) | Form::Var(_) => {}
            Form::Input(_) | Form::Const(_) | Form::Function(_) | Form::Break => {}
            Form::Continue | Form::Step | Form::Stuck(_) | Form::Throw(_) => {}
            Form::Get | Form::Fail | Form::Given(_) => {}
            Form::Typed(x, _) | Form::Panic(x) | Form::Assign(_, x) | Form::Write(_, _, x) => {
                visit(*x)
            }
            Form::Loop { body: x, .. } | Form::Return(x) | Form::IsKind(x, _) => visit(*x),
            Form::Label(_, x) | Form::Exit(_, x) | Form::Mask(_, x) => visit(*x),
            Form::Print(x) | Form::Set(x) => visit(*x),
            Form::Repeat { item: x, count: y, .. }
            | Form::While { condition: x, body: y, .. }
            | Form::Catch(x, y)
            | Form::Put(x, y)
            | Form::Choose(x, y) => [*x, *y].into_iter().for_each(visit),
            Form::HostCall(_, all)
            | Form::Build(_, all)
            | Form::List { items: all, .. }
            | Form::Format(_, all)
            | Form::All(all)
            | Form::Any(all) => all.iter().copied().for_each(visit),
            Form::Call(id) => call(*id, visit),
            Form::Chain(first, links) => {
                visit(*first);
                for link in links {
                    match &link.operation {
                        Operation::Unary(_) | Operation::Field(..) => {}
                        Operation::Binary(_, x) | Operation::Inline(_, x) => visit(*x),
                        Operation::Call(all) => all.iter().copied().for_each(&mut *visit),
                        Operation::Method(id) => call(*id, visit),
                    }
                }
            }
            Form::Block(statements, value) => {
                for statement in statements {
                    visit(statement.value);
                    if let Binder::Pattern(_, Some(otherwise)) = statement.binder {
                        visit(otherwise);
                    }
                }
                value.iter().copied().for_each(visit);
            }
            Form::If(arms, otherwise) => {
                arms.iter().for_each(|each| arm(each, visit));
                otherwise.iter().copied().for_each(visit);
            }
            Form::Match(value, cases) => {
                visit(*value);
                cases.iter().for_each(|(_, each)| arm(each, visit));
            }
        }
    }
}
