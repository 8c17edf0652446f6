//! Making functions, and calling them.

use stackwell_front::Span;
use stackwell_front::check::expr::{FunctionId, FunctionKind};

use super::{Atom, Flow, Throws, Writer};
use crate::rules::types::{MAX_PARTS, Ty, too_large};

impl Writer<'_> {
    /// A known function, which is a copy of what it captures.
    pub(super) fn close(&mut self, id: FunctionId, span: Span) -> Flow {
        let captures: Vec<_> =
            self.core[id].captures.iter().map(|&var| self.variable(var)).collect();
        let types: Vec<_> = captures.iter().map(|atom| atom.ty.clone()).collect();
        let ty = Ty::Known(id, types.as_slice().into());
        if ty.size() > MAX_PARTS {
            self.fault.get_or_insert(too_large(span));
            return None;
        }
        if self.core[id].kind == FunctionKind::Closure {
            self.pending.push((id, types));
        }
        Some(self.bind(tuple(&captures), ty))
    }

    /// `atom`, as a value that does not say which function it is.
    pub(super) fn function_value(&mut self, atom: Atom) -> Atom {
        let Ty::Known(id, captures) = &atom.ty else { return atom };
        let function = &self.core[*id];
        let (mut names, mut arguments) = (String::new(), String::new());
        (0..captures.len()).for_each(|at| arguments += &format!("&own.{at},"));
        for (at, &parameter) in function.parameters.iter().enumerate() {
            names += &format!("a{at},");
            arguments +=
                &format!("{}a{at},", if self.program.takes_by_value(parameter) { "" } else { "&" });
        }
        let inputs = if self.program.is_whole { "inputs.clone()" } else { "()" };
        let code = format!(
            "{{ let (own, inputs) = ({}, {inputs}); Func::new(cx, move |cx, ({names})| {{
                let (own, inputs) = (&own, &inputs); Ok({}?)
            }})? }}",
            atom.owned(),
            self.program.enter(*id, &arguments)
        );
        self.bind(code, self.catalogue.ty(function.ty))
    }

    pub(super) fn call(&mut self, callee: &Atom, arguments: &[Atom]) -> Atom {
        let (call, throws, result) = match &callee.ty {
            Ty::Known(id, captures) => {
                let captures = (0..captures.len()).map(|at| format!("&{}.{at}", callee.code));
                let own =
                    arguments.iter().zip(&self.core[*id].parameters).map(|(atom, &parameter)| {
                        if self.program.takes_by_value(parameter) {
                            atom.owned()
                        } else {
                            format!("&{}", atom.code)
                        }
                    });
                let all: Vec<_> = captures.chain(own).collect();
                let names: String = all.iter().map(|code| self.hold(code) + ",").collect();
                let inputs = if self.program.is_whole { "inputs," } else { "" };
                let call = match self.inlined == Some(*id) {
                    true => format!(
                        "call(cx, #[inline(always)] move |cx| function{}_inlined(cx, {inputs}{names}))",
                        id.0
                    ),
                    false => self.program.call(*id, &names),
                };
                (call, self.program.throwers.functions[id.index()], self.program.result(*id))
            }
            ty => {
                let result = ty.parts().last().cloned().unwrap_or(Ty::Unit);
                (
                    format!("{}.call(cx, {})", callee.code, tuple(arguments)),
                    matches!(ty, Ty::Function(_, true)),
                    result,
                )
            }
        };
        let code = if throws { self.attempt(&call, Throws::Maybe) } else { call + "?" };
        self.bind(code, result)
    }
}

fn tuple(parts: &[Atom]) -> String {
    format!("({})", parts.iter().map(|part| part.owned() + ",").collect::<String>())
}
