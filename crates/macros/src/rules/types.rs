//! The program's types, and how each is laid out.

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use stackwell_front::check::expr::{Expr, FunctionId, Resolved};
use stackwell_front::check::{Graph, OPEN_STRUCT, Throwers, TypeId, Types};
use stackwell_front::syntax::Diagnostic;
use stackwell_front::syntax::ast::Item;
use stackwell_front::variant::{BUILT_IN, Variant};
use stackwell_front::{Span, Type, descend};

/// How many parts a type may have, written out. A text can double that with each `let`.
pub const MAX_PARTS: usize = 500;

/// As for the standard library's traits.
const MAX_TUPLE: usize = 12;

/// The first records. The program's own follow.
pub const ROUNDING: usize = 0;
const RANGE: usize = 1;

#[derive(Clone, Debug, PartialEq)]
pub enum Ty {
    Unit,
    Bool,
    Int,
    Float,
    Decimal,
    Ordering,
    Str,
    /// An index into [`Catalogue::records`].
    Record(usize),
    /// A tuple, an `Option`, a `Result`, a list, a map or a set.
    Applied(Type, Rc<[Ty]>),
    /// The parameters and then the result, and whether a call may throw.
    Function(Rc<[Ty]>, bool),
    /// A function that is known, as the tuple of what it captures.
    Known(FunctionId, Rc<[Ty]>),
}

/// A `struct` or an `enum`.
pub struct Record {
    /// Its name in the host's module.
    pub name: String,
    pub is_public: bool,
    pub kind: Type,
    pub variants: Vec<(Arc<Variant>, Vec<Field>)>,
    /// Whether it holds only scalars, so that the host and a rule hold it alike.
    pub is_plain: bool,
    /// Whether it contains itself, so that a rule holds it behind a pointer.
    pub is_recursive: bool,
    /// Whether it is only what the text reads of a Rust type.
    pub is_partial: bool,
}

pub struct Field {
    pub ty: Ty,
    /// Whether the host keeps the recursive records directly in it in boxes.
    pub is_boxed: bool,
}

pub struct Catalogue {
    pub records: Vec<Record>,
    known: HashMap<TypeId, (Ty, usize)>,
}

/// The making of a [`Catalogue`].
struct Reader<'a> {
    types: &'a Types,
    throwers: &'a Throwers,
    /// Each declaration's record, by the place of its name.
    records: HashMap<(u32, &'a str), usize>,
    known: HashMap<TypeId, (Ty, usize)>,
}

/// `name` as Rust can take it, even if it is a keyword there.
pub fn raw(name: &str) -> String {
    let is_reserved = matches!(name, "self" | "Self" | "super" | "crate" | "_");
    if is_reserved { format!("{name}_") } else { format!("r#{name}") }
}

pub fn too_large(span: Span) -> Diagnostic {
    Diagnostic::new(span, format!("this type has over {MAX_PARTS} parts, too many to compile in"))
        .with_help("name a part of it with a `struct`")
}

impl Ty {
    pub fn is_scalar(&self) -> bool {
        matches!(self, Ty::Unit | Ty::Bool | Ty::Int | Ty::Float | Ty::Decimal | Ty::Ordering)
    }

    pub fn parts(&self) -> &[Ty] {
        match self {
            Ty::Applied(_, parts) | Ty::Function(parts, _) | Ty::Known(_, parts) => parts,
            _ => &[],
        }
    }

    pub fn is(&self, kind: Type) -> bool {
        matches!(self, Ty::Applied(own, _) if *own == kind)
    }

    pub fn size(&self) -> usize {
        1 + self.parts().iter().map(Ty::size).sum::<usize>()
    }

    /// The parts that are in its own memory, with no pointer between.
    pub fn inline_parts(&self) -> &[Ty] {
        match self {
            Ty::Applied(Type::Tuple | Type::Option | Type::Result, parts) => parts,
            _ => &[],
        }
    }

