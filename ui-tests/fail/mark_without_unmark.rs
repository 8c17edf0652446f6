// error: the stack shapes differ
use stackwell::typed::prelude::*;

fn main() {
    let code = mark(push(0), push(1));
    code.exec(hlist![]);
}
