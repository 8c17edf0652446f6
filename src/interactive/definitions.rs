//! What a session remembers, and writing it from the values that an entry left.

use std::collections::{HashMap, HashSet};

use super::entry::Keeper;
use crate::check::expr::{Expr, FunctionId, FunctionKind};
use crate::machine::Linked;
use crate::machine::snapshot::{Part, Snapshot};
use crate::runtime::{Span, Value};
use crate::syntax;

#[derive(Clone, Debug, Default)]
pub(super) struct Definitions {
    /// Each `let` comes after those that it uses.
    statements: Vec<Definition>,
    /// The names that entries can use. The statements define others as well, for their own use.
    pub(super) variables: Vec<Variable>,
    pub(super) functions: Vec<String>,
}

#[derive(Clone, Debug)]
pub(super) struct Variable {
    pub(super) name: String,
    pub(super) mutable: bool,
}

#[derive(Clone, Debug)]
struct Definition {
    name: String,
    text: String,
}

impl Definitions {
    pub(super) fn text(&self) -> String {
        self.statements.iter().map(|definition| definition.text.as_str()).collect()
    }

    /// Only the definitions that `entry` may need, so that its code is short enough to read.
    pub(super) fn text_for(&self, entry: &str) -> String {
        let mut by_name: HashMap<&str, Vec<&Definition>> = HashMap::new();
        for definition in &self.statements {
            by_name.entry(&definition.name).or_default().push(definition);
        }
        let mut pending: Vec<&str> = syntax::names(entry).collect();
        while let Some(name) = pending.pop() {
            let used = by_name.remove(name).unwrap_or_default();
            pending.extend(used.into_iter().flat_map(|definition| syntax::names(&definition.text)));
        }
        let needed =
            self.statements.iter().filter(|definition| !by_name.contains_key(&*definition.name));
        needed.map(|definition| definition.text.as_str()).collect()
    }

    /// The entry's value, and the definitions that it leaves.
    pub(super) fn after(
        keeper: &Keeper,
        Snapshot(mut parts): Snapshot,
    ) -> (Value<'static>, Definitions) {
        let Some(Part::Function(_, captured)) = parts.pop() else {
            unreachable!("a keeper's value is a closure")
        };
        let mut writer = Writer::new(keeper);
        let mut is_kept = vec![false; parts.len()];
        captured[1..].iter().for_each(|&part| is_kept[part] = true);
        for (index, part) in parts.iter().enumerate().rev() {
            if let (true, Part::Function(_, captures)) = (is_kept[index], part) {
                captures.iter().for_each(|&capture| is_kept[capture] = true);
            }
        }
        let mut spellings = Vec::with_capacity(parts.len());
        for (part, is_kept) in parts.iter().zip(is_kept) {
            spellings.push(if is_kept { writer.part(part, &spellings) } else { String::new() });
        }
        for (Variable { name, mutable }, &part) in keeper.variables.iter().zip(&captured[1..]) {
            let (keyword, spelt) =
                (if *mutable { "let mut" } else { "let" }, syntax::spell_name(name));
            writer.define(name, format!("{keyword} {spelt} = {};", spellings[part]));
        }
        let value = match parts.swap_remove(captured[0]) {
            Part::Plain(value) => value,
            Part::Function(..) => Value::Function,
        };
        (value, writer.finish())
    }
}

/// A start for names that nothing in `texts` has.
pub(super) fn unused_prefix(texts: &[&str]) -> String {
    let taken: HashSet<&str> = texts
        .iter()
        .flat_map(|text| syntax::names(text))
        .filter_map(|name| Some(name.split_once('_')?.0))
        .collect();
    let prefix = (0..).map(|n| format!("kept{n}")).find(|prefix| !taken.contains(prefix.as_str()));
    prefix.unwrap_or_default() + "_"
}

struct Writer<'a> {
    keeper: &'a Keeper,
    program: &'a Linked,
    text: &'a str,
    prefix: String,
    /// Each place where a `fn` is named, in order.
    mentions: Vec<(Span, FunctionId)>,
    /// The functions to define, in the order in which they were found.
    wanted: Vec<FunctionId>,
    names: HashMap<FunctionId, String>,
    out: Definitions,
}

