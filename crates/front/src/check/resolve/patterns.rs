//! Resolving patterns, and binding their variables.

use std::collections::{BTreeMap, BTreeSet};

use super::Resolver;
use super::blocks::defined_twice;
use super::paths::{Named, prelude_variant};
use super::records::misshapen;
use super::scope::{Local, Lookup, Mark, Meaning};
use crate::check::draft::{Binder, Constructor, NodeId, Pattern, PatternId, PatternNode, Sequence};
use crate::check::expr::TypeId;
use crate::syntax::ast::{self, Name, Parts, Path, Syntax};
use crate::syntax::{Diagnostic, list, quote};
use crate::variant::Fields;
use crate::{Span, descend};

/// The variables of one pattern.
#[derive(Default)]
struct Variables<'a> {
    all: BTreeMap<&'a str, (Local, Span)>,
    /// Those bound so far in the alternatives being resolved, in order and as a set.
    bound: Vec<&'a str>,
    is_bound: BTreeSet<&'a str>,
}

impl<'a> Resolver<'a> {
    /// A pattern that must always match. There, a name is a variable unless it is a unit struct's.
    ///
    /// Its names may not have been defined `since`.
    pub(super) fn binder(&mut self, id: ast::PatternId, since: Option<Mark>) -> Binder {
        match self.ast[id].0 {
            ast::Pattern::Wild => Binder::Nothing,
            ast::Pattern::Name { name, mutable, inner: None }
                if mutable || !self.is_unit_struct(name.text) =>
            {
                let local = self.variable(name, mutable);
                self.define_once(since.unwrap_or(self.scopes.mark()), name, Meaning::Local(local));
                Binder::Local(local.id)
            }
            _ => Binder::Pattern(self.pattern_since(id, since.unwrap_or(self.scopes.mark())), None),
        }
    }

    /// Leaves its variables in scope.
    pub(super) fn pattern(&mut self, id: ast::PatternId) -> PatternId {
        self.pattern_since(id, self.scopes.mark())
    }

    fn pattern_since(&mut self, id: ast::PatternId, since: Mark) -> PatternId {
        let mut variables = Variables::default();
        let pattern = self.part(id, &mut variables);
        for (text, (local, span)) in variables.all {
            self.define_once(since, Name { text, span }, Meaning::Local(local));
        }
        pattern
    }

    fn variable(&mut self, name: Name<'a>, mutable: bool) -> Local {
        let id = self.temporary(name.span);
        self.draft[id].is_temporary = self.template.is_some();
        self.own(id, mutable)
    }

    fn part(&mut self, id: ast::PatternId, variables: &mut Variables<'a>) -> PatternId {
        let pattern = descend(|| self.pattern_form(id, variables));
        self.add_pattern(pattern.unwrap_or(Pattern::Wild), self.ast[id].1)
    }

    /// `None` once a fault has been reported.
    fn pattern_form(
        &mut self,
        id: ast::PatternId,
        variables: &mut Variables<'a>,
    ) -> Option<Pattern> {
        let (syntax, span) = (&self.ast[id].0, self.ast[id].1);
        Some(match syntax {
            ast::Pattern::Wild => Pattern::Wild,
            ast::Pattern::Rest => {
                self.faults.report(|| {
                    Diagnostic::new(span, "`..` goes once in a tuple or a slice")
                        .with_help("`_` matches anything")
                });
                return None;
            }
            ast::Pattern::Name { name, mutable: false, inner: None }
                if self.is_constant(name.text) =>
            {
                return self.constant_pattern(&Path::of(*name));
            }
            &ast::Pattern::Name { name, mutable, inner } => {
                let local = self.bind(name, mutable, variables);
                Pattern::Bind(local.id, inner.map(|inner| self.part(inner, variables)))
            }
            ast::Pattern::Value(value) => Pattern::Value(self.expr(*value)),
            ast::Pattern::Range(range) => {
                let [start, end] =
                    [range.start, range.end].map(|bound| bound.map(|it| self.bound(it)));
                Pattern::Range { start, end, inclusive: range.inclusive }
            }
            ast::Pattern::Tuple(parts) => Pattern::Tuple(self.sequence(parts, false, variables)),
            ast::Pattern::Slice(parts) => Pattern::Slice(self.sequence(parts, true, variables)),
            ast::Pattern::Or(alternatives) => self.alternatives(alternatives, variables),
            ast::Pattern::Variant(path, Parts::Unit, _) => return self.constant_pattern(path),
            ast::Pattern::Variant(path, Parts::Positional(parts), _) => {
                let (constructor, parts) =
                    (self.variant(path), self.sequence(parts, false, variables));
                return self.positional(constructor?, parts, span);
            }
            ast::Pattern::Variant(path, Parts::Named(fields), has_rest) => {
                let constructor = self.braced(path);
                let parts: Vec<_> =
                    fields.iter().map(|(_, field)| self.part(*field, variables)).collect();
                let variant = &*constructor.as_ref()?.variant;
                let (positions, missing) =
                    self.positions(variant, fields.iter().map(|(name, _)| *name))?;
                if !has_rest && !missing.is_empty() {
                    self.faults.report(|| match variant.fields.names() {
                        [] => misshapen(variant, span),
                        names => Diagnostic::new(
                            span,
                            format!(
                                "this pattern leaves out {}",
                                list(missing.iter().map(|&at| &*names[at]))
                            ),
                        )
                        .with_help("end it with `..` to ignore the other fields"),
                    });
                }
                Pattern::Variant(
                    constructor?,
                    positions.into_iter().map(|at| at as u32).zip(parts).collect(),
                )
            }
        })
    }

