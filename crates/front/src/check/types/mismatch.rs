//! What to say when types do not fit.

use super::checker::{Checker, Clash, Expectation, Reason};
use super::conversions::{
    NO_VALUE, conversion, hint_for, holds, is_number, unquoted, widens, wrapped,
};
use super::solved::Types;
use super::table::Kinds;
use crate::check::draft::{Binder, Draft, Form, Link, Node, NodeId, Operation};
use crate::check::expr::{Literal, TypeId};
use crate::primitive::{BinaryOp, Signature};
use crate::syntax::{Advice, Diagnostic, counted, fragment};
use crate::{Span, Type};

impl Checker<'_, '_> {
    #[cold]
    pub(super) fn mismatch(&mut self, id: NodeId, found: TypeId, expected: Expectation) {
        let is_result = self.types.class(expected.ty) == self.types.class(self.returns.ty);
        if let Some(question) = self.question.filter(|_| is_result) {
            let (failure, value) = (expected.ty, self.draft()[id].span);
            return self.report(|types, _, text| {
                let fault = misplaced_question(types, text, failure, found, question);
                match fault.fixes() {
                    [] if holds(types, failure, found) => {
                        fault.with_help(wrapped(types, text, value, failure))
                    }
                    _ => fault,
                }
            });
        }
        let (fault, from, to) =
            (self.draft()[id].span, self.types.kind(found), self.types.kind(expected.ty));
        if self.draft()[id].within.is_none() && widens(from, to) {
            self.clash(Clash {
                fault,
                narrow: Some(fault),
                ty: found,
                wide: to,
                is_expected: false,
            });
        } else if self.draft()[id].within.is_none() && widens(to, from) {
            let narrow = if let Reason::Branch(first) = expected.reason {
                Some(value_of(self.draft(), first))
            } else {
                None
            };
            self.clash(Clash { fault, narrow, ty: expected.ty, wide: from, is_expected: true });
        }
        self.report(|types, draft, text| {
            let (node, wanted, got) = (&draft[id], types.name(expected.ty), types.name(found));
            let lead = match (node.within, expected.reason) {
                (Some("?"), _) => {
                    return misplaced_question(types, text, found, expected.ty, node.span);
                }
                (Some(name), _) => return unsuited(types, name, found, expected.ty, node.span),
                _ if let Some(fault) = wrong_parameters(types, found, expected.ty, node.span) => {
                    return fault;
                }
                (_, Reason::Branch(_)) => "the branches have different types",
                (_, Reason::ProgramResult) => "wrong result type",
                _ => "mismatched types",
            };
            let fault =
                Diagnostic::new(node.span, format!("{lead}: expected {wanted}, found {got}"));
            let help = || remedy(types, draft, text, node, found, expected.ty);
            match expected.reason {
                Reason::Branch(first) => fault
                    .with_related(value_of(draft, first), format!("this is {wanted}"))
                    .with_any_help(help()),
                Reason::Unterminated => fault.with_help(
                    "a statement that starts with `if` or a block ends at its `}`; add `;` there \
                     to drop its value, or put it in parentheses to use it",
                ),
                Reason::NoResult => {
                    fault.with_help("declare the result with `->`, or drop the value with `;`")
                }
                Reason::Cell => fault.with_help("the cell holds an `i64`").with_any_help(help()),
                Reason::Plain | Reason::Condition | Reason::ProgramResult => {
                    fault.with_any_help(help())
                }
            }
        });
    }

    fn clash(&mut self, clash: Clash) {
        self.clashes.extend((!self.resolver.faults.is_full()).then_some(clash));
    }

