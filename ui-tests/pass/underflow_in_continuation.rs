use stackwell::typed::prelude::*;

fn main() {
    let code = val(2).comp(mul());
    assert_eq!(code.exec(hlist![3]), hlist![6]);
}
