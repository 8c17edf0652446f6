// error: wrong type on the stack: the operands are `bool` and `i64`
use stackwell::typed::prelude::*;

fn main() {
    push(1).then(add()).exec(hlist![true]);
}
