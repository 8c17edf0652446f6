//! Closures, `fn` items and calls.

use super::types::Signature;
use super::{Generator, Kind, Place, Ty};

impl Generator<'_> {
    pub(super) fn closure(&mut self, signature: &Signature, size: usize) -> String {
        // Nothing else may say what a parameter is, and its fields and methods need to know.
        self.closure_with(signature, size, self.has_data())
    }

    pub(super) fn closure_with(
        &mut self,
        signature: &Signature,
        size: usize,
        needs_types: bool,
    ) -> String {
        self.scoped(|this| {
            let captures = if this.tape.one_in(4) { this.many_captures() } else { String::new() };
            let is_annotated = this.tape.one_in(3) || needs_types;
            let parameters = this.enter(signature, is_annotated).join(", ");
            let (result, body) = (&signature.result, this.expression(&signature.result, size));
            match is_annotated {
                true => format!("|{parameters}| -> {result} {{ {captures}{body} }}"),
                false => format!("|{parameters}| {{ {captures}{body} }}"),
            }
        })
    }

    /// One `fn`, or two that may call each other. A recursive one counts down, and so mostly ends.
    pub(super) fn items(&mut self, size: usize) -> String {
        let (count, recurses) = (self.tape.pick(&[1, 1, 1, 2]), self.tape.one_in(2));
        let mut items = Vec::new();
        for _ in 0..count {
            let ty = self.any_function_type();
            let Signature { parameters, result } = ty.signature().expect("a function");
            let counted = [&[Ty::Int][..usize::from(recurses)], parameters].concat();
            let ty = if parameters.first() == Some(&Ty::Int) { parameters } else { &counted };
            items.push((self.fresh('f'), Ty::function(ty, result.clone())));
        }
        let declare =
            |this: &mut Self| items.iter().for_each(|(f, ty)| this.declare(f, ty, Kind::Global));
        let written = items.iter().map(|(name, ty)| {
            self.scoped(|this| {
                if this.tape.one_in(8) {
                    declare(this);
                }
                this.place.visible_from = this.names.len();
                let signature = ty.signature().expect("a function");
                let parameters = this.enter(signature, true).join(", ");
                let body = match recurses {
                    true => this.countdown(&items, &signature.result, size / count),
                    false => this.expression(&signature.result, size / count),
                };
                format!("fn {name}({parameters}) -> {} {{ {body} }}", signature.result)
            })
        });
        let written: Vec<String> = written.collect();
        declare(self);
        let call = self.call(&items[0].0, &items[0].1, 2);
        format!("{} print({call});", written.join(" "))
    }

    pub(super) fn call_by_name(&mut self, ty: &Ty, size: usize) -> Option<String> {
        let gives = |function: &Ty| function.signature().is_some_and(|x| x.result == *ty);
        let callee = self.any_name(|_, name| gives(&name.ty))?;
        Some(self.call(&callee.text, &callee.ty, size))
    }

    pub(super) fn call_of_expression(&mut self, ty: &Ty, size: usize) -> String {
        let function = match self.has_data() && self.tape.one_in(2) {
            true => Ty::function(&[self.any_type(), ty.clone()], ty.clone()),
            false => Ty::returning(self.tape, ty.clone()),
        };
        let callee = self.operand(&function, size * 2 / 3);
        self.call(&callee, &function, size / 3)
    }

    pub(super) fn call(&mut self, callee: &str, function: &Ty, size: usize) -> String {
        let parameters = &function.signature().expect("a function").parameters;
        format!("{callee}({})", self.arguments(parameters, size).join(", "))
    }

    fn arguments(&mut self, parameters: &[Ty], size: usize) -> Vec<String> {
        let each = size.saturating_sub(1) / parameters.len().max(1);
        parameters.iter().map(|ty| self.expression(ty, each)).collect()
    }

    /// Starts a function's body, and gives its parameters.
    fn enter(&mut self, signature: &Signature, is_annotated: bool) -> Vec<String> {
        let (own_from, result) = (self.names.len(), signature.result.clone());
        self.place = Place { own_from, in_loop: false, result, ..self.place };
        let parameter = |ty: &Ty| {
            let annotation = if is_annotated { format!(": {ty}") } else { String::new() };
            let is_data = matches!(ty, Ty::Applied(..));
            if is_data && self.tape.one_in(3) {
                return self.certain_pattern(ty) + &annotation;
            }
            let (name, is_mutable) =
                (self.fresh('p'), self.tape.one_in(if is_data { 2 } else { 4 }));
            self.declare(&name, ty, if is_mutable { Kind::Mutable } else { Kind::Immutable });
            format!("{}{name}{annotation}", if is_mutable { "mut " } else { "" })
        };
        signature.parameters.iter().map(parameter).collect()
    }

    /// Statements that make a closure capture up to 20 variables, and show what it captured.
    fn many_captures(&mut self) -> String {
        let count = self.tape.index(21);
        let locals = self.visible(|_, name| name.kind != Kind::Global);
        locals.iter().take(count).map(|name| format!("print({}); ", name.text)).collect()
    }

    /// A body that calls one of `items` with its own first parameter less one, until that is 0.
    fn countdown(&mut self, items: &[(String, Ty)], result: &Ty, size: usize) -> String {
        let counter = self.names[self.place.own_from].text.clone();
        let base = self.expression(result, size / 4);
        let mut calls = Vec::new();
        for _ in 0..self.tape.pick(&[1, 1, 2]) {
            let (callee, ty) = self.tape.pick(items);
            let signature = ty.signature().expect("a function");
            // The call may end up inside a closure, where it could not assign or return.
            let mut arguments = self.arguments(&signature.parameters[1..], 0);
            arguments.insert(0, format!("{counter} % 8 - 1"));
            calls.push((format!("{callee}({})", arguments.join(", ")), signature.result.clone()));
        }
        // As a name, a call can stand in any position, the tail included.
        let is_in_place = self.tape.one_in(2);
        let mut lets = String::new();
        for (call, ty) in calls {
            let name = if is_in_place { call.clone() } else { self.fresh('r') };
            if !is_in_place {
                lets += &format!("let {name} = {call}; ");
            }
            self.declare(&name, &ty, Kind::Immutable);
        }
        format!(
            "if {counter} <= 0 {{ {base} }} else {{ {lets}{} }}",
            self.expression(result, size / 2)
        )
    }
}
