use stackwell::code::{Graph, Op};

pub fn main() {
    let graph = Graph::build(|code| code.backward(|code, start| code.emit(Op::jmp(start))));
    assert_eq!(graph.linearise().to_string(), "0: JMP 0\n");
}
