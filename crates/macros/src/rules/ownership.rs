//! Which variables are moved, and where one may be borrowed.
//!
//! A copy is always right, and takes constant time. But a write to a list that has two holders
//! copies it, so a value on its way to be changed must be moved, and one that is only read is
//! better borrowed.

use std::ops::Range;

use stackwell_front::check::Graph;
use stackwell_front::check::expr::{
    Constant, Expr, ExprId, FunctionId, Link, Operation, Place, Resolved, Var, VarId,
};
use stackwell_front::descend;
use stackwell_front::primitive::{BinaryOp, DataOp, Edit, Primitive};

use super::types::Catalogue;

/// What becomes of a value.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
enum Fate {
    #[default]
    Read,
    Kept,
    /// Kept by what may change it, so that even a value that it is a part of should let go.
    Changed,
}

/// A fate, or that of a variable if that is more. `of_part` says that only a part meets it.
#[derive(Clone, Copy, Default)]
struct Demand {
    fate: Fate,
    like: Option<VarId>,
    of_part: bool,
}

/// Times count the starts and ends of nodes, in the order that they run.
#[derive(Clone, Default)]
struct Life {
    fate: Fate,
    is_assigned: bool,
    function: Option<FunctionId>,
    born: u32,
    /// How many loops are around its declaration.
    loops: usize,
    /// Its last use, or the outermost loop of its scope around that.
    last: Option<ExprId>,
    writes: Vec<u32>,
    last_reads: Vec<u32>,
    /// Whether it starts as a new list, and is never given another.
    is_fresh: bool,
    /// How many uses may leave its value with a second holder.
    copies: usize,
}

pub struct Ownership {
    lives: Vec<Life>,
    times: Vec<Range<u32>>,
    /// By function: whether a call of it may nest without bound.
    pub is_deep: Vec<bool>,
}

struct Survey<'a> {
    core: &'a Resolved,
    catalogue: &'a Catalogue,
    found: Ownership,
    now: u32,
    function: u32,
    loops: Vec<ExprId>,
    labels: Vec<Demand>,
    /// For each variable, those whose value goes to it, and whether only a part does.
    sources: Vec<Vec<(VarId, bool)>>,
    /// Each list variable that is indexed, with the index.
    indexed: Vec<(VarId, ExprId)>,
    /// From a function to one that names it.
    mentions: Vec<(u32, u32)>,
}

impl Demand {
    const READ: Demand = Demand { fate: Fate::Read, like: None, of_part: false };
    const KEPT: Demand = Demand { fate: Fate::Kept, ..Demand::READ };
    const CHANGED: Demand = Demand { fate: Fate::Changed, ..Demand::READ };

    fn like(variable: VarId) -> Demand {
        Demand { like: Some(variable), ..Demand::READ }
    }

    /// For a value that is made here, whatever becomes of it.
    fn kept(self) -> Demand {
        if self.fate == Fate::Read { Demand { fate: Fate::Kept, ..self } } else { self }
    }
}

impl Ownership {
    pub fn of(core: &Resolved, catalogue: &Catalogue) -> Ownership {
        let count = core.functions.len();
        let found = Ownership {
            lives: vec![Life::default(); core.variables.len()],
            times: vec![0..0; core.nodes.len()],
            is_deep: vec![false; count],
        };
        let (labels, sources) =
            (vec![Demand::READ; core.labels], vec![Vec::new(); core.variables.len()]);
        let mut survey = Survey {
            core,
            catalogue,
            found,
            now: 0,
            function: 0,
            loops: Vec::new(),
            labels,
            sources,
            indexed: Vec::new(),
            mentions: Vec::new(),
        };
        for (function, index) in core.functions.iter().zip(0..) {
            survey.function = index;
            survey.visit(function.body, Demand::KEPT);
        }
        let Survey { mut found, sources, indexed, mentions, .. } = survey;

        let mut pending: Vec<usize> = (0..sources.len()).collect();
        while let Some(variable) = pending.pop() {
            for &(source, of_part) in &sources[variable] {
                let fate = found.lives[variable].fate;
                if found.meet(source, fate, of_part) {
                    pending.push(source.index());
                }
            }
        }

        for (list, index) in indexed {
            found.lives[list.index()].copies += usize::from(!found.is_steady(list, &[index]));
        }

        let callers = Graph::new(count, mentions);
        let on_cycle = callers.on_cycle();
        let mut pending: Vec<usize> =
            (0..count).filter(|&it| on_cycle[it] || found.is_deep[it]).collect();
        found.is_deep.fill(false);
        while let Some(function) = pending.pop() {
            if !std::mem::replace(&mut found.is_deep[function], true) {
                pending.extend(callers.successors(function));
            }
        }
        found
    }

