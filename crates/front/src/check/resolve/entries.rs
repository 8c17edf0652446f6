//! An entry at a prompt. The earlier ones are resolved for their names, and never run.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::scope::Meaning;
use super::{Resolver, records};
use crate::annotation::Annotation;
use crate::check::Types;
use crate::check::draft::{
    Binder, CallId, Constructor, Draft, FnId, Form, Link, LocalId, NodeId, Operation, Place,
    Resolution, Statement, Step, Target,
};
use crate::check::expr::{FunctionKind, TypeId};
use crate::check::kept::{Changes, Kept, Part, Variables};
use crate::syntax::Diagnostic;
use crate::syntax::ast::{self, Item, Syntax};
use crate::{Span, Type, descend};

/// How much is known of the types of kept values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::check) enum Typing {
    /// Everything has the type that it had.
    AsBefore,
    /// A closure has whatever type its text allows, however it was used.
    FreeClosures,
    Untyped,
}

/// What runs as a part of some nodes, or of the functions that they name.
#[derive(Default)]
struct Reached {
    nodes: Vec<bool>,
    functions: BTreeSet<u32>,
    calls: BTreeSet<u32>,
    /// Each variable that is named, and whether it is written to.
    locals: HashMap<LocalId, bool>,
}

/// The statements that make the kept values again.
struct Prelude {
    statements: Vec<Statement>,
    typing: Typing,
    span: Span,
    /// One variable may be bound many times, once for each closure that captured it.
    local_types: HashMap<LocalId, Annotation>,
}

impl<'a> Resolver<'a> {
    /// Resolves a program that is one block for each entry, as if the blocks had no ends. With
    /// `keeps`, its value is a tuple of the last entry's value and [`Changes::written`].
    pub(in crate::check) fn last_entry(
        &mut self,
        kept: &Variables,
        typing: Typing,
        keeps: bool,
    ) -> Changes {
        let ast = self.ast;
        let Syntax::Block(ref earlier, Some(last)) = ast[ast.root].0 else {
            unreachable!("the program ends with an entry")
        };
        let (span, mut changes) = (ast[last].1, Changes::default());
        let main = self.declare_function(FunctionKind::Main, span);
        self.in_function(main, |this| {
            for item in earlier {
                if let Item::Expr { value: block, .. } = *item {
                    this.open_block(block);
                }
            }
            let made = |draft: &Draft| [draft.functions.len(), draft.declarations.ids().count()];
            let (before, first_local) = (made(&this.draft), this.draft.locals.len());
            let (statements, value) = this.open_block(last);
            changes.defines = matches!(&ast[last].0, Syntax::Block(items, _)
                if items.iter().any(|item| !matches!(item, Item::Expr { .. })));
            changes.is_referred_to = changes.defines || made(&this.draft) != before;
            changes.visible = this.visible_locals();

            let mut root = this.add(Form::Block(statements, value), span);
            let mut reached = Reached::default();
            let own = this.draft.functions[before[0]..].iter().map(|function| function.body);
            reached.functions.extend(before[0] as u32..this.draft.functions.len() as u32);
            reached.walk(&this.draft, own.chain([root]).collect());
            let is_written =
                |id: &LocalId| id.index() >= first_local || reached.locals.get(id) == Some(&true);
            changes.written = changes.visible.iter().copied().filter(is_written).collect();
            if changes.defines || !changes.written.is_empty() {
                this.refuse_return(root);
            }
            if keeps {
                root = this.with_values_of(&changes.written, root);
            }

            let mut used: Vec<_> =
                kept.iter().filter(|(id, _)| reached.locals.contains_key(id)).collect();
            used.sort_unstable_by_key(|(id, _)| id.0);
            let statements = this.prelude(&used, typing, Span { end: span.start, ..span });
            let root = this.after(statements, root, span);
            this.leave_out_the_rest(reached, root);
            root
        });
        changes
    }

    /// Leaves what it defines in scope.
    fn open_block(&mut self, block: ast::Id) -> (Vec<Statement>, Option<NodeId>) {
        let Syntax::Block(ref items, value) = self.ast[block].0 else {
            unreachable!("an entry is a block")
        };
        (self.statements(items), value.map(|value| self.expr(value)))
    }

