use stackwell::typed::prelude::*;

fn main() {
    let e = expr! { let k = 2; fn scale(n: i64, k: i64) -> i64 { n * k } scale(2, k) };
    assert_eq!(e.eval(), 4);
}
