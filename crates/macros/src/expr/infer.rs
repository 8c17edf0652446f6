//! Which expressions share a type. This decides the two things that rustc cannot:
//!
//! - A type that nothing fixes is `i64`.
//! - Each closure has its own Rust type, so where several meet, they must be boxed to one.
//!
//! It reports no errors. Where types conflict it keeps either, and rustc then finds the conflict.

use std::collections::{HashMap, HashSet};
use std::mem::take;

use super::ast::{Annotation, Expr, Form, Item, LabelId, Method, Program, Statement, VariableId};

/// Expressions and variables, in classes that have one type each.
pub struct Types<'a> {
    parents: Vec<usize>,
    classes: Vec<Class<'a>>,
    first_variable: usize,
    free_names: HashMap<String, usize>,
    /// The closure literal or Rust value that each immutable `let` of one holds.
    held: HashMap<VariableId, &'a Expr>,
    pub items: &'a [Item],
    /// The items that have been named.
    named: HashSet<usize>,
    labels: HashMap<LabelId, usize>,
}

#[derive(Default)]
pub struct Class<'a> {
    pub shape: Shape,
    /// The closure literals and Rust values that have this type, each once.
    pub sources: Vec<&'a Expr>,
    /// Whether this is a parameter or result of a Rust value, so that Rust fixes its type.
    pub foreign: bool,
    /// Whether its one closure captures something whose type mentions this one.
    circular: bool,
}

/// What is known of a type, least first.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    #[default]
    Unknown,
    /// Something that rustc will work out.
    Known,
    Float,
    /// The parameters, and then the result.
    Function(Vec<usize>),
}

pub fn program(program: &Program) -> Types<'_> {
    let first_variable = program.expressions;
    let mut types = Types {
        parents: vec![],
        classes: vec![],
        first_variable,
        free_names: HashMap::new(),
        held: HashMap::new(),
        items: &program.items,
        named: HashSet::new(),
        labels: HashMap::new(),
    };
    for _ in 0..first_variable + program.variables.len() {
        types.fresh(Shape::Unknown);
    }
    for (id, variable) in program.variables.iter().enumerate() {
        if let Some(annotation) = &variable.annotation {
            types.annotate(types.variable(id), annotation);
        }
    }
    for Item { variable, parameters, body } in &program.items {
        let parts = parameters.iter().map(|&id| types.variable(id)).chain([body.id]).collect();
        types.learn(types.variable(*variable), Shape::Function(parts));
        types.visit(body);
        types.find_held(body, program);
    }
    types.visit(&program.body);
    types.find_held(&program.body, program);
    for name in take(&mut types.free_names).into_values() {
        types.mark_signature_foreign(name);
    }
    for root in 0..types.classes.len() {
        types.classes[root].circular = types.holds_itself(root);
    }
    types
}

impl<'a> Types<'a> {
    pub fn variable(&self, id: VariableId) -> usize {
        self.first_variable + id
    }

    pub fn root(&self, mut member: usize) -> usize {
        while self.parents[member] != member {
            member = self.parents[member];
        }
        member
    }