    fn refuse_return(&mut self, root: NodeId) {
        let (mut pending, mut seen) = (vec![root], BTreeSet::new());
        while let Some(id) = pending.pop() {
            if let Form::Return(_) = self.draft[id].form {
                return self.faults.report(|| {
                    Diagnostic::new(
                        self.draft[id].span,
                        "`return` would skip what this entry defines",
                    )
                    .with_help("use `return` and `?` inside a `fn`")
                });
            }
            self.draft.for_each_child(id, &mut |child| {
                pending.extend(seen.insert(child.0).then_some(child))
            });
        }
    }

    fn visible_locals(&self) -> Vec<LocalId> {
        let each = self.scopes.values().flat_map(|meaning| match meaning {
            Meaning::Local(local) => vec![local.id],
            Meaning::Place(index, _) => locals_of(&self.aliases[index]).collect(),
            _ => Vec::new(),
        });
        each.map(|id| id.0).collect::<BTreeSet<_>>().into_iter().map(LocalId).collect()
    }

    /// `block`, with a tuple of its value and the variables as its value.
    fn with_values_of(&mut self, locals: &[LocalId], block: NodeId) -> NodeId {
        let span = self.draft[block].span;
        let Form::Block(statements, value) = std::mem::take(&mut self.draft[block].form) else {
            unreachable!("an entry is a block")
        };
        let mut parts = vec![value.unwrap_or_else(|| self.unit(span))];
        parts.extend(locals.iter().map(|&local| self.read(local, span)));
        let tuple = self.add(Form::Build(records::tuple(), parts), span);
        self.after(statements, tuple, span)
    }

    /// What `root` cannot reach is neither checked nor lowered.
    fn leave_out_the_rest(&mut self, mut reached: Reached, root: NodeId) {
        let consts = self.draft.consts.iter().map(|constant| constant.value);
        reached.walk(&self.draft, consts.chain([root]).collect());
        for (function, id) in self.draft.functions.iter_mut().zip(0..).skip(1) {
            // A closure is visited only where it is named.
            if !reached.functions.contains(&id) {
                function.kind = FunctionKind::Closure;
            }
        }
        for (call, id) in self.draft.calls.iter_mut().zip(0..) {
            if !reached.calls.contains(&id) {
                call.resolution = call.candidates.first().copied().map(Resolution::Primitive);
            }
        }
    }

    fn prelude(
        &mut self,
        used: &[(&LocalId, &Arc<Kept>)],
        typing: Typing,
        span: Span,
    ) -> Vec<Statement> {
        let mut prelude =
            Prelude { statements: Vec::new(), local_types: HashMap::new(), typing, span };
        // A closure may have captured an older value of any of these, so they are bound last.
        let values: Vec<_> = used.iter().map(|(_, kept)| self.kept(kept, &mut prelude)).collect();
        for (&(&local, _), value) in used.iter().zip(values) {
            self.bind_kept(local, value, &mut prelude);
        }
        prelude.statements
    }

    fn bind_kept(&mut self, local: LocalId, value: NodeId, prelude: &mut Prelude) {
        let annotation =
            prelude.local_types.entry(local).or_insert_with(|| self.share(Annotation::Absent));
        self.draft[local].counts_from = None;
        let statement = Statement::new(Binder::Local(local), value);
        prelude.statements.push(Statement { annotation: annotation.clone(), ..statement });
    }

