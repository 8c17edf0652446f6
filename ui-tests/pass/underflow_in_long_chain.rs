use stackwell::typed::prelude::*;

fn main() {
    let code = push(1)
        .then(push(2))
        .then(add())
        .then(dup())
        .then(add())
        .then(push(4))
        .then(add())
        .then(push(3))
        .then(add());
    assert_eq!(code.exec(hlist![]), hlist![13]);
}
