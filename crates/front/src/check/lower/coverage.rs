//! Whether patterns match every value, and which can never be reached.
//!
//! It is the algorithm of Maranget's *Warnings for pattern matching*, run once for all the rows:
//! split the values by the constructor of the first column, and go on with each part.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Lowerer;
use crate::check::Types;
use crate::check::draft::{NodeId, Pattern, PatternId, Sequence};
use crate::check::expr::{Expr, Literal, TypeId};
use crate::syntax::Diagnostic;
use crate::variant::Fields;
use crate::{Type, descend};

/// How many cells all of a program's checks may visit. The problem is exponential at worst.
pub(super) const BUDGET: usize = 10_000_000;

/// A pattern without its variables.
pub(super) enum Shape {
    Any,
    Variant(TypeId, u32, Vec<Shape>),
    /// Integers, or `bool`s as 0 and 1, from the first through the second.
    Between(TypeId, i64, i64),
    /// Some of endlessly many values. Equal strings are known to be the same.
    Opaque(Option<Arc<String>>),
    /// The flag is a `..` between the two.
    Slice(TypeId, Vec<Shape>, bool, Vec<Shape>),
    Or(Vec<Shape>),
}

pub(super) enum Coverage {
    /// `needs_rust_types` if a `usize` below zero, or an array of another length, would not match.
    Complete {
        unreachable: Vec<usize>,
        needs_rust_types: bool,
    },
    Misses(String),
    TooHard,
}

impl Lowerer<'_> {
    pub(super) fn shape(&mut self, id: PatternId) -> Shape {
        let node = &self.draft[id];
        let each = |this: &mut Self, parts: &[PatternId]| {
            parts.iter().map(|&part| descend(|| this.shape(part))).collect::<Vec<_>>()
        };
        let fields = |this: &Self, tag| {
            this.types.as_ref().map_or(0, |types| types.fields(node.ty, tag).len())
        };
        match &node.pattern {
            Pattern::Wild | Pattern::Bind(_, None) => Shape::Any,
            Pattern::Bind(_, Some(inner)) => descend(|| self.shape(*inner)),
            Pattern::Value(value) => match self.value_of(*value) {
                Some(Literal::Int(n)) => Shape::Between(node.ty, n, n),
                Some(Literal::Bool(b)) => Shape::Between(node.ty, b.into(), b.into()),
                Some(Literal::Str(text)) => Shape::Opaque(Some(text)),
                _ => Shape::Opaque(None),
            },
            &Pattern::Range { start, end, inclusive } => {
                let [start, last] = [(start, i64::MIN), (end, i64::MAX)].map(|(bound, open)| {
                    bound.map_or(Some(Literal::Int(open)), |it| self.value_of(it))
                });
                let (Some(Literal::Int(start)), Some(Literal::Int(last))) = (start, last) else {
                    return Shape::Opaque(None);
                };
                match last
                    .checked_sub(i64::from(end.is_some() && !inclusive))
                    .filter(|&last| start <= last)
                {
                    Some(last) => Shape::Between(node.ty, start, last),
                    None => {
                        self.faults.report(|| {
                            Diagnostic::new(node.span, "this range is empty")
                                .with_help("write the lower bound first")
                        });
                        Shape::Any
                    }
                }
            }
            Pattern::Variant(constructor, given) => {
                let mut all: Vec<_> =
                    (0..fields(self, constructor.variant.tag)).map(|_| Shape::Any).collect();
                self.spent += all.len();
                given
                    .iter()
                    .for_each(|&(at, field)| all[at as usize] = descend(|| self.shape(field)));
                Shape::Variant(node.ty, constructor.variant.tag, all)
            }
            Pattern::Tuple(Sequence { before, after, .. }) if before.len() + after.len() == 0 => {
                Shape::Any
            }
            Pattern::Tuple(Sequence { before, after, .. }) => {
                let mut all = each(self, before);
                all.resize_with(fields(self, 0) - after.len(), || Shape::Any);
                all.extend(each(self, after));
                self.spent += all.len();
                Shape::Variant(node.ty, 0, all)
            }
            Pattern::Slice(Sequence { before, rest, after }) => {
                Shape::Slice(node.ty, each(self, before), rest.is_some(), each(self, after))
            }
            Pattern::Or(alternatives) => Shape::Or(each(self, alternatives)),
        }
    }

    fn value_of(&mut self, value: NodeId) -> Option<Literal> {
        let value = self.expr(value);
        if let Expr::Literal(literal) = &self.out[value].expr {
            Some(literal.clone())
        } else {
            None
        }
    }
}

