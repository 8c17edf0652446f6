//! Operators, and the primitives that read data.

use stackwell_front::check::expr::{Constant, Expr, ExprId, Link, Literal, Operation};
use stackwell_front::primitive::format::{Count, Format, Piece};
use stackwell_front::primitive::{
    BinaryOp, DataOp, Failure, Field, Notation, Primitive, RegexOp, Signature, UnaryOp,
};
use stackwell_front::{Span, Type};

use super::{Atom, Flow, Throws, Writer};
use crate::rules::ownership::looks_into_list;
use crate::rules::types::{ROUNDING, Ty};

impl Writer<'_> {
    pub(super) fn chain(&mut self, first: ExprId, links: &[Link]) -> Flow {
        let mut so_far = match (&self.core[first].expr, &links[0].operation) {
            (_, Operation::Call(_)) => self.callee(first)?,
            (Expr::Var(var), look)
                if self.ownership.is_unshared(var.id) && looks_into_list(look) =>
            {
                self.variables[&var.id].clone()
            }
            _ => self.expr(first)?,
        };
        for link in links {
            let (ty, later) = (self.catalogue.ty(link.ty), link.operation.operands());
            let atoms = self.operands(Some(so_far), later)?;
            self.span = link.span;
            so_far = match link.operation {
                Operation::Unary(UnaryOp::ToString) if atoms[0].ty == Ty::Str => atoms[0].clone(),
                Operation::Unary(op) => {
                    self.scalar(&format!("unary(op::{op:?}"), op.signature(), &atoms, None, ty)
                }
                Operation::Binary(op, right) => self.binary(op, &atoms, right, ty),
                Operation::Call(_) => self.call(&atoms[0], &atoms[1..]),
                Operation::Apply(ref primitive, _) => {
                    self.primitive(primitive, atoms, later.last().copied(), ty, link.span)?
                }
            };
        }
        Some(so_far)
    }

    pub(super) fn binary(&mut self, op: BinaryOp, atoms: &[Atom], right: ExprId, ty: Ty) -> Atom {
        match (op, &atoms[0].ty) {
            (BinaryOp::Add, Ty::Str) => {
                let joined = self.hold(atoms[0].owned());
                self.statement(format!("{joined}.push(cx, &{})?", atoms[1].code));
                Atom::value(joined, ty)
            }
            (BinaryOp::Eq, Ty::Str) => {
                self.bind(format!("equal(cx, &{}, &{})?", atoms[0].code, atoms[1].code), ty)
            }
            _ => self.scalar(&format!("binary(op::{op:?}"), op.signature(), atoms, Some(right), ty),
        }
    }

    /// An entry of the table of scalars. `call` is its call, up to the operands.
    fn scalar(
        &mut self,
        call: &str,
        signature: &Signature,
        atoms: &[Atom],
        last: Option<ExprId>,
        ty: Ty,
    ) -> Atom {
        let kind = match atoms[0].ty {
            Ty::Bool => Type::Bool,
            Ty::Int => Type::Int,
            Ty::Float => Type::Float,
            Ty::Str => Type::Str,
            _ => Type::Unit,
        };
        let failure = signature.overload(kind).map_or(Failure::Total, |overload| overload.failure);
        // Rust's own operator means the same, and is much less for rustc to do.
        if signature.notation == Notation::Operator
            && failure == Failure::Total
            && kind != Type::Str
        {
            let (last, left) =
                (&atoms[atoms.len() - 1].code, if atoms.len() == 2 { &atoms[0].code } else { "" });
            return self.bind(format!("{left} {} {last}", signature.spelling), ty);
        }
        if kind == Type::Str {
            self.statement(format!("work(cx, {}.len())?", atoms[0].code));
        }
        let borrow = if kind == Type::Str { "&*" } else { "" };
        let operands: String =
            atoms.iter().map(|atom| format!(", {borrow}{}", atom.code)).collect();
        let value = self.attempt(&format!("{call}{operands})"), self.throws_on(failure, last));
        if ty == Ty::Str {
            let text = self.hold(value);
            return self.bind(format!("Text::new(cx, {text})?"), ty);
        }
        self.bind(value, ty)
    }

    /// As the checker decides it, given the last operand.
    fn throws_on(&self, failure: Failure, last: Option<ExprId>) -> Throws {
        let is_non_zero = last.is_some_and(|last| match self.core[last].expr {
            Expr::Literal(Literal::Int(value)) => value != 0,
            Expr::Constant(at) => matches!(self.core.constants[at as usize], Constant::Decimal(it) if it.mantissa() != 0),
            _ => false,
        });
        match failure {
            Failure::Throws => Throws::Maybe,
            Failure::Divides if !is_non_zero => Throws::Maybe,
            _ => Throws::Never,
        }
    }

    pub(super) fn primitive(
        &mut self,
        primitive: &Primitive,
        atoms: Vec<Atom>,
        last: Option<ExprId>,
        ty: Ty,
        span: Span,
    ) -> Flow {
        let owned = atoms.iter().map(Atom::owned);
        let code = match *primitive {
            Primitive::Table(op) => return self.row(op, &atoms, last, ty, span),
            Primitive::Build(ref variant) => {
                let record = self.catalogue.build(&ty, variant.tag, false, owned);
                if self.catalogue.is_recursive(&ty) {
                    format!("Node::new(cx, {record})?")
                } else {
                    record
                }
            }
            Primitive::List => {
                format!("List::new(cx, Vec::from([{}]))?", owned.collect::<Vec<_>>().join(","))
            }
            Primitive::Field(Field::At(at)) => return Some(self.field(&atoms[0], 0, at)),
            Primitive::Part(ref variant, at) => {
                return Some(self.field(&atoms[0], variant.tag, at));
            }
            Primitive::Is(ref variant) => {
                let Atom { code, ty, .. } = &atoms[0];
                let [own, host] =
                    [false, true].map(|of_host| self.catalogue.variant(ty, variant.tag, of_host).0);
                match self.catalogue.is_recursive(ty) {
                    true => format!(
                        "{code}.is(|it| matches!(it, {own} {{ .. }}), |it| matches!(it, {host} {{ .. }}))"
                    ),
                    false => format!("matches!({code}, {own} {{ .. }})"),
                }
            }
            Primitive::Format(ref format) => {
                let (primitive, operands) = (once(&pieces(format)), self.lend(&atoms));
                self.attempt(&format!("written(cx, {primitive}, {operands})"), Throws::Uncounted)
            }
            Primitive::Regex(op, ref regex) => {
                let regex = once(&format!("regex(RegexOp::{op:?}, {:?})", regex.text()));
                match op {
                    RegexOp::IsMatch => format!("is_match(cx, {regex}, &{})?", atoms[0].code),
                    RegexOp::Captures => format!("captures(cx, {regex}, &{})?", atoms[0].code),
                    RegexOp::ReplaceAll => {
                        let operands = self.lend(&atoms);
                        self.attempt(&format!("written(cx, {regex}, {operands})"), Throws::Never)
                    }
                }
            }
            Primitive::Stuck(ref reason) => {
                self.statement(format!("return Err(stuck(cx, {reason:?}).into())"));
                return None;
            }
            _ => return self.refuse(span, "untyped code"),
        };
        Some(self.bind(code, ty))
    }

    fn field(&mut self, whole: &Atom, tag: u32, at: u32) -> Atom {
        let (path, mut fields) = self.catalogue.variant(&whole.ty, tag, false);
        let ((name, ty), mut record) = (fields.swap_remove(at as usize), whole.code.clone());
        if self.catalogue.is_recursive(&whole.ty) {
            let slot = self.hold("None");
            record = format!("(*{})", self.hold(format!("{record}.get(&mut {slot})")));
        }
        let is_struct =
            matches!(whole.ty, Ty::Record(it) if self.catalogue.records[it].kind == Type::Struct);
        if is_struct || path.is_empty() {
            return whole.part(format!("({record}.{name})"), ty);
        }
        let part = self.name("t");
        self.statement(format!(
            "let {path} {{ {name}: {part}, .. }} = &{record} else {{ mismatched() }}"
        ));
        whole.part(format!("(*{part})"), ty)
    }

    /// The part of `whole` that `reference` refers to.
    fn within(&mut self, whole: &Atom, reference: String, ty: Ty) -> Atom {
        let reference = self.hold(reference);
        whole.part(format!("(*{reference})"), ty)
    }

    pub(super) fn row(
        &mut self,
        op: DataOp,
        atoms: &[Atom],
        last: Option<ExprId>,
        ty: Ty,
        span: Span,
    ) -> Flow {
        use DataOp::*;
        let [a, b, c] = [0, 1, 2].map(|at| atoms.get(at).map_or("", |atom| &atom.code));
        let throws = self.throws_on(op.failure(), last);
        let ordered =
            |test: &str| format!("compare(cx, &{a}, &{b})?.is_some_and(Ordering::{test})");
        let either = |test: &str| {
            format!(
                "if order(cx, &{a}, &{b})?.{test}() {{ {} }} else {{ {} }}",
                atoms[0].owned(),
                atoms[1].owned()
            )
        };
        let code = match op {
            Equal => format!("equal(cx, &{a}, &{b})?"),
            Unequal => format!("!equal(cx, &{a}, &{b})?"),
            Less => ordered("is_lt"),
            AtMost => ordered("is_le"),
            Greater => ordered("is_gt"),
            AtLeast => ordered("is_ge"),
            Cmp => format!("order(cx, &{a}, &{b})?"),
            PartialCmp => format!("compare(cx, &{a}, &{b})?"),
            Least => either("is_le"),
            Greatest => either("is_gt"),
            Tag => format!("{a}.tag() as i64"),
            Panic => return self.throw(&format!("&{a}")),

            ListLen | MapLen => format!("{a}.count()"),
            ListIsEmpty | MapIsEmpty => format!("{a}.count() == 0"),
            ListAt | ListIndex | FromEnd => {
                let index =
                    if op == FromEnd { format!("{a}.count() - 1 - {b}") } else { b.to_owned() };
                let slot = self.hold("None");
                let item = self.attempt(&format!("{a}.at({index}, &mut {slot})"), throws);
                return Some(self.within(&atoms[0], item, atoms[0].ty.parts()[0].clone()));
            }
            Middle => format!("{a}.between(cx, {b}, {a}.count() - {c})?"),
            ListBetween => format!("{a}.between(cx, {b}, {c})?"),
            ListOf => self
                .attempt(&format!("List::times(cx, {}, {b})", atoms[0].owned()), Throws::Uncounted),
            ListContains => format!("{a}.contains(cx, &{b})?"),
            Reversed => format!("{a}.reversed(cx)?"),
            Sorted => format!("{a}.sorted(cx)?"),
            Deduplicated => format!("{a}.deduplicated(cx)?"),
            JoinTexts => format!("{a}.join(cx, &{b})?"),
            Flattened => format!("{a}.flattened(cx)?"),

            MapNew | SetNew => "Table::empty()".to_owned(),
            MapOf => format!("Table::of_entries(cx, &{a})?"),
            SetOf => format!("Table::of_keys(cx, &{a})?"),
            Seek => format!("{a}.seek(cx, &{b})?"),
            LookUp => format!("{a}.look_up(cx, &{b})?"),
            SetContains => format!("{a}.look_up(cx, &{b})? >= 0"),
            MapIndex | KeyAt | ValueAt => {
                let place = if op == MapIndex {
                    self.attempt(&format!("present({a}.look_up(cx, &{b})?)"), throws)
                } else {
                    b.to_owned()
                };
                let (place, slot) = (self.hold(place), self.hold("None"));
                let (half, at) = if op == KeyAt { ("key", 0) } else { ("value", 1) };
                let part = atoms[0].ty.parts()[at].clone();
                let reference = format!("{a}.{half}_at(cx, {place}, &mut {slot})?");
                return Some(self.within(&atoms[0], reference, part));
            }
            EndPlace => format!("{a}.end(cx)?"),
            PlaceAfter => format!("{a}.after(cx, {b})?"),
            PlaceBefore => format!("{a}.before(cx, {b})?"),

            // Each other row is on scalars and text, and has one meaning for every machine.
            _ if ["Vec<", "BTree"].iter().any(|kind| op.signature().contains(kind)) => {
                return self.refuse(span, &format!("`{}`", op.name()));
            }
            _ => {
                let source =
                    if atoms[0].ty == Ty::Str { format!("Some(&{a})") } else { "None".to_owned() };
                let (operands, result) = (self.lend(atoms), self.catalogue.inner(&ty));
                let throws = if op == Repeat { Throws::Uncounted } else { throws };
                self.attempt(
                    &format!("row::{op:?}::<{result}, M>(cx, {source}, {operands})"),
                    throws,
                )
            }
        };
        Some(self.bind(code, ty))
    }

    /// A slice of `Operand`s.
    fn lend(&mut self, atoms: &[Atom]) -> String {
        let each = atoms.iter().map(|Atom { code, ty, .. }| match ty {
            Ty::Bool => format!("Operand::bool({code}),"),
            Ty::Int => format!("Operand::int({code}),"),
            Ty::Float => format!("Operand::float({code}),"),
            Ty::Decimal => format!("Operand::decimal({code}),"),
            Ty::Str => format!("Operand::text(&{code}),"),
            Ty::Record(ROUNDING) => format!("Operand::rounding({code}.tag()),"),
            _ => format!("Operand::shown(&{}),", self.hold(format!("show(cx, &{code})?"))),
        });
        format!("&[{}]", each.collect::<String>())
    }
}

/// A reference to a `Primitive` that is made when it is first needed.
fn once(primitive: &str) -> String {
    format!("{{ static ONCE: LazyLock<Primitive> = LazyLock::new(|| {primitive}); &ONCE }}")
}

fn pieces(format: &Format) -> String {
    let count = |count: &Option<Count<u32>>| {
        count.map_or("None".to_owned(), |count| format!("Some(Count::{count:?})"))
    };
    let each = format.pieces.iter().map(|piece| match piece {
        Piece::Text(text) => format!("Piece::Text(String::from({text:?})),"),
        Piece::Value { value, style, width, precision } => {
            format!(
                "Piece::Value {{ value: {value}, style: {style:?}, width: {}, precision: {} }},",
                count(width),
                count(precision)
            )
        }
    });
    format!("format(Vec::from([{}]))", each.collect::<String>())
}
