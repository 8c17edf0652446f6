// error: borrowed data escapes outside of closure
use stackwell::code::{Graph, Label, Op};

// However long it lives, a label from outside belongs to some other graph.
fn jump_to(end: &'static Label<'static>) -> Graph {
    Graph::build(|code| code.emit(Op::jmp(end)))
}

fn main() {
    let _ = jump_to;
}