/// Each row is a pattern, and whether it has a guard.
pub(super) fn check(types: &Types, rows: &[(Shape, bool)], budget: &mut usize) -> Coverage {
    let mut missed = String::new();
    for trusts_rust in [false, true] {
        let mut search =
            Search { types, trusts_rust, budget: &mut *budget, reached: vec![false; rows.len()] };
        let all = rows.iter().enumerate().map(|(index, (shape, guarded))| Row {
            index,
            guarded: *guarded,
            columns: vec![shape],
        });
        match search.missing(all.collect(), 1) {
            Ok(None) => {
                let unreachable = (0..rows.len()).filter(|&row| !search.reached[row]).collect();
                return Coverage::Complete { unreachable, needs_rust_types: trusts_rust };
            }
            Ok(Some(mut values)) => missed = values.pop().unwrap_or_default(),
            Err(OverBudget) if rows.iter().any(|row| matches!(row, (Shape::Any, false))) => {
                return Coverage::Complete { unreachable: Vec::new(), needs_rust_types: false };
            }
            Err(OverBudget) => return Coverage::TooHard,
        }
    }
    Coverage::Misses(missed)
}

struct OverBudget;

#[derive(Clone)]
struct Row<'s> {
    index: usize,
    guarded: bool,
    /// The first column is last.
    columns: Vec<&'s Shape>,
}

/// One part of the values of the first column.
#[derive(Clone, Copy)]
enum Part {
    Variant(TypeId, u32),
    Integer(TypeId, i64),
    /// Lists of this length, or with the flag of at least that.
    Length(usize, bool),
    /// What only a wildcard matches, or one opaque value.
    Other,
}

struct Search<'a> {
    types: &'a Types,
    trusts_rust: bool,
    budget: &'a mut usize,
    reached: Vec<bool>,
}

