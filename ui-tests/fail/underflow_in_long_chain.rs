// error: stack underflow: ADD needs two numbers
use stackwell::typed::prelude::*;

fn main() {
    let code = push(1)
        .then(push(2))
        .then(add())
        .then(dup())
        .then(add())
        .then(add())
        .then(push(3))
        .then(add());
    assert_eq!(code.exec(hlist![]), hlist![13]);
}
