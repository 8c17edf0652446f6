//! The structs and enums that programs declare, and the variants of every type that has some.

use super::types::{Letters, Ty};

/// A field with no name is `.0`, `.1` and so on. The first variant holds nothing recursive.
type Declared = (&'static str, &'static [(&'static str, &'static [&'static str])]);

pub const DECLARED: &[Declared] = &[
    ("Point", &[("", &["x: i64", "y: f64"])]),
    ("Label", &[("", &["i64", "str"])]),
    ("Marker", &[("", &[])]),
    ("Hook", &[("", &["id: i64", "run: fn(i64) -> i64"])]),
    (
        "Bag",
        &[(
            "",
            &[
                "name: str",
                "items: Vec<i64>",
                "tags: BTreeMap<str, Vec<i64>>",
                "at: Point",
                "next: Option<Bag>",
            ],
        )],
    ),
    ("Colour", &[("Red", &[]), ("Green", &[]), ("Blue", &[])]),
    (
        "Shape",
        &[
            ("Dot", &[]),
            ("Line", &["i64", "Vec<str>"]),
            ("Area", &["size: Point", "fill: Option<Colour>"]),
        ],
    ),
    ("Tree", &[("Leaf", &[]), ("Tip", &["str"]), ("Fork", &["Tree", "i64", "Tree"])]),
];

#[derive(Clone)]
pub struct Variant {
    /// Empty for a tuple.
    pub path: String,
    pub fields: Vec<(String, Ty)>,
}

impl Variant {
    fn new(path: &str, fields: &[Ty]) -> Variant {
        let fields = fields.iter().enumerate().map(|(at, ty)| (at.to_string(), ty.clone()));
        Variant { path: path.to_owned(), fields: fields.collect() }
    }

    fn parse(path: &str, fields: &[&'static str]) -> Variant {
        let fields = fields.iter().enumerate().map(|(at, field)| match field.split_once(": ") {
            Some((name, ty)) => (name.to_owned(), Ty::parse(ty)),
            None => (at.to_string(), Ty::parse(field)),
        });
        Variant { path: path.to_owned(), fields: fields.collect() }
    }

    pub fn has_names(&self) -> bool {
        self.fields.first().is_some_and(|(name, _)| name != "0")
    }

    /// The variant around `parts`, which have their names already.
    pub fn around(&self, parts: &[String]) -> String {
        let (path, list) = (&self.path, parts.join(", "));
        match parts {
            _ if self.fields.is_empty() => path.clone(),
            _ if self.has_names() => format!("{path} {{ {list} }}"),
            [only] if path.is_empty() && only != ".." => format!("({list},)"),
            _ => format!("{path}({list})"),
        }
    }

    /// What `part` gives for each field, with the field's name if it has one.
    pub fn parts(&self, mut part: impl FnMut(&Ty) -> String) -> Vec<String> {
        let each = self.fields.iter().map(|(name, ty)| match self.has_names() {
            true => format!("{name}: {}", part(ty)),
            false => part(ty),
        });
        each.collect()
    }
}

pub fn variants(ty: &Ty) -> Vec<Variant> {
    let arguments = ty.arguments();
    match ty.head() {
        "(" => vec![Variant::new("", arguments)],
        "Option" => vec![Variant::new("None", &[]), Variant::new("Some", arguments)],
        "Result" => vec![Variant::new("Ok", &arguments[..1]), Variant::new("Err", &arguments[1..])],
        "Ordering" => ["Less", "Equal", "Greater"]
            .map(|name| Variant::new(&format!("Ordering::{name}"), &[]))
            .into(),
        head => {
            let declared = DECLARED.iter().filter(|(name, _)| *name == head);
            let all = declared.flat_map(|(_, variants)| *variants).map(|(name, fields)| {
                Variant::parse(format!("{head}::{name}").trim_end_matches(':'), fields)
            });
            all.collect()
        }
    }
}

/// `program`, after the items that it needs.
pub fn with_items(program: String) -> String {
    let mut text = program;
    // Each type mentions only those before it.
    for (name, variants) in DECLARED.iter().rev() {
        let written = |path, fields| {
            let variant = Variant::parse(path, fields);
            variant.around(&variant.parts(Ty::to_string))
        };
        let item = match variants {
            _ if !text.contains(name) => continue,
            [("", fields)] if Variant::parse("", fields).has_names() => {
                format!("struct {}", written(name, fields))
            }
            [("", fields)] => format!("struct {};", written(name, fields)),
            _ => {
                let all: Vec<_> = variants.iter().map(|(it, fields)| written(it, fields)).collect();
                format!("enum {name} {{ {} }}", all.join(", "))
            }
        };
        text = format!("{item}\n{text}");
    }
    if text.contains("LIMIT") { format!("const LIMIT: i64 = 1 + 1;\n{text}") } else { text }
}

impl Ty {
    /// `K` is a key, `C` can be compared, `N` is a number, and `D` has a default.
    pub fn suits(&self, letter: char) -> bool {
        let has = |heads: &[&str]| self.holds(heads, 3);
        match letter {
            'K' => !has(&["fn", "f64"]),
            'C' => !has(&["fn"]),
            'N' => ["i64", "f64", "Decimal"].contains(&self.head()),
            // It may be written as an array, whose default is made of its items'.
            'D' if self.head() == "Vec" => self.arguments()[0].suits('D'),
            'D' => ["i64", "f64", "bool", "str", "Option", "BTreeMap", "Point", "Bag"]
                .contains(&self.head()),
            _ => self.is_value(),
        }
    }

    fn holds(&self, heads: &[&str], depth: usize) -> bool {
        let in_fields = || {
            let mut fields = variants(self).into_iter().flat_map(|variant| variant.fields);
            fields.any(|(_, ty)| ty.holds(heads, depth - 1))
        };
        heads.contains(&self.head())
            || self.arguments().iter().any(|ty| ty.holds(heads, depth))
            || (depth > 0 && self.arguments().is_empty() && in_fields())
    }

    /// What this pattern's letters must be, beside those `known`, for it to be `ty`.
    pub fn matching(&self, ty: &Ty, known: &Letters) -> Option<Letters> {
        let mut letters = known.clone();
        let mut pending = vec![(self, ty)];
        while let Some((pattern, ty)) = pending.pop() {
            let (these, those) = (pattern.parts(), ty.parts());
            match *pattern {
                Ty::Letter(letter) => {
                    let is_same = letters.entry(letter).or_insert_with(|| ty.clone()) == ty;
                    (is_same && ty.suits(letter)).then_some(())?;
                }
                _ if pattern.head() == ty.head() && these.len() == those.len() => {
                    pending.extend(these.into_iter().zip(those));
                }
                _ => return None,
            }
        }
        Some(letters)
    }
}
