//! The advice where two kinds of number meet.
//!
//! The narrower is always the one to change, and before any division, so no fix loses a fraction.
//! An integer literal has a type of its own until it meets another, so the literals that gave a
//! variable or a branch its type are those of its class.

use super::checker::Clash;
use super::solved::Types;
use crate::check::draft::{Binder, Draft, Form, LocalId, Node};
use crate::check::expr::{Literal, TypeId};
use crate::syntax::{Advice, fragment, quote};
use crate::{Span, Type};

/// More literals than this are not changed at once.
const MAX_LITERALS: usize = 20;

struct Program<'a> {
    draft: &'a Draft,
    types: &'a Types,
    text: &'a str,
}

/// Where the narrower type of a clash comes from.
struct Cause {
    origin: Option<Advice>,
    variable: Option<LocalId>,
    /// Whether only literals gave it.
    is_literal: bool,
}

/// The advice for each fault.
pub(super) fn advise(
    draft: &Draft,
    types: &Types,
    text: &str,
    clashes: &[Clash],
) -> Vec<(Span, Advice)> {
    let program = Program { draft, types, text };
    let causes: Vec<_> = clashes.iter().map(|clash| program.cause(clash)).collect();
    let each = clashes.iter().zip(&causes).map(|(clash, own)| {
        // Once a variable is to change, its other uses need nothing of their own.
        let is_shared = |(other, cause): &(&Clash, &Cause)| {
            let is_same_class = cause.is_literal && types.class(other.ty) == types.class(clash.ty);
            let is_same_variable = own.variable.is_some() && own.variable == cause.variable;
            other.wide == clash.wide && (is_same_class || is_same_variable)
        };
        let shared =
            clashes.iter().zip(&causes).filter(is_shared).find_map(|(_, it)| it.origin.as_ref());
        (
            clash.fault,
            own.origin.as_ref().or(shared).cloned().unwrap_or_else(|| program.in_place(clash)),
        )
    });
    each.collect()
}

