use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { let double = |n: i64| n * 2; double(1) };
    assert_eq!(e.eval(), 2);
}
