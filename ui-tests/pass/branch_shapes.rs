use stackwell::typed::prelude::*;

fn main() {
    let code = branch(push(1), push(2).then(push(3)).then(add()));
    assert_eq!(code.exec(hlist![true]), hlist![1]);
}
