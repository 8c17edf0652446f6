//! The checks that wait until every type is known.

use super::checker::{Checker, Requirement};
use super::conversions::hint_for;
use crate::annotation::Bound;
use crate::check::cycles::Graph;
use crate::check::expr::TypeId;
use crate::syntax::Diagnostic;
use crate::{Span, Type};

impl Checker<'_, '_> {
    pub(super) fn require(&mut self, bound: Bound, ty: TypeId, span: Span) {
        let is_met = bound != Bound::Signed
            && matches!(self.types.table.known_kind(ty), Some(Type::Int | Type::Str | Type::Bool));
        self.requirements.extend((!is_met).then_some(Requirement { bound, ty, span }));
    }

    pub(super) fn check_requirements(&mut self) {
        if let Some((origin, kind)) = self.infinite() {
            return self.report(|_, _, _| match kind {
                Type::Function => {
                    Diagnostic::new(origin, "this function's type would have to contain itself")
                        .with_help("use a `fn` for recursion, or run the program untyped")
                }
                _ => Diagnostic::new(origin, "this value's type would have to contain itself")
                    .with_help("only a `struct` or an `enum` can hold itself"),
            });
        } else if self.requirements.is_empty() {
            return;
        }
        let [with_function, with_float] = self.holders([Type::Function, Type::Float]);
        for Requirement { bound, ty, span } in std::mem::take(&mut self.requirements) {
            let (root, kind) = (self.types.class(ty).0 as usize, self.types.kind(ty));
            let (problem, help) = match bound {
                Bound::Compare | Bound::Key if with_function[root] => {
                    ("cannot be compared, since a function cannot", "compare the other parts")
                }
                Bound::Key if with_float[root] => (
                    "has no total order, since floats have none",
                    "use `sort_by`, `min_by` or `max_by` with `a.total_cmp(b)`; for a key, use an integer or a `Decimal`",
                ),
                Bound::Display
                    if kind.is_compound() || matches!(kind, Type::Unit | Type::Function) =>
                {
                    ("cannot be written with `{}`", "write `{:?}`")
                }
                Bound::Signed if self.types.is_natural(ty) => {
                    self.report(|_, _, _| {
                        Diagnostic::new(span, "on a `usize`, this would differ from Rust, since a `usize` can go below zero here")
                            .with_help("for `a.saturating_sub(b)` write `a.max(b) - b`; for `a.checked_sub(b)`, `(a >= b).then(|| a - b)`")
                    });
                    continue;
                }
                _ => continue,
            };
            self.report(|types, _, _| {
                let unwrap = hint_for(types, ty)
                    .filter(|_| bound == Bound::Display)
                    .map(|hint| format!("{help} to show it whole; {hint}"));
                Diagnostic::new(span, format!("{} {problem}", types.name(ty)))
                    .with_help(help)
                    .with_any_help(unwrap)
            });
        }
    }

    /// Where a type that contains itself came from, if there is one.
    fn infinite(&self) -> Option<(Span, Type)> {
        let table = &self.types.table;
        let roots = (0..table.len() as u32).map(TypeId).filter(|&ty| table.origin(ty).is_some());
        let edges = roots.clone().flat_map(|whole| {
            table.parts(whole).iter().map(move |&part| (whole.0, table.find(part).0))
        });
        let edges: Vec<_> =
            edges.filter(|&(_, part)| !table.parts(TypeId(part)).is_empty()).collect();
        if edges.is_empty() {
            return None;
        }
        let cyclic = Graph::new(table.len(), edges).on_cycle();
        roots
            .filter(|ty| cyclic[ty.0 as usize])
            .find_map(|ty| Some((table.origin(ty)?, table.kind(ty))))
    }

    /// For each of `kinds`, which types have a value of that kind somewhere in them.
    fn holders(&self, kinds: [Type; 2]) -> [Vec<bool>; 2] {
        let (types, count) = (&self.types, self.types.table.len());
        let graph = types.containment();
        kinds.map(|kind| {
            let mut holds = vec![false; count + types.fields.len()];
            let mut pending: Vec<_> =
                (0..count).filter(|&ty| types.kind(TypeId(ty as u32)) == kind).collect();
            while let Some(node) = pending.pop() {
                if !std::mem::replace(&mut holds[node], true) {
                    pending.extend(graph.successors(node));
                }
            }
            holds
        })
    }
}