    /// Whether that is news.
    fn meet(&mut self, variable: VarId, fate: Fate, of_part: bool) -> bool {
        let own = &mut self.lives[variable.index()].fate;
        let is_news = fate > *own && (fate == Fate::Changed || !of_part);
        if is_news {
            *own = fate;
        }
        is_news
    }

    pub fn is_assigned(&self, variable: VarId) -> bool {
        self.lives[variable.index()].is_assigned
    }

    /// Whether its last reads move it, if it owns its value.
    pub fn is_moved(&self, variable: VarId) -> bool {
        self.lives[variable.index()].fate != Fate::Read
    }

    /// Whether it is a list that is changed and never copied, so that a write need not ask.
    pub fn is_unshared(&self, variable: VarId) -> bool {
        let life = &self.lives[variable.index()];
        life.is_fresh && life.is_assigned && life.copies == 0
    }

    pub fn is_declared_in(&self, variable: VarId, node: ExprId) -> bool {
        self.times[node.index()].contains(&self.lives[variable.index()].born)
    }

    /// Whether `variable` stays as it is while `nodes` run.
    pub fn is_steady(&self, variable: VarId, nodes: &[ExprId]) -> bool {
        let (Some(first), Some(last)) = (nodes.first(), nodes.last()) else { return true };
        self.is_steady_during(
            variable,
            self.times[first.index()].start..self.times[last.index()].end,
        )
    }

    /// Whether `owner` stays as it is for as long as `borrower` is used.
    pub fn can_lend(&self, owner: VarId, borrower: VarId) -> bool {
        let Life { born, last, .. } = self.lives[borrower.index()];
        self.is_steady_during(owner, born..last.map_or(born, |last| self.times[last.index()].end))
    }

    fn is_steady_during(&self, variable: VarId, span: Range<u32>) -> bool {
        let any = |times: &[u32]| {
            times
                .get(times.partition_point(|&time| time < span.start))
                .is_some_and(|&time| time < span.end)
        };
        let life = &self.lives[variable.index()];
        !(any(&life.writes) || self.is_moved(variable) && any(&life.last_reads))
    }
}

