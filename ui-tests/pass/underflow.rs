use stackwell::typed::prelude::*;

fn main() {
    let code = push(1).then(push(2)).then(add());
    assert_eq!(code.exec(hlist![]), hlist![3]);
}
