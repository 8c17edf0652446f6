//! Name resolution and desugaring: from syntax to a draft.

mod blocks;
mod calls;
mod chains;
mod conditions;
mod decisions;
mod effect_names;
mod entries;
mod faults;
mod flat_map;
mod host_types;
mod instance;
mod items;
mod loops;
mod macros;
mod methods;
mod names;
mod open;
mod paths;
mod patterns;
mod pipeline;
mod places;
mod records;
mod scope;
mod suspects;
mod templates;
mod type_names;
mod unknown;

use std::collections::HashSet;

pub(super) use self::decisions::Composite;
pub use self::effect_names::is_effect;
pub(super) use self::entries::Typing;
pub(super) use self::faults::{UnknownMethod, changes_a_copy, no_field, wrong_arity};
use self::loops::LoopContext;
use self::pipeline::{InlinedClosure, Template};
use self::scope::{Local, Meaning, Scopes};
use super::draft::{
    self, Binder, Draft, Form, Link, LocalId, Node, NodeId, Operation, Place, Statement,
};
use super::expr::{FunctionKind, HostSignature, LabelId, Literal};
use super::suspect::Suspect;
use crate::annotation::Annotation;
use crate::shape::HostTypes;
use crate::syntax::ast::{self, Ast, Syntax};
use crate::syntax::{Diagnostic, Diagnostics};
use crate::{Span, Type, descend};

/// The names that the host gives a program. A later one hides an earlier one.
#[derive(Clone, Copy, Default)]
pub struct Environment<'a> {
    pub inputs: &'a [(std::borrow::Cow<'static, str>, Type)],
    pub functions: &'a [HostSignature],
    /// The `fn` to call, in place of `main`.
    pub entry: Option<&'a str>,
    /// The whole types, if any of them is more than its kind says.
    pub types: Option<&'a HostTypes>,
}

/// The names that neither the program nor `environment` defines, in order of first use.
pub fn free_names(ast: &Ast<'_>, environment: Environment<'_>) -> Result<Vec<String>, Diagnostics> {
    let resolver = Resolver::run(ast, environment, Some(Vec::new()));
    let mut seen = HashSet::new();
    let parameters = resolver.draft.parameters.iter().map(|parameter| parameter.name.as_str());
    let names = resolver.free_names.into_iter().flatten().chain(parameters);
    resolver.faults.or(names.filter(|name| seen.insert(*name)).map(str::to_owned).collect())
}

/// The draft, for what it declares. Unknown names are no fault.
pub fn declarations(ast: &Ast<'_>, environment: Environment<'_>) -> Result<Draft, Diagnostics> {
    let resolver = Resolver::run(ast, environment, Some(Vec::new()));
    resolver.faults.or(resolver.draft)
}

/// It outlives its pass, to copy templates once the checker has chosen them.
pub(super) struct Resolver<'a> {
    /// The program's, or the library's while in a template.
    pub(super) ast: &'a Ast<'a>,
    pub(super) text: &'a str,
    pub(super) environment: Environment<'a>,
    pub(super) draft: Draft,
    pub(super) faults: Diagnostics,
    pub(super) suspects: Vec<Suspect>,
    /// The calls that name no method, of which the checker can say more.
    pub(super) unknown_methods: Vec<UnknownMethod<'a>>,
    scopes: Scopes<'a>,
    innermost_loop: LoopContext,
    template: Option<Box<Template>>,
    inlined: Vec<InlinedClosure>,
    /// The expressions whose chain is collected into a list, as a `flat_map` closure's result.
    collected: HashSet<ast::Id>,
    /// What each [`Meaning::Place`] names.
    aliases: Vec<Place>,
    is_in_const: bool,
    /// How many assignments have been resolved, to tell whether an expression holds one.
    assignments: usize,
    /// How many nodes the draft may have.
    pub(super) budget: usize,
    /// When present, unknown names are collected here instead of being faults.
    free_names: Option<Vec<&'a str>>,
}

