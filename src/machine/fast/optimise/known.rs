//! What is known of a value before the program runs, and what its user wants done with it.

use std::rc::Rc;

use super::Optimiser;
use super::ir::{Instr, Label, Operand, Reg};
use crate::check::TypeId;
use crate::check::expr::FunctionId;
use crate::machine::fast::words::word::{self, Reference};
use crate::machine::fast::words::{Word, record_starts};
use crate::runtime::lend::PlanId;
use crate::runtime::lend::layout::{Accessor, HostType};
use crate::runtime::{Span, Type};

/// A closure or a record that holds more than this, counting through those in it, is allocated at once.
/// That bounds the cost of allocating it later, and of passing its parts as arguments.
pub(super) const MAX_WEIGHT: usize = 16;

#[derive(Clone, Debug)]
pub(super) enum Known {
    Word(Operand),
    /// A closure that has not been allocated, and may never be.
    Closure(Rc<Closure>),
    /// The same for a record.
    Record(Rc<Record>),
    /// The same for an `Option` that comes from several paths.
    Maybe(Maybe),
    /// A value of the host's, for which no loan need have been made.
    Borrowed(Rc<Borrowed>),
    /// An `Option` of the host's, or one that holds a value of the host's.
    Optional(Optional),
}

/// Where a value of the host's is, and its type there and in the text.
#[derive(Clone, Copy, Debug)]
pub(super) struct Spot {
    pub(super) base: Reg,
    pub(super) offset: u32,
    pub(super) host: HostType,
    pub(super) plan: PlanId,
    pub(super) ty: TypeId,
    pub(super) span: Span,
}

#[derive(Debug)]
pub(super) struct Borrowed {
    pub(super) spot: Spot,
    /// With `offset`, where it is behind any pointers.
    pub(super) base: Reg,
    pub(super) offset: u32,
    pub(super) inside: Inside,
    /// Its word, or 0 until that is needed.
    pub(super) loan: Reg,
}

#[derive(Debug)]
pub(super) enum Inside {
    Text { start: Reg, len: Reg },
    Items { len: Operand, stride: u32, item: HostType },
    Struct(Vec<(u32, HostType)>),
    Enum { position: Reg, variants: Vec<Vec<(Accessor, HostType)>> },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Optional {
    pub(super) ty: TypeId,
    /// Its base is 0 for `None`, and it has no offset.
    pub(super) payload: Spot,
}

#[derive(Debug)]
pub(super) struct Record {
    pub(super) ty: TypeId,
    pub(super) tag: u32,
    pub(super) fields: Vec<Known>,
    pub(super) span: Span,
    pub(super) weight: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Maybe {
    pub(super) ty: TypeId,
    pub(super) is_some: Reg,
    /// 0 for `None`.
    pub(super) held: Reg,
}

impl Record {
    pub(super) fn new(ty: TypeId, tag: u32, fields: Vec<Known>, span: Span) -> Record {
        Record {
            weight: 1 + fields.iter().map(Known::weight).sum::<usize>(),
            ty,
            tag,
            fields,
            span,
        }
    }
}

#[derive(Debug)]
pub(super) struct Closure {
    pub(super) function: FunctionId,
    pub(super) captures: Vec<Known>,
    weight: usize,
}

/// What will be done with a value.
///
/// The code for an expression may do that itself, and gives what is left for the path that goes
/// on. [`Optimiser::deliver`] finishes the job either way.
#[derive(Clone, Copy, Debug)]
pub(super) enum Want {
    Value,
    Nothing,
    /// Only an expression's last act may write here, since it may be a variable still in use.
    Into(Reg),
    /// To jump if it is `when`.
    Test {
        when: bool,
        target: Label,
    },
    Returned,
    /// An `Option`, in two registers.
    Split(Maybe),
}

impl Known {
    pub(super) const UNIT: Known = Known::constant(0);

    pub(super) const fn constant(word: Word) -> Known {
        Known::Word(Operand::Const(word))
    }

    pub(super) fn bool(value: bool) -> Known {
        Known::constant(Word::from(value))
    }

    pub(super) fn closure(function: FunctionId, captures: Vec<Known>) -> Known {
        let weight = 1 + captures.iter().map(Known::weight).sum::<usize>();
        Known::Closure(Rc::new(Closure { function, captures, weight }))
    }

