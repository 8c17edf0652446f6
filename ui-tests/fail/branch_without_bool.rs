// error: IF needs a `bool` on top of the stack
use stackwell::typed::prelude::*;

fn main() {
    let code = push(1).then(branch(push(1), push(2)));
    code.exec(hlist![]);
}
