use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { let sum = |a: i64, b: i64| a + b; sum(1, 2) };
    assert_eq!(e.eval(), 3);
}
