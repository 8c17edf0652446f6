//! Erasure: from a typed expression to a [`Script`], by way of the language's own text.
//!
//! So the result passes the same checker as any other program, and can be read.

use std::sync::Arc;

use frunk::HNil;
use typenum::{True, Unsigned};

use super::code::control::Range;
use super::exp::expression::Exp;
use super::exp::lambda::Abs;
use super::exp::node::{
    Apply0, Apply1, Apply2, Catch, Closed, For, If, Let, Loop, Then, Throw, Val, While,
};
use super::exp::term::Term;
use super::run::bit::Bit;
use super::run::variables::Binding;
use super::value::data::{Constant, Data, DataList, Fixed, Sealed};
use super::value::function::{App, Share};
use super::value::lift::{Held, Lifted, Loaded, RustFn};
use super::value::operation::{Cons, Get, Load, Print, Set, Store};
use super::value::primitive::{Named, Prim};
use super::value::text::Str;
use super::words::blame::Blamed;
use crate::check::expr::HostSignature;
use crate::runtime::{HostError, HostFunction};
use crate::{HostFn, HostResult, Inputs, LoadError, Loader, Output, Script, StopKind, Value};

/// A syntax tree that [`Exp::erase`] accepts: any whose Rust functions are `Send + Sync + 'static`.
///
/// ```
/// use stackwell::{Value, typed::prelude::*};
///
/// fn vat(cents: i64) -> Exp<i64, False, impl Expression<i64> + Erase> {
///     val(cents) * 19
/// }
/// assert_eq!(vat(2).erase()?.run(&[])?, Value::Int(38));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "this expression cannot be erased",
    note = "a function that returns `impl Expression<…>` must add `+ Erase`"
)]
pub trait Erase: Sealed {
    #[doc(hidden)]
    fn text(&self, printer: &mut Printer) -> Text;
}

/// A list of arguments or captured variables.
pub trait EraseList {
    fn texts(&self, printer: &mut Printer) -> Vec<String>;
}

#[derive(Debug, Default)]
pub struct Printer {
    /// The variables in scope, innermost last. No name is used twice, so scopes may be merged.
    scope: Vec<String>,
    names: usize,
    loader: Loader,
}

#[derive(Debug)]
pub struct Text {
    source: String,
    level: Level,
}

/// How tightly a text binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    /// The inside of a block.
    Statements,
    /// What is simplest to bracket whenever it is an operand: a closure, cast, loop or assignment.
    Loose,
    /// An `if`, which may follow `else` as it is.
    If,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Prefix,
    Atom,
}

impl<T, X: Bit, R> Exp<T, X, R> {
    /// The same expression as a [`Script`], which any machine can run.
    ///
    /// It gives the same value, output, stops and steps. One exception is a lifted function that
    /// is used as a value, which there takes a step like any closure. The only errors are those of
    /// the limits on a program's text, such as a constant string of over 16 MiB.
    ///
    /// ```
    /// use stackwell::{Machine, Value, typed::prelude::*};
    ///
    /// let script = catch(val(1) + throw(), val(2)).erase()?;
    /// assert_eq!(script.text(), "catch(1 + throw(), 2)");
    /// assert_eq!(script.on(Machine::Register)?.run(&[])?, Value::Int(2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn erase(&self) -> Result<Script, LoadError>
    where
        R: Term<T, X> + Erase,
    {
        let mut printer = Printer::default();
        let text = self.repr.text(&mut printer);
        printer.loader.script(&text.source)
    }
}

impl Level {
    fn of(self, source: String) -> Text {
        Text { source, level: self }
    }

    fn of_operator(spelling: &str) -> Level {
        match spelling {
            "+" | "-" => Level::Sum,
            "*" | "/" | "%" => Level::Product,
            _ => Level::Comparison,
        }
    }
}

impl Text {
    /// This text where nothing looser than `level` may stand.
    fn at(self, level: Level) -> String {
        match self.level {
            own if own >= level => self.source,
            Level::Statements if level == Level::Loose => self.block(),
            Level::Statements => format!("({})", self.block()),
            _ => format!("({})", self.source),
        }
    }

    /// This text where only what binds more tightly than `level` may stand.
    fn above(self, level: Level) -> String {
        if self.level == level { format!("({})", self.source) } else { self.at(level) }
    }

    fn value(self) -> String {
        self.at(Level::Loose)
    }

    fn block(self) -> String {
        format!("{{ {} }}", self.source)
    }

    fn is_integer_literal(&self) -> bool {
        self.source.chars().all(|c| c.is_ascii_digit() || "-()".contains(c))
    }
}

impl Printer {
    fn fresh(&mut self, prefix: char) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn variable<I: Unsigned>(&self) -> &str {
        &self.scope[self.scope.len() - 1 - I::USIZE]
    }