    fn is_unit_struct(&self, name: &str) -> bool {
        matches!(self.scopes.peek(name), Lookup::Found(Meaning::Variant(id, _))
            if matches!(&self.draft.declarations[id].variants[..], [only] if only.variant.fields == Fields::Unit))
    }

    fn is_constant(&self, name: &str) -> bool {
        match self.scopes.peek(name) {
            Lookup::Found(meaning) => matches!(meaning, Meaning::Const(_) | Meaning::Variant(..)),
            _ => prelude_variant(name).is_some(),
        }
    }

    fn constant_pattern(&mut self, path: &Path<'a>) -> Option<Pattern> {
        match self.named(path) {
            Named::Variant(constructor, _) if constructor.variant.fields == Fields::Unit => {
                return Some(Pattern::Variant(constructor, Vec::new()));
            }
            Named::Variant(constructor, _) => {
                self.faults.report(|| misshapen(&constructor.variant, path.span))
            }
            named @ (Named::Constant(_) | Named::Meaning(Meaning::Const(_))) => {
                return Some(Pattern::Value(self.value_of(named, path.span)));
            }
            Named::Reported => {}
            _ => self.faults.report(|| {
                Diagnostic::new(path.span, "a pattern needs a literal or a `const` here")
                    .with_help("to compare with a variable, write a guard: `n if n == limit`")
            }),
        }
        None
    }

    fn bound(&mut self, id: ast::Id) -> NodeId {
        match &self.ast[id].0 {
            Syntax::Path(path) if let Some(Pattern::Value(value)) = self.constant_pattern(path) => {
                value
            }
            _ => self.expr(id),
        }
    }

    fn positional(
        &mut self,
        constructor: Constructor,
        parts: Sequence,
        span: Span,
    ) -> Option<Pattern> {
        let given = parts.before.len() + parts.after.len();
        match constructor.variant.fields {
            Fields::Positional(count)
                if given == count || (given < count && parts.rest.is_some()) =>
            {
                let after = ((count - parts.after.len()) as u32..).zip(parts.after);
                Some(Pattern::Variant(constructor, (0..).zip(parts.before).chain(after).collect()))
            }
            _ => {
                self.faults.report(|| misshapen(&constructor.variant, span));
                None
            }
        }
    }

    fn sequence(
        &mut self,
        parts: &[ast::PatternId],
        is_slice: bool,
        variables: &mut Variables<'a>,
    ) -> Sequence {
        let (ast, mut sequence) = (self.ast, Sequence::default());
        for &part in parts {
            let rest = match ast[part].0 {
                _ if sequence.rest.is_some() => {
                    sequence.after.push(self.part(part, variables));
                    continue;
                }
                ast::Pattern::Rest => Pattern::Wild,
                ast::Pattern::Name { name, mutable, inner: Some(inner) }
                    if is_slice && matches!(ast[inner].0, ast::Pattern::Rest) =>
                {
                    Pattern::Bind(self.bind(name, mutable, variables).id, None)
                }
                _ => {
                    sequence.before.push(self.part(part, variables));
                    continue;
                }
            };
            sequence.rest = Some(self.add_pattern(rest, ast[part].1));
        }
        sequence
    }

    fn alternatives(&mut self, all: &[ast::PatternId], variables: &mut Variables<'a>) -> Pattern {
        let (start, mut first) = (variables.bound.len(), None);
        let resolved = all.iter().map(|&alternative| {
            let pattern = self.part(alternative, variables);
            let own: BTreeSet<&str> = variables.bound.drain(start..).collect();
            own.iter().for_each(|name| _ = variables.is_bound.remove(name));
            if let Some(name) =
                first.get_or_insert_with(|| own.clone()).symmetric_difference(&own).next()
            {
                let message = || format!("{} must be bound in every alternative", quote(name));
                self.faults.report(|| Diagnostic::new(self.ast[alternative].1, message()));
            }
            pattern
        });
        let resolved = resolved.collect();
        variables.bound.extend(first.iter().flatten());
        variables.is_bound.extend(first.iter().flatten());
        Pattern::Or(resolved)
    }

    fn bind(&mut self, name: Name<'a>, mutable: bool, variables: &mut Variables<'a>) -> Local {
        if !variables.is_bound.insert(name.text) {
            self.faults.report(|| defined_twice(name));
        }
        variables.bound.push(name.text);
        variables
            .all
            .entry(name.text)
            .or_insert_with(|| (self.variable(name, mutable), name.span))
            .0
    }

    fn add_pattern(&mut self, pattern: Pattern, span: Span) -> PatternId {
        self.draft.patterns.push(PatternNode {
            pattern,
            span: self.placed(span),
            ty: TypeId::default(),
        });
        PatternId(self.draft.patterns.len() as u32 - 1)
    }
}
