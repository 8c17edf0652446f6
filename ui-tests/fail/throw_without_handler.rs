// error: this code may throw, but there is no handler on the stack
use stackwell::typed::prelude::*;

fn main() {
    let code = push(1).then(throw());
    code.exec(hlist![]);
}
