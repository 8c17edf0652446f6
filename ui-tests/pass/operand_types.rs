use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { 1.0 + 2.0 };
    assert_eq!(e.compile().exec(hlist![]), hlist![3.0]);
}
