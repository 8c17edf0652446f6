use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { let double = |n| n * 2; double(2) };
    assert_eq!(e.eval(), 4);
}
