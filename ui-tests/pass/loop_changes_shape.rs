use stackwell::typed::prelude::*;

fn main() {
    let small = dup().then(push(9)).then(code::lt());
    let code = repeat_while(small, dup().then(add()));
    assert_eq!(code.exec(hlist![1]), hlist![16]);
}
