// error: stack underflow: ADD needs two numbers
use stackwell::typed::prelude::*;

fn main() {
    let code = push(1).then(add());
    code.exec(hlist![]);
}