impl<'a> Writer<'a> {
    fn new(keeper: &'a Keeper) -> Writer<'a> {
        let (program, text) = (&keeper.script.loaded.program, keeper.script.text());
        let is_item = |id: FunctionId| program[id].kind == FunctionKind::Item;
        let mentions = program.nodes.iter().filter_map(|node| match node.expr {
            Expr::Function(id) if is_item(id) => Some((node.span, id)),
            _ => None,
        });
        let mut mentions: Vec<_> = mentions.collect();
        mentions.sort_unstable();
        let all = (0..program.functions.len() as u32).map(FunctionId);
        let wanted: Vec<_> = all
            .filter(|&id| is_item(id) && keeper.functions.contains(&program[id].span.start))
            .collect();
        let names: HashMap<_, _> =
            wanted.iter().map(|&id| (id, text[program[id].span.range()].to_owned())).collect();
        let functions =
            names.values().map(|name| name.trim_start_matches("r#").to_owned()).collect();
        let out =
            Definitions { statements: Vec::new(), variables: keeper.variables.clone(), functions };
        Writer {
            keeper,
            program,
            text,
            prefix: unused_prefix(&[text]),
            mentions,
            wanted,
            names,
            out,
        }
    }

    /// An expression for `part`, given one for each earlier part.
    fn part(&mut self, part: &Part, earlier: &[String]) -> String {
        let text = match *part {
            Part::Plain(Value::Str(ref text)) => format!("{text:?}"),
            Part::Plain(Value::Float(x)) if x.is_nan() => return "0.0 / 0.0".to_owned(),
            Part::Plain(Value::Float(x)) if x.is_infinite() => {
                return format!("{:?} / 0.0", x.signum());
            }
            Part::Plain(ref value) => return value.to_string(),
            Part::Function(id, _) if self.program[id].kind == FunctionKind::Item => self.name(id),
            Part::Function(id, ref captured) => {
                let function = &self.program[id];
                let names = function
                    .captures
                    .iter()
                    .map(|var| &self.text[self.program[var.id].span.range()]);
                let lets: String = names
                    .zip(captured)
                    .map(|(name, &part)| format!("let {name} = {}; ", earlier[part]))
                    .collect();
                format!("{{ {lets}{} }}", self.relinked(function.span))
            }
        };
        let name = format!("{}{}", self.prefix, earlier.len());
        self.define(&name, format!("let {name} = {text};"));
        name
    }

    /// What the definitions call a `fn`. One that entries can no longer see gets a new name.
    fn name(&mut self, id: FunctionId) -> String {
        let name = self.names.entry(id).or_insert_with(|| {
            self.wanted.push(id);
            format!("{}fn{}", self.prefix, id.0)
        });
        name.clone()
    }

    /// The text at `span`, with each `fn` from outside it under its name in the definitions.
    fn relinked(&mut self, span: Span) -> String {
        let first = self.mentions.partition_point(|(mention, _)| mention.start < span.start);
        let (mut text, mut copied) = (String::new(), span.range().start);
        for index in first..self.mentions.partition_point(|(mention, _)| mention.start < span.end) {
            let (mention, id) = self.mentions[index];
            if !span.range().contains(&self.program[id].span.range().start) {
                text += &self.text[copied..mention.range().start];
                text += &self.name(id);
                copied = mention.range().end;
            }
        }
        text + &self.text[copied..span.range().end]
    }

    fn define(&mut self, name: &str, text: String) {
        let name = name.trim_start_matches("r#").to_owned();
        self.out.statements.push(Definition { name, text: text + "\n" });
    }

    fn finish(mut self) -> Definitions {
        let mut written = 0;
        while let Some(&id) = self.wanted.get(written) {
            let (name, old_name) = (self.name(id), self.program[id].span);
            let rest = self.relinked(Span {
                start: old_name.end,
                end: self.keeper.function_ends[&old_name.start],
            });
            self.define(&name, format!("fn {name}{rest}"));
            written += 1;
        }
        self.out
    }
}
