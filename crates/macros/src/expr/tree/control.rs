//! Blocks, branches, loops and jumps.

use proc_macro2::{Literal as Token, TokenStream};
use quote::{quote, quote_spanned};
use stackwell_front::Type;
use stackwell_front::check::TypeId;
use stackwell_front::check::expr::{Arm, Expr, ExprId, Literal, Statement};

use super::emitter::{Emitter, Label, Slot};
use crate::expr::tokens::{Extent, ascribe, call, literal, local, numeral};

impl Emitter<'_> {
    pub(super) fn block(&mut self, id: ExprId, all: &[Statement], value: ExprId) -> TokenStream {
        let (core, at) = (self.core, self.extent(id));
        if let [start, end, Statement { binds: Some(counter), .. }, more @ ..] = all
            && core[*counter].counts_from.is_some()
            && let Expr::While { body, .. } = core[value].expr
        {
            // The resolver's loop for `a..=b` has a flag, and starts each turn with two statements.
            let (name, own) =
                if more.is_empty() { (quote!(for_), 0) } else { (quote!(for_inclusive), 2) };
            return self.breakable(value, body, |this| {
                let (start, end) = (this.expr(start.value), this.expr(end.value));
                this.declare(*counter, false);
                this.scope.push(Slot::Variable(*counter));
                let body = this.turn(value, body, own);
                this.scope.pop();
                call(at, name, [start, end, body])
            });
        }
        self.rest_of_block(id, all, value)
    }

    /// A block with no value, whose statements cannot finish, has any type.
    fn rest_of_block(&mut self, id: ExprId, all: &[Statement], value: ExprId) -> TokenStream {
        let (core, at, ty) = (self.core, self.extent(id), self.core[id].ty);
        let is_valueless = matches!(core[value].expr, Expr::Literal(Literal::Unit));
        if let (true, [before @ .., Statement { binds: None, value: last }]) = (is_valueless, all)
            && matches!(
                core[*last].expr,
                Expr::Throw(_)
                    | Expr::Loop { breaks: false, .. }
                    | Expr::Return(_)
                    | Expr::Break
                    | Expr::Continue
            )
        {
            return self.statements(before, at, &|this| this.form(*last, ty));
        } else if !is_valueless || self.classes.types.kind(ty) == Type::Unit {
            return self.statements(all, at, &|this| this.expr(value));
        }
        // What stands for the value is never reached, and must add no effect.
        let throws =
            self.has(id, |it| !matches!(it, Expr::Catch(..)), |it| matches!(it, Expr::Throw(_)));
        self.statements(all, at, &|this| match (throws, this.forced_type(ty)) {
            (true, ty) => call(at, quote!(throw::<#ty>), []),
            (false, ty) => call(at, quote!(loop_::<#ty, _, _, _>), [this.expr(value)]),
        })
    }

    /// Only `let` nests. The statements between two of them form a balanced tree.
    fn statements(
        &mut self,
        all: &[Statement],
        at: Extent,
        value: &dyn Fn(&mut Self) -> TokenStream,
    ) -> TokenStream {
        let plain = all.iter().take_while(|statement| statement.binds.is_none()).count();
        let effects: Vec<_> = all[..plain].iter().map(|it| self.effect(it.value)).collect();
        let rest = match all[plain..] {
            [Statement { binds: Some(id), value: init }, ref rest @ ..] => {
                self.declare(id, false);
                let (slot, mutable) = (Slot::Variable(id), self.core[id].assigned);
                let tokens = if mutable { self.expr(init) } else { self.apart(init) };
                let init = ascribe(slot.hole(), tokens, self.extent(init));
                self.scope.push(slot);
                let body = stackwell_front::descend(|| self.statements(rest, at, value));
                self.scope.pop();
                call(at, if mutable { quote!(let_mut) } else { quote!(let_) }, [init, body])
            }
            _ => value(self),
        };
        if effects.is_empty() {
            rest
        } else {
            call(at, quote!(seq), [balanced(&effects, at), rest])
        }
    }

    /// A block or an `if` with no `;` must give `()`. If that is a Rust value, rustc must check it.
    fn effect(&mut self, id: ExprId) -> TokenStream {
        let (node, tokens) = (&self.core[id], self.expr(id));
        let is_unit = self.classes.types.kind(node.ty) == Type::Unit;
        match is_unit && self.classes.is_inferred(node.ty) {
            true => call(self.extent(id), quote!(support::statement), [tokens]),
            false => tokens,
        }
    }

    pub(super) fn conditional(&mut self, arms: &[Arm], last: ExprId, at: Extent) -> TokenStream {
        let arms: Vec<_> =
            arms.iter().map(|arm| [arm.condition, arm.then].map(|it| self.expr(it))).collect();
        let last = self.expr(last);
        arms.into_iter()
            .rfold(last, |no, [condition, yes]| call(at, quote!(if_), [condition, yes, no]))
    }

    /// The loop `id`, which `write` gives, under a label if its `body` needs one.
    pub(super) fn breakable(
        &mut self,
        id: ExprId,
        body: ExprId,
        write: impl FnOnce(&mut Self) -> TokenStream,
    ) -> TokenStream {
        let breaks = self.has(body, is_no_loop, |it| matches!(it, Expr::Break));
        self.labelled(breaks.then_some(Label::Break(id)), self.extent(id), write)
    }

    /// The `body` of the loop `id`, without its first `skipped` statements.
    pub(super) fn turn(&mut self, id: ExprId, body: ExprId, skipped: usize) -> TokenStream {
        let (at, outer) = (self.extent(body), self.innermost_loop.replace(id));
        let continues = self.has(body, is_no_loop, |it| matches!(it, Expr::Continue));
        let tokens = self.labelled(continues.then_some(Label::Continue(id)), at, |this| {
            let tokens = match &this.core[body].expr {
                Expr::Block(all, value) if skipped > 0 => {
                    this.rest_of_block(body, &all[skipped..], *value)
                }
                _ => this.expr(body),
            };
            match continues {
                true => call(at, quote!(seq), [tokens, this.constant(&Literal::Unit, at)]),
                false => tokens,
            }
        });
        self.innermost_loop = outer;
        tokens
    }

    pub(super) fn labelled(
        &mut self,
        label: Option<Label>,
        at: Extent,
        write: impl FnOnce(&mut Self) -> TokenStream,
    ) -> TokenStream {
        let Some(label) = label else { return write(self) };
        self.labels.push(label);
        let tokens = write(self);
        self.labels.pop();
        call(at, quote!(label), [tokens])
    }

    pub(super) fn jump(&mut self, expr: &Expr, ty: TypeId, at: Extent) -> TokenStream {
        let (label, value) = match (expr, self.innermost_loop) {
            (&Expr::Return(value), _) => {
                let result = local("result", self.function.index());
                (Label::Return, ascribe(result, self.expr(value), at))
            }
            (Expr::Break, Some(id)) => (Label::Break(id), self.constant(&Literal::Unit, at)),
            (_, Some(id)) => (Label::Continue(id), self.constant(&Literal::Unit, at)),
            (_, None) => unreachable!("the resolver has found its loop"),
        };
        let index = numeral(self.labels.iter().rev().take_while(|&&it| it != label).count());
        let ty = self.forced_type(ty);
        let exit = call(at, quote!(exit::<#index, #ty>), []);
        quote_spanned!(at.last=> #exit.with(#value))
    }

    pub(super) fn throw(&mut self, message: &str, ty: TypeId, at: Extent) -> TokenStream {
        let tokens = match (message, self.forced_type(ty)) {
            ("", ty) => call(at, quote!(throw::<#ty>), []),
            (_, ty) => call(at, quote!(throw_with::<#ty>), [literal(Token::string(message), at)]),
        };
        self.sites.add(tokens, at)
    }
}

fn is_no_loop(expr: &Expr) -> bool {
    !matches!(expr, Expr::While { .. } | Expr::Loop { .. })
}

fn balanced(effects: &[TokenStream], at: Extent) -> TokenStream {
    match effects {
        [only] => only.clone(),
        _ => {
            let (first, second) = effects.split_at(effects.len() / 2);
            call(at, quote!(seq), [balanced(first, at), balanced(second, at)])
        }
    }
}