    /// Gives the type that the operation will have once it is mended, as far as that is known.
    #[cold]
    pub(super) fn operands_differ(
        &mut self,
        signature: &Signature,
        (left, left_span): (TypeId, Span),
        (right, id): (TypeId, NodeId),
    ) -> TypeId {
        let Node { span: fault, within, .. } = self.draft()[id];
        let (a, b) = (self.types.kind(left), self.types.kind(right));
        let narrow = [(left, left_span, a, b), (right, fault, b, a)]
            .into_iter()
            .find(|it| widens(it.2, it.3));
        let narrow = narrow.filter(|_| within.is_none());
        if let Some((ty, span, _, wide)) = narrow {
            self.clash(Clash { fault, narrow: Some(span), ty, wide, is_expected: false });
        }
        self.report(|types, _, text| {
            if let Some(name) = within {
                return unsuited(types, name, right, left, fault);
            }
            let (first, second) = (types.name(left), types.name(right));
            Diagnostic::new(
                fault,
                format!("`{}` cannot take {first} and {second}", signature.spelling),
            )
            .with_related(left_span, format!("this is {first}"))
            .with_any_help(reconciled(
                types,
                text,
                signature,
                [(left, left_span), (right, fault)],
            ))
        });
        let is_update = || fragment::operator_after(self.resolver.text, left_span).0.len() == 2;
        match narrow {
            _ if signature.overload(Type::Unit).is_some() => TypeId::of(Type::Bool),
            Some((.., wide)) if !self.resolver.faults.is_full() && !is_update() => TypeId::of(wide),
            _ => self.types.table.unknown(),
        }
    }

    pub(super) fn no_overload(
        &mut self,
        signature: &Signature,
        takes: Kinds,
        operand: TypeId,
        span: Span,
    ) {
        self.report(|types, draft, _| {
            let kinds: Vec<_> = takes.iter().map(|kind| format!("`{kind}`")).collect();
            let works = if kinds.len() > 5 {
                "anything but functions".to_owned()
            } else {
                kinds.join(", ")
            };
            let instead = match (signature.name, types.kind(operand)) {
                ("not", Type::Int) => Some("only a `bool` is true or false: write `n == 0`"),
                ("not", Type::Str | Type::List | Type::Map | Type::Set) => {
                    Some("write `x.is_empty()`")
                }
                ("not", Type::Option) => Some("write `x.is_none()`"),
                ("add", Type::List) => Some("to join lists, write `[a, b].concat()`"),
                ("as_i64" | "as_f64", Type::Str) => Some(
                    "write `s.parse::<i64>()` or `s.parse::<f64>()`; a `char` has no code here, \
                     but `c.to_digit(36)` numbers the digits and letters",
                ),
                ("as_i64" | "as_f64", Type::Decimal) => Some("write `d.to_i64()` or `d.to_f64()`"),
                _ => None,
            };
            let call = draft.calls.iter().find(|call| call.site.span == span && call.is_inner);
            let name = call.map_or(signature.spelling, |call| call.site.name);
            Diagnostic::new(span, format!("`{name}` cannot take {}", types.name(operand)))
                .with_help(format!("it works on {works}"))
                .with_any_help(hint_for(types, operand))
                .with_any_help(instead)
        });
    }

    /// Rewords the fault in the first operand of a `||` that is meant to give a default or to join.
    pub(super) fn misused_or(&mut self, operands: &[NodeId]) -> bool {
        let (first, text) = (&self.resolver.draft[operands[0]], self.resolver.text);
        let help = match (first.ty.and_then(|ty| self.types.table.known_kind(ty)), operands) {
            (Some(Type::Str), _) => {
                "`+` joins strings; for a default, write `if s.is_empty() { … } else { s }`".into()
            }
            (Some(Type::Option), &[_, other])
                if let Form::Literal(literal) = &self.resolver.draft[other].form
                    && literal.ty() != Type::Bool =>
            {
                let (other, receiver) =
                    (self.resolver.draft[other].span, fragment::receiver(text, first.span));
                let written = format!("{receiver}.unwrap_or({})", &text[other.range()]);
                Advice::write(first.span.to(other), written).because("for a default")
            }
            _ => return false,
        };
        let Some(fault) = self.resolver.faults.at(first.span) else { return false };
        *fault = Diagnostic::new(first.span, "`||` takes only `bool`").with_help(help);
        true
    }

