//! Which functions meet in each of the front end's classes of types.
//!
//! Each closure has its own Rust type, so where several meet, they must be boxed to one.

use std::collections::{HashMap, HashSet};

use stackwell_front::Type;
use stackwell_front::check::expr::{Expr, ExprId, FunctionId, Resolved, VarId};
use stackwell_front::check::{TypeId, Types};

/// Where a value with a Rust type of its own comes from.
#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    Function(FunctionId),
    Rust(u32),
}

pub struct Classes<'a> {
    pub core: &'a Resolved,
    pub types: &'a Types,
    sources: HashMap<TypeId, Vec<Source>>,
    /// Those of the parameters and results of Rust's functions, which Rust fixes.
    foreign: HashSet<TypeId>,
    /// Those whose one closure captures something whose type mentions its own.
    circular: HashSet<TypeId>,
    /// The variables that never hold anything but one source.
    held: HashSet<VarId>,
}

impl<'a> Classes<'a> {
    pub fn of(core: &'a Resolved, types: &'a Types) -> Classes<'a> {
        let (sources, foreign, circular, held) = Default::default();
        let mut this = Classes { core, types, sources, foreign, circular, held };
        let mut lets = Vec::new();
        for node in &core.nodes {
            let source = match node.expr {
                Expr::Function(function) => Source::Function(function),
                Expr::Input(index) => {
                    this.mark_foreign(node.ty);
                    Source::Rust(index)
                }
                Expr::Block(ref statements, _) => {
                    lets.extend(statements.iter().filter_map(|it| Some((it.binds?, it.value))));
                    continue;
                }
                _ => continue,
            };
            let known = this.sources.entry(types.class(node.ty)).or_default();
            known.extend((!known.contains(&source)).then_some(source));
        }
        // Variables are numbered as they are declared, so each comes after those it can name.
        lets.sort_unstable();
        for (variable, value) in lets {
            if !core[variable].assigned && this.is_known(value) {
                this.held.insert(variable);
            }
        }
        let mut classes: Vec<_> = this.sources.keys().copied().collect();
        classes.sort_by_key(|class| class.0);
        for class in classes {
            if this.holds_itself(class) {
                this.circular.insert(class);
            }
        }
        this
    }

    pub fn sources(&self, ty: TypeId) -> &[Source] {
        self.sources.get(&self.types.class(ty)).map_or(&[], Vec::as_slice)
    }

    pub fn is_function(&self, ty: TypeId) -> bool {
        self.types.kind(ty) == Type::Function
    }

    pub fn has_rust_value(&self, ty: TypeId) -> bool {
        self.sources(ty).iter().any(|it| matches!(it, Source::Rust(_)))
    }

    /// Whether anything in the expansion gives rustc this type.
    pub fn is_inferred(&self, ty: TypeId) -> bool {
        self.is_foreign(ty) || !self.sources(ty).is_empty()
    }

    /// Whether a function of this type may be one that the text does not show.
    pub fn is_opaque(&self, ty: TypeId) -> bool {
        self.is_function(ty) && (self.is_foreign(ty) || self.sources(ty).is_empty())
    }

    /// Whether its functions must be boxed, to meet each other or a parameter from outside, or to
    /// have a finite type.
    pub fn is_shared(&self, ty: TypeId) -> bool {
        let members = self.sources(ty).len() + usize::from(self.is_foreign(ty));
        self.is_function(ty) && members > 1 || self.circular.contains(&self.types.class(ty))
    }

    /// Whether the text shows which one source this is.
    pub fn is_known(&self, id: ExprId) -> bool {
        match self.core[id].expr {
            Expr::Function(_) | Expr::Input(_) => true,
            Expr::Var(var) => self.held.contains(&var.id),
            _ => false,
        }
    }

    /// The types that the Rust type of a class's only function holds, beside its signature.
    pub fn captured(&self, ty: TypeId) -> Vec<TypeId> {
        let &[Source::Function(only)] = self.sources(ty) else { return Vec::new() };
        self.core[only].captures.iter().map(|var| self.core[var.id].ty).collect()
    }

    fn is_foreign(&self, ty: TypeId) -> bool {
        self.foreign.contains(&self.types.class(ty))
    }

    fn mark_foreign(&mut self, function: TypeId) {
        for &part in self.types.parts(function) {
            if self.foreign.insert(self.types.class(part)) {
                self.mark_foreign(part);
            }
        }
    }

    fn holds_itself(&self, class: TypeId) -> bool {
        let unboxed = |ty| if self.is_shared(ty) { Vec::new() } else { self.captured(ty) };
        let (mut pending, mut seen) = (unboxed(class), HashSet::new());
        while let Some(ty) = pending.pop() {
            if self.is_function(ty) && seen.insert(self.types.class(ty)) {
                pending.extend(self.types.parts(ty).iter().copied().chain(unboxed(ty)));
            }
        }
        seen.contains(&class)
    }
}
