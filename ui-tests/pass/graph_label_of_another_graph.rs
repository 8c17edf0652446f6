use stackwell::code::{Builder, Graph, Label, Op};

fn jump_to<'g>(end: &Label<'g>, code: &mut Builder<'g>) {
    code.emit(Op::jmp(end));
}

pub fn main() {
    let graph = Graph::build(|code| code.forward(|code, end| jump_to(end, code)));
    assert_eq!(graph.linearise().to_string(), "0: JMP 1\n1: HALT\n");
}
