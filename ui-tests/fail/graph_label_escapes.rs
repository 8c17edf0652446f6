// error: borrowed data escapes outside of closure
use stackwell::code::{Graph, Op};

fn main() {
    Graph::build(|code| {
        let mut kept = None;
        code.forward(|_, end| kept = Some(end));
        code.emit(Op::jmp(kept.unwrap()));
    });
}
