//! An erased expression as a draft of the core language, which the front end then checks.

use std::collections::HashMap;
use std::sync::Arc;

use stackwell_front::annotation::Annotation;

use super::tree::{Form as Erased, Node, Variable};
use crate::check::draft::{
    self, Arm, Binder, Condition, Draft, FnId, Form, Function, Link, Local, LocalId, NodeId,
    Operation, Statement,
};
use crate::check::expr::{FunctionKind, LabelId, Literal, Turns, TypeId};
use crate::runtime::primitive::BinaryOp;
use crate::runtime::{Span, Type, descend};
use crate::typed::value::data::Shape;

#[derive(Default)]
struct Drafter {
    draft: Draft,
    /// Of the node being drafted, in the text that was printed for it.
    span: Span,
    locals: HashMap<u32, LocalId>,
    items: HashMap<u32, FnId>,
}

pub(super) fn draft(tree: &Node) -> Draft {
    let mut drafter = Drafter { span: tree.span.get(), ..Drafter::default() };
    let main = drafter.declare(FunctionKind::Main);
    drafter.define(main, &[], tree);
    drafter.draft
}

fn annotation(shape: &Shape) -> Annotation {
    match shape {
        Shape::Plain(ty) => Annotation::Plain(*ty),
        Shape::Function(parameters, result) => {
            let parts = parameters.iter().chain([&**result]);
            Annotation::Applied(Type::Function, parts.map(annotation).collect())
        }
    }
}

impl Drafter {
    fn node(&mut self, node: &Node) -> NodeId {
        let outer = std::mem::replace(&mut self.span, node.span.get());
        let form = descend(|| self.form(&node.form));
        let id = self.add(form);
        self.span = outer;
        id
    }

    fn form(&mut self, form: &Erased) -> Form {
        match form {
            Erased::Literal(literal) => Form::Literal(literal.clone()),
            &Erased::Host { index, arity } => self.wrapper(index, arity),
            Erased::Var(id) => Form::Var(self.locals[id]),
            Erased::Assign(id, value) => {
                let value = self.node(value);
                self.assign(self.locals[id], value)
            }
            Erased::Let { variable, init, body, .. } => {
                let (init, (local, annotation)) = (self.node(init), self.bind(variable));
                let binding =
                    Statement { annotation, ..Statement::new(Binder::Local(local), init) };
                Form::Block(vec![binding], Some(self.node(body)))
            }
            Erased::Unary(op, operand) => {
                let operand = self.node(operand);
                self.chain(operand, Operation::Unary(*op))
            }
            Erased::Binary(op, left, right) => {
                let (left, right) = (self.node(left), self.node(right));
                self.chain(left, Operation::Binary(*op, right))
            }
            Erased::If(condition, yes, no) => {
                let conditions = vec![Condition { value: self.node(condition), pattern: None }];
                Form::If(vec![Arm { conditions, then: self.node(yes) }], Some(self.node(no)))
            }
            Erased::Then(first, second) => {
                Form::Block(vec![Statement::dropping(self.node(first))], Some(self.node(second)))
            }
            Erased::While(condition, body) => {
                let turns = Turns { bounded: false, metered: true };
                Form::While {
                    condition: self.node(condition),
                    body: self.turn(Vec::new(), body),
                    turns,
                }
            }
            Erased::For { counter, start, end, inclusive, body } => {
                self.counting_loop(*counter, [start, end], *inclusive, body)
            }
            Erased::Loop(body) => Form::Loop { body: self.turn(Vec::new(), body), breaks: false },
            Erased::Label(id, body) => {
                self.draft.labels = self.draft.labels.max(id + 1);
                Form::Label(LabelId(*id), self.node(body))
            }
            Erased::Exit(id, value) => Form::Exit(LabelId(*id), self.node(value)),
            Erased::Throw(message) => Form::Throw(Arc::new((*message).to_owned())),
            Erased::Catch(body, handler) => Form::Catch(self.node(body), self.node(handler)),
            Erased::Get => Form::Get,
            Erased::Set(value) => Form::Set(self.node(value)),
            Erased::Print(value) => Form::Print(self.node(value)),
            Erased::Closure(parameters, body) => {
                let id = self.declare(FunctionKind::Closure);
                self.define(id, parameters, body);
                Form::Function(id)
            }
            Erased::Call(function, arguments)
                if let Erased::Host { index, .. } = *function.form =>
            {
                Form::HostCall(index, self.each(arguments))
            }
            Erased::Call(function, arguments) => {
                let (function, arguments) = (self.node(function), self.each(arguments));
                self.chain(function, Operation::Call(arguments))
            }
            Erased::Items(functions, main) => {
                for function in functions {
                    let id = self.declare(FunctionKind::Item);
                    self.draft[id].result = annotation(&function.result);
                    self.items.insert(function.id, id);
                }
                for function in functions {
                    self.define(self.items[&function.id], &function.parameters, &function.body);
                }
                Form::Typed(self.node(main), Annotation::Absent)
            }
            Erased::Item(id) => Form::Function(self.items[id]),
        }
    }

