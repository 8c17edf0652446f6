use stackwell::typed::prelude::*;

fn main() {
    let code = push(true).then(branch(push(1), push(2)));
    assert_eq!(code.exec(hlist![]), hlist![1]);
}