impl<'a> Resolver<'a> {
    pub(super) fn run(
        ast: &'a Ast<'a>,
        environment: Environment<'a>,
        free_names: Option<Vec<&'a str>>,
    ) -> Self {
        let mut this = Resolver::new(ast, environment, free_names);
        this.main();
        this.suspects.extend(this.scopes.unused.drain(..).map(Suspect::Unused));
        this
    }

    fn main(&mut self) {
        let root = self.ast.root;
        let main = self.declare_function(FunctionKind::Main, self.ast[root].1);
        self.in_function(main, |this| this.expr(root));
    }

    pub(super) fn new(
        ast: &'a Ast<'a>,
        environment: Environment<'a>,
        free_names: Option<Vec<&'a str>>,
    ) -> Self {
        let mut this = Resolver {
            draft: Draft { nodes: Vec::with_capacity(ast.size()), ..Draft::default() },
            faults: Diagnostics::default(),
            suspects: Vec::new(),
            unknown_methods: Vec::new(),
            scopes: Scopes::with_capacity(environment.inputs.len() + environment.functions.len()),
            innermost_loop: LoopContext::None,
            template: None,
            inlined: Vec::new(),
            collected: HashSet::new(),
            aliases: Vec::new(),
            is_in_const: false,
            assignments: 0,
            budget: templates::MAX_COPIED + 12 * ast.size(),
            text: ast.text,
            ast,
            environment,
            free_names,
        };
        for (function, index) in environment.functions.iter().zip(0..) {
            this.scopes.define(&function.name, Meaning::Host(index));
        }
        for ((name, _), index) in environment.inputs.iter().zip(0..) {
            this.scopes.define(name, Meaning::Input(index));
        }
        this.declare_host_types();
        this
    }

    fn expr(&mut self, id: ast::Id) -> NodeId {
        descend(|| self.form(id))
    }

    fn form(&mut self, id: ast::Id) -> NodeId {
        let (syntax, span) = (&self.ast[id].0, self.ast[id].1);
        let form = match syntax {
            Syntax::Literal(literal) => Form::Literal(literal.clone()),
            Syntax::Natural(value) => {
                Form::Typed(self.literal(Literal::Int(*value), span), Annotation::Natural)
            }
            Syntax::Decimal(value) => {
                self.need_decimal(span);
                Form::Decimal(*value)
            }
            Syntax::Name(name) => return self.name(name, span),
            Syntax::Path(_) if let Some((value, _)) = self.rust_operand(id, &[]) => {
                return self.finish(value, false, span);
            }
            Syntax::Path(path) => return self.path_value(path),
            Syntax::Chain(..) | Syntax::Range(_) => {
                let operand = self.operand(id);
                let collects = self.template.is_none() && self.collected.contains(&id);
                return self.finish(operand, collects, span);
            }
            Syntax::All(operands) => Form::All(self.each(operands)),
            Syntax::Any(operands) => Form::Any(self.each(operands)),
            Syntax::Tuple(parts) => Form::Build(records::tuple(), self.each(parts)),
            &Syntax::List { ref items, is_array } => {
                Form::List { items: self.each(items), is_array }
            }
            &Syntax::Repeat { item, count, is_array } => {
                Form::Repeat { item: self.expr(item), count: self.expr(count), is_array }
            }
            Syntax::Struct(literal) => self.struct_literal(literal, span),
            Syntax::Macro(call) => self.macro_call(call, span),
            Syntax::Block(items, value) => return self.block(id, items, *value),
            &Syntax::Assign { target, operator, value } => {
                self.assignment(target, operator, value, span)
            }
            Syntax::Let(..) => self.fault(|| {
                Diagnostic::new(span, "`let` is not an expression")
                    .with_help("a condition may join `let`s with `&&`; elsewhere, use `matches!`")
            }),
            Syntax::If(arms, otherwise) => self.conditional(arms, *otherwise),
            Syntax::Match(value, cases) => self.cases(*value, cases),
            Syntax::While(condition, body) => self.while_loop(*condition, *body, span),
            Syntax::Loop(body) => self.endless_loop(*body, span),
            &Syntax::For { pattern, source, body } => self.for_loop(pattern, source, body, span),
            Syntax::Break => self.jump(true, span),
            Syntax::Continue => self.jump(false, span),
            Syntax::Return(value) => {
                let value = match value {
                    Some(value) => self.expr(*value),
                    None => self.unit(span),
                };
                self.leave(value, span)
            }
            Syntax::Closure(closure) => {
                let id = self.declare_function(FunctionKind::Closure, span);
                self.define_function(id, closure);
                Form::Function(id)
            }
        };
        self.add(form, span)
    }

