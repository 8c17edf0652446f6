// error: wrong type on the stack: the operands are `i64` and `bool`
use stackwell::typed::prelude::*;

fn main() {
    let code = push(1).then(push(true)).then(add());
    code.exec(hlist![]);
}
