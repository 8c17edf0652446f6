//! Which parts of its inputs a script may read.
//!
//! Each expression gets the set of paths that its value may be, or may hold. The sets only grow, so
//! going over the program until none does finds them all.

use std::collections::{BTreeSet, HashMap, HashSet};

use stackwell_front::shape::{Shape, ShapeId, Shapes};

use super::Script;
use crate::check::expr::{Expr, ExprId, FunctionId, LabelId, Operation, Resolved, VarId};
use crate::check::{TypeId, Types};
use crate::runtime::primitive::{DataOp, Edit, Field, PathStep, Primitive};
use crate::runtime::{Type, descend};

/// Past this many paths and visits of expressions, the inputs are said to be read whole.
const MAX_WORK: usize = 1 << 24;

impl Script {
    /// The parts of its inputs that it may read, in order, so that a host can fetch only those.
    ///
    /// A path stands for all that is under it. `[]` is any item of a list or value of a map, and a
    /// field has its serde name. An untyped script may read all of every input.
    ///
    /// ```
    /// let script = stackwell::Script::compile(
    ///     "struct Line { sku: String, price: i64 }
    ///      fn main(lines: &[Line], note: &str) -> i64 { lines.iter().map(|l| l.price).sum() }",
    /// )?;
    /// assert_eq!(script.reads(), ["lines[].price"]);
    /// # Ok::<(), stackwell::LoadError>(())
    /// ```
    pub fn reads(&self) -> Vec<String> {
        let (loaded, none) = (&*self.loaded, Shapes::default());
        let roots = self.input_schemas().map(|(name, it)| Path::new(name.to_owned(), it.id, None));
        let found = loaded.checked.as_ref().and_then(|checked| {
            let shapes = loaded.boundary.as_ref().map_or(&none, |it| &it.table.shapes);
            let (program, types, paths) = (&loaded.program.core, &*checked.types, roots.collect());
            let (children, holders, reached) = Default::default();
            Reads { program, types, shapes, paths, children, holders, reached, work: 0, grew: true }
                .all()
        });
        let all = found.unwrap_or_else(|| self.inputs().map(|(name, _)| name.to_owned()).collect());
        all.into_iter().collect()
    }
}

struct Path {
    text: String,
    shape: ShapeId,
    parent: Option<usize>,
    used: Use,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    Not,
    /// Its length, its keys or its variant.
    Outside,
    Whole,
}

/// Paths, each with whether the value holds it somewhere inside, and is not the path itself.
type Flow = BTreeSet<(usize, bool)>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Holder {
    Variable(VarId),
    Result(FunctionId),
    Label(LabelId),
}

struct Reads<'a> {
    program: &'a Resolved,
    types: &'a Types,
    shapes: &'a Shapes,
    /// The inputs come first.
    paths: Vec<Path>,
    /// By the parent, its variant, and the part's position.
    children: HashMap<(usize, u32, usize), usize>,
    holders: HashMap<Holder, Flow>,
    reached: Vec<FunctionId>,
    work: usize,
    grew: bool,
}

impl Path {
    fn new(text: String, shape: ShapeId, parent: Option<usize>) -> Path {
        Path { text, shape, parent, used: Use::Not }
    }
}