impl Search<'_> {
    /// A value for each of `width` columns, the first last, that no row matches.
    fn missing<'s>(
        &mut self,
        rows: Vec<Row<'s>>,
        width: usize,
    ) -> Result<Option<Vec<String>>, OverBudget> {
        let is_total =
            |row: &Row<'_>| row.columns.iter().rev().all(|shape| matches!(shape, Shape::Any));
        let (mut live, mut pending) = (Vec::new(), rows);
        pending.reverse();
        while let Some(mut row) = pending.pop() {
            self.spend(width + 1)?;
            if let Some(Shape::Or(alternatives)) = row.columns.last() {
                self.spend(alternatives.len() * width)?;
                row.columns.pop();
                pending.extend(
                    alternatives
                        .iter()
                        .rev()
                        .map(|each| Row { columns: [&row.columns[..], &[each]].concat(), ..row }),
                );
            } else if is_total(&row) && live.is_empty() {
                self.reached[row.index] = true;
                if !row.guarded {
                    return Ok(None);
                }
            } else if is_total(live.push_mut(row)) && live.last().is_some_and(|row| !row.guarded) {
                break;
            }
        }
        if live.is_empty() {
            return Ok(Some(vec!["_".to_owned(); width]));
        }
        let wild: Vec<usize> = (0..live.len())
            .filter(|&at| matches!(live[at].columns[width - 1], Shape::Any))
            .collect();
        let mut found = None;
        for (part, mut own) in self.split(&live)? {
            let arity = self.arity(part);
            self.spend((own.len() + wild.len() + 1) * (width + arity))?;
            own.extend(&wild);
            own.sort_unstable();
            let rows = own.into_iter().map(|at| open(&live[at], arity)).collect();
            if let Some(mut values) = descend(|| self.missing(rows, width - 1 + arity))? {
                let parts = values.split_off(width - 1).into_iter().rev().collect();
                values.push(self.describe(part, parts));
                found = found.or(Some(values));
            }
        }
        Ok(found)
    }

    /// The parts that the first column tells apart, each with the rows that name it.
    fn split(&mut self, rows: &[Row<'_>]) -> Result<Vec<(Part, Vec<usize>)>, OverBudget> {
        let heads =
            rows.iter().enumerate().filter_map(|(at, row)| Some((at, *row.columns.last()?)));
        let heads: Vec<_> = heads.filter(|(_, shape)| !matches!(shape, Shape::Any)).collect();
        let (mut parts, mut texts) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
        for &(at, shape) in &heads {
            match shape {
                Shape::Opaque(Some(text)) => texts.entry(text).or_default().push(at),
                Shape::Opaque(None) => parts.push((Part::Other, vec![at])),
                _ => {}
            }
        }
        parts.extend(texts.into_values().map(|rows| (Part::Other, rows)));
        let known = match heads
            .iter()
            .map(|(_, shape)| *shape)
            .find(|shape| !matches!(shape, Shape::Opaque(_)))
        {
            Some(&Shape::Variant(ty, ..)) => self.variants(ty, &heads),
            Some(&Shape::Between(ty, ..)) => self.intervals(ty, &heads)?,
            Some(&Shape::Slice(ty, ..)) => self.lengths(ty, &heads)?,
            _ => vec![(Part::Other, Vec::new())],
        };
        Ok(known.into_iter().chain(parts).collect())
    }

    /// Those that are named, and one that stands for the others.
    fn variants(&self, ty: TypeId, heads: &[(usize, &Shape)]) -> Vec<(Part, Vec<usize>)> {
        let mut by_tag = BTreeMap::<_, Vec<_>>::new();
        for &(at, shape) in heads {
            if let Shape::Variant(_, tag, _) = shape {
                by_tag.entry(*tag).or_default().push(at);
            }
        }
        let unnamed = (0..self.types.variant(ty, 0).siblings).find(|tag| !by_tag.contains_key(tag));
        by_tag.extend(unnamed.map(|tag| (tag, Vec::new())));
        by_tag.into_iter().map(|(tag, rows)| (Part::Variant(ty, tag), rows)).collect()
    }

    fn intervals(
        &mut self,
        ty: TypeId,
        heads: &[(usize, &Shape)],
    ) -> Result<Vec<(Part, Vec<usize>)>, OverBudget> {
        let domain = match self.types.kind(ty) {
            Type::Bool => 0..=1,
            _ if self.trusts_rust && self.types.is_natural(ty) => 0..=i64::MAX,
            _ => i64::MIN..=i64::MAX,
        };
        let ranges = heads.iter().filter_map(|&(at, shape)| {
            if let Shape::Between(_, first, last) = *shape { Some((at, first, last)) } else { None }
        });
        let cuts = ranges
            .clone()
            .flat_map(|(_, first, last)| [Some(first), last.checked_add(1)])
            .flatten();
        let mut starts: Vec<i64> =
            cuts.chain([*domain.start()]).filter(|start| domain.contains(start)).collect();
        starts.sort_unstable();
        starts.dedup();
        // Each interval is shown by its value nearest to zero.
        let ends = starts.iter().skip(1).map(|next| next - 1).chain([*domain.end()]);
        let mut parts: Vec<_> = starts
            .iter()
            .zip(ends)
            .map(|(&start, end)| (Part::Integer(ty, 0.clamp(start, end)), Vec::new()))
            .collect();
        for (at, first, last) in ranges {
            let covered = starts.partition_point(|&start| start < first)
                ..starts.partition_point(|&start| start <= last);
            self.spend(covered.len())?;
            parts[covered].iter_mut().for_each(|(_, rows)| rows.push(at));
        }
        parts.sort_by_key(
            |(part, _)| if let Part::Integer(_, n) = part { n.unsigned_abs() } else { 0 },
        );
        Ok(parts)
    }

    fn lengths(
        &mut self,
        ty: TypeId,
        heads: &[(usize, &Shape)],
    ) -> Result<Vec<(Part, Vec<usize>)>, OverBudget> {
        let slices = heads.iter().filter_map(|&(at, shape)| match shape {
            Shape::Slice(_, before, has_rest, after) => {
                Some((at, before.len(), *has_rest, after.len()))
            }
            _ => None,
        });
        let (mut exact, mut front, mut back) = (0, 0, 0);
        for (_, before, has_rest, after) in slices.clone() {
            if has_rest {
                (front, back) = (front.max(before), back.max(after))
            } else {
                exact = exact.max(before + 1)
            }
        }
        // From this length on, longer lists match the same rows.
        let longest = exact.max(front + back);
        let array = self
            .types
            .length(ty)
            .filter(|_| self.trusts_rust)
            .map(|length| longest.min(length as usize));
        let lengths = array.map_or(0..=longest, |length| length..=length);
        self.spend(lengths.clone().count() * heads.len())?;
        let rows = |length: usize| {
            slices.clone().filter(move |&(_, before, has_rest, after)| {
                if has_rest { before + after <= length } else { before == length }
            })
        };
        Ok(lengths
            .map(|length| {
                (Part::Length(length, length == longest), rows(length).map(|(at, ..)| at).collect())
            })
            .collect())
    }

    fn arity(&self, part: Part) -> usize {
        match part {
            Part::Variant(ty, tag) => self.types.fields(ty, tag).len(),
            Part::Length(length, _) => length,
            Part::Integer(..) | Part::Other => 0,
        }
    }

    fn describe(&self, part: Part, mut parts: Vec<String>) -> String {
        // A message shows only the start.
        parts.truncate(20);
        parts.iter_mut().for_each(|part| part.truncate(part.floor_char_boundary(200)));
        match part {
            Part::Other => "_".to_owned(),
            Part::Integer(ty, n) if self.types.kind(ty) == Type::Bool => (n != 0).to_string(),
            Part::Integer(_, n) => n.to_string(),
            Part::Length(_, or_more) => format!(
                "[{}]",
                parts
                    .into_iter()
                    .chain(or_more.then(|| "..".to_owned()))
                    .collect::<Vec<_>>()
                    .join(", ")
            ),
            Part::Variant(ty, tag) => {
                match (self.types.variant(ty, tag), &self.types.variant(ty, tag).fields) {
                    (variant, Fields::Unit) => variant.to_string(),
                    (variant, Fields::Positional(_)) => format!("{variant}({})", parts.join(", ")),
                    (variant, Fields::Named(names)) => {
                        let shown = names
                            .iter()
                            .zip(parts)
                            .filter(|(_, part)| part != "_")
                            .map(|(name, part)| format!("{name}: {part}, "));
                        format!("{variant} {{ {}.. }}", shown.collect::<String>())
                    }
                }
            }
        }
    }

    fn spend(&mut self, cells: usize) -> Result<(), OverBudget> {
        *self.budget = self.budget.checked_sub(cells).ok_or(OverBudget)?;
        Ok(())
    }
}

/// `row`, with its first column replaced by that column's `arity` parts.
fn open<'s>(row: &Row<'s>, arity: usize) -> Row<'s> {
    let (first, others) =
        row.columns.split_last().expect("a row with no columns matches everything");
    let (before, after): (&[Shape], &[Shape]) = match first {
        Shape::Variant(_, _, fields) => (fields, &[]),
        Shape::Slice(_, before, _, after) => (before, after),
        _ => (&[], &[]),
    };
    let between = std::iter::repeat_n(&Shape::Any, arity - before.len() - after.len());
    let parts = before.iter().chain(between).chain(after).rev();
    Row { columns: others.iter().copied().chain(parts).collect(), ..*row }
}
