use stackwell::typed::prelude::*;

fn main() {
    let divide = push(6).then(push(3)).then(div());
    let code = mark(push(0), divide.then(unmark()));
    assert_eq!(code.exec(hlist![]), hlist![2]);
}