impl Survey<'_> {
    fn visit(&mut self, id: ExprId, demand: Demand) {
        let start = self.tick();
        descend(|| self.form(id, demand));
        self.found.times[id.index()] = start..self.tick();
    }

    fn tick(&mut self) -> u32 {
        self.now += 1;
        self.now
    }

    fn mention(&mut self, variable: VarId, at: ExprId) -> &mut Life {
        let life = &mut self.found.lives[variable.index()];
        life.last = Some(self.loops.get(life.loops).copied().unwrap_or(at));
        life
    }

    fn form(&mut self, id: ExprId, demand: Demand) {
        let expr = &self.core[id].expr;
        match *expr {
            // The closure has a copy of its own.
            Expr::Var(Var { place: Place::Captured(_), .. }) => {}
            Expr::Var(var) => {
                let now = self.now;
                let life = self.mention(var.id, id);
                life.last_reads.extend(var.is_last.then_some(now));
                life.copies += usize::from(!var.is_last);
                if !self.catalogue.is_plain(&self.catalogue.ty(self.core[var.id].ty)) {
                    self.found.meet(var.id, demand.fate, demand.of_part);
                    if let Some(like) = demand.like {
                        self.sources[like.index()].push((var.id, demand.of_part));
                    }
                }
            }
            Expr::Function(function) => {
                self.mentions.push((function.0, self.function));
                let captures = self.core[function].captures.iter();
                for var in captures.filter(|var| matches!(var.place, Place::Local(_))) {
                    self.mention(var.id, id).copies += 1;
                }
            }
            Expr::Assign(var, _) | Expr::Write(var, ..) => {
                expr.for_each_child(|child| self.visit(child, Demand::CHANGED));
                let now = self.tick();
                let life = self.mention(var.id, id);
                life.writes.push(now);
                life.is_fresh &= matches!(expr, Expr::Write(_, write, _) if !write.path.is_empty() || write.edit != Edit::Set);
                (life.is_assigned, life.fate) = (true, Fate::Changed);
            }
            Expr::Chain(first, ref links) => self.chain(first, links, demand),
            Expr::Apply(Primitive::Build(_) | Primitive::List, ref parts) => {
                parts
                    .iter()
                    .for_each(|&part| self.visit(part, Demand { of_part: false, ..demand.kept() }));
            }
            Expr::Block(ref statements, value) => {
                for statement in statements {
                    self.visit(statement.value, statement.binds.map_or(Demand::READ, Demand::like));
                    if let Some(variable) = statement.binds {
                        let (born, function) = (self.tick(), self.known(statement.value));
                        let is_fresh = self.is_new_list(statement.value);
                        let life = &mut self.found.lives[variable.index()];
                        life.is_fresh = is_fresh;
                        (life.born, life.loops) = (born, self.loops.len());
                        life.function = function.filter(|_| !self.core[variable].assigned);
                    }
                }
                self.visit(value, demand);
            }
            Expr::If(ref arms, otherwise) => {
                for arm in arms {
                    self.visit(arm.condition, Demand::READ);
                    self.visit(arm.then, demand.kept());
                }
                self.visit(otherwise, demand.kept());
            }
            Expr::While { .. } | Expr::Loop { .. } => {
                self.loops.push(id);
                expr.for_each_child(|child| self.visit(child, Demand::READ));
                self.loops.pop();
            }
            Expr::Label(label, body) => {
                self.labels[label.0 as usize] = demand.kept();
                self.visit(body, demand.kept());
            }
            Expr::Exit(label, value) => self.visit(value, self.labels[label.0 as usize]),
            Expr::Return(value) => self.visit(value, Demand::KEPT),
            Expr::Catch(..) => expr.for_each_child(|child| self.visit(child, demand.kept())),
            _ => expr.for_each_child(|child| self.visit(child, Demand::READ)),
        }
    }

    fn is_new_list(&self, id: ExprId) -> bool {
        match self.core[id].expr {
            Expr::Apply(Primitive::List | Primitive::Table(DataOp::ListOf), _) => true,
            Expr::Constant(at) => {
                matches!(&self.core.constants[at as usize], Constant::List(items) if items.len() <= 16)
            }
            _ => false,
        }
    }

    fn known(&self, id: ExprId) -> Option<FunctionId> {
        match self.core[id].expr {
            Expr::Function(function) => Some(function),
            Expr::Var(var) => self.found.lives[var.id.index()].function,
            _ => None,
        }
    }

    fn chain(&mut self, first: ExprId, links: &[Link], demand: Demand) {
        let is_plain = |link: &Link| self.catalogue.is_plain(&self.catalogue.ty(link.ty));
        let own = match links[0].operation {
            Operation::Binary(BinaryOp::Add, _) => Demand::KEPT,
            _ if links.iter().all(|link| is_projection(&link.operation) && !is_plain(link)) => {
                Demand { of_part: true, ..demand }
            }
            _ => Demand::READ,
        };
        self.visit(first, own);
        if let Expr::Var(var @ Var { place: Place::Local(_), .. }) = self.core[first].expr
            && looks_into_list(&links[0].operation)
        {
            self.found.lives[var.id.index()].copies -= usize::from(!var.is_last);
            self.indexed.extend(links[0].operation.operands().iter().map(|&index| (var.id, index)));
        }
        let mut callee = self.known(first);
        for link in links {
            let is_call = matches!(link.operation, Operation::Call(_));
            self.found.is_deep[self.function as usize] |= is_call && callee.is_none();
            for (at, &operand) in link.operation.operands().iter().enumerate() {
                let demand = match callee {
                    _ if !is_call => Demand::READ,
                    Some(function) => Demand::like(self.core[function].parameters[at]),
                    None => Demand::KEPT,
                };
                self.visit(operand, demand);
            }
            callee = None;
        }
    }
}

/// Whether a list's buffer alone can do it.
pub fn looks_into_list(operation: &Operation) -> bool {
    use DataOp::{FromEnd, ListAt, ListIndex, ListIsEmpty, ListLen};
    matches!(
        operation,
        Operation::Apply(Primitive::Table(ListLen | ListIsEmpty | ListAt | ListIndex | FromEnd), _)
    )
}

fn is_projection(operation: &Operation) -> bool {
    use DataOp::{FromEnd, KeyAt, ListAt, ListIndex, MapIndex, ValueAt};
    matches!(
        operation,
        Operation::Apply(
            Primitive::Field(_)
                | Primitive::Part(..)
                | Primitive::Table(ListAt | ListIndex | FromEnd | MapIndex | KeyAt | ValueAt),
            _
        )
    )
}
