//! Writing the types that fit a sample.

use std::collections::HashSet;
use std::fmt::Write;

use stackwell::Loader;

use crate::sample::Sample;

/// An object with more keys than this is taken for a map.
const MAX_FIELDS: usize = 200;

/// Names that a declaration must not hide.
const BUILT_IN: &str = "Option Result Vec Box String Decimal Ordering RoundingStrategy BTreeMap \
                        BTreeSet HashMap HashSet Some None Ok Err Self";

/// Collects the declarations that the types which it is asked for need.
pub struct Inference<'a> {
    /// Outermost first.
    declarations: Vec<String>,
    names: HashSet<String>,
    /// The words of the program that is to read the data, if there is one.
    words: HashSet<&'a str>,
    /// The paths that have no one type, each with what was found there.
    pub mixed: Vec<String>,
}

/// Where a value is.
#[derive(Clone, Copy)]
pub struct Place<'p> {
    pub path: &'p str,
    /// The nearest field's name.
    pub name: &'p str,
    /// The name of the struct that has that field.
    pub owner: &'p str,
}

impl<'a> Inference<'a> {
    pub fn new(program: &'a str) -> Inference<'a> {
        let words: Vec<_> = program.split(|c: char| c != '_' && !c.is_alphanumeric()).collect();
        // The program's own types keep their names.
        let own = words.windows(2).filter(|it| matches!(it[0], "struct" | "enum" | "type"));
        let names = BUILT_IN.split(' ').chain(own.map(|it| it[1])).map(str::to_owned).collect();
        let words = words.into_iter().collect();
        Inference { declarations: Vec::new(), names, words, mixed: Vec::new() }
    }

    pub fn declarations(&self) -> String {
        self.declarations.concat()
    }

    /// The type of a place that had `chances` to hold a value.
    pub fn ty(&mut self, sample: &Sample, chances: usize, place: Place<'_>) -> String {
        let counts = sample.counts();
        let commonest = (0..counts.len()).rev().max_by_key(|&kind| counts[kind]).unwrap_or(0);
        let ty = match counts[commonest] {
            0 => "String".to_owned(),
            // What a program reads gets the type that most values have, so the others are reported.
            _ if sample.is_mixed() && !self.words.contains(place.name) => self.union(sample, place),
            _ => self.of_kind(sample, commonest, place),
        };
        if sample.nulls > 0 || sample.total() < chances { format!("Option<{ty}>") } else { ty }
    }

    fn of_kind(&mut self, sample: &Sample, kind: usize, place: Place<'_>) -> String {
        let path = &format!("{}[]", place.path);
        match kind {
            0 => "bool".to_owned(),
            1 if sample.has_float => "f64".to_owned(),
            1 if sample.has_huge && cfg!(feature = "decimal") => "Decimal".to_owned(),
            1 => "i64".to_owned(),
            2 => "String".to_owned(),
            3 => {
                let none = Sample::default();
                format!(
                    "Vec<{}>",
                    self.ty(sample.items.as_deref().unwrap_or(&none), 0, Place { path, ..place })
                )
            }
            _ => match values_if_map(sample) {
                Some(values) => {
                    format!("BTreeMap<String, {}>", self.ty(&values, 0, Place { path, ..place }))
                }
                None => self.record(sample, place),
            },
        }
    }

    fn record(&mut self, sample: &Sample, place: Place<'_>) -> String {
        let (owner, at) = self.declare(place);
        let mut text = format!("struct {owner} {{\n");
        let keys = sample.fields.iter().map(|(key, _)| key.clone());
        let mut taken: HashSet<_> = keys.filter(|key| spelt(key).is_some()).collect();
        for (key, field) in &sample.fields {
            let name = spelt(key).unwrap_or_else(|| {
                let _ = writeln!(text, "    #[serde(rename = {key:?})]");
                let name = fresh(&mut taken, identifier(key));
                spelt(&name).unwrap_or(name)
            });
            let path =
                &format!("{}{}{key}", place.path, if place.path.is_empty() { "" } else { "." });
            let place = Place { path, name: name.trim_start_matches("r#"), owner: &owner };
            let _ = writeln!(text, "    {name}: {},", self.ty(field, sample.objects, place));
        }
        self.declarations[at] = text + "}\n\n";
        owner
    }

    fn union(&mut self, sample: &Sample, place: Place<'_>) -> String {
        let (name, at) = self.declare(place);
        let (mut variants, mut found) = (String::new(), Vec::new());
        let kinds = [
            ("Bool", "booleans"),
            ("Number", "numbers"),
            ("Text", "strings"),
            ("List", "arrays"),
            ("Object", "objects"),
        ];
        for (kind, (variant, plural)) in kinds.into_iter().enumerate() {
            if sample.counts()[kind] > 0 {
                let _ = writeln!(variants, "    {variant}({}),", self.of_kind(sample, kind, place));
                found.push(plural);
            }
        }
        let path = if place.path.is_empty() { place.name } else { place.path }.escape_debug();
        let note = format!("`{path}` has no one type: it holds {}", found.join(" and "));
        self.declarations[at] =
            format!("// {note}.\n#[serde(untagged)]\nenum {name} {{\n{variants}}}\n\n");
        self.mixed.push(note);
        name
    }

    /// A new type's name, and the position of its declaration.
    fn declare(&mut self, place: Place<'_>) -> (String, usize) {
        let mut name = String::new();
        for word in place.name.split('_') {
            let mut letters = word.chars();
            name.extend(letters.next().into_iter().flat_map(char::to_uppercase).chain(letters));
        }
        if place.path.ends_with("[]") {
            name = singular(&name);
        }
        if !name.starts_with(char::is_alphabetic) || self.names.contains(&name) {
            name = format!("{}{name}", if place.owner.is_empty() { "Input" } else { place.owner });
        }
        self.declarations.push(String::new());
        (fresh(&mut self.names, name), self.declarations.len() - 1)
    }
}

/// All an object's values as one, if its keys look like data and not like names.
fn values_if_map(sample: &Sample) -> Option<Sample> {
    let is_data =
        |key: &str| key.starts_with(|c: char| c.is_ascii_digit()) || key.contains(['.', '/']);
    let keys = || sample.fields.iter().map(|(key, _)| key);
    if !(keys().any(|key| is_data(key)) || keys().len() > MAX_FIELDS || keys().len() == 0) {
        return None;
    }
    let mut values = Sample::default();
    sample.fields.iter().for_each(|(_, field)| values.merge(field));
    Some(values).filter(|values| !values.is_mixed())
}

/// `key` as a program writes that name, if it can.
pub fn spelt(key: &str) -> Option<String> {
    let is_name = |text: &String| {
        Loader::new().free_names(&format!("({text}, {text})")).is_ok_and(|found| found == [key])
            || Loader::new()
                .free_names(&format!("let {text} = 0; {text}"))
                .is_ok_and(|it| it.is_empty())
    };
    let is_word = key != "_" && key.chars().all(|c| c == '_' || c.is_alphanumeric());
    let is_word = is_word && key.starts_with(|c: char| !c.is_numeric());
    [key.to_owned(), format!("r#{key}")].into_iter().filter(|_| is_word).find(is_name)
}

fn identifier(key: &str) -> String {
    let words = key.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let name = words.collect::<Vec<_>>().join("_");
    if spelt(&name).is_some() { name } else { format!("key_{name}") }
}

fn fresh(taken: &mut HashSet<String>, name: String) -> String {
    let numbered = (2..).map(|number| format!("{name}{number}"));
    let mut candidates = [name.clone()].into_iter().chain(numbered);
    candidates.find(|it| taken.insert(it.clone())).unwrap_or_default()
}

fn singular(name: &str) -> String {
    match (name.strip_suffix("ies"), name.strip_suffix('s')) {
        (Some(stem), _) => format!("{stem}y"),
        (_, Some(stem)) if !stem.ends_with(['s', 'u']) && !stem.ends_with("se") => stem.to_owned(),
        _ => name.to_owned(),
    }
}