    /// Rewords the fault in the `b` of `x == a || b`.
    pub(super) fn bare_alternative(&mut self, first: NodeId, bare: NodeId) {
        let (draft, text) = (&self.resolver.draft, self.resolver.text);
        if let (Form::Chain(subject, links), Form::Literal(_)) =
            (&draft[first].form, &draft[bare].form)
            && let [before @ .., Link { operation: Operation::Binary(BinaryOp::Eq, _), .. }] =
                &links[..]
            && let Some(fault) = self.resolver.faults.at(draft[bare].span)
        {
            let (subject, span) =
                (before.last().map_or(draft[*subject].span, |it| it.span), draft[bare].span);
            let written = format!("{} == {}", &text[subject.range()], &text[span.range()]);
            fault.advise(Advice::write(span, written).because("each side of `||` is a whole test"));
        }
    }
}

/// The expression that ends a branch.
fn value_of(draft: &Draft, mut id: NodeId) -> Span {
    while let Form::Block(_, Some(last)) = draft[id].form
        && draft[last].span != draft[id].span
    {
        id = last;
    }
    draft[id].span
}

/// What to do about `node`, which is a `found` where a `wanted` belongs.
fn remedy(
    types: &Types,
    draft: &Draft,
    text: &str,
    node: &Node,
    found: TypeId,
    wanted: TypeId,
) -> Option<Advice> {
    let (from, to) = (types.kind(found), types.kind(wanted));
    Some(match &node.form {
        Form::If(_, None) => "an `if` with no `else` has no value".into(),
        Form::Block(statements, None) => {
            let help = Advice::new("a block's value is its last expression, with no `;` after it");
            let last = statements.last().map(|it| &draft[it.value]);
            let last =
                last.filter(|it| it.ty.is_some_and(|ty| types.name(ty) == types.name(wanted)));
            let is_bound =
                statements.last().is_some_and(|it| !matches!(it.binder, Binder::Nothing));
            let end = last.filter(|_| !is_bound).map(|it| fragment::operator_after(text, it.span));
            help.replacing_all(end.filter(|it| it.0 == ";").map(|(_, span)| (span, String::new())))
        }
        Form::Assign(..) if to == Type::Bool => "to compare, write `==`".into(),
        Form::Literal(Literal::Unit) => return None,
        _ if &text[node.span.range()] == "None" && to != Type::Option => {
            "only an `Option` can be `None`: make the other values `Some(…)`".into()
        }
        _ if types.name(wanted) == "`Ordering`" => {
            "write `a.cmp(b)`, or `a.total_cmp(b)` for floats".into()
        }
        _ if from == Type::Bool && types.name(wanted) == "`Option<_>`" => {
            "give `Some(x)` or `None`, as `test.then(|| x)` does".into()
        }
        _ if holds(types, found, wanted) => hint_for(types, found)?.into(),
        _ if holds(types, wanted, found) => wrapped(types, text, node.span, wanted),
        _ => {
            return conversion(text, node.span, from, to)
                .or_else(|| hint_for(types, found).filter(|_| from != to).map(Advice::from));
        }
    })
}

/// How to give two operands one type.
fn reconciled(
    types: &Types,
    text: &str,
    signature: &Signature,
    sides: [(TypeId, Span); 2],
) -> Option<Advice> {
    let is_comparison = signature.overload(Type::Unit).is_some();
    let is_equality = matches!(signature.name, "eq" | "ne");
    let advise = |(ty, span): (TypeId, Span),
                  (other, other_span): (TypeId, Span)|
     -> Option<Advice> {
        let (kind, other_kind) = (types.kind(ty), types.kind(other));
        let is_target = span == sides[0].1
            && !is_comparison
            && fragment::operator_after(text, span).0.len() == 2;
        Some(match (kind, other_kind) {
            _ if &text[other_span.range()] == "None" => {
                format!("only an `Option` can be `None`; {} always has a value", types.name(ty)).into()
            }
            _ if is_equality && holds(types, other, ty) => wrapped(types, text, span, other),
            (_, Type::Option) if is_comparison && kind != Type::Option => {
                format!("the `Option` may be `None`: write `.is_some_and(|x| x {} …)`, or `.unwrap_or(default)`", signature.spelling).into()
            }
            (_, Type::Option | Type::Result) if kind != other_kind => hint_for(types, other)?.into(),
            _ if is_target => return None,
            (Type::Unit, _) => NO_VALUE.into(),
            (Type::Str, Type::Enum) => {
                let (owner, name) = (types.declaration(other)?, text[span.range()].trim_matches('"'));
                let path = format!("{}::{name}", owner.name);
                let general = || format!("write the variant, as in `{}::…`", owner.name).into();
                owner.tag(name).map_or_else(general, |_| Advice::write(span, path))
            }
            (Type::Str, _) if is_number(other_kind) && let Some(number) = unquoted(text, span, other_kind) => number,
            (Type::Str, Type::Int) if signature.name == "mul" && text[span.range()].starts_with('"') => {
                "to repeat a string, write `s.repeat(n)`".into()
            }
            (Type::Str, _) if is_number(other_kind) && is_equality => {
                "for a code, make both strings; for an amount, read it with `.parse::<i64>()`".into()
            }
            (Type::Str, _) if signature.name != "add" || sides[0].1 == other_span && fragment::operator_after(text, other_span).0 == "+=" => {
                conversion(text, span, kind, other_kind)?
            }
            (_, Type::Str) if signature.name == "add" && unquoted(text, other_span, kind).is_none() => {
                conversion(text, span, kind, other_kind)?
            }
            (Type::Bool, Type::Int) if !is_comparison => conversion(text, span, kind, other_kind)?,
            (Type::Function, _) => conversion(text, span, kind, other_kind)?,
            _ => return None,
        })
    };
    advise(sides[1], sides[0]).or_else(|| advise(sides[0], sides[1]))
}

