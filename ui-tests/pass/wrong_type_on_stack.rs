use stackwell::typed::prelude::*;

fn main() {
    let code = push(1).then(push(true)).then(code::as_i64()).then(add());
    assert_eq!(code.exec(hlist![]), hlist![2]);
}