    fn inline_records(&self) -> Vec<usize> {
        match self {
            Ty::Record(index) => vec![*index],
            _ => self.inline_parts().iter().flat_map(Ty::inline_records).collect(),
        }
    }
}

impl Reader<'_> {
    fn read(&mut self, id: TypeId, span: Span) -> Result<(Ty, usize), Diagnostic> {
        if let Some(known) = self.known.get(&id) {
            return Ok(known.clone());
        }
        let (kind, mut size, mut parts) = (self.types.kind(id), 1, Vec::new());
        let declaration = self.types.declaration(id);
        for &part in self.types.parts(id).iter().filter(|_| declaration.is_none()) {
            let (part, own) = descend(|| self.read(part, span))?;
            parts.push(part);
            size += own;
        }
        if size > MAX_PARTS {
            return Err(too_large(span));
        }
        // Where nothing decides a part, no value of it is ever made.
        let least = match kind {
            Type::Map | Type::Result => 2,
            _ => 1,
        };
        parts.resize(parts.len().max(least), Ty::Int);
        let ty = match kind {
            _ if let Some(it) = declaration => self
                .records
                .get(&(it.span.end, &it.name))
                .map_or(Ty::Ordering, |&at| Ty::Record(at)),
            Type::Bool => Ty::Bool,
            Type::Int => Ty::Int,
            Type::Float => Ty::Float,
            Type::Decimal => Ty::Decimal,
            Type::Str => Ty::Str,
            Type::Function => {
                Ty::Function(parts.into(), self.throwers.classes.contains(&self.types.class(id)))
            }
            Type::Tuple if parts.len() > MAX_TUPLE => {
                let message = format!("a tuple that is compiled in has at most {MAX_TUPLE} fields");
                return Err(Diagnostic::new(span, message).with_help("use a `struct`"));
            }
            Type::Unit | Type::Struct | Type::Enum => Ty::Unit,
            _ => Ty::Applied(kind, parts.into()),
        };
        Ok(self.known.entry(id).or_insert((ty, size)).clone())
    }
}