    fn need_decimal(&mut self, span: Span) {
        if !cfg!(feature = "decimal") {
            self.faults.report(|| Diagnostic::new(span, "`Decimal` needs the feature `decimal`"));
        }
    }

    fn each(&mut self, ids: &[ast::Id]) -> Vec<NodeId> {
        ids.iter().map(|&id| self.expr(id)).collect()
    }

    fn fault(&mut self, describe: impl FnOnce() -> Diagnostic) -> Form {
        self.faults.report(describe);
        Form::Reported
    }

    fn literal(&mut self, literal: Literal, span: Span) -> NodeId {
        self.add(Form::Literal(literal), span)
    }

    fn unit(&mut self, span: Span) -> NodeId {
        self.literal(Literal::Unit, span)
    }

    /// A chain of one link.
    fn operation(&mut self, first: NodeId, operation: Operation, span: Span) -> NodeId {
        let link = Link::new(operation, self.placed(span));
        self.add(Form::Chain(first, vec![link]), span)
    }

    /// `{ statements; value }`
    fn after(&mut self, statements: Vec<Statement>, value: NodeId, span: Span) -> NodeId {
        if statements.is_empty() {
            value
        } else {
            self.add(Form::Block(statements, Some(value)), span)
        }
    }

    /// A variable that no name refers to yet.
    fn temporary(&mut self, span: Span) -> LocalId {
        let span = self.placed(span);
        let local =
            draft::Local { span, ty: None, assigned: false, is_temporary: true, counts_from: None };
        self.draft.locals.push(local);
        LocalId(self.draft.locals.len() as u32 - 1)
    }

    fn let_temporary(
        &mut self,
        statements: &mut Vec<Statement>,
        value: NodeId,
        annotation: Annotation,
    ) -> LocalId {
        let id = self.temporary(self.draft[value].span);
        statements.push(Statement { annotation, ..Statement::new(Binder::Local(id), value) });
        id
    }

    /// `id` as a variable of the function being resolved.
    fn own(&self, id: LocalId, mutable: bool) -> Local {
        Local { id, mutable, owner: self.scopes.depth() }
    }

    fn read(&mut self, local: LocalId, span: Span) -> NodeId {
        self.add(Form::Var(local), span)
    }

    fn label(&mut self) -> LabelId {
        self.draft.labels += 1;
        LabelId(self.draft.labels - 1)
    }

    /// A type that several annotations can name.
    pub(super) fn share(&mut self, definition: Annotation) -> Annotation {
        self.draft.shared.push(definition);
        Annotation::Shared(self.draft.shared.len() as u32 - 1)
    }

    /// `span`, unless it is in the library: then that of the user's call.
    fn placed(&self, span: Span) -> Span {
        self.template.as_ref().map_or(span, |template| template.instance.site.span)
    }

    fn add(&mut self, form: Form, span: Span) -> NodeId {
        let within = self.template.as_ref().map(|template| template.instance.site.name);
        self.draft.nodes.push(Node { form, span: self.placed(span), within, ty: None });
        NodeId(self.draft.nodes.len() as u32 - 1)
    }
}
