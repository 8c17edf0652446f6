use stackwell::code::{Graph, Op};

pub fn main() {
    let graph = Graph::build(|code| {
        code.forward(|code, end| code.backward(|code, _| code.emit(Op::jmp(end))));
    });
    assert_eq!(graph.linearise().to_string(), "0: JMP 1\n1: HALT\n");
}
