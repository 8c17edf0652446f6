//! Whole types at run time, and making values fit them.

mod adapt;
mod table;

use std::fmt;
use std::sync::{Arc, LazyLock};

use stackwell_front::shape::{Case, Declared, Shape, ShapeId, Shapes};
use stackwell_front::variant::{Fields, family};

#[cfg(feature = "serde")]
pub(crate) use self::adapt::sorted_entries;
pub(crate) use self::adapt::{Misfit, PathStep};
pub(crate) use self::table::Table;
use super::{Span, Type};

/// A whole type, such as `Vec<Line>` with the fields of `Line`. A [`Type`] is only its outer kind.
///
/// Clones share it. `Display` gives its name as programs write it.
///
/// ```
/// use stackwell::{Loader, Schema, Type};
///
/// let lines = Schema::parse("Vec<Line>", "struct Line { sku: String, cents: i64 }")?;
/// assert_eq!((lines.kind(), lines.to_string()), (Some(Type::List), "Vec<Line>".into()));
///
/// let script = Loader::new().input_schema("lines", lines).script("lines[0].cents > 500")?;
/// assert_eq!(script.type_name().unwrap(), "bool");
/// # Ok::<(), stackwell::LoadError>(())
/// ```
#[derive(Clone)]
pub struct Schema {
    pub(crate) table: Arc<Table>,
    pub(crate) id: ShapeId,
}

// Nothing in it changes but caches.
impl std::panic::UnwindSafe for Schema {}
impl std::panic::RefUnwindSafe for Schema {}

impl Schema {
    /// A struct with these fields. Of two with one name, the first is used.
    ///
    /// ```
    /// use stackwell::{Schema, Type};
    ///
    /// let point = Schema::record("Point", [("x", Type::Float.into()), ("y", Type::Float.into())]);
    /// assert!(point.fields().map(|(name, _)| name).eq(["x", "y"]));
    /// ```
    pub fn record<'a>(name: &str, fields: impl IntoIterator<Item = (&'a str, Schema)>) -> Schema {
        let (mut shapes, mut defaults, span) = (Shapes::default(), Vec::new(), Span::default());
        let (mut names, mut ids) = (Vec::<Arc<str>>::new(), Vec::new());
        for (name, schema) in fields {
            if names.iter().all(|known| **known != *name) {
                names.push(name.into());
                ids.push((shapes.import(&schema.table.shapes, schema.id), span));
                defaults.extend_from_slice(&schema.table.defaults);
            }
        }
        let variant = family(Type::Struct, name, [(name, Fields::Named(names))]).remove(0);
        let cases = vec![Case { variant, span, fields: ids }];
        let declared = Declared { name: name.into(), kind: Type::Struct, span, cases };
        let id = shapes.add(Shape::Declared(declared));
        Schema { table: Table::new(shapes, defaults), id }
    }

    /// Its outer kind. `None` for an input of an untyped script that states no type.
    pub fn kind(&self) -> Option<Type> {
        self.table.shapes[self.id].kind()
    }

    /// The named fields of a struct, in order. Any other type has none.
    pub fn fields(&self) -> impl Iterator<Item = (&str, Schema)> {
        let case = match &self.table.shapes[self.id] {
            Shape::Declared(declared) if declared.kind == Type::Struct => declared.cases.first(),
            _ => None,
        };
        let fields =
            case.into_iter().flat_map(|it| it.variant.fields.names().iter().zip(&it.fields));
        fields.map(|(name, &(id, _))| (&**name, Schema { table: self.table.clone(), id }))
    }
}

/// The schema of a scalar or of `Decimal`. For another kind, it says no more than the kind.
impl From<Type> for Schema {
    fn from(kind: Type) -> Schema {
        static EMPTY: LazyLock<Arc<Table>> =
            LazyLock::new(|| Table::new(Shapes::default(), Vec::new()));
        Schema { table: EMPTY.clone(), id: ShapeId::of(kind) }
    }
}

impl fmt::Display for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.table.shapes.name(self.id))
    }
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
