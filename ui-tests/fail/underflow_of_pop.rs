// error: stack underflow: POP needs a value
use stackwell::typed::prelude::*;

fn main() {
    let code = pop().then(push(1));
    code.exec(hlist![]);
}
