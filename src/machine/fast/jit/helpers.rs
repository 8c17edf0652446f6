//! The functions that generated code calls. Every parameter and result is one word.

#![allow(improper_ctypes_definitions, reason = "generated code only passes a `Run` on")]

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{iter, slice};

use super::context::{Context, Report, RootFrame, Shared, Status};
use crate::check::TypeId;
use crate::machine::fast::words::{Operation, RECORD_FIELDS, Run, Runtime, Word, word};
use crate::runtime::primitive::{Apply, BinaryOp, UnaryOp};
use crate::runtime::{Stop, StopKind, Type, data};

impl Context<'_, '_> {
    /// Runs `work`, and leaves its failure or its panic for generated code to see in `status`.
    #[inline(always)]
    fn attempt(&mut self, work: impl FnOnce(&mut Self) -> Result<Word, Stop>) -> Word {
        let report = match catch_unwind(AssertUnwindSafe(|| work(self))) {
            Ok(Ok(word)) => return word,
            Ok(Err(stop)) => Report::Stop(stop),
            Err(payload) => Report::Panic(payload),
        };
        self.fail(report);
        0
    }

    #[cold]
    fn fail(&mut self, report: Report) {
        let is_throw = matches!(&report, Report::Stop(stop) if stop.kind() == StopKind::Exception);
        self.shared.status = if is_throw { Status::Threw } else { Status::Stopped };
        self.reported = Some(Box::new(report));
    }