impl Program<'_> {
    /// Advice for where the narrower type comes from, if the fault is there.
    fn origin(&self, clash: &Clash) -> Option<Advice> {
        let variable = self.variable(clash);
        let is_parameter = |local| {
            self.draft.functions.iter().any(|it| it.parameters.iter().any(|it| it.0 == local))
        };
        if clash.is_expected || self.is_target(clash) || variable.is_some_and(is_parameter) {
            let declared = || self.declaration(variable?, clash.wide);
            return self.literals(clash).or_else(declared);
        }
        let value = self.first_value(variable?)?;
        let is_float = clash.ty == TypeId::of(Type::Float);
        (is_float || fragment::divides(self.text, value.span))
            .then(|| self.declaration(variable?, clash.wide))?
    }

    fn cause(&self, clash: &Clash) -> Cause {
        let is_literal = self.literals(clash).is_some();
        Cause { origin: self.origin(clash), variable: self.variable(clash), is_literal }
    }

    fn in_place(&self, clash: &Clash) -> Advice {
        let (narrow, wide) = (self.types.kind(clash.ty), clash.wide);
        let written = &self.text[clash.fault.range()];
        let edit = clash
            .narrow
            .filter(|_| !self.is_target(clash))
            .and_then(|span| self.widened(span, narrow, wide));
        match edit {
            Some((span, text)) if fragment::divides(self.text, span) => {
                Advice::write(span, text).because("convert before dividing, to keep the fraction")
            }
            Some((span, text))
                if fragment::literal_as(&self.text[span.range()], wide).is_some() =>
            {
                Advice::write(span, text)
            }
            Some((span, text)) => {
                Advice::write(span, text).because("nothing is converted implicitly")
            }
            None if clash.is_expected
                && let Some(exact) = fragment::literal_as(written, narrow) =>
            {
                Advice::write(clash.fault, exact)
            }
            None if self.text[..clash.fault.range().start].ends_with("Decimal::from(") => {
                "`Decimal::from` takes an integer: write `dec!(1.5)`, or `Decimal::from_f64(x)`"
                    .into()
            }
            None if self.text[..clash.fault.range().start].ends_with(".pow(") => {
                "for a power with a fraction, write `(n as f64).powf(x)`".into()
            }
            None if narrow == Type::Float => {
                "use `Decimal` throughout, or convert with `Decimal::from_f64(x)` or `d.to_f64()`"
                    .into()
            }
            None => {
                let rounded =
                    if wide == Type::Float { "x.round() as i64" } else { "x.round().to_i64()" };
                format!("an `i64` has no fraction: use `{wide}` where this is declared, or round it with `{rounded}`").into()
            }
        }
    }

    fn widened(&self, span: Span, narrow: Type, wide: Type) -> Option<(Span, String)> {
        match narrow {
            Type::Int => fragment::widened(self.text, span, wide),
            _ => Some((span, fragment::literal_as(&self.text[span.range()], wide)?)),
        }
    }

    /// Changes the literals that alone made the narrower type what it is.
    fn literals(&self, clash: &Clash) -> Option<Advice> {
        let class = Some(self.types.class(clash.ty)).filter(|it| !it.is_fixed())?;
        let literals = self.draft.nodes.iter().filter(|node| {
            matches!(node.form, Form::Literal(Literal::Int(_)))
                && node.ty.is_some_and(|ty| self.types.class(ty) == class)
        });
        let edits = literals.take(MAX_LITERALS + 1).map(|node| {
            Some((node.span, fragment::literal_as(&self.text[node.span.range()], clash.wide)?))
        });
        let edits = edits.collect::<Option<Vec<_>>>().filter(|it| it.len() <= MAX_LITERALS)?;
        let (span, first) = edits.first()?;
        let help =
            format!("{} makes this an integer: write `{first}`", quote(&self.text[span.range()]));
        Some(Advice::new(help).replacing_all(edits))
    }

    /// Changes the `let` of `variable`.
    fn declaration(&self, variable: LocalId, wide: Type) -> Option<Advice> {
        let value = self.first_value(variable)?;
        let (span, text) = self.widened(value.span, self.types.kind(value.ty?), wide)?;
        let help = Advice::write(span, text).because(&format!("make it `{wide}` from the start"));
        let (after_name, colon) = fragment::next(self.text, self.draft[variable].span);
        let annotation =
            (after_name == ":").then(|| (fragment::next(self.text, colon).1, wide.to_string()));
        Some(help.replacing_all(annotation))
    }

    fn first_value(&self, variable: LocalId) -> Option<&Node> {
        let mut statements = self.draft.nodes.iter().flat_map(|node| match &node.form {
            Form::Block(statements, _) => &statements[..],
            _ => &[],
        });
        let binding =
            statements.find(|it| matches!(it.binder, Binder::Local(local) if local == variable))?;
        let value = &self.draft[binding.value];
        let is_let = matches!(fragment::next(self.text, self.draft[variable].span).0, "=" | ":");
        // At a prompt, an earlier entry's variable has a value with no text.
        let is_written = !value.span.range().is_empty() && value.within.is_none();
        (is_let && is_written && !self.draft[variable].is_temporary).then_some(value)
    }

    /// The variable that has the narrower type.
    fn variable(&self, clash: &Clash) -> Option<LocalId> {
        self.draft.nodes.iter().find_map(|node| match node.form {
            Form::Var(local) if Some(node.span) == clash.narrow && node.within.is_none() => {
                Some(local)
            }
            Form::Assign(local, value)
                if clash.narrow.is_none() && self.draft[value].span == clash.fault =>
            {
                Some(local)
            }
            _ => None,
        })
    }

    /// Whether the result is stored where the narrower operand is read from.
    fn is_target(&self, clash: &Clash) -> bool {
        let Some(span) = clash.narrow else { return false };
        let variable = self.variable(clash);
        self.draft.nodes.iter().any(|node| match node.form {
            Form::Assign(local, _) => {
                Some(local) == variable
                    && node.span.start <= span.start
                    && span.end <= node.span.end
            }
            Form::Write(..) => {
                node.span.start <= span.start && span.end < node.span.end && {
                    matches!(
                        fragment::operator_after(self.text, span).0,
                        "+=" | "-=" | "*=" | "/=" | "%="
                    )
                }
            }
            _ => false,
        })
    }
}
