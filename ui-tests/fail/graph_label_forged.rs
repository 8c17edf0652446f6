// error: mismatched types
use stackwell::code::{Graph, Op};

fn main() {
    Graph::build(|code| code.emit(Op::jmp(0)));
}