impl Catalogue {
    pub fn new(
        core: &Resolved,
        types: &Types,
        throwers: &Throwers,
        items: &[Item<'_>],
        text: &str,
        start: u32,
    ) -> Result<Catalogue, Diagnostic> {
        let declared =
            types.declared().zip(RANGE + 1..).map(|((it, _), at)| ((it.span.end, &*it.name), at));
        let built_in = [((0, "RoundingStrategy"), ROUNDING), ((0, "Range"), RANGE)];
        let records = declared.chain(built_in).collect();
        let mut reader = Reader { types, throwers, records, known: HashMap::new() };

        let record = |name, is_public, kind, variants| Record {
            name,
            is_public,
            kind,
            variants,
            is_plain: false,
            is_recursive: false,
            is_partial: false,
        };
        let integers = |variant: &Arc<Variant>| {
            let fields =
                (0..variant.fields.count()).map(|_| Field { ty: Ty::Int, is_boxed: false });
            (Arc::clone(variant), fields.collect())
        };
        let mut records = vec![
            record(
                "__Rounding".into(),
                false,
                Type::Enum,
                BUILT_IN.rounding.iter().map(integers).collect(),
            ),
            record("__Range".into(), false, Type::Struct, vec![integers(&BUILT_IN.range)]),
        ];
        for (declaration, fields) in types.declared() {
            let mut variants = Vec::new();
            for (variant, types) in declaration.variants.iter().zip(fields) {
                let fields = variant.fields.iter().zip(types).map(|(field, &ty)| {
                    let is_boxed = text[field.span.range()].contains("Box");
                    Ok(Field { ty: reader.read(ty, field.span)?.0, is_boxed })
                });
                variants.push((Arc::clone(&variant.variant), fields.collect::<Result<_, _>>()?));
            }
            let is_it = |item: &Item<'_>| matches!(item, Item::Type(it) if it.name.span == declaration.span);
            let is_public = items.iter().any(is_it);
            let name = match is_public {
                true => raw(&declaration.name),
                false => format!("__{}{}", declaration.name.replace(' ', "_"), records.len()),
            };
            let is_partial =
                declaration.span.start < start || declaration.name.starts_with(OPEN_STRUCT);
            records
                .push(Record { is_partial, ..record(name, is_public, declaration.kind, variants) });
        }

        for node in &core.nodes {
            reader.read(node.ty, node.span)?;
            if let Expr::Chain(_, links) = &node.expr {
                links.iter().try_for_each(|link| reader.read(link.ty, link.span).map(drop))?;
            }
        }
        let variables = core.variables.iter().map(|it| (it.ty, it.span));
        for (ty, span) in variables.chain(core.functions.iter().map(|it| (it.ty, it.span))) {
            reader.read(ty, span)?;
        }
        let mut catalogue = Catalogue { records, known: reader.known };
        catalogue.lay_out();
        Ok(catalogue)
    }

    /// Finds the records that are recursive or plain, and the boxes that the text left out.
    fn lay_out(&mut self) {
        let on_cycle = |follows: fn(&Field) -> bool| {
            let edges = self.records.iter().zip(0..).flat_map(|(record, from)| {
                let held =
                    record.fields().filter(|it| follows(it)).flat_map(|it| it.ty.inline_records());
                held.map(move |to| (from, to as u32))
            });
            Graph::new(self.records.len(), edges.collect()).on_cycle()
        };
        let (recursive, unboxed) = (on_cycle(|_| true), on_cycle(|field| !field.is_boxed));
        for (index, record) in self.records.iter_mut().enumerate() {
            record.is_recursive = recursive[index];
            record.is_plain = !record.is_recursive;
            for field in record.variants.iter_mut().flat_map(|(_, fields)| fields) {
                let held = field.ty.inline_records();
                field.is_boxed = field.is_boxed && held.iter().any(|&it| recursive[it])
                    || unboxed[index] && held.iter().any(|&it| unboxed[it]);
            }
        }
        let is_wrong =
            |this: &Self, it: &Record| it.is_plain && !it.fields().all(|it| this.is_plain(&it.ty));
        while let Some(index) = self.records.iter().position(|record| is_wrong(self, record)) {
            self.records[index].is_plain = false;
        }
    }

    pub fn ty(&self, id: TypeId) -> Ty {
        self.known[&id].0.clone()
    }

    /// Whether it is `Copy`, and one type to the host and to a rule.
    pub fn is_plain(&self, ty: &Ty) -> bool {
        match ty {
            Ty::Record(index) => self.records[*index].is_plain,
            _ if ty.inline_parts().is_empty() => ty.is_scalar(),
            _ => ty.parts().iter().all(|part| self.is_plain(part)),
        }
    }

    /// Whether `ty`, or anything that it can hold, is `wanted`.
    pub fn reaches(&self, ty: &Ty, wanted: impl Fn(&Ty) -> bool) -> bool {
        let (mut pending, mut seen) = (vec![ty], vec![false; self.records.len()]);
        while let Some(ty) = pending.pop() {
            match *ty {
                _ if wanted(ty) => return true,
                Ty::Record(index) if !std::mem::replace(&mut seen[index], true) => {
                    pending.extend(self.records[index].fields().map(|field| &field.ty));
                }
                _ => pending.extend(ty.parts()),
            }
        }
        false
    }

    pub fn has_function(&self, ty: &Ty) -> bool {
        self.reaches(ty, |ty| matches!(ty, Ty::Function(..)))
    }

    pub fn is_recursive(&self, ty: &Ty) -> bool {
        matches!(*ty, Ty::Record(index) if self.records[index].is_recursive)
    }
}

impl Record {
    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        self.variants.iter().flat_map(|(_, fields)| fields)
    }
}
