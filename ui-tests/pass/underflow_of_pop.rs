use stackwell::typed::prelude::*;

fn main() {
    let code = pop().then(push(1));
    assert_eq!(code.exec(hlist![true]), hlist![1]);
}
