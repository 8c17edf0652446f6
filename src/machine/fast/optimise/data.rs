//! Records and lists: taken apart where their parts are known, and otherwise built and read in line.

use std::rc::Rc;
use std::sync::Arc;

use stackwell_front::variant::{BUILT_IN, Variant};

use super::Optimiser;
use super::ir::{Access, Comparison, Instr, Needs, Operand, Operate, Part, Reg, Test, Throws};
use super::known::{Inside, Known, MAX_WEIGHT, Record, Want};
use crate::check::TypeId;
use crate::machine::fast::words::word::{self, Reference};
use crate::machine::fast::words::{
    Action, FIRST_ITEM, Heap, Objects, Operation, Word, header, import, leaf_flag,
};
use crate::runtime::primitive::{BinaryOp, DataOp, Field, Primitive};
use crate::runtime::{Limits, Span, Type};

/// A value and its type.
pub(super) type Argument = (Known, TypeId);

impl Optimiser<'_> {
    /// The handle of one of the program's constants.
    pub(super) fn constant_data(&mut self, index: u32, ty: TypeId) -> Known {
        if let Some(&word) = self.constants.get(&index) {
            return Known::constant(word);
        }
        let (limits, literals) =
            (&Limits::new().max_memory(usize::MAX).collect_always(), &mut self.tables.literals);
        let objects = &mut Objects {
            heap: self.image.get_or_insert_with(Heap::for_constants),
            types: self.types,
            limits,
        };
        let word = import(&self.program.constants[index as usize], ty, objects, &mut |_, text| {
            literals.push(text.into());
            Ok(Reference::Literal(literals.len() - 1).word())
        });
        Known::constant(
            *self.constants.entry(index).or_insert(word.expect("a text's constants fit an arena")),
        )
    }

    /// Notes that the program needs an arena.
    pub(super) fn use_arena(&mut self) -> &Heap {
        self.image.get_or_insert_with(Heap::for_constants)
    }

    pub(super) fn apply(
        &mut self,
        primitive: &Primitive,
        arguments: Vec<Argument>,
        result: TypeId,
        want: Want,
        span: Span,
    ) -> Option<Known> {
        use DataOp::*;
        self.use_arena();
        let kind = self.types.kind(result);
        Some(match (primitive, &arguments[..]) {
            (Primitive::Build(variant), _) => self.build(variant, arguments, result, want, span),
            (Primitive::List, _) => {
                let len = Operand::Const(arguments.len() as Word);
                let fields = [len]
                    .into_iter()
                    .chain(arguments.iter().map(|(item, _)| self.operand(item)))
                    .collect();
                self.object(
                    0,
                    header::LIST | leaf_flag(self.types, self.types.parts(result)),
                    fields,
                    (want, kind),
                    span,
                )
                .into()
            }
            (Primitive::Table(Opened), [(value, _)]) => value.clone(),
            (&(Primitive::Field(Field::At(at)) | Primitive::Part(_, at)), [(record, ty)]) => {
                match record {
                    Known::Borrowed(whole) => {
                        let tag = if let Primitive::Part(variant, _) = primitive {
                            variant.tag
                        } else {
                            0
                        };
                        self.borrowed_field(whole, tag, at, span)
                    }
                    &Known::Word(Operand::Reg(whole)) => {
                        let (to, part) = (self.destination(want, kind), Part::Field(at));
                        self.load_part(
                            to,
                            Access { whole, part, throws: None },
                            [*ty, result],
                            span,
                        );
                        to.into()
                    }
                    _ => self.field(record, at, kind, want),
                }
            }
            (Primitive::Is(variant), [(record, _)]) => self.is(record, variant.tag, want, span)?,
            (Primitive::Table(Tag), [(record, _)]) => Known::Word(self.tag(record)),
            (Primitive::Table(ListLen), [(list, _)]) => self.field(list, 0, Type::Int, want),
            (Primitive::Table(ListIsEmpty), [(list, _)]) => {
                let len = self.field(list, 0, Type::Int, Want::Value);
                let len = self.operand(&len);
                self.binary(BinaryOp::Eq, Type::Int, [len, Operand::Const(0)], false, want, span)?
            }
            (
                Primitive::Table(op @ (ListAt | ListIndex)),
                [(Known::Borrowed(list), _), (index, _)],
            ) => {
                let index = self.operand(index);
                self.borrowed_item(list, index, *op == ListIndex, span)
            }
            (Primitive::Table(op @ (ListAt | ListIndex)), [(list, ty), (index, _)]) => {
                let (whole, part) =
                    (self.register(list, Type::List), Part::Item(self.operand(index)));
                let (to, throws) =
                    (self.destination(want, kind), (*op == ListIndex).then(|| self.throws(span)));
                self.load_part(to, Access { whole, part, throws }, [*ty, result], span);
                to.into()
            }
            (Primitive::Table(ListContains), [(list, _), (item, ty)])
                if let Some(found) = self.among_literals(list, item, *ty, want, span) =>
            {
                found?
            }
            (Primitive::Table(Cmp), [(a, ty), (b, _)]) if self.types.kind(*ty) == Type::Int => {
                self.compare_integers([a, b], span)
            }
            (Primitive::Table(op @ (Equal | Unequal)), [a, b])
                if let Some(operands) = self.as_words(a, b) =>
            {
                self.binary(
                    if *op == Equal { BinaryOp::Eq } else { BinaryOp::Ne },
                    Type::Int,
                    operands,
                    false,
                    want,
                    span,
                )?
            }
            (Primitive::Table(op @ (Equal | Unequal)), [a, b])
                if let Some(same) = self.equals_some(a, b, *op == Equal, span) =>
            {
                same
            }
            (Primitive::Table(MapIndex | KeyAt | ValueAt | FromEnd), _) => {
                self.operate(Action::Peek(primitive.clone()), &arguments, result, want, span).into()
            }
            (Primitive::Stuck(_) | Primitive::Table(Panic), _) => {
                self.fail(Action::Apply(primitive.clone()), &arguments, span);
                return None;
            }
            _ => self
                .operate(Action::Apply(primitive.clone()), &arguments, result, want, span)
                .into(),
        })
    }

    /// Leaves an operation to the runtime.
    pub(super) fn operate(
        &mut self,
        action: Action,
        arguments: &[Argument],
        result: TypeId,
        want: Want,
        span: Span,
    ) -> Reg {
        self.use_arena();
        let operands = arguments.iter().map(|(argument, _)| self.operand(argument)).collect();
        let (to, throws) = (self.destination(want, self.types.kind(result)), self.throws(span));
        let changes = matches!(action, Action::Edit(_) | Action::EnterEntry);
        let needs = match action {
            Action::TooLarge
            | Action::OutOfBounds
            | Action::Apply(Primitive::Stuck(_) | Primitive::Table(DataOp::Panic)) => Needs::Report,
            Action::Peek(_) | Action::Apply(Primitive::Table(DataOp::Cmp))
                if self.plans.is_none() =>
            {
                Needs::Reading
            }
            _ if changes || self.types.kind(result).is_handle() => Needs::Heap,
            _ => Needs::Reading,
        };
        let (types, kinds): (Vec<_>, Vec<_>) =
            arguments.iter().map(|&(_, ty)| (ty, self.types.kind(ty))).unzip();
        self.tables.operations.push(Operation {
            action,
            operands: types.into(),
            kinds: kinds.into(),
            result,
        });
        let index = self.tables.operations.len() as u32 - 1;
        self.out.push(Instr::Operate(Box::new(Operate {
            to,
            index,
            operands,
            changes,
            needs,
            throws,
        })));
        to
    }

    /// Ends a path with an operation that always throws or stops.
    pub(super) fn fail(&mut self, action: Action, arguments: &[Argument], span: Span) {
        self.operate(action, arguments, TypeId::default(), Want::Value, span);
        self.out.push(Instr::Unwind);
    }

    pub(super) fn throws(&self, span: Span) -> Throws {
        Throws { handler: self.scope.handler, span }
    }

    /// `value` in a register.
    pub(super) fn register(&mut self, value: &Known, kind: Type) -> Reg {
        match self.operand(value) {
            Operand::Reg(reg) => reg,
            from => {
                let to = self.out.register(kind);
                self.out.push(Instr::Copy { to, from });
                to
            }
        }
    }

    /// A tuple, an `Option` or a `Result` is usually taken apart at once, so it is not built yet.
    fn build(
        &mut self,
        variant: &Arc<Variant>,
        fields: Vec<Argument>,
        ty: TypeId,
        want: Want,
        span: Span,
    ) -> Known {
        let fields = fields.into_iter().map(|(field, _)| field);
        let is_brief = matches!(variant.kind, Type::Tuple | Type::Option | Type::Result)
            || Arc::ptr_eq(variant, &BUILT_IN.range);
        if !is_brief || matches!(want, Want::Into(_) | Want::Returned) {
            return self
                .allocate(&Record::new(ty, variant.tag, fields.collect(), span), want)
                .into();
        }
        let record =
            Record::new(ty, variant.tag, fields.map(|field| self.snapshot(field)).collect(), span);
        if record.weight > MAX_WEIGHT {
            self.allocate(&record, want).into()
        } else {
            Known::Record(Rc::new(record))
        }
    }

    pub(super) fn allocate(&mut self, record: &Record, want: Want) -> Reg {
        let fields = record.fields.iter().map(|field| self.operand(field)).collect();
        let flags = leaf_flag(self.types, self.types.fields(record.ty, record.tag));
        self.object(record.tag, flags, fields, (want, self.types.kind(record.ty)), record.span)
    }

    fn object(
        &mut self,
        tag: u32,
        flags: Word,
        fields: Vec<Operand>,
        (want, kind): (Want, Type),
        span: Span,
    ) -> Reg {
        let (to, header) = (self.destination(want, kind), header::of(1 + fields.len(), flags));
        self.out.push(Instr::Build { to, tag, header, fields, span });
        to
    }

    /// A field of a record. The first of a list is its length.
    pub(super) fn field(&mut self, record: &Known, at: u32, kind: Type, want: Want) -> Known {
        match *record {
            // A field of another variant is asked for only where no path leads.
            Known::Record(ref record) => {
                record.fields.get(at as usize).cloned().unwrap_or(Known::UNIT)
            }
            Known::Maybe(ref maybe) => maybe.held.into(),
            Known::Optional(option) => self.arrive_at(option.payload),
            Known::Borrowed(ref list) if let Inside::Items { len, .. } = list.inside => {
                Known::Word(len)
            }
            Known::Word(Operand::Const(handle)) => Known::constant(
                self.use_arena()
                    .arena
                    .cells
                    .get(word::place(handle) + 1 + at as usize)
                    .copied()
                    .unwrap_or(0),
            ),
            _ => {
                self.use_arena();
                let (whole, to) =
                    (self.register(record, Type::Tuple), self.destination(want, kind));
                self.out.push(Instr::Load {
                    to,
                    from: Access { whole, part: Part::Field(at), throws: None },
                });
                to.into()
            }
        }
    }

    /// Which variant a record is.
    pub(super) fn tag(&mut self, record: &Known) -> Operand {
        match *record {
            Known::Record(ref record) => Operand::Const(record.tag.into()),
            Known::Maybe(ref maybe) => Operand::Reg(maybe.is_some),
            Known::Borrowed(ref record) if let Some(tag) = self.borrowed_tag(record) => tag,
            Known::Optional(option) => {
                let (to, a, b) =
                    (self.out.register(Type::Int), Operand::Const(1), Operand::Const(0));
                self.out.push(Instr::Select { to, condition: option.payload.base, a, b });
                Operand::Reg(to)
            }
            Known::Word(Operand::Const(handle)) => Operand::Const(word::tag(handle).into()),
            _ => {
                let (from, to) = (self.register(record, Type::Enum), self.out.register(Type::Int));
                self.out.push(Instr::Tag { to, from });
                Operand::Reg(to)
            }
        }
    }

    fn is(&mut self, record: &Known, tag: u32, want: Want, span: Span) -> Option<Known> {
        if let (&Known::Word(Operand::Reg(a)), Want::Test { when, target }) = (record, want) {
            self.out.push(Instr::Branch { test: Test::Is { a, tag }, when, target });
            return Some(Known::bool(!when));
        }
        if let (Known::Optional(option), Want::Test { when, target }) = (record, want) {
            self.branch_if_zero(Operand::Reg(option.payload.base), when == (tag == 0), target);
            return Some(Known::bool(!when));
        }
        let operands = [self.tag(record), Operand::Const(tag.into())];
        self.binary(BinaryOp::Eq, Type::Int, operands, false, want, span)
    }

    /// The two as words that are equal just when they are, if a variant without fields is among them.
    fn as_words(&mut self, (a, ty): &Argument, (b, _): &Argument) -> Option<[Operand; 2]> {
        let is_bare = |value: &Known| matches!(value, &Known::Word(Operand::Const(handle)) if word::place(handle) == 0);
        let has_fields = self
            .types
            .declaration(*ty)
            .is_none_or(|it| it.variants.iter().any(|it| !it.fields.is_empty()));
        let is_sum = matches!(self.types.kind(*ty), Type::Enum | Type::Option);
        (is_sum && (!has_fields || is_bare(a) || is_bare(b))).then(|| [self.tag(a), self.tag(b)])
    }

    /// `a == b`, or without `wanted` `a != b`, on `Option`s of a scalar, if `b` is known to be `Some`.
    fn equals_some(
        &mut self,
        (a, ty): &Argument,
        (b, _): &Argument,
        wanted: bool,
        span: Span,
    ) -> Option<Known> {
        let held = self
            .types
            .parts(*ty)
            .first()
            .filter(|_| self.types.kind(*ty) == Type::Option)
            .map(|&it| self.types.kind(it))?;
        let is_some = matches!(b, Known::Record(_) | Known::Word(Operand::Const(_)));
        if !is_some || !matches!(held, Type::Int | Type::Bool | Type::Float | Type::Str) {
            return None;
        }
        let (same, done) = (self.out.register(Type::Bool), self.out.label());
        let otherwise = Want::Test { when: false, target: done };
        self.out.push(Instr::Copy { to: same, from: Operand::Const((!wanted).into()) });
        let mut compare = || {
            let is_some = self.is(a, 1, otherwise, span)?;
            self.deliver(is_some, otherwise)?;
            let [a, b] = [a, b].map(|option| self.field(option, 0, held, Want::Value));
            let equal = self.combine((BinaryOp::Eq, held), [&a, &b], false, otherwise, span)?;
            self.deliver(equal, otherwise)?;
            self.deliver(Known::bool(wanted), Want::Into(same))
        };
        compare();
        self.out.place(done);
        Some(same.into())
    }

    fn compare_integers(&mut self, operands: [&Known; 2], span: Span) -> Known {
        let [a, b] = operands.map(|operand| Operand::Reg(self.register(operand, Type::Int)));
        let (order, done) = (self.out.register(Type::Enum), self.out.label());
        for (tag, op) in [(0, Some(Comparison::Less)), (1, Some(Comparison::Equal)), (2, None)] {
            self.out.push(Instr::Copy { to: order, from: Operand::Const(word::object(tag, 0)) });
            let test = op.map(|op| Test::Compare { op, ty: Type::Int, a, b, span });
            test.into_iter()
                .for_each(|test| self.out.push(Instr::Branch { test, when: true, target: done }));
        }
        self.out.place(done);
        order.into()
    }

    /// Whether a string is in a constant list, by a table that is made now.
    fn among_literals(
        &mut self,
        list: &Known,
        item: &Known,
        ty: TypeId,
        want: Want,
        span: Span,
    ) -> Option<Option<Known>> {
        let &Known::Word(Operand::Const(handle)) = list else { return None };
        let cells = &self.image.as_ref().filter(|_| self.types.kind(ty) == Type::Str)?.arena.cells
            [word::place(handle)..];
        let texts = cells[FIRST_ITEM..][..cells[1] as usize].to_vec();
        self.growth = self.growth.checked_sub(texts.len() / 8)?;
        if let found @ Some(_) = self.among_few(item, &texts, want) {
            return found;
        }
        let number = self.look_up(item, texts.into_iter().map(|text| (text, 0)), span);
        Some(self.binary(
            BinaryOp::Eq,
            Type::Int,
            [Operand::Reg(number), Operand::Const(0)],
            false,
            want,
            span,
        ))
    }

    /// The number that goes with the first of some literals to equal `text`, or -1.
    pub(super) fn look_up(
        &mut self,
        text: &Known,
        literals: impl DoubleEndedIterator<Item = (Word, i64)>,
        span: Span,
    ) -> Reg {
        let numbers = literals.rev().map(|(literal, number)| {
            (self.tables.literals[word::payload(literal)].clone(), number)
        });
        let (action, text) =
            (Action::Lookup(numbers.collect()), [(text.clone(), TypeId::of(Type::Str))]);
        self.operate(action, &text, TypeId::of(Type::Int), Want::Value, span)
    }
}
