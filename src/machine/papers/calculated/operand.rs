//! The operands of instructions, and how listings spell them.

use std::fmt;
use std::sync::Arc;

use super::Address;
use crate::check::expr::{Expr, ExprId, Function, FunctionId, FunctionKind, Place, Var};
use crate::machine::Linked;
use crate::machine::tagged::{Budget, Entry, Environment, Tagged, operation};
use crate::runtime::data::abridged;
use crate::runtime::primitive::Signature;
use crate::runtime::{HostFunction, descend};

/// A variable: by its de Bruijn index for the reader, and by its place for the machine.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Variable {
    pub(crate) index: u32,
    pub(crate) place: Place,
}

/// What a function value has besides its code.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Lambda {
    pub(crate) parameters: u32,
    pub(crate) captures: Vec<Place>,
}

/// Makes the operands for one program.
#[derive(Debug)]
pub(crate) struct Operands<'a> {
    program: &'a Linked,
    /// For each expression, how many variables are in scope, those of enclosing functions too.
    depths: Vec<u32>,
    /// For each variable, how many were in scope before it.
    levels: Vec<u32>,
}

/// A literal as an operand: quoted if it is text, and in brackets if it is negative.
pub(crate) struct Constant<'a>(pub(crate) &'a Tagged);

/// The instruction that applies a primitive: `ADD`, `SQRT`.
pub(crate) struct Mnemonic(pub(crate) &'static Signature);

impl<'a> Operands<'a> {
    pub(crate) fn new(program: &'a Linked) -> Operands<'a> {
        let (depths, levels) = (vec![0; program.nodes.len()], vec![0; program.variables.len()]);
        let mut operands = Operands { program, depths, levels };
        for function in program.functions.iter().filter(|f| f.kind != FunctionKind::Closure) {
            operands.count_function(function, 0);
        }
        operands
    }

    /// The variable that the expression `user` reads or assigns.
    pub(crate) fn variable(&self, user: ExprId, var: Var) -> Variable {
        let index = self.depths[user.index()] - 1 - self.levels[var.id.index()];
        Variable { index, place: var.place }
    }

    pub(crate) fn lambda(&self, function: FunctionId) -> Arc<Lambda> {
        let Function { parameters, captures, .. } = &self.program[function];
        let captures = captures.iter().map(|var| var.place).collect();
        Arc::new(Lambda { parameters: parameters.len() as u32, captures })
    }

    pub(crate) fn is_item(&self, function: FunctionId) -> bool {
        self.program[function].kind == FunctionKind::Item
    }

    pub(crate) fn constant(&self, index: u32) -> Tagged {
        self.program.constants[index as usize].clone()
    }

    pub(crate) fn host(&self, index: u32) -> Arc<HostFunction> {
        Arc::new(self.program.host_functions[index as usize].clone())
    }

    fn count_function(&mut self, function: &Function, mut depth: u32) {
        for parameter in &function.parameters {
            self.levels[parameter.index()] = depth;
            depth += 1;
        }
        self.count(function.body, depth);
    }

    fn count(&mut self, id: ExprId, mut depth: u32) {
        self.depths[id.index()] = depth;
        let program = self.program;
        descend(|| match &program[id].expr {
            &Expr::Function(function) if program[function].kind == FunctionKind::Closure => {
                self.count_function(&program[function], depth);
            }
            Expr::Block(statements, value) => {
                for statement in statements {
                    self.count(statement.value, depth);
                    if let Some(variable) = statement.binds {
                        self.levels[variable.index()] = depth;
                        depth += 1;
                    }
                }
                self.count(*value, depth);
            }
            other => other.for_each_child(|child| self.count(child, depth)),
        });
    }
}

impl Lambda {
    /// The function value whose code is `body`.
    #[inline]
    pub(crate) fn close(
        &self,
        body: Address,
        env: &Environment,
        budget: &mut Budget<'_>,
    ) -> Tagged {
        let entry = Entry { code: body.0, parameters: self.parameters };
        operation::close(entry, self.captures.iter().copied(), env, budget)
    }
}

impl fmt::Display for Constant<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Tagged::Str(text) => write!(f, "{text:?}"),
            Tagged::Int(value) if *value < 0 && !f.alternate() => write!(f, "({value})"),
            Tagged::Float(value) if value.is_sign_negative() && !f.alternate() => {
                write!(f, "({value:?})")
            }
            data @ Tagged::Data(_) => f.write_str(&abridged(data, 200)),
            other => write!(f, "{}", other.value()),
        }
    }
}

impl fmt::Display for Mnemonic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.name.to_ascii_uppercase())
    }
}

impl fmt::Display for Lambda {
    /// The instruction that makes it. The papers' functions all have one parameter.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.parameters {
            1 => f.write_str("ABS"),
            parameters => write!(f, "ABSN {parameters}"),
        }
    }
}
