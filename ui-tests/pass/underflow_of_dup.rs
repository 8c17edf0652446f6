use stackwell::typed::prelude::*;

fn main() {
    let code = dup().then(mul());
    assert_eq!(code.exec(hlist![3]), hlist![9]);
}
