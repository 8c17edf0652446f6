// error: a loop must keep the stack's shape
use stackwell::typed::prelude::*;

fn main() {
    let small = dup().then(push(9)).then(code::lt());
    let code = repeat_while(small, dup());
    code.exec(hlist![1]);
}
