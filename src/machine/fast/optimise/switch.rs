//! A long run of tests of one variable against literals, as a binary search.

use std::collections::BTreeMap;

use super::Optimiser;
use super::ir::{Comparison, Instr, Label, Operand, Reg, Test};
use super::known::Known;
use crate::check::expr::{Arm, Expr, ExprId, Link, Literal, Operation, Place};
use crate::machine::fast::words::Word;
use crate::runtime::primitive::{BinaryOp, Primitive};
use crate::runtime::{Span, Type, Value};

/// With fewer cases than this, testing each in turn is as fast.
const MIN_CASES: usize = 8;

#[derive(Clone, Copy, PartialEq)]
enum Subject {
    Variable(Place),
    Input(u32),
}

/// What a variable is tested for.
#[derive(Clone, Copy)]
enum Case {
    Integer(i64),
    Variant(u32),
    /// The literal.
    Text(ExprId),
}

impl Optimiser<'_> {
    /// Jumps to a label for the first of `arms` whose condition holds, if enough of them, from the
    /// first on, test one variable against literals. Gives those labels, and one for none of them.
    pub(super) fn switch(&mut self, arms: &[Arm]) -> Option<(Vec<Label>, Label)> {
        let (mut subject, mut cases, mut count) = (None, Vec::new(), 0);
        for arm in arms.iter().take_while(|_| !self.survey.interruptible) {
            let tests = if let Expr::Any(tests) = &self.program[arm.condition].expr {
                tests
            } else {
                std::slice::from_ref(&arm.condition)
            };
            let own = tests.iter().map(|&test| {
                let (read, tested, case) = self.case(test)?;
                (subject.get_or_insert((read, tested)).1 == tested).then_some((case, count))
            });
            let Some(own) = own.collect::<Option<Vec<_>>>() else { break };
            cases.extend(own);
            count += 1;
        }
        let (read, _) = subject.filter(|_| cases.len() >= MIN_CASES)?;
        let (value, span) = (self.value(read)?, self.program[read].span);
        let mut by_key = BTreeMap::new();
        let mut texts = Vec::new();
        for &(case, arm) in &cases {
            let key = match case {
                Case::Integer(n) => n,
                Case::Variant(tag) => tag.into(),
                Case::Text(id) => {
                    let Expr::Literal(literal) = &self.program[id].expr else { continue };
                    let Known::Word(Operand::Const(text)) =
                        self.literal(id, &Value::of_literal(literal))
                    else {
                        continue;
                    };
                    texts.push((text, arm as i64));
                    arm as i64
                }
            };
            by_key.entry(key).or_insert(arm);
        }
        let key = match cases[0].0 {
            Case::Integer(_) => value,
            Case::Variant(_) => Known::Word(self.tag(&value)),
            Case::Text(_) => self.look_up(&value, texts.into_iter(), span).into(),
        };
        let (key, otherwise) = (self.register(&key, Type::Int), self.out.label());
        let labels: Vec<_> = (0..count).map(|_| self.out.label()).collect();
        let sorted: Vec<_> = by_key.into_iter().map(|(key, arm)| (key, labels[arm])).collect();
        self.search(key, &sorted, otherwise, span);
        Some((labels, otherwise))
    }

    /// The expression that `test` reads, what that is, and what it is tested for.
    fn case(&self, test: ExprId) -> Option<(ExprId, Subject, Case)> {
        let (read, [Link { operation, .. }]) = (match &self.program[test].expr {
            Expr::Chain(read, links) => (*read, &links[..]),
            _ => return None,
        }) else {
            return None;
        };
        let subject = match self.program[read].expr {
            Expr::Var(var) => Subject::Variable(var.place),
            Expr::Input(index) => Subject::Input(index),
            _ => return None,
        };
        let case = match operation {
            Operation::Apply(Primitive::Is(variant), _) => Case::Variant(variant.tag),
            &Operation::Binary(BinaryOp::Eq, right) => match self.program[right].expr {
                Expr::Literal(Literal::Int(n)) => Case::Integer(n),
                Expr::Literal(Literal::Str(_)) => Case::Text(right),
                _ => return None,
            },
            _ => return None,
        };
        Some((read, subject, case))
    }

    fn search(&mut self, key: Reg, sorted: &[(i64, Label)], otherwise: Label, span: Span) {
        let test = |op, n: i64| Test::Compare {
            op,
            ty: Type::Int,
            a: Operand::Reg(key),
            b: Operand::Const(n as Word),
            span,
        };
        if sorted.len() <= 3 {
            sorted.iter().for_each(|&(n, target)| {
                self.out.push(Instr::Branch {
                    test: test(Comparison::Equal, n),
                    when: true,
                    target,
                })
            });
            self.out.push(Instr::Jump(otherwise));
            return;
        }
        let ((lower, upper), target) = (sorted.split_at(sorted.len() / 2), self.out.label());
        self.out.push(Instr::Branch {
            test: test(Comparison::Less, upper[0].0),
            when: false,
            target,
        });
        self.search(key, lower, otherwise, span);
        self.out.place(target);
        self.search(key, upper, otherwise, span);
    }
}
