//! Literals and constants. A constant that would allocate is made once, and lent to each run.

use std::collections::HashSet;

use stackwell_front::check::expr::{Constant, Literal};

use super::types::{Catalogue, Ty};

/// How many parts a constant may have. It is written out, where the other machines share its parts.
pub const MAX_PARTS: usize = 1 << 22;

pub struct Constants<'a> {
    all: &'a [Constant],
    catalogue: &'a Catalogue,
    pub sizes: Vec<usize>,
    /// Those that have a function in `items`.
    made: HashSet<u32>,
    pub items: String,
}

pub fn literal(literal: &Literal) -> (String, Ty) {
    match literal {
        Literal::Unit => ("()".into(), Ty::Unit),
        Literal::Bool(value) => (value.to_string(), Ty::Bool),
        Literal::Int(value) => (format!("({value}i64)"), Ty::Int),
        Literal::Float(value) => (format!("f64::from_bits({})", value.to_bits()), Ty::Float),
        Literal::Str(text) => (format!("Text::lent({text:?})"), Ty::Str),
    }
}

impl<'a> Constants<'a> {
    pub fn new(all: &'a [Constant], catalogue: &'a Catalogue) -> Self {
        let mut sizes: Vec<usize> = Vec::new();
        for constant in all {
            let parts = if let Constant::Record(_, parts) | Constant::List(parts) = constant {
                &parts[..]
            } else {
                &[]
            };
            sizes.push(
                parts.iter().fold(1, |size, &part| size.saturating_add(sizes[part as usize])),
            );
        }
        Constants { all, catalogue, sizes, made: HashSet::new(), items: String::new() }
    }

    /// An expression for it, as a rule holds it.
    pub fn inner(&mut self, index: u32, ty: &Ty) -> String {
        let (catalogue, host) = (self.catalogue, self.catalogue.host(ty, false));
        match &self.all[index as usize] {
            Constant::Literal(value) => literal(value).0,
            Constant::Decimal(_) => self.host(index, ty, false),
            Constant::List(items) if items.is_empty() => "List::lent(&[])".into(),
            Constant::Record(variant, parts) if !catalogue.is_recursive(ty) => {
                let (_, fields) = catalogue.variant(ty, variant.tag, false);
                let each = parts.iter().zip(&fields).map(|(&part, (_, ty))| self.inner(part, ty));
                catalogue.build(ty, variant.tag, false, each)
            }
            Constant::Record(variant, parts) if parts.is_empty() => {
                let value = catalogue.build(ty, variant.tag, true, []);
                format!("{{ static VALUE: {host} = {value}; Value::lend(&VALUE) }}")
            }
            _ => {
                let value = self.host(index, ty, false);
                format!(
                    "{{ static VALUE: LazyLock<{host}> = LazyLock::new(|| {value}); Value::lend(&*VALUE) }}"
                )
            }
        }
    }

    fn host(&mut self, index: u32, ty: &Ty, is_boxed: bool) -> String {
        let catalogue = self.catalogue;
        let is_named =
            matches!(self.all[index as usize], Constant::List(_)) || catalogue.is_recursive(ty);
        if !is_named {
            return self.written(index, ty, is_boxed);
        }
        // A constant may be a part of many others.
        if self.made.insert(index) {
            let value = stackwell_front::descend(|| self.written(index, ty, false));
            self.items +=
                &format!("fn constant{index}() -> {} {{ {value} }}", catalogue.host(ty, false));
        }
        match is_boxed && catalogue.is_recursive(ty) {
            true => format!("Box::new(constant{index}())"),
            false => format!("constant{index}()"),
        }
    }

    fn written(&mut self, index: u32, ty: &Ty, is_boxed: bool) -> String {
        let catalogue = self.catalogue;
        match &self.all[index as usize] {
            Constant::Given(_) => unreachable!("the macro gives the program no value"),
            Constant::Literal(Literal::Str(text)) => format!("String::from({text:?})"),
            Constant::Literal(value) => literal(value).0,
            Constant::Decimal(value) => {
                let [low, middle, high] =
                    [0, 32, 64].map(|shift| (value.mantissa().unsigned_abs() >> shift) as u32);
                format!(
                    "Decimal::from_parts({low}, {middle}, {high}, {}, {})",
                    value.mantissa() < 0,
                    value.scale
                )
            }
            Constant::List(items) => {
                let each = items.iter().map(|&item| self.host(item, &ty.parts()[0], false) + ",");
                format!("Vec::from([{}])", each.collect::<String>())
            }
            Constant::Record(variant, parts) => {
                let (_, fields) = catalogue.variant(ty, variant.tag, true);
                let is_boxed = |at: usize| match *ty {
                    Ty::Record(record) => {
                        catalogue.records[record].variants[variant.tag as usize].1[at].is_boxed
                    }
                    _ => is_boxed,
                };
                let each = fields
                    .iter()
                    .enumerate()
                    .map(|(at, (_, ty))| self.host(parts[at], ty, is_boxed(at)));
                catalogue.build(ty, variant.tag, true, each)
            }
        }
    }
}
