//! How a text sees each of the host's types: which fields, in what order, as which variants.

use std::collections::HashMap;
use std::sync::Arc;

use stackwell_front::shape::{Case, Shape, ShapeId, Shapes};
use stackwell_front::variant::{BUILT_IN, Variant};

use crate::runtime::{Type, descend};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PlanId(u32);

#[derive(Debug)]
pub(crate) struct Plan {
    pub(crate) kind: Type,
    /// For a record, by the position of the host's variant.
    pub(crate) cases: Vec<CasePlan>,
    /// For a collection, its items; or its keys and its values.
    pub(crate) parts: Vec<PlanId>,
}

#[derive(Debug)]
pub(crate) struct CasePlan {
    /// The text's.
    pub(crate) variant: Arc<Variant>,
    /// For each of the text's fields, the position of the host's.
    pub(crate) fields: Vec<(usize, PlanId)>,
}

#[derive(Debug, Default)]
pub(crate) struct Plans {
    all: Vec<Plan>,
    known: HashMap<[ShapeId; 2], PlanId>,
    /// For each input that is read in place, its plan, and its field of the host's struct if it is
    /// not all of that.
    pub(crate) inputs: Vec<Option<(PlanId, Option<usize>)>>,
}

/// Whether a machine holds a value of this kind as a loan, and not as a value of its own.
#[inline]
pub(crate) fn stays_lent(kind: Type) -> bool {
    matches!(kind, Type::Struct | Type::Enum | Type::List | Type::Map | Type::Set)
}

impl Plans {
    /// `ids` are of the host's type and the text's, which have been found to fit.
    pub(crate) fn add(&mut self, shapes: [&Shapes; 2], ids: [ShapeId; 2]) -> PlanId {
        if let Some(&known) = self.known.get(&ids) {
            return known;
        }
        let (id, [host, text]) =
            (PlanId(self.all.len() as u32), [0, 1].map(|it| &shapes[it][ids[it]]));
        let kind = text.kind().unwrap_or(Type::Function);
        self.known.insert(ids, id);
        self.all.push(Plan { kind, cases: Vec::new(), parts: Vec::new() });
        let (cases, parts) = descend(|| {
            if let (Shape::Declared(host), Shape::Declared(text)) = (host, text) {
                let case =
                    |it: &Case| Some(self.case(shapes, it, text.case_for(&it.variant.name)?));
                return (host.cases.iter().map_while(case).collect(), Vec::new());
            }
            let unit = (kind == Type::Set).then_some([ShapeId::of(Type::Unit); 2]);
            let pairs = host.parts().into_iter().zip(text.parts()).map(<[_; 2]>::from).chain(unit);
            let parts: Vec<_> = pairs.map(|ids| self.add(shapes, ids)).collect();
            let case = |variant: &Arc<Variant>, parts: &[PlanId]| CasePlan {
                variant: variant.clone(),
                fields: parts.iter().copied().enumerate().collect(),
            };
            let cases = match kind {
                Type::Tuple => vec![case(&BUILT_IN.tuple, &parts)],
                Type::Option => {
                    vec![case(&BUILT_IN.option[0], &[]), case(&BUILT_IN.option[1], &parts)]
                }
                Type::Result => BUILT_IN
                    .result
                    .iter()
                    .zip(&parts)
                    .map(|(it, &part)| case(it, &[part]))
                    .collect(),
                _ => Vec::new(),
            };
            (cases, parts)
        });
        self.all[id.0 as usize] = Plan { kind, cases, parts };
        id
    }

    fn case(&mut self, shapes: [&Shapes; 2], host: &Case, text: &Case) -> CasePlan {
        let field = |(at, &(ours, _)): (usize, &(ShapeId, _))| {
            let name = text.variant.fields.names().get(at);
            let at = name.and_then(|name| host.variant.fields.position(name)).unwrap_or(at);
            (at, self.add(shapes, [host.fields[at].0, ours]))
        };
        let fields = text.fields.iter().enumerate().map(field).collect();
        CasePlan { variant: text.variant.clone(), fields }
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = PlanId> + use<> {
        (0..self.all.len() as u32).map(PlanId)
    }
}

impl std::ops::Index<PlanId> for Plans {
    type Output = Plan;

    #[inline]
    fn index(&self, id: PlanId) -> &Plan {
        &self.all[id.0 as usize]
    }
}