/// For a mismatch in the library's own code, which the user knows only by `name`.
fn unsuited(types: &Types, name: &str, found: TypeId, wanted: TypeId, span: Span) -> Diagnostic {
    let (a, b) = (types.name(wanted), types.name(found));
    let (message, help) = match name {
        "sum" | "product" => (
            format!("`{name}` cannot make {b} from items of {a}"),
            Some(match types.kind(wanted) {
                Type::Int => "its result has the type of its items: convert them first, as in `.map(|n| n as f64)`",
                _ => "its result has the type of its items: make them numbers of that type first, with `.map(…)`",
            }.to_owned()),
        ),
        "collect" => (
            format!("`collect` needs items of {a} for this result, but they are {b}"),
            hint_for(types, found).map(|_| "to keep the values that are there, add `.flatten()`".to_owned()),
        ),
        _ => (format!("the types do not suit `{name}`: expected {a}, found {b}"), hint_for(types, found)),
    };
    Diagnostic::new(span, message).with_any_help(help)
}

fn wrong_parameters(
    types: &Types,
    found: TypeId,
    wanted: TypeId,
    span: Span,
) -> Option<Diagnostic> {
    let (has, needs) = (types.table.signature(found)?.0, types.table.signature(wanted)?.0);
    let is_tuple = matches!(needs, [only] if types.kind(*only) == Type::Tuple && types.parts(*only).len() == has.len());
    (has.len() != needs.len()).then(|| {
        let message = format!(
            "this function has {}, but is called with {}",
            counted(has.len(), "parameter"),
            counted(needs.len(), "argument")
        );
        let help = is_tuple.then_some("the argument is a tuple: take it apart, as in `|(a, b)| …`");
        Diagnostic::new(span, message).with_any_help(help)
    })
}

fn misplaced_question(
    types: &Types,
    text: &str,
    failure: TypeId,
    returns: TypeId,
    span: Span,
) -> Diagnostic {
    let help = match (types.kind(failure), types.kind(returns)) {
        (Type::Option, Type::Result) => "give it an error first, with `.ok_or(error)?`".into(),
        (Type::Result, Type::Option) => "drop the error first, with `.ok()?`".into(),
        (Type::Result, Type::Result) => "convert the error first, with `.map_err(…)?`".into(),
        (Type::Option, _) if let Some((span, mapped)) = fragment::optional_chain(text, span) => {
            Advice::write(span, mapped).because("to reach into an `Option` and go on")
        }
        _ => Advice::from("return an `Option` or a `Result`, or use `.unwrap_or(default)`"),
    };
    let (failure, returns) = (types.name(failure), types.name(returns));
    let message = format!(
        "`?` may return {failure} from the whole function or program, which gives {returns}"
    );
    Diagnostic::new(span, message).with_help(help)
}
