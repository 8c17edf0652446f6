//! The control-flow graph of linear code, in Graphviz's language.

use std::fmt;

use crate::machine::papers::calculated::{Address, shorten};
use crate::machine::papers::stack::{Inst, LinearCode};

/// Graphviz refuses a very long label, so a longer block is drawn in parts.
const BLOCK_LINES: usize = 64;

const LINE_CHARS: usize = 48;

pub(super) struct Dot<'a>(pub(super) &'a LinearCode);

impl fmt::Display for Dot<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let code = self.0.instructions();
        let mut starts_block = vec![false; code.len() + 1];
        for (at, inst) in code.iter().enumerate() {
            if let Some(target) = inst.label() {
                starts_block[target.index()] = true;
            }
            starts_block[at + 1] |= !inst.continues() || inst.label().is_some();
        }
        starts_block[code.len()] = true;

        f.write_str("digraph code {\n")?;
        f.write_str("  node [shape=box, fontname=Courier];\n  edge [fontname=Helvetica];\n")?;
        let mut start = 0;
        for (at, inst) in code.iter().enumerate() {
            if at == start {
                write!(f, "  b{start} [label=\"")?;
            }
            write!(f, "{at}: {}\\l", escape(&shorten(&inst.assembly(), LINE_CHARS)))?;
            if starts_block[at + 1] || at + 1 - start == BLOCK_LINES {
                f.write_str("\"];\n")?;
                if inst.continues() {
                    writeln!(f, "  b{start} -> b{};", at + 1)?;
                }
                if let Some(target) = inst.label() {
                    writeln!(f, "  b{start} -> b{target} [{}];", edge(inst, target.index() <= at))?;
                }
                start = at + 1;
            }
        }
        f.write_str("}\n")
    }
}

fn edge(inst: &Inst<Address>, is_backward: bool) -> &'static str {
    match inst {
        Inst::Jpz(_) | Inst::Jpbz(_) | Inst::Decide(false, _) => r#"label=" false""#,
        Inst::Decide(true, _) => r#"label=" true""#,
        Inst::Mark(_) => r#"label=" handler", style=dashed"#,
        Inst::Or(_) => r#"label=" or""#,
        Inst::Abs(..) | Inst::Fun(..) => r#"label=" body", style=dotted"#,
        _ if is_backward => r#"label=" step", style=bold"#,
        _ => "",
    }
}

/// Graphviz reads `\n` and `&lt;` in a label as something else.
fn escape(text: &str) -> String {
    text.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;")
}
