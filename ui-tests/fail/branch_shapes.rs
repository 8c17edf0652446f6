// error: the stack shapes differ
use stackwell::typed::prelude::*;

fn main() {
    let code = branch(push(1), push(2).then(push(3)));
    code.exec(hlist![true]);
}