    /// Prints `body` with `names` in scope, innermost first.
    fn under(&mut self, names: &[String], body: &impl Erase) -> Text {
        self.scope.extend(names.iter().rev().cloned());
        let text = body.text(self);
        self.scope.truncate(self.scope.len() - names.len());
        text
    }

    /// Names a host function, which `register` adds to the loader.
    fn function(&mut self, register: impl FnOnce(Loader, &str) -> Loader) -> Text {
        let name = self.fresh('f');
        self.loader = register(std::mem::take(&mut self.loader), &name);
        Level::Atom.of(name)
    }
}

fn number(source: String) -> Text {
    if source.starts_with('-') { Level::Prefix.of(source) } else { Level::Atom.of(source) }
}

macro_rules! erase {
    ($([$($generics:tt)*] $node:ty: |$this:pat_param, $printer:pat_param| $text:expr;)*) => {$(
        impl<$($generics)*> Erase for $node {
            fn text(&self, $printer: &mut Printer) -> Text {
                let $this = self;
                $text
            }
        }
    )*};
}

erase! {
    [] Val<i64>: |node, _| number(node.constant.to_string());
    [] Val<bool>: |node, _| Level::Atom.of(node.constant.to_string());
    [] Val<()>: |_, _| Level::Atom.of("()".to_owned());
    [] Val<&str>: |node, _| Level::Atom.of(format!("{:?}", node.constant));
    [] Val<Str<'_>>: |node, _| Level::Atom.of(format!("{:?}", node.constant));
    [] Val<f64>: |node, _| match node.constant {
        x if x.is_nan() => Level::Product.of("0.0 / 0.0".to_owned()),
        x if x.is_infinite() => Level::Product.of(format!("{:?} / 0.0", x.signum())),
        x => number(format!("{x:?}")),
    };
    [const BITS: i64] Val<Fixed<i64, BITS>>: |node, p| Val::new(node.constant.value()).text(p);
    [const BITS: i64] Val<Fixed<f64, BITS>>: |node, p| Val::new(node.constant.value()).text(p);
    [const BITS: i64] Val<Fixed<bool, BITS>>: |node, p| Val::new(node.constant.value()).text(p);
    [F: HostFn<Signature> + Clone, Signature, P, T, X]
    Val<Lifted<Held<F>, Signature, P, T, X>>: |node, p|
        p.function(|loader, name| loader.function(name, node.constant.function.get().clone()));

    [] Throw: |node, _| Level::Atom.of(match node.message {
        "" => "throw()".to_owned(),
        message => format!("throw({message:?})"),
    });
    [Body: Erase, H: Erase, X] Catch<Body, H, X>: |Catch { body, handler, .. }, p|
        Level::Atom.of(format!("catch({}, {})", body.text(p).value(), handler.text(p).value()));

    [] Apply0<Get>: |_, _| Level::Atom.of("get()".to_owned());
    [R: Erase, A] Apply1<Set, R, A>: |node, p|
        Level::Atom.of(format!("set({})", node.operand.text(p).value()));
    [R: Erase, A] Apply1<Print, R, A>: |node, p|
        Level::Atom.of(format!("print({})", node.operand.text(p).value()));

    [Op: Named, R: Erase, A] Apply1<Prim<Op>, R, A>: |node, p| {
        let (operand, op) = (node.operand.text(p), Op::SPELLING);
        if op == Op::NAME {
            Level::Atom.of(format!("{}.{op}()", operand.at(Level::Atom)))
        } else if op.starts_with("as ") {
            Level::Loose.of(format!("{} {op}", operand.at(Level::Prefix)))
        } else {
            Level::Prefix.of(format!("{op}{}", operand.at(Level::Atom)))
        }
    };
    [Op: Named, Zero: Bit, L: Erase, R: Erase, A, B] Apply2<Prim<Op, Zero>, L, R, A, B>: |node, p| {
        let (left, mut right, op) = (node.left.text(p), node.right.text(p), Op::SPELLING);
        if op == Op::NAME {
            return Level::Atom.of(format!("{}.{op}({})", left.at(Level::Atom), right.value()));
        }
        // A divisor that the types allow to be zero must not become a literal that is not.
        if Zero::THROWS && ["/", "%"].contains(&op) && right.is_integer_literal() {
            right = Level::Sum.of(format!("0 + {}", right.above(Level::Sum)));
        }
        let level = Level::of_operator(op);
        let left = if level == Level::Comparison { left.above(level) } else { left.at(level) };
        level.of(format!("{left} {op} {}", right.above(level)))
    };

    [C: Erase, Y: Erase, N: Erase] If<C, Y, N>: |If { condition, yes, no, .. }, p| {
        let (condition, yes, no) = (condition.text(p), yes.text(p), no.text(p));
        if no.source == "false" {
            Level::And.of(format!("{} && {}", condition.at(Level::And), yes.above(Level::And)))
        } else if yes.source == "true" {
            Level::Or.of(format!("{} || {}", condition.at(Level::Or), no.above(Level::Or)))
        } else {
            let no = if no.level == Level::If { no.source } else { no.block() };
            Level::If.of(format!("if {} {} else {no}", condition.at(Level::Or), yes.block()))
        }
    };
    [L: Erase, R: Erase, A] Then<L, R, A>: |Then { first, second, .. }, p|
        Level::Statements.of(format!("{}; {}", first.text(p).source, second.text(p).source));
    [C: Erase, Body: Erase, A] While<C, Body, A>: |node, p| {
        let condition = node.condition.text(p).at(Level::Or);
        Level::Loose.of(format!("while {condition} {}", node.body.text(p).block()))
    };
    [Body: Erase, A] Loop<Body, A, True>: |node, p|
        Level::Loose.of(format!("loop {}", node.body.text(p).block()));
    [Start: Erase, End: Erase, Body: Erase, Bounds: Range, A]
    For<Start, End, Body, Bounds, A>: |node, p| {
        let (start, end) = (node.start.text(p).at(Level::Sum), node.end.text(p).at(Level::Sum));
        let name = [p.fresh('v')];
        let body = p.under(&name, &node.body).block();
        Level::Loose.of(format!("for {} in {start}{}{end} {body}", name[0], Bounds::SPELLING))
    };

    [I: Unsigned] Apply0<Load<I>>: |_, p| Level::Atom.of(p.variable::<I>().to_owned());
    [I: Unsigned, R: Erase, A] Apply1<Store<I>, R, A>: |node, p| {
        let value = node.operand.text(p).value();
        Level::Loose.of(format!("{} = {value}", p.variable::<I>()))
    };
    [Init: Erase, Body: Erase, Kind: Binding, A: Data] Let<Init, Body, Kind, A>: |node, p| {
        let (init, name) = (node.init.text(p).value(), [p.fresh('v')]);
        let body = p.under(&name, &node.body).source;
        let keyword = if Kind::MUTABLE { "let mut" } else { "let" };
        Level::Statements.of(format!("{keyword} {}: {} = {init}; {body}", name[0], A::spelling()))
    };
    [R: Erase, Demand, Verdict] Blamed<R, Demand, Verdict>: |node, p| node.tree.text(p);
    [R: Erase, X] Closed<R, X>: |node, p| node.inner.text(p);

    [Body: Erase, Captures: EraseList, P: DataList, C, T, X]
    Abs<Captures, Body, P, C, T, X>: |node, p| {
        let types = P::spellings();
        let mut names: Vec<String> = types.iter().map(|_| p.fresh('v')).collect();
        let parameters: Vec<String> =
            names.iter().zip(types).map(|(name, ty)| format!("{name}: {ty}")).collect();
        names.extend(node.captures.texts(p));
        let body = p.under(&names, &node.body).value();
        Level::Loose.of(format!("|{}| {body}", parameters.join(", ")))
    };
    [R: Erase, X, F] Apply1<Share<X>, R, F>: |node, p| node.operand.text(p);
    [L: Erase, R: EraseList, F, P] Apply2<App, L, R, F, P>: |Apply2 { left, right, .. }, p|
        Level::Atom.of(format!("{}({})", left.text(p).at(Level::Atom), right.texts(p).join(", ")));
}