    fn weight(&self) -> usize {
        match self {
            Known::Closure(closure) => closure.weight,
            Known::Record(record) => record.weight,
            Known::Word(_) | Known::Maybe(_) | Known::Borrowed(_) | Known::Optional(_) => 1,
        }
    }
}

impl From<Reg> for Known {
    fn from(reg: Reg) -> Known {
        Known::Word(Operand::Reg(reg))
    }
}

impl Optimiser<'_> {
    /// Does what is wanted with `value`. `None` means that no path goes on.
    pub(super) fn deliver(&mut self, value: Known, want: Want) -> Option<Known> {
        match want {
            Want::Value => Some(value),
            Want::Nothing => Some(Known::UNIT),
            Want::Into(to) => {
                let from = self.operand(&value);
                if from != Operand::Reg(to) {
                    self.out.push(Instr::Copy { to, from });
                }
                Some(to.into())
            }
            Want::Test { when, target } => {
                let flag = self.operand(&value);
                self.branch_if_zero(flag, !when, target).map(|()| Known::bool(!when))
            }
            Want::Split(maybe) if matches!(value, Known::Maybe(same) if same.held == maybe.held) => {
                Some(value)
            }
            Want::Split(maybe) if let Known::Optional(Optional { payload, .. }) = value => {
                self.deliver(Known::constant(0), Want::Into(maybe.held));
                self.if_held(payload, |this, held| _ = this.deliver(held, Want::Into(maybe.held)));
                let tag = self.tag(&value);
                self.deliver(Known::Word(tag), Want::Into(maybe.is_some));
                Some(Known::Maybe(maybe))
            }
            Want::Split(maybe) => {
                // Every `None` is one object, whose first field can be read as 0.
                let (tag, kind) = (self.tag(&value), self.out.type_of(maybe.held));
                let held = self.field(&value, 0, kind, Want::Into(maybe.held));
                self.deliver(held, Want::Into(maybe.held));
                self.deliver(Known::Word(tag), Want::Into(maybe.is_some));
                Some(Known::Maybe(maybe))
            }
            Want::Returned => {
                let result = self.operand(&value);
                self.out.push(Instr::Return(result));
                None
            }
        }
    }

    /// Where an instruction should put a value that is wanted so.
    pub(super) fn destination(&mut self, want: Want, ty: Type) -> Reg {
        if let Want::Into(reg) = want { reg } else { self.out.register(ty) }
    }

    /// `value`, in a form that no later assignment changes.
    pub(super) fn snapshot(&mut self, value: Known) -> Known {
        match value {
            Known::Word(from @ Operand::Reg(reg)) if self.out.is_variable(reg) => {
                let to = self.out.register(self.out.type_of(reg));
                self.out.push(Instr::Copy { to, from });
                to.into()
            }
            fixed => fixed,
        }
    }

    pub(super) fn make_closure(&mut self, function: FunctionId) -> Known {
        let captures = self.program[function].captures.iter().map(|var| {
            let value = self.scope.read(var.place);
            self.snapshot(value)
        });
        let closure = Known::closure(function, captures.collect());
        if closure.weight() > MAX_WEIGHT { Known::Word(self.operand(&closure)) } else { closure }
    }

    /// `value` as one word, which allocates it if it is a record, or a closure with captures.
    pub(super) fn operand(&mut self, value: &Known) -> Operand {
        let closure = match value {
            Known::Word(operand) => return *operand,
            Known::Closure(closure) => closure,
            Known::Record(record) => return Operand::Reg(self.allocate(record, Want::Value)),
            Known::Borrowed(value) => return Operand::Reg(self.loan_of(value)),
            &Known::Optional(option) => return Operand::Reg(self.copy_of(option)),
            &Known::Maybe(Maybe { ty, is_some, held }) => {
                let (to, done) = (self.out.register(Type::Option), self.out.label());
                self.out.push(Instr::Copy { to, from: Operand::Const(word::object(0, 0)) });
                self.branch_if_zero(Operand::Reg(is_some), true, done);
                self.allocate(
                    &Record::new(ty, 1, vec![held.into()], Span::default()),
                    Want::Into(to),
                );
                self.out.place(done);
                return Operand::Reg(to);
            }
        };
        let function = self.general_variant(closure.function);
        self.indirect.resize(self.variants.len(), false);
        self.indirect[function as usize] = true;
        let mut fields: Vec<Operand> =
            closure.captures.iter().map(|part| self.operand(part)).collect();
        let (span, mut made) = (self.program[closure.function].span, None);
        // Later records are made first, so that each can be the last field of the one before.
        for start in record_starts(fields.len()).rev() {
            let to = self.out.register(Type::Function);
            let fields = fields.drain(start..).chain(made).collect();
            self.out.push(Instr::Record { to, function, fields, span });
            made = Some(Operand::Reg(to));
        }
        made.unwrap_or(Operand::Const(Reference::Function(function as usize).word()))
    }

    /// Loads what [`Optimiser::operand`] stored for a closure of `function`.
    pub(super) fn unpack(&mut self, function: FunctionId, mut closure: Reg) -> Vec<Known> {
        let captures = &self.program[function].captures;
        let mut later_records = record_starts(captures.len()).skip(1).peekable();
        let mut index = 0;
        let loads = captures.iter().enumerate().map(|(position, var)| {
            if later_records.next_if_eq(&position).is_some() {
                let to = self.out.register(Type::Function);
                self.out.push(Instr::Field { to, closure, index });
                (closure, index) = (to, 0);
            }
            let to = self.out.register(self.kind_of(var.id));
            self.out.push(Instr::Field { to, closure, index });
            index += 1;
            to.into()
        });
        loads.collect()
    }
}
