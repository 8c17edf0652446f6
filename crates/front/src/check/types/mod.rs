//! Monomorphic type inference.
//!
//! An overloaded operator narrows its operand to a set of types, so the order in which a program
//! reveals its types does not matter, and one pass is enough.

mod infer;
mod mismatch;
mod table;

pub use self::infer::infer;
use self::table::Table;
pub use self::table::TypeId;
use super::expr::{ExprId, FunctionId, Operation, VarId};
use crate::Type;

/// The type of everything in a program that has been checked.
#[derive(Debug)]
pub struct Types {
    table: Table,
    expressions: Vec<TypeId>,
    variables: Vec<TypeId>,
    functions: Vec<TypeId>,
}

impl Types {
    /// How much of a type is written out. Types can double in size with each `let`.
    const DESCRIPTION_BYTES: usize = 1 << 16;

    pub fn of(&self, expr: ExprId) -> TypeId {
        self.expressions[expr.index()]
    }

    pub fn of_variable(&self, variable: VarId) -> Type {
        self.kind(self.variables[variable.index()])
    }

    pub fn of_function(&self, function: FunctionId) -> TypeId {
        self.functions[function.index()]
    }

    pub fn result_of(&self, function: FunctionId) -> TypeId {
        self.table.result(self.of_function(function))
    }

    /// The type that `operation` yields from a value of type `operand`.
    pub fn after(&self, operand: TypeId, operation: &Operation) -> TypeId {
        match operation {
            Operation::Unary(op) => table::result_of_primitive(op.signature(), operand),
            Operation::Binary(op, _) => table::result_of_primitive(op.signature(), operand),
            Operation::Call(_) => self.table.result(operand),
        }
    }

    pub fn kind(&self, ty: TypeId) -> Type {
        self.table.kind(ty)
    }

    /// Function types are made one only where a value may flow between them. So a call through a
    /// type can reach only the functions whose type has the same class.
    pub fn class(&self, ty: TypeId) -> TypeId {
        self.table.find(ty)
    }

    pub fn describe(&self, ty: TypeId) -> String {
        self.table.describe(ty, Types::DESCRIPTION_BYTES, table::Unknowns::Defaulted)
    }
}
