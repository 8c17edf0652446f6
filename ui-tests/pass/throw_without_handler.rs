use stackwell::typed::prelude::*;

fn main() {
    let code = mark(push(2), push(1).then(throw()));
    assert_eq!(code.exec(hlist![]), hlist![2]);
}
