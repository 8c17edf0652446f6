use stackwell::typed::prelude::*;

fn main() {
    let code = mark(push(0), push(1).then(unmark()));
    assert_eq!(code.exec(hlist![]), hlist![1]);
}