impl<F, In, Out, Signature, P, T, X> Erase for Val<Lifted<Loaded<F, In, Out>, Signature, P, T, X>>
where
    F: RustFn<Signature, P, Return = In> + Send + Sync + 'static,
    In: Inputs + 'static,
    Out: Output + 'static,
{
    fn text(&self, printer: &mut Printer) -> Text {
        let Loaded { program, inputs } = self.constant.function.clone();
        let body = Arc::new(move |arguments: &[Value<'_>]| {
            match program.run(&inputs.get().invoke_erased(arguments)) {
                Ok(result) => result.into_result().map_err(HostError::Throw),
                Err(stop) if stop.kind() == StopKind::Exception => {
                    Err(HostError::Throw(stop.message().to_owned()))
                }
                Err(stop) => Err(HostError::Stop(stop)),
            }
        });
        let (parameters, result) = (F::parameters(), Out::TYPE);
        printer.function(|loader, name| {
            loader.host_function(HostFunction {
                signature: HostSignature { name: name.into(), parameters, result, throws: true },
                body,
            })
        })
    }
}

impl EraseList for Val<HNil> {
    fn texts(&self, _: &mut Printer) -> Vec<String> {
        Vec::new()
    }
}

impl<L: Erase, R: EraseList, A, B> EraseList for Apply2<Cons, L, R, A, B> {
    fn texts(&self, printer: &mut Printer) -> Vec<String> {
        [vec![self.left.text(printer).value()], self.right.texts(printer)].concat()
    }
}