    /// [`Context::attempt`], for `work` that may allocate its result.
    #[inline(always)]
    fn allocate(&mut self, work: impl FnOnce(&mut Runtime<'_>) -> Result<Word, Stop>) -> Word {
        self.allocate_with(|runtime| work(runtime).map(|result| [result; 2]))
    }

    /// The same, where `work` gives its result and one more word that has no root yet.
    #[inline(always)]
    fn allocate_with(
        &mut self,
        work: impl FnOnce(&mut Runtime<'_>) -> Result<[Word; 2], Stop>,
    ) -> Word {
        let result = self.attempt(|this| {
            let results = work(this.runtime)?;
            if this.runtime.is_collection_due() {
                this.collect(results)?;
            }
            Ok(results[0])
        });
        self.see_heap();
        result
    }

    #[cold]
    fn collect(&mut self, results: [Word; 2]) -> Result<(), Stop> {
        let mut next = self.shared.roots;
        let frames = iter::from_fn(|| {
            // SAFETY: a function links its frame on entry, with `len` initialised words after the
            // header, and unlinks it on every exit. So each one in the list is on the stack now.
            unsafe {
                let RootFrame { caller, len } = *next.as_ref()?;
                let roots = slice::from_raw_parts(next.add(1).cast::<Word>(), len);
                next = caller;
                Some(roots)
            }
        });
        let roots = frames.flatten().chain(self.waiting).copied().chain(results);
        self.runtime.collect(roots, self.stack_bytes())
    }
}

/// Makes a call on another stack. If the limit on memory or the system allows none, it stops the
/// run as the function itself would.
///
/// # Safety
///
/// `function` checks the stack, and `words` is an array for its gate, holding its arguments.
pub(super) unsafe extern "C" fn call_on_new_stack(
    context: &mut Context<'_, '_>,
    function: usize,
    words: *mut Word,
) -> Word {
    let used = context.stack_bytes();
    let gated = context.image.tops[function].filter(|_| used < context.stack_allowance());
    // SAFETY: as the caller promises. The first word is the countdown, coming and going.
    unsafe {
        if gated.and_then(|gated| context.with_room(used, |it| it.call(gated, words))).is_none() {
            context.shared.status = Status::Stopped;
            *words = !*words;
        }
    }
    0
}

/// Runs `work` on the context that `shared` starts. If it stands alone, the run gives up instead.
///
/// # Safety
///
/// `shared` is what the running code was given.
#[inline(always)]
unsafe fn unless_alone(
    shared: *mut Shared<'_>,
    work: impl FnOnce(&mut Context<'_, '_>) -> Result<Word, Stop>,
) -> Word {
    // SAFETY: as the caller promises.
    unsafe {
        if (*shared).has_context == 0 {
            (*shared).status = Status::Stopped;
            return 0;
        }
        (*shared.cast::<Context<'_, '_>>()).attempt(work)
    }
}

/// # Safety
///
/// As for [`unless_alone`].
pub(super) unsafe extern "C" fn refuel(shared: *mut Shared<'_>) -> Word {
    let refuel = |this: &mut Context<'_, '_>| {
        let meter = &mut this.runtime.meter;
        meter.countdown = 0;
        meter.refuel().map_err(Stop::new)?;
        this.shared.countdown = meter.countdown as i64;
        Ok(0)
    };
    // SAFETY: as the caller promises.
    unsafe { unless_alone(shared, refuel) }
}

/// [`operate`], for an operation that allocates nothing.
///
/// # Safety
///
/// As for that, and for [`unless_alone`].
pub(super) unsafe extern "C" fn consult(
    shared: *mut Shared<'_>,
    run: Run,
    operation: &Operation,
    operands: *mut Word,
    count: usize,
) -> Word {
    // SAFETY: as the caller promises.
    unsafe {
        let operands = slice::from_raw_parts_mut(operands, count);
        unless_alone(shared, |this| run(this.runtime, operation, operands))
    }
}

pub(super) extern "C" fn unary(
    context: &mut Context<'_, '_>,
    op: usize,
    ty: usize,
    a: Word,
) -> Word {
    context.attempt(|this| this.runtime.unary(UnaryOp::ALL[op], Type::ALL[ty], a))
}

/// The same for one that makes a string. Only then has the code the roots for a collection.
pub(super) extern "C" fn unary_text(
    context: &mut Context<'_, '_>,
    op: usize,
    ty: usize,
    a: Word,
) -> Word {
    context.allocate(|runtime| runtime.unary(UnaryOp::ALL[op], Type::ALL[ty], a))
}

pub(super) extern "C" fn char_count(context: &mut Context<'_, '_>, text: Word) -> Word {
    context.attempt(|this| this.runtime.char_count(text))
}

pub(super) extern "C" fn integer_text(context: &mut Context<'_, '_>, value: i64) -> Word {
    context.allocate(|runtime| runtime.integer_text(value))
}

pub(super) extern "C" fn binary(
    context: &mut Context<'_, '_>,
    op: usize,
    ty: usize,
    a: Word,
    b: Word,
) -> Word {
    let (op, ty) = (BinaryOp::ALL[op], Type::ALL[ty]);
    context.attempt(|this| this.runtime.binary(op, ty, a, b))
}

/// `+` on strings, the only such operator to make one.
pub(super) extern "C" fn concat(context: &mut Context<'_, '_>, a: Word, b: Word) -> Word {
    context.allocate(|runtime| runtime.concat(a, b))
}

/// For a primitive on floats that cannot fail, and so needs no context.
pub(super) extern "C" fn float_unary(op: usize, a: Word) -> Word {
    let result = UnaryOp::ALL[op].apply(&word::scalar(Type::Float, a));
    result.and_then(Result::ok).map_or(0, |value| word::of_scalar(&value))
}

pub(super) extern "C" fn float_binary(op: usize, a: Word, b: Word) -> Word {
    let result =
        BinaryOp::ALL[op].apply((&word::scalar(Type::Float, a), &word::scalar(Type::Float, b)));
    result.and_then(Result::ok).map_or(0, |value| word::of_scalar(&value))
}

pub(super) extern "C" fn texts_equal(context: &mut Context<'_, '_>, a: Word, b: Word) -> Word {
    context.attempt(|this| this.runtime.texts_equal(a, b))
}

pub(super) extern "C" fn record(
    context: &mut Context<'_, '_>,
    function: usize,
    a: Word,
    b: Word,
    c: Word,
    d: Word,
) -> Word {
    let fields: [Word; RECORD_FIELDS] = [a, b, c, d];
    context.allocate(|runtime| Ok(runtime.heap.record(function, fields)))
}

/// # Safety
///
/// `arguments` points to `count` initialised words.
pub(super) unsafe extern "C" fn call_host(
    context: &mut Context<'_, '_>,
    index: usize,
    arguments: *const Word,
    count: usize,
) -> Word {
    // SAFETY: as the caller promises.
    let arguments = unsafe { slice::from_raw_parts(arguments, count) };
    context.allocate(|runtime| runtime.call_host(index, arguments))
}

/// # Safety
///
/// `operands` points to `count` initialised words, which nothing else uses meanwhile.
pub(super) unsafe extern "C" fn operate(
    context: &mut Context<'_, '_>,
    run: Run,
    operation: &Operation,
    operands: *mut Word,
    count: usize,
) -> Word {
    // SAFETY: as the caller promises.
    let operands = unsafe { slice::from_raw_parts_mut(operands, count) };
    context.allocate_with(|runtime| {
        Ok([run(runtime, operation, operands)?, operands.first().copied().unwrap_or(0)])
    })
}

/// Makes room to allocate `size` words in line.
pub(super) extern "C" fn reserve(context: &mut Context<'_, '_>, size: usize) -> Word {
    context.allocate(|_| Ok(0));
    if context.shared.status == Status::Running {
        context.attempt(|this| this.runtime.reserve(size).map(|()| 0));
    }
    context.see_heap();
    0
}

pub(super) extern "C" fn own(
    context: &mut Context<'_, '_>,
    handle: Word,
    ty: usize,
    more: usize,
) -> Word {
    context.allocate(|runtime| runtime.own(handle, TypeId(ty as u32), more))
}

pub(super) extern "C" fn out_of_bounds(
    context: &mut Context<'_, '_>,
    len: usize,
    index: i64,
) -> Word {
    context.attempt(|_| Err(data::out_of_bounds(len, index)))
}

pub(super) extern "C" fn print(context: &mut Context<'_, '_>, ty: usize, value: Word) -> Word {
    context.attempt(|this| this.runtime.print(Type::ALL[ty], value).map(|()| 0))
}

pub(super) extern "C" fn get(context: &mut Context<'_, '_>) -> Word {
    context.attempt(|this| Ok(this.runtime.host.get() as Word))
}

pub(super) extern "C" fn set(context: &mut Context<'_, '_>, value: Word) -> Word {
    context.attempt(|this| {
        this.runtime.host.set(value as i64);
        Ok(0)
    })
}

pub(super) extern "C" fn mask(context: &mut Context<'_, '_>, unblocked: Word) -> Word {
    let before = std::mem::replace(&mut context.runtime.unblocked, unblocked != 0);
    context.see_mask();
    before.into()
}

pub(super) extern "C" fn take_interrupt(context: &mut Context<'_, '_>) -> Word {
    context.runtime.is_interrupted().into()
}
