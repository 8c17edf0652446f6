//! Whether an expression does anything but give its value.

use crate::check::Types;
use crate::check::draft::{Draft, Form, Link, LocalId, NodeId, Operation, Target};
use crate::check::expr::Literal;
use crate::primitive::BinaryOp;
use crate::{Type, descend};

/// A program that has been accepted.
#[derive(Clone, Copy)]
pub(in crate::check) struct Program<'a> {
    pub(in crate::check) draft: &'a Draft,
    pub(in crate::check) types: Option<&'a Types>,
    pub(in crate::check) text: &'a str,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Activity {
    None,
    /// It throws on some operands, as a division, an index and `unwrap` do.
    Checks,
    /// It may do anything.
    Acts,
}

pub(super) struct Activities<'a> {
    pub(super) program: Program<'a>,
    known: Vec<Option<Activity>>,
}

impl Program<'_> {
    pub(super) fn kind(&self, id: NodeId) -> Option<Type> {
        Some(self.types?.kind(self.draft[id].ty?))
    }
}

impl<'a> Activities<'a> {
    pub(super) fn new(program: Program<'a>) -> Self {
        Activities { program, known: Vec::new() }
    }

    pub(super) fn of(&mut self, id: NodeId) -> Activity {
        let draft = self.program.draft;
        self.known.resize(draft.nodes.len(), None);
        // A recursive function meets this mark, and it may never end.
        if let Some(known) = self.known[id.index()].replace(Activity::Acts) {
            return *self.known[id.index()].insert(known);
        }
        let mut most = descend(|| self.own(id));
        draft.for_each_child(id, &mut |child| {
            if most < Activity::Acts {
                most = most.max(descend(|| self.of(child)));
            }
        });
        *self.known[id.index()].insert(most)
    }

    /// Making a function counts as calling it, so a call of one that is named or passed does not.
    fn own(&mut self, id: NodeId) -> Activity {
        let (draft, node) = (self.program.draft, &self.program.draft[id]);
        let acts_if = |acts| if acts { Activity::Acts } else { Activity::None };
        let changes = |local: LocalId| acts_if(!draft[local].is_temporary);
        let in_library = node.within.is_some();
        match &node.form {
            Form::Function(function) => self.of(draft[*function].body),
            _ if !in_library && self.program.kind(id) == Some(Type::Function) => Activity::Acts,
            Form::Assign(local, _) => changes(*local),
            Form::Write(place, ..) => changes(place.root),
            Form::Call(call) if let Target::Place(place) = &draft[*call].target => {
                changes(place.root)
            }
            Form::Chain(first, links) => {
                let is_named = matches!(draft[*first].form, Form::Function(_));
                let is_known =
                    |at| (is_named && at == 0) || (in_library && self.program.types.is_some());
                let each = links.iter().enumerate().map(|(at, link)| self.link(link, is_known(at)));
                each.max().unwrap_or(Activity::None)
            }
            Form::Throw(_) | Form::Panic(_) if in_library => Activity::Checks,
            Form::While { turns, .. } => acts_if(!in_library && !turns.bounded),
            Form::Loop { .. } | Form::Break | Form::Continue | Form::Exit(..) => {
                acts_if(!in_library)
            }
            Form::Throw(_) | Form::Panic(_) | Form::Return(_) | Form::HostCall(..) => {
                Activity::Acts
            }
            Form::Print(_) | Form::Get | Form::Set(_) | Form::Put(..) => Activity::Acts,
            Form::Choose(..) | Form::Fail | Form::Mask(..) => Activity::Acts,
            _ => Activity::None,
        }
    }

    fn link(&self, link: &Link, is_callee_known: bool) -> Activity {
        let draft = self.program.draft;
        match link.operation {
            Operation::Call(_) if !is_callee_known => Activity::Acts,
            Operation::Binary(BinaryOp::Div | BinaryOp::Rem, by) => match draft[by].form {
                Form::Literal(Literal::Int(1..)) => Activity::None,
                _ if self.program.kind(by) == Some(Type::Float) => Activity::None,
                _ => Activity::Checks,
            },
            Operation::Method(call) if draft[call].site.name.starts_with('[') => Activity::Checks,
            _ => Activity::None,
        }
    }
}