impl Reads<'_> {
    fn all(mut self) -> Option<BTreeSet<String>> {
        self.reached.push(FunctionId::MAIN);
        while std::mem::take(&mut self.grew) {
            let mut next = 0;
            while let Some(&function) = self.reached.get(next) {
                let value = self.flow(self.program[function].body, function);
                self.add(Holder::Result(function), value);
                (self.work < MAX_WORK).then(|| next += 1)?;
            }
        }
        self.mark(&self.held(Holder::Result(FunctionId::MAIN)), Use::Whole);
        let mut is_listed: Vec<_> = self.paths.iter().map(|path| path.used != Use::Not).collect();
        for at in (0..self.paths.len()).filter(|&at| self.paths[at].used != Use::Not) {
            for above in self.above(at).skip(1) {
                is_listed[if self.paths[above].used == Use::Whole { at } else { above }] = false;
            }
        }
        Some(self.paths.into_iter().zip(is_listed).filter(|it| it.1).map(|it| it.0.text).collect())
    }

    fn above(&self, path: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(path), |&at| self.paths[at].parent)
    }

    fn held(&self, holder: Holder) -> Flow {
        self.holders.get(&holder).cloned().unwrap_or_default()
    }

    fn add(&mut self, holder: Holder, flow: Flow) {
        let held = self.holders.entry(holder).or_default();
        flow.into_iter().for_each(|it| self.grew |= held.insert(it));
    }

    fn mark(&mut self, flow: &Flow, used: Use) {
        for &(path, _) in flow.iter().filter(|(_, is_inside)| used == Use::Whole || !is_inside) {
            self.paths[path].used = self.paths[path].used.max(used);
        }
    }

    fn consume(&mut self, id: ExprId, within: FunctionId) {
        let flow = self.flow(id, within);
        self.mark(&flow, Use::Whole);
    }

    fn flow(&mut self, id: ExprId, within: FunctionId) -> Flow {
        let flow =
            if self.work < MAX_WORK { descend(|| self.form(id, within)) } else { Flow::new() };
        self.work += 1 + flow.len();
        flow
    }

    fn each(&mut self, ids: &[ExprId], within: FunctionId) -> Vec<Flow> {
        ids.iter().map(|&id| self.flow(id, within)).collect()
    }

    fn form(&mut self, id: ExprId, within: FunctionId) -> Flow {
        let (node, mut flow) = (&self.program[id], Flow::new());
        let mut give = |holder, value| {
            let value = self.flow(value, within);
            self.add(holder, value);
        };
        match node.expr {
            Expr::Input(index) => _ = flow.insert((index as usize, false)),
            Expr::Var(var) => return self.held(Holder::Variable(var.id)),
            Expr::Assign(var, value) => give(Holder::Variable(var.id), value),
            Expr::Return(value) => give(Holder::Result(within), value),
            Expr::Exit(label, value) => give(Holder::Label(label), value),
            Expr::Label(label, body) => {
                give(Holder::Label(label), body);
                return self.held(Holder::Label(label));
            }
            Expr::Function(function) if !self.reached.contains(&function) => {
                self.reached.push(function);
                (self.grew, self.work) = (true, self.work + self.reached.len());
            }
            Expr::Block(ref statements, value) => {
                for statement in statements {
                    let value = self.flow(statement.value, within);
                    statement
                        .binds
                        .into_iter()
                        .for_each(|it| self.add(Holder::Variable(it), value.clone()));
                }
                return self.flow(value, within);
            }
            Expr::If(ref arms, otherwise) => {
                arms.iter().for_each(|arm| self.consume(arm.condition, within));
                let values = arms.iter().map(|arm| arm.then).chain([otherwise]);
                return values.flat_map(|value| self.flow(value, within)).collect();
            }
            Expr::Catch(a, b) | Expr::Choose(a, b) => {
                return self.each(&[a, b], within).into_iter().flatten().collect();
            }
            Expr::Mask(_, value) => return self.flow(value, within),
            Expr::Apply(ref primitive, ref operands) => {
                let operands = self.each(operands, within);
                return self.apply(primitive, operands, node.ty);
            }
            Expr::Write(var, ref write, ref operands) => {
                let (holder, operands) = (Holder::Variable(var.id), self.each(operands, within));
                let only_stores = matches!(write.edit, Edit::Push | Edit::Set)
                    && write.path.iter().all(|step| matches!(step, PathStep::Field(_)));
                let used = if only_stores { Use::Not } else { Use::Whole };
                operands.iter().for_each(|operand| self.mark(operand, used));
                let written =
                    self.held(holder).into_iter().filter(|it| !it.1 || !write.path.is_empty());
                self.mark(&written.collect(), Use::Whole);
                self.add(holder, inside(operands));
                return self.part(&self.held(holder), None, node.ty);
            }
            Expr::Chain(first, ref links) => {
                let (mut value, mut ty) = (self.flow(first, within), self.program[first].ty);
                for link in links {
                    let mut operands = self.each(link.operation.operands(), within);
                    operands.insert(0, value);
                    value = match &link.operation {
                        Operation::Call(_) => self.call(ty, &operands[1..]),
                        Operation::Apply(primitive, _) => self.apply(primitive, operands, link.ty),
                        Operation::Unary(_) | Operation::Binary(..) => self.use_up(&operands),
                    };
                    ty = link.ty;
                }
                return value;
            }
            ref other => other.for_each_child(|child| self.consume(child, within)),
        }
        flow
    }

    fn use_up(&mut self, operands: &[Flow]) -> Flow {
        operands.iter().for_each(|operand| self.mark(operand, Use::Whole));
        Flow::new()
    }

    fn call(&mut self, callee: TypeId, arguments: &[Flow]) -> Flow {
        let mut result = Flow::new();
        self.work += self.reached.len();
        for at in 0..self.reached.len() {
            let (id, function) = (self.reached[at], &self.program[self.reached[at]]);
            if self.types.class(function.ty) == self.types.class(callee) {
                for (&parameter, argument) in function.parameters.iter().zip(arguments) {
                    self.add(Holder::Variable(parameter), argument.clone());
                }
                result.extend(self.held(Holder::Result(id)));
            }
        }
        result
    }

    fn apply(&mut self, primitive: &Primitive, mut operands: Vec<Flow>, result: TypeId) -> Flow {
        use DataOp::*;
        let step = match primitive {
            Primitive::Build(_) | Primitive::List => return inside(operands),
            Primitive::Table(Opened | Middle | ListBetween | Reversed) => {
                self.use_up(&operands[1..]);
                self.mark(&operands[0], Use::Outside);
                return operands.swap_remove(0);
            }
            &Primitive::Field(Field::At(at)) => Some((0, at as usize)),
            Primitive::Part(variant, at) => Some((variant.tag, *at as usize)),
            Primitive::Table(ListAt | ListIndex | FromEnd) => Some((0, 0)),
            Primitive::Table(ValueAt | MapIndex) => Some((0, 1)),
            Primitive::Is(_)
            | Primitive::Table(Tag | ListLen | ListIsEmpty | MapLen | MapIsEmpty | SetContains)
            | Primitive::Table(Seek | LookUp | KeyAt | EndPlace | PlaceAfter | PlaceBefore) => None,
            _ => return self.use_up(&operands),
        };
        self.use_up(&operands[1..]);
        if !matches!(primitive, Primitive::Field(_)) {
            self.mark(&operands[0], Use::Outside);
        }
        step.map_or_else(Flow::new, |step| self.part(&operands[0], Some(step), result))
    }

    /// What a part of the type `ty` may be, which `step` picks by its variant and its position.
    fn part(&mut self, whole: &Flow, step: Option<(u32, usize)>, ty: TypeId) -> Flow {
        let mut flow = Flow::new();
        for &(path, is_inside) in whole {
            if !is_inside {
                flow.extend(step.and_then(|step| self.child(path, step)).map(|it| (it, false)));
                continue;
            }
            let (shape, inner) = (&self.shapes[self.paths[path].shape], self.types_within(ty));
            let is_like = |&ty: &TypeId| match (shape, self.types.declaration(ty)) {
                (Shape::Declared(declared), Some(other)) => declared.name == other.name,
                _ => shape.kind() == Some(self.types.kind(ty)),
            };
            flow.extend(is_like(&ty).then_some((path, false)));
            flow.extend(inner.iter().any(is_like).then_some((path, true)));
            self.work += inner.len();
        }
        flow
    }

    /// The types of the values that one of the type `ty` may hold, at any depth.
    fn types_within(&self, ty: TypeId) -> HashSet<TypeId> {
        let (mut within, mut pending) = (HashSet::new(), vec![ty]);
        while let Some(ty) = pending.pop() {
            let tags = 0..self.types.declaration(ty).map_or(0, |it| it.variants.len() as u32);
            let parts = tags.flat_map(|tag| self.types.fields(ty, tag)).chain(self.types.parts(ty));
            pending.extend(parts.filter(|&&part| within.insert(part)));
        }
        within
    }

    fn child(&mut self, parent: usize, (tag, at): (u32, usize)) -> Option<usize> {
        if let Some(&known) = self.children.get(&(parent, tag, at)) {
            return Some(known);
        }
        let (step, shape) = match &self.shapes[self.paths[parent].shape] {
            Shape::Declared(declared) => {
                let case = declared.cases.get(tag as usize)?;
                let (variant, shape) = (&case.variant, case.fields.get(at)?.0);
                let name = if variant.kind == Type::Enum {
                    format!(".{}", variant.key())
                } else {
                    String::new()
                };
                match (variant.fields.names().is_empty(), case.fields.len()) {
                    (true, 1) => (name, shape),
                    (true, _) => (format!("{name}.{at}"), shape),
                    (false, _) => (format!("{name}.{}", variant.field_key(at)), shape),
                }
            }
            Shape::Applied(Type::Option, parts) => (String::new(), parts[0]),
            Shape::Applied(Type::Result, parts) => {
                ([".Ok", ".Err"].get(tag as usize)?.to_string(), parts[tag as usize])
            }
            Shape::Applied(Type::Tuple, parts) => (format!(".{at}"), *parts.get(at)?),
            other => ("[]".to_owned(), *other.parts().get(at)?),
        };
        // A type that holds itself has paths without end.
        if self.above(parent).any(|above| self.paths[above].shape == shape) {
            self.paths[parent].used = Use::Whole;
            return None;
        }
        let path = Path::new(self.paths[parent].text.clone() + &step, shape, Some(parent));
        self.work += 64 + path.text.len();
        self.paths.push(path);
        Some(*self.children.entry((parent, tag, at)).or_insert(self.paths.len() - 1))
    }
}

fn inside(operands: Vec<Flow>) -> Flow {
    operands.into_iter().flatten().map(|(path, _)| (path, true)).collect()
}