    fn kept(&mut self, kept: &Kept, prelude: &mut Prelude) -> NodeId {
        let (span, types) = (prelude.span, kept.types.as_deref());
        let is_scalar = matches!(kept.parts[..], [(Part::Scalar(_), _)]);
        if types.is_none() && !is_scalar && prelude.typing != Typing::Untyped {
            self.faults
                .report(|| Diagnostic::new(span, "an earlier entry left a value with no type"));
        }
        self.budget += 100 * kept.parts.len();
        let (mut made, mut stated) = (Vec::<NodeId>::new(), HashMap::new());
        for (part, ty) in &kept.parts {
            let each = |parts: &[usize]| parts.iter().map(|&part| made[part]).collect::<Vec<_>>();
            let form = match part {
                Part::Scalar(literal) => Form::Literal(literal.clone()),
                Part::Data(given) => Form::Given(given.clone()),
                Part::Function(function, captured) => {
                    captured
                        .iter()
                        .for_each(|&(local, part)| self.bind_kept(local, made[part], prelude));
                    Form::Function(*function)
                }
                Part::Record(variant, fields) => {
                    let declaration = types.and_then(|types| types.declaration_id(*ty));
                    Form::Build(
                        Constructor { variant: Arc::clone(variant), declaration },
                        each(fields),
                    )
                }
                Part::List(items) => Form::List { items: each(items), is_array: false },
                Part::Entries(kind, parts) => {
                    let item = |pair: &[NodeId]| match kind {
                        Type::Map => self.add(Form::Build(records::tuple(), pair.to_vec()), span),
                        _ => pair[0],
                    };
                    let items = each(parts).chunks(2).map(item).collect();
                    self.collection(*kind, Form::List { items, is_array: false }, span)
                }
                Part::Listed(kind, given) => {
                    self.collection(*kind, Form::Given(given.clone()), span)
                }
            };
            let is_plain = matches!(part, Part::Scalar(_) | Part::Data(_));
            let is_stated =
                is_plain || matches!(part, Part::Listed(..)) || prelude.typing == Typing::AsBefore;
            let mut node = self.add(form, span);
            if let Some(types) = types.filter(|_| is_stated) {
                let annotation = self.restated(types, *ty, &mut stated);
                node = self.add(Form::Typed(node, annotation), span);
            }
            if !is_plain {
                let local = self.let_temporary(&mut prelude.statements, node, Annotation::Absent);
                node = self.read(local, span);
            }
            made.push(node);
        }
        made[made.len() - 1]
    }

    /// A map or a set of what is in `list`.
    fn collection(&mut self, kind: Type, list: Form, span: Span) -> Form {
        let (list, any_list) = (self.add(list, span), vec![Annotation::Absent]);
        let list = self.add(Form::Typed(list, Annotation::Applied(Type::List, any_list)), span);
        let name = if kind == Type::Map { "to_map" } else { "to_set" };
        let call = self.inner_call(name, "from", Target::Operand, Vec::new(), span);
        Form::Chain(list, vec![Link::new(Operation::Method(call), span)])
    }

    /// A type of an earlier entry. What was still open then is open now, since it has no values.
    fn restated(
        &mut self,
        types: &Types,
        ty: TypeId,
        stated: &mut HashMap<TypeId, Annotation>,
    ) -> Annotation {
        let class = types.class(ty);
        if let Some(known) = stated.get(&class) {
            return known.clone();
        }
        let parts =
            types.parts(ty).iter().map(|&part| descend(|| self.restated(types, part, stated)));
        let definition = types.annotation(ty, parts.collect());
        stated.entry(class).or_insert(self.share(definition)).clone()
    }
}

impl Reached {
    fn walk(&mut self, draft: &Draft, mut pending: Vec<NodeId>) {
        self.nodes.resize(draft.nodes.len(), false);
        while let Some(id) = pending.pop() {
            // What was reported may name a node that was never made.
            if self.nodes.get_mut(id.index()).is_none_or(|seen| std::mem::replace(seen, true)) {
                continue;
            }
            match &draft[id].form {
                Form::Var(local) => _ = self.locals.entry(*local).or_default(),
                Form::Assign(local, _) => _ = self.locals.insert(*local, true),
                Form::Write(place, ..) => self.write(place),
                Form::Call(call) => self.call(draft, *call),
                &Form::Function(function @ FnId(index)) => {
                    self.functions.insert(index);
                    pending.push(draft[function].body);
                }
                Form::Chain(_, links) => links.iter().for_each(|link| {
                    if let Operation::Method(call) = link.operation {
                        self.call(draft, call);
                    }
                }),
                _ => {}
            }
            draft.for_each_child(id, &mut |child| pending.push(child));
        }
    }

    fn call(&mut self, draft: &Draft, call: CallId) {
        self.calls.insert(call.0);
        if let Target::Place(place) = &draft[call].target {
            self.write(place);
        }
    }

    fn write(&mut self, place: &Place) {
        locals_of(place).for_each(|local| _ = self.locals.entry(local).or_default());
        self.locals.insert(place.root, true);
    }
}

fn locals_of(place: &Place) -> impl Iterator<Item = LocalId> {
    let keys = place.steps.iter().filter_map(|(step, _)| match *step {
        Step::Field(..) => None,
        Step::Index(key) | Step::Entry { key, .. } => Some(key),
    });
    keys.chain([place.root])
}