    pub fn class(&self, member: usize) -> &Class<'a> {
        &self.classes[self.root(member)]
    }

    /// The one closure literal or Rust value that `expr` is, where the text shows that.
    pub fn source<'e>(&self, expr: &'e Expr) -> Option<&'e Expr>
    where
        'a: 'e,
    {
        match &expr.form {
            Form::Closure { .. } | Form::Free(_) | Form::Item(_) => Some(expr),
            Form::Ascribe(_, value) => self.source(value),
            Form::Variable(id) => self.held.get(id).copied(),
            _ => None,
        }
    }

    fn fresh(&mut self, shape: Shape) -> usize {
        self.parents.push(self.classes.len());
        self.classes.push(Class { shape, ..Class::default() });
        self.classes.len() - 1
    }

    fn unify(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        if a == b {
            return;
        }
        self.parents[b] = a;
        let Class { shape, sources, .. } = take(&mut self.classes[b]);
        self.classes[a].sources.extend(sources);
        self.learn(a, shape);
    }

    fn learn(&mut self, member: usize, shape: Shape) {
        let root = self.root(member);
        match (self.classes[root].shape.clone(), shape) {
            (Shape::Function(ours), Shape::Function(theirs)) => {
                ours.into_iter().zip(theirs).for_each(|(a, b)| self.unify(a, b));
            }
            (ours, theirs) => self.classes[root].shape = ours.max(theirs),
        }
    }

    fn add_source(&mut self, source: &'a Expr) {
        let root = self.root(source.id);
        self.classes[root].sources.push(source);
    }

    fn annotate(&mut self, member: usize, annotation: &Annotation) {
        let shape = match annotation {
            Annotation::Inferred => Shape::Unknown,
            Annotation::Float => Shape::Float,
            Annotation::Function(parameters, result) => {
                let parts = parameters.iter().chain([&**result]).map(|part| {
                    let class = self.fresh(Shape::Unknown);
                    self.annotate(class, part);
                    class
                });
                Shape::Function(parts.collect())
            }
            _ => Shape::Known,
        };
        self.learn(member, shape);
    }

    fn mark_signature_foreign(&mut self, function: usize) {
        let Shape::Function(parts) = self.class(function).shape.clone() else { return };
        for part in parts {
            let root = self.root(part);
            if !std::mem::replace(&mut self.classes[root].foreign, true) {
                self.mark_signature_foreign(root);
            }
        }
    }

    /// The types that an unboxed closure's own type holds, beside its signature.
    fn captured(&self, root: usize) -> Vec<usize> {
        match &self.classes[root].sources[..] {
            [Expr { form: Form::Closure { captures, .. }, .. }]
                if !self.classes[root].is_shared() =>
            {
                captures.iter().map(|&id| self.variable(id)).collect()
            }
            _ => Vec::new(),
        }
    }

    fn holds_itself(&self, root: usize) -> bool {
        let (mut pending, mut seen) = (self.captured(root), HashSet::new());
        while let Some(member) = pending.pop() {
            if let Shape::Function(parts) = &self.class(member).shape
                && seen.insert(self.root(member))
            {
                pending.extend(parts.iter().copied().chain(self.captured(self.root(member))));
            }
        }
        seen.contains(&root)
    }

    fn find_held(&mut self, expr: &'a Expr, program: &Program) {
        if let Form::Block(statements, _) = &expr.form {
            for Statement { binds, value } in statements {
                let immutable = binds.filter(|&id| !program.variables[id].mutable);
                self.held.extend(immutable.zip(self.source(value)));
            }
        }
        expr.parts().into_iter().for_each(|part| self.find_held(part, program));
    }

    fn visit(&mut self, expr: &'a Expr) {
        expr.parts().into_iter().for_each(|part| self.visit(part));
        let own = expr.id;
        let (known, same): (Vec<usize>, Vec<usize>) = match &expr.form {
            Form::Int(_) | Form::Literal(_) | Form::Computed(_) | Form::Get => (vec![own], vec![]),
            Form::Float(_) => return self.learn(own, Shape::Float),
            Form::Throw(_) | Form::Loop(_) => return,
            Form::Variable(id) => (vec![], vec![own, self.variable(*id)]),
            Form::Free(path) => {
                let first = *self.free_names.entry(path.to_string()).or_insert(own);
                if first == own {
                    self.add_source(expr);
                }
                (vec![own], vec![own, first])
            }
            &Form::Item(index) => {
                if self.named.insert(index) {
                    self.add_source(expr);
                }
                (vec![], vec![own, self.variable(self.items[index].variable)])
            }
            Form::Exit(label, x) => {
                (vec![], vec![x.id, *self.labels.entry(*label).or_insert(x.id)])
            }
            Form::Label(label, x) => (vec![], vec![own, x.id, self.labels[label]]),
            Form::Print(x) => (vec![], vec![own, x.id]),
            Form::Set(x) | Form::Unterminated(x) | Form::While(x, _) => (vec![own, x.id], vec![]),
            Form::Catch(x, y) => (vec![], vec![own, x.id, y.id]),
            Form::Method(method, ..) => {
                let operands = expr.parts().iter().map(|operand| operand.id).collect::<Vec<_>>();
                match method {
                    Method::AsFloat => return self.learn(own, Shape::Float),
                    Method::Arithmetic | Method::Division => {
                        (vec![], [vec![own], operands].concat())
                    }
                    Method::AsInt | Method::Comparison | Method::ToString => (vec![own], operands),
                    Method::Logical | Method::Named => (vec![own, operands[0]], operands),
                }
            }
            Form::If(condition, yes, no) => (vec![condition.id], vec![own, yes.id, no.id]),
            Form::Block(statements, value) => {
                for statement in statements {
                    if let Some(id) = statement.binds {
                        self.unify(self.variable(id), statement.value.id);
                    }
                }
                (vec![], vec![own, value.id])
            }
            Form::Assign(target, value) => (vec![own], vec![target.id, value.id]),
            Form::For { start, end, .. } => (vec![own, start.id, end.id], vec![]),
            Form::Closure { parameters, body, .. } => {
                let parts = parameters.iter().map(|&id| self.variable(id)).chain([body.id]);
                self.learn(own, Shape::Function(parts.collect()));
                return self.add_source(expr);
            }
            Form::Call(function, arguments) => {
                let parts = arguments.iter().map(|argument| argument.id).chain([own]);
                return self.learn(function.id, Shape::Function(parts.collect()));
            }
            Form::Ascribe(annotation, value) => {
                self.annotate(own, annotation);
                (vec![], vec![own, value.id])
            }
        };
        known.into_iter().for_each(|member| self.learn(member, Shape::Known));
        same.windows(2).for_each(|pair| self.unify(pair[0], pair[1]));
    }
}

impl Class<'_> {
    pub fn is_function(&self) -> bool {
        matches!(self.shape, Shape::Function(_))
    }

    /// Whether its functions must be boxed, to meet each other or a parameter from outside, or to
    /// have a finite type.
    pub fn is_shared(&self) -> bool {
        self.circular || self.is_function() && self.sources.len() + usize::from(self.foreign) > 1
    }
}
