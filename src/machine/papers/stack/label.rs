//! Graph code (*Beyond Trees* §3.1 and §4.3): instructions, and labels that closures bind.
//!
//! The paper keeps labels abstract by parametricity. Here a closure only borrows its label, so the
//! label cannot outlive its binder, and the lifetime `'g` ties it to the one graph.

use std::collections::HashMap;
use std::fmt;
use std::marker::PhantomData;

use super::{Inst, LinearCode, TreeCode};
use crate::machine::papers::calculated::{Address, Tree};
use crate::runtime::Span;

/// A lifetime that neither grows nor shrinks, and so stands for one graph.
type Brand<'g> = PhantomData<fn(&'g ()) -> &'g ()>;

/// A place in graph code that an instruction can jump to.
///
/// A label has no constructor and cannot be copied. [`Builder::forward`] and
/// [`Builder::backward`] lend one to a closure, and their examples show its use.
#[derive(Debug)]
pub struct Label<'g>(LabelId, Brand<'g>);

/// Writes graph code, one instruction after another. [`Graph::build`](crate::code::Graph::build)
/// lends one.
///
/// What follows an instruction with no continuation, such as `JMP` or `THROW`, is left out, up to
/// the next forward label.
#[derive(Debug)]
pub struct Builder<'g> {
    code: GraphCode,
    /// Whether the code so far has a continuation.
    open: bool,
    brand: Brand<'g>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct GraphCode {
    instructions: Vec<Inst<LabelId>>,
    spans: Vec<Span>,
    /// The instruction that each label marks. Only a backward label comes before its users.
    labels: Vec<Address>,
}

#[derive(Clone, Copy, Debug)]
struct LabelId(u32);

impl<'g> Builder<'g> {
    /// `LAB→ f c`: lends `f` a label for the code that is written after `f` returns.
    ///
    /// ```
    /// use stackwell::code::{Graph, Op};
    ///
    /// let graph = Graph::build(|code| {
    ///     code.forward(|code, end| code.emit(Op::jmp(end)));
    ///     code.emit(Op::push(1));
    /// });
    /// assert_eq!(graph.linearise().to_string(), "0: JMP 1\n1: PUSH 1\n2: HALT\n");
    /// ```
    pub fn forward(&mut self, f: impl FnOnce(&mut Builder<'g>, &Label<'g>)) {
        if self.open {
            let label = self.fresh();
            f(self, &label);
            self.place(&label);
        }
    }

    /// `LAB← f`: lends `f` a label for the code that `f` itself writes. Going there takes a step.
    ///
    /// ```
    /// use stackwell::code::{Graph, Op};
    ///
    /// let graph = Graph::build(|code| code.backward(|code, this| code.emit(Op::jmp(this))));
    /// assert_eq!(graph.linearise().to_string(), "0: JMP 0\n");
    /// ```
    pub fn backward(&mut self, f: impl FnOnce(&mut Builder<'g>, &Label<'g>)) {
        if self.open {
            let label = self.fresh();
            f(self, &label);
        }
    }

    /// The paper's general `LAB` (§7): `count` pieces of code, each of which sees all their labels.
    pub(crate) fn mutual(
        &mut self,
        count: usize,
        mut piece: impl FnMut(&mut Builder<'g>, usize, &[Label<'g>]),
    ) {
        let labels: Vec<_> = (0..count).map(|_| self.fresh()).collect();
        for (index, label) in labels.iter().enumerate() {
            self.place(label);
            piece(self, index, &labels);
        }
    }

    pub(crate) fn put(&mut self, inst: Inst<&Label<'g>>, span: Span) {
        if self.open {
            self.open = inst.continues();
            self.code.instructions.push(inst.map(|label| label.0));
            self.code.spans.push(span);
        }
    }

    /// The instruction that was written last.
    pub(super) fn last(&self) -> Address {
        Address(self.here().0.saturating_sub(1))
    }

    fn fresh(&mut self) -> Label<'g> {
        self.code.labels.push(self.here());
        Label(LabelId(self.code.labels.len() as u32 - 1), PhantomData)
    }

    fn place(&mut self, label: &Label<'g>) {
        self.code.labels[label.0.0 as usize] = self.here();
        self.open = true;
    }

    fn here(&self) -> Address {
        Address::new(self.code.instructions.len())
    }
}

impl GraphCode {
    /// The code that `write` writes, with `HALT` as its continuation.
    pub(crate) fn build(write: impl for<'g> FnOnce(&mut Builder<'g>)) -> GraphCode {
        let mut builder = Builder { code: GraphCode::default(), open: true, brand: PhantomData };
        write(&mut builder);
        builder.put(Inst::Halt, Span::default());
        builder.code
    }

    /// The paper's `seqn`: labels become addresses, and take no space.
    pub(crate) fn linearise(self) -> LinearCode {
        let GraphCode { instructions, spans, labels } = self;
        let address = |inst: Inst<LabelId>| inst.map(|label| labels[label.0 as usize]);
        LinearCode::new(instructions.into_iter().map(address).collect(), spans)
    }

    /// The paper's `⦇·⦈`: a jump becomes the code that it goes to, under `REC` if that is backward.
    pub(crate) fn unravel(&self) -> TreeCode {
        let mut tree = Tree::new();
        // Working from the end, all that a forward label can mark is unravelled already.
        let mut unravelled = vec![Address::default(); self.instructions.len() + 1];
        let mut declared = HashMap::new();
        for (at, inst) in self.instructions.iter().enumerate().rev() {
            let (span, is_free) =
                (self.spans[at], inst.makes_function() || matches!(inst, Inst::Again(_)));
            let inst = inst.clone().map(|label| match self.address(label).index() {
                target if target > at => unravelled[target],
                target => {
                    let code = *declared.entry(target).or_insert_with(|| tree.declare());
                    if is_free { code } else { tree.leaf(Inst::Rec(code), span) }
                }
            });
            let code = match inst {
                Inst::Jmp(code) => code,
                inst => tree.node(inst, unravelled[at + 1], span),
            };
            unravelled[at] = declared.get(&at).map_or(code, |&name| tree.define(name, code));
        }
        tree.entry = unravelled[0];
        tree
    }

    fn address(&self, label: LabelId) -> Address {
        self.labels[label.0 as usize]
    }
}

impl fmt::Display for GraphCode {
    /// The paper's assembly notation. Labels that nothing uses are left out.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let used = self.instructions.iter().filter_map(Inst::label);
        let mut marked: Vec<_> = used.map(|&label| self.address(label)).collect();
        marked.sort_unstable();
        marked.dedup();
        let name = |at| marked.binary_search(&at).map(|index| format!("l{}", index + 1));
        let width = format!("l{}: ", marked.len()).len();
        for (at, inst) in self.instructions.iter().enumerate() {
            let label = name(Address::new(at)).map_or(String::new(), |name| name + ":");
            let inst = inst.clone().map(|label| name(self.address(label)).unwrap_or_default());
            writeln!(f, "{label:width$}{}", inst.assembly())?;
        }
        Ok(())
    }
}