    /// The loop that the resolver makes of a `for` over a range, which the optimiser knows.
    fn counting_loop(&mut self, id: u32, bounds: [&Node; 2], inclusive: bool, body: &Node) -> Form {
        let mut statements = Vec::new();
        let [start, end] = bounds.map(|bound| {
            let value = self.node(bound);
            self.let_local(&mut statements, value)
        });
        let before_start = self.shift(start, BinaryOp::WrappingSub);
        let counter = self.let_local(&mut statements, before_start);
        self.draft[counter].counts_from = Some(start);
        self.locals.insert(id, counter);
        let next = self.shift(counter, BinaryOp::WrappingAdd);
        let advance = self.store(counter, next);
        let below_end = self.compare(counter, BinaryOp::Lt, end);
        let (condition, prelude) = if inclusive {
            let any = self.compare(start, BinaryOp::Le, end);
            let more = self.let_local(&mut statements, any);
            (self.add(Form::Var(more)), vec![advance, self.store(more, below_end)])
        } else {
            (self.add(Form::Block(vec![advance], Some(below_end))), Vec::new())
        };
        let (body, turns) = (self.turn(prelude, body), Turns { bounded: true, metered: true });
        Form::Block(statements, Some(self.add(Form::While { condition, body, turns })))
    }

    /// A host function used as a value is `|a, b| f(a, b)`.
    fn wrapper(&mut self, index: u32, arity: usize) -> Form {
        let id = self.declare(FunctionKind::Closure);
        let locals: Vec<_> = (0..arity).map(|_| self.local()).collect();
        let arguments = locals.iter().map(|&local| self.add(Form::Var(local))).collect();
        self.draft[id].parameters = locals.iter().map(|&it| (it, Annotation::Absent)).collect();
        self.draft[id].body = self.add(Form::HostCall(index, arguments));
        Form::Function(id)
    }

    fn declare(&mut self, kind: FunctionKind) -> FnId {
        self.draft.functions.push(Function {
            kind,
            parameters: Vec::new(),
            result: Annotation::Absent,
            body: NodeId(0),
            span: self.span,
            attributes: Vec::new(),
            ty: TypeId::default(),
        });
        FnId(self.draft.functions.len() as u32 - 1)
    }

    fn define(&mut self, id: FnId, parameters: &[Variable], body: &Node) {
        self.draft[id].parameters = parameters.iter().map(|it| self.bind(it)).collect();
        self.draft[id].body = self.node(body);
    }

    fn bind(&mut self, variable: &Variable) -> (LocalId, Annotation) {
        let local = self.local();
        self.locals.insert(variable.id, local);
        (local, annotation(&variable.shape))
    }

    fn local(&mut self) -> LocalId {
        let span = self.span;
        let local =
            Local { span, ty: None, assigned: false, is_temporary: false, counts_from: None };
        self.draft.locals.push(local);
        LocalId(self.draft.locals.len() as u32 - 1)
    }

    fn let_local(&mut self, statements: &mut Vec<Statement>, value: NodeId) -> LocalId {
        let local = self.local();
        statements.push(Statement::new(Binder::Local(local), value));
        local
    }

    /// `{ prelude; body; }`
    fn turn(&mut self, mut prelude: Vec<Statement>, body: &Node) -> NodeId {
        prelude.push(Statement::dropping(self.node(body)));
        self.add(Form::Block(prelude, None))
    }

    fn assign(&mut self, local: LocalId, value: NodeId) -> Form {
        self.draft[local].assigned = true;
        Form::Assign(local, value)
    }

    fn store(&mut self, local: LocalId, value: NodeId) -> Statement {
        let assign = self.assign(local, value);
        self.statement(assign)
    }

    fn shift(&mut self, local: LocalId, op: BinaryOp) -> NodeId {
        self.binary(local, op, Form::Literal(Literal::Int(1)))
    }

    fn compare(&mut self, left: LocalId, op: BinaryOp, right: LocalId) -> NodeId {
        self.binary(left, op, Form::Var(right))
    }

    fn binary(&mut self, left: LocalId, op: BinaryOp, right: Form) -> NodeId {
        let (left, right) = (self.add(Form::Var(left)), self.add(right));
        self.add(self.chain(left, Operation::Binary(op, right)))
    }

    fn chain(&self, first: NodeId, operation: Operation) -> Form {
        Form::Chain(first, vec![Link::new(operation, self.span)])
    }

    fn statement(&mut self, form: Form) -> Statement {
        Statement::dropping(self.add(form))
    }

    fn each(&mut self, nodes: &[Node]) -> Vec<NodeId> {
        nodes.iter().map(|node| self.node(node)).collect()
    }

    fn add(&mut self, form: Form) -> NodeId {
        self.draft.nodes.push(draft::Node { form, span: self.span, within: None, ty: None });
        NodeId(self.draft.nodes.len() as u32 - 1)
    }
}
