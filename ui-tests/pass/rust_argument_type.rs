use stackwell::typed::prelude::*;

fn main() {
    let double = |n: i64| n * 2;
    let e = expr! { double(1) };
    assert_eq!(e.eval(), 2);
}
