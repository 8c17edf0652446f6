//! What stands in for a missing field.

use stackwell_front::shape::{Case, Shape, ShapeId};
use stackwell_front::variant::{BUILT_IN, Fallback};

use crate::runtime::data::{Ordered, Reader};
use crate::runtime::schema::Table;
use crate::runtime::tagged::{Contents, Tagged};
use crate::runtime::{Type, descend};

/// How many values one default may have. A type can hold itself, or double with each declaration.
const MAX_VALUES: usize = 1 << 16;

impl Table {
    /// The value of the field `at` when it is missing. `Ok(None)` if it may not be.
    pub(super) fn missing(&self, case: &Case, at: usize) -> Result<Option<Tagged>, String> {
        let (wire, id) = (&case.variant.wire, case.fields[at].0);
        let called = |name: &str| {
            let found = self.defaults.iter().find(|(function, _)| **function == *name);
            found.map(|(_, value)| value).ok_or_else(|| format!("there is no `fn` `{name}` here"))
        };
        let own = wire.fields.get(at).and_then(|(_, fallback)| fallback.as_ref());
        let value = match (own, &wire.fallback) {
            (Some(Fallback::Call(name)), _) => called(name)?,
            (None, Some(Fallback::Call(name))) => called(name)?.part(at),
            (None, None) if self.shapes[id].kind() != Some(Type::Option) => return Ok(None),
            _ => {
                let value = self.default(id, &mut { MAX_VALUES });
                let none =
                    || format!("it is missing, and `{}` has no default", self.shapes.name(id));
                return value.map(Some).ok_or_else(none);
            }
        };
        let adapted = self.adapt(value, id).map_err(|misfit| misfit.to_string())?;
        Ok(adapted.or_else(|| Some(value.clone())))
    }

    fn default(&self, id: ShapeId, left: &mut usize) -> Option<Tagged> {
        *left = left.checked_sub(1)?;
        let mut each = |parts: &mut dyn Iterator<Item = ShapeId>| {
            descend(|| parts.map(|part| self.default(part, left)).collect::<Option<Vec<_>>>())
        };
        Some(match &self.shapes[id] {
            Shape::Plain(Type::Unit) => Tagged::Unit,
            Shape::Plain(Type::Bool) => Tagged::Bool(false),
            Shape::Plain(Type::Int) | Shape::Natural => Tagged::Int(0),
            Shape::Plain(Type::Float) => Tagged::Float(0.0),
            Shape::Plain(Type::Str) => Tagged::Str(Default::default()),
            #[cfg(feature = "decimal")]
            Shape::Plain(Type::Decimal) => Tagged::data(Contents::Decimal(Default::default())),
            Shape::Applied(Type::Option, _) => Tagged::record(&BUILT_IN.option[0], Vec::new()),
            Shape::Applied(Type::List, _) => Tagged::data(Contents::List(Vec::new())),
            Shape::Applied(kind @ (Type::Map | Type::Set), _) => {
                Tagged::data(Contents::Entries(*kind, Ordered::default()))
            }
            Shape::Applied(Type::Tuple, parts) => {
                Tagged::record(&BUILT_IN.tuple, each(&mut parts.iter().copied())?)
            }
            Shape::Array(item, length) => {
                Tagged::data(Contents::List(each(&mut (0..*length).map(|_| *item))?))
            }
            Shape::Declared(declared) => {
                let is_struct = declared.kind == Type::Struct;
                let case =
                    declared.cases.iter().find(|it| is_struct || it.variant.wire.is_default)?;
                Tagged::record(&case.variant, each(&mut case.fields.iter().map(|it| it.0))?)
            }
            Shape::Any | Shape::Plain(_) | Shape::Applied(..) => return None,
        })
    }
}
